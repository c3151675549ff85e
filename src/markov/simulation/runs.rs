//! Plain independent runs: to the failure, or so long that the start is forgotten.

use super::mean_figure;
use super::sampler::{DRAWS, Sampler};
use super::walker::Walker;
use crate::budget::{Cause, Refusal};
use crate::markov::quantity::Quantity;
use crate::markov::statistics::{Tally, proportion};
use crate::numeric::Figure;

/// Jumps in a quarter of a long run.
const QUARTER: u64 = 25_000;
/// Margins by which two parts of the long runs may differ; chance does this once in ten thousand times.
const DRIFT: f64 = 2.0;

/// The probability of ever failing, or the mean or deviation of the time to failure.
pub(super) fn to_the_end(sampler: &mut Sampler) -> Result<Figure, Refusal> {
    let (quantity, mut times) = (sampler.walker.quantity, Tally::default());
    let runs = sampler.repeat(1.0, &mut |walker| {
        walker.start()?;
        let (mut time, last_draw) = (0.0, walker.draws + DRAWS);
        while walker.rate > 0.0 {
            if walker.draws > last_draw {
                let message = format!("a simulated run had not ended after {DRAWS} moves");
                return Err(Refusal::new(Cause::NoConvergence, message, "Give a time, or try the method `chain`."));
            }
            time += walker.delay();
            walker.jump(false)?;
        }
        if walker.has_failed {
            times.add(time);
        }
        Ok(walker.has_failed || quantity == Quantity::Unreliability)
    })?;
    Ok(match (runs, quantity) {
        (None, _) => never_fails(&sampler.walker),
        (Some(runs), Quantity::Unreliability) => proportion(times.count(), runs),
        (_, Quantity::MeanTime) => times.figure((0.0, f64::INFINITY)),
        _ => times.deviation_figure(),
    })
}

/// One run that comes to rest without failing proves an infinite mean, unless a choice by lot led it there.
pub(super) fn never_fails(walker: &Walker) -> Figure {
    let value = f64::INFINITY;
    if walker.has_chosen { Figure::Statistical { value, lower: 0.0, upper: value } } else { Figure::Exact(value) }
}

/// The mean over the second half of long runs, if it does not differ from that over the second quarter.
/// If the system is known to have a dead end, the runs must be long enough to find one.
pub(super) fn long_run(sampler: &mut Sampler, has_dead_end: bool) -> Result<Figure, Refusal> {
    let (mut means, mut drifts, mut has_rested) = (Tally::default(), Tally::default(), false);
    sampler.repeat(1.0, &mut |walker| {
        walker.start()?;
        average(walker, QUARTER)?;
        let (earlier, later) = (average(walker, QUARTER)?, average(walker, 2 * QUARTER)?);
        means.add(later);
        drifts.add(later - earlier);
        has_rested |= walker.rate == 0.0;
        Ok(true)
    })?;
    let drifts = drifts.mean().abs() > DRIFT * drifts.margin() + 1e-12 * means.mean().abs();
    if drifts || (has_dead_end && !has_rested) {
        let message = format!("the simulated runs had not settled after {} jumps", 4 * QUARTER);
        return Err(Refusal::new(Cause::NoConvergence, message, "The model may grow without end. Give a time."));
    }
    Ok(mean_figure(&means, sampler.walker.quantity.range(sampler.walker.system)))
}

/// The gain per unit of time over some jumps, or for ever if the run comes to rest.
fn average(walker: &mut Walker, jumps: u64) -> Result<f64, Refusal> {
    let (mut time, mut gain) = (0.0, 0.0);
    for _ in 0..jumps {
        if walker.rate == 0.0 {
            return walker.level();
        }
        let delay = walker.delay();
        time += delay;
        gain += delay * walker.level()? + walker.jump(false)?.count;
    }
    Ok(gain / time)
}
