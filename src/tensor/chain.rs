//! A Markov chain on a set of states, and the moments of the time until it leaves the set.
//!
//! This is theorem 2 of Szekeres 2019. Its modified generator has one block for the states in the
//! set and one for the rest, which never meet, so only the first is stored. With `A` minus that block,
//! `A·x = 1` gives the mean from every state, and `Aᵀ·z = π₀` the time spent in each. Both are solved:
//! the error of `π₀·x + z·(1 − A·x)` is the product of theirs, and the second moment is `2·z·x`.

use super::dense::Matrix;
use super::ladder::{self, Reading, Solved};
use super::solver::{Settings, System};
use super::{Operator, Train};
use crate::budget::{Budget, Refusal};

/// Everything may be scaled by a positive product vector `s`, as `S·A·S⁻¹`, `s` and `π₀/s`. Truncation
/// then weighs a state by `s²`, which is best near the share of time that the chain spends there.
pub(crate) struct Chain {
    /// Minus the generator, with a row for each source. The diagonal includes the rates out of the set.
    pub matrix: Operator,
    pub initial: Train,
    pub ones: Train,
    /// No entry of the diagonal is greater.
    pub fastest: f64,
    /// Empty, or for each mode the rates between its local states that hold in every context. No
    /// sequence of these moves may leave the set and come back. Only the Neumann series reads them.
    pub local_moves: Vec<Matrix>,
}

/// What is asked of the time until the chain leaves its set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Moment {
    Mean,
    Deviation,
}

impl Chain {
    /// From every state of the set, the chain must be certain to leave it.
    pub fn lifetime(&self, moment: Moment, settings: &Settings, budget: &Budget) -> Result<Solved, Refusal> {
        let backward = System {
            matrix: self.matrix.clone(),
            right_side: self.ones.clone(),
            guess: self.ones.clone(),
            is_symmetric: false,
            fastest: self.fastest,
            local_moves: self.local_moves.clone(),
        };
        let diagonal = self.matrix.diagonal_part();
        let (ones_norm, initial_norm) = (self.ones.norm(), self.initial.norm());
        let read = |solutions: &[Train], cutoff: f64| {
            let (means, sojourns) = (&solutions[0], &solutions[1]);
            let (backwards, forwards) = (self.initial.dot(means), sojourns.dot(&self.ones));
            let mean = backwards + forwards - self.matrix.form(sojourns, means);
            let (means_norm, sojourns_norm, size) = (means.norm(), sojourns.norm(), mean.abs());
            // The terms of the last product cancel, down from about this size.
            let gross = diagonal.form(sojourns, means).abs() + size * self.ones.shape().modes().len() as f64;
            let discord = (backwards - mean).abs().max((forwards - mean).abs()) / size;
            let reading = Reading {
                value: mean,
                sensitivity: means_norm * sojourns_norm / size,
                doubt: discord.powi(2) + cutoff.powi(2) * ones_norm * (sojourns_norm / size + initial_norm),
                rounding: ROUNDING * gross / size,
            };
            match moment {
                Moment::Mean => reading,
                Moment::Deviation => {
                    let half = sojourns.dot(means);
                    reading.deviation(2.0 * half, discord + cutoff * means_norm * sojourns_norm / half.abs())
                }
            }
        };
        ladder::climb(vec![backward, self.forward(self.initial.clone(), false)], &read, settings, budget)
    }

    /// The transposed system, which moves a distribution forwards in time.
    pub(super) fn forward(&self, right_side: Train, is_symmetric: bool) -> System {
        System {
            matrix: self.matrix.transposed(),
            guess: self.ones.clone(),
            right_side,
            is_symmetric,
            fastest: self.fastest,
            local_moves: self.local_moves.iter().map(Matrix::transposed).collect(),
        }
    }
}

/// The relative error of a term of a long product.
pub(super) const ROUNDING: f64 = 8.0 * f64::EPSILON;

impl Reading {
    /// From a reading of the mean, and the second moment with its own doubt.
    pub(super) fn deviation(self, second_moment: f64, doubt: f64) -> Self {
        let variance = second_moment - self.value * self.value;
        let loss = (second_moment / variance).abs();
        Self {
            value: variance.sqrt(),
            sensitivity: loss * self.sensitivity,
            doubt: loss * (self.doubt + doubt),
            rounding: loss * self.rounding,
        }
    }
}
