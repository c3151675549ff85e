//! A set of states as a layered graph: one layer of edges for each mode, one path for each state.
//!
//! A mode is a run of adjacent variables. The nodes between two modes are those of the set's diagram,
//! so the states that pass through a node are all its beginnings joined to all its endings.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::diagram::{Forest, Node};

/// The graph of a set that is not empty. It starts and ends in one node.
pub(super) struct Layout {
    pub modes: Vec<Mode>,
}

pub(super) struct Mode {
    pub variables: Range<usize>,
    /// The local states: for each, the indices of its variables' values.
    pub states: Vec<Vec<usize>>,
    /// Sorted by `from`.
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    pub state: usize,
}

/// The most variables in a mode.
const MODE_VARIABLES: usize = 24;

/// Cuts the variables into the modes that make the set's graph smallest, counting its edges and nodes.
///
/// Variables that an invariant ties together take few joint values, and so end up in one mode.
pub(super) fn group(forest: &Forest, set: Node) -> Vec<Range<usize>> {
    let count = forest.variables();
    let singles: Vec<_> = (0..count).map(|variable| variable..variable + 1).collect();
    let fine = Layout::new(forest, set, &singles);
    // For each cut: the least cost of what lies before it, and the cut before it.
    let mut best = vec![(f64::INFINITY, 0); count + 1];
    best[0].0 = 0.0;
    for start in 0..count {
        let mut paths = vec![1.0; fine.width(start)];
        for end in start + 1..=count.min(start + MODE_VARIABLES) {
            let mut longer = vec![0.0; fine.width(end)];
            for edge in &fine.modes[end - 1].edges {
                longer[edge.to] += paths[edge.from];
            }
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
        let mut nodes = vec![set];
        let mode = |variables: &Range<usize>| {
            let mut paths: Vec<_> = nodes.iter().enumerate().map(|(from, &node)| (from, Vec::new(), node)).collect();
            for variable in variables.clone() {
                let mut longer = Vec::new();
                for (from, values, node) in &paths {
                    let extend = |(index, child)| (*from, [values.as_slice(), &[index]].concat(), child);
                    longer.extend(forest.branches(*node, variable).map(extend));
                }
                paths = longer;
            }
            let (mut ends, mut states) = (Numbering::default(), Numbering::default());
            let edge = |(from, values, node)| Edge { from, to: ends.number(node), state: states.number(values) };
            let edges = paths.into_iter().map(edge).collect();
            nodes = ends.items;
            Mode { variables: variables.clone(), states: states.items, edges }
        };
        Self { modes: modes.iter().map(mode).collect() }
    }

    /// The number of nodes before mode `bond`.
    pub fn width(&self, bond: usize) -> usize {
        self.modes.get(bond).and_then(|mode| mode.edges.last()).map_or(1, |edge| edge.from + 1)
    }
}

impl Mode {
    /// The numbers of the edges that leave a node.
    pub fn leaving(&self, node: usize) -> Range<usize> {
        self.edges.partition_point(|edge| edge.from < node)..self.edges.partition_point(|edge| edge.from <= node)
    }

    /// The mode's variables, each with the index of its value on an edge.
    pub fn values(&self, edge: usize) -> impl Iterator<Item = (usize, usize)> {
        self.variables.clone().zip(self.states[self.edges[edge].state].iter().copied())
    }
}

/// Numbers distinct items in the order in which they are first seen.
pub(super) struct Numbering<T> {
    pub items: Vec<T>,
    numbers: FxHashMap<T, usize>,
}

impl<T> Default for Numbering<T> {
    fn default() -> Self {
        Self { items: Vec::new(), numbers: FxHashMap::default() }
    }
}

impl<T: Clone + Eq + Hash> Numbering<T> {
    pub fn number(&mut self, item: T) -> usize {
        *self.numbers.entry(item).or_insert_with_key(|item| {
            self.items.push(item.clone());
            self.items.len() - 1
        })
    }
}
