//! Splits a part into clusters that evolve independently, and the static gates above them.
//!
//! A cluster is a connected set of dynamic gates with all that lies beneath them, so dependencies, restrictions and
//! shared spares never cross its border. It may have several outputs: a module in the usual sense is a cluster
//! with one. Given the joint distribution of each cluster's outputs at a time, the rest is a static problem.

use std::collections::BTreeMap;

use super::part::{Part, negates};
use super::partition::Partition;
use crate::budget::{Budget, Refusal};
use crate::model::tree::{Gate, GateKind, NodeId, NodeKind};

pub(crate) struct Split {
    /// Equivalent to the part that was split, with gates added that gather a cluster's outputs.
    pub part: Part,
    /// For each node, the name of the cluster that it is in.
    clusters: Vec<Option<usize>>,
    /// For each node, how often it is read from outside its cluster.
    outside_uses: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Cluster {
    pub members: Vec<NodeId>,
    pub outputs: Vec<NodeId>,
}

impl Split {
    /// Clusters take in gates above them until none has more than `most_outputs`.
    ///
    /// With `first_failure`, whatever can recover is put into clusters whose one output is the failure or an input of
    /// its OR gate, since the first failure is then the earliest of their first failures.
    pub fn new(part: &Part, most_outputs: usize, first_failure: bool, budget: &Budget) -> Result<Self, Refusal> {
        let top = part.outputs[0];
        let reversible = part.reversible();
        let is_spared = |id: NodeId| id == top && part.kind(top) == Some(GateKind::Or);
        let tied =
            part.at_or_beneath(|id| part.is_dynamic_gate(id) || (first_failure && reversible[id] && !is_spared(id)));
        let mut split = Self::around(part, &tied);
        loop {
            budget.check()?;
            let reversible = split.part.reversible();
            let is_too_open = |cluster: &Cluster| {
                let recovers = cluster.outputs.iter().any(|&output| reversible[output]);
                cluster.outputs.len() > if recovers { 1 } else { most_outputs }
            };
            let taken = split.lowest_readers(&split.clusters().into_iter().filter(is_too_open).collect::<Vec<_>>());
            if !taken.contains(&true) {
                return Ok(split);
            }
            split = Self::around(&split.part, &split.part.at_or_beneath(|id| taken[id] || split.is_clustered(id)));
        }
    }

    pub fn clusters(&self) -> Vec<Cluster> {
        let mut clusters: BTreeMap<usize, Cluster> = BTreeMap::new();
        for (id, name) in self.clusters.iter().enumerate() {
            if let Some(cluster) = name.map(|name| clusters.entry(name).or_default()) {
                cluster.members.push(id);
                cluster.outputs.extend((self.outside_uses[id] > 0).then_some(id));
            }
        }
        clusters.into_values().filter(|cluster| !cluster.outputs.is_empty()).collect()
    }

    pub fn is_clustered(&self, id: NodeId) -> bool {
        self.clusters[id].is_some()
    }

    /// The clusters of the nodes `tied`, which include all nodes beneath them.
    fn around(part: &Part, tied: &[bool]) -> Self {
        let mut partition = Partition::new(part.nodes.len());
        let mut outside_uses = vec![0; part.nodes.len()];
        part.outputs.iter().for_each(|&output| outside_uses[output] += 1);
        for (id, node) in part.nodes.iter().enumerate() {
            for &input in node.inputs() {
                if tied[id] { partition.join(id, input) } else { outside_uses[input] += 1 }
            }
        }
        let mut split = Self { part: Part::default(), clusters: Vec::new(), outside_uses: Vec::new() };
        let mut copies: Vec<NodeId> = Vec::with_capacity(part.nodes.len());
        for (id, node) in part.nodes.iter().enumerate() {
            let (mut kind, mut cluster) = (node.kind.clone(), tied[id].then(|| partition.find(id)));
            if let NodeKind::Gate(gate) = &mut kind {
                gate.inputs.iter_mut().for_each(|input| *input = copies[*input]);
                cluster = cluster.or_else(|| split.gather(part, id, gate));
            }
            copies.push(split.part.push(node, kind));
            split.part.awake[copies[id]] = part.awake[id];
            split.clusters.push(cluster);
            split.outside_uses.push(outside_uses[id]);
        }
        split.part.outputs = part.outputs.iter().map(|&id| copies[id]).collect();
        split.part.history = part.history.iter().map(|&id| copies[id]).collect();
        split
    }

    /// Moves a static gate, or shares of it, into clusters where that leaves them no more outputs.
    /// Returns the cluster that takes all of it.
    fn gather(&mut self, old: &Part, id: NodeId, gate: &mut Gate) -> Option<usize> {
        let first = self.clusters[gate.inputs[0]];
        let is_within = first.is_some() && gate.inputs.iter().all(|&input| self.clusters[input] == first);
        if is_within && !negates(gate.kind) {
            let uses = |split: &mut Self, change: isize| {
                gate.inputs.iter().for_each(|&input| {
                    split.outside_uses[input] = split.outside_uses[input].saturating_add_signed(change)
                });
            };
            uses(self, -1);
            if gate.inputs.iter().any(|&input| self.outside_uses[input] == 0) {
                return first;
            }
            uses(self, 1);
        }
        if matches!(gate.kind, GateKind::And | GateKind::Or) {
            let mut shares: BTreeMap<usize, Vec<NodeId>> = BTreeMap::new();
            for &input in gate.inputs.iter().filter(|&&input| self.outside_uses[input] == 1) {
                self.clusters[input].into_iter().for_each(|cluster| shares.entry(cluster).or_default().push(input));
            }
            for (cluster, inputs) in shares.into_iter().filter(|(_, inputs)| inputs.len() > 1) {
                inputs.iter().for_each(|&input| self.outside_uses[input] = 0);
                let share = self.part.push(&old.nodes[id], NodeKind::Gate(Gate { kind: gate.kind, inputs }));
                self.part.nodes[share].name.insert_str(0, "part of ");
                gate.inputs.push(share);
                self.clusters.push(Some(cluster));
                self.outside_uses.push(1);
            }
            gate.inputs.retain(|&input| self.outside_uses[input] > 0);
        }
        None
    }

    /// For each node, whether it is among the lowest outside gates that read one of these clusters.
    fn lowest_readers(&self, clusters: &[Cluster]) -> Vec<bool> {
        let mut heights: Vec<usize> = Vec::with_capacity(self.part.nodes.len());
        for node in &self.part.nodes {
            heights.push(node.inputs().iter().map(|&input| heights[input] + 1).max().unwrap_or(0));
        }
        let readers = self.part.readers();
        let mut taken = vec![false; heights.len()];
        for cluster in clusters {
            let outside = || cluster.outputs.iter().flat_map(|&id| &readers[id]).filter(|&&id| !self.is_clustered(id));
            let lowest = outside().map(|&id| heights[id]).min();
            outside().filter(|&&id| Some(heights[id]) == lowest).for_each(|&id| taken[id] = true);
        }
        taken
    }
}
