//! Diagrams of a whole tree at once: one without modules or complement edges, and one for all its gates.

use super::edge::Edge;
use super::program::Program;
use super::table::BYTES_PER_NODE;
use super::{bdd, lowering, preprocess};
use crate::budget::{Budget, Refusal};
use crate::model::tree::{FaultTree, NodeId};
use crate::numeric::Probability;

/// A reduced ordered decision diagram as the textbooks draw it.
#[derive(Clone, Debug)]
pub(crate) struct PlainDiagram {
    /// The event at each level, from the top down; only those on which the top event depends.
    pub events: Vec<NodeId>,
    /// Children come before parents. Node 0 is false and node 1 is true; both lie beneath the last level.
    pub nodes: Vec<Decision>,
    pub root: usize,
    /// Whether the gates' signs show that no failure can mend the top event.
    pub monotone: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Decision {
    pub level: usize,
    /// Where the event works.
    pub low: usize,
    pub high: usize,
}

impl PlainDiagram {
    /// The narrowest diagram of several variable orders. At most `max_nodes` are held while one is built.
    pub fn new(tree: &FaultTree, top: NodeId, max_nodes: usize, budget: &Budget) -> Result<Self, Refusal> {
        let (circuit, leaves) = lowering::lower(tree, top)?;
        let circuit = preprocess::simplify(&circuit, budget)?;
        let signs = circuit.signs();
        let max_nodes = max_nodes.min(budget.memory() / (8 * BYTES_PER_NODE));
        let diagrams = bdd::build_several(&circuit, max_nodes, budget)?;
        let unfolded = diagrams.iter().map(|diagram| Self::unfold(diagram, &leaves, &signs));
        let narrowest =
            unfolded.min_by_key(|plain| plain.widths().iter().map(|&width| (width as u128).pow(3)).sum::<u128>());
        Ok(narrowest.expect("the winner of the race is among them"))
    }

    /// Where a path goes from `node` when the event at `level` is read. A deeper node waits.
    pub fn child(&self, node: usize, level: usize, failed: bool) -> usize {
        match self.nodes[node] {
            decision if decision.level > level => node,
            decision if failed => decision.high,
            decision => decision.low,
        }
    }

    /// For each level and for the terminals, the number of nodes on which a path can stand before it is read.
    fn widths(&self) -> Vec<usize> {
        let mut first_layer = vec![usize::MAX; self.nodes.len()];
        first_layer[self.root] = 0;
        for node in &self.nodes[2..] {
            [node.low, node.high]
                .into_iter()
                .for_each(|child| first_layer[child] = first_layer[child].min(node.level + 1));
        }
        let (mut entering, mut leaving) = (vec![0; self.events.len() + 1], vec![0; self.events.len() + 1]);
        for (node, &first) in self.nodes.iter().zip(&first_layer).filter(|(_, first)| **first != usize::MAX) {
            entering[first] += 1;
            leaving[node.level] += 1;
        }
        let width = |standing: &mut usize, (entering, leaving): (usize, usize)| {
            *standing = *standing + entering - leaving;
            Some(*standing + leaving)
        };
        entering.into_iter().zip(leaving).scan(0, width).collect()
    }

    fn unfold(diagram: &Program, leaves: &[NodeId], signs: &[bool]) -> Self {
        let mut selectors: Vec<Edge> = diagram.selections.iter().map(|selection| selection.selector).collect();
        selectors.dedup();
        let edges = (2 * diagram.first_selection() as u32..2 * diagram.len() as u32).map(Edge);
        let mut reached = vec![false; 2 * diagram.len()];
        reached[diagram.output().index()] = true;
        for edge in edges.clone().rev() {
            if let Some(selection) = diagram.selection(edge).filter(|_| reached[edge.index()]) {
                reached[selection.low.index()] = true;
                reached[selection.high.index()] = true;
            }
        }
        let mut nodes: Vec<_> = (0..2).map(|node| Decision { level: selectors.len(), low: node, high: node }).collect();
        let mut node_of = vec![0; 2 * diagram.len()];
        node_of[Edge::TRUE.index()] = 1;
        let mut depth = 0;
        for edge in edges {
            if let Some(selection) = diagram.selection(edge).filter(|_| reached[edge.index()]) {
                depth += usize::from(selectors[depth] != selection.selector);
                node_of[edge.index()] = nodes.len();
                let (low, high) = (node_of[selection.low.index()], node_of[selection.high.index()]);
                nodes.push(Decision { level: selectors.len() - 1 - depth, low, high });
            }
        }
        let events = selectors.iter().rev().map(|selector| leaves[selector.node() - 1]).collect();
        let monotone = selectors.iter().all(|&selector| !signs[(!selector).index()]);
        Self { events, nodes, root: node_of[diagram.output().index()], monotone }
    }
}

/// The probability of every node, given those of the basic events. None for dynamic gates and those above them.
pub(crate) fn gate_probabilities(
    tree: &FaultTree,
    event: &dyn Fn(NodeId) -> Probability,
    budget: &Budget,
) -> Result<Vec<Option<Probability>>, Refusal> {
    let (builder, edges, events) = lowering::lower_nodes(tree, &vec![true; tree.nodes.len()]);
    let circuit = builder.finish(edges.iter().flatten().copied().collect());
    let diagram = bdd::build(&mut bdd::Race::default(), &circuit, budget.memory() / BYTES_PER_NODE, budget)?;
    let values = diagram.values(&events.into_iter().map(event).collect::<Vec<_>>());
    let mut outputs = diagram.outputs.iter().map(|&output| values.of(output).tidied());
    Ok(edges.iter().map(|edge| edge.and_then(|_| outputs.next())).collect())
}
