//! The state of a tensor solver after one iteration, as the page plots it.

use serde::{Deserialize, Serialize};

/// One iteration of a tensor solver.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Sweep {
    /// The relative residual, or the solver's nearest equivalent. Always finite.
    pub residual: f64,
    /// The largest rank of the iterate.
    pub rank: usize,
    /// The measure as it stands, where the solver has a finite one.
    pub value: Option<f64>,
}
