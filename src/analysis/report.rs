//! What an analysis returns. Its JSON form is the public contract that docs/json.md describes.

use serde::{Deserialize, Serialize};

use super::detail::{CurvePoint, Detail, Step};
use super::number;
use super::request::{Measure, Method};
use crate::diagnostic::Diagnostic;
use crate::numeric::Figure;

/// The results of one request, and all that there is to say about them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The version of the JSON form.
    pub format: u32,
    /// One for each measure and time, in the order asked. Empty if the model or the request is invalid.
    pub results: Vec<Outcome>,
    /// Errors and warnings.
    pub diagnostics: Vec<Diagnostic>,
}

/// How a request ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Every result has a value or bounds.
    Answered,
    /// Some result failed.
    Incomplete,
    /// The model or the request is invalid.
    Invalid,
}

impl Report {
    pub(crate) fn new(results: Vec<Outcome>, diagnostics: Vec<Diagnostic>) -> Self {
        Self { format: 1, results, diagnostics }
    }

    /// How the request ended.
    pub fn status(&self) -> Status {
        if self.results.is_empty() {
            Status::Invalid
        } else if self.results.iter().any(|result| result.guarantee == Guarantee::Failed) {
            Status::Incomplete
        } else {
            Status::Answered
        }
    }
}

impl From<Vec<Diagnostic>> for Report {
    /// The report of a model or a request that is invalid for these reasons.
    fn from(diagnostics: Vec<Diagnostic>) -> Self {
        Self::new(Vec::new(), diagnostics)
    }
}

/// What may be concluded from a figure. They are ordered from the strongest to the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Guarantee {
    /// No approximation beyond rounding, or a numerical error held within the tolerance.
    Exact,
    /// The true value lies in `lower..=upper`.
    Bounded,
    /// An iteration converged; `error` estimates the relative error and is no proof.
    Estimated,
    /// `lower..=upper` is a 95% confidence interval.
    Statistical,
    /// There is no value; a diagnostic says why.
    Failed,
}

impl Guarantee {
    /// The spelling in JSON and in page attributes.
    pub fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Bounded => "bounded",
            Self::Estimated => "estimated",
            Self::Statistical => "statistical",
            Self::Failed => "failed",
        }
    }

    pub(crate) fn of(figure: Figure) -> Self {
        match figure {
            Figure::Exact(_) => Self::Exact,
            Figure::Bounded { .. } => Self::Bounded,
            Figure::Estimated { .. } => Self::Estimated,
            Figure::Statistical { .. } => Self::Statistical,
        }
    }
}

/// One measure at one time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outcome {
    /// What was computed.
    pub measure: Measure,
    /// When; none for the long run, and for measures that take no time.
    pub time: Option<f64>,
    /// The gate, condition, expression or transition that it is about, if one was named.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of: Option<String>,
    /// The figure, possibly infinite; none if it failed.
    #[serde(with = "number")]
    pub value: Option<f64>,
    /// The lower bound, or the lower end of the confidence interval.
    #[serde(with = "number")]
    pub lower: Option<f64>,
    /// The upper bound, or the upper end of the confidence interval.
    #[serde(with = "number")]
    pub upper: Option<f64>,
    /// What may be concluded from the figure.
    pub guarantee: Guarantee,
    /// The estimated relative error.
    #[serde(with = "number")]
    pub error: Option<f64>,
    /// The engine that ran; where several did, the one that limits the guarantee.
    pub method: Method,
    /// The engine's wall time, with building its diagram or chain and without parsing.
    pub seconds: f64,
    /// What ran on which part, and why. Programs read this and the next two fields from the JSON.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<Step>,
    /// The measure from time 0 to `time`, if the request asked for curves.
    #[doc(hidden)]
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<CurvePoint>,
    /// Cut sets, importances and the like.
    #[doc(hidden)]
    #[serde(flatten)]
    pub detail: Detail,
}

impl Outcome {
    /// A result that has no figure yet.
    pub(crate) fn failed(measure: Measure, time: Option<f64>, of: Option<String>, method: Method) -> Self {
        Self {
            measure,
            time,
            of,
            value: None,
            lower: None,
            upper: None,
            guarantee: Guarantee::Failed,
            error: None,
            method,
            seconds: 0.0,
            steps: Vec::new(),
            curve: Vec::new(),
            detail: Detail::default(),
        }
    }

    pub(crate) fn set_figure(&mut self, figure: Figure) {
        self.value = Some(figure.value());
        (self.lower, self.upper) = figure.interval().unzip();
        self.guarantee = Guarantee::of(figure);
        if let Figure::Estimated { error, .. } = figure {
            self.error = Some(error);
        }
    }
}
