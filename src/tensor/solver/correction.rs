//! The loop that GMRES, Jacobi and the Neumann series share: `x ← x + C·(b − A·x)`, from `x = 0`.
//!
//! The residual is formed exactly and only then rounded. So `C` may be rough, and what truncation
//! takes from the iterate is made good by later iterations.

use super::{Iteration, Pass, System, stall};
use crate::budget::{Budget, Refusal};
use crate::tensor::{Operator, Train, Truncation};

/// The relative accuracy of residuals and corrections.
pub(super) const CORRECTION_CUTOFF: f64 = 1e-4;
/// The share of the residual that rounding the iterate may add to it.
const ROUNDING_SHARE: f64 = 1e-3;
/// An iteration that has not lowered the residual by a tenth in this many rounds has stalled.
const PATIENCE: usize = 1_000;

/// An approximate inverse of the matrix.
pub(super) trait Corrector {
    fn correction(&mut self, matrix: &Operator, residual: &Train, budget: &Budget) -> Result<Train, Refusal>;

    /// The rounds of a fixed inverse that one correction is worth, for telling a stall.
    fn effort(&self) -> usize {
        1
    }
}

impl Corrector for Operator {
    fn correction(&mut self, _: &Operator, residual: &Train, budget: &Budget) -> Result<Train, Refusal> {
        self.apply(residual, Truncation::at(CORRECTION_CUTOFF), budget)
    }
}

pub(super) struct Corrected {
    corrector: Box<dyn Corrector>,
    system: System,
    iterate: Train,
    residual: Train,
    right_side_norm: f64,
    rounds: usize,
    /// The relative residual at the last progress, and the effort since.
    progress: (f64, usize),
}

impl Corrected {
    pub fn boxed(corrector: Box<dyn Corrector>, system: System) -> Box<dyn Iteration> {
        let (iterate, residual) = (Train::product(&system.matrix.shape, |_, _| 0.0), system.right_side.clone());
        let right_side_norm = residual.norm().max(f64::MIN_POSITIVE);
        Box::new(Self { corrector, system, iterate, residual, right_side_norm, rounds: 0, progress: (1.0, 0) })
    }

    /// Returns the new relative residual.
    fn round(&mut self, budget: &Budget) -> Result<f64, Refusal> {
        let System { matrix, right_side, fastest, .. } = &self.system;
        let sum = self.iterate.plus(1.0, &self.corrector.correction(matrix, &self.residual, budget)?);
        let cutoff = ROUNDING_SHARE * self.residual.norm() / (fastest * sum.norm());
        self.iterate = sum.rounded(Truncation::at(cutoff.clamp(f64::EPSILON, CORRECTION_CUTOFF)), budget)?;
        self.residual = matrix.residual(&self.iterate, right_side, Truncation::at(CORRECTION_CUTOFF), budget)?;
        let residual = self.residual.norm() / self.right_side_norm;
        self.rounds += 1;
        self.progress.1 += self.corrector.effort();
        if residual < 0.9 * self.progress.0 {
            self.progress = (residual, 0);
        }
        if !residual.is_finite() || self.progress.1 > PATIENCE {
            let (best, rounds) = (self.progress.0, self.rounds);
            return Err(stall(format!("the solver stalled at a residual of {best:.1e} after {rounds} iterations")));
        }
        Ok(residual)
    }
}

impl Iteration for Corrected {
    fn step(&mut self, cutoff: f64, budget: &Budget) -> Result<Pass, Refusal> {
        let mut residual = self.residual.norm() / self.right_side_norm;
        // Steps grow longer, so that a slow solver leaves a trace of moderate length.
        for _ in 0..=self.rounds / 16 {
            if residual > cutoff {
                residual = self.round(budget)?;
            }
        }
        // What truncation has dropped is part of the residual.
        Ok(Pass { residual, is_settled: residual <= cutoff, dropped_energy: 0.0 })
    }

    fn solution(&self) -> Train {
        self.iterate.clone()
    }
}
