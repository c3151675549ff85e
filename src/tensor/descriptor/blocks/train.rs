//! A function on the states of a layout, as a train whose cores are block sparse.

use super::super::kronecker::Kronecker;
use super::super::layout::Layout;
use super::weights::{Ends, Weights, ends};
use crate::tensor::dense::{Matrix, add_scaled, product};

/// Each node of the layout has a rank, and each edge a block from the rank of one end to that of the
/// other. A state's entry is the product of the blocks along its path; other states have none.
#[derive(Clone)]
pub(in super::super) struct BlockTrain {
    pub(super) cores: Vec<Vec<Matrix>>,
}

impl BlockTrain {
    pub fn from_function(function: &Kronecker, layout: &Layout) -> Self {
        // Each channel's number among those of its node, and each node's rank.
        let (mut places, mut ranks) = (vec![Some(0)], vec![1]);
        let mut cores = Vec::new();
        for (position, (links, mode)) in function.links.iter().zip(&layout.modes).enumerate() {
            let mut next_places = vec![None; function.rank(position + 1)];
            let mut next_ranks = vec![0; layout.width(position + 1)];
            for link in links {
                next_places[link.right].get_or_insert_with(|| {
                    let rank = &mut next_ranks[mode.edges[link.row].to];
                    *rank += 1;
                    *rank - 1
                });
            }
            if position + 1 == layout.modes.len() {
                next_ranks[0] = 1;
            }
            let mut blocks: Vec<_> =
                mode.edges.iter().map(|edge| Matrix::zeros(ranks[edge.from], next_ranks[edge.to])).collect();
            for link in links {
                if let Some(place) = places[link.left].zip(next_places[link.right]) {
                    blocks[link.row][place] += link.value;
                }
            }
            cores.push(blocks);
            (places, ranks) = (next_places, next_ranks);
        }
        Self { cores }
    }

    pub fn zero(layout: &Layout) -> Self {
        Self::from_function(&Kronecker { links: vec![Vec::new(); layout.modes.len()] }, layout)
    }

    /// Multiplies each entry by its state's weight to the given power.
    pub(super) fn weighted(mut self, weights: &Weights, power: f64) -> Self {
        for (block, choice) in self.cores.iter_mut().flatten().zip(weights.choices.iter().flatten()) {
            let factor = choice.powf(power);
            block.data.iter_mut().for_each(|entry| *entry *= factor);
        }
        self
    }

    /// The weighted mean of the function.
    pub(super) fn mean(&self, weights: &Weights) -> f64 {
        let scalars = |choices: &Vec<f64>| choices.iter().map(|&choice| Matrix::from_fn(1, 1, |_, _| choice)).collect();
        self.dot_along(&Self { cores: weights.choices.iter().map(scalars).collect() }, &weights.ends)
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.cores[0].iter_mut().flat_map(|block| &mut block.data).for_each(|entry| *entry *= factor);
        self
    }

    pub fn plus(&self, other: &Self) -> Self {
        let last = self.cores.len() - 1;
        let block = |mode: usize, own: &Matrix, other: &Matrix| {
            let (top, left) = (if mode == 0 { 0 } else { own.rows }, if mode == last { 0 } else { own.columns });
            let mut sum = Matrix::zeros(top + other.rows, left + other.columns);
            for (part, top, left) in [(own, 0, 0), (other, top, left)] {
                for (at, entry) in part.data.iter().enumerate() {
                    sum[(top + at / part.columns, left + at % part.columns)] += *entry;
                }
            }
            sum
        };
        let core =
            |mode: usize| self.cores[mode].iter().zip(&other.cores[mode]).map(|(a, b)| block(mode, a, b)).collect();
        Self { cores: (0..=last).map(core).collect() }
    }

    /// The Kronecker product of a vector, as a new first mode, with this train.
    pub(super) fn with_first_mode(&self, vector: &[f64]) -> Self {
        let first = vector.iter().map(|&entry| Matrix::from_fn(1, 1, |_, _| entry)).collect();
        Self { cores: [&[first], self.cores.as_slice()].concat() }
    }

    /// Sums over a first mode of one node, with the given factors.
    pub(super) fn without_first_mode(&self, factors: &[f64]) -> Self {
        let mut sum = Matrix::zeros(1, self.cores[0][0].columns);
        self.cores[0].iter().zip(factors).for_each(|(block, &factor)| add_scaled(&mut sum.data, factor, &block.data));
        let mut cores = self.cores[1..].to_vec();
        cores[0].iter_mut().for_each(|block| *block = product(sum.view(), block.view()));
        Self { cores }
    }

    /// Reverses the order of the modes.
    pub(super) fn mirror(&mut self) {
        self.cores.reverse();
        self.cores.iter_mut().flatten().for_each(|block| *block = block.transposed());
    }

    pub fn dot(&self, other: &Self, layout: &Layout) -> f64 {
        self.dot_along(other, &ends(layout))
    }

    fn dot_along(&self, other: &Self, ends: &Ends) -> f64 {
        let modes = ends.iter().zip(self.cores.iter().zip(&other.cores));
        modes.fold(unit(), |overlaps, (ends, (own, other))| extend_overlaps(&overlaps, ends, own, other))[0][(0, 0)]
    }

    /// The summed ranks of the nodes between each two modes.
    pub(super) fn ranks(&self, ends: &Ends) -> Vec<usize> {
        let rank = |(ends, blocks): (&Vec<(usize, usize)>, &Vec<Matrix>)| {
            let mut nodes: Vec<_> = ends.iter().zip(blocks).map(|(&(near, _), block)| (near, block.rows)).collect();
            nodes.sort_unstable();
            nodes.dedup();
            nodes.iter().map(|&(_, rank)| rank).sum()
        };
        ends.iter().zip(&self.cores).skip(1).map(rank).collect()
    }

    pub(super) fn bytes(&self) -> usize {
        self.cores.iter().flatten().map(|block| size_of_val(block.data.as_slice())).sum()
    }
}

/// What lies beyond either end of a train.
pub(super) fn unit() -> Vec<Matrix> {
    vec![Matrix::from_fn(1, 1, |_, _| 1.0)]
}

/// From the inner products of two trains' beginnings at each node, those one mode further on.
pub(super) fn extend_overlaps(
    overlaps: &[Matrix],
    ends: &[(usize, usize)],
    own: &[Matrix],
    other: &[Matrix],
) -> Vec<Matrix> {
    let mut extended: Vec<Option<Matrix>> = vec![None; ends.iter().map(|&(_, far)| far + 1).max().unwrap_or(0)];
    for (&(near, far), (own, other)) in ends.iter().zip(own.iter().zip(other)) {
        let half = product(overlaps[near].view(), other.view());
        let sum = extended[far].get_or_insert_with(|| Matrix::zeros(own.columns, other.columns));
        sum.add_product(1.0, own.view().transpose(), half.view());
    }
    extended.into_iter().flatten().collect()
}
