//! The cut sets of a whole tree as one graph of unions and products, and their count by order.

use super::CutSets;
use super::zdd::UNIT;
use crate::boolean::edge::Edge;
use crate::budget::{Budget, Refusal};

/// A family of sets of leaves, which are numbered by their place among the structure's leaves.
///
/// Node 0 has no sets and node 1 just the empty one. A node for each leaf follows, and then the branches.
#[derive(Clone)]
pub(crate) struct Family {
    pub(super) leaves: usize,
    pub(super) branches: Vec<Branch>,
    pub(super) root: u32,
}

/// The sets of `rest`, and each set of `factor` joined with each of `cofactor`. No set arises twice.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub rest: u32,
    pub factor: u32,
    pub cofactor: u32,
}

pub(super) const NO_SETS: u32 = 0;
pub(super) const EMPTY_SET: u32 = 1;
pub(super) const FIRST_LEAF: usize = 2;

impl CutSets {
    /// All the sets, with each module's put in the place of its variable.
    pub fn family(&self) -> Family {
        let mut family = Family::without_sets(self.structure.leaves.len());
        let mut sources: Vec<u32> = (FIRST_LEAF as u32..family.first_branch() as u32).collect();
        for (part, diagram) in self.structure.parts.iter().zip(&self.diagrams) {
            let mut moved = vec![NO_SETS];
            let of = |moved: &[u32], edge: Edge| if edge == UNIT { EMPTY_SET } else { moved[edge.node()] };
            for node in &diagram.nodes[1..] {
                let factor = sources[part.module.sources[diagram.order[node.level as usize]]];
                moved.push(family.branch(of(&moved, node.low), factor, of(&moved, node.high)));
            }
            family.root = of(&moved, diagram.root);
            sources.push(family.root);
        }
        family
    }
}

impl Family {
    /// The number of sets of 0, 1, 2, … leaves. Counts beyond 2⁵³ are rounded.
    pub fn orders(&self, budget: &Budget) -> Result<Vec<f64>, Refusal> {
        let mut uses = vec![0u32; self.len()];
        uses[self.root as usize] = 1;
        self.branches.iter().flat_map(Branch::children).for_each(|child| uses[child] += 1);
        let mut counts = vec![Counts::default(), Counts { lowest: 0, by_order: vec![1.0] }];
        counts.resize(self.first_branch(), Counts { lowest: 1, by_order: vec![1.0] });
        let (mut held, mut work) = (self.first_branch(), 0);
        for branch in &self.branches {
            let [rest, factor, cofactor] = branch.children().map(|child| &counts[child]);
            let own = Counts::of_branch(rest, factor, cofactor);
            held += own.by_order.len();
            work += own.by_order.len() * factor.by_order.len().min(cofactor.by_order.len()) + 16;
            if work > 1 << 20 {
                budget
                    .check()
                    .and(budget.check_memory(held.saturating_mul(size_of::<f64>()), "counting the cut sets"))?;
                work = 0;
            }
            counts.push(own);
            for child in branch.children() {
                uses[child] -= 1;
                if uses[child] == 0 {
                    held -= std::mem::take(&mut counts[child]).by_order.len();
                }
            }
        }
        let root = &counts[self.root as usize];
        Ok(std::iter::repeat_n(0.0, root.lowest).chain(root.by_order.iter().copied()).collect())
    }

    /// The leaves that are a set on their own.
    pub fn single_leaves(&self) -> Vec<usize> {
        let (mut singles, mut pending) = (Vec::new(), vec![self.root]);
        while let Some(node) = pending.pop() {
            singles.extend(self.leaf(node));
            if let Some(branch) = self.at(node) {
                pending.push(branch.rest);
                pending.extend((branch.cofactor == EMPTY_SET).then_some(branch.factor));
            }
        }
        singles
    }

    pub(super) fn without_sets(leaves: usize) -> Self {
        Self { leaves, branches: Vec::new(), root: NO_SETS }
    }

    pub(super) fn first_branch(&self) -> usize {
        FIRST_LEAF + self.leaves
    }

    /// The number of nodes.
    pub(super) fn len(&self) -> usize {
        self.first_branch() + self.branches.len()
    }

    pub(super) fn leaf(&self, node: u32) -> Option<usize> {
        (node as usize).checked_sub(FIRST_LEAF).filter(|&leaf| leaf < self.leaves)
    }

    pub(super) fn at(&self, node: u32) -> Option<Branch> {
        self.branches.get((node as usize).checked_sub(self.first_branch())?).copied()
    }

    /// The node of this branch. Every branch that is kept has a product with some set in it.
    pub(super) fn branch(&mut self, rest: u32, factor: u32, cofactor: u32) -> u32 {
        if factor == NO_SETS || cofactor == NO_SETS {
            return rest;
        }
        self.branches.push(Branch { rest, factor, cofactor });
        self.len() as u32 - 1
    }
}

impl Branch {
    pub fn children(&self) -> [usize; 3] {
        [self.rest, self.factor, self.cofactor].map(|child| child as usize)
    }
}

/// The coefficients of a family's counting polynomial, from its lowest order up.
#[derive(Clone, Default)]
struct Counts {
    lowest: usize,
    by_order: Vec<f64>,
}

impl Counts {
    fn of_branch(rest: &Self, factor: &Self, cofactor: &Self) -> Self {
        let start = factor.lowest + cofactor.lowest;
        let end = start + factor.by_order.len() + cofactor.by_order.len() - 1;
        let lowest = if rest.by_order.is_empty() { start } else { start.min(rest.lowest) };
        let mut by_order = vec![0.0; end.max(rest.lowest + rest.by_order.len()) - lowest];
        by_order[rest.lowest.saturating_sub(lowest)..][..rest.by_order.len()].copy_from_slice(&rest.by_order);
        let (short, long) =
            if factor.by_order.len() <= cofactor.by_order.len() { (factor, cofactor) } else { (cofactor, factor) };
        for (offset, count) in short.by_order.iter().enumerate() {
            by_order[start - lowest + offset..]
                .iter_mut()
                .zip(&long.by_order)
                .for_each(|(sum, other)| *sum += count * other);
        }
        Self { lowest, by_order }
    }
}
