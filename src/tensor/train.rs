//! Vectors as tensor trains (Oseledets 2011), block-sparse on a [`Shape`].
//!
//! The entry of a state is the product of the blocks along its path. Rounding makes the cores
//! orthonormal from one end and truncates from the other, so that what is dropped at each bond is
//! an error of just that norm in the vector.

use super::core::{Core, coordinates, unit};
use super::dense::{Matrix, joint_norm};
use super::shape::Shape;
use crate::budget::{Budget, Refusal};
use crate::limits;

#[derive(Clone)]
pub(crate) struct Train {
    pub(super) shape: Shape,
    pub(super) cores: Vec<Core>,
}

/// How much may be dropped at each node. A node always keeps rank 1.
#[derive(Clone, Copy)]
pub(crate) struct Truncation {
    /// The norm that may be dropped, relative to that of the whole vector.
    pub cutoff: f64,
    pub max_rank: usize,
}

impl Truncation {
    pub fn at(cutoff: f64) -> Self {
        Self { cutoff, max_rank: limits::TRAIN_RANK }
    }

    /// A basis for each of a bond's matrices, which together hold the whole norm of the vector.
    pub(super) fn bases(self, stacks: &[Matrix]) -> Vec<Matrix> {
        let threshold = self.cutoff * joint_norm(stacks);
        stacks.iter().map(|stack| stack.dominant_basis(threshold, self.max_rank)).collect()
    }
}

impl Train {
    /// The vector whose entries are products of one `value(mode, edge)` for each mode.
    pub fn product(shape: &Shape, value: impl Fn(usize, usize) -> f64) -> Self {
        let mut cores = Vec::new();
        for (position, mode) in shape.modes().iter().enumerate() {
            let mut core = Core::zeros(mode, &vec![1; mode.sources], &vec![1; mode.targets]);
            (0..mode.edges.len()).for_each(|edge| *core.entry(edge, 0, 0) = value(position, edge));
            cores.push(core);
        }
        Self { shape: shape.clone(), cores }
    }

    pub fn dot(&self, other: &Self) -> f64 {
        let mut overlaps = unit();
        for ((mode, own), other) in self.shape.modes().iter().zip(&self.cores).zip(&other.cores) {
            overlaps = coordinates(&own.stacks, &other.after(mode, &overlaps).stacks);
        }
        overlaps[0].data[0]
    }

    /// Where a sum has cancelled, this is accurate only after rounding.
    pub fn norm(&self) -> f64 {
        self.dot(self).abs().sqrt()
    }

    pub fn scaled(mut self, factor: f64) -> Self {
        let last = self.cores.len() - 1;
        self.cores[last].stacks[0].scale(factor);
        self
    }

    /// `self + factor · other`, with the sum of their ranks.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let (mut cores, mut before, mut top) = (Vec::new(), vec![1], vec![0]);
        for (position, mode) in self.shape.modes().iter().enumerate() {
            let (own, added) = (&self.cores[position], &other.cores[position]);
            let is_last = position + 1 == self.cores.len();
            let side = if is_last { vec![0] } else { own.ranks() };
            let after: Vec<_> = side.iter().zip(added.ranks()).map(|(own, added)| own + added).collect();
            let mut core = Core::zeros(mode, &before, &after);
            for (number, edge) in mode.edges.iter().enumerate() {
                core.at(number, 0, 0).add(1.0, own.block(number));
                core.at(number, top[edge.from], side[edge.to])
                    .add(if is_last { factor } else { 1.0 }, added.block(number));
            }
            cores.push(core);
            (before, top) = (after, side);
        }
        Self { shape: self.shape.clone(), cores }
    }

    /// The sum of weighted trains, rounded after each term.
    pub(super) fn combination<'a>(
        terms: impl Iterator<Item = (f64, &'a Self)>,
        shape: &Shape,
        truncation: Truncation,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let mut sum = Self::product(shape, |_, _| 0.0);
        for (weight, term) in terms {
            sum = sum.plus(weight, term).rounded(truncation, budget)?;
        }
        Ok(sum)
    }

    /// Nearly the same vector with lower ranks. All cores but the first are orthonormal from the far end.
    pub fn rounded(&self, truncation: Truncation, budget: &Budget) -> Result<Self, Refusal> {
        self.orthonormal(budget)?.truncated(truncation, budget)
    }

    /// The second half of rounding, for a train whose cores are orthonormal up to the last.
    pub(super) fn truncated(&self, truncation: Truncation, budget: &Budget) -> Result<Self, Refusal> {
        Ok(self.mirrored().rebased(&|stacks| truncation.bases(stacks), budget)?.mirrored())
    }

    /// The same vector, with orthonormal stacks in all cores but the last.
    pub(super) fn orthonormal(&self, budget: &Budget) -> Result<Self, Refusal> {
        self.rebased(&|stacks| stacks.iter().map(Matrix::orthonormal).collect(), budget)
    }

    /// Replaces the stacks of each core by bases for them, and carries their coordinates to the next.
    fn rebased(&self, bases: &dyn Fn(&[Matrix]) -> Vec<Matrix>, budget: &Budget) -> Result<Self, Refusal> {
        budget.check_memory(self.bytes().saturating_mul(4), "a tensor train")?;
        let (mut cores, mut carried) = (Vec::new(), unit());
        for (mode, core) in self.shape.modes().iter().zip(&self.cores) {
            budget.check()?;
            let mut core = core.after(mode, &carried);
            if cores.len() + 1 < self.cores.len() {
                let bases = bases(&core.stacks);
                carried = coordinates(&bases, &core.stacks);
                core.stacks = bases;
            }
            cores.push(core);
        }
        Ok(Self { shape: self.shape.clone(), cores })
    }

    /// The same vector with its modes in the opposite order.
    pub(super) fn mirrored(&self) -> Self {
        let shape = self.shape.mirrored();
        let views = self.shape.modes().iter().rev().zip(shape.modes());
        let cores = self.cores.iter().rev().zip(views).map(|(core, (mode, mirrored))| core.mirrored(mode, mirrored));
        Self { cores: cores.collect(), shape }
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    /// The rank of each bond, the two ends included: the sum over its nodes.
    pub fn ranks(&self) -> Vec<usize> {
        std::iter::once(1).chain(self.cores.iter().map(|core| core.ranks().iter().sum())).collect()
    }

    pub fn max_rank(&self) -> usize {
        self.ranks().into_iter().fold(1, usize::max)
    }

    /// The numbers that its cores hold.
    pub fn entries(&self) -> usize {
        self.cores.iter().flat_map(|core| &core.stacks).map(|stack| stack.data.len()).sum()
    }

    pub fn bytes(&self) -> usize {
        self.cores.iter().map(Core::bytes).fold(0, usize::saturating_add)
    }
}
