//! Chooses engines for a fault tree.

use super::question::{Answer, Planner, Question, Suggestion};
use super::request::{Measure, Request};
use crate::budget::{Budget, Refusal};
use crate::model::tree::FaultTree;

pub(crate) struct TreePlanner<'a> {
    tree: &'a FaultTree,
}

impl<'a> TreePlanner<'a> {
    pub fn new(tree: &'a FaultTree) -> Self {
        Self { tree }
    }
}

impl Planner for TreePlanner<'_> {
    fn suggestions(&mut self, request: &Request) -> Vec<Suggestion> {
        vec![Suggestion { measure: Measure::Mttf, of: request.of.clone(), timed: false }]
    }

    fn answer(&mut self, _: &Question, _: &Budget) -> Result<Answer, Refusal> {
        Err(Refusal::unsupported("no engine applies", "Try another measure."))
    }
}
