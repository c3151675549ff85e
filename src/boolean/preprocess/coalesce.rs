//! Merges a conjunction into the conjunction that is its only user: `a ∧ (b ∧ c) = a ∧ b ∧ c`.

use crate::boolean::circuit::{Circuit, Connective};
use crate::boolean::edge::Edge;

pub(super) fn coalesce(circuit: &Circuit) -> Circuit {
    let uses = circuit.uses();
    let mut is_merged = vec![false; circuit.len()];
    for input in circuit.gates.iter().filter(|gate| gate.connective == Connective::And).flat_map(|gate| &gate.inputs) {
        is_merged[input.node()] =
            !input.is_negated() && uses[input.node()] == 1 && circuit.conjuncts(input.node()).is_some();
    }
    circuit.rewritten(&mut |builder, node, replacements| {
        let gate = &circuit.gates[node - circuit.first_gate()];
        if is_merged[node] {
            return Edge::FALSE;
        }
        if gate.connective != Connective::And {
            return builder.copy(gate, replacements);
        }
        // Only the gate at the head of a chain gathers inputs, so that a long chain takes linear time.
        let (mut pending, mut inputs) = (gate.inputs.clone(), Vec::new());
        while let Some(input) = pending.pop() {
            if is_merged[input.node()] {
                pending.extend(circuit.inputs(input.node()));
            } else {
                inputs.push(input.through(replacements));
            }
        }
        builder.and(inputs)
    })
}
