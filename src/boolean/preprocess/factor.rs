//! Absorption, `a ∧ (a ∨ b) = a`, and common factors, `(a ∨ b) ∧ (a ∨ c) = a ∨ (b ∧ c)`, with their duals.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use crate::boolean::circuit::{Builder, Circuit, Connective};
use crate::boolean::edge::Edge;
use crate::sorting::SharedSort;

/// Shared gates with more inputs are not looked into, as each of their users would pay for it.
const WIDEST_SHARED: usize = 64;

/// An input of a conjunction that is itself a disjunction: `edge` is false when all of `refuting` are true.
struct Clause {
    edge: Edge,
    refuting: Vec<Edge>,
    is_shared: bool,
}

pub(super) fn factor(circuit: &Circuit) -> Circuit {
    let uses = circuit.uses();
    circuit.rewritten(&mut |builder, node, replacements| {
        let gate = &circuit.gates[node - circuit.first_gate()];
        if gate.connective != Connective::And {
            return builder.copy(gate, replacements);
        }
        let mut siblings: Vec<Edge> = gate.inputs.iter().map(|input| input.through(replacements)).collect();
        siblings.sort_unstable();
        let (mut inputs, mut clauses) = (Vec::new(), Vec::new());
        for input in &gate.inputs {
            let (edge, is_shared) = (input.through(replacements), uses[input.node()] > 1);
            let refuting = builder.circuit().conjuncts(edge.node()).filter(|_| edge.is_negated());
            match refuting.filter(|refuting| !is_shared || refuting.len() <= WIDEST_SHARED) {
                Some(refuting) if refuting.iter().any(|&term| siblings.binary_search(&!term).is_ok()) => {}
                Some(refuting) => clauses.push(Clause { edge, refuting: refuting.to_vec(), is_shared }),
                None => inputs.push(edge),
            }
        }
        inputs.extend(clauses.extract_if(.., |clause| clause.is_shared).map(|clause| clause.edge));
        inputs.extend(merge(builder, &clauses));
        builder.and(inputs)
    })
}

/// Edges with the same conjunction as the clauses. The term that most of them hold is taken out first.
fn merge(builder: &mut Builder, clauses: &[Clause]) -> Vec<Edge> {
    let mut holders: BTreeMap<Edge, Vec<usize>> = BTreeMap::new();
    for (place, clause) in clauses.iter().enumerate() {
        clause.refuting.iter().for_each(|&term| holders.entry(term).or_default().push(place));
    }
    let mut groups: Vec<Vec<usize>> = holders.into_values().filter(|group| group.len() > 1).collect();
    groups.shared_sort_by_key(|group| Reverse(group.len()));
    let (mut is_taken, mut merged) = (vec![false; clauses.len()], Vec::new());
    for mut group in groups {
        group.retain(|&place| !is_taken[place]);
        if group.len() < 2 {
            continue;
        }
        let mut common = clauses[group[0]].refuting.clone();
        for &place in &group {
            is_taken[place] = true;
            common.retain(|term| clauses[place].refuting.binary_search(term).is_ok());
        }
        let rest = |&place: &usize| {
            builder.and(
                clauses[place].refuting.iter().copied().filter(|term| common.binary_search(term).is_err()).collect(),
            )
        };
        let rests = group.iter().map(rest).collect();
        common.push(builder.or(rests));
        merged.push(!builder.and(common));
    }
    merged.extend(clauses.iter().zip(is_taken).filter(|(_, is_taken)| !is_taken).map(|(clause, _)| clause.edge));
    merged
}
