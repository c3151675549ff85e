//! What a person would want to see for a tree, when the request names no measure.

use crate::analysis::question::Suggestion;
use crate::analysis::request::{Measure, Method, Request};
use crate::analysis::static_tree::StaticAnalysis;
use crate::budget::Budget;
use crate::markov::fault_tree::{Part, Rates};
use crate::model::law::Law;
use crate::model::tree::{FaultTree, GateKind, Node, NodeId};

/// Importance takes a chain for each event of a dynamic tree, so it is offered only up to this many.
const DYNAMIC_IMPORTANCE_EVENTS: usize = 30;

/// A measure, and whether it is taken at the request's times.
type Wish = (Measure, bool);

pub(super) fn suggest(tree: &FaultTree, request: &Request) -> Vec<Suggestion> {
    let subjects: Vec<Option<String>> = match (&request.of, &tree.tops[..]) {
        (None, tops @ [_, _, ..]) => tops.iter().map(|&top| Some(tree.nodes[top].name.clone())).collect(),
        (of, _) => vec![of.clone()],
    };
    let mut suggestions = Vec::new();
    for (of, &own_top) in subjects.into_iter().zip(&tree.tops) {
        // Whatever is wrong with the request or the tree is reported when the one suggestion is followed.
        let top = if request.of.is_some() { super::failure(tree, of.as_deref()).ok() } else { Some(own_top) };
        let all =
            top.and_then(|top| wishes(tree, top, request)).unwrap_or_else(|| vec![(Measure::Unreliability, true)]);
        let offered: Vec<Wish> =
            all.iter().copied().filter(|&(measure, _)| offers(request.method(), measure)).collect();
        let wishes = if offered.is_empty() { &all[..1] } else { &offered[..] };
        suggestions.extend(wishes.iter().map(|&(measure, timed)| Suggestion { measure, of: of.clone(), timed }));
    }
    suggestions
}

/// Whether a method gives a measure for trees at all.
fn offers(method: Method, measure: Measure) -> bool {
    match method {
        Method::Auto | Method::Bdd => true,
        Method::Sfpa => matches!(measure, Measure::Unreliability | Measure::Unavailability),
        Method::Tensor => matches!(measure, Measure::Unreliability | Measure::Mttf),
        Method::Chain => {
            matches!(measure, Measure::Unreliability | Measure::Unavailability | Measure::Frequency | Measure::Mttf)
        }
        Method::Partial => measure == Measure::Unreliability,
        Method::Simulation => matches!(measure, Measure::Unreliability | Measure::Unavailability | Measure::Mttf),
    }
}

fn wishes(tree: &FaultTree, top: NodeId, request: &Request) -> Option<Vec<Wish>> {
    if tree.nodes.iter().filter_map(Node::gate).any(|gate| gate.kind.is_dynamic()) {
        let part = Part::of(tree, &[top], &[]).ok()?;
        if part.is_dynamic() {
            return Some(for_dynamic(&part, !request.times.is_empty()));
        }
    }
    Some(for_static(tree, top, request))
}

fn for_dynamic(part: &Part, has_time: bool) -> Vec<Wish> {
    let laws = || part.nodes.iter().filter_map(Node::event).map(|event| &event.law);
    let can_last = |id: NodeId| {
        matches!(part.kind(id), Some(GateKind::PriorityAnd { .. } | GateKind::PriorityOr { .. } | GateKind::Mutex))
    };
    let is_timed = laws().any(Law::is_timed);
    let may_never_fail = !is_timed || (0..part.nodes.len()).any(can_last);
    let has_lifetimes = !laws().any(|law| matches!(law, Law::PeriodicTest(_) | Law::OfTime(_)));
    let is_easy = part.event_count() <= DYNAMIC_IMPORTANCE_EVENTS && part.is_markov();
    let has_importance = has_time && is_easy && part.may_choose(&Budget::unwatched()).is_ok_and(|may| !may);
    wanted([
        (part.reversible()[part.outputs[0]], (Measure::Unavailability, true)),
        (has_lifetimes && (has_time || may_never_fail), (Measure::Unreliability, true)),
        (has_lifetimes && is_timed, (Measure::Mttf, false)),
        (has_importance, (Measure::Importance, true)),
    ])
}

fn for_static(tree: &FaultTree, top: NodeId, request: &Request) -> Vec<Wish> {
    let beneath = tree.beneath(top);
    let laws = || {
        tree.nodes
            .iter()
            .zip(&beneath)
            .filter(|(_, beneath)| **beneath)
            .filter_map(|(node, _)| node.event())
            .map(|event| &event.law)
    };
    if laws().any(Law::is_missing) {
        return vec![(Measure::CutSets, false)];
    }
    let (has_time, has_mission) =
        (!request.times.is_empty(), request.times.iter().all(|&time| time > 0.0) && !request.times.is_empty());
    let is_timed = laws().any(Law::is_timed);
    let has_diagram = StaticAnalysis::new(tree, top).first_passage_obstacle().is_none();
    let has_chain = request.method() != Method::Bdd
        && request.method() != Method::Sfpa
        && laws().all(|law| Rates::of(law).is_some());
    let has_limit = laws().all(|law| law.probability(f64::INFINITY).is_some());
    // Without repair, everything has failed in the long run.
    let has_long_run = has_limit && (!is_timed || laws().any(Law::is_repaired));
    let is_tested = laws().any(|law| matches!(law, Law::PeriodicTest(_)));
    let has_jumps = laws().any(|law| matches!(law.unscaled(), Law::PeriodicTest(test) if test.fails_at_tests()));
    let has_intensity = |time: f64| laws().all(|law| law.intensity(time).is_some());
    let has_probabilities = has_time || has_long_run;
    let is_lifetime = is_timed && has_diagram;
    let by_chain = is_timed && !has_diagram && has_chain;
    wanted([
        (is_lifetime && has_time, (Measure::Unreliability, true)),
        (is_lifetime, (Measure::Mttf, false)),
        (is_tested && has_mission, (Measure::PfdAvg, true)),
        (is_timed && !has_diagram && has_time, (Measure::Unavailability, true)),
        (has_long_run && !is_lifetime, (Measure::Unavailability, false)),
        (is_tested && !has_jumps && has_mission && has_intensity(request.times[0]), (Measure::Pfh, true)),
        (has_long_run && is_timed && has_intensity(f64::INFINITY), (Measure::Frequency, false)),
        (true, (Measure::CutSets, is_timed)),
        (has_probabilities, (Measure::Importance, is_timed)),
        (by_chain, (Measure::Mttf, false)),
        (has_probabilities && tree.is_uncertain() && request.after.is_empty(), (Measure::Uncertainty, is_timed)),
        (by_chain && has_time, (Measure::Unreliability, true)),
    ])
}

fn wanted<const COUNT: usize>(wishes: [(bool, Wish); COUNT]) -> Vec<Wish> {
    wishes.into_iter().filter_map(|(is_wanted, wish)| is_wanted.then_some(wish)).collect()
}
