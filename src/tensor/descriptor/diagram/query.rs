//! Reading diagrams: their values, their members, and how many those are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Forest, Node, Role};
use crate::sorting::SharedSort;

impl Forest<'_> {
    /// The values other than zero that a function takes.
    pub fn values(&self, function: Node) -> Vec<f64> {
        let (mut values, mut open) = (Vec::new(), vec![function]);
        let mut seen: FxHashSet<Node> = [Node::ZERO].into_iter().collect();
        while let Some(node) = open.pop() {
            if !seen.insert(node) {
                continue;
            }
            match self.value(node) {
                Some(value) => values.push(value),
                None => {
                    let indices = 0..self.size(self.top_variable(node));
                    open.extend(indices.map(|index| self.child(node, self.level(node), index)));
                }
            }
        }
        values
    }

    /// The sum of a function over all states; for a set, its size.
    pub fn total(&self, function: Node) -> f64 {
        let mut paths = vec![(function, 1.0)];
        for variable in 0..self.variables() {
            let mut below = FxHashMap::default();
            for &(node, count) in &paths {
                for (_, child) in self.branches(node, variable) {
                    *below.entry(child).or_insert(0.0) += count;
                }
            }
            paths = below.into_iter().collect();
            paths.shared_sort_by_key(|(node, _)| node.0);
        }
        paths.iter().filter_map(|&(leaf, count)| Some(count * self.value(leaf)?)).fold(0.0, |sum, term| sum + term)
    }

    /// The indices of a variable's values at which a function is not zero, each with what is left of it.
    pub fn branches(&self, function: Node, variable: usize) -> impl Iterator<Item = (usize, Node)> {
        let level = Role::Current.level(variable);
        let children = (0..self.size(variable)).map(move |index| (index, self.child(function, level, index)));
        children.filter(|&(_, child)| child != Node::ZERO)
    }

    /// The indices of the values of one state at which the function is not zero.
    pub fn member(&self, function: Node) -> Option<Vec<usize>> {
        let mut node = (function != Node::ZERO).then_some(function)?;
        let step = |variable| {
            let (index, child) = self.branches(node, variable).next()?;
            node = child;
            Some(index)
        };
        (0..self.variables()).map(step).collect()
    }

    /// The set of one state.
    pub fn singleton(&mut self, state: &[usize]) -> Node {
        state.iter().enumerate().rev().fold(Node::ONE, |below, (variable, &value)| {
            self.build(Role::Current.level(variable), |_, index| if index == value { below } else { Node::ZERO })
        })
    }
}
