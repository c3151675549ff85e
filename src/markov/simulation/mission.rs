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

/// Plain runs with this many hits are not worth improving on.
const ENOUGH_HITS: f64 = 2_000.0;
/// Departures that are tried along each natural run.
const DEPARTURES: usize = 4;
/// The least probability of following an excursion that is unlikely to jump in time.
const PERSISTENCE: f64 = 0.9;
/// Half the departures are spread evenly over the logarithm of r, down to this share of the mission.
const LATEST_DEPARTURE: f64 = 1e-7;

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
    // A failure that is repaired shows only if it began just before the end.
    let late_share = if walker.quantity.absorbs_failure() { 0.0 } else { 0.5 };
    let decades = libm::log1p(LATEST_DEPARTURE.recip());
    let mut remaining = [0.0; DEPARTURES + 1];
    for share in &mut remaining[..DEPARTURES] {
        let (is_late, uniform) = (walker.uniform() < late_share, walker.uniform());
        *share = if is_late { LATEST_DEPARTURE * libm::expm1(uniform * decades) } else { uniform };
    }
    remaining.sort_by(|a, b| b.total_cmp(a));
    let (mut is_home, mut sum) = ([false; DEPARTURES + 1], 0.0);
    run_through(walker, &remaining.map(|share| time * (1.0 - share)), &mut |walker, place| {
        is_home[place] = walker.state == home;
        Ok(())
    })?;
    if is_home[DEPARTURES] {
        sum += walker.value()?;
    }
    for (&share, _) in remaining[..DEPARTURES].iter().zip(is_home).filter(|&(_, is_home)| is_home) {
        let density = 1.0 - late_share + late_share / ((share + LATEST_DEPARTURE) * decades);
        walker.return_to(home)?;
        let departures = walker.rate * time / (density * DEPARTURES as f64);
        sum += departures * excursion(walker, home, share * time)?;
    }
    Ok(sum)
}

/// Leaves home now, and samples the quantity `remaining` later, counting 0 once it is home again.
fn excursion(walker: &mut Walker, home: &[u64], mut remaining: f64) -> Result<f64, Refusal> {
    let (mut weight, mut sum, mut jumps) = (1.0, 0.0, 0);
    loop {
        weight *= walker.jump(jumps < BIASED_JUMPS && sum == 0.0)?.weight;
        jumps += 1;
        if walker.state == home {
            return Ok(sum);
        }
        let hazard = walker.rate * remaining;
        sum += weight * libm::exp(-hazard) * walker.value()?;
        let in_time = -libm::expm1(-hazard);
        let followed = in_time.max(PERSISTENCE);
        if in_time == 0.0 || walker.uniform() >= followed {
            return Ok(sum);
        }
        weight *= in_time / followed;
        remaining = (remaining + libm::log1p(-walker.uniform() * in_time) / walker.rate).max(0.0);
    }
}
