//! A set of states as the shape of a train: one layer of edges for each mode, one path for each state.
//!
//! A mode is a run of adjacent variables. The nodes between two modes are those of the set's diagram,
//! so the states that pass through a node are all its beginnings joined to all its endings.

use std::ops::Range;

use super::diagram::{Forest, Node};
use crate::tensor::{Edge, Numbering, Shape};

/// The shape of a set that is not empty, and the values for which its local states stand.
pub(super) struct Layout {
    pub shape: Shape,
    pub variables: Vec<Range<usize>>,
    /// For each mode and local state, the indices of its variables' values.
    pub states: Vec<Vec<Vec<usize>>>,
}

/// The most variables in a mode.
const MODE_VARIABLES: usize = 24;

/// Cuts the variables into the modes that make the set's shape smallest, counting its edges and nodes.
///
/// Variables that an invariant ties together take few joint values, and so end up in one mode.
pub(super) fn group(forest: &Forest, set: Node) -> Vec<Range<usize>> {
    let count = forest.variables();
    let singles: Vec<_> = (0..count).map(|variable| variable..variable + 1).collect();
    let fine = Layout::new(forest, set, &singles).shape;
    // For each cut: the least cost of what lies before it, and the cut before it.
    let mut best = vec![(f64::INFINITY, 0); count + 1];
    best[0].0 = 0.0;
    for start in 0..count {
        let mut paths = vec![1.0; fine.modes()[start].sources];
        for (end, mode) in (start + 1..).zip(&fine.modes()[start..]).take(MODE_VARIABLES) {
            let mut longer = vec![0.0; mode.targets];
            mode.edges.iter().for_each(|edge| longer[edge.to] += paths[edge.from]);
            paths = longer;
            let cost = best[start].0 + paths.iter().sum::<f64>() + paths.len() as f64;
            if cost < best[end].0 {
                best[end] = (cost, start);
            }
        }
    }
    let mut modes = Vec::new();
    let mut end = count;
    while end > 0 {
        modes.push(best[end].1..end);
        end = best[end].1;
    }
    modes.reverse();
    modes
}

impl Layout {
    pub fn new(forest: &Forest, set: Node, modes: &[Range<usize>]) -> Self {
        Self::counting(forest, set, modes, &|_, _| false, 0)
    }

    /// The same set with finer nodes, which also tell in how many modes so far a state `is_unusual`, up to `most`.
    pub fn counting(
        forest: &Forest,
        set: Node,
        modes: &[Range<usize>],
        is_unusual: &dyn Fn(&Range<usize>, &[usize]) -> bool,
        most: usize,
    ) -> Self {
        let (mut nodes, mut edges, mut all_states) = (vec![(set, 0)], Vec::new(), Vec::new());
        for variables in modes {
            let most = if variables.end == forest.variables() { 0 } else { most };
            let (mut ends, mut states, mut mode) = (Numbering::default(), Numbering::default(), Vec::new());
            for (from, &(node, count)) in nodes.iter().enumerate() {
                for (values, end) in paths(forest, node, variables.clone()) {
                    let count = most.min(count + usize::from(is_unusual(variables, &values)));
                    mode.push(Edge { from, to: ends.number((end, count)), state: states.number(values) });
                }
            }
            edges.push(mode);
            all_states.push(states.items);
            nodes = ends.items;
        }
        Self { shape: Shape::new(edges), variables: modes.to_vec(), states: all_states }
    }

    /// A mode's variables, each with the index of its value on an edge.
    pub fn values(&self, mode: usize, edge: usize) -> impl Iterator<Item = (usize, usize)> {
        let state = self.shape.modes()[mode].edges[edge].state;
        self.variables[mode].clone().zip(self.states[mode][state].iter().copied())
    }
}

/// The values that some adjacent variables take below a node, each with the node that they lead to.
fn paths(forest: &Forest, node: Node, variables: Range<usize>) -> Vec<(Vec<usize>, Node)> {
    variables.fold(vec![(Vec::new(), node)], |paths, variable| {
        let extend = |(values, node): (Vec<usize>, Node)| {
            forest.branches(node, variable).map(move |(index, child)| ([values.as_slice(), &[index]].concat(), child))
        };
        paths.into_iter().flat_map(extend).collect()
    })
}
