//! The parts of a result beyond its one figure: curves, cut sets, importances, and how it was computed.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::number;
use super::request::{Method, Solver};
use crate::numeric::Sweep;

/// What one engine did on one part of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// A gate's name, or words such as "the whole tree".
    pub part: String,
    /// The engine.
    pub method: Method,
    /// A sentence: why this engine, or why it gave up.
    pub why: String,
    /// Counts such as "nodes", "states" or "rank".
    pub sizes: BTreeMap<String, f64>,
}

impl Step {
    pub(crate) fn new(part: impl Into<String>, method: Method, why: impl Into<String>) -> Self {
        Self { part: part.into(), method, why: why.into(), sizes: BTreeMap::new() }
    }

    pub(crate) fn size(mut self, what: &str, count: usize) -> Self {
        self.sizes.insert(what.to_owned(), count as f64);
        self
    }
}

/// A measure at one time of its curve.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CurvePoint {
    /// When.
    pub time: f64,
    /// The figure; always finite.
    pub value: f64,
    /// The lower bound or confidence limit.
    #[serde(default, with = "number", skip_serializing_if = "Option::is_none")]
    pub lower: Option<f64>,
    /// The upper bound or confidence limit.
    #[serde(default, with = "number", skip_serializing_if = "Option::is_none")]
    pub upper: Option<f64>,
}

/// What only some measures and methods give. Its fields stand directly in a result's JSON.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Detail {
    /// The most probable minimal cut sets that pass the request's filters, the likeliest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sets: Option<Vec<CutSet>>,
    /// The number of minimal cut sets of 0, 1, 2, … events, unfiltered.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub orders: Option<Vec<f64>>,
    /// The number of minimal cut sets that pass the request's filters, if it has any.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub matching: Option<f64>,
    /// The events that are a cut set on their own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub single_points: Option<Vec<String>>,
    /// The importance of each basic event, by name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub events: Option<BTreeMap<String, Importance>>,
    /// The spread that uncertain parameters cause.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub distribution: Option<Distribution>,
    /// The IEC 61508 band of `pfd-avg` or `pfh`, from 1 to 4; 0 when it is worse than SIL 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sil: Option<u8>,
    /// How a tensor solver got there.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub train: Option<TrainTrace>,
}

/// A smallest set of events whose failure brings the top event about.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CutSet {
    /// Their names, sorted.
    pub events: Vec<String>,
    /// The product of their probabilities; none if some event of the tree has no probability.
    pub probability: Option<f64>,
}

/// How much one event matters. A measure that is undefined, or that the engine lacks, is none.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Importance {
    /// The event's own probability, P(e).
    pub probability: f64,
    /// P(top | e) − P(top | not e).
    #[serde(with = "number")]
    pub birnbaum: Option<f64>,
    /// Birnbaum × P(e) / P(top).
    #[serde(with = "number")]
    pub criticality: Option<f64>,
    /// P(e | top).
    #[serde(with = "number")]
    pub diagnostic: Option<f64>,
    /// P(some minimal cut set that holds e has failed) / P(top).
    #[serde(with = "number")]
    pub fussell_vesely: Option<f64>,
    /// P(top | e) / P(top).
    #[serde(with = "number")]
    pub raw: Option<f64>,
    /// P(top) / P(top | not e).
    #[serde(with = "number")]
    pub rrw: Option<f64>,
}

/// A sample of a measure over the uncertain parameters.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Distribution {
    /// Its size.
    pub samples: u64,
    /// Its standard deviation.
    pub deviation: f64,
    /// Pairs of a level, such as 0.95, and the value that this share of the sample stays under.
    pub quantiles: Vec<(f64, f64)>,
    /// The ends of the histogram's bins; one more than there are counts.
    pub edges: Vec<f64>,
    /// The samples in each bin.
    pub counts: Vec<u64>,
}

/// The course of a tensor solve, and the size of its solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrainTrace {
    /// The solver that gave the figure.
    pub solver: Solver,
    /// Its iterations.
    pub sweeps: Vec<Sweep>,
    /// The solution's rank at each bond along the train.
    pub ranks: Vec<usize>,
    /// The bytes that the solution takes.
    pub bytes: f64,
    /// The decimal logarithm of the bytes that the full vector would take.
    pub full_bytes_log10: f64,
}
