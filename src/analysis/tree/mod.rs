//! Chooses engines for a fault tree.
//!
//! A question becomes a list of [routes](routes::Route), which are tried in turn. A method that the user names is
//! a list of one. The answer's steps tell of every route that gave up.

mod composition;
mod count;
mod engines;
mod importance;
mod joined;
mod modules;
mod routes;
mod subject;
mod suggestions;
#[cfg(test)]
mod tests;

use super::detail::Step;
use super::question::{Answer, Planner, Question, Suggestion};
use super::request::{Measure, Request};
use crate::analysis::chain::Chains;
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::did_you_mean;
use crate::markov::fault_tree::Reductions;
use crate::model::tree::{FaultTree, Node, NodeId};
use subject::Subject;

pub(crate) struct TreePlanner<'a> {
    tree: &'a FaultTree,
    reductions: Reductions,
    /// What the last question was about, with all that was built for it.
    subject: Option<Subject<'a>>,
    chains: Chains,
}

impl<'a> TreePlanner<'a> {
    pub fn new(tree: &'a FaultTree) -> Self {
        Self { tree, reductions: Reductions::ALL, subject: None, chains: Chains::default() }
    }
}

impl Planner for TreePlanner<'_> {
    fn suggestions(&mut self, request: &Request) -> Vec<Suggestion> {
        suggestions::suggest(self.tree, request)
    }

    fn answer(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let top = failure(self.tree, question.of)?;
        let history = history(self.tree, question.request)?;
        let subject = match self.subject.take().filter(|subject| subject.is_about(top, &history)) {
            Some(subject) => subject,
            None => Subject::new(self.tree, top, history, self.reductions)?,
        };
        let subject = self.subject.insert(subject);
        // A node is a quantity that is 1 while it is failed, and that fires when it fails.
        let measure = match question.measure {
            Measure::Mean => Measure::Unavailability,
            Measure::Throughput => Measure::Frequency,
            measure => measure,
        };
        follow_routes(subject, &mut self.chains, &Question { measure, ..*question }, budget)
    }
}

fn follow_routes(
    subject: &mut Subject,
    chains: &mut Chains,
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let mut given_up: Vec<Step> = Vec::new();
    let (mut reason, mut is_reason_kept) = (None, false);
    for route in routes::plan(subject, question)? {
        match route.follow(subject, chains, question, budget) {
            Ok(None) => {}
            Ok(Some(mut answer)) => {
                answer.steps.splice(..0, given_up);
                answer.warnings.extend(subject.warnings());
                return Ok(answer);
            }
            Err(refusal) if !refusal.allows_fallback() => return Err(refusal),
            Err(refusal) => {
                given_up.push(Step::new(subject.name(), route.method(), format!("Gave up, because {refusal}.")));
                // That a fallback does not apply says less than why the engine before it failed.
                if !is_reason_kept || refusal.cause != Cause::Unsupported {
                    is_reason_kept = route == routes::Route::Static || refusal.cause != Cause::Unsupported;
                    reason = Some(refusal);
                }
            }
        }
    }
    Err(reason.unwrap_or_else(|| Refusal::unsupported("no engine applies to this tree", "Try another measure.")))
}

/// The node whose failure is asked about.
fn failure(tree: &FaultTree, of: Option<&str>) -> Result<NodeId, Refusal> {
    let Some(name) = of else { return Ok(tree.tops[0]) };
    let id = find(tree, name, "gate or event", |_| true)?;
    match tree.nodes[id].gate().filter(|gate| !gate.kind.has_output()) {
        Some(gate) => {
            let message = format!("`{name}` is a {}, which never fails", gate.kind.noun());
            Err(Refusal::new(Cause::Request, message, "Name one of its inputs, or another gate.")
                .at(tree.nodes[id].span))
        }
        None => Ok(id),
    }
}

/// The events that have failed before time 0.
fn history(tree: &FaultTree, request: &Request) -> Result<Vec<NodeId>, Refusal> {
    request.after.iter().map(|name| find(tree, name, "basic event", |node| node.event().is_some())).collect()
}

fn find(tree: &FaultTree, name: &str, noun: &str, fits: fn(&Node) -> bool) -> Result<NodeId, Refusal> {
    let unquoted = || tree.find(name.trim().trim_matches('"'));
    tree.find(name).or_else(unquoted).filter(|&id| fits(&tree.nodes[id])).ok_or_else(|| {
        let names = tree.nodes.iter().filter(|node| fits(node)).map(|node| node.name.as_str());
        let hint = did_you_mean(name, names, &format!("Name a {noun} as the model spells it."));
        Refusal::new(Cause::Request, format!("the tree has no {noun} `{name}`"), hint)
    })
}
