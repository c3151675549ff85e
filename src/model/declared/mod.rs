//! A fault tree as its author declared it.

/// A probability given as a formula of time.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct TimeFormula;

impl TimeFormula {
    /// The formula's value; the caller must refuse one outside `0..=1`.
    pub fn at(&self, _time: f64) -> f64 {
        f64::NAN
    }
}
