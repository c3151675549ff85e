//! The numbers on the nodes of a tree. A node whose number is not sure to the digits shown gets none.

use crate::analysis::question::{Answer, Planner, Question};
use crate::analysis::tree::TreePlanner;
use crate::boolean::gate_probabilities;
use crate::budget::{Budget, Cause, Refusal};
use crate::model::tree::{FaultTree, Node, NodeId};
use crate::numeric::{Figure, Probability};
use crate::workbench::export::importance;
use crate::workbench::wording;
use crate::{Measure, Method, Request};

pub const DIGITS: usize = 3;

#[derive(Default)]
pub struct Figures {
    /// By node; empty if there are none.
    pub values: Vec<Option<f64>>,
    /// What they are called, if they also colour the nodes.
    pub importance: Option<&'static str>,
    pub caption: String,
}

/// The probability that each of the `wanted` nodes is failed at the request's last time, the first wanted first.
pub fn probabilities(tree: &FaultTree, wanted: &[NodeId], request: &Request, budget: &Budget) -> Figures {
    let Some((time, when)) = moment(tree, request) else { return without_time() };
    let mut values = at_once(tree, time, request, &budget.share(0.5)).unwrap_or_else(|| vec![None; tree.nodes.len()]);
    let mut planner = TreePlanner::new(tree);
    let mut missing: Vec<NodeId> = wanted.iter().copied().filter(|&id| values[id].is_none()).collect();
    missing.retain(|&id| tree.nodes[id].gate().is_none_or(|gate| gate.kind.has_output()));
    for &id in missing.iter().take_while(|_| budget.check().is_ok()) {
        if values[id].is_none() {
            let answer = ask(&mut planner, Measure::Unavailability, &tree.nodes[id], time, request, &budget.share(0.4));
            values[id] = answer.ok().and_then(|answer| settled(*answer.figures.last()?));
        }
    }
    let given = if request.after.is_empty() { "" } else { ", from the state shown at time 0" };
    let gaps = if missing.iter().any(|&id| values[id].is_none()) {
        " A node without one has no quick, single value."
    } else {
        ""
    };
    Figures {
        values,
        importance: None,
        caption: format!("Figures are the probability of being failed {when}{given}.{gaps}"),
    }
}

/// The most telling measure of importance that the tree has, for each event.
pub fn importances(tree: &FaultTree, top: NodeId, request: &Request, budget: &Budget) -> Figures {
    let Some((time, when)) = moment(tree, request) else { return without_time() };
    let detail = match ask(&mut TreePlanner::new(tree), Measure::Importance, &tree.nodes[top], time, request, budget) {
        Ok(answer) => answer.detail,
        Err(refusal) if refusal.cause == Cause::Time => return saying("The importances take too long to show here."),
        Err(refusal) => return saying(&format!("There are no importances, because {refusal}.")),
    };
    let (Some(events), Some(measure)) = (&detail.events, importance::measures(&detail).first().copied()) else {
        return saying("No event has an importance.");
    };
    let values = tree.nodes.iter().map(|node| (measure.of)(events.get(&node.name)?)).collect();
    let caption = format!("{} {when}; stronger is more. {}", measure.name, measure.meaning);
    Figures { values, importance: Some(measure.name), caption }
}

/// The time of the figures and its words. The long run says nothing if some event just wears out.
fn moment(tree: &FaultTree, request: &Request) -> Option<(Option<f64>, String)> {
    let laws = || tree.nodes.iter().filter_map(Node::event).map(|event| &event.law);
    match request.times.iter().copied().reduce(f64::max) {
        _ if !laws().any(|law| law.is_timed()) => Some((None, "on demand".to_owned())),
        Some(time) => Some((Some(time), format!("at time {}", wording::number(time, 12)))),
        None => laws().any(|law| law.is_repaired()).then(|| (None, "in the long run".to_owned())),
    }
}

fn without_time() -> Figures {
    saying("Give a mission time to see figures on the nodes.")
}

fn saying(caption: &str) -> Figures {
    Figures { caption: caption.to_owned(), ..Figures::default() }
}

/// All nodes from one decision diagram, where the events are independent and start new.
fn at_once(tree: &FaultTree, time: Option<f64>, request: &Request, budget: &Budget) -> Option<Vec<Option<f64>>> {
    if !request.after.is_empty() || tree.nodes.iter().filter_map(Node::gate).any(|gate| gate.kind.is_dynamic()) {
        return None;
    }
    let own = |node: &Node| {
        node.event().map_or(Some(Probability::NEVER), |event| event.law.probability(time.unwrap_or(f64::INFINITY)))
    };
    let events: Vec<Probability> = tree.nodes.iter().map(own).collect::<Option<_>>()?;
    let all = gate_probabilities(tree, &|id| events[id], budget)
        .unwrap_or_else(|_| tree.nodes.iter().zip(&events).map(|(node, &own)| node.event().map(|_| own)).collect());
    Some(all.into_iter().map(|probability| Some(probability?.p)).collect())
}

fn ask(
    planner: &mut TreePlanner,
    measure: Measure,
    node: &Node,
    time: Option<f64>,
    request: &Request,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let (times, request) = (time.as_slice(), &Request { after: request.after.clone(), ..Request::default() });
    planner
        .answer(&Question { measure, times, asked: times, of: Some(&node.name), method: Method::Auto, request }, budget)
}

fn settled(figure: Figure) -> Option<f64> {
    let is_sure = match figure {
        Figure::Exact(_) => true,
        Figure::Bounded { lower, upper, .. } => wording::number(lower, DIGITS) == wording::number(upper, DIGITS),
        Figure::Estimated { .. } | Figure::Statistical { .. } => false,
    };
    is_sure.then_some(figure.value())
}
