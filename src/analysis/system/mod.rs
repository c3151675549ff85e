//! Chooses engines for a net or an AltaRica model.

use super::question::{Answer, Planner, Question, Suggestion};
use super::request::{Measure, Request};
use crate::budget::{Budget, Refusal};
use crate::model::system::GuardedSystem;

pub(crate) struct SystemPlanner<'a> {
    system: &'a GuardedSystem,
}

impl<'a> SystemPlanner<'a> {
    pub fn new(system: &'a GuardedSystem, _: fn()) -> Self {
        Self { system }
    }
}

impl Planner for SystemPlanner<'_> {
    fn suggestions(&mut self, request: &Request) -> Vec<Suggestion> {
        vec![Suggestion { measure: Measure::Mttf, of: request.of.clone(), timed: false }]
    }

    fn answer(&mut self, _: &Question, _: &Budget) -> Result<Answer, Refusal> {
        Err(Refusal::unsupported("no engine applies", "Try another measure."))
    }
}
