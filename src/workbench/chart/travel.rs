//! The values that a slider offers for a parameter, and that a sweep starts from.

/// Steps on a slider that is not of whole numbers; even, so that the text's value is one of them.
const STEPS: u32 = 80;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Travel {
    from: f64,
    to: f64,
    whole: bool,
}

impl Travel {
    /// A tenth to ten times the value. A fraction may be a probability, so its travel ends at 1.
    pub fn around(value: f64, whole: bool) -> Self {
        let (from, to) = match value {
            _ if whole => (value.min(1.0), (2.0 * value).max(8.0)),
            0.0 => (0.0, 1.0),
            ..0.0 => (2.0 * value, 0.0),
            _ => (value / 10.0, if value < 1.0 { (10.0 * value).min(1.0) } else { 10.0 * value }),
        };
        Self { from, to, whole }
    }

    pub fn is_logarithmic(self) -> bool {
        !self.whole && self.from > 0.0
    }

    /// The last position; the first is 0.
    pub fn steps(self) -> u32 {
        if self.whole { (self.to - self.from).min(1e6) as u32 } else { STEPS }
    }

    /// The value at a position, to three digits.
    pub fn value(self, position: u32) -> f64 {
        let share = f64::from(position) / f64::from(self.steps());
        let ratio = self.to / self.from;
        let exact = if self.is_logarithmic() {
            self.from * ratio.powf(share)
        } else {
            self.from + share * (self.to - self.from)
        };
        if self.whole { exact.round() } else { format!("{exact:.2e}").parse().unwrap_or(exact) }
    }

    /// The position nearest to a value.
    pub fn position(self, value: f64) -> u32 {
        let ratio = self.to / self.from;
        let share = if self.is_logarithmic() {
            (value / self.from).log(ratio)
        } else {
            (value - self.from) / (self.to - self.from)
        };
        (share.min(1.0) * f64::from(self.steps())).round() as u32
    }

    pub fn ends(self) -> (f64, f64) {
        (self.value(0), self.value(self.steps()))
    }
}

#[cfg(test)]
mod tests {
    use super::Travel;

    #[test]
    fn every_position_is_found_again_from_its_value() {
        for (value, whole) in [(1e-4, false), (0.9, false), (8760.0, false), (0.0, false), (-2.0, false), (3.0, true)] {
            let travel = Travel::around(value, whole);
            assert!(
                (0..=travel.steps()).all(|position| travel.position(travel.value(position)) == position),
                "{value}"
            );
        }
        assert_eq!(Travel::around(0.5, false).ends(), (0.05, 1.0));
    }
}
