//! From a lifetime function and its arguments to a [`Law`] whose every parameter is in range.

use super::function::Lifetime;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::law::{Law, PeriodicTest};

/// The values that a quantity may take. All are finite.
#[derive(Clone, Copy)]
pub(super) enum Range {
    Any,
    NotNegative,
    Positive,
    Probability,
    Phases,
}

/// What to do with a number outside its range.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Outliers {
    /// The author wrote it: report it.
    Refuse,
    /// It is a sample from a distribution whose tail reaches too far: take the nearest allowed value.
    Clamp,
}

impl Range {
    /// The value, if it is a valid `what`.
    pub fn admit(self, what: &str, value: f64, span: Span, outliers: Outliers) -> Result<f64, Diagnostic> {
        let (least, greatest, rule) = match self {
            Self::Any => (f64::MIN, f64::MAX, "a finite number"),
            Self::NotNegative => (0.0, f64::MAX, "a finite number, 0 or more"),
            Self::Positive => (f64::MIN_POSITIVE, f64::MAX, "a finite number above 0"),
            Self::Probability => (0.0, 1.0, "a number from 0 to 1"),
            Self::Phases => (1.0, limits::PHASES as f64, "a whole number from 1 to the limit on phases"),
        };
        let whole = if matches!(self, Self::Phases) { value.round() } else { value };
        if (least..=greatest).contains(&value) && whole == value || outliers == Outliers::Clamp && !value.is_nan() {
            // Adding 0 turns -0 into 0.
            return Ok(whole.clamp(least, greatest) + 0.0);
        }
        let hint = match self {
            _ if !value.is_finite() => {
                "Look for a division by 0, an overflow, or a function outside its domain.".to_owned()
            }
            Self::Probability if value > 1.0 && value <= 100.0 => {
                format!("If {value} is a percentage, write {value}/100.")
            }
            Self::Phases => format!("At most {} phases are allowed.", limits::PHASES),
            _ => "Correct the value, or the parameters that it is computed from.".to_owned(),
        };
        let shown = if value.is_nan() { "undefined".to_owned() } else { format!("{value:?}") };
        Err(Diagnostic::error(format!("the {what} is {shown}, but must be {rule}"), hint).at(span))
    }
}

impl Lifetime {
    /// The law with these arguments, which are all but the time.
    pub(super) fn law(self, arguments: &[(f64, Span)], outliers: Outliers) -> Result<Law, Diagnostic> {
        let take = |at: usize, what: &str, range: Range| range.admit(what, arguments[at].0, arguments[at].1, outliers);
        let rate = |at| take(at, "failure rate", Range::NotNegative);
        let repair = |at| take(at, "repair rate", Range::NotNegative);
        Ok(match self {
            Self::Exponential => Law::Exponential { rate: rate(0)?, phases: 1, repair: 0.0 },
            Self::Erlang => Law::Exponential {
                rate: rate(0)?,
                phases: take(1, "number of phases", Range::Phases)? as u32,
                repair: repair(2)?,
            },
            Self::Glm => match (take(0, "probability of failure on demand", Range::Probability)?, rate(1)?, repair(2)?)
            {
                (0.0, rate, repair) => Law::Exponential { rate, phases: 1, repair },
                (on_demand, 0.0, 0.0) => Law::Constant(on_demand),
                (on_demand, rate, repair) => Law::Glm { on_demand, rate, repair },
            },
            Self::Weibull => Law::Weibull {
                scale: take(0, "scale", Range::Positive)?,
                shape: take(1, "shape", Range::Positive)?,
                delay: take(2, "delay", Range::NotNegative)?,
            },
            Self::LogNormal => Law::LogNormal {
                mean: take(0, "mean", Range::Any)?,
                deviation: take(1, "standard deviation", Range::Positive)?,
            },
            Self::PeriodicTest => Law::PeriodicTest(periodic_test(arguments, outliers)?),
        })
    }
}

fn periodic_test(arguments: &[(f64, Span)], outliers: Outliers) -> Result<PeriodicTest, Diagnostic> {
    let take = |at: usize, what: &str, range: Range| range.admit(what, arguments[at].0, arguments[at].1, outliers);
    let rate = take(0, "failure rate", Range::NotNegative)?;
    // The longer forms put one or two rates between the failure rate and the interval.
    let interval_at = (arguments.len() - 2).min(3);
    let short = PeriodicTest {
        rate,
        rate_in_test: rate,
        repair: if interval_at == 1 { f64::INFINITY } else { take(interval_at - 1, "repair rate", Range::Positive)? },
        interval: take(interval_at, "test interval", Range::Positive)?,
        first: take(interval_at + 1, "time of the first test", Range::NotNegative)?,
        caused_by_test: 0.0,
        duration: 0.0,
        available_in_test: true,
        coverage: 1.0,
        bad_restart: 0.0,
    };
    if arguments.len() < 10 {
        return Ok(short);
    }
    let duration = take(6, "test's duration", Range::NotNegative)?;
    if duration > short.interval && outliers == Outliers::Refuse {
        let hint = "A test must end before the next begins.";
        return Err(Diagnostic::error("the test lasts longer than its interval", hint).at(arguments[6].1));
    }
    Ok(PeriodicTest {
        rate_in_test: take(1, "failure rate during a test", Range::NotNegative)?,
        caused_by_test: take(5, "probability that a test causes a failure", Range::Probability)?,
        duration: duration.min(short.interval),
        available_in_test: take(7, "availability during a test", Range::Probability)? != 0.0,
        coverage: take(8, "test's coverage", Range::Probability)?,
        bad_restart: take(9, "probability of a bad restart", Range::Probability)?,
        ..short
    })
}
