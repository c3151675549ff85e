//! The store beneath both kinds of diagram: unique nodes of 12 bytes, and a lossy cache of results.
//!
//! A node always comes after its children. So garbage is found by one backward pass and squeezed out
//! by one forward pass, and no node needs a reference count.

use super::edge::Edge;
use super::meter::Stop;

/// What a node costs, with its share of the index and of the cache.
pub(super) const BYTES_PER_NODE: usize = 36;
/// The level of the constant, beneath every variable.
pub(super) const BOTTOM: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Node {
    pub level: u32,
    pub low: Edge,
    pub high: Edge,
}

pub(super) struct Table {
    nodes: Vec<Node>,
    /// Open addressing. The low bits hold a node's number and the rest a part of its hash, so that
    /// looking for a new node seldom reads any old one. 0 is an empty slot.
    index: Vec<u32>,
    /// Two operands and their result. No operation caches two constants, so zeros are an empty entry.
    cache: Vec<[Edge; 3]>,
    pub max_nodes: usize,
}

const LARGEST_CACHE: usize = 1 << 22;

impl Table {
    pub fn new(max_nodes: usize) -> Self {
        let nodes = vec![Node { level: BOTTOM, low: Edge::FALSE, high: Edge::FALSE }];
        Self { nodes, index: vec![0; 32], cache: vec![[Edge::FALSE; 3]; 16], max_nodes }
    }

    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    #[inline]
    pub fn node(&self, edge: Edge) -> Node {
        self.nodes[edge.node()]
    }

    /// The plain edge to the one node like this.
    #[inline]
    pub fn unique(&mut self, node: Node) -> Result<Edge, Stop> {
        let mask = self.index.len() - 1;
        let (mut slot, tag) = place(node, mask);
        while self.index[slot] != 0 {
            let number = (self.index[slot] ^ tag) as usize;
            if number <= mask && self.nodes[number] == node {
                return Ok(Edge::to(number));
            }
            slot = (slot + 1) & mask;
        }
        let number = self.nodes.len();
        if number >= self.max_nodes {
            return Err(Stop::Nodes);
        }
        self.index[slot] = tag | number as u32;
        self.nodes.push(node);
        if number > mask / 8 * 5 {
            self.grow()?;
        }
        Ok(Edge::to(number))
    }

    #[inline]
    pub fn cached(&self, left: Edge, right: Edge) -> Option<Edge> {
        let [known_left, known_right, result] = self.cache[self.cache_slot(left, right)];
        (known_left == left && known_right == right).then_some(result)
    }

    #[inline]
    pub fn remember(&mut self, left: Edge, right: Edge, result: Edge) {
        let slot = self.cache_slot(left, right);
        self.cache[slot] = [left, right, result];
    }

    /// For each node, whether one of `roots` reaches it.
    pub fn reached(&self, roots: &[Edge]) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        roots.iter().for_each(|root| reached[root.node()] = true);
        for (number, node) in self.nodes.iter().enumerate().rev() {
            if reached[number] {
                reached[node.low.node()] = true;
                reached[node.high.node()] = true;
            }
        }
        reached
    }

    /// Drops every node that none of `roots` reaches, and moves the roots with their nodes.
    pub fn collect(&mut self, roots: &mut [Edge]) {
        self.compact(roots);
        self.cache.fill([Edge::FALSE; 3]);
        self.rebuild_index(self.index.len());
    }

    /// The constant and the nodes that `roots` reach, with the roots moved to match.
    pub fn into_nodes(mut self, roots: &mut [Edge]) -> Vec<Node> {
        self.compact(roots);
        self.nodes.shrink_to_fit();
        self.nodes
    }

    fn compact(&mut self, roots: &mut [Edge]) {
        let reached = self.reached(roots);
        let mut moved = vec![Edge::FALSE; self.nodes.len()];
        let mut kept = 1;
        for number in (1..self.nodes.len()).filter(|&number| reached[number]) {
            let Node { level, low, high } = self.nodes[number];
            self.nodes[kept] = Node { level, low: low.through(&moved), high: high.through(&moved) };
            moved[number] = Edge::to(kept);
            kept += 1;
        }
        self.nodes.truncate(kept);
        roots.iter_mut().for_each(|root| *root = root.through(&moved));
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Stop> {
        let slots = self.index.len().checked_mul(2).filter(|&slots| slots <= 1 << 30).ok_or(Stop::Nodes)?;
        let room = (slots / 8 * 5 + 1).min(self.max_nodes).saturating_sub(self.nodes.len());
        self.nodes.try_reserve_exact(room).map_err(|_| Stop::Nodes)?;
        self.index.try_reserve_exact(slots - self.index.len()).map_err(|_| Stop::Nodes)?;
        self.rebuild_index(slots);
        if self.cache.len() < LARGEST_CACHE {
            // An entry's new slot is its old one in either half.
            self.cache.extend_from_within(..);
        }
        Ok(())
    }

    fn rebuild_index(&mut self, slots: usize) {
        self.index.clear();
        self.index.resize(slots, 0);
        for (number, &node) in self.nodes.iter().enumerate().skip(1) {
            let (mut slot, tag) = place(node, slots - 1);
            while self.index[slot] != 0 {
                slot = (slot + 1) & (slots - 1);
            }
            self.index[slot] = tag | number as u32;
        }
    }

    #[inline]
    fn cache_slot(&self, left: Edge, right: Edge) -> usize {
        mix(left, right, 0) as usize & (self.cache.len() - 1)
    }
}

/// A node's first slot, and the bits of its hash that the slot does not tell.
#[inline]
fn place(node: Node, mask: usize) -> (usize, u32) {
    let hash = mix(node.low, node.high, node.level);
    (hash as usize & mask, hash & !(mask as u32))
}

#[inline]
fn mix(left: Edge, right: Edge, level: u32) -> u32 {
    let sum = u64::from(left.0)
        .wrapping_mul(0x9E37_79B9_7F4A_7C15)
        .wrapping_add(u64::from(right.0).wrapping_mul(0xC2B2_AE3D_27D4_EB4F))
        .wrapping_add(u64::from(level).wrapping_mul(0xD6E8_FEB8_6659_FD93));
    (sum >> 32) as u32
}
