//! Measures at given times, as solutions of Kolmogorov's backward equation.

use super::Descriptor;
use super::diagram::Node;
use super::sweeps::{Estimate, Evolution};
use crate::budget::Refusal;
use crate::tensor::{Operator, Train};

/// Increasing times, of which some are asked for and the others only shape a curve.
#[derive(Clone, Copy)]
pub(crate) struct Times<'a> {
    pub all: &'a [f64],
    pub asked: &'a [f64],
}

impl Descriptor<'_> {
    /// The expected reward at each time.
    pub fn reward_at(&mut self, times: Times, tolerance: f64) -> Result<Vec<Estimate>, Refusal> {
        self.evolve(times, tolerance, |reward, zero| (reward, zero))
    }

    /// The expected reward that has been earned by each time.
    pub fn reward_until(&mut self, times: Times, tolerance: f64) -> Result<Vec<Estimate>, Refusal> {
        self.evolve(times, tolerance, |reward, zero| (zero, reward))
    }

    /// The probability of having failed by each time: that of failing at once, and the failures since.
    pub fn failed_by(&mut self, times: Times, tolerance: f64) -> Result<Vec<Estimate>, Refusal> {
        let at_once = self.starting_in(self.encoding.rules.stop)?;
        Ok(self.reward_until(times, tolerance)?.into_iter().map(|later| later.plus(at_once)).collect())
    }

    /// `roles` makes the starting value and the source out of the reward and zero.
    fn evolve(
        &mut self,
        times: Times,
        tolerance: f64,
        roles: fn(Train, Train) -> (Train, Train),
    ) -> Result<Vec<Estimate>, Refusal> {
        let nothing = Ok(vec![Estimate::exact(0.0); times.all.len()]);
        let mass = self.starting_in(self.encoding.space.running)?;
        if mass == 0.0 {
            return nothing;
        }
        let part = self.part(self.encoding.space.running)?;
        let reward = self.reward(&part)?;
        if reward.is_zero() {
            return nothing;
        }
        let initial = self.initial(&part, mass)?;
        let restarts = Operator::identity(&part.layout.shape).scaled(times.all.last().map_or(1.0, |last| last.recip()));
        let leaving =
            if self.encoding.rules.stop == Node::ZERO { restarts.clone() } else { restarts.plus(1.0, &reward) };
        let (start, source) = roles(reward.diagonal(), part.constant(0.0));
        let evolution = Evolution {
            negated: &part.negated,
            restarted: &part.restarted(&leaving, &initial).plus(1.0, &restarts),
            start,
            source,
            initial: initial.diagonal().scaled(mass),
            exits: part.exits.diagonal(),
            restarts: leaving.diagonal(),
            budget: self.budget,
        };
        evolution.solve(times, tolerance, &mut self.course)
    }
}
