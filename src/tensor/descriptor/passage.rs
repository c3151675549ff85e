//! The mean and the deviation of the time to the first failure.
//!
//! Let the chain start afresh whenever it fails. The long-run mean `g` of the rate of failing is then
//! one over the mean time to failure, and its potential `h` gives the mean time from each state as
//! `(1 + h(start) - h) / g`. The long-run mean of that is `g E[T²] / 2`. Unlike `-Q x = 1`, these
//! equations do not grow ill-conditioned as failures grow rare.

use super::diagram::Node;
use super::sweeps::{Estimate, Stationary, stalled};
use super::{Descriptor, Part};
use crate::budget::Refusal;
use crate::tensor::Operator;

/// How much tighter each attempt at the deviation solves its two equations.
const TIGHTENING: f64 = 30.0;
const ATTEMPTS: i32 = 4;

/// A chain up to its first failure, which does not surely come at once.
pub(super) struct Passage {
    pub part: Part,
    pub failing: Operator,
    /// The probability that it has not failed at time 0, and its distribution given that.
    pub survival: f64,
    pub initial: Operator,
}

impl Descriptor<'_> {
    pub fn mean_time(&mut self, tolerance: f64) -> Result<Estimate, Refusal> {
        if let Some(time) = self.evident_time()? {
            return Ok(time);
        }
        let Passage { part, failing, survival, initial } = self.passage()?;
        let restarted = part.restarted(&failing, &initial);
        let chain = Stationary::new(&restarted, &part.exits, self.stiffness(), &self.budget)?;
        Ok(chain.solve(&failing.diagonal(), &|rate| survival / rate, tolerance, &mut self.course)?.0)
    }

    pub fn time_deviation(&mut self, tolerance: f64) -> Result<Estimate, Refusal> {
        if let Some(time) = self.evident_time()? {
            return Ok(time);
        }
        let Passage { part, failing, survival, initial } = self.passage()?;
        let restarted = part.restarted(&failing, &initial);
        let chain = Stationary::new(&restarted, &part.exits, self.stiffness(), &self.budget)?;
        let mut attempt = |tolerance: f64| {
            let (mean, potential) = chain.solve(&failing.diagonal(), &f64::recip, tolerance, &mut self.course)?;
            let at_start = potential.dot(&initial.diagonal());
            let remaining = part.constant(1.0 + at_start).plus(-1.0, &potential);
            let deviation = |share: f64| mean.value * (survival * (2.0 * share - survival)).sqrt();
            chain.solve(&remaining, &deviation, tolerance, &mut self.course).map(|(deviation, _)| deviation)
        };
        // Neither solve sees how the first one's errors tell on the second, so both are repeated.
        let mut estimate = Estimate::UNKNOWN;
        for number in 0..ATTEMPTS {
            estimate = match attempt(tolerance / TIGHTENING.powi(number)) {
                Ok(next) => estimate.followed_by(next),
                Err(refusal) => return estimate.or_else(refusal),
            };
            if estimate.is_final(tolerance, &self.budget) {
                return Ok(estimate);
            }
        }
        estimate.or_else(stalled())
    }

    /// The mean, which is then also the deviation, if the failure comes at once or may never come.
    pub fn evident_time(&mut self) -> Result<Option<Estimate>, Refusal> {
        if self.encoding.space.running == Node::ZERO {
            return Ok(Some(Estimate::exact(0.0)));
        }
        Ok((!self.encoding.surely_stops()?).then_some(Estimate::exact(f64::INFINITY)))
    }

    pub(super) fn passage(&mut self) -> Result<Passage, Refusal> {
        let survival = self.starting_in(self.encoding.space.running)?;
        let part = self.part(self.encoding.space.running)?;
        Ok(Passage { failing: self.reward(&part)?, survival, initial: self.initial(&part, survival)?, part })
    }
}
