//! Immediate dominators in an acyclic graph: each is the nearest common dominator of a node's users.
//!
//! Myers's jump pointers (1983) make each such search logarithmic, even in a long chain.

use crate::boolean::circuit::Circuit;

/// For each node, the lowest gate through which every path from the output to it passes.
pub(super) fn immediate(circuit: &Circuit) -> Vec<usize> {
    let root = circuit.output().node();
    let count = circuit.len();
    let mut tree = Tree { parent: vec![usize::MAX; count], jump: vec![root; count], depth: vec![0; count] };
    tree.parent[root] = root;
    for (node, gate) in circuit.numbered_gates().rev() {
        if node != root {
            tree.attach(node);
        }
        for input in gate.inputs.iter().map(|input| input.node()) {
            tree.parent[input] = match tree.parent[input] {
                usize::MAX => node,
                earlier => tree.common_ancestor(earlier, node),
            };
        }
    }
    tree.parent
}

struct Tree {
    parent: Vec<usize>,
    jump: Vec<usize>,
    depth: Vec<usize>,
}

impl Tree {
    /// Enters a node whose parent is final.
    fn attach(&mut self, node: usize) {
        let parent = self.parent[node];
        let (first, second) = (self.jump[parent], self.jump[self.jump[parent]]);
        let are_equal_jumps = self.depth[parent] - self.depth[first] == self.depth[first] - self.depth[second];
        self.depth[node] = self.depth[parent] + 1;
        self.jump[node] = if are_equal_jumps { second } else { parent };
    }

    fn common_ancestor(&self, left: usize, right: usize) -> usize {
        let (mut deep, mut shallow) = if self.depth[left] > self.depth[right] { (left, right) } else { (right, left) };
        while self.depth[deep] > self.depth[shallow] {
            let is_too_far = self.depth[self.jump[deep]] < self.depth[shallow];
            deep = if is_too_far { self.parent[deep] } else { self.jump[deep] };
        }
        while deep != shallow {
            let up = if self.jump[deep] == self.jump[shallow] { &self.parent } else { &self.jump };
            (deep, shallow) = (up[deep], up[shallow]);
        }
        deep
    }
}
