//! Modules: gates beneath which nothing is used from outside, so that each can stand as one variable.
//!
//! They are found in linear time by Dutuit and Rauzy's method (1996): a gate is a module if a
//! depth-first walk meets everything beneath it only between entering and leaving it.

use super::Preprocessing;
use crate::boolean::circuit::{Circuit, Gate};
use crate::boolean::edge::Edge;

/// An independent part of a function. It is false when all its variables are, unless it is the last.
///
/// Values are numbered through a whole function: first its variables, then its modules, each after those it reads.
pub(in crate::boolean) struct Module {
    pub circuit: Circuit,
    /// The value that each of the circuit's variables reads.
    pub sources: Vec<usize>,
}

/// The modules of a circuit. The last one is its output.
pub(super) fn split(circuit: &Circuit, preprocessing: Preprocessing) -> Vec<Module> {
    let top = circuit.output();
    let mut is_head = match preprocessing {
        Preprocessing::On => find(circuit),
        Preprocessing::Off => (0..circuit.len()).map(|node| node < circuit.first_gate()).collect(),
    };
    is_head[top.node()] = true;
    let mut splitter = Splitter {
        circuit,
        is_true_at_rest: at_rest(circuit),
        is_head,
        value_of: (0..circuit.len()).map(|node| node.saturating_sub(1)).collect(),
        is_seen: vec![false; circuit.len()],
        local: vec![Edge::FALSE; circuit.len()],
    };
    let mut modules = Vec::new();
    for node in circuit.first_gate()..top.node() {
        if splitter.is_head[node] {
            splitter.value_of[node] = circuit.variables + modules.len();
            modules.push(splitter.extract(Edge::to(node).negated_if(splitter.is_true_at_rest[node])));
        }
    }
    modules.push(splitter.extract(top));
    modules
}

/// For each node, whether it is a variable or a module.
pub(super) fn find(circuit: &Circuit) -> Vec<bool> {
    let [mut entered, mut left, mut last_met] = [(); 3].map(|()| vec![0usize; circuit.len()]);
    let mut pending = vec![(circuit.output().node(), false)];
    let mut clock = 0;
    while let Some((node, is_leaving)) = pending.pop() {
        clock += 1;
        last_met[node] = clock;
        if is_leaving {
            left[node] = clock;
        } else if entered[node] == 0 {
            entered[node] = clock;
            pending.push((node, true));
            pending.extend(circuit.inputs(node).iter().map(|input| (input.node(), false)));
        }
    }
    // From here on, `entered` and `last_met` cover a node and everything beneath it.
    let mut is_module = vec![true; circuit.len()];
    for (node, gate) in circuit.numbered_gates() {
        let earliest = gate.inputs.iter().map(|input| entered[input.node()]).fold(usize::MAX, usize::min);
        let latest = gate.inputs.iter().map(|input| last_met[input.node()]).fold(0, usize::max);
        is_module[node] = earliest > entered[node] && latest < left[node];
        entered[node] = entered[node].min(earliest);
        last_met[node] = last_met[node].max(latest);
    }
    is_module
}

/// Each node's value when every variable is false.
fn at_rest(circuit: &Circuit) -> Vec<bool> {
    let mut values = vec![false; circuit.len()];
    for (node, gate) in circuit.numbered_gates() {
        values[node] =
            gate.output(gate.inputs.iter().filter(|input| values[input.node()] != input.is_negated()).count());
    }
    values
}

struct Splitter<'a> {
    circuit: &'a Circuit,
    is_true_at_rest: Vec<bool>,
    is_head: Vec<bool>,
    value_of: Vec<usize>,
    /// Each node lies in one module only, so these two are never reset.
    is_seen: Vec<bool>,
    local: Vec<Edge>,
}

impl Splitter<'_> {
    fn extract(&mut self, output: Edge) -> Module {
        let (mut leaves, mut inner, mut pending) = (Vec::new(), Vec::new(), vec![output.node()]);
        while let Some(node) = pending.pop().filter(|&node| node > 0) {
            if node < self.circuit.first_gate() || self.is_head[node] && node != output.node() {
                leaves.push(node);
                continue;
            }
            inner.push(node);
            let inputs = self.circuit.inputs(node).iter().map(|input| input.node());
            pending.extend(inputs.filter(|&input| !std::mem::replace(&mut self.is_seen[input], true)));
        }
        leaves.sort_unstable();
        inner.sort_unstable();
        for (place, &node) in leaves.iter().chain(&inner).enumerate() {
            self.local[node] = Edge::to(place + 1).negated_if(place < leaves.len() && self.is_true_at_rest[node]);
        }
        let gates = inner.iter().filter_map(|&node| self.circuit.gate(node)).map(|gate| Gate {
            connective: gate.connective,
            inputs: gate.inputs.iter().map(|input| input.through(&self.local)).collect(),
        });
        Module {
            circuit: Circuit {
                variables: leaves.len(),
                gates: gates.collect(),
                outputs: vec![output.through(&self.local)],
            },
            sources: leaves.iter().map(|&node| self.value_of[node]).collect(),
        }
    }
}
