//! What a caller hears while an analysis runs.

use serde::{Deserialize, Serialize};

use super::report::Outcome;
use crate::numeric::Sweep;

/// News from a running analysis. Engines may send it often; a listener that draws should throttle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Progress {
    /// What is going on.
    Stage {
        /// In words for the user.
        text: String,
        /// The share of this stage that is done, if it is known.
        fraction: Option<f64>,
    },
    /// The best figure so far, with a guarantee that holds if the analysis is stopped now.
    Interim {
        /// The place that the result will have in the report.
        index: usize,
        /// The figure.
        outcome: Box<Outcome>,
    },
    /// A result is final.
    Finished {
        /// The place that it will have in the report.
        index: usize,
        /// The result.
        outcome: Box<Outcome>,
    },
    /// One iteration of a tensor solver has ended.
    #[doc(hidden)]
    Sweep(Sweep),
}
