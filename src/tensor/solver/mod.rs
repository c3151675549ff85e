//! Solvers of `A·x = b` in the train format, where `A` is a nonsingular M-matrix up to a diagonal scaling.
//!
//! Two of them optimise a core or two at a time (`sweeper`); the other four correct the whole iterate
//! from its residual (`correction`). None of them judges the accuracy of a measure: `ladder` does.

mod amen;
mod correction;
mod dmrg;
mod gmres;
mod jacobi;
mod local;
mod neumann;
mod sweeper;

use super::dense::Matrix;
use super::{Operator, Train, Truncation};
use crate::budget::{Budget, Cause, Refusal};
use correction::Corrected;

/// A solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scheme {
    Dmrg,
    Amen,
    Gmres,
    Jacobi,
    Neumann,
    NeumannSquared,
}

/// How to solve, and how well.
#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub scheme: Scheme,
    /// Whether DMRG, AMEn and GMRES use the Jacobi preconditioner.
    pub precondition: bool,
    /// The relative error that the measure may have.
    pub tolerance: f64,
}

#[derive(Clone)]
pub(super) struct System {
    pub matrix: Operator,
    pub right_side: Train,
    /// Where DMRG and AMEn start. It should not vanish on any node.
    pub guess: Train,
    pub is_symmetric: bool,
    /// No entry of the diagonal is greater.
    pub fastest: f64,
    /// See [`super::Chain::local_moves`].
    pub local_moves: Vec<Matrix>,
}

/// A solver at work on one system.
pub(super) trait Iteration {
    /// Does a sweep, or a few iterations, towards a relative accuracy of `cutoff`.
    fn step(&mut self, cutoff: f64, budget: &Budget) -> Result<Pass, Refusal>;

    fn solution(&self) -> Train;
}

/// What one step found.
#[derive(Clone, Copy, Default)]
pub(super) struct Pass {
    /// Relative to the right side.
    pub residual: f64,
    /// Whether only a lower cutoff would still help.
    pub is_settled: bool,
    /// About `δᵀ·A·δ / xᵀ·x`, where `δ` is what truncation has dropped of the iterate `x`.
    pub dropped_energy: f64,
}

pub(super) fn start(system: System, settings: &Settings, budget: &Budget) -> Result<Box<dyn Iteration>, Refusal> {
    let prepared = |system| if settings.precondition { preconditioned(system, budget) } else { Ok((system, 1.0)) };
    Ok(match settings.scheme {
        Scheme::Dmrg => {
            let (system, energy_scale) = prepared(system)?;
            Box::new(dmrg::Dmrg::new(system, energy_scale, budget)?)
        }
        Scheme::Amen => {
            let (system, energy_scale) = prepared(system)?;
            Box::new(amen::Amen::new(system, energy_scale, budget)?)
        }
        Scheme::Gmres => {
            let inverse = settings.precondition.then(|| jacobi::inverse_diagonal(&system, budget)).transpose()?;
            Corrected::boxed(Box::new(gmres::Gmres { preconditioner: inverse }), system)
        }
        Scheme::Jacobi => Corrected::boxed(Box::new(jacobi::inverse_diagonal(&system, budget)?), system),
        Scheme::Neumann => Corrected::boxed(Box::new(neumann::local_inverse(&system, budget)?), system),
        Scheme::NeumannSquared => Corrected::boxed(Box::new(neumann::Squared::new(&system, budget)?), system),
    })
}

/// The system with each row divided by about its diagonal, and the most by which that shrinks an energy.
fn preconditioned(system: System, budget: &Budget) -> Result<(System, f64), Refusal> {
    let inverse = jacobi::inverse_diagonal(&system, budget)?;
    let matrix = system.matrix.with_rows_scaled(&inverse, budget)?;
    let right_side = inverse.apply(&system.right_side, Truncation::at(0.0), budget)?;
    let fastest = system.fastest;
    Ok((System { matrix, right_side, is_symmetric: false, ..system }, fastest))
}

/// The refusal of a solver that does not get there.
pub(super) fn stall(message: impl Into<String>) -> Refusal {
    Refusal::new(Cause::NoConvergence, message, "Try another solver, a looser tolerance, or another method.")
}
