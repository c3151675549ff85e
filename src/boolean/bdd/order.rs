//! Heuristics for the order of a circuit's variables.

use crate::boolean::circuit::Circuit;

#[derive(Clone, Copy, Debug)]
pub(super) enum Heuristic {
    /// Depth first, the smallest input first.
    LightFirst,
    /// Depth first, the largest input first.
    HeavyFirst,
    /// Depth first, the most used input first.
    SharedFirst,
}

impl Heuristic {
    pub const ALL: [Self; 3] = [Self::LightFirst, Self::HeavyFirst, Self::SharedFirst];

    /// The variables from the top level down.
    pub fn order(self, circuit: &Circuit) -> Vec<usize> {
        let (weights, uses) = (weights(circuit), circuit.uses());
        match self {
            Self::LightFirst => depth_first(circuit, &|node| weights[node]),
            Self::HeavyFirst => depth_first(circuit, &|node| -weights[node]),
            Self::SharedFirst => depth_first(circuit, &|node| -(uses[node] as f64)),
        }
    }
}

/// The number of leaves that each node would have as a tree.
fn weights(circuit: &Circuit) -> Vec<f64> {
    let mut weights = vec![1.0; circuit.len()];
    for (node, gate) in circuit.numbered_gates() {
        weights[node] = gate.inputs.iter().map(|input| weights[input.node()]).sum();
    }
    weights
}

/// The variables as a walk meets them that takes inputs by increasing `key`; those it misses come last.
fn depth_first(circuit: &Circuit, key: &dyn Fn(usize) -> f64) -> Vec<usize> {
    let mut pending: Vec<usize> = (1..circuit.first_gate()).collect();
    pending.extend(circuit.outputs.iter().map(|output| output.node()));
    let (mut is_met, mut order) = (vec![false; circuit.len()], Vec::new());
    while let Some(node) = pending.pop() {
        if std::mem::replace(&mut is_met[node], true) {
            continue;
        }
        if (1..circuit.first_gate()).contains(&node) {
            order.push(node - 1);
        }
        let first = pending.len();
        pending.extend(circuit.inputs(node).iter().rev().map(|input| input.node()));
        pending[first..].sort_by(|&left, &right| key(right).total_cmp(&key(left)));
    }
    order
}
