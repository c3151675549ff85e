//! Two-site DMRG (Oseledets and Dolgov 2012; Szekeres 2019, section 5.3).
//!
//! Two neighbouring cores are merged, solved for with all others fixed, and split again by a
//! truncation, which is how the ranks adapt. For a symmetric matrix every solve lowers the error.
//! It sees the residual only through the present bases, and would stall at a wrong figure that no
//! lower cutoff moves. So every sweep restarts from bases widened by the leading part of the whole residual.

use super::local::Local;
use super::sweeper::{Sweeper, Tally, decoupled};
use super::{Iteration, Pass, System};
use crate::budget::{Budget, Refusal};
use crate::tensor::core::{Core, coordinates};
use crate::tensor::dense::{Matrix, product};
use crate::tensor::{Train, Truncation};

/// How much of the residual a restart keeps.
const RESTART: Truncation = Truncation { cutoff: 1e-2, max_rank: 3 };

pub(super) struct Dmrg(Sweeper);

impl Dmrg {
    pub fn new(system: System, energy_scale: f64, budget: &Budget) -> Result<Self, Refusal> {
        Sweeper::new(system, energy_scale, budget).map(Self)
    }

    fn restart(&mut self, budget: &Budget) -> Result<(), Refusal> {
        let (iterate, system) = (self.0.iterate(), &self.0.behind);
        let residual = system.matrix.residual(&iterate, &system.right_side, RESTART, budget)?;
        // The residual's cores widen the bases, although it is added with weight zero.
        self.0.start_from(&iterate.plus(0.0, &residual), budget)
    }

    /// Solves for the centre together with `next`, the core after it, which then becomes the centre.
    fn advance(&mut self, next: Core, cutoff: f64, tally: &mut Tally, budget: &Budget) -> Result<(), Refusal> {
        let sweeper = &mut self.0;
        let (near, far) = (sweeper.behind.side(&sweeper.centre.places), sweeper.ahead.side(&next.places));
        sweeper.check(Local::bytes(&near, &far, sweeper.is_symmetric), budget)?;
        let merge = |(own, next): (&Matrix, &Matrix)| product(own.view(), next.view().transpose());
        let mut merged: Vec<_> = sweeper.centre.stacks.iter().zip(&next.stacks).map(merge).collect();
        let bases = decoupled(&near, sweeper.solve([&near, &far], &mut merged, cutoff, tally, budget)?);
        let frame = near.project(&bases, &bases);
        let rest = Core { stacks: coordinates(&merged, &bases), places: next.places };
        sweeper.behind.push(sweeper.centre.with_stacks(bases), frame);
        sweeper.centre = rest.mirrored(sweeper.ahead.mode(), sweeper.behind.mode());
        Ok(())
    }
}

impl Iteration for Dmrg {
    fn step(&mut self, cutoff: f64, budget: &Budget) -> Result<Pass, Refusal> {
        let mut tally = Tally::default();
        self.restart(budget)?;
        self.0.turn();
        if self.0.ahead.bases().is_empty() {
            self.0.solve_centre(cutoff, &mut tally, budget)?;
        }
        while let Some(next) = self.0.ahead.pop() {
            self.advance(next, cutoff, &mut tally, budget)?;
        }
        Ok(self.0.finish(cutoff, &tally))
    }

    fn solution(&self) -> Train {
        self.0.solution()
    }
}
