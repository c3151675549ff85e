//! TT-GMRES (Dolgov 2013; Szekeres 2019, section 5.2): one restart cycle on rounded trains.
//!
//! Ranks grow along a Krylov basis, so cycles are short, and later vectors are rounded more coarsely,
//! in step with the falling residual, as the theory of inexact Krylov methods allows.

use super::correction::{CORRECTION_CUTOFF, Corrector};
use crate::budget::{Budget, Refusal};
use crate::tensor::dense::Hessenberg;
use crate::tensor::{Operator, Train, Truncation};

const CYCLE: usize = 20;
/// A cycle ends once it has lowered the residual by this factor.
const REDUCTION: f64 = 1e-3;

pub(super) struct Gmres {
    /// Applied from the right, so that the true residual is what is made least.
    pub preconditioner: Option<Operator>,
}

impl Gmres {
    fn preconditioned(&self, vector: &Train, truncation: Truncation, budget: &Budget) -> Result<Train, Refusal> {
        self.preconditioner.as_ref().map_or(Ok(vector.clone()), |inverse| inverse.apply(vector, truncation, budget))
    }
}

impl Corrector for Gmres {
    fn correction(&mut self, matrix: &Operator, residual: &Train, budget: &Budget) -> Result<Train, Refusal> {
        let size = residual.norm();
        let (mut basis, mut directions) = (vec![residual.clone().scaled(size.recip())], Vec::new());
        let mut hessenberg = Hessenberg::new(1.0);
        while directions.len() < CYCLE && hessenberg.residual() > REDUCTION {
            let truncation = Truncation::at(0.1 * CORRECTION_CUTOFF / hessenberg.residual());
            let direction = self.preconditioned(&basis[directions.len()], truncation, budget)?;
            let mut next = matrix.apply(&direction, truncation, budget)?;
            for vector in &basis {
                let overlap = vector.dot(&next);
                next = next.plus(-overlap, vector).rounded(truncation, budget)?;
                hessenberg.push(overlap);
            }
            let length = next.norm();
            hessenberg.end_column(length);
            basis.push(next.scaled(length.recip()));
            directions.push(direction);
        }
        let weights = hessenberg.weights().into_iter().map(|weight| size * weight);
        // The matrix magnifies what rounding takes from a correction, by up to its condition number.
        Train::combination(
            weights.zip(&directions),
            residual.shape(),
            Truncation::at(CORRECTION_CUTOFF.powi(2)),
            budget,
        )
    }

    fn effort(&self) -> usize {
        10 * CYCLE
    }
}
