//! The alternating minimal energy method, AMEn (Dolgov and Savostyanov 2014).
//!
//! One core at a time is solved for and truncated. Its basis is then enriched by the residual, as
//! seen through the *probe*: a second train, of small fixed rank, that the same sweeps fit to the
//! residual. One-site systems stay small where modes are large.

use super::local::Local;
use super::sweeper::{Flank, Sweeper, Tally, decoupled};
use super::{Iteration, Pass, System};
use crate::budget::{Budget, Refusal};
use crate::tensor::Train;
use crate::tensor::core::coordinates;
use crate::tensor::dense::{Matrix, product};
use crate::tensor::frame::{Frame, Side};

/// The rank of the probe at each node, and so the most by which a sweep raises the iterate's.
const PROBE_RANK: usize = 3;

pub(super) struct Amen {
    sweeper: Sweeper,
    /// The system between the probe's bases and the iterate's, up to each bond behind the centre.
    behind: Vec<Frame>,
    ahead: Vec<Frame>,
}

impl Amen {
    pub fn new(system: System, energy_scale: f64, budget: &Budget) -> Result<Self, Refusal> {
        let sweeper = Sweeper::new(system, energy_scale, budget)?;
        Ok(Self { behind: first_probe(&sweeper.behind, budget)?, ahead: vec![Frame::boundary(false)], sweeper })
    }

    /// Given bases for the solved centre, enriches them and moves the probe past it.
    /// Returns the new bases, their frame, and the centre's coordinates in them.
    fn enrich(&mut self, kept: &[Matrix]) -> (Vec<Matrix>, Frame, Vec<Matrix>) {
        let Sweeper { behind, centre, .. } = &self.sweeper;
        let position = behind.bases().len();
        let restore = |(basis, part): (&Matrix, Matrix)| product(basis.view(), part.view());
        let truncated: Vec<_> = kept.iter().zip(coordinates(kept, &centre.stacks)).map(restore).collect();
        let near = behind.side(&centre.places);
        let near_probe = behind.side_from(&self.behind[position], position, &centre.places);
        let far_probe = Side::of(&self.ahead[self.ahead.len() - 1]);
        let missed = Local::new(&near, &far_probe, &truncated).residual(&truncated);
        let bases = decoupled(&near, kept.iter().zip(&missed).map(|(kept, missed)| joined(kept, missed)).collect());
        let seen = Local::new(&near_probe, &far_probe, &truncated).residual(&truncated);
        let probe: Vec<_> = seen.iter().map(probe_basis).collect();
        let probe_frame = near_probe.project(&probe, &bases);
        self.behind.push(probe_frame);
        self.ahead.pop();
        let (frame, carried) = (near.project(&bases, &bases), coordinates(&bases, &truncated));
        (bases, frame, carried)
    }
}

impl Iteration for Amen {
    fn step(&mut self, cutoff: f64, budget: &Budget) -> Result<Pass, Refusal> {
        let mut tally = Tally::default();
        self.sweeper.turn();
        std::mem::swap(&mut self.behind, &mut self.ahead);
        loop {
            let kept = self.sweeper.solve_centre(cutoff, &mut tally, budget)?;
            let Some(next) = self.sweeper.ahead.pop() else { return Ok(self.sweeper.finish(cutoff, &tally)) };
            let (bases, frame, carried) = self.enrich(&kept);
            let Sweeper { behind, ahead, centre, .. } = &mut self.sweeper;
            behind.push(centre.with_stacks(bases), frame);
            *centre = next.mirrored(ahead.mode(), behind.mode()).after(behind.mode(), &carried);
        }
    }

    fn solution(&self) -> Train {
        self.sweeper.solution()
    }
}

/// The probe starts from the right side. A random one would all but miss the residual of a long train.
fn first_probe(flank: &Flank, budget: &Budget) -> Result<Vec<Frame>, Refusal> {
    let mut frames = vec![Frame::boundary(false)];
    for (position, basis) in flank.bases().iter().enumerate() {
        budget.check()?;
        let side = flank.side_from(&frames[position], position, &basis.places);
        let probe: Vec<_> = side.right_side.iter().map(probe_basis).collect();
        frames.push(side.project(&probe, &basis.stacks));
    }
    Ok(frames)
}

/// The leading directions of a matrix, completed to the probe's rank where there is room.
fn probe_basis(matrix: &Matrix) -> Matrix {
    let leading = matrix.dominant_basis(0.0, PROBE_RANK);
    match PROBE_RANK.min(matrix.rows) - leading.columns {
        0 => leading,
        missing => joined(&leading, &Matrix::zeros(matrix.rows, missing)),
    }
}

/// An orthonormal basis for the columns of both matrices.
fn joined(first: &Matrix, second: &Matrix) -> Matrix {
    let mut both = Matrix::zeros(first.rows, first.columns + second.columns);
    both.at(0, 0).add(1.0, first.view());
    both.at(0, first.columns).add(1.0, second.view());
    both.orthonormal()
}
