//! One course from time 0 at one accuracy: the choice of steps, of their terms and of cutoffs.

use super::series::{Outflow, SPAN, Series};
use super::{Curve, Transient};
use crate::budget::{Budget, Refusal, Signal};
use crate::numeric::Sweep;
use crate::tensor::ladder::{LAST_CUTOFF, Trace};
use crate::tensor::solver::{self, Settings, System, stall};
use crate::tensor::{Operator, Train, Truncation};

const MOST_TERMS: usize = 16;
/// How much less accurate a time may be that only shapes a curve.
const CURVE_SLACK: f64 = 100.0;
/// No term is truncated by more, however little it matters.
const LOOSEST_CUTOFF: f64 = 1e-2;
/// Stepping ends when this share of the accuracy is all the probability that is left in the set.
const EXHAUSTED: f64 = 0.01;

pub(super) struct Run<'a> {
    problem: &'a Transient<'a>,
    settings: &'a Settings,
    accuracy: f64,
    exits_norm: f64,
    time: f64,
    state: Train,
    /// The probability of having left the set by `time`.
    gone: f64,
    /// The values so far, each with the error that its own step leaves in it.
    points: Vec<(f64, f64)>,
    sweeps: Vec<Sweep>,
}

impl<'a> Run<'a> {
    pub fn new(problem: &'a Transient, settings: &'a Settings, accuracy: f64) -> Self {
        let (state, gone, exits_norm) = (problem.chain.initial.clone(), problem.initially_out, problem.exits.norm());
        let points = problem.times.iter().take_while(|&&time| time == 0.0).map(|_| (gone, 0.0)).collect();
        Self { problem, settings, accuracy, exits_norm, time: 0.0, state, gone, points, sweeps: Vec::new() }
    }

    /// `first_length` is the step to try first, and becomes the one that was taken.
    pub fn finish(mut self, first_length: &mut f64, budget: &Budget) -> Result<Curve, Refusal> {
        let Transient { times, chain, .. } = *self.problem;
        let mut length = *first_length;
        while let [.., end] = times[self.points.len()..] {
            budget.stage("Stepping through time", Some(self.points.len() as f64 / times.len() as f64));
            let until = if self.time + 1.2 * length >= end { end } else { self.time + length };
            length = until - self.time;
            let (series, is_enough) = self.expand(until, budget)?;
            if !(series.fluxes.iter().all(|flux| flux.is_finite()) && length > 0.0) {
                return Err(stall("the time stepping broke down"));
            }
            // In a step shorter than every move, only noise keeps the terms from falling.
            if !is_enough && length * chain.fastest > 1.0 {
                length /= if self.time == 0.0 { 8.0 } else { 3.0 };
                continue;
            }
            if self.time == 0.0 {
                *first_length = length;
            }
            self.accept(&series, until, budget)?;
            length *= growth(series.terms.len());
        }
        Ok(Curve { points: self.points, trace: Trace { sweeps: self.sweeps, solution: self.state } })
    }

    /// The terms of the step up to `until`, and whether they are enough.
    fn expand(&self, until: f64, budget: &Budget) -> Result<(Series, bool), Refusal> {
        let Transient { chain, exits, is_symmetric, .. } = *self.problem;
        let (scale, size) = ((until - self.time) / SPAN, self.state.norm());
        let mut system = chain.forward(self.state.clone().scaled(scale.recip()), is_symmetric);
        system.matrix = system.matrix.plus(scale.recip(), &Operator::identity(chain.ones.shape()));
        system.fastest += scale.recip();
        if self.time > 0.0 {
            system.guess = self.state.clone();
        }
        let (first, cutoff) = self.first_term(&mut system, until, budget)?;
        let noise = f64::EPSILON * size * self.exits_norm;
        let mut series = Series { scale, fluxes: vec![exits.dot(&first)], terms: vec![first], noise };
        // Every term may lose the same norm, which is an ever greater share of it.
        let cutoff_for = |term: &Train| (cutoff * size / term.norm()).min(LOOSEST_CUTOFF);
        while let [.., last] = series.terms.as_slice()
            && series.terms.len() < MOST_TERMS
        {
            (system.right_side, system.guess) = (last.clone().scaled(scale.recip()), last.clone());
            let term = last.plus(-1.0, &self.solve(&system, cutoff_for(last), budget)?).orthonormal(budget)?;
            let term = term.truncated(Truncation::at(cutoff_for(&term)), budget)?;
            series.fluxes.push(exits.dot(&term));
            series.terms.push(term);
            let excess = self.excess(&series, until, size);
            if series.terms.len() > 2 && excess <= 1.0 {
                return Ok((series, true));
            }
            // A shorter step is cheaper than terms that would each have to halve the error.
            let is_hopeless = excess > 2_f64.powi((MOST_TERMS - series.terms.len()) as i32);
            if series.terms.len() >= MOST_TERMS / 2 && is_hopeless && SPAN * scale * chain.fastest > 1.0 {
                break;
            }
        }
        Ok((series, false))
    }

    /// The first term and its cutoff, which depends on how small its flux turns out to be.
    fn first_term(&self, system: &mut System, until: f64, budget: &Budget) -> Result<(Train, f64), Refusal> {
        let mut cutoff = if self.time == 0.0 { LOOSEST_CUTOFF } else { self.cutoff(until, &self.state) };
        loop {
            system.guess = self.solve(system, cutoff, budget)?;
            let needed = self.cutoff(until, &system.guess);
            if needed > cutoff / 2.0 {
                return Ok((system.guess.clone(), needed));
            }
            cutoff = needed.max(cutoff / 1e3);
        }
    }

    fn solve(&self, system: &System, cutoff: f64, budget: &Budget) -> Result<Train, Refusal> {
        let mut solver = solver::start(system.clone(), self.settings, budget)?;
        while !solver.step(cutoff, budget)?.is_settled {}
        Ok(solver.solution())
    }

    /// The relative error that a step may make: it weighs the less, the later the next time asked for is.
    fn allowed(&self, until: f64) -> f64 {
        let next = self.problem.asked.iter().find(|&&asked| asked > self.time);
        self.accuracy * next.map_or(CURVE_SLACK, |asked| (asked / until).clamp(1.0, CURVE_SLACK))
    }

    /// The cutoff that leaves this state's flux its accuracy, and the slowest mode its rate.
    fn cutoff(&self, until: f64, state: &Train) -> f64 {
        let (allowed, length) = (self.allowed(until), until - self.time);
        let flux = self.problem.exits.dot(state).abs() + self.gone / length;
        let for_flux = allowed * (flux / (self.exits_norm * self.state.norm())).min(1.0);
        for_flux.min((allowed / (1.0 + length * self.problem.chain.fastest)).sqrt()).max(LAST_CUTOFF)
    }

    /// By what factor the series' error is greater than is allowed, at worst.
    fn excess(&self, series: &Series, until: f64, size: f64) -> f64 {
        let excess = |outflow: Outflow, allowed: f64| {
            outflow.remainder / (allowed * (self.gone + outflow.value).abs()).max(outflow.noise).max(f64::MIN_POSITIVE)
        };
        let inside = self.times_until(until).filter(|&time| time < until).map(|time| {
            let slack = if self.problem.is_asked(time) { 1.0 } else { CURVE_SLACK };
            excess(series.outflow(time - self.time), slack * self.accuracy)
        });
        // The flux may not yet feel a part of the state that is still wrong.
        let last = series.terms.last().map_or(0.0, |term| term.norm() / size);
        let allowed = self.allowed(until);
        inside.fold(excess(series.whole_outflow(), allowed).max(last / allowed.sqrt()), f64::max)
    }

    fn times_until(&self, until: f64) -> impl Iterator<Item = f64> + use<'a> {
        self.problem.times[self.points.len()..].iter().copied().take_while(move |&time| time <= until)
    }

    fn accept(&mut self, series: &Series, until: f64, budget: &Budget) -> Result<(), Refusal> {
        let point = |outflow: &Outflow| {
            let value = self.gone + outflow.value;
            (value, outflow.remainder.max(outflow.noise) / value.abs().max(f64::MIN_POSITIVE))
        };
        let inside = self.times_until(until).filter(|&time| time < until);
        self.points.extend(inside.map(|time| point(&series.outflow(time - self.time))));
        let whole = series.whole_outflow();
        let (gone, error) = point(&whole);
        let (terms, cutoff) = (whole.weights.iter().copied().zip(&series.terms), self.cutoff(until, &series.terms[0]));
        let state = Train::combination(terms.rev(), self.state.shape(), Truncation::at(cutoff), budget)?;
        // Making the total 1 again gives the smaller of the two parts the say.
        let left = state.dot(&self.problem.chain.ones);
        let total = gone + left;
        (self.time, self.gone, self.state) = (until, gone / total, state.scaled(total.recip()));
        let error = error.max((total - 1.0).abs() * left.abs());
        self.points.extend(self.times_until(until).map(|_| (self.gone, error)));
        if left.abs() <= EXHAUSTED * self.accuracy {
            self.points.resize(self.problem.times.len(), (self.gone, error.max(left.abs())));
        }
        let sweep = Sweep { residual: error.min(1.0), rank: self.state.max_rank(), value: Some(self.gone) };
        budget.signal(Signal::Sweep(sweep.clone()));
        self.sweeps.push(sweep);
        Ok(())
    }
}

/// By how much the next step is longer than one that took this many terms.
fn growth(terms: usize) -> f64 {
    match terms {
        ..=4 => 8.0,
        5..=7 => 4.0,
        8..=11 => 2.5,
        12..=14 => 1.5,
        _ => 1.0,
    }
}
