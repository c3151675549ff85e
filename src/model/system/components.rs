//! Strongly connected components by Tarjan's algorithm, without recursion.

use crate::sorting::SharedSort;

/// Every node after those that it `needs`, with whether it lies on a cycle.
pub(crate) fn dependency_order(needs: &[Vec<usize>]) -> Vec<(usize, bool)> {
    let component = Components::of(needs, 0).of_node;
    let is_cyclic = |node: usize| needs[node].iter().any(|&other| component[other] == component[node]);
    let mut order: Vec<(usize, bool)> = (0..needs.len()).map(|node| (node, is_cyclic(node))).collect();
    order.shared_sort_by_key(|&(node, _)| component[node]);
    order
}

pub(super) struct Components {
    /// Numbered with successors first.
    pub of_node: Vec<usize>,
    pub count: usize,
    /// When the depth-first search reached each node.
    pub order: Vec<usize>,
}

impl Components {
    /// The components of the nodes from `first` on.
    pub fn of(edges: &[Vec<usize>], first: usize) -> Self {
        const NONE: usize = usize::MAX;
        let (mut order, mut low, mut component) =
            (vec![NONE; edges.len()], vec![0; edges.len()], vec![NONE; edges.len()]);
        let (mut open, mut visited, mut count) = (Vec::new(), 0, 0);
        for root in first..edges.len() {
            let mut path = if order[root] == NONE { vec![(root, 0)] } else { continue };
            while let Some((node, edge)) = path.pop() {
                if edge == 0 {
                    (order[node], low[node]) = (visited, visited);
                    visited += 1;
                    open.push(node);
                }
                if let Some(&next) = edges[node].get(edge) {
                    path.push((node, edge + 1));
                    if next >= first && order[next] == NONE {
                        path.push((next, 0));
                    } else if next >= first && component[next] == NONE {
                        low[node] = low[node].min(order[next]);
                    }
                    continue;
                }
                if let Some(&(parent, _)) = path.last() {
                    low[parent] = low[parent].min(low[node]);
                }
                if low[node] == order[node] {
                    while let Some(member) = open.pop_if(|member| order[*member] >= order[node]) {
                        component[member] = count;
                    }
                    count += 1;
                }
            }
        }
        Self { of_node: component, count, order }
    }
}
