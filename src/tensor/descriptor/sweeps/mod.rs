//! Solvers for backward equations, which truncate in the norm of a guess at where the chain spends its time.

mod basis;
mod interval;
mod local;
mod preconditioner;
mod stationary;
mod sweeper;
mod transient;
mod weights;

use crate::budget::{Budget, Cause, Refusal, Signal};
use crate::numeric::Sweep;
use crate::tensor::Train;

pub(super) use stationary::Stationary;
pub(super) use transient::Evolution;

/// The relative truncation below which rounding errors take over.
const FINEST_CUTOFF: f64 = 1e-14;
/// The largest relative error with which a figure is still worth giving, when no better is to be had.
const USABLE: f64 = 1e-3;

/// A value, and an estimate of its relative error, which is 0 only if the value is exact.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

impl Estimate {
    pub(super) const UNKNOWN: Self = Self { value: f64::NAN, error: f64::INFINITY };

    /// A value that needed no iteration.
    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    pub(super) fn plus(self, exact: f64) -> Self {
        if exact == 0.0 {
            return self;
        }
        let value = self.value + exact;
        Self { value, error: self.error * (self.value / value).abs() }
    }

    /// Whether it meets the tolerance, or will do and has taken long enough.
    pub(super) fn is_final(self, tolerance: f64, budget: &Budget) -> bool {
        self.error <= tolerance || self.error <= USABLE && budget.patience_left() == 0.0
    }

    /// Settles for this estimate if it will do.
    pub(super) fn or_else(self, refusal: Refusal) -> Result<Self, Refusal> {
        if self.error <= USABLE { Ok(self) } else { Err(refusal) }
    }

    /// A better estimate, whose error is taken to be no less than its distance from this one.
    pub(super) fn followed_by(self, next: Self) -> Self {
        let distance = (self.value / next.value - 1.0).abs();
        Self { error: if distance.is_nan() { f64::INFINITY } else { distance.max(next.error) }, ..next }
    }
}

/// How the sweeps went, and the size of their last solution.
#[derive(Default)]
pub(crate) struct Course {
    pub sweeps: Vec<Sweep>,
    pub ranks: Vec<usize>,
    pub bytes: usize,
}

impl Course {
    fn record(&mut self, change: f64, value: f64, solution: &Train, budget: &Budget) {
        (self.ranks, self.bytes) = (solution.ranks(), solution.bytes());
        let sweep = Sweep {
            residual: if change.is_finite() { change } else { 1.0 },
            rank: self.ranks.iter().copied().max().unwrap_or(1),
            value: value.is_finite().then_some(value),
        };
        budget.signal(Signal::Sweep(sweep.clone()));
        self.sweeps.push(sweep);
    }
}

pub(super) fn stalled() -> Refusal {
    let hint = "Try a looser tolerance, or the method `chain`, `partial` or `simulation`.";
    Refusal::new(Cause::NoConvergence, "the figure did not settle as the truncation was tightened", hint)
}
