//! Sound bounds from a chain with a sink (Brameret 2015, section 2.4.2).
//!
//! Until it sinks, the partial chain moves just as the whole one. So if its own states give the mean m,
//! the sink has probability ε and any state is worth between a and b, the truth lies in **m + aε ..= m + bε**.
//! The time to fail or sink is a lower bound on the time to fail; nothing bounds that from above.
//! A sink below 1e-290 counts as empty, also against an infinite range.

use crate::budget::Refusal;
use crate::markov::enclosure::Enclosure;
use crate::markov::expectation::expectations;
use crate::markov::graph::{Graph, SINK};
use crate::markov::meter::Meter;
use crate::markov::quantity::Quantity;
use crate::markov::solve::{self, Components};

/// What a chain with a sink proves about one figure.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    pub enclosure: Enclosure,
    /// The figure among the runs that do not sink.
    pub guess: f64,
    /// The probability of the sink.
    pub sunk: f64,
    /// How much the sink may change the figure, relative to it; a guess where an end is infinite.
    pub gap: f64,
}

/// One bound for each time, or one if there is none. `range` is that of `values` over all states, explored or not.
pub(super) fn bounds(
    graph: &Graph,
    values: &[f64],
    range: (f64, f64),
    quantity: Quantity,
    times: &[f64],
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Vec<Bound>, Refusal> {
    let mut sink = vec![0.0; graph.states()];
    sink[SINK] = 1.0;
    if matches!(quantity, Quantity::MeanTime | Quantity::TimeDeviation) {
        let sunk = expectations(graph, &[&sink], &[], tolerance, meter)?[0][0].upper;
        return Ok(vec![time_bound(graph, quantity, sunk, tolerance, meter)?]);
    }
    let means = expectations(graph, &[values, &sink], times, tolerance, meter)?;
    let peak = || values.iter().fold(1.0, |peak, value| value.abs().max(peak));
    let spread = Some(range.1 - range.0).filter(|spread| spread.is_finite()).unwrap_or_else(peak);
    let bound = |(&mean, &sunk): (&Enclosure, &Enclosure)| {
        let worth = |value: f64| [sunk.lower, sunk.upper].map(|chance| if chance > 0.0 { value * chance } else { 0.0 });
        let (least, greatest) = (worth(range.0), worth(range.1));
        let (lower, upper) = (mean.lower + least[0].min(least[1]), mean.upper + greatest[0].max(greatest[1]));
        Bound {
            enclosure: Enclosure { lower, upper }.within(range),
            guess: mean.middle() / (1.0 - sunk.middle()),
            sunk: sunk.upper,
            gap: sunk.upper * spread / mean.middle().abs().max(f64::MIN_POSITIVE),
        }
    };
    Ok(means[0].iter().zip(&means[1]).map(bound).collect())
}

fn time_bound(
    graph: &Graph,
    quantity: Quantity,
    sunk: f64,
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Bound, Refusal> {
    let solver = if quantity == Quantity::MeanTime { solve::mean_time } else { solve::time_deviation };
    let time = solver(graph, &Components::of(graph), tolerance, meter)?;
    // Of the deviation, a part of the chain can prove only that it is infinite.
    let lower = if quantity == Quantity::MeanTime || time.lower.is_infinite() { time.lower } else { 0.0 };
    Ok(Bound {
        enclosure: Enclosure { lower, upper: f64::INFINITY },
        guess: time.middle() / (1.0 - sunk),
        sunk,
        gap: sunk,
    })
}
