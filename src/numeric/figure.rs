//! A number together with its guarantee: the only form in which a result leaves an engine.

/// A computed quantity. Any value or upper end may be infinite; none may be NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Figure {
    /// No approximation beyond rounding, or a numerical error held within the tolerance.
    Exact(f64),
    /// The true value lies in `lower..=upper`, and `value` is the best guess in there.
    Bounded { value: f64, lower: f64, upper: f64 },
    /// An iteration converged; `error` estimates the relative error and is no proof.
    Estimated { value: f64, error: f64 },
    /// `lower..=upper` is a 95% confidence interval.
    Statistical { value: f64, lower: f64, upper: f64 },
}

impl Figure {
    /// The best single number.
    pub fn value(self) -> f64 {
        match self {
            Self::Exact(value)
            | Self::Bounded { value, .. }
            | Self::Estimated { value, .. }
            | Self::Statistical { value, .. } => value,
        }
    }

    /// The two ends, for the guarantees that have them.
    pub fn interval(self) -> Option<(f64, f64)> {
        match self {
            Self::Bounded { lower, upper, .. } | Self::Statistical { lower, upper, .. } => Some((lower, upper)),
            Self::Exact(_) | Self::Estimated { .. } => None,
        }
    }
}
