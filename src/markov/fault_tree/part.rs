//! A piece of a fault tree that evolves on its own, with the nodes that somebody watches.

use super::compile::Rates;
use super::meaning;
use super::rewrite::constant;
use crate::budget::Refusal;
use crate::model::law::Law;
use crate::model::tree::{FaultTree, Gate, GateKind, Node, NodeId, NodeKind};

/// Nodes in bottom-up order, closed under everything that can influence the outputs, and with a defined meaning.
#[derive(Clone, Debug, Default)]
pub(crate) struct Part {
    pub nodes: Vec<Node>,
    /// The spares that are active from the start, because the top event also uses them directly.
    pub awake: Vec<bool>,
    /// The first is the failure.
    pub outputs: Vec<NodeId>,
    /// The events that have failed, in this order, just before time 0.
    pub history: Vec<NodeId>,
}

impl Part {
    /// Everything in `tree` that can influence `outputs`.
    pub fn of(tree: &FaultTree, outputs: &[NodeId], history: &[NodeId]) -> Result<Self, Refusal> {
        let part = Self { outputs: outputs.to_vec(), history: history.to_vec(), ..Self::whole(tree) }.trimmed();
        meaning::check(&part)?;
        Ok(part)
    }

    /// All of `tree`, under its own node numbers, not yet checked and with no outputs.
    pub(super) fn whole(tree: &FaultTree) -> Self {
        let mut part = Self { nodes: tree.nodes.clone(), awake: meaning::awake_spares(tree), ..Self::default() };
        // What is never activated becomes the spare of a primary that never fails.
        for gate in meaning::stranded_gates(tree) {
            let primary = part.push(&tree.nodes[gate], constant(0.0));
            part.push(&tree.nodes[gate], NodeKind::Gate(Gate { kind: GateKind::Spare, inputs: vec![primary, gate] }));
        }
        part
    }

    /// Without the nodes that cannot influence the outputs.
    pub fn trimmed(&self) -> Self {
        let readers = self.readers();
        let binds = |kind| matches!(kind, GateKind::Spare | GateKind::Sequence | GateKind::Mutex);
        let bound = self.at_or_beneath(|id| self.kind(id).is_some_and(binds));
        let mut kept = vec![false; self.nodes.len()];
        let mut stack = self.outputs.clone();
        while let Some(id) = stack.pop() {
            if std::mem::replace(&mut kept[id], true) {
                continue;
            }
            let inputs = self.nodes[id].inputs();
            stack.extend(if self.is_dependency(id) { &inputs[..1] } else { inputs });
            // Influence also flows downwards: gates activate spares, forbid failures and cause them.
            let triggers = |reader: NodeId| self.is_dependency(reader) && self.nodes[reader].inputs()[0] != id;
            stack.extend(readers[id].iter().filter(|&&reader| bound[reader] || triggers(reader)));
        }
        let kept: Vec<NodeId> = (0..self.nodes.len()).filter(|&id| kept[id]).collect();
        self.extract(&kept, &self.outputs)
    }

    /// The nodes `kept`, which are in increasing order. Of their inputs, only dependents may be missing.
    pub fn extract(&self, kept: &[NodeId], outputs: &[NodeId]) -> Self {
        let renumber = |ids: &[NodeId]| ids.iter().filter_map(|id| kept.binary_search(id).ok()).collect();
        let node = |&id: &NodeId| {
            let Node { name, span, kind } = &self.nodes[id];
            let kind = match kind {
                NodeKind::Gate(gate) => NodeKind::Gate(Gate { kind: gate.kind, inputs: renumber(&gate.inputs) }),
                event => event.clone(),
            };
            Node { name: name.clone(), span: *span, kind }
        };
        Self {
            nodes: kept.iter().map(node).collect(),
            awake: kept.iter().map(|&id| self.awake[id]).collect(),
            outputs: renumber(outputs),
            history: renumber(&self.history),
        }
    }

    /// Adds a node that is named after `like`.
    pub fn push(&mut self, like: &Node, kind: NodeKind) -> NodeId {
        self.nodes.push(Node { name: like.name.clone(), span: like.span, kind });
        self.awake.push(false);
        self.nodes.len() - 1
    }

    /// The kind of a gate; none for an event.
    pub fn kind(&self, id: NodeId) -> Option<GateKind> {
        self.nodes[id].gate().map(|gate| gate.kind)
    }

    pub fn is_dependency(&self, id: NodeId) -> bool {
        matches!(self.kind(id), Some(GateKind::Dependency { .. }))
    }

    pub fn is_dynamic_gate(&self, id: NodeId) -> bool {
        self.kind(id).is_some_and(GateKind::is_dynamic)
    }

    /// Whether the order of failures matters anywhere in it.
    pub fn is_dynamic(&self) -> bool {
        (0..self.nodes.len()).any(|id| self.is_dynamic_gate(id))
    }

    /// Whether every event has constant rates, so that there is a Markov chain.
    pub fn is_markov(&self) -> bool {
        self.nodes.iter().filter_map(Node::event).all(|event| Rates::of(&event.law).is_some())
    }

    pub fn event_count(&self) -> usize {
        self.nodes.iter().filter_map(Node::event).count()
    }

    /// For each node, the gates that have it as an input, once for each time that they do.
    pub fn readers(&self) -> Vec<Vec<NodeId>> {
        let mut readers = vec![Vec::new(); self.nodes.len()];
        for (id, node) in self.nodes.iter().enumerate() {
            node.inputs().iter().for_each(|&input| readers[input].push(id));
        }
        readers
    }

    /// For each node, whether it or a gate above it is chosen.
    pub fn at_or_beneath(&self, chosen: impl Fn(NodeId) -> bool) -> Vec<bool> {
        let mut marked = vec![false; self.nodes.len()];
        for id in (0..self.nodes.len()).rev() {
            if marked[id] || chosen(id) {
                marked[id] = true;
                self.nodes[id].inputs().iter().for_each(|&input| marked[input] = true);
            }
        }
        marked
    }

    /// For each node, whether it or a node beneath it is chosen.
    pub fn at_or_above(&self, chosen: impl Fn(NodeId) -> bool) -> Vec<bool> {
        let mut marked = Vec::with_capacity(self.nodes.len());
        for (id, node) in self.nodes.iter().enumerate() {
            marked.push(chosen(id) || node.inputs().iter().any(|&input| marked[input]));
        }
        marked
    }

    /// For each node, whether it can stop being failed.
    pub fn reversible(&self) -> Vec<bool> {
        self.at_or_above(|id| is_repaired(&self.nodes[id]) || self.kind(id).is_some_and(negates))
    }

    /// For each node, the input of a spare gate that it belongs to, unless that is active from the start.
    pub fn homes(&self) -> Vec<Option<NodeId>> {
        let mut homes = vec![None; self.nodes.len()];
        for id in (0..self.nodes.len()).rev() {
            let home = homes[id];
            for (place, &input) in self.nodes[id].inputs().iter().enumerate() {
                if self.kind(id) == Some(GateKind::Spare) {
                    let starts_active = self.awake[input] || (place == 0 && home.is_none());
                    homes[input] = homes[input].or((!starts_active).then_some(input));
                } else {
                    homes[input] = homes[input].or(home);
                }
            }
        }
        homes
    }
}

/// Whether one more failed input can make the gate work again.
pub(crate) fn negates(kind: GateKind) -> bool {
    !kind.is_dynamic() && !matches!(kind, GateKind::And | GateKind::Or | GateKind::AtLeast(_))
}

/// Whether the node is an event that may work again after a failure.
pub(crate) fn is_repaired(node: &Node) -> bool {
    let mut law = node.event().map(|event| &event.law);
    while let Some(Law::Scaled { base, .. }) = law {
        law = Some(base);
    }
    match law {
        Some(Law::Exponential { rate, repair, .. }) => *rate > 0.0 && *repair > 0.0,
        Some(Law::Glm { repair, .. }) => *repair > 0.0,
        Some(Law::PeriodicTest(_) | Law::OfTime(_)) => true,
        _ => false,
    }
}
