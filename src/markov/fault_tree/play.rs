//! A tree played by hand: the state after a list of failures.

use super::bits;
use super::circuit::{Circuit, Rule};
use super::compile::{Rates, compile};
use super::machine::Machine;
use super::meaning;
use super::part::Part;
use crate::budget::{Budget, Cause, Refusal};
use crate::model::tree::{FaultTree, GateKind, Node, NodeId};

/// The state after some failures. To undo or to repair, play a shorter list.
pub(crate) struct Play {
    statuses: Vec<Status>,
    in_use: Vec<Option<NodeId>>,
    can_fail: Vec<bool>,
}

/// How a node stands. A gate without output is always working.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Working,
    /// In a spare that is not yet in use.
    Dormant,
    Failed,
    /// It can no longer fail.
    Failsafe,
}

impl Play {
    /// Fails these events in order. Dependents follow in the order of the tree; what is left to chance does not happen.
    pub fn new(tree: &FaultTree, failed: &[NodeId]) -> Result<Self, Refusal> {
        let part = Part { history: failed.to_vec(), ..Part::whole(tree) };
        meaning::check(&part)?;
        let circuit = compile(&part, &Rates::assume, &Budget::unwatched())?;
        let (mut machine, mut state) =
            Machine::replay(&circuit, false).map_err(|id| impossible_failure(&tree.nodes[id]))?;
        machine.choose_first(&circuit, &mut state);
        let restricted = part.at_or_beneath(|id| matches!(part.kind(id), Some(GateKind::Sequence | GateKind::Mutex)));
        let statuses = statuses(&part, &circuit, &state);
        let can_fail = |id: NodeId| {
            let is_up = tree.nodes[id].event().is_some() && matches!(statuses[id], Status::Working | Status::Dormant);
            let mut is_allowed = |cell| machine.try_failing(&circuit, &mut state.clone(), cell);
            is_up && (!restricted[id] || circuit.cell_of[id].is_some_and(&mut is_allowed))
        };
        let can_fail = (0..tree.nodes.len()).map(can_fail).collect();
        let in_use = |id: NodeId| {
            let gate = circuit.cell_of[id].filter(|_| part.kind(id) == Some(GateKind::Spare))?;
            let place = circuit.cells[gate].inputs.iter().position(|&slot| !bits::get(&state, slot))?;
            Some(tree.nodes[id].inputs()[place])
        };
        Ok(Self { in_use: (0..tree.nodes.len()).map(in_use).collect(), statuses, can_fail })
    }

    pub fn status(&self, node: NodeId) -> Status {
        self.statuses[node]
    }

    /// The input that a spare gate is running on.
    pub fn in_use(&self, gate: NodeId) -> Option<NodeId> {
        self.in_use[gate]
    }

    /// Whether this is an event that may be the next to fail.
    pub fn can_fail(&self, event: NodeId) -> bool {
        self.can_fail[event]
    }
}

fn statuses(part: &Part, circuit: &Circuit, state: &[u64]) -> Vec<Status> {
    let mut asleep = vec![false; part.nodes.len()];
    for (id, cell) in circuit.cells.iter().enumerate().filter(|(_, cell)| cell.rule == Rule::Waking) {
        asleep[cell.node] = !bits::get(state, id);
    }
    let status = |(cell, home): (&Option<usize>, Option<NodeId>)| match *cell {
        Some(cell) if bits::get(state, cell) => Status::Failed,
        Some(cell) if circuit.cells[cell].is_safe(state) => Status::Failsafe,
        _ if home.is_some_and(|home| asleep[home]) => Status::Dormant,
        _ => Status::Working,
    };
    circuit.cell_of.iter().zip(part.homes()).map(status).collect()
}

pub(super) fn impossible_failure(node: &Node) -> Refusal {
    let message = format!("`{}` cannot fail at that point", node.name);
    let hint = "Only a basic event can fail, if it has a rate or a probability and no `seq` or `mutex` forbids it.";
    Refusal::new(Cause::Request, message, hint).at(node.span)
}
