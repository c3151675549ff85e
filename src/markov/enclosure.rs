//! The form in which the solvers hand over a number: two ends that include their own error.

use crate::numeric::Figure;

/// The true value lies in `lower..=upper`. On a chain with choices, every outcome does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Enclosure {
    pub lower: f64,
    pub upper: f64,
}

impl Enclosure {
    pub fn point(value: f64) -> Self {
        Self { lower: value, upper: value }
    }

    /// For a value that is not negative, and its relative error.
    pub fn around(value: f64, error: f64) -> Self {
        Self { lower: value * (1.0 - error), upper: value * (1.0 + error) }
    }

    pub fn middle(self) -> f64 {
        if self.lower == self.upper { self.lower } else { 0.5 * self.lower + 0.5 * self.upper }
    }

    pub fn minus(self, other: Self) -> Self {
        Self { lower: self.lower - other.upper, upper: self.upper - other.lower }
    }

    /// The part that lies in `range`.
    pub fn within(self, (least, greatest): (f64, f64)) -> Self {
        Self { lower: self.lower.clamp(least, greatest), upper: self.upper.clamp(least, greatest) }
    }

    /// The width relative to the end that is nearer to 0.
    pub fn relative_width(self) -> f64 {
        if self.lower == self.upper { 0.0 } else { (self.upper - self.lower) / self.lower.abs().min(self.upper.abs()) }
    }

    /// Exact if the middle is within `tolerance` of both ends, and bounded otherwise.
    pub fn figure(self, tolerance: f64) -> Figure {
        if self.relative_width() <= 2.0 * tolerance {
            return Figure::Exact(self.middle());
        }
        self.bounds(self.middle())
    }

    /// Bounds with the point in them that is nearest to `guess`, and finite if any is.
    pub fn bounds(self, guess: f64) -> Figure {
        let value = guess.max(self.lower).min(self.upper);
        let value = [value, self.lower, self.upper].into_iter().find(|value| value.is_finite()).unwrap_or(value);
        Figure::Bounded { value, lower: self.lower, upper: self.upper }
    }
}
