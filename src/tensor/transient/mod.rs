//! The probability that a chain has left its set by given times, by time stepping in the train format
//! at a cost that grows only with the logarithm of the stiffness.
//!
//! The distribution obeys `y′ = −Aᵀ·y`, and the probability is the integral of its flux `b·y` out of the
//! set. With `Z = (I + γ·Aᵀ)⁻¹`, the generating function of the Laguerre polynomials gives
//! `y(t + θ·γ) = Σ Lₙ(θ)·vₙ`, where `v₀ = Z·y(t)` and `vₙ₊₁ = vₙ − Z·vₙ`. Each term costs one linear
//! solve, and as the terms shrink, so do their ranks. The same terms give every time inside the step.
//!
//! The whole course is run at two accuracies or more, and their difference is the error estimate.

mod run;
mod series;

use super::Train;
use super::chain::Chain;
use super::ladder::{Trace, USABLE_ERROR};
use super::solver::{Settings, stall};
use crate::budget::{Budget, Refusal};
use run::Run;

/// The factor between the accuracies of two runs.
const RUNG: f64 = 10.0;
/// The second run's accuracy as a share of the tolerance, since the errors of its steps add up.
const MARGIN: f64 = 0.3;
const MOST_RUNS: usize = 5;

pub(crate) struct Transient<'a> {
    pub chain: &'a Chain,
    /// `b`, scaled like the chain's `ones`.
    pub exits: &'a Train,
    pub is_symmetric: bool,
    /// The probability of starting outside the set.
    pub initially_out: f64,
    /// Increasing.
    pub times: &'a [f64],
    /// Those of the times that must meet the tolerance; the others only shape a curve.
    pub asked: &'a [f64],
}

pub(crate) struct Curve {
    /// For each time, the probability and an estimate of its relative error, which may be infinite.
    pub points: Vec<(f64, f64)>,
    pub trace: Trace,
}

impl Transient<'_> {
    /// Fails unless the values at the times asked for are usable.
    pub fn solve(&self, settings: &Settings, budget: &Budget) -> Result<Curve, Refusal> {
        let mut accuracy = RUNG * MARGIN * settings.tolerance.min(USABLE_ERROR / RUNG);
        let mut first_length = self.times.iter().copied().find(|&time| time > 0.0).unwrap_or(0.0);
        let mut curve = Run::new(self, settings, accuracy).finish(&mut first_length, budget)?;
        let mut error = f64::INFINITY;
        let mut refusal = stall("the time stepping did not settle, as happens when a probability is too small for it");
        for _ in 1..MOST_RUNS {
            accuracy /= RUNG;
            match Run::new(self, settings, accuracy).finish(&mut first_length, budget) {
                Ok(finer) => curve = finer.compared_with(curve, accuracy),
                Err(stopped) => {
                    refusal = stopped;
                    break;
                }
            }
            let earlier = std::mem::replace(&mut error, self.worst_error(&curve));
            if error <= settings.tolerance || error >= earlier {
                break;
            }
        }
        if error <= USABLE_ERROR { Ok(curve) } else { Err(refusal) }
    }

    fn is_asked(&self, time: f64) -> bool {
        self.asked.binary_search_by(|asked| asked.total_cmp(&time)).is_ok()
    }

    fn worst_error(&self, curve: &Curve) -> f64 {
        let asked = self.times.iter().zip(&curve.points).filter(|&(&time, _)| self.is_asked(time));
        asked.fold(0.0, |worst, (_, &(_, error))| error.max(worst))
    }
}

impl Curve {
    /// Two runs may agree by chance, so no error is put below this run's `accuracy`.
    fn compared_with(mut self, coarser: Self, accuracy: f64) -> Self {
        for ((value, error), (earlier, _)) in self.points.iter_mut().zip(coarser.points) {
            if *value != earlier {
                *error = error.max(((*value - earlier) / *value).abs()).max(accuracy);
            }
        }
        self.trace.sweeps.splice(..0, coarser.trace.sweeps);
        self
    }
}
