//! Results in an engineer's words, with only the digits that are right.

use crate::{Guarantee, Measure, Outcome};

/// What a measure is called.
pub fn measure(measure: Measure) -> &'static str {
    match measure {
        Measure::Unreliability => "Unreliability",
        Measure::Unavailability => "Unavailability",
        Measure::Mttf => "Mean time to failure",
        Measure::TtfStddev => "Standard deviation of the time to failure",
        Measure::Frequency => "Failure frequency",
        Measure::CutSets => "Minimal cut sets",
        Measure::Importance => "Importance of the events",
        Measure::Mean => "Mean",
        Measure::Throughput => "Throughput",
        Measure::States => "Reachable states",
        Measure::PfdAvg => "Mean unavailability (PFDavg)",
        Measure::Pfh => "Mean failure frequency (PFH)",
        Measure::Uncertainty => "Unavailability under uncertainty",
    }
}

/// What a result is called, with its subject and its time.
pub fn title(outcome: &Outcome) -> String {
    let subject = outcome.of.as_ref().map(|of| format!(" of {of}")).unwrap_or_default();
    let when = match (outcome.time, outcome.measure) {
        (Some(_), Measure::CutSets) => String::new(),
        (Some(time), Measure::Unreliability) => format!(" by {}", number(time, 12)),
        (Some(time), Measure::PfdAvg | Measure::Pfh) => format!(" over {}", number(time, 12)),
        (Some(time), _) => format!(" at {}", number(time, 12)),
        (None, measure) if measure.has_curve() => " in the long run".to_owned(),
        (None, _) => String::new(),
    };
    format!("{}{subject}{when}", measure(outcome.measure))
}

/// The unit of a measure's figure, given that of time; empty for a pure number.
pub fn unit(measure: Measure, time_unit: &str) -> String {
    match measure {
        Measure::Mttf | Measure::TtfStddev => time_unit.to_owned(),
        Measure::Frequency | Measure::Throughput | Measure::Pfh if !time_unit.is_empty() => {
            let is_plural = time_unit.len() > 3 && time_unit.ends_with('s');
            format!("per {}", &time_unit[..time_unit.len() - usize::from(is_plural)])
        }
        _ => String::new(),
    }
}

/// What a guarantee promises.
pub fn guarantee(guarantee: Guarantee) -> &'static str {
    match guarantee {
        Guarantee::Exact => "No approximation beyond rounding, or a numerical error held within the tolerance.",
        Guarantee::Bounded => {
            "The true value lies between the bounds. Where the order of failures matters, they are the least and greatest outcome."
        }
        Guarantee::Estimated => "An iteration converged. The error is an estimate, not a proof.",
        Guarantee::Statistical => "The range is a 95% confidence interval.",
        Guarantee::Failed => "There is no value; the message says why.",
    }
}

/// The figure with its right digits; for bounds and confidence intervals, the range, rounded outwards.
pub fn figure(outcome: &Outcome) -> String {
    const MOST_DIGITS: f64 = 6.0;
    let Some(value) = outcome.value else { return "no value".to_owned() };
    if let (Some(lower), Some(upper)) = (outcome.lower, outcome.upper) {
        // Enough digits to show the width itself to about two.
        let spread = (upper - lower) / upper.abs().max(lower.abs());
        let digits = if spread.is_nan() { 3.0 } else { (2.0 - spread.log10()).clamp(2.0, MOST_DIGITS + 1.0) } as usize;
        return format!("{} to {}", directed(lower, digits, -1.0), directed(upper, digits, 1.0));
    }
    if matches!(outcome.measure, Measure::CutSets | Measure::States) && value < 2f64.powi(53) {
        return grouped(&value.to_string());
    }
    let digits = outcome.error.map_or(MOST_DIGITS, |error| (-error.log10()).clamp(1.0, MOST_DIGITS));
    number(value, digits as usize)
}

/// A number to at most so many significant digits, with an exponent if it is very small or large.
pub fn number(value: f64, digits: usize) -> String {
    if !value.is_finite() {
        return if value.is_nan() {
            "undefined"
        } else if value > 0.0 {
            "∞"
        } else {
            "-∞"
        }
        .to_owned();
    }
    let rounded = rounded(value, digits);
    if rounded == 0.0 || (1e-3..1e7).contains(&rounded.abs()) {
        grouped(&(rounded + 0.0).to_string())
    } else {
        format!("{rounded:e}")
    }
}

fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.max(1) - 1).parse().unwrap_or(value)
}

/// Rounded down if `direction` is -1 and up if it is 1, so that a bound stays one.
fn directed(value: f64, digits: usize, direction: f64) -> String {
    let nearest = rounded(value, digits);
    if (nearest - value) * direction >= 0.0 || !value.is_finite() {
        return number(nearest, digits);
    }
    let last_place = 10f64.powf(value.abs().log10().floor() + 1.0 - digits as f64);
    number(nearest + direction * last_place, digits)
}

/// Separates thousands by a narrow space, which no locale takes for a decimal mark.
fn grouped(decimal: &str) -> String {
    let whole = decimal.find('.').unwrap_or(decimal.len());
    let first = usize::from(decimal.starts_with('-'));
    let mut text = String::new();
    for (place, digit) in decimal.char_indices() {
        if whole - first > 4 && place > first && place < whole && (whole - place).is_multiple_of(3) {
            text.push('\u{202f}');
        }
        text.push(digit);
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Method;
    use crate::numeric::Figure;

    fn shown(measure: Measure, computed: Figure) -> String {
        let mut outcome = Outcome::failed(measure, None, None, Method::Bdd);
        outcome.set_figure(computed);
        figure(&outcome).replace('\u{202f}', " ")
    }

    #[test]
    fn only_right_digits_are_shown() {
        assert_eq!(shown(Measure::Mttf, Figure::Exact(102_615.545_241)), "102 616");
        assert_eq!(shown(Measure::Mttf, Figure::Estimated { value: 0.033_276_83, error: 4e-4 }), "0.0333");
        assert_eq!(shown(Measure::Mttf, Figure::Exact(f64::INFINITY)), "∞");
        assert_eq!(shown(Measure::Unreliability, Figure::Exact(3e-36)), "3e-36");
        assert_eq!(shown(Measure::CutSets, Figure::Exact(7_159_688_704.0)), "7 159 688 704");
    }

    #[test]
    fn bounds_are_rounded_outwards() {
        let bounded = |lower: f64, upper: f64| shown(Measure::Mttf, Figure::Bounded { value: lower, lower, upper });
        assert_eq!(bounded(0.1369, 0.1911), "0.13 to 0.2");
        assert_eq!(bounded(0.999_96, 1.000_04), "0.99996 to 1.00004");
        assert_eq!(bounded(9.996e-7, f64::INFINITY), "9.99e-7 to ∞");
    }
}
