//! Rewrites that leave the outputs of a part as they are, at every time, and make less work of it.

mod dependencies;
mod merging;

use super::part::Part;
use crate::budget::{Budget, Refusal};
use crate::model::law::Law;
use crate::model::tree::{Event, GateKind, NodeKind};

impl Part {
    /// With fewer gates and events, for a chain.
    pub fn merged(&self) -> Self {
        merging::merge(self.clone()).trimmed()
    }

    /// With as few dynamic gates as can be, so that it falls into small modules.
    pub fn opened(&self, budget: &Budget) -> Result<Self, Refusal> {
        let merged = self.merged();
        Ok(dependencies::make_static(&merged, budget)?.map_or(merged, |part| part.trimmed().merged()))
    }

    /// With the same events and no dynamic gate, if dependencies were the only ones and all can be rewritten.
    pub fn as_static(&self, budget: &Budget) -> Result<Option<Self>, Refusal> {
        Ok(dependencies::make_static(self, budget)?.map(|part| part.trimmed()).filter(|part| !part.is_dynamic()))
    }

    /// Without the repair of events that bring the failure about alone. This keeps only the time of the first failure.
    pub fn until_first_failure(&self) -> Self {
        let mut part = self.clone();
        let mut is_fatal = vec![false; part.nodes.len()];
        is_fatal[part.outputs[0]] = true;
        for (id, node) in part.nodes.iter_mut().enumerate().rev() {
            match &mut node.kind {
                _ if !is_fatal[id] => {}
                NodeKind::Gate(gate) if gate.kind == GateKind::Or => {
                    gate.inputs.iter().for_each(|&input| is_fatal[input] = true)
                }
                NodeKind::Event(Event { law: Law::Exponential { repair, .. } | Law::Glm { repair, .. }, .. }) => {
                    *repair = 0.0
                }
                NodeKind::Event(event) => {
                    if let Law::PeriodicTest(test) = &event.law
                        && let Some(rate) = test.rate_of_first_failure()
                    {
                        event.law = Law::Exponential { rate, phases: 1, repair: 0.0 };
                    }
                }
                _ => {}
            }
        }
        part
    }

    /// Takes a node's kind away, and leaves an event that nothing reads and [`Part::trimmed`] drops.
    fn vacate(&mut self, id: usize) -> NodeKind {
        std::mem::replace(&mut self.nodes[id].kind, constant(0.0))
    }

    /// For each node, how often it is read. An event of the history counts as read by the player.
    fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.nodes.len()];
        let inputs = self.nodes.iter().flat_map(|node| node.inputs());
        inputs.chain(&self.outputs).chain(&self.history).for_each(|&id| uses[id] += 1);
        uses
    }
}

/// An event that is failed from the start with this probability.
pub(crate) fn constant(probability: f64) -> NodeKind {
    NodeKind::Event(Event { law: Law::Constant(probability), dormancy: 1.0, house: false })
}
