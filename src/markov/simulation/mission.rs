//! Figures at finite times: by plain runs, and by importance sampling where those have few hits.
//!
//! Biasing a whole mission would multiply thousands of weights. Instead the figure is split by the last
//! departure from the initial state: F(t) = ∫ P(home at t − r) · q · G(r) dr, where q is the rate of
//! departures and G(r) is what an excursion gives, r later, if it has not come home. A natural run samples the
//! first factor; short biased excursions, whose jumps are forced to come before the end, sample G.

use super::sampler::{FEWEST, Sampler};
use super::walker::Walker;
use super::{BIASED_JUMPS, mean_figure};
use crate::budget::{Refusal, Signal};
use crate::markov::quantity::{Quantity, Query};
use crate::markov::statistics::{Tally, proportion};
use crate::numeric::Figure;
use crate::sorting::SharedSort;

/// Plain runs with this many hits are not worth improving on.
const ENOUGH_HITS: f64 = 2_000.0;
/// Excursions for each natural run.
const EXCURSIONS: u8 = 8;
/// The least probability of following an excursion that is unlikely to jump in time.
const PERSISTENCE: f64 = 0.9;

/// One figure for each time.
pub(super) fn at_times(sampler: &mut Sampler, query: &Query) -> Result<Vec<Figure>, Refusal> {
    let mut tallies = vec![Tally::default(); query.times.len()];
    sampler.repeat(0.5, &mut |walker| {
        run_through(walker, query.times, &mut |walker, place| walker.value().map(|value| tallies[place].add(value)))?;
        Ok(true)
    })?;
    let range = query.quantity.range(sampler.walker.system);
    let figure = |tally: &Tally| match query.quantity {
        Quantity::Unreliability | Quantity::Unavailability => {
            proportion((tally.mean() * tally.count() as f64).round() as u64, tally.count())
        }
        _ => mean_figure(tally, range),
    };
    let mut figures: Vec<Figure> = tallies.iter().map(figure).collect();
    let Some(home) = sampler.walker.home()? else { return Ok(figures) };
    let is_rare = |&place: &usize| query.times[place] > 0.0 && tallies[place].effective_hits() < ENOUGH_HITS;
    let rare: Vec<usize> = query.asked_places().filter(is_rare).collect();
    for (done, &place) in rare.iter().enumerate() {
        sampler.walker.meter.budget.signal(Signal::Interim(figures.clone()));
        let mut tally = Tally::default();
        sampler.repeat(1.0 / (rare.len() - done) as f64, &mut |walker| {
            tally.add(by_departures(walker, &home, query.times[place])?);
            Ok(true)
        })?;
        let trusted = tally.effective_hits() >= tallies[place].effective_hits().max(FEWEST as f64);
        if trusted && agree(tally.figure(range), figures[place]) {
            figures[place] = tally.figure(range);
        }
    }
    Ok(figures)
}

/// A weighted mean far from the plain one has missed the runs that matter.
fn agree(weighted: Figure, plain: Figure) -> bool {
    let (lower, upper) = plain.interval().unwrap_or_default();
    (lower - (upper - lower)..=upper + (upper - lower)).contains(&weighted.value())
}

/// One natural run, which is shown to `look` at each of the increasing times.
fn run_through(
    walker: &mut Walker,
    times: &[f64],
    look: &mut dyn FnMut(&mut Walker, usize) -> Result<(), Refusal>,
) -> Result<(), Refusal> {
    walker.start()?;
    let mut next_jump = walker.delay();
    for (place, &time) in times.iter().enumerate() {
        while next_jump <= time {
            walker.jump(false)?;
            next_jump += walker.delay();
        }
        look(walker, place)?;
    }
    Ok(())
}

/// One unbiased sample of the figure at `time`.
fn by_departures(walker: &mut Walker, home: &[u64], time: f64) -> Result<f64, Refusal> {
    walker.return_to(home)?;
    let mut claims = vec![(time, walker.value()?)];
    for _ in 0..EXCURSIONS {
        walker.return_to(home)?;
        excursion(walker, home, time, &mut claims)?;
    }
    claims.retain(|&(_, worth)| worth != 0.0);
    claims.shared_sort_by(|a, b| a.0.total_cmp(&b.0));
    let (moments, mut sum): (Vec<f64>, f64) = (claims.iter().map(|&(moment, _)| moment).collect(), 0.0);
    run_through(walker, &moments, &mut |walker, place| {
        sum += if walker.state == home { claims[place].1 } else { 0.0 };
        Ok(())
    })?;
    Ok(sum)
}

/// Leaves home. For each state on the way it adds a claim: a moment of departure that would have the
/// excursion in that state at `time`, and what that is worth if the system is at home at that moment.
fn excursion(walker: &mut Walker, home: &[u64], time: f64, claims: &mut Vec<(f64, f64)>) -> Result<(), Refusal> {
    let (mut weight, mut remaining) = (walker.rate / f64::from(EXCURSIONS), time);
    let mut biased_jumps = BIASED_JUMPS;
    loop {
        weight *= walker.jump(biased_jumps > 0)?.weight;
        if walker.state == home {
            return Ok(());
        }
        let (rate, uniform) = (walker.rate, walker.uniform());
        let in_time = -libm::expm1(-rate * remaining);
        let (mean_stay, stay) = match in_time > 0.0 {
            true => (in_time / rate, -libm::log1p(-uniform * in_time) / rate),
            false => (remaining, uniform * remaining),
        };
        remaining = (remaining - stay).max(0.0);
        let value = walker.value()?;
        if value != 0.0 {
            claims.push((remaining, weight * mean_stay * value));
        }
        // Once the rare event has come about, the natural way home is the likely one.
        biased_jumps = if value == 0.0 { biased_jumps.saturating_sub(1) } else { 0 };
        let followed = in_time.max(PERSISTENCE);
        if in_time == 0.0 || walker.uniform() >= followed {
            return Ok(());
        }
        weight *= in_time / followed;
    }
}
