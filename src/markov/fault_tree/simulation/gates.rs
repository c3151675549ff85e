//! The gates of a tree during one simulated history, read straight from their definitions.
//!
//! Each failed node carries the number of the step in which it failed, and priority gates and restrictions compare
//! those numbers. This deliberately shares nothing with the circuit, so that each can check the other.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::markov::fault_tree::part::Part;
use crate::model::tree::{Gate, GateKind, NodeId};

/// The step of a node that has not failed.
const NEVER: u64 = u64::MAX;

pub(super) struct Gates<'a> {
    part: &'a Part,
    readers: Vec<Vec<NodeId>>,
    now: Standing,
    initial: Standing,
    step: u64,
    queue: BinaryHeap<Reverse<NodeId>>,
    /// The nodes that the last step changed, with the steps that they had.
    pub changed: Vec<(NodeId, u64)>,
    /// The spare gates that moved on in the last step, with the places that they left.
    pub switched: Vec<(NodeId, usize)>,
}

#[derive(Clone)]
struct Standing {
    failed_in: Vec<u64>,
    failed_inputs: Vec<usize>,
    /// The place of the input that each spare gate uses.
    using: Vec<usize>,
    claimed: Vec<bool>,
}

impl<'a> Gates<'a> {
    pub fn new(part: &'a Part) -> Self {
        let count = part.nodes.len();
        let mut now = Standing {
            failed_in: vec![NEVER; count],
            failed_inputs: vec![0; count],
            using: vec![0; count],
            claimed: vec![false; count],
        };
        for id in (0..count).filter(|&id| part.kind(id) == Some(GateKind::Spare)) {
            now.claimed[part.nodes[id].inputs()[0]] = true;
        }
        let queue = (0..count).map(Reverse).collect();
        let (changed, switched) = (Vec::new(), Vec::new());
        let mut gates =
            Self { part, readers: part.readers(), initial: now.clone(), now, step: 0, queue, changed, switched };
        gates.propagate();
        gates.initial = gates.now.clone();
        gates
    }

    pub fn reset(&mut self) {
        self.now.failed_in.copy_from_slice(&self.initial.failed_in);
        self.now.failed_inputs.copy_from_slice(&self.initial.failed_inputs);
        self.now.using.copy_from_slice(&self.initial.using);
        self.now.claimed.copy_from_slice(&self.initial.claimed);
    }

    pub fn is_failed(&self, id: NodeId) -> bool {
        self.now.failed_in[id] != NEVER
    }

    pub fn readers(&self, id: NodeId) -> &[NodeId] {
        &self.readers[id]
    }

    /// The input that a spare gate uses, unless the gate has failed.
    pub fn in_use(&self, gate: NodeId) -> Option<NodeId> {
        (!self.is_failed(gate)).then(|| self.part.nodes[gate].inputs()[self.now.using[gate]])
    }

    /// Fails or repairs an event, unless a restriction forbids it.
    pub fn change(&mut self, event: NodeId, failed: bool) -> bool {
        self.step += 1;
        self.changed.clear();
        self.switched.clear();
        self.mark(event, failed);
        let is_allowed = self.propagate();
        if !is_allowed {
            self.undo();
        }
        is_allowed
    }

    pub fn may_fail(&mut self, event: NodeId) -> bool {
        let is_allowed = self.change(event, true);
        self.undo();
        is_allowed
    }

    fn undo(&mut self) {
        while let Some((id, step)) = self.changed.pop() {
            self.stamp(id, step);
        }
        while let Some((gate, place)) = self.switched.pop() {
            self.now.claimed[self.part.nodes[gate].inputs()[self.now.using[gate]]] = false;
            self.now.using[gate] = place;
        }
    }

    fn mark(&mut self, id: NodeId, failed: bool) {
        self.changed.push((id, self.now.failed_in[id]));
        self.stamp(id, if failed { self.step } else { NEVER });
        self.queue.extend(self.readers[id].iter().copied().map(Reverse));
    }

    fn stamp(&mut self, id: NodeId, step: u64) {
        self.now.failed_in[id] = step;
        for &reader in &self.readers[id] {
            if step == NEVER { self.now.failed_inputs[reader] -= 1 } else { self.now.failed_inputs[reader] += 1 }
        }
    }

    fn propagate(&mut self) -> bool {
        let mut is_allowed = true;
        while let Some(Reverse(id)) = self.queue.pop() {
            let Some(gate) = self.part.nodes[id].gate() else { continue };
            let holds = self.holds(id, gate);
            if !gate.kind.has_output() {
                is_allowed &= holds;
            } else if holds != self.is_failed(id) {
                self.mark(id, holds);
            }
        }
        is_allowed
    }

    /// Whether a gate is failed, or a restriction is respected.
    fn holds(&mut self, id: NodeId, gate: &Gate) -> bool {
        let (failed, steps) = (self.now.failed_inputs[id], &self.now.failed_in);
        let before = |first: NodeId, second: NodeId, strictly: bool| {
            steps[first] < steps[second] || (!strictly && steps[first] == steps[second])
        };
        let in_order = |strictly| gate.inputs.windows(2).all(|pair| before(pair[0], pair[1], strictly));
        let first = gate.inputs[0];
        match gate.kind {
            GateKind::PriorityAnd { exclusive } => failed == gate.inputs.len() && in_order(exclusive),
            GateKind::PriorityOr { exclusive } => {
                self.is_failed(first) && gate.inputs[1..].iter().all(|&other| before(first, other, exclusive))
            }
            GateKind::Sequence => in_order(false),
            GateKind::Mutex => failed <= 1,
            GateKind::Spare => !self.finds_input(id, gate),
            kind => kind.static_output(failed, gate.inputs.len(), self.is_failed(first)).unwrap_or(true),
        }
    }

    fn finds_input(&mut self, id: NodeId, gate: &Gate) -> bool {
        let using = self.now.using[id];
        if !self.is_failed(gate.inputs[using]) {
            return true;
        }
        let is_free = |&place: &usize| !self.is_failed(gate.inputs[place]) && !self.now.claimed[gate.inputs[place]];
        let Some(place) = (using + 1..gate.inputs.len()).find(is_free) else { return false };
        self.switched.push((id, using));
        self.now.using[id] = place;
        self.now.claimed[gate.inputs[place]] = true;
        true
    }
}
