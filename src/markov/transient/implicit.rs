//! Implicit steps for stiff chains: a few hundred solves per doubling of time, whatever the rates are.
//!
//! k steps of backward Euler, (I − hQ)⁻ᵏ, give the *exact* mean at an Erlang time of k phases, from positive
//! terms only. Deconvolution then recovers the mean at any fixed time near kh, with an estimate of its
//! error. Where that is too large, h is halved. The estimate is checked, not proven.
//!
//! Long steps would blur an oscillation into a constant that looks converged. So on a chain that may have
//! one, a step is used only from a time at which it has agreed with a step half as long.

use std::collections::BTreeMap;

use super::Accuracy;
use super::deconvolution::{LEAST_STEPS, Recovered, Stencil};
use super::spectrum::may_oscillate;
use crate::budget::Refusal;
use crate::markov::enclosure::Enclosure;
use crate::markov::graph::{Graph, Rows, Sense, flush};
use crate::markov::meter::Meter;
use crate::markov::solve::{Components, Resolvent};

/// Deconvolution cannot do better than this in double precision.
const TIGHTEST: f64 = 2e-12;

/// Series of implicit steps. A level's step lasts 2^level.
pub(super) struct Implicit {
    components: Components,
    is_acyclic: bool,
    sense: Sense,
    accuracy: Accuracy,
    /// The level whose steps are about as short as those of uniformization.
    finest: i32,
    may_oscillate: bool,
    /// The operations in the first step of a series and in each later one, once they have been measured.
    step_work: Option<(f64, f64)>,
    series: BTreeMap<i32, Series>,
}

struct Series {
    steps: usize,
    /// For each output, its mean after each number of steps.
    means: Vec<Vec<f64>>,
    /// The relative error of the solves.
    error: f64,
}

impl Implicit {
    /// `rate` is that of the fastest state.
    pub fn new(graph: &Graph, rate: f64, sense: Sense, accuracy: Accuracy) -> Self {
        let components = Components::of(graph);
        let is_acyclic = components.iter().all(|component| component.members.len() == 1);
        let may_oscillate = components.iter().any(|component| may_oscillate(graph, component));
        Self {
            is_acyclic,
            may_oscillate,
            step_work: is_acyclic.then_some((0.0, 2.0 * graph.rows.size() as f64)),
            components,
            sense,
            accuracy: Accuracy { relative: accuracy.relative.max(TIGHTEST), ..accuracy },
            finest: -(rate.log2().ceil() as i32) - 1,
            series: BTreeMap::new(),
        }
    }

    pub fn is_acyclic(&self) -> bool {
        self.is_acyclic
    }

    /// About how many operations `at` would take; nothing if a trial shows that they are more than `ceiling`.
    pub fn work(&mut self, graph: &Graph, outputs: &Rows, time: f64, ceiling: f64, meter: &Meter) -> Option<f64> {
        let coarsest = coarsest_level(time);
        let levels = f64::from(if self.may_oscillate { 2 * (coarsest + 1 - self.first_level(time)).max(1) } else { 1 });
        let used = || (0..outputs.len()).filter(|&output| !outputs.columns(output).is_empty());
        if self.step_work.is_none() {
            let trial = &mut Meter::allowing(&meter.budget, (ceiling / 16.0) as u64);
            let mut resolvent = self.resolvent(graph, coarsest);
            let mut values = outputs.dense(used().next()?, graph.states());
            let mut spent = [0.0; 3];
            for spent in &mut spent {
                let earlier = trial.spent();
                self.advance(&mut resolvent, coarsest, &mut values, trial).ok()?;
                *spent = 2.0 * (trial.spent() - earlier) as f64;
            }
            self.step_work = Some((spent[0], spent[2]));
        }
        let (first, later) = self.step_work?;
        Some(levels * (first + 2.0 * LEAST_STEPS * used().count() as f64 * later)).filter(|&work| work <= ceiling)
    }

    /// The mean of each output, or nothing if it takes steps as short as those of uniformization.
    pub fn at(
        &mut self,
        graph: &Graph,
        outputs: &Rows,
        time: f64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Enclosure>>, Refusal> {
        for level in (self.finest + 3..=self.trusted_level(graph, outputs, time, meter)?).rev() {
            let means = self.recover(graph, outputs, level, time, meter)?;
            if means.iter().all(|mean| self.is_accurate(mean, mean.error)) {
                return Ok(Some(means.iter().map(|mean| self.enclosure(mean, level, mean.error)).collect()));
            }
        }
        Ok(None)
    }

    /// For a chain with choices. The best choice may change with time, which leaves an error in proportion
    /// to the step; so two levels are compared, and their difference widens the result.
    pub fn compared(
        &mut self,
        graph: &Graph,
        outputs: &Rows,
        time: f64,
        meter: &mut Meter,
    ) -> Result<Vec<Enclosure>, Refusal> {
        let level = self.trusted_level(graph, outputs, time, meter)?;
        let fine = self.recover(graph, outputs, level - 1, time, meter)?;
        let coarse = self.recover(graph, outputs, level, time, meter)?;
        let widened = |(fine, coarse): (&Recovered, &Recovered)| {
            self.enclosure(fine, level - 1, fine.error + 3.0 * (fine.value - coarse.value).abs())
        };
        Ok(fine.iter().zip(&coarse).map(widened).collect())
    }

    fn is_accurate(&self, mean: &Recovered, error: f64) -> bool {
        error <= self.accuracy.relative * mean.value
            || error <= if mean.is_dying { self.accuracy.negligible } else { 1e-280 }
    }

    fn enclosure(&self, mean: &Recovered, level: i32, error: f64) -> Enclosure {
        let error = error + self.series[&level].error * mean.value.abs();
        Enclosure { lower: mean.value - error, upper: mean.value + error }.within((0.0, f64::INFINITY))
    }

    /// The coarsest level that may be used at `time`.
    fn trusted_level(&mut self, graph: &Graph, outputs: &Rows, time: f64, meter: &mut Meter) -> Result<i32, Refusal> {
        let coarsest = coarsest_level(time);
        if !self.may_oscillate {
            return Ok(coarsest);
        }
        let mut trusted_from: f64 = 0.0;
        for level in self.first_level(time) + 1..=coarsest {
            trusted_from = trusted_from.max(LEAST_STEPS * step(level));
            while trusted_from <= time && !self.agrees_with_finer(graph, outputs, level, trusted_from, meter)? {
                trusted_from *= 2.0;
            }
            if trusted_from > time {
                return Ok(level - 1);
            }
        }
        Ok(coarsest)
    }

    /// A level that resolves every oscillation that can last until `time`. By Gershgorin's theorem, one of
    /// frequency ω decays at a rate of at least ω² / 2Λ.
    fn first_level(&self, time: f64) -> i32 {
        ((0.03 * (time * step(self.finest)).sqrt()).log2().floor() as i32).max(self.finest)
    }

    fn agrees_with_finer(
        &mut self,
        graph: &Graph,
        outputs: &Rows,
        level: i32,
        time: f64,
        meter: &mut Meter,
    ) -> Result<bool, Refusal> {
        // The coarse series goes on to where the next level will be compared with it.
        self.extend(graph, outputs, level, Stencil::new(2.0 * LEAST_STEPS).last_step(), meter)?;
        let fine = self.recover(graph, outputs, level - 1, time, meter)?;
        let coarse = self.recover(graph, outputs, level, time, meter)?;
        // The finer level's own estimate covers an oscillation that passes through 0 just at this time.
        Ok(fine
            .iter()
            .zip(&coarse)
            .all(|(fine, coarse)| self.is_accurate(fine, fine.error.max((fine.value - coarse.value).abs()))))
    }

    fn recover(
        &mut self,
        graph: &Graph,
        outputs: &Rows,
        level: i32,
        time: f64,
        meter: &mut Meter,
    ) -> Result<Vec<Recovered>, Refusal> {
        let stencil = Stencil::new(time / step(level));
        self.extend(graph, outputs, level, stencil.last_step(), meter)?;
        let recover = |means: &Vec<f64>| match means.is_empty() {
            true => Recovered { value: 0.0, error: 0.0, is_dying: false },
            false => stencil.recover(means),
        };
        Ok(self.series[&level].means.iter().map(recover).collect())
    }

    /// Starts a series again if it is too short: its vectors and factors would take too much memory to keep.
    fn extend(
        &mut self,
        graph: &Graph,
        outputs: &Rows,
        level: i32,
        steps: usize,
        meter: &mut Meter,
    ) -> Result<(), Refusal> {
        let steps = match self.series.get(&level) {
            Some(series) if series.steps >= steps => return Ok(()),
            Some(series) => steps.max(series.steps + series.steps / 2),
            None => steps,
        };
        meter.budget.check_memory(steps.saturating_mul(32 * outputs.len()), "the series of implicit steps")?;
        let mut resolvent = self.resolvent(graph, level);
        let mut series = Series { steps, means: vec![Vec::new(); outputs.len()], error: 0.0 };
        for (output, means) in
            series.means.iter_mut().enumerate().filter(|(output, _)| !outputs.columns(*output).is_empty())
        {
            let (mut values, mut error) = (outputs.dense(output, graph.states()), 0.0);
            means.push(graph.at_start(&values));
            for _ in 0..steps {
                error += self.advance(&mut resolvent, level, &mut values, meter)?;
                means.push(graph.at_start(&values));
            }
            series.error = series.error.max(error);
        }
        self.series.insert(level, series);
        Ok(())
    }

    fn resolvent<'a>(&'a self, graph: &'a Graph, level: i32) -> Resolvent<'a> {
        // The errors of a few hundred steps add up, and deconvolution magnifies the uneven part of them.
        Resolvent::new(graph, &self.components, step(-level), self.accuracy.relative / 2048.0)
    }

    /// One step; returns its relative error.
    fn advance(
        &self,
        resolvent: &mut Resolvent,
        level: i32,
        values: &mut [f64],
        meter: &mut Meter,
    ) -> Result<f64, Refusal> {
        let rate = step(-level);
        values.iter_mut().for_each(|value| *value = flush(*value) * rate);
        Ok(resolvent.solve(values, self.sense, meter)? + 4.0 * f64::EPSILON)
    }
}

/// The level that reaches `time` in the fewest steps that deconvolution can work with.
fn coarsest_level(time: f64) -> i32 {
    libm::ilogb(time / LEAST_STEPS)
}

fn step(level: i32) -> f64 {
    libm::ldexp(1.0, level)
}
