//! Linear systems on a chain: the time to failure, and limits in the long run.
//!
//! All are solved backwards, for a value in every state, with sources that are not negative. Nothing is
//! subtracted except under a bound, so the error is relative however rare the failure is.

mod block;
mod components;
mod elimination;
mod iteration;
mod krylov;
mod resolvent;

pub(super) use components::{Component, Components};
pub(super) use resolvent::Resolvent;

use super::enclosure::Enclosure;
use super::graph::{FAILED, Graph, Rows, SINK, Sense};
use super::meter::Meter;
use crate::budget::{Cause, Refusal};

/// What rounding adds to the relative error of a solve.
const ROUNDING: f64 = 256.0 * f64::EPSILON;

/// About the most that the solvers need beside the chain itself.
pub(super) fn working_bytes(rows: &Rows) -> usize {
    rows.entries().saturating_mul(12).saturating_add(rows.len().saturating_mul(170))
}

/// The limit, from the initial states, of the mean of each row of `outputs`.
pub(super) fn limits(
    graph: &Graph,
    components: &Components,
    outputs: &Rows,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Vec<Enclosure>, Refusal> {
    let recurrent = recurrent_states(graph, components);
    let mut resolvent = Resolvent::new(graph, components, 0.0, tolerance);
    let limit = |output| {
        let rewards = || outputs.row(output).filter(|&(state, _)| recurrent[state]);
        if rewards().next().is_none() {
            return Ok(Enclosure::point(0.0));
        }
        over_choices(graph, |sense| {
            let mut values = vec![0.0; graph.states()];
            rewards().for_each(|(state, reward)| values[state] = reward);
            let error = resolvent.solve(&mut values, sense, meter)?;
            Ok(Enclosure::around(graph.at_start(&values), error + ROUNDING))
        })
    };
    (0..outputs.len()).map(limit).collect()
}

/// The mean time until the chain has failed or sunk; infinite if that is not certain.
pub(super) fn mean_time(
    graph: &Graph,
    components: &Components,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Enclosure, Refusal> {
    over_choices(graph, |sense| Ok(moments(graph, components, 1, sense, tolerance, meter)?[0]))
}

/// The standard deviation of that time.
pub(super) fn time_deviation(
    graph: &Graph,
    components: &Components,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Enclosure, Refusal> {
    let mut solve = |tolerance: f64| -> Result<Enclosure, Refusal> {
        let least = moments(graph, components, 2, Sense::Least, tolerance, meter)?;
        let greatest = match graph.has_choices() {
            true => moments(graph, components, 2, Sense::Greatest, tolerance, meter)?,
            false => least.clone(),
        };
        let root =
            |square: f64, mean: f64| if square.is_finite() { (square - mean * mean).max(0.0).sqrt() } else { square };
        Ok(Enclosure { lower: root(least[1].lower, greatest[0].upper), upper: root(greatest[1].upper, least[0].lower) })
    };
    let deviation = solve(tolerance / 4.0)?;
    if graph.has_choices() || deviation.relative_width() <= 10.0 * tolerance {
        return Ok(deviation);
    }
    // The subtraction loses at most a factor of the number of states (Aldous and Shepp 1987).
    solve(tolerance / graph.states() as f64)
}

/// The first moments of the time to absorption, by −Q mₖ = k mₖ₋₁.
fn moments(
    graph: &Graph,
    components: &Components,
    count: u8,
    sense: Sense,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Vec<Enclosure>, Refusal> {
    let trapped = recurrent_states(graph, components).into_iter();
    let mut values: Vec<f64> = trapped.map(|trapped| if trapped { f64::INFINITY } else { 1.0 }).collect();
    (values[FAILED], values[SINK]) = (0.0, 0.0);
    let is_certain = values.iter().all(|value| value.is_finite());
    let mut resolvent = Resolvent::new(graph, components, 0.0, tolerance);
    let mut error = 0.0;
    let moment = |order: u8| {
        values.iter_mut().for_each(|value| *value *= f64::from(order));
        error += resolvent.solve(&mut values, sense, meter)? + ROUNDING;
        let value = graph.at_start(&values);
        // Infinity would claim that the failure may never come.
        if is_certain && !value.is_finite() {
            let message = "the time to failure is too long to be written as a number";
            return Err(Refusal::new(Cause::NoConvergence, message, "Ask for the unreliability at a time."));
        }
        Ok(Enclosure::around(value, error))
    };
    (1..=count).map(moment).collect()
}

/// From the least to the greatest outcome.
pub(super) fn over_choices(
    graph: &Graph,
    mut solve: impl FnMut(Sense) -> Result<Enclosure, Refusal>,
) -> Result<Enclosure, Refusal> {
    let least = solve(Sense::Least)?;
    Ok(if graph.has_choices() { Enclosure { upper: solve(Sense::Greatest)?.upper, ..least } } else { least })
}

fn recurrent_states(graph: &Graph, components: &Components) -> Vec<bool> {
    let mut recurrent = vec![false; graph.states()];
    for component in components.iter().filter(|component| component.is_closed(graph)) {
        component.states().for_each(|state| recurrent[state] = true);
    }
    recurrent
}
