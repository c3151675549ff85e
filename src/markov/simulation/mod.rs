//! Seeded simulation of any transition system, with 95% confidence intervals.
//!
//! It stores no state and shares no step with the explorer, so each can check the other.

mod cycles;
mod mission;
mod runs;
mod sampler;
mod walker;

use super::quantity::{Quantity, Query};
use super::statistics::Tally;
use super::transition_system::TransitionSystem;
use crate::budget::{Budget, Refusal};
use crate::numeric::Figure;
use cycles::Cycles;
use sampler::Sampler;
use walker::Walker;

/// Jumps of an excursion that are biased; beyond them, the weights would scatter more than they help.
const BIASED_JUMPS: usize = 40;

/// What a simulation found, and how.
pub(crate) struct Simulated {
    pub figures: Vec<Figure>,
    pub samples: u64,
    pub moves: u64,
    /// Whether free choices were settled by lot, so that the figures are those of one way to make them.
    pub has_chosen: bool,
}

/// With no number of `samples`, draws as many as a fixed amount of work allows.
pub(crate) fn simulate(
    system: &mut dyn TransitionSystem,
    query: &Query,
    samples: Option<u64>,
    seed: u64,
    budget: &Budget,
) -> Result<Simulated, Refusal> {
    let sampler =
        &mut Sampler { walker: Walker::new(system, query.quantity, seed, budget), wanted: samples, samples: 0 };
    let figures =
        if query.times.is_empty() { vec![without_time(sampler)?] } else { mission::at_times(sampler, query)? };
    Ok(Simulated {
        figures,
        samples: sampler.samples,
        moves: sampler.walker.draws,
        has_chosen: sampler.walker.has_chosen,
    })
}

fn without_time(sampler: &mut Sampler) -> Result<Figure, Refusal> {
    let quantity = sampler.walker.quantity;
    if matches!(quantity, Quantity::Unreliability | Quantity::TimeDeviation) {
        return runs::to_the_end(sampler);
    }
    match (cycles::by_cycles(sampler)?, quantity) {
        (Cycles::Ended(figure), _) => Ok(figure),
        (Cycles::DeadEnd, Quantity::MeanTime) => Ok(runs::never_fails(&sampler.walker)),
        (Cycles::Endless, Quantity::MeanTime) => runs::to_the_end(sampler),
        (cycles, _) => runs::long_run(sampler, matches!(cycles, Cycles::DeadEnd)),
    }
}

/// The mean of a tally. If a few samples or none carry its variance, an outcome that was never drawn
/// may matter as much, so the interval makes room for one anywhere in `range`.
fn mean_figure(tally: &Tally, range: (f64, f64)) -> Figure {
    let figure = tally.figure(range);
    match figure {
        Figure::Statistical { value, lower, upper } if tally.effective_deviations() < 8.0 => {
            let unseen = (3.7 / tally.count() as f64).min(1.0);
            let (lower, upper) = (lower - unseen * (value - range.0), upper + unseen * (range.1 - value));
            Figure::Statistical { value, lower: lower.max(range.0), upper: upper.min(range.1) }
        }
        _ => figure,
    }
}
