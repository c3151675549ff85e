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
/// Steps of uniformization that cost about as much as the other methods do at their best.
const DENSE_STEPS: f64 = 200.0;
const ACYCLIC_STEPS: f64 = 1_500.0;
const CYCLIC_STEPS: f64 = 10_000.0;
/// Implicit steps on a component with more states than this are themselves long iterations.
const FACTORABLE_STATES: usize = 3_000;
const ITERATED_STEPS: f64 = 300_000.0;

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
        if steps > ACYCLIC_STEPS {
            let (rate, accuracy) = (uniform.clock.rate, self.accuracy);
            let implicit = self.implicit.get_or_insert_with(|| Implicit::new(graph, rate, Sense::Least, accuracy));
            let worthwhile = match implicit.largest_component() {
                0..=1 => 0.0,
                2..=FACTORABLE_STATES => CYCLIC_STEPS,
                _ => ITERATED_STEPS,
            };
            if steps > worthwhile {
                if let Some(means) = uniform.at(graph, outputs, time, (worthwhile / 10.0) as u64, meter)? {
                    return Ok(means);
                }
                if let Some(means) = implicit.at(graph, outputs, time, meter)? {
                    return Ok(means);
                }
            }
        }
        let means = uniform.at(graph, outputs, time, u64::MAX, meter)?;
        means.ok_or_else(|| Refusal::unsupported("the time is too long for the fastest rate", "Ask for the long run."))
    }
}
