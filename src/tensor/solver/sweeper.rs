//! What DMRG and AMEn share: an iterate whose cores are orthonormal towards a moving centre, with the
//! system projected on them.
//!
//! Sweeps always run forwards. To run backwards, everything is mirrored.

use super::local::Local;
use super::{Pass, System, stall};
use crate::budget::{Budget, Refusal};
use crate::tensor::core::{Core, Places, coordinates, unit};
use crate::tensor::dense::{Matrix, product};
use crate::tensor::frame::{Frame, Side};
use crate::tensor::shape::Mode;
use crate::tensor::{Operator, Train, Truncation};

/// A sweep has settled if no core changes by more than this many cutoffs.
const SETTLED_CHANGE: f64 = 50.0;
/// After this many sweeps at one cutoff, it is the truncation that keeps the cores moving.
const SWEEPS_PER_CUTOFF: usize = 4;

pub(super) struct Sweeper {
    /// The side that the sweep has passed, in its direction.
    pub behind: Flank,
    /// The side that it has yet to reach, from the far end.
    pub ahead: Flank,
    pub centre: Core,
    pub is_symmetric: bool,
    is_mirrored: bool,
    /// What takes an energy of this system to one of the system that it was made from.
    energy_scale: f64,
    /// The latest cutoff, and the sweeps that have used it.
    repeats: (f64, usize),
}

/// The system as seen from one end, and the iterate's cores from there up to the centre.
pub(super) struct Flank {
    pub matrix: Operator,
    pub right_side: Train,
    bases: Vec<Core>,
    /// One more than there are bases.
    frames: Vec<Frame>,
    bytes: usize,
}

/// The worst that a sweep has met so far.
#[derive(Default)]
pub(super) struct Tally {
    residual: f64,
    change: f64,
    dropped_energy: f64,
}

impl Sweeper {
    /// Stands at the end of a sweep that has solved nothing.
    pub fn new(system: System, energy_scale: f64, budget: &Budget) -> Result<Self, Refusal> {
        let ahead = Flank::new(system.matrix.mirrored(), system.right_side.mirrored());
        let behind = Flank::new(system.matrix, system.right_side);
        let (centre, is_symmetric) = (system.guess.cores[0].clone(), system.is_symmetric);
        let mut sweeper =
            Self { behind, ahead, centre, is_symmetric, is_mirrored: false, energy_scale, repeats: (0.0, 0) };
        sweeper.start_from(&system.guess, budget)?;
        Ok(sweeper)
    }

    /// Replaces the iterate, between two sweeps, by one whose modes run in the direction of the last.
    pub fn start_from(&mut self, guess: &Train, budget: &Budget) -> Result<(), Refusal> {
        while self.behind.pop().is_some() {}
        let mut carried = unit();
        for (position, core) in guess.cores.iter().enumerate() {
            self.centre = core.after(self.behind.mode(), &carried);
            if position + 1 < guess.cores.len() {
                let near = self.behind.side(&self.centre.places);
                let bases = decoupled(&near, self.centre.stacks.iter().map(Matrix::orthonormal).collect());
                let frame = near.project(&bases, &bases);
                carried = coordinates(&bases, &self.centre.stacks);
                self.behind.push(self.centre.with_stacks(bases), frame);
                self.check(0, budget)?;
            }
        }
        Ok(())
    }

    /// Makes ready for a sweep in the other direction.
    pub fn turn(&mut self) {
        self.centre = self.centre.mirrored(self.behind.mode(), self.ahead.mode());
        std::mem::swap(&mut self.behind, &mut self.ahead);
        self.is_mirrored = !self.is_mirrored;
    }

    /// Solves for the matrices between two sides, and returns bases for what truncation keeps of them.
    pub fn solve(
        &self,
        [near, far]: [&Side; 2],
        unknowns: &mut [Matrix],
        cutoff: f64,
        tally: &mut Tally,
        budget: &Budget,
    ) -> Result<Vec<Matrix>, Refusal> {
        let visit = Local::new(near, far, unknowns).improve(unknowns, self.is_symmetric, cutoff, budget)?;
        if !(visit.change.is_finite() && visit.residual.is_finite()) {
            return Err(stall("the tensor solver's numbers left the range of double precision"));
        }
        let bases = Truncation::at(cutoff).bases(unknowns);
        let mut diagonal = visit.diagonal.iter();
        for ((basis, kept), unknown) in bases.iter().zip(coordinates(&bases, unknowns)).zip(unknowns) {
            let mut dropped = unknown.clone();
            dropped.add_product(-1.0, basis.view(), kept.view());
            tally.dropped_energy += dropped.data.iter().zip(&mut diagonal).map(|(x, d)| d * x * x).sum::<f64>();
        }
        tally.residual = tally.residual.max(visit.residual);
        tally.change = tally.change.max(visit.change);
        Ok(bases)
    }

    /// Solves for the centre alone.
    pub fn solve_centre(&mut self, cutoff: f64, tally: &mut Tally, budget: &Budget) -> Result<Vec<Matrix>, Refusal> {
        let (near, far) = (self.behind.side(&self.centre.places), Side::of(self.ahead.frame()));
        self.check(Local::bytes(&near, &far, self.is_symmetric), budget)?;
        let mut unknowns = self.centre.stacks.clone();
        let bases = self.solve([&near, &far], &mut unknowns, cutoff, tally, budget)?;
        self.centre.stacks = unknowns;
        Ok(bases)
    }

    /// Fails if time is up, or if there is no room for this many more bytes.
    pub fn check(&self, bytes: usize, budget: &Budget) -> Result<(), Refusal> {
        budget.check()?;
        // Most measures solve two systems side by side.
        let total = (self.behind.bytes + self.ahead.bytes).saturating_mul(2).saturating_add(bytes);
        budget.check_memory(total, "the tensor solver")
    }

    pub fn finish(&mut self, cutoff: f64, tally: &Tally) -> Pass {
        self.repeats = (cutoff, if self.repeats.0 == cutoff { self.repeats.1 + 1 } else { 1 });
        let is_settled = tally.change <= SETTLED_CHANGE * cutoff || self.repeats.1 >= SWEEPS_PER_CUTOFF;
        let dropped_energy = self.energy_scale * tally.dropped_energy / self.centre.norm().powi(2);
        Pass { residual: tally.residual, is_settled, dropped_energy }
    }

    /// The iterate between two sweeps, with its modes in the direction of the last.
    pub fn iterate(&self) -> Train {
        let cores = self.behind.bases.iter().chain([&self.centre]).cloned().collect();
        Train { shape: self.behind.matrix.shape.clone(), cores }
    }

    pub fn solution(&self) -> Train {
        if self.is_mirrored { self.iterate().mirrored() } else { self.iterate() }
    }
}

impl Flank {
    fn new(matrix: Operator, right_side: Train) -> Self {
        let bytes = matrix.bytes().saturating_add(right_side.bytes());
        Self { matrix, right_side, bases: Vec::new(), frames: vec![Frame::boundary(true)], bytes }
    }

    /// The first mode that has no basis yet.
    pub fn mode(&self) -> &Mode {
        &self.matrix.shape.modes()[self.bases.len()]
    }

    pub fn frame(&self) -> &Frame {
        &self.frames[self.bases.len()]
    }

    pub fn bases(&self) -> &[Core] {
        &self.bases
    }

    /// The system on this flank and on its next mode, where the iterate's blocks lie at `trial`.
    pub fn side(&self, trial: &Places) -> Side<'_> {
        self.side_from(self.frame(), self.bases.len(), trial)
    }

    /// The same for any mode, and for any frame that ends before it.
    pub fn side_from<'a>(&self, frame: &'a Frame, position: usize, trial: &Places) -> Side<'a> {
        let mode = &self.matrix.shape.modes()[position];
        let right_side = self.right_side.cores[position].after(mode, &frame.right_side);
        Side::across(frame, &self.matrix.links[position], &right_side.places, trial, right_side.stacks)
    }

    pub fn push(&mut self, basis: Core, frame: Frame) {
        self.bytes += basis.bytes() + frame.bytes();
        self.bases.push(basis);
        self.frames.push(frame);
    }

    /// Gives up the basis next to the centre, if any is left.
    pub fn pop(&mut self) -> Option<Core> {
        let basis = self.bases.pop()?;
        self.bytes -= basis.bytes() + self.frames.pop()?.bytes();
        Some(basis)
    }
}

/// The same spaces, rotated so that the matrix within each node is nearly diagonal on this side.
/// That separates slow from fast modes, and makes the diagonal a good preconditioner.
pub(super) fn decoupled(near: &Side, mut bases: Vec<Matrix>) -> Vec<Matrix> {
    let mut sums: Vec<_> = bases.iter().map(|basis| Matrix::zeros(basis.columns, basis.columns)).collect();
    let mut scratch = Vec::new();
    for lane in near.lanes.iter().filter(|lane| lane.row_node == lane.column_node && !lane.is_identity) {
        let basis = &bases[lane.row_node];
        if basis.columns > 1 {
            near.add_projection(lane, basis, basis, &mut sums[lane.row_node], &mut scratch);
        }
    }
    for (basis, sum) in bases.iter_mut().zip(sums).filter(|(basis, _)| basis.columns > 1) {
        *basis = product(basis.view(), sum.symmetric_eigenvectors().view());
    }
    bases
}
