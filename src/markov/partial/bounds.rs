//! Sound bounds from a chain with a sink (Brameret 2015, section 2.4.2).
//!
//! Until it sinks, the partial chain moves just as the whole one. So if its own states give the mean m,
//! the sink has probability ε and any state is worth between a and b, the truth lies in **m + aε ..= m + bε**.
//! The time to fail or sink is a lower bound on the time to fail; nothing bounds that from above.

use crate::budget::Refusal;
use crate::markov::enclosure::Enclosure;
use crate::markov::expectation::expectations;
use crate::markov::graph::{Graph, SINK};
use crate::markov::meter::Meter;
use crate::markov::quantity::{Quantity, Query};
use crate::markov::solve::{self, Components};

/// What a chain with a sink proves about one figure.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub enclosure: Enclosure,
    /// The figure among the runs that do not sink.
    pub guess: f64,
    /// The probability of the sink.
    pub sunk: f64,
    /// Whether exploring further would change nothing that matters, even if an end is infinite.
    pub is_settled: bool,
}

/// One bound for each time of the query, or one if it has none.
pub(super) fn bounds(
    graph: &Graph,
    values: &[f64],
    range: (f64, f64),
    query: &Query,
    meter: &mut Meter,
) -> Result<Vec<Bound>, Refusal> {
    let mut sink = vec![0.0; graph.states()];
    sink[SINK] = 1.0;
    let tolerance = query.solver_tolerance();
    if matches!(query.quantity, Quantity::MeanTime | Quantity::TimeDeviation) {
        let sunk = expectations(graph, &[&sink], &[], tolerance, meter)?[0][0].upper;
        return Ok(vec![time_bound(graph, sunk, query, meter)?]);
    }
    let means = expectations(graph, &[values, &sink], query.times, tolerance, meter)?;
    let peak = values.iter().fold(0.0, |peak, value| value.abs().max(peak));
    let bound = |(&mean, &sunk): (&Enclosure, &Enclosure)| {
        let worth = |value: f64| [sunk.lower, sunk.upper].map(|chance| if chance > 0.0 { value * chance } else { 0.0 });
        let (least, greatest) = (worth(range.0), worth(range.1));
        let enclosure =
            Enclosure { lower: mean.lower + least[0].min(least[1]), upper: mean.upper + greatest[0].max(greatest[1]) };
        let enclosure = enclosure.within(range);
        let is_open = (range.1 - range.0).is_infinite();
        let is_faint = sunk.upper * peak.max(1.0) <= 0.01 * query.tolerance * mean.middle().abs();
        // Choices keep the ends apart for good.
        let is_settled =
            enclosure.relative_width() <= query.tolerance || ((is_open || graph.has_choices()) && is_faint);
        Bound { enclosure, guess: mean.middle() / (1.0 - sunk.middle()), sunk: sunk.upper, is_settled }
    };
    Ok(means[0].iter().zip(&means[1]).map(bound).collect())
}

fn time_bound(graph: &Graph, sunk: f64, query: &Query, meter: &mut Meter) -> Result<Bound, Refusal> {
    let (components, tolerance) = (Components::of(graph), query.solver_tolerance());
    let (time, proven) = if query.quantity == Quantity::MeanTime {
        let mean = solve::mean_time(graph, &components, tolerance, meter)?;
        (mean, mean.lower)
    } else {
        let deviation = solve::time_deviation(graph, &components, tolerance, meter)?;
        (deviation, if deviation.lower.is_infinite() { deviation.lower } else { 0.0 })
    };
    let is_settled = proven.is_infinite() || sunk <= 0.01 * query.tolerance;
    Ok(Bound {
        enclosure: Enclosure { lower: proven, upper: f64::INFINITY },
        guess: time.middle() / (1.0 - sunk),
        sunk,
        is_settled,
    })
}
