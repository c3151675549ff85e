//! The means of functions of the state, at times or in the long run, by whichever solver fits.

use super::enclosure::Enclosure;
use super::graph::{Graph, Rows};
use super::meter::Meter;
use super::solve::{self, Components};
use super::transient::{self, Accuracy, Transient};
use crate::budget::Refusal;

/// A mean that is dying away is not pursued below this.
const NEGLIGIBLE: f64 = 1e-30;

/// For each function, its mean at each time, or with no times its limit. `tolerance` is relative.
pub(super) fn expectations(
    graph: &Graph,
    functions: &[&[f64]],
    times: &[f64],
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Vec<Vec<Enclosure>>, Refusal> {
    // The solvers keep relative accuracy by never subtracting, so the two signs are solved apart.
    let mut parts = Rows::default();
    for function in functions {
        for sign in [1.0, -1.0] {
            parts.push_row(function.iter().map(|value| sign * value).enumerate().filter(|&(_, value)| value > 0.0));
        }
    }
    let by_time = if times.is_empty() {
        vec![solve::limits(graph, &Components::of(graph), &parts, tolerance, meter)?]
    } else if graph.has_choices() {
        transient::extremes(graph, &parts, times, tolerance, meter)?
    } else {
        Transient::new(graph, parts, Accuracy { relative: tolerance, negligible: NEGLIGIBLE })
            .at(graph, times, meter)?
    };
    let means = |(number, function): (usize, &&[f64])| {
        let range = function.iter().fold((0.0_f64, 0.0_f64), |(low, high), &value| (low.min(value), high.max(value)));
        by_time.iter().map(|parts| parts[2 * number].minus(parts[2 * number + 1]).within(range)).collect()
    };
    Ok(functions.iter().enumerate().map(means).collect())
}
