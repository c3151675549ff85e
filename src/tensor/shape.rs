//! The set of states on which a train lives: a layered graph with one path for each state.

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// One layer of edges for each mode, between the nodes of the bonds before and after it.
///
/// There is at least one mode, the bonds at both ends have one node, and every node lies on a path from
/// end to end. With one node at every bond the set is a full product, and its trains are the usual ones.
#[derive(Clone)]
pub(crate) struct Shape {
    modes: Rc<[Mode]>,
    /// The same graph from the other end, with the same numbers for its nodes and edges.
    mirrored: Rc<[Mode]>,
}

pub(crate) struct Mode {
    pub edges: Vec<Edge>,
    /// The number of nodes before the mode.
    pub sources: usize,
    /// The number of nodes after it.
    pub targets: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    /// The mode's local state.
    pub state: usize,
}

impl Shape {
    pub fn new(edges: Vec<Vec<Edge>>) -> Self {
        let mirror = |edges: &Vec<Edge>| {
            Mode::new(edges.iter().map(|edge| Edge { from: edge.to, to: edge.from, ..*edge }).collect())
        };
        Self { mirrored: edges.iter().rev().map(mirror).collect(), modes: edges.into_iter().map(Mode::new).collect() }
    }

    pub fn modes(&self) -> &[Mode] {
        &self.modes
    }

    pub fn mirrored(&self) -> Self {
        Self { modes: self.mirrored.clone(), mirrored: self.modes.clone() }
    }

    /// The decimal logarithm of the number of states in the product of the modes.
    pub fn product_size_log10(&self) -> f64 {
        self.modes.iter().map(|mode| (mode.states() as f64).log10()).sum()
    }
}

impl Mode {
    fn new(edges: Vec<Edge>) -> Self {
        let count = |end: fn(&Edge) -> usize| edges.iter().map(end).max().map_or(0, |last| last + 1);
        Self { sources: count(|edge| edge.from), targets: count(|edge| edge.to), edges }
    }

    /// The number of local states.
    pub fn states(&self) -> usize {
        self.edges.iter().map(|edge| edge.state + 1).max().unwrap_or(0)
    }

    /// For each node before the mode, the numbers of the edges that leave it.
    pub fn leaving(&self) -> Vec<Vec<usize>> {
        let mut leaving = vec![Vec::new(); self.sources];
        self.edges.iter().enumerate().for_each(|(number, edge)| leaving[edge.from].push(number));
        leaving
    }
}

/// Numbers distinct items in the order in which they are first seen.
pub(crate) struct Numbering<T> {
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
