//! The combinations of dynamic gates that have no agreed meaning, and those that have a surprising one.

use super::part::{Part, is_repaired, negates};
use super::partition::Partition;
use crate::budget::{Cause, Refusal};
use crate::model::tree::{FaultTree, GateKind, Node, NodeId};

/// Refuses, by name, the first thing in `part` that has no meaning.
pub(super) fn check(part: &Part) -> Result<(), Refusal> {
    check_nothing_recovers(part)?;
    check_primaries(part)?;
    check_spares_are_disjoint(part)
}

/// The inputs of spare gates that share a node with what a top event uses directly.
pub(super) fn awake_spares(tree: &FaultTree) -> Vec<bool> {
    let count = tree.nodes.len();
    let mut direct = vec![false; count];
    tree.tops.iter().for_each(|&top| direct[top] = true);
    for id in (0..count).rev() {
        if direct[id] && !is_spare_gate(&tree.nodes[id]) {
            tree.nodes[id].inputs().iter().for_each(|&input| direct[input] = true);
        }
    }
    let mut shares = direct;
    let mut awake = vec![false; count];
    for (id, node) in tree.nodes.iter().enumerate() {
        if is_spare_gate(node) {
            node.inputs().iter().for_each(|&input| awake[input] = shares[input]);
        } else {
            shares[id] |= node.inputs().iter().any(|&input| shares[input]);
        }
    }
    awake
}

/// The spare gates that lie outside the top event and outside every spare, and that other gates join to one of
/// their own inputs. Storm counts such a gate into that input's module, so nothing ever activates it.
pub(crate) fn stranded_gates(tree: &FaultTree) -> Vec<NodeId> {
    let mut joined = Partition::new(tree.nodes.len());
    let mut spare_gates = Vec::new();
    for (id, node) in tree.nodes.iter().enumerate() {
        if is_spare_gate(node) {
            spare_gates.push(id);
        } else if node.gate().is_some_and(|gate| gate.kind.has_output()) {
            node.inputs().iter().for_each(|&input| joined.join(id, input));
        }
    }
    let mut is_reached = vec![false; tree.nodes.len()];
    tree.tops.iter().for_each(|&top| is_reached[joined.find(top)] = true);
    for (id, node) in tree.nodes.iter().enumerate().filter(|(_, node)| is_spare_gate(node)) {
        for &input in node.inputs() {
            let module = joined.find(input);
            is_reached[module] |= module != joined.find(id);
        }
    }
    spare_gates.retain(|&id| {
        let module = joined.find(id);
        !is_reached[module] && tree.nodes[id].inputs().iter().any(|&input| joined.find(input) == module)
    });
    spare_gates
}

fn is_spare_gate(node: &Node) -> bool {
    node.gate().is_some_and(|gate| gate.kind == GateKind::Spare)
}

fn check_nothing_recovers(part: &Part) -> Result<(), Refusal> {
    let mut beneath: Vec<Option<NodeId>> = vec![None; part.nodes.len()];
    for (id, node) in part.nodes.iter().enumerate().rev() {
        if let Some(gate) = beneath[id].map(|gate| &part.nodes[gate].name) {
            if is_repaired(node) {
                let message = format!("`{}` is repaired beneath the dynamic gate `{gate}`", node.name);
                let hint =
                    "Tools disagree on what that means. Remove the repair, or write a Petri net or an AltaRica model.";
                return Err(refuse(node, message, hint));
            }
            if part.kind(id).is_some_and(negates) {
                let message = format!("`{}` is a negation beneath the dynamic gate `{gate}`", node.name);
                let hint =
                    "Dynamic gates need inputs that stay failed. Move the negation above the gate, or use `por`.";
                return Err(refuse(node, message, hint));
            }
        }
        let above = if part.is_dynamic_gate(id) { Some(id) } else { beneath[id] };
        node.inputs().iter().for_each(|&input| beneath[input] = above.or(beneath[input]));
    }
    Ok(())
}

fn check_primaries(part: &Part) -> Result<(), Refusal> {
    let mut user: Vec<Option<&str>> = vec![None; part.nodes.len()];
    for gate in part.nodes.iter().filter(|node| is_spare_gate(node)) {
        let primary = gate.inputs()[0];
        if let Some(other) = user[primary].replace(&gate.name) {
            let message =
                format!("the spare gates `{other}` and `{}` both start on `{}`", gate.name, part.nodes[primary].name);
            return Err(refuse(gate, message, "Only spares can be shared: give each gate a first input of its own."));
        }
    }
    Ok(())
}

fn check_spares_are_disjoint(part: &Part) -> Result<(), Refusal> {
    let mut owners: Vec<Option<NodeId>> = vec![None; part.nodes.len()];
    for (id, node) in part.nodes.iter().enumerate().rev() {
        for &input in node.inputs() {
            let Some(owner) = (if is_spare_gate(node) { Some(input) } else { owners[id] }) else { break };
            if let Some(other) = owners[input].replace(owner).filter(|&other| other != owner) {
                let [shared, first, second] = [input, other, owner].map(|id| &part.nodes[id].name);
                let message = format!("the spare modules `{first}` and `{second}` overlap in `{shared}`");
                let hint = "It is unclear when that is dormant. Give each module an event of its own, and fail both with an `fdep`.";
                return Err(refuse(&part.nodes[input], message, hint));
            }
        }
    }
    Ok(())
}

fn refuse(node: &Node, message: String, hint: &str) -> Refusal {
    Refusal::new(Cause::Model, message, hint).at(node.span)
}
