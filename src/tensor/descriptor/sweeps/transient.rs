//! Functions of time: `u' = -A u + s`, read at the initial distribution.
//!
//! Time is cut into intervals that grow geometrically, so stiffness costs nothing. The whole curve is
//! computed again, on other intervals, in another norm and with a tighter truncation, until two runs agree.

use super::interval::Stepper;
use super::weights::Weights;
use super::{Course, Estimate, FINEST_CUTOFF, USABLE};
use crate::budget::{Budget, Refusal};
use crate::tensor::descriptor::Times;
use crate::tensor::{Operator, Train};

/// The first interval is this many times shorter than the first time, so that fast modes die out before it.
const HEAD_START: f64 = 8.0;
/// How many times later than it starts an interval ends, in the first run.
const FIRST_GROWTH: f64 = 4.0;
/// Each run's growth is the last one's to this power.
const GROWTH_POWER: f64 = 0.7;
/// The first run's cutoff, as a share of the tolerance.
const FIRST_CUTOFF: f64 = 0.01;
/// How much tighter each run truncates.
const TIGHTENING: f64 = 50.0;
const RUNS: usize = 7;
/// The relative error at which a value is nothing but noise.
const LOST: f64 = 0.5;

pub(in crate::tensor::descriptor) struct Evolution<'a> {
    /// `A`: minus the generator, which may lose probability.
    pub negated: &'a Operator,
    /// The same for an irreducible chain that spends its time where this one does up to the last time.
    pub restarted: &'a Operator,
    /// `u` at time 0, and `s`.
    pub start: Train,
    pub source: Train,
    pub initial: Train,
    /// The rate at which each state is left, and that at which it starts afresh in the `restarted` chain.
    pub exits: Train,
    pub restarts: Train,
    pub budget: Budget<'a>,
}

/// How fine one pass from time 0 to the last time is.
#[derive(Clone, Copy)]
struct Fineness {
    cutoff: f64,
    growth: f64,
}

impl Evolution<'_> {
    /// The times that are asked for meet the tolerance; the others meet it relative to the largest value.
    pub fn solve(&self, times: Times, tolerance: f64, course: &mut Course) -> Result<Vec<Estimate>, Refusal> {
        let (at_start, later) = times.all.split_at(times.all.partition_point(|&time| time == 0.0));
        let mut estimates = vec![Estimate::exact(self.start.dot(&self.initial)); at_start.len()];
        if !later.is_empty() {
            estimates.extend(self.refine(Times { all: later, ..times }, tolerance, course)?);
        }
        // Of a value that is lost in the noise, nothing is known but that it is tiny.
        let denoised =
            |estimate: Estimate| if estimate.error < LOST { estimate } else { Estimate { value: 0.0, error: 1.0 } };
        Ok(estimates.into_iter().map(denoised).collect())
    }

    fn refine(&self, times: Times, tolerance: f64, course: &mut Course) -> Result<Vec<Estimate>, Refusal> {
        let guesses = Weights::guess(self.restarted, &self.budget)?;
        // The rows of `A` add up only to within rounding. That leaks at every jump, and in all runs alike.
        let (pace, lifetime) = (guesses[0].mean(&self.exits), guesses[0].mean(&self.restarts).recip());
        let rounding = |time: f64| f64::EPSILON * pace * time.min(lifetime);
        let steppers = guesses.map(|weights| Stepper::new(self.negated, &self.source, &weights));
        let (mut estimates, mut worst) = (vec![Estimate::UNKNOWN; times.all.len()], Estimate::UNKNOWN);
        let mut fineness = Fineness { cutoff: tolerance.min(USABLE) * FIRST_CUTOFF, growth: FIRST_GROWTH };
        for stepper in steppers.iter().cycle().take(RUNS) {
            let values = match self.run(stepper, fineness, times.all, course) {
                Ok(values) => values,
                Err(refusal) => return worst.or_else(refusal).map(|_| estimates),
            };
            worst.error = update(&mut estimates, &values, &|time| fineness.cutoff.max(rounding(time)), times);
            if worst.is_final(tolerance, &self.budget) {
                return Ok(estimates);
            }
            let cutoff = (fineness.cutoff / TIGHTENING).max(FINEST_CUTOFF);
            fineness = Fineness { cutoff, growth: libm::pow(fineness.growth, GROWTH_POWER) };
        }
        worst.or_else(super::stalled()).map(|_| estimates)
    }

    fn run(
        &self,
        stepper: &Stepper,
        fineness: Fineness,
        times: &[f64],
        course: &mut Course,
    ) -> Result<Vec<f64>, Refusal> {
        let (first, last) = (times[0], times[times.len() - 1]);
        let intervals = ((libm::log(last) - libm::log(first / HEAD_START)) / libm::log(fineness.growth)).ceil() as u32;
        let (mut state, mut start, mut values) = (self.start.clone(), 0.0, Vec::new());
        for remaining in (0..=intervals).rev() {
            let end = last * libm::pow(fineness.growth, -f64::from(remaining));
            self.budget.stage("Stepping through time", Some(1.0 - f64::from(remaining) / f64::from(intervals)));
            let polynomial = stepper.step(&state, end - start, fineness.cutoff, &self.budget)?;
            let within = times[values.len()..].iter().take_while(|&&time| time <= end);
            values.extend(within.map(|time| polynomial.at((time - start) / (end - start)).dot(&self.initial)));
            (state, start) = (polynomial.at(1.0), end);
            course.record(polynomial.change, state.dot(&self.initial), &state, &self.budget);
        }
        Ok(values)
    }
}

/// Takes in a run's values, with the least error at each time, and returns the largest error that matters.
fn update(estimates: &mut [Estimate], values: &[f64], least_error: &dyn Fn(f64) -> f64, times: Times) -> f64 {
    let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
    let mut worst = 0.0f64;
    for ((estimate, &value), time) in estimates.iter_mut().zip(values).zip(times.all) {
        let change = (value - estimate.value).abs() / largest;
        *estimate = estimate.followed_by(Estimate { value, error: least_error(*time) });
        worst = worst.max(if times.asked.contains(time) || change.is_nan() { estimate.error } else { change });
    }
    worst
}
