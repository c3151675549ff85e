//! One mode of a train: a dense block for each edge, with a rank for each node.

use std::ops::Range;

use super::dense::{Matrix, Target, View, joint_norm, product};
use super::shape::Mode;

/// The blocks of the edges that arrive at one node are stored one above the other. These stacks are
/// what gets factored: paths to different nodes are different states, so nodes never mix.
#[derive(Clone)]
pub(super) struct Core {
    pub stacks: Vec<Matrix>,
    pub places: Places,
}

/// Where each edge's block lies in the stacks.
#[derive(Clone)]
pub(super) struct Places {
    /// For each edge, its node and its rows there.
    pub edges: Vec<(usize, Range<usize>)>,
    /// For each node, the rows of its stack.
    pub heights: Vec<usize>,
}

impl Places {
    /// For the given ranks of the nodes before the mode.
    pub fn new(mode: &Mode, before: &[usize]) -> Self {
        let mut heights = vec![0; mode.targets];
        let mut edges = Vec::with_capacity(mode.edges.len());
        for edge in &mode.edges {
            let top = heights[edge.to];
            heights[edge.to] += before[edge.from];
            edges.push((edge.to, top..heights[edge.to]));
        }
        Self { edges, heights }
    }
}

impl Core {
    pub fn zeros(mode: &Mode, before: &[usize], after: &[usize]) -> Self {
        let places = Places::new(mode, before);
        let stacks = places.heights.iter().zip(after).map(|(&rows, &columns)| Matrix::zeros(rows, columns)).collect();
        Self { stacks, places }
    }

    /// A core with the same ranks before it, and these stacks.
    pub fn with_stacks(&self, stacks: Vec<Matrix>) -> Self {
        Self { stacks, places: self.places.clone() }
    }

    /// The rank of each node after the mode.
    pub fn ranks(&self) -> Vec<usize> {
        self.stacks.iter().map(|stack| stack.columns).collect()
    }

    /// The rank of each node before the mode.
    pub fn ranks_before(&self, mode: &Mode) -> Vec<usize> {
        let mut ranks = vec![0; mode.sources];
        mode.edges.iter().zip(&self.places.edges).for_each(|(edge, (_, rows))| ranks[edge.from] = rows.len());
        ranks
    }

    pub fn block(&self, edge: usize) -> View<'_> {
        let (node, rows) = &self.places.edges[edge];
        self.stacks[*node].view().rows(rows.clone())
    }

    /// The part of an edge's block that starts at this entry.
    pub fn at(&mut self, edge: usize, row: usize, column: usize) -> Target<'_> {
        let (node, rows) = &self.places.edges[edge];
        self.stacks[*node].at(rows.start + row, column)
    }

    pub fn entry(&mut self, edge: usize, row: usize, column: usize) -> &mut f64 {
        let (node, rows) = &self.places.edges[edge];
        &mut self.stacks[*node][(rows.start + row, column)]
    }

    /// Each block, multiplied from the left by the matrix of the node that its edge leaves.
    pub fn after(&self, mode: &Mode, carried: &[Matrix]) -> Self {
        let before: Vec<_> = carried.iter().map(|matrix| matrix.rows).collect();
        let mut core = Self::zeros(mode, &before, &self.ranks());
        for (number, edge) in mode.edges.iter().enumerate() {
            core.at(number, 0, 0).add_product(1.0, carried[edge.from].view(), self.block(number));
        }
        core
    }

    /// The core as seen from the other end of the train. `mode` and `mirrored` are the two views of its mode.
    pub fn mirrored(&self, mode: &Mode, mirrored: &Mode) -> Self {
        let mut core = Self::zeros(mirrored, &self.ranks(), &self.ranks_before(mode));
        (0..mode.edges.len()).for_each(|edge| core.at(edge, 0, 0).add(1.0, self.block(edge).transpose()));
        core
    }

    pub fn norm(&self) -> f64 {
        joint_norm(&self.stacks)
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.places.edges.as_slice()) + bytes(&self.stacks)
    }
}

/// For each node, the coordinates of its stack in its basis.
pub(super) fn coordinates(bases: &[Matrix], stacks: &[Matrix]) -> Vec<Matrix> {
    bases.iter().zip(stacks).map(|(basis, stack)| product(basis.view().transpose(), stack.view())).collect()
}

pub(super) fn bytes(matrices: &[Matrix]) -> usize {
    size_of_val(matrices) + matrices.iter().map(|matrix| size_of_val(matrix.data.as_slice())).sum::<usize>()
}

/// What is carried into the first mode.
pub(super) fn unit() -> Vec<Matrix> {
    vec![Matrix::identity(1)]
}

/// The bytes of matrices of these sizes, without overflow.
pub(super) fn bytes_for(rows: &[usize], columns: &[usize]) -> usize {
    let entries: f64 = rows.iter().zip(columns).map(|(&rows, &columns)| rows as f64 * columns as f64).sum();
    (entries * size_of::<f64>() as f64) as usize
}
