//! Functions of time: `u' = -A u + s`, read at the initial distribution.
//!
//! Time is cut into intervals that grow geometrically. On each, `u` is a polynomial whose Legendre
//! coefficients form one more mode of the train (as in Dolgov's tAMEn), and the discontinuous
//! Galerkin equations are solved by sweeps. That scheme is L-stable, so stiffness costs nothing.
//! The whole curve is computed again, on other intervals, in another norm and with a tighter
//! truncation, until two runs agree.

use super::super::Times;
use super::super::kronecker::{Kronecker, Link};
use super::super::layout::Layout;
use super::sweeper::{Equations, Sweeper};
use super::train::BlockTrain;
use super::weights::Weights;
use super::{Course, Estimate, FINEST_CUTOFF, USABLE};
use crate::budget::{Budget, Refusal};

/// Legendre coefficients on an interval.
const COEFFICIENTS: usize = 14;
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
const SWEEPS: usize = 14;
/// An interval is solved when a sweep changes a core by no more than this many cutoffs.
const LAG: f64 = 100.0;

pub(in super::super) struct Evolution<'a> {
    pub layout: &'a Layout,
    /// `A`: minus the generator, which may lose probability.
    pub negated: &'a Kronecker,
    /// The same for an irreducible chain that spends its time where this one does up to the last time.
    pub restarted: &'a Kronecker,
    /// `u` at time 0, and `s`.
    pub start: BlockTrain,
    pub source: BlockTrain,
    pub initial: BlockTrain,
}

impl Evolution<'_> {
    /// The times that are asked for meet the tolerance; the others meet it relative to the largest value.
    pub fn solve(
        &self,
        times: Times,
        tolerance: f64,
        course: &mut Course,
        budget: &Budget,
    ) -> Result<Vec<Estimate>, Refusal> {
        let (at_start, later) = times.all.split_at(times.all.partition_point(|&time| time == 0.0));
        let mut estimates = vec![Estimate::exact(self.start.dot(&self.initial, self.layout)); at_start.len()];
        if !later.is_empty() {
            estimates.extend(self.refine(Times { all: later, ..times }, tolerance, course, budget)?);
        }
        // Of a value that is lost in the noise, nothing is known but that it is tiny.
        let denoised =
            |estimate: Estimate| if estimate.error < 0.5 { estimate } else { Estimate { value: 0.0, error: 1.0 } };
        Ok(estimates.into_iter().map(denoised).collect())
    }

    fn refine(
        &self,
        times: Times,
        tolerance: f64,
        course: &mut Course,
        budget: &Budget,
    ) -> Result<Vec<Estimate>, Refusal> {
        let weights = Weights::guess(self.layout, self.restarted, budget)?;
        let (mut estimates, mut worst) = (vec![Estimate::UNKNOWN; times.all.len()], Estimate::UNKNOWN);
        let (mut cutoff, mut growth) = (tolerance.min(USABLE) * FIRST_CUTOFF, FIRST_GROWTH);
        for weights in weights.iter().cycle().take(RUNS) {
            let run = Run { evolution: self, weights, cutoff: cutoff.max(FINEST_CUTOFF), growth };
            let values = match run.values(times.all, course, budget) {
                Ok(values) => values,
                Err(refusal) => return worst.or_else(refusal).map(|_| estimates),
            };
            let largest = values.iter().fold(0.0, |largest, value| value.abs().max(largest));
            worst.error = 0.0;
            for ((estimate, value), time) in estimates.iter_mut().zip(values).zip(times.all) {
                let change = (value - estimate.value).abs() / largest;
                *estimate = estimate.followed_by(value);
                worst.error = worst.error.max(if times.asked.contains(time) || change.is_nan() {
                    estimate.error
                } else {
                    change
                });
            }
            if worst.is_final(tolerance, budget) {
                break;
            }
            (cutoff, growth) = (cutoff / TIGHTENING, growth.powf(GROWTH_POWER));
        }
        if worst.error <= tolerance { Ok(estimates) } else { worst.or_else(super::stalled()).map(|_| estimates) }
    }
}

/// One pass from time 0 to the last time.
struct Run<'a> {
    evolution: &'a Evolution<'a>,
    weights: &'a Weights,
    cutoff: f64,
    growth: f64,
}

impl Run<'_> {
    fn values(&self, times: &[f64], course: &mut Course, budget: &Budget) -> Result<Vec<f64>, Refusal> {
        let (Some(&first), Some(&last)) = (times.first(), times.last()) else { return Ok(Vec::new()) };
        let intervals = ((last.ln() - first.ln() + HEAD_START.ln()) / self.growth.ln()).ceil() as i32;
        let (mut state, mut start, mut values) = (self.evolution.start.clone(), 0.0, Vec::new());
        for remaining in (0..=intervals).rev() {
            let end = last * self.growth.powi(-remaining);
            budget.stage("Stepping through time", Some(1.0 - f64::from(remaining) / f64::from(intervals + 1)));
            let (polynomial, change) = self.step(&state, end - start, budget)?;
            let read = |share: f64| {
                polynomial.without_first_mode(&legendre(share)).dot(&self.evolution.initial, self.evolution.layout)
            };
            let within = times[values.len()..].iter().take_while(|&&time| time <= end);
            values.extend(within.map(|time| read((time - start) / (end - start))));
            (state, start) = (polynomial.without_first_mode(&legendre(1.0)), end);
            course.record(change, read(1.0), &state, &self.weights.ends, budget);
        }
        Ok(values)
    }

    /// The polynomial that follows `state` for `length`, and the relative change in its last sweep.
    fn step(&self, state: &BlockTrain, length: f64, budget: &Budget) -> Result<(BlockTrain, f64), Refusal> {
        let constant: Vec<_> = (0..COEFFICIENTS).map(|degree| f64::from(degree == 0)).collect();
        let entering: Vec<_> = legendre(0.0).iter().map(|value| value / length).collect();
        let right_side = state.with_first_mode(&entering).plus(&self.evolution.source.with_first_mode(&constant));
        let equations = Equations { matrix: &self.matrix(length), right_side: &right_side, singular: false };
        let weights = self.weights.with_first_mode(COEFFICIENTS);
        let mut sweeper = Sweeper::new(&equations, state.with_first_mode(&constant), &weights);
        let mut change = f64::INFINITY;
        for sweep in 0..SWEEPS {
            change = sweeper.sweep(self.cutoff * sweeper.norm(), budget)? / sweeper.norm().max(f64::MIN_POSITIVE);
            if sweep > 0 && change <= LAG * self.cutoff {
                break;
            }
        }
        Ok((sweeper.solution(), change))
    }

    /// `T / length ⊗ I + I ⊗ A`, where `T[i][j] = ∫ φᵢ φⱼ' + φᵢ(0) φⱼ(0)`.
    fn matrix(&self, length: f64) -> Kronecker {
        let link = |row, column, value| Link { left: 0, right: 0, row, column, value };
        let (at_start, at_end) = (legendre(0.0), legendre(1.0));
        let derivative = (0..COEFFICIENTS * COEFFICIENTS).map(|at| {
            let (row, column) = (at / COEFFICIENTS, at % COEFFICIENTS);
            let values = if column > row { &at_end } else { &at_start };
            link(row, column, values[row] * values[column] / length)
        });
        let identity = (0..COEFFICIENTS).map(|degree| link(degree, degree, 1.0));
        let before =
            |first: Vec<Link>, rest: &Kronecker| Kronecker { links: [&[first], rest.links.as_slice()].concat() };
        before(derivative.collect(), &Kronecker::identity(self.evolution.layout))
            .plus(1.0, &before(identity.collect(), self.evolution.negated))
    }
}

/// The Legendre polynomials that are orthonormal from 0 to 1.
fn legendre(at: f64) -> Vec<f64> {
    let (mut before, mut current) = (0.0, 1.0);
    let next = |degree: usize| {
        let (n, value) = (degree as f64, current);
        (before, current) = (current, ((2.0 * n + 1.0) * (2.0 * at - 1.0) * current - n * before) / (n + 1.0));
        value * (2.0 * n + 1.0).sqrt()
    };
    (0..COEFFICIENTS).map(next).collect()
}
