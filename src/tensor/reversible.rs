//! The lifetime of a reversible chain, from a system that is symmetric and well conditioned however
//! rare failure is.
//!
//! Scaled by the root `s` of the stationary distribution, the chain's matrix `A` is symmetric, and
//! `b = A·s` holds the rates out of the set. The term `κ·e₀·e₀ᵀ` ends a cycle at the initial state,
//! which lifts the one small eigenvalue. With `(A + κ·e₀·e₀ᵀ)·y = b`, the time spent in each state is
//! `z = (s − y) / (b·s − b·y)`, and the mean is `z·s`. The denominator's error is of second order.
//!
//! For the second moment, `(A + κ·e₀·e₀ᵀ)·g = s` gives `2·(z·g + (s − y)·s · z·z)`.

use super::chain::{Chain, Moment, ROUNDING};
use super::ladder::{self, Reading, Solved};
use super::solver::{Settings, System};
use super::{Operator, Train};
use crate::budget::{Budget, Refusal};

/// A chain whose matrix is symmetric, and which starts in one state.
pub(crate) struct Reversible<'a> {
    pub chain: &'a Chain,
    /// `b`, built from positive terms.
    pub exits: &'a Train,
    /// `κ`: about the greatest rate of a single move.
    pub renewal_rate: f64,
}

impl Reversible<'_> {
    pub fn lifetime(&self, moment: Moment, settings: &Settings, budget: &Budget) -> Result<Solved, Refusal> {
        let Self { chain, exits, renewal_rate } = *self;
        let ones = &chain.ones;
        let start = Operator::from_diagonal(&chain.initial.clone().scaled(chain.initial.norm().recip()));
        let matrix = chain.matrix.plus(renewal_rate, &start);
        let system = |right_side: &Train| System {
            matrix: matrix.clone(),
            right_side: right_side.clone(),
            guess: ones.clone(),
            is_symmetric: true,
            fastest: chain.fastest + renewal_rate,
            local_moves: chain.local_moves.clone(),
        };
        let mut systems = vec![system(exits)];
        if moment == Moment::Deviation {
            systems.push(system(ones));
        }
        let (availability, frequency) = (ones.dot(ones), exits.dot(ones));
        let modes = ones.shape().modes().len() as f64;
        let read = |solutions: &[Train], cutoff: f64| {
            // Scaled by `s`, the chance to fail before the next return to the initial state.
            let doom = &solutions[0];
            let (overlap, square, wasted) = (ones.dot(doom), doom.dot(doom), exits.dot(doom));
            let (uptime, failures) = (availability - overlap, frequency - 2.0 * wasted + matrix.form(doom, doom));
            let reading = Reading {
                value: uptime / failures,
                sensitivity: (square / failures).abs(),
                doubt: cutoff * ((square * availability).sqrt() / uptime.abs() + cutoff * (wasted / failures).abs()),
                rounding: ROUNDING * modes * (frequency / failures).abs().max((availability / uptime).abs()),
            };
            let Some(cycles) = solutions.get(1) else { return reading };
            let sojourn_square = (uptime - overlap + square) / failures;
            let half = (ones.dot(cycles) - doom.dot(cycles)) / failures + reading.value * sojourn_square;
            let doubt = cutoff * cycles.norm() * (sojourn_square / failures).abs().sqrt() / half.abs();
            reading.deviation(2.0 * half, doubt)
        };
        ladder::climb(systems, &read, settings, budget)
    }
}
