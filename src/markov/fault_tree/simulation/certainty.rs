//! Whether a tree is sure to fail in the end. No sample can show that, yet a finite mean lifetime depends on it.

use super::lifetime::{Lifetime, Stage};
use crate::markov::fault_tree::part::{Part, negates};
use crate::model::tree::{GateKind, NodeId};

/// True only if the failure has probability 1; false if that could not be shown.
pub(super) fn must_fail(part: &Part, lifetimes: &[Lifetime]) -> bool {
    let homes = part.homes();
    let readers = part.readers();
    let is_restriction = |id: NodeId| matches!(part.kind(id), Some(GateKind::Sequence | GateKind::Mutex));
    let is_timed = |id: NodeId| lifetimes[id].stage != Stage::Endless;
    // A lone sequence of timed events that wake together only delays them.
    let only_delays = |id: NodeId| {
        let inputs = part.nodes[id].inputs();
        let is_plain = |&input: &NodeId| {
            let restrictions = readers[input].iter().filter(|&&reader| is_restriction(reader)).count();
            is_timed(input) && restrictions == 1 && homes[input] == homes[inputs[0]]
        };
        part.kind(id) == Some(GateKind::Sequence) && inputs.iter().all(is_plain)
    };
    let held = part.at_or_beneath(|id| is_restriction(id) && !only_delays(id));
    let is_stuck = |id: NodeId| {
        held[id]
            || readers[id]
                .iter()
                .any(|&reader| is_restriction(reader) && part.nodes[reader].inputs().iter().any(|&other| held[other]))
    };
    // Whether each node is sure to fail once it is active.
    let mut sure: Vec<bool> = Vec::with_capacity(part.nodes.len());
    for (id, node) in part.nodes.iter().enumerate() {
        let count = node.inputs().iter().filter(|&&input| sure[input]).count();
        sure.push(match part.kind(id) {
            None => !is_stuck(id) && (is_timed(id) || (lifetimes[id].on_demand == 1.0 && lifetimes[id].repair == 0.0)),
            Some(GateKind::Spare) => count == node.inputs().len(),
            Some(kind) if negates(kind) => false,
            Some(kind) => kind.static_output(count, node.inputs().len(), false).unwrap_or(false),
        });
    }
    let top = part.outputs[0];
    // The output must not rely on a spare that may sleep for ever.
    let mut relied_on = vec![false; part.nodes.len()];
    relied_on[top] = true;
    for id in (0..=top).rev() {
        if relied_on[id] && part.kind(id) != Some(GateKind::Spare) {
            part.nodes[id].inputs().iter().for_each(|&input| relied_on[input] = true);
        }
    }
    sure[top] && (0..=top).all(|id| !relied_on[id] || homes[id].is_none())
}
