//! The regenerative method, for systems that keep coming back to their initial state.
//!
//! Cycles from there are independent, so a long-run mean is E(gain) / E(length), the mean time to failure is
//! E(length) / P(failure), and no warm-up is needed. Length and gain come from separate cycles: natural ones
//! for the length, and biased ones for a gain that is rare (Goyal and others 1992).

use super::BIASED_JUMPS;
use super::sampler::{FEWEST, Sampler, too_rare};
use super::walker::Walker;
use crate::budget::Refusal;
use crate::markov::quantity::Quantity;
use crate::markov::statistics::{Tally, interval};
use crate::numeric::Figure;

/// A cycle with more jumps shows that the initial state is no place to count from.
const MOST_JUMPS: usize = 100_000;

/// How the method fared.
pub(super) enum Cycles {
    Ended(Figure),
    /// A cycle came to rest away from home, without failing.
    DeadEnd,
    /// A cycle was too long, or there is no single initial state.
    Endless,
}

struct Cycle {
    length: f64,
    gain: f64,
}

/// The mean time to failure or the long-run mean.
pub(super) fn by_cycles(sampler: &mut Sampler) -> Result<Cycles, Refusal> {
    let Some(home) = sampler.walker.home()? else { return Ok(Cycles::Endless) };
    let unended = |walker: &Walker| Ok(if walker.rate == 0.0 { Cycles::DeadEnd } else { Cycles::Endless });
    let (mut lengths, mut pilot) = (Tally::default(), Tally::default());
    let ended = sampler.repeat(0.4, &mut |walker| {
        let Some(cycle) = cycle(walker, &home, false)? else { return Ok(false) };
        lengths.add(cycle.length);
        pilot.add(cycle.gain);
        Ok(true)
    })?;
    if ended.is_none() {
        return unended(&sampler.walker);
    }
    let is_rare = pilot.effective_hits() < 0.02 * pilot.count() as f64;
    let mut gains = Tally::default();
    let ended = sampler
        .repeat(0.9, &mut |walker| Ok(cycle(walker, &home, is_rare)?.map(|cycle| gains.add(cycle.gain)).is_some()))?;
    if ended.is_none() {
        return unended(&sampler.walker);
    }
    if is_rare && gains.effective_hits() < pilot.effective_hits() {
        gains = pilot;
    }
    if gains.effective_hits() < FEWEST as f64 {
        return Err(too_rare());
    }
    let quantity = sampler.walker.quantity;
    let value =
        if quantity == Quantity::MeanTime { lengths.mean() / gains.mean() } else { gains.mean() / lengths.mean() };
    let relative_margin = libm::hypot(lengths.margin() / lengths.mean(), gains.margin() / gains.mean());
    Ok(Cycles::Ended(interval(value, relative_margin * value.abs(), quantity.range(sampler.walker.system))))
}

/// From home until home again, or until the failure ends the run.
///
/// Each likely move after the first is a setback that raises the weight. Under a fixed bias, a quick part that fails
/// and is mended again and again would double it each time, and the cycles that carry the mean would never be drawn.
/// So the bias fades, and k setbacks multiply the weight by k + 1.
fn cycle(walker: &mut Walker, home: &[u64], is_biased: bool) -> Result<Option<Cycle>, Refusal> {
    walker.return_to(home)?;
    let (mut cycle, mut weight) = (Cycle { length: 0.0, gain: 0.0 }, 1.0);
    let mut setbacks = 0.0;
    for jumps in 0..MOST_JUMPS {
        if walker.rate == 0.0 {
            break;
        }
        let delay = walker.delay();
        cycle.length += delay;
        cycle.gain += weight * delay * walker.level()?;
        walker.bias = 1.0 / (1.0 + setbacks);
        // Once the rare gain has begun, the natural way home is the likely one.
        let jump = walker.jump(is_biased && cycle.gain == 0.0 && jumps < BIASED_JUMPS)?;
        weight *= jump.weight;
        setbacks += f64::from(jumps > 0 && jump.weight > 1.0);
        cycle.gain += weight * (jump.count + f64::from(walker.has_failed));
        if walker.has_failed || walker.state == home {
            return Ok(Some(cycle));
        }
    }
    Ok(None)
}
