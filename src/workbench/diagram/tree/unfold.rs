//! Turns a fault tree, which shares its nodes, into the plain tree that is drawn.
//!
//! A shared event is repeated. A shared gate is drawn in full once, as near to the top as it occurs, and as a
//! transfer elsewhere. Whole levels are folded away, from the bottom, until the rest fits.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::model::tree::{FaultTree, NodeId};
use crate::workbench::diagram::Fold;

/// Something to draw. The first is the invisible parent of all roots; children follow their parent.
pub struct Place {
    pub node: NodeId,
    pub parent: usize,
    pub children: Range<usize>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Event,
    Open,
    Folded,
    Transfer,
    /// Stands for this many further inputs of the parent, whose node it has.
    More(usize),
}

pub struct Unfolding<'a> {
    tree: &'a FaultTree,
    /// The inputs of the invisible root, whose id follows those of the nodes.
    roots: Vec<NodeId>,
    /// For each node, its parent where it is drawn in full, and which input of that it is.
    homes: Vec<(NodeId, usize)>,
    open: Vec<bool>,
    /// How many inputs each gate shows, besides the revealed ones.
    shown: Vec<usize>,
    revealed: Vec<bool>,
    /// For each node, how often it is an input.
    pub uses: Vec<usize>,
}

impl<'a> Unfolding<'a> {
    /// Opens as many levels as stay within about `most` places.
    pub fn new(tree: &'a FaultTree, most: usize) -> Self {
        let count = tree.nodes.len();
        let mut uses = vec![0; count];
        tree.nodes.iter().flat_map(|node| node.inputs()).for_each(|&input| uses[input] += 1);
        let mut is_top = vec![false; count];
        tree.tops.iter().for_each(|&top| is_top[top] = true);
        let mut roots = tree.tops.clone();
        roots.extend((0..count).filter(|&id| uses[id] == 0 && !is_top[id]));
        let (homes, open) = (vec![(count, 0); count], vec![true; count + 1]);
        let mut unfolding =
            Self { tree, roots, homes, open, shown: vec![most / 2; count + 1], revealed: vec![false; count], uses };
        let depths = unfolding.settle(&is_top);
        let mut below = vec![0; depths.iter().max().map_or(0, |deepest| deepest + 1)];
        (0..count).for_each(|id| below[depths[id]] += tree.nodes[id].inputs().len().min(most / 2));
        let mut total = unfolding.roots.len().min(most / 2);
        let levels = below.iter().take_while(|&&added| {
            total += added;
            total <= most
        });
        let levels = levels.count();
        (0..count).for_each(|id| unfolding.open[id] = depths[id] < levels || id == tree.tops[0]);
        unfolding
    }

    pub fn apply(&mut self, folds: &[Fold]) {
        if folds.is_empty() {
            return;
        }
        let (tree, root) = (self.tree, self.tree.nodes.len());
        let ids: FxHashMap<&str, NodeId> =
            tree.nodes.iter().enumerate().map(|(id, node)| (node.name.as_str(), id)).collect();
        let id = |name: &String| ids.get(name.as_str()).copied();
        for fold in folds {
            match fold {
                Fold::Open(name) | Fold::Close(name) => {
                    id(name).into_iter().for_each(|id| self.open[id] = matches!(fold, Fold::Open(_)));
                }
                Fold::Extend(name) => self.shown[id(name).unwrap_or(root)] += 500,
                Fold::Reveal(name) => id(name).into_iter().for_each(|id| self.reveal(id)),
                Fold::CloseAll => (0..root).for_each(|id| self.open[id] = self.homes[id].0 == root),
            }
        }
    }

    /// The places, level by level.
    pub fn places(&self) -> Vec<Place> {
        let mut places = vec![Place { node: self.tree.nodes.len(), parent: 0, children: 0..0, role: Role::Open }];
        let mut parent = 0;
        while let Some(&Place { node: gate, role, .. }) = places.get(parent) {
            let (first, inputs) = (places.len(), if role == Role::Open { self.inputs(gate) } else { &[] });
            for (slot, &node) in inputs.iter().enumerate() {
                let is_home = self.homes[node] == (gate, slot);
                let role = match self.tree.nodes[node].gate() {
                    None => Role::Event,
                    Some(_) if !is_home => Role::Transfer,
                    Some(_) if self.open[node] => Role::Open,
                    Some(_) => Role::Folded,
                };
                if slot < self.shown[gate] || is_home && self.revealed[node] {
                    places.push(Place { node, parent, children: 0..0, role });
                }
            }
            if let left_out @ 1.. = inputs.len() - (places.len() - first) {
                places.push(Place { node: gate, parent, children: 0..0, role: Role::More(left_out) });
            }
            places[parent].children = first..places.len();
            parent += 1;
        }
        places
    }

    fn inputs(&self, gate: NodeId) -> &[NodeId] {
        self.tree.nodes.get(gate).map_or(&self.roots, |node| node.inputs())
    }

    /// Gives each node its home, root after root and breadth first, and returns their depths.
    fn settle(&mut self, is_top: &[bool]) -> Vec<usize> {
        let (mut depths, mut is_settled) = (vec![0; is_top.len()], is_top.to_vec());
        for (slot, &root) in self.roots.iter().enumerate() {
            self.homes[root] = (is_top.len(), slot);
            let mut waiting = std::collections::VecDeque::from([root]);
            while let Some(gate) = waiting.pop_front() {
                for (slot, &input) in self.tree.nodes[gate].inputs().iter().enumerate() {
                    if !std::mem::replace(&mut is_settled[input], true) {
                        (self.homes[input], depths[input]) = ((gate, slot), depths[gate] + 1);
                        waiting.push_back(input);
                    }
                }
            }
        }
        depths
    }

    /// Opens the way to a node. If that is too long to draw, a gate a little above the node becomes a root.
    fn reveal(&mut self, mut node: NodeId) {
        const MOST_OPENED_LEVELS: usize = 100;
        const LEVELS_OF_CONTEXT: usize = 8;
        let root = self.tree.nodes.len();
        let above = |&node: &NodeId| Some(self.homes[node].0).filter(|&parent| parent != root);
        let way: Vec<NodeId> = std::iter::successors(Some(node), above).collect();
        if way.iter().filter(|&&gate| !self.open[gate]).count() > MOST_OPENED_LEVELS {
            self.homes[way[LEVELS_OF_CONTEXT]] = (root, self.roots.len());
            self.roots.push(way[LEVELS_OF_CONTEXT]);
        }
        while let Some(&(parent, _)) = self.homes.get(node) {
            (self.revealed[node], self.open[parent]) = (true, true);
            node = parent;
        }
    }
}
