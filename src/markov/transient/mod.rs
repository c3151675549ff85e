//! The means of outputs at finite times, each to a relative accuracy.
//!
//! Uniformization serves while rate × time is moderate or the chain settles. Beyond that, tiny chains
//! are squared and the others take implicit steps, whose number does not depend on the rates.

mod deconvolution;
mod extremes;
mod implicit;
mod spectrum;
mod squaring;
mod uniformization;

pub(super) use extremes::extremes;

use super::enclosure::Enclosure;
use super::graph::{Graph, Rows, Sense};
use super::meter::Meter;
use crate::budget::Refusal;
use implicit::Implicit;
use squaring::Squaring;
use uniformization::Uniformization;

/// The most states for which dense matrices are the cheapest way.
const DENSE_STATES: usize = 32;
/// Steps of uniformization that cost about as much as squaring does, and as implicit steps do at their best.
const DENSE_STEPS: f64 = 200.0;
const IMPLICIT_STEPS: f64 = 1_000.0;

/// How well a mean is wanted.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    pub relative: f64,
    /// The absolute error that will do for a mean that is dying away.
    pub negligible: f64,
}

/// A solver for a chain without choices. It keeps its work for later times.
pub(super) struct Transient {
    /// Each row gives some states a positive value.
    outputs: Rows,
    accuracy: Accuracy,
    uniformization: Uniformization,
    squaring: Squaring,
    implicit: Option<Implicit>,
}

impl Transient {
    pub fn new(graph: &Graph, outputs: Rows, accuracy: Accuracy) -> Self {
        let uniformization = Uniformization::new(graph, &outputs, accuracy.relative);
        Self { outputs, accuracy, uniformization, squaring: Squaring::default(), implicit: None }
    }

    pub fn outputs(&self) -> &Rows {
        &self.outputs
    }

    /// For each of the increasing times, the mean of each output.
    pub fn at(&mut self, graph: &Graph, times: &[f64], meter: &mut Meter) -> Result<Vec<Vec<Enclosure>>, Refusal> {
        // The work for the latest time serves the earlier ones.
        let mut means =
            times.iter().rev().map(|&time| self.at_time(graph, time, meter)).collect::<Result<Vec<_>, _>>()?;
        means.reverse();
        Ok(means)
    }

    fn at_time(&mut self, graph: &Graph, time: f64, meter: &mut Meter) -> Result<Vec<Enclosure>, Refusal> {
        let (outputs, uniform) = (&self.outputs, &mut self.uniformization);
        let steps = uniform.clock.rate * time;
        if graph.states() <= DENSE_STATES && steps > DENSE_STEPS {
            return self.squaring.at(graph, &uniform.clock, outputs, time, meter);
        }
        if steps > IMPLICIT_STEPS
            && let Some(means) = self.at_late_time(graph, time, meter)?
        {
            return Ok(means);
        }
        let means = self.uniformization.at(graph, &self.outputs, time, u64::MAX, meter)?;
        means.ok_or_else(|| Refusal::unsupported("the time is too long for the fastest rate", "Ask for the long run."))
    }

    /// Nothing, if plain uniformization is the cheapest way after all.
    fn at_late_time(&mut self, graph: &Graph, time: f64, meter: &mut Meter) -> Result<Option<Vec<Enclosure>>, Refusal> {
        let (outputs, uniform) = (&self.outputs, &mut self.uniformization);
        let (rate, size) = (uniform.clock.rate, graph.rows.size() as f64);
        let implicit = self.implicit.get_or_insert_with(|| Implicit::new(graph, rate, Sense::Least, self.accuracy));
        // A chain with cycles may settle, so uniformization gets a share of the work before each costlier try.
        let share = if implicit.is_acyclic() { 0.0 } else { 0.25 };
        if let Some(means) = uniform.at(graph, outputs, time, (share * IMPLICIT_STEPS) as u64, meter)? {
            return Ok(Some(means));
        }
        let Some(work) = implicit.work(graph, outputs, time, rate * time * size, meter) else { return Ok(None) };
        match uniform.at(graph, outputs, time, (share * work / size) as u64, meter)? {
            None => implicit.at(graph, outputs, time, meter),
            settled => Ok(settled),
        }
    }
}
