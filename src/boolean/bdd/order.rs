//! Heuristics for the order of a circuit's variables.

use crate::boolean::circuit::Circuit;
use crate::sorting::SharedSort;

/// The heuristics that take more than linear time sit out where they would take more steps than this.
const MOST_WORK: usize = 20_000_000;

#[derive(Clone, Copy, Debug)]
pub(super) enum Heuristic {
    /// Depth first, the input that brings the fewest new variables first.
    FewestNew,
    /// Depth first, the most used input first.
    MostShared,
    /// Depth first, the largest input first.
    Heaviest,
    /// Like `MostShared`, but a new variable goes right behind the one met last (Fujii, Ootomo and Hori, 1993).
    Interleaved,
    /// Again and again, the variable that most of a flow from the output reaches (Minato, Ishiura and Yajima, 1990).
    GreatestFlow,
}

impl Heuristic {
    pub const ALL: [Self; 5] =
        [Self::FewestNew, Self::MostShared, Self::Heaviest, Self::Interleaved, Self::GreatestFlow];

    /// The variables from the top level down.
    pub fn order(self, circuit: &Circuit) -> Vec<usize> {
        let (weights, uses) = (weights(circuit), circuit.uses());
        let comparisons = circuit.gates.iter().map(|gate| (gate.inputs.len() as f64).powi(2)).sum::<f64>();
        let is_small = |steps_per_variable: f64| steps_per_variable * circuit.variables as f64 <= MOST_WORK as f64;
        let most_shared = |node: usize| 1.0 / weights[node] - uses[node] as f64;
        match self {
            Self::FewestNew if is_small(comparisons / 32.0) => fewest_new(circuit, &uses),
            Self::FewestNew => depth_first(circuit, &|node| weights[node], false),
            Self::MostShared => depth_first(circuit, &most_shared, false),
            Self::Heaviest => depth_first(circuit, &|node| -weights[node], false),
            Self::Interleaved => depth_first(circuit, &|node| -(uses[node] as f64), true),
            Self::GreatestFlow if is_small(circuit.edges() as f64) => greatest_flow(circuit),
            Self::GreatestFlow => depth_first(circuit, &|node| node as f64, false),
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

/// What a walk starts from, last first: the outputs, and then the variables that they may not reach.
fn starts(circuit: &Circuit) -> Vec<usize> {
    (1..circuit.first_gate())
        .chain(circuit.outputs.iter().map(|output| output.node()))
        .filter(|&node| node > 0)
        .collect()
}

/// The variables as a walk meets them that takes inputs by increasing `key`.
fn depth_first(circuit: &Circuit, key: &dyn Fn(usize) -> f64, interleaves: bool) -> Vec<usize> {
    // The order is a linked list from node 0. A node that has been met knows where its visit ended.
    let (mut next, mut cursor) = (vec![0; circuit.first_gate()], 0);
    let mut ended_at: Vec<Option<usize>> = vec![None; circuit.len()];
    let mut pending: Vec<(usize, bool)> = starts(circuit).into_iter().map(|node| (node, false)).collect();
    while let Some((node, is_leaving)) = pending.pop() {
        match ended_at[node] {
            Some(end) if interleaves => cursor = end,
            Some(_) => {}
            None if is_leaving => ended_at[node] = Some(cursor),
            None if node < circuit.first_gate() => {
                next[node] = std::mem::replace(&mut next[cursor], node);
                (cursor, ended_at[node]) = (node, Some(node));
            }
            None => {
                pending.push((node, true));
                let first = pending.len();
                pending.extend(circuit.inputs(node).iter().rev().map(|input| (input.node(), false)));
                pending[first..].shared_sort_by(|left, right| key(right.0).total_cmp(&key(left.0)));
            }
        }
    }
    std::iter::successors(Some(next[0]), |&node| Some(next[node])).map_while(|node| node.checked_sub(1)).collect()
}

fn fewest_new(circuit: &Circuit, uses: &[usize]) -> Vec<usize> {
    let words = circuit.first_gate().div_ceil(64);
    let mut supports = vec![0u64; words * circuit.len()];
    (1..circuit.first_gate()).for_each(|node| supports[node * words + node / 64] = 1 << (node % 64));
    for (node, gate) in circuit.numbered_gates() {
        for input in &gate.inputs {
            (0..words).for_each(|word| supports[node * words + word] |= supports[input.node() * words + word]);
        }
    }
    let (mut placed, mut order, mut pending) = (vec![0u64; words], Vec::new(), starts(circuit));
    while let Some(&node) = pending.last() {
        let new = |node: usize| {
            supports[node * words..][..words]
                .iter()
                .zip(&placed)
                .map(|(own, old)| (own & !old).count_ones())
                .sum::<u32>()
        };
        let inputs = circuit.inputs(node).iter().map(|input| (new(input.node()), input.node()));
        match inputs.filter(|&(new, _)| new > 0).min_by_key(|&(new, input)| (new, usize::MAX - uses[input])) {
            Some((_, input)) => pending.push(input),
            None if node < circuit.first_gate() && new(node) > 0 => {
                placed[node / 64] |= 1 << (node % 64);
                order.push(node - 1);
            }
            None => drop(pending.pop()),
        }
    }
    order
}

fn greatest_flow(circuit: &Circuit) -> Vec<usize> {
    let mut open_inputs: Vec<u32> = vec![1; circuit.len()];
    let (mut flows, mut order) = (Vec::new(), Vec::new());
    loop {
        for (node, gate) in circuit.numbered_gates() {
            open_inputs[node] = gate.inputs.iter().map(|input| open_inputs[input.node()].min(1)).sum();
        }
        flows.clear();
        flows.resize(circuit.len(), 0.0f64);
        circuit.outputs.iter().for_each(|output| flows[output.node()] = 1.0);
        for (node, gate) in circuit.numbered_gates().rev().filter(|(node, _)| open_inputs[*node] > 0) {
            let share = flows[node] / f64::from(open_inputs[node]);
            gate.inputs.iter().for_each(|input| flows[input.node()] += share);
        }
        let open = (1..circuit.first_gate()).filter(|&node| open_inputs[node] > 0);
        let Some(greatest) = open.min_by(|&left, &right| flows[right].total_cmp(&flows[left])) else { return order };
        open_inputs[greatest] = 0;
        order.push(greatest - 1);
    }
}
