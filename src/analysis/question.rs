//! The contract between the dispatcher and a planner: one measure in, figures out.

use super::detail::{Detail, Step};
use super::request::{Measure, Method, Request};
use crate::budget::{Budget, Refusal};
use crate::diagnostic::Diagnostic;
use crate::numeric::Figure;

/// One measure, at any number of times.
#[derive(Clone, Copy)]
pub(crate) struct Question<'a> {
    pub measure: Measure,
    /// Increasing, finite and not negative. Empty for the long run, and for measures that take no time.
    pub times: &'a [f64],
    /// Those of `times` that the user asked for. The others only shape a curve: their figures must
    /// be as true, but no engine need refine bounds for their sake.
    pub asked: &'a [f64],
    pub of: Option<&'a str>,
    /// The engine that must run, or `Auto`. Read this, not the request's.
    pub method: Method,
    /// For the tolerance, the solver and the other settings.
    pub request: &'a Request,
}

/// What a planner found.
pub(crate) struct Answer {
    /// One for each of the question's times, or just one if it has none.
    pub figures: Vec<Figure>,
    /// The engine that ran, never `Auto`. If the question names one, this is it.
    pub method: Method,
    pub steps: Vec<Step>,
    /// Belongs to the last figure. Measures without a curve are asked one time at a time.
    pub detail: Detail,
    pub warnings: Vec<Diagnostic>,
    /// Time that an earlier question spent on building what this one used.
    pub reused_seconds: f64,
}

impl Answer {
    /// The answer of one engine.
    pub fn new(figures: Vec<Figure>, step: Step) -> Self {
        let (method, steps) = (step.method, vec![step]);
        Self { figures, method, steps, detail: Detail::default(), warnings: Vec::new(), reused_seconds: 0.0 }
    }
}

/// A measure that is shown when the request names none.
pub(crate) struct Suggestion {
    pub measure: Measure,
    pub of: Option<String>,
    /// Whether to take it at the request's times; otherwise in the long run.
    pub timed: bool,
}

/// Chooses and runs engines for one model, and may keep what it builds for later questions.
pub(crate) trait Planner {
    /// What a person would want to see for this model, the cheap and important first; never empty.
    fn suggestions(&mut self, request: &Request) -> Vec<Suggestion>;

    fn answer(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal>;
}
