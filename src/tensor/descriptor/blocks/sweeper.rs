//! Alternating sweeps over a block train: AMEn (Dolgov and Savostyanov), constrained to a layout.
//!
//! Szekeres (2020) imposes the constraint by a Hadamard product, which spoils the orthogonality of
//! the frames. Here each node has bases of its own. The beginnings of different nodes share no state,
//! so the frames are exactly orthonormal and exactly zero outside the set.

use rand::{Rng, SeedableRng};

use super::super::kronecker::Kronecker;
use super::basis;
use super::local::{GMRES_STEPS, Local};
use super::stage::{Projection, Stage};
use super::train::{BlockTrain, extend_overlaps, unit};
use super::weights::{Weights, mirror};
use crate::budget::{Budget, Refusal};
use crate::numeric::Random;
use crate::tensor::dense::{Matrix, norm, product};

/// The equations `matrix · x = right_side`.
pub(super) struct Equations<'a> {
    pub matrix: &'a Kronecker,
    pub right_side: &'a BlockTrain,
    /// Whether the matrix is a generator. Both x and the right side then count only up to a constant.
    pub singular: bool,
}

/// Improves a solution, in the mean-square norm of some weights.
///
/// Its trains hold functions times the square roots of the weights. Everything is listed in the order
/// of the next sweep, and all cores of the solution but the first are orthonormal.
pub(super) struct Sweeper<'a> {
    weights: &'a Weights,
    singular: bool,
    solution: BlockTrain,
    right_side: BlockTrain,
    stages: Vec<Stage>,
    stages_back: Vec<Stage>,
    is_mirrored: bool,
    /// For each bond, the matrix and the right side on the side of it away from the current mode.
    projections: Vec<Vec<Projection>>,
    overlaps: Vec<Vec<Matrix>>,
    random: Random,
}

/// The share of the truncation error below which local equations are not solved further.
const LOCAL_ACCURACY: f64 = 0.1;

impl<'a> Sweeper<'a> {
    pub fn new(equations: &Equations, guess: BlockTrain, weights: &'a Weights) -> Self {
        let mut matrix = equations.matrix.clone();
        for (links, choices) in matrix.links.iter_mut().zip(&weights.choices) {
            links.iter_mut().for_each(|link| link.value *= (choices[link.row] / choices[link.column]).sqrt());
        }
        let stage = |((ends, shares), links): ((&Vec<_>, &Vec<_>), &Vec<_>)| Stage::new(ends, shares, links);
        let mut ends_back = weights.ends.clone();
        mirror(&mut ends_back);
        let bonds = ends_back.len() + 1;
        let mut sweeper = Self {
            weights,
            singular: equations.singular,
            solution: guess.weighted(weights, 0.5),
            right_side: equations.right_side.clone().weighted(weights, 0.5),
            stages: weights.ends.iter().zip(&weights.shares).zip(&matrix.links).map(stage).collect(),
            stages_back: ends_back
                .iter()
                .zip(weights.shares.iter().rev())
                .zip(&matrix.mirrored().links)
                .map(stage)
                .collect(),
            is_mirrored: false,
            projections: vec![Projection::boundary(); bonds],
            overlaps: vec![unit(); bonds],
            random: Random::seed_from_u64(0),
        };
        sweeper.turn();
        for mode in 0..bonds - 2 {
            sweeper.pass(mode, &basis::spanning(&sweeper.stages[mode], &sweeper.solution.cores[mode]));
        }
        sweeper.turn();
        sweeper
    }

    /// Solves for each core in turn, dropping what has a norm below `threshold`. Returns the largest change.
    pub fn sweep(&mut self, threshold: f64, budget: &Budget) -> Result<f64, Refusal> {
        let mut change = 0.0f64;
        for mode in 0..self.stages.len() {
            budget.check_memory(self.working_bytes(mode), "the tensor train")?;
            let stage = &self.stages[mode];
            let sources: Vec<_> = (stage.ends.iter().zip(&self.right_side.cores[mode]))
                .map(|(&(near, _), block)| product(self.overlaps[mode][near].view(), block.view()))
                .collect();
            let right_side: Vec<_> = (stage.ends.iter().zip(&sources))
                .map(|(&(_, far), source)| product(source.view(), self.overlaps[mode + 1][far].view().transpose()))
                .collect();
            let (near, far) = (&self.projections[mode], &self.projections[mode + 1]);
            let local = Local { stage, near, far, singular: self.singular };
            let blocks = &mut self.solution.cores[mode];
            change = change.max(local.improve(blocks, &right_side, LOCAL_ACCURACY * threshold, budget)?);
            if mode + 1 < self.stages.len() {
                let bases = self.new_bases(mode, &sources, threshold)?;
                self.pass(mode, &bases);
            }
        }
        self.turn();
        Ok(change)
    }

    /// The weighted mean of `right_side - matrix · x`.
    pub fn mean_residual(&self) -> f64 {
        let (mut projections, mut overlaps) = (Projection::boundary(), unit());
        for (stage, (blocks, right_side)) in
            self.stages.iter().zip(self.solution.cores.iter().zip(&self.right_side.cores))
        {
            let scalars = vec![Matrix::zeros(1, 1); blocks.len()];
            let constant = basis::unstack(stage, &basis::constants(stage, &scalars), &scalars);
            projections = stage.project(&projections, &constant, blocks);
            overlaps = extend_overlaps(&overlaps, &stage.ends, &constant, right_side);
        }
        overlaps[0][(0, 0)] - projections.first().map_or(0.0, |projection| projection.matrix[(0, 0)])
    }

    /// The solution's root mean square.
    pub fn norm(&self) -> f64 {
        self.solution.cores[0].iter().fold(0.0, |sum, block| norm(&block.data).hypot(sum))
    }

    pub fn solution(&self) -> BlockTrain {
        let mut solution = self.solution.clone();
        if self.is_mirrored {
            solution.mirror();
        }
        solution.weighted(self.weights, -0.5)
    }

    /// What is kept, its copies in the caller's hands, and the vectors of one local solve.
    fn working_bytes(&self, mode: usize) -> usize {
        let bytes = |matrix: &Matrix| size_of_val(matrix.data.as_slice()) + size_of::<Matrix>();
        let projections: usize = self.projections.iter().flatten().map(|projection| bytes(&projection.matrix)).sum();
        let (stage, blocks) = (&self.stages[mode], &self.solution.cores[mode]);
        let vectors = GMRES_STEPS + 10 + stage.slots.len() / blocks.len();
        let local = blocks.iter().map(bytes).sum::<usize>().saturating_mul(vectors);
        projections.saturating_add(local).saturating_add(self.solution.bytes().saturating_mul(4))
    }

    fn new_bases(&mut self, mode: usize, sources: &[Matrix], threshold: f64) -> Result<Vec<Matrix>, Refusal> {
        let (stage, blocks) = (&self.stages[mode], &self.solution.cores[mode]);
        let mut bases = basis::constants(stage, blocks);
        basis::extend(&mut bases, &basis::stack(stage, blocks), threshold, usize::MAX)?;
        let growth = |rank: usize| 3 + rank / 4;
        let widths: Vec<_> = bases.iter().map(|basis| growth(basis.columns) + 2).collect();
        let count = growth(bases.iter().map(|basis| basis.columns).sum()) + bases.len();
        basis::extend(&mut bases, &self.sketch_residual(mode, sources, &widths), 0.0, count)?;
        Ok(bases)
    }

    /// For each far node, random combinations of the near factors of the residual's terms.
    ///
    /// The far factors are left out but for their size, so directions that the far bases lack are found too.
    fn sketch_residual(&mut self, mode: usize, sources: &[Matrix], widths: &[usize]) -> Vec<Matrix> {
        let (stage, blocks) = (&self.stages[mode], &self.solution.cores[mode]);
        let mut mixer = |far: &Matrix, node: usize| {
            let size = norm(&far.data) / (far.columns.min(far.rows) as f64).sqrt();
            Matrix::from_fn(far.columns, widths[node], |_, _| size * (self.random.random::<f64>() - 0.5))
        };
        let source_mixers: Vec<_> =
            self.overlaps[mode + 1].iter().enumerate().map(|(node, far)| mixer(far, node)).collect();
        let mut sketches: Vec<_> = (stage.ends.iter().zip(sources))
            .map(|(&(_, far), source)| product(source.view(), source_mixers[far].view()))
            .collect();
        let far = &self.projections[mode + 1];
        let mut mixers = vec![None; far.len()];
        for (&(channel, row), slot) in stage.slots.iter().zip(stage.spread(&self.projections[mode], blocks)) {
            let mixer = mixers[channel].get_or_insert_with(|| mixer(&far[channel].matrix, stage.ends[row].1));
            sketches[row].add_product(1.0, slot.view(), mixer.view());
        }
        basis::stack(stage, &sketches)
    }

    /// Makes the bases this mode's core, and hands the old core's coefficients in them to the next.
    fn pass(&mut self, mode: usize, bases: &[Matrix]) {
        let stage = &self.stages[mode];
        let carried: Vec<_> = (bases.iter().zip(basis::stack(stage, &self.solution.cores[mode])))
            .map(|(basis, stack)| product(basis.view().transpose(), stack.view()))
            .collect();
        for (block, &(near, _)) in self.solution.cores[mode + 1].iter_mut().zip(&self.stages[mode + 1].ends) {
            *block = product(carried[near].view(), block.view());
        }
        let core = basis::unstack(stage, bases, &self.solution.cores[mode]);
        self.projections[mode + 1] = stage.project(&self.projections[mode], &core, &core);
        self.overlaps[mode + 1] =
            extend_overlaps(&self.overlaps[mode], &stage.ends, &core, &self.right_side.cores[mode]);
        self.solution.cores[mode] = core;
    }

    fn turn(&mut self) {
        std::mem::swap(&mut self.stages, &mut self.stages_back);
        self.is_mirrored = !self.is_mirrored;
        self.solution.mirror();
        self.right_side.mirror();
        self.projections.reverse();
        self.overlaps.reverse();
    }
}
