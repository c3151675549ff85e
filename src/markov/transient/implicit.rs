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
    largest_component: usize,
    sense: Sense,
    accuracy: Accuracy,
    /// The level whose steps are about as short as those of uniformization.
    finest: i32,
    /// If the chain may oscillate: the time from which each level, from the finest up, is trusted.
    trusted_from: Option<Vec<f64>>,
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
        let oscillates = components.iter().any(|component| may_oscillate(graph, component));
        Self {
            largest_component: components.iter().map(|component| component.members.len()).max().unwrap_or(0),
            trusted_from: oscillates.then(|| vec![0.0]),
            components,
            sense,
            accuracy: Accuracy { relative: accuracy.relative.max(TIGHTEST), ..accuracy },
            finest: -(rate.log2().ceil() as i32) - 1,
            series: BTreeMap::new(),
        }
    }

    pub fn largest_component(&self) -> usize {
        self.largest_component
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
        let coarsest = (time / LEAST_STEPS).log2().floor() as i32;
        let Some(mut starts) = self.trusted_from.clone() else { return Ok(coarsest) };
        let mut level = self.finest;
        while level < coarsest {
            let next = (level + 1 - self.finest) as usize;
            if next == starts.len() {
                let mut start = starts[next - 1].max(LEAST_STEPS * step(level + 1));
                while start <= time && !self.agrees_with_finer(graph, outputs, level + 1, start, meter)? {
                    start *= 2.0;
                }
                if start > time {
                    break;
                }
                starts.push(start);
            }
            if starts[next] > time {
                break;
            }
            level += 1;
        }
        self.trusted_from = Some(starts);
        Ok(level)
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
        let rate = step(-level);
        // Deconvolution magnifies uneven errors a hundredfold.
        let mut resolvent = Resolvent::new(graph, &self.components, rate, self.accuracy.relative / 4096.0);
        let mut series = Series { steps, means: vec![Vec::new(); outputs.len()], error: 0.0 };
        for (output, means) in
            series.means.iter_mut().enumerate().filter(|(output, _)| !outputs.columns(*output).is_empty())
        {
            let (mut values, mut error) = (vec![0.0; graph.states()], 0.0);
            outputs.row(output).for_each(|(state, value)| values[state] = value);
            means.push(graph.at_start(&values));
            for _ in 0..steps {
                values.iter_mut().for_each(|value| *value = flush(*value) * rate);
                error += resolvent.solve(&mut values, self.sense, meter)? + 4.0 * f64::EPSILON;
                means.push(graph.at_start(&values));
            }
            series.error = series.error.max(error);
        }
        self.series.insert(level, series);
        Ok(())
    }
}

fn step(level: i32) -> f64 {
    libm::ldexp(1.0, level)
}
