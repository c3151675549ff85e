//! The part of a large circuit that lies beneath one edge.

use rustc_hash::FxHashMap;

use crate::boolean::circuit::{Circuit, Gate};
use crate::boolean::edge::Edge;

pub(super) struct Cone {
    pub circuit: Circuit,
    /// The node of the large circuit that each of its nodes is.
    pub nodes: Vec<usize>,
}

impl Cone {
    pub fn new(whole: &Circuit, output: Edge) -> Self {
        let (mut places, mut nodes, mut pending) = (FxHashMap::default(), Vec::new(), vec![0, output.node()]);
        while let Some(node) = pending.pop() {
            if places.insert(node, 0).is_none() {
                nodes.push(node);
                pending.extend(whole.inputs(node).iter().map(|input| input.node()));
            }
        }
        nodes.sort_unstable();
        places.extend(nodes.iter().copied().zip(0..));
        let local = |edge: &Edge| Edge::to(places[&edge.node()]).negated_if(edge.is_negated());
        let gates: Vec<Gate> = (nodes.iter().filter_map(|&node| whole.gate(node)))
            .map(|gate| Gate { connective: gate.connective, inputs: gate.inputs.iter().map(local).collect() })
            .collect();
        Self {
            circuit: Circuit { variables: nodes.len() - gates.len() - 1, gates, outputs: vec![local(&output)] },
            nodes,
        }
    }
}
