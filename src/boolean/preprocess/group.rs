//! Gives inputs that are together independent of the rest a gate of their own, which is then a module.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::modules;
use crate::boolean::circuit::{Builder, Circuit, Connective};
use crate::boolean::edge::Edge;

/// Independent inputs are joined this many at a time, so that work quadratic in a module stays linear overall.
const WIDEST: usize = 32;

/// Joins variables and modules that occur in just the same conjunctions, and nowhere else.
pub(super) fn twins(circuit: &Circuit) -> Circuit {
    let (is_module, uses) = (modules::find(circuit), circuit.uses());
    let mut users: Vec<Vec<usize>> = vec![Vec::new(); 2 * circuit.len()];
    for (node, gate) in circuit.numbered_gates().filter(|(_, gate)| gate.connective == Connective::And) {
        gate.inputs.iter().for_each(|input| users[input.index()].push(node));
    }
    let mut classes: FxHashMap<&[usize], usize> = FxHashMap::default();
    let mut class_of = vec![None; circuit.len()];
    for (index, users) in users.iter().enumerate() {
        let node = index / 2;
        if is_module[node] && users.len() == uses[node] {
            class_of[node] = Some(*classes.entry(users).or_insert(node));
        }
    }
    circuit.rewritten(&mut |builder, node, replacements| {
        regroup(builder, circuit, node, replacements, &|input| class_of[input].unwrap_or(input))
    })
}

/// Splits each module that is a conjunction into the groups of inputs that share nothing.
pub(super) fn independent_inputs(circuit: &Circuit) -> Circuit {
    let is_module = modules::find(circuit);
    // A gate inside a module ties its inputs together; the gate at its head does not.
    let mut leader: Vec<usize> = (0..circuit.len()).collect();
    for (node, gate) in circuit.numbered_gates().filter(|(node, _)| !is_module[*node]) {
        for input in &gate.inputs {
            let (own, other) = (find_leader(&mut leader, node), find_leader(&mut leader, input.node()));
            leader[own.min(other)] = own.max(other);
        }
    }
    let group_of: Vec<usize> = (0..circuit.len()).map(|node| find_leader(&mut leader, node)).collect();
    circuit.rewritten(&mut |builder, node, replacements| match circuit.gate(node) {
        Some(gate) if !is_module[node] => builder.copy(gate, replacements),
        _ => regroup(builder, circuit, node, replacements, &|input| group_of[input]),
    })
}

fn find_leader(leader: &mut [usize], mut node: usize) -> usize {
    while leader[node] != node {
        leader[node] = leader[leader[node]];
        node = leader[node];
    }
    node
}

/// The gate again; if it is a conjunction, with one input for each group of its inputs.
fn regroup(
    builder: &mut Builder,
    circuit: &Circuit,
    node: usize,
    replacements: &[Edge],
    group_of: &dyn Fn(usize) -> usize,
) -> Edge {
    let Some(inputs) = circuit.conjuncts(node) else {
        return builder.copy(&circuit.gates[node - circuit.first_gate()], replacements);
    };
    let mut groups: BTreeMap<usize, Vec<Edge>> = BTreeMap::new();
    inputs.iter().for_each(|input| groups.entry(group_of(input.node())).or_default().push(input.through(replacements)));
    let inputs = groups.into_values().map(|group| builder.and(group)).collect();
    builder.and(inputs)
}

/// Turns each wide module that is a conjunction of independent inputs into a balanced tree of modules.
pub(super) fn narrow(circuit: &Circuit) -> Circuit {
    let (is_module, uses) = (modules::find(circuit), circuit.uses());
    let is_independent = |input: &Edge| is_module[input.node()] && uses[input.node()] == 1;
    circuit.rewritten(&mut |builder, node, replacements| {
        let Some(inputs) = circuit.conjuncts(node).filter(|inputs| inputs.iter().all(is_independent)) else {
            return builder.copy(&circuit.gates[node - circuit.first_gate()], replacements);
        };
        let mut inputs: Vec<Edge> = inputs.iter().map(|input| input.through(replacements)).collect();
        while inputs.len() > WIDEST {
            inputs = inputs.chunks(WIDEST).map(|chunk| builder.and(chunk.to_vec())).collect();
        }
        builder.and(inputs)
    })
}
