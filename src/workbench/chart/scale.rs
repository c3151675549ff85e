//! An axis: its ends, its ticks, and where a value falls along it.

use super::Spacing;
use crate::workbench::wording;

/// A logarithmic axis shows at most this many powers of ten below its top.
const MOST_DECADES: f64 = 40.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Scale {
    logarithmic: bool,
    /// The two ends; their decimal logarithms on a logarithmic axis.
    ends: (f64, f64),
    pub ticks: Vec<Tick>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Tick {
    pub value: f64,
    pub label: String,
}

impl Scale {
    /// An axis with about `ticks` ticks that ends where the values do.
    pub fn tight(values: &[f64], spacing: Spacing, ticks: f64) -> Self {
        let logarithmic = spacing == Spacing::Logarithmic;
        let mut scale = Self { logarithmic, ends: extent(values, logarithmic), ticks: Vec::new() };
        scale.mark(scale.step(spacing, ticks));
        scale
    }

    /// One that ends on ticks, and holds 0 if it is linear.
    pub fn rounded(values: &[f64], spacing: Spacing, ticks: f64) -> Self {
        let mut scale = Self::tight(&[values, &[0.0]].concat(), spacing, ticks);
        let step = scale.step(spacing, ticks);
        let (from, to) = ((scale.ends.0 / step + 1e-9).floor(), (scale.ends.1 / step - 1e-9).ceil());
        scale.ends = (from * step, to.max(from + 1.0) * step);
        scale.mark(step);
        scale
    }

    /// From 0 at the low end to 1 at the high end. What lies beyond an end, such as 0 on a logarithmic axis, is at it.
    pub fn share(&self, value: f64) -> f64 {
        let place = if self.logarithmic { value.max(0.0).log10() } else { value };
        ((place - self.ends.0) / (self.ends.1 - self.ends.0)).clamp(0.0, 1.0)
    }

    /// Whether the value has a place on the axis.
    pub fn holds(&self, value: f64) -> bool {
        value.is_finite() && (!self.logarithmic || value.log10() >= self.ends.0 - 1e-9)
    }

    /// The least of 1, 2 and 5 times a power of ten that gives no more ticks than asked for.
    fn step(&self, spacing: Spacing, ticks: f64) -> f64 {
        let least = (self.ends.1 - self.ends.0) / ticks.max(2.0);
        let power = 10f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least * (1.0 - 1e-9));
        step.unwrap_or(10.0 * power).max(if spacing == Spacing::Linear { f64::MIN_POSITIVE } else { 1.0 })
    }

    fn mark(&mut self, step: f64) {
        let (first, last) = ((self.ends.0 / step - 1e-9).ceil() as i64, (self.ends.1 / step + 1e-9).floor() as i64);
        let places = (first..=last).map(|count| count as f64 * step);
        let mut values: Vec<f64> =
            places.map(|place| if self.logarithmic { 10f64.powf(place) } else { place }).collect();
        if values.len() < 2 && self.logarithmic {
            let decades = (self.ends.0.floor() as i32..=self.ends.1.ceil() as i32).map(|power| 10f64.powi(power));
            values = decades.flat_map(|decade| [decade, 2.0 * decade, 5.0 * decade]).collect();
            values.retain(|value| (self.ends.0..=self.ends.1).contains(&value.log10()));
        }
        // One notation for the whole axis.
        let has_exponents = values.iter().any(|&value| wording::number(value, 10).contains('e'));
        let label = |value: f64| match format!("{value:.9e}").parse::<f64>() {
            Ok(round) if has_exponents && round != 0.0 && round != 1.0 => format!("{round:e}"),
            _ => wording::number(value, 10),
        };
        self.ticks = values.into_iter().map(|value| Tick { value, label: label(value) }).collect();
    }
}

/// The least and the greatest of the values that an axis can show; never the same.
fn extent(values: &[f64], logarithmic: bool) -> (f64, f64) {
    let places = values.iter().map(|&value| if logarithmic { value.log10() } else { value });
    let (least, most) = places
        .filter(|place| place.abs() < f64::MAX / 100.0)
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), place| (least.min(place), most.max(place)));
    match most - least {
        _ if least > most => (0.0, 1.0),
        width if width <= 1e-9 * most.abs() && logarithmic => (most - 1.0, most),
        width if width <= 1e-9 * most.abs() => (least, most + if most == 0.0 { 1.0 } else { most.abs() }),
        _ if logarithmic => (least.max(most - MOST_DECADES), most),
        _ => (least, most),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(scale: &Scale) -> String {
        scale.ticks.iter().map(|tick| tick.label.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_in_one_notation() {
        assert_eq!(labels(&Scale::rounded(&[0.27], Spacing::Linear, 4.0)), "0 0.1 0.2 0.3");
        assert_eq!(labels(&Scale::rounded(&[1.4e-3], Spacing::Linear, 4.0)), "0 5e-4 1e-3 1.5e-3");
        assert_eq!(labels(&Scale::rounded(&[0.0, 3e-5, 0.02], Spacing::Logarithmic, 5.0)), "1e-5 1e-4 1e-3 1e-2 1e-1");
        assert_eq!(labels(&Scale::tight(&[0.5, 2.5], Spacing::Whole, 8.0)), "1 2");
        assert_eq!(labels(&Scale::tight(&[1.5, 7.0], Spacing::Logarithmic, 8.0)), "2 5");
    }

    #[test]
    fn any_values_have_a_place() {
        let awkward = [0.0, -3.0, 1.0, 1e-310, 1e308, f64::INFINITY];
        for spacing in [Spacing::Linear, Spacing::Whole, Spacing::Logarithmic] {
            for values in awkward.iter().flat_map(|&first| awkward.map(|second| [first, second])) {
                for scale in [Scale::tight(&values, spacing, 5.0), Scale::rounded(&values, spacing, 5.0)] {
                    assert!(scale.ticks.len() < 12, "{values:?}");
                    assert!(values.iter().all(|&value| (0.0..=1.0).contains(&scale.share(value))), "{values:?}");
                }
            }
        }
    }
}
