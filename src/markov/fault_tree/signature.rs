//! Tells when two parts are copies of each other, so that one solution serves both.

use std::fmt::Write;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::part::Part;
use crate::model::tree::{GateKind, NodeId, NodeKind};
use crate::sorting::SharedSort;

impl Part {
    /// A full description without names: parts with the same one behave alike, output for output.
    /// Copies get the same one in all but rare cases, whatever the order of their statements and inputs.
    pub fn signature(&self) -> String {
        let labels: Vec<String> = (0..self.nodes.len()).map(|id| self.label(id)).collect();
        let mut shapes: Vec<u64> = Vec::with_capacity(labels.len());
        let mut inputs: Vec<Vec<NodeId>> = Vec::with_capacity(labels.len());
        for (id, node) in self.nodes.iter().enumerate() {
            let mut sorted = node.inputs().to_vec();
            sorted[self.ordered_inputs(id)..].shared_sort_by_key(|&input| shapes[input]);
            let below: Vec<u64> = sorted.iter().map(|&input| shapes[input]).collect();
            shapes.push(FxBuildHasher.hash_one((&labels[id], below)));
            inputs.push(sorted);
        }
        let mut rest: Vec<NodeId> = (0..labels.len()).filter(|&id| self.is_dynamic_gate(id)).collect();
        rest.shared_sort_by_key(|&id| shapes[id]);
        let mut stack: Vec<NodeId> = self.outputs.iter().chain(&rest).rev().copied().collect();
        let mut numbers = vec![None; labels.len()];
        let mut order = Vec::with_capacity(labels.len());
        while let Some(id) = stack.pop() {
            if numbers[id].is_none() {
                numbers[id] = Some(order.len());
                order.push(id);
                stack.extend(inputs[id].iter().rev());
            }
        }
        let renumber = |ids: &[NodeId]| ids.iter().filter_map(|&id| numbers[id]).collect::<Vec<_>>();
        let mut signature = format!("{:?}{:?}", renumber(&self.outputs), renumber(&self.history));
        for id in order {
            let _ = write!(signature, "{}{:?}", labels[id], renumber(&inputs[id]));
        }
        signature
    }

    fn label(&self, id: NodeId) -> String {
        match &self.nodes[id].kind {
            NodeKind::Event(event) => format!("{:?} {} {}", event.law, event.dormancy, self.awake[id]),
            NodeKind::Gate(gate) => format!("{:?} {}", gate.kind, self.awake[id]),
        }
    }

    /// How many of a node's first inputs must keep their places.
    fn ordered_inputs(&self, id: NodeId) -> usize {
        match self.kind(id) {
            Some(GateKind::And | GateKind::Or | GateKind::AtLeast(_) | GateKind::Mutex) => 0,
            Some(GateKind::Dependency { .. } | GateKind::PriorityOr { .. }) => 1,
            _ => self.nodes[id].inputs().len(),
        }
    }
}
