//! Alternating sweeps: AMEn (Dolgov and Savostyanov), constrained to a set of states.
//!
//! Szekeres (2020) imposes the constraint by a Hadamard product, which spoils the orthogonality of
//! the frames. Here each node of the shape has bases of its own, so the frames are exactly orthonormal
//! and exactly zero outside the set.

use rand::{Rng, SeedableRng};

use super::basis;
use super::local::{GMRES_STEPS, Local};
use super::weights::Weights;
use crate::budget::{Budget, Refusal};
use crate::numeric::Random;
use crate::tensor::core::coordinates;
use crate::tensor::dense::Matrix;
use crate::tensor::frame::{Frame, Side};
use crate::tensor::{Operator, Train};

/// The share of the truncation error below which local equations are not solved further.
const LOCAL_ACCURACY: f64 = 0.1;

/// The equations `matrix · x = right_side`.
pub(super) struct Equations<'a> {
    pub matrix: &'a Operator,
    pub right_side: &'a Train,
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
    solution: Train,
    way: Way,
    way_back: Way,
    /// For each bond, the equations on the side of it away from the current mode.
    frames: Vec<Frame>,
    random: Random,
}

/// The equations as a sweep in one direction meets them.
struct Way {
    matrix: Operator,
    right_side: Train,
    constant: Train,
    shares: Vec<Vec<f64>>,
    is_mirrored: bool,
}

impl<'a> Sweeper<'a> {
    pub fn new(equations: &Equations, guess: &Train, weights: &'a Weights) -> Self {
        let way_back = Way::new(equations, weights);
        let mut sweeper = Self {
            weights,
            singular: equations.singular,
            solution: weights.apply(guess, f64::sqrt).mirrored(),
            way: way_back.mirrored(),
            way_back,
            frames: (0..=guess.cores.len()).map(|_| Frame::boundary(true)).collect(),
            random: Random::seed_from_u64(0),
        };
        for mode in 0..guess.cores.len() - 1 {
            let core = &sweeper.solution.cores[mode];
            let constants = sweeper.constants(mode).into_iter().zip(&core.stacks);
            let bases: Vec<_> =
                constants.map(|(constant, stack)| basis::joined(&constant, stack, stack.columns)).collect();
            let (near, links) = (&sweeper.frames[mode], &sweeper.way.matrix.links[mode]);
            let frame =
                Side::across(near, links, &core.places, &core.places, sweeper.sources(mode)).project(&bases, &bases);
            sweeper.pass(mode, bases, frame);
        }
        sweeper.turn();
        sweeper
    }

    /// Solves for each core in turn, dropping what has a norm below `threshold`. Returns the largest change.
    pub fn sweep(&mut self, threshold: f64, budget: &Budget) -> Result<f64, Refusal> {
        let mut change = 0.0f64;
        let mut kept = self.frames.iter().map(Frame::bytes).fold(self.solution.bytes(), usize::saturating_add);
        for mode in 0..self.solution.cores.len() {
            let (sources, mut bases) = (self.sources(mode), self.constants(mode));
            let core = &mut self.solution.cores[mode];
            // What is kept may grow by half in a sweep, and the caller has copies of the solution.
            kept = kept.saturating_add(core.bytes().saturating_mul(3));
            let needed = core.bytes().saturating_mul(GMRES_STEPS).saturating_add(kept.saturating_mul(2));
            budget.check_memory(needed, "the tensor train")?;
            let frames = [&self.frames[mode], &self.frames[mode + 1]];
            let mut local = Local::new(&self.way.matrix.links[mode], frames, core, sources);
            local.null_vector = self.singular.then(|| self.way.shares[mode].iter().map(|share| share.sqrt()).collect());
            change = change.max(local.improve(core, LOCAL_ACCURACY * threshold, budget)?);
            if mode + 2 < self.frames.len() {
                basis::extend(&mut bases, &core.stacks, threshold, usize::MAX)?;
                let widths: Vec<_> = bases.iter().map(|basis| growth(basis.columns) + 2).collect();
                let sketch = local.sketch_residual(core, &widths, &mut || self.random.random::<f64>() - 0.5);
                let count = growth(bases.iter().map(|basis| basis.columns).sum()) + bases.len();
                basis::extend(&mut bases, &sketch, 0.0, count)?;
                let frame = local.side.project(&bases, &bases);
                self.pass(mode, bases, frame);
            }
        }
        self.turn();
        Ok(change)
    }

    /// The weighted mean of `right_side - matrix · x`.
    pub fn mean_residual(&self) -> f64 {
        let Way { matrix, right_side, constant, .. } = &self.way;
        constant.dot(right_side) - matrix.form(constant, &self.solution)
    }

    /// The solution's root mean square.
    pub fn norm(&self) -> f64 {
        self.solution.cores[0].norm()
    }

    pub fn solution(&self) -> Train {
        let solution = self.way.is_mirrored.then(|| self.solution.mirrored());
        self.weights.apply(solution.as_ref().unwrap_or(&self.solution), |weight| weight.sqrt().recip())
    }

    fn constants(&self, mode: usize) -> Vec<Matrix> {
        basis::constants(&self.solution.shape.modes()[mode], &self.way.shares[mode], &self.solution.cores[mode])
    }

    /// The right side's stacks in the near bases.
    fn sources(&self, mode: usize) -> Vec<Matrix> {
        self.way.right_side.cores[mode].after(&self.solution.shape.modes()[mode], &self.frames[mode].right_side).stacks
    }

    /// Makes the bases this mode's core, and hands the old core's coordinates in them to the next.
    fn pass(&mut self, mode: usize, bases: Vec<Matrix>, frame: Frame) {
        let Train { shape, cores } = &mut self.solution;
        cores[mode + 1] = cores[mode + 1].after(&shape.modes()[mode + 1], &coordinates(&bases, &cores[mode].stacks));
        cores[mode].stacks = bases;
        self.frames[mode + 1] = frame;
    }

    fn turn(&mut self) {
        std::mem::swap(&mut self.way, &mut self.way_back);
        self.solution = self.solution.mirrored();
        self.frames.reverse();
    }
}

/// How many directions of the residual are added to this many of the solution.
fn growth(rank: usize) -> usize {
    3 + rank / 4
}

impl Way {
    fn new(equations: &Equations, weights: &Weights) -> Self {
        let mut matrix = equations.matrix.clone();
        for (links, choices) in matrix.links.iter_mut().zip(&weights.choices) {
            links.iter_mut().for_each(|link| link.value *= (choices[link.row] / choices[link.column]).sqrt());
        }
        Self {
            constant: Train::product(&matrix.shape, |mode, edge| weights.choices[mode][edge].sqrt()),
            matrix,
            right_side: weights.apply(equations.right_side, f64::sqrt),
            shares: weights.shares.clone(),
            is_mirrored: false,
        }
    }

    fn mirrored(&self) -> Self {
        Self {
            matrix: self.matrix.mirrored(),
            right_side: self.right_side.mirrored(),
            constant: self.constant.mirrored(),
            shares: self.shares.iter().rev().cloned().collect(),
            is_mirrored: !self.is_mirrored,
        }
    }
}
