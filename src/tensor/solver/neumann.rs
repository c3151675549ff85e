//! The Neumann series of Masetti and Robol (2019), linear and squared.
//!
//! With `R` the Kronecker sum of the local moves and `γ` at least the greatest exit rate, let
//! `G = (γ − R)⁻¹` and `M = I − G·A`. Neither has a negative entry, so the partial sums of
//! `A⁻¹ = Σ Mᵏ·G` rise towards it, and every figure on the way is a lower bound, up to truncation.
//! The linear series adds a term per iteration. The squared one doubles their number, by
//! `Σ Mᵏ = (I + M)(I + M²)(I + M⁴)…`.
//!
//! `G` is a sum of exponentials: a quadrature of `∫ exp(−t·(γ − R)) dt`, in which each term is a
//! Kronecker product.

use super::System;
use super::correction::{CORRECTION_CUTOFF, Corrector};
use crate::budget::{Budget, Refusal};
use crate::tensor::dense::{Matrix, norm, product};
use crate::tensor::{Operator, Train, Truncation};

/// The relative accuracy of `G`, and of `M`, whose error every squaring doubles.
const OPERATOR_CUTOFF: f64 = 1e-6;
/// The powers of `M` beyond this many squarings would be mostly error.
const SQUARINGS: usize = 24;

/// `G`.
pub(super) fn local_inverse(system: &System, budget: &Budget) -> Result<Operator, Refusal> {
    let (shape, moves, rate) = (&system.matrix.shape, &system.local_moves, system.fastest);
    let mut inverse = Operator::zero(shape);
    if moves.is_empty() {
        return Ok(inverse.plus(rate.recip(), &Operator::identity(shape)));
    }
    let depth = moves.iter().map(|moves| moves.rows - 1).sum();
    for (time, weight) in exponential_sum(depth) {
        let factor = |local: &Matrix| exponential(local, time / rate, time / moves.len() as f64);
        let term = Operator::kronecker_product(shape, &moves.iter().map(factor).collect::<Vec<_>>(), budget)?;
        inverse = inverse.plus(weight / rate, &term).rounded(Truncation::at(OPERATOR_CUTOFF), budget)?;
    }
    Ok(inverse)
}

/// Times and weights for `∫ f(t) dt` from 0 to infinity, where `f` is `tᵏ·exp(−t)` for any `k` up to
/// `depth`: the trapezoidal rule in `s`, with `t = exp(s − exp(−s))`.
fn exponential_sum(depth: usize) -> impl Iterator<Item = (f64, f64)> {
    let step = (depth as f64 + 6.0).sqrt().recip();
    let end = (2.0 * depth as f64 + 25.0).ln();
    (0..).map(move |count| f64::from(count) * step - 2.8).take_while(move |&s| s < end + step).map(move |s| {
        let time = (s - (-s).exp()).exp();
        (time, step * time * (1.0 + (-s).exp()))
    })
}

/// `exp(time·moves − decay)`, by scaling and squaring. No term is negative, so nothing cancels.
fn exponential(moves: &Matrix, time: f64, decay: f64) -> Matrix {
    let squarings = (2.0 * time * norm(&moves.data)).max(1.0).log2().ceil() as i32;
    let share = 0.5_f64.powi(squarings);
    let mut power = Matrix::identity(moves.rows);
    for order in (1..=12).rev() {
        let inner = std::mem::replace(&mut power, Matrix::identity(moves.rows));
        power.add_product(share * time / f64::from(order), moves.view(), inner.view());
    }
    power.scale((-share * decay).exp());
    (0..squarings).fold(power, |power, _| product(power.view(), power.view()))
}

/// The series with twice as many terms at each correction.
pub(super) struct Squared {
    inverse: Operator,
    /// `M`, `M²`, `M⁴` and so on.
    powers: Vec<Operator>,
    /// Whether the last power was negligible.
    is_complete: bool,
}

impl Squared {
    pub fn new(system: &System, budget: &Budget) -> Result<Self, Refusal> {
        Ok(Self { inverse: local_inverse(system, budget)?, powers: Vec::new(), is_complete: false })
    }

    fn next_power(&self, matrix: &Operator, budget: &Budget) -> Result<Operator, Refusal> {
        let truncation = Truncation::at(OPERATOR_CUTOFF);
        let Some(last) = self.powers.last() else {
            let first = self.inverse.times(matrix, truncation, budget)?;
            return Operator::identity(&matrix.shape).plus(-1.0, &first).rounded(truncation, budget);
        };
        last.times(last, Truncation::at(CORRECTION_CUTOFF), budget)
    }
}

impl Corrector for Squared {
    fn correction(&mut self, matrix: &Operator, residual: &Train, budget: &Budget) -> Result<Train, Refusal> {
        if !self.is_complete {
            self.powers.push(self.next_power(matrix, budget)?);
        }
        let truncation = Truncation::at(OPERATOR_CUTOFF);
        let (mut sum, mut share) = (self.inverse.apply(residual, truncation, budget)?, 1.0);
        for power in &self.powers {
            let added = power.apply(&sum, truncation, budget)?;
            share = added.norm() / sum.norm();
            sum = sum.plus(1.0, &added).rounded(truncation, budget)?;
        }
        self.is_complete |= share < 0.05 || self.powers.len() == SQUARINGS;
        Ok(sum)
    }

    fn effort(&self) -> usize {
        if self.is_complete { 100 } else { 0 }
    }
}
