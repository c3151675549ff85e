//! What the user asks for. The command line's flags and a link's keys both fill in this type.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::{limits, syntax};

/// Declares an enum whose variants have fixed spellings in flags, links and JSON.
macro_rules! named {
    ($(#[$about:meta])* $kind:ident, $noun:literal { $($(#[$doc:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)*
        }

        impl $kind {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The spelling in flags, links and JSON.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl std::str::FromStr for $kind {
            type Err = Diagnostic;

            fn from_str(text: &str) -> Result<Self, Diagnostic> {
                let known = Self::ALL.iter().find(|variant| variant.name().eq_ignore_ascii_case(text.trim()));
                known.copied().ok_or_else(|| unknown($noun, text, &[$($name),*]))
            }
        }
    };
}

fn unknown(noun: &str, text: &str, names: &[&str]) -> Diagnostic {
    let hint = did_you_mean(text, names.iter().copied(), &format!("Choose from {}.", names.join(", ")));
    Diagnostic::error(format!("there is no {noun} `{text}`"), hint)
}

named! {
    /// A quantity to compute.
    Measure, "measure" {
        /// Probability that the failure has occurred at least once by a time.
        Unreliability = "unreliability",
        /// Probability of being failed at a time, or in the long run.
        Unavailability = "unavailability",
        /// Mean time to the first failure.
        Mttf = "mttf",
        /// Standard deviation of the time to the first failure.
        TtfStddev = "ttf-stddev",
        /// Failures per unit of time, at a time or in the long run.
        Frequency = "frequency",
        /// The count of minimal cut sets, and the most probable of them.
        CutSets = "cut-sets",
        /// How much each basic event matters.
        Importance = "importance",
        /// Expected value of an expression, at a time or in the long run.
        Mean = "mean",
        /// Firings of a transition per unit of time.
        Throughput = "throughput",
        /// Number of reachable tangible states, before any reduction.
        States = "states",
        /// Unavailability averaged from 0 to a time.
        PfdAvg = "pfd-avg",
        /// Failure frequency averaged from 0 to a time.
        Pfh = "pfh",
        /// The distribution of the unavailability that uncertain parameters cause.
        Uncertainty = "uncertainty",
    }
}

named! {
    /// An engine.
    #[derive(Default)]
    Method, "method" {
        /// Splits the model into independent parts, and picks and falls back per part.
        #[default]
        Auto = "auto",
        /// Binary decision diagrams.
        Bdd = "bdd",
        /// Squarefree polynomials.
        Sfpa = "sfpa",
        /// The whole Markov chain.
        Chain = "chain",
        /// The most relevant part of the Markov chain, with bounds.
        Partial = "partial",
        /// Tensor trains.
        Tensor = "tensor",
        /// Seeded Monte Carlo with a confidence interval.
        Simulation = "simulation",
    }
}

named! {
    /// A solver of the tensor engine.
    Solver, "solver" {
        /// Two-site alternating solves.
        Dmrg = "dmrg",
        /// One-site alternating solves, enriched by the residual.
        Amen = "amen",
        /// Restarted GMRES on rounded trains.
        Gmres = "gmres",
        /// Jacobi iteration.
        Jacobi = "jacobi",
        /// A Neumann series, term by term.
        Neumann = "neumann",
        /// A Neumann series by repeated squaring.
        NeumannSquared = "neumann-squared",
    }
}

/// Whether a measure is taken at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    Never,
    /// With no time it is taken in the long run.
    Optional,
    Required,
}

impl Measure {
    pub(crate) fn timing(self) -> Timing {
        match self {
            Self::Mttf | Self::TtfStddev | Self::States => Timing::Never,
            Self::PfdAvg | Self::Pfh => Timing::Required,
            _ => Timing::Optional,
        }
    }

    pub(crate) fn has_curve(self) -> bool {
        matches!(self, Self::Unreliability | Self::Unavailability | Self::Frequency | Self::Mean | Self::Throughput)
    }
}

/// What to compute and how. Start from [`Request::default`] and set fields.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Request {
    /// With none, the report holds what a person would want to see for the model.
    pub measures: Vec<Measure>,
    /// The times at which to take the measures; with none, the long run.
    pub times: Vec<f64>,
    /// The failure, expression or transition that the measures are about, if not the model's own.
    pub of: Option<String>,
    /// The engine.
    pub method: Method,
    /// The tensor solver; naming one implies the tensor engine.
    pub solver: Option<Solver>,
    /// Whether tensor solvers that can use the Jacobi preconditioner do.
    pub precondition: bool,
    /// Relative; 1e-6 if none.
    pub tolerance: Option<f64>,
    /// The most transitions that a Markov chain may have.
    pub max_transitions: Option<u64>,
    /// Seconds for the whole request.
    pub time_limit: Option<f64>,
    /// Megabytes that the engines may hold.
    pub memory_limit: Option<u64>,
    /// Values for the model's parameters, by name.
    pub set: BTreeMap<String, String>,
    /// The page of a GreatSPN project.
    pub net: Option<String>,
    /// Adds a curve with this many even steps, and some near 0, up to the last time.
    pub curve: Option<usize>,
    /// The seed of simulation and of uncertainty analysis.
    pub seed: Option<u64>,
    /// The number of samples that they draw.
    pub samples: Option<u64>,
    /// How many cut sets to list; 100 if none.
    pub max_sets: Option<usize>,
    /// Lists only cut sets of at most this many events.
    pub max_order: Option<usize>,
    /// Lists only cut sets that hold all these events.
    pub containing: Vec<String>,
    /// Basic events of a tree that have failed, in this order, just before time 0.
    pub after: Vec<String>,
}

impl Request {
    pub(crate) fn tolerance(&self) -> f64 {
        self.tolerance.unwrap_or(1e-6)
    }

    pub(crate) fn syntax_options(&self) -> syntax::Options<'_> {
        syntax::Options { set: &self.set, net: self.net.as_deref() }
    }

    /// The engine that must run.
    pub(crate) fn method(&self) -> Method {
        if self.solver.is_some() { Method::Tensor } else { self.method }
    }

    /// Everything that is wrong with the request whatever the model.
    pub(crate) fn faults(&self) -> Vec<Diagnostic> {
        let mut faults = Vec::new();
        let mut refuse = |message: String, hint: &str| faults.push(Diagnostic::error(message, hint));
        if let Some(time) = self.times.iter().find(|time| !(time.is_finite() && **time >= 0.0)) {
            refuse(format!("{time} is no time"), "Give a finite time of 0 or more, or none for the long run.");
        }
        if self.times.len().max(self.curve.unwrap_or(0)).max(self.measures.len()) > limits::TIMES {
            refuse(format!("more than {} times or measures are asked for", limits::TIMES), "Split the request.");
        }
        if !(limits::TOLERANCE..1.0).contains(&self.tolerance()) {
            let hint = format!("The tolerance is relative: give one from {:e} up to, but not, 1.", limits::TOLERANCE);
            refuse(format!("a tolerance of {:e} cannot be met", self.tolerance()), &hint);
        }
        if let Some(seconds) = self.time_limit.filter(|seconds| !(seconds.is_finite() && *seconds > 0.0)) {
            refuse(format!("{seconds} is no time limit"), "Give a positive number of seconds.");
        }
        let counts =
            [(self.max_transitions, "max-transitions"), (self.memory_limit, "memory-limit"), (self.samples, "samples")];
        for (_, flag) in counts.into_iter().filter(|(count, _)| *count == Some(0)) {
            refuse(format!("{flag} is 0"), "Give a positive number, or leave it out.");
        }
        if self.max_sets.is_some_and(|count| count > limits::ELEMENTS) {
            refuse(format!("at most {} cut sets can be listed", limits::ELEMENTS), "Filter them by order or by event.");
        }
        if self.solver.is_some() && !matches!(self.method, Method::Auto | Method::Tensor) {
            refuse(format!("the method `{}` takes no solver", self.method), "Solvers belong to the method `tensor`.");
        }
        faults
    }
}
