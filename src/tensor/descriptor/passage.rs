//! The mean and the deviation of the time to the first failure.
//!
//! Let the chain start afresh whenever it fails. The long-run mean `g` of the rate of failing is then
//! one over the mean time to failure, and its potential `h` gives the mean time from each state as
//! `(1 + h(start) - h) / g`. The long-run mean of that is `g E[T²] / 2`. Unlike `-Q x = 1`, these
//! equations do not grow ill-conditioned as failures grow rare.

use super::sweeps::{Estimate, Stationary, stalled};
use super::{Descriptor, Part};
use crate::budget::Refusal;
use crate::tensor::Operator;

/// How much tighter each attempt at the deviation solves its two equations.
const TIGHTENING: f64 = 30.0;
const ATTEMPTS: i32 = 4;

/// A chain that surely fails, though perhaps not at once.
pub(super) struct Passage {
    pub part: Part,
    pub failing: Operator,
    /// The probability that it has not failed at time 0, and its distribution given that.
    pub survival: f64,
    pub initial: Operator,
}

impl Descriptor<'_> {
    pub fn mean_time(&mut self, tolerance: f64) -> Result<Estimate, Refusal> {
        self.time_to_failure(|this, Passage { part, failing, survival, initial }| {
            let restarted = part.restarted(&failing, &initial);
            let chain = Stationary::new(&restarted, &part.exits, &this.budget)?;
            let failing = failing.diagonal();
            Ok(chain.solve(&failing, &|rate| survival / rate, tolerance, &mut this.course)?.0)
        })
    }

    pub fn time_deviation(&mut self, tolerance: f64) -> Result<Estimate, Refusal> {
        self.time_to_failure(|this, Passage { part, failing, survival, initial }| {
            let restarted = part.restarted(&failing, &initial);
            let chain = Stationary::new(&restarted, &part.exits, &this.budget)?;
            let [failing, initial, one] = [&failing, &initial, &Operator::identity(&part.layout.shape)]
                .map(|function| function.diagonal());
            let mut attempt = |tolerance: f64| {
                let (mean, potential) = chain.solve(&failing, &f64::recip, tolerance, &mut this.course)?;
                let at_start = potential.dot(&initial);
                let remaining = one.clone().scaled(1.0 + at_start).plus(-1.0, &potential);
                let deviation = |share: f64| mean.value * (survival * (2.0 * share - survival)).sqrt();
                chain.solve(&remaining, &deviation, tolerance, &mut this.course).map(|(deviation, _)| deviation.value)
            };
            // Neither solve sees how the first one's errors tell on the second, so both are repeated.
            let mut estimate = Estimate::UNKNOWN;
            for number in 0..ATTEMPTS {
                estimate = match attempt(tolerance / TIGHTENING.powi(number)) {
                    Ok(value) => estimate.followed_by(value),
                    Err(refusal) => return estimate.or_else(refusal),
                };
                if estimate.is_final(tolerance, &this.budget) {
                    break;
                }
            }
            estimate.or_else(stalled())
        })
    }

    /// Settles the cases in which the time is infinite or zero, and leaves the others to `solve`.
    pub(super) fn time_to_failure(
        &mut self,
        solve: impl FnOnce(&mut Self, Passage) -> Result<Estimate, Refusal>,
    ) -> Result<Estimate, Refusal> {
        if !self.encoding.surely_stops()? {
            return Ok(Estimate::exact(f64::INFINITY));
        }
        let survival = self.starting_in(self.encoding.space.running)?;
        if survival == 0.0 {
            return Ok(Estimate::exact(0.0));
        }
        let part = self.part(self.encoding.space.running)?;
        let passage = Passage { failing: self.reward(&part)?, survival, initial: self.initial(&part, survival)?, part };
        solve(self, passage)
    }
}
