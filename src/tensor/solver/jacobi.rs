//! The inverse of the diagonal, for Jacobi iteration and as a preconditioner (Szekeres 2019, section 5.1).
//!
//! Newton and Schulz's iteration `v ← v + v∘(1 − d∘v)` starts below `1/d`, and doubles each entry until
//! it is near. It is stopped early: a rough inverse has a low rank, and no solution depends on it.

use super::{System, stall};
use crate::budget::{Budget, Refusal};
use crate::tensor::{Operator, Train, Truncation};

/// The root mean square of `1 − d∘v` at which the iteration ends.
const DEFECT: f64 = 0.02;
const TRUNCATION: Truncation = Truncation { cutoff: 1e-4, max_rank: 16 };
/// Enough doublings for rates that span fifteen decades.
const ITERATIONS: usize = 56;

pub(super) fn inverse_diagonal(system: &System, budget: &Budget) -> Result<Operator, Refusal> {
    let (diagonal, ones) = (system.matrix.diagonal_part(), Train::product(&system.matrix.shape, |_, _| 1.0));
    let (mut inverse, goal) = (ones.clone().scaled(system.fastest.recip()), DEFECT * ones.norm());
    for _ in 0..ITERATIONS {
        let defect = diagonal.residual(&inverse, &ones, TRUNCATION, budget)?;
        let operator = Operator::from_diagonal(&inverse);
        if defect.norm() <= goal && goal.is_finite() {
            return Ok(operator);
        }
        inverse = inverse.plus(1.0, &operator.apply(&defect, TRUNCATION, budget)?).rounded(TRUNCATION, budget)?;
    }
    Err(stall("the Newton-Schulz iteration found no inverse of the diagonal"))
}
