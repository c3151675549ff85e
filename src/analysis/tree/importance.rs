//! The importance of each event of a dynamic tree, from its joint distribution with the failure.
//!
//! Birnbaum's measure is `P(top | e) - P(top | not e)` at the time asked, where `e` is failed for any cause. On a
//! static tree that is the usual derivative. Here it can be negative, as for the second input of a priority gate.

use std::collections::BTreeMap;

use super::joined;
use super::modules::Need;
use super::subject::Subject;
use crate::analysis::detail::{Importance, Step};
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::Method;
use crate::boolean::Structure;
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::Part;
use crate::model::tree::{GateKind, NodeId};

/// A difference below this share of its terms is rounding, and is reported as 0.
const ROUNDING: f64 = 1e-13;

/// Probabilities by whether the event has failed, and then by whether the top has.
type Joint = [[f64; 2]; 2];

pub(super) fn answer(
    subject: &mut Subject,
    question: &Question,
    most_transitions: u64,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let part = subject.part()?;
    let most = question.request.max_transitions.unwrap_or(most_transitions);
    let events: Vec<NodeId> =
        (0..part.nodes.len()).filter(|&id| part.nodes[id].event().is_some_and(|event| !event.house)).collect();
    let mut importances = BTreeMap::new();
    for (done, &event) in events.iter().enumerate() {
        budget.stage("Weighing each event", Some(done as f64 / events.len() as f64));
        let joint = joint(subject, &part, event, question, most, budget)?;
        importances.insert(part.nodes[event].name.clone(), importance(joint));
    }
    let top = joint(subject, &part, part.outputs[0], question, most, budget)?[1][1];
    let why = "Each event was followed together with the failure, module by module.";
    let step = Step::new(subject.name(), Method::Chain, why).size("events", events.len());
    let mut answer = Answer::new(vec![joined::figure(top, question)], step);
    answer.detail.events = Some(importances);
    Ok(answer)
}

fn joint(
    subject: &mut Subject,
    part: &Part,
    event: NodeId,
    question: &Question,
    most_transitions: u64,
    budget: &Budget,
) -> Result<Joint, Refusal> {
    let watched = Part { outputs: vec![part.outputs[0], event], ..part.clone() };
    let composed = subject.modules.compose(&watched, Need::of(question.measure), most_transitions, budget)?;
    let mut composition =
        composed.ok_or_else(|| Refusal::unsupported("the tree has no modules", "Try another measure."))?;
    let time = [question.times.last().copied().unwrap_or(f64::INFINITY)];
    let values = composition.values(&mut subject.modules.library, &time, budget)?;
    let [tops, events] = [0, 1].map(|output| {
        let node = composition.skeleton.tops[output];
        [composition.gate(GateKind::Not, vec![node]), node]
    });
    let mut joint = Joint::default();
    for (row, event) in joint.iter_mut().zip(events) {
        for (entry, top) in row.iter_mut().zip(tops) {
            let both = composition.gate(GateKind::And, vec![top, event]);
            let structure = Structure::new(&composition.skeleton, both, budget)?;
            *entry = composition.evaluate(&structure, &values, &time, budget)?[0].p;
        }
    }
    Ok(joint)
}

fn importance([working, failed]: Joint) -> Importance {
    let ratio = |above: f64, below: f64| Some(above / below).filter(|ratio| !ratio.is_nan());
    let (event, no_event, top) = (failed[0] + failed[1], working[0] + working[1], working[1] + failed[1]);
    // The difference as one determinant, which also keeps its digits where failure is almost sure.
    let (with, against) = (failed[1] * working[0], failed[0] * working[1]);
    let determinant = if (with - against).abs() > ROUNDING * with { with - against } else { 0.0 };
    let birnbaum = ratio(determinant, event * no_event);
    Importance {
        probability: event,
        birnbaum,
        criticality: birnbaum.and_then(|birnbaum| ratio(birnbaum * event, top)),
        diagnostic: ratio(failed[1], top),
        fussell_vesely: None,
        raw: ratio(failed[1], event * top),
        rrw: ratio(top * no_event, working[1]),
    }
}
