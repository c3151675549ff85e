//! Simulation, and the honesty of its intervals.

use super::{Quantity, Rules, query};
use crate::budget::Budget;
use crate::markov::simulation::simulate;
use crate::markov::statistics::proportion;

fn simulated(system: &mut Rules, quantity: Quantity, times: &[f64], samples: u64, seed: u64) -> (f64, f64) {
    let budget = &Budget::new(Some(1e6), None, &|_| {});
    simulate(system, &query(quantity, times), Some(samples), seed, budget).unwrap().figures[0].interval().unwrap()
}

#[test]
fn few_hits_get_the_exact_interval() {
    let is_near = |hits, samples, lower: f64, upper: f64| {
        proportion(hits, samples)
            .interval()
            .is_some_and(|got| (got.0 - lower).abs() < 1e-4 && (got.1 - upper).abs() < 1e-4)
    };
    assert!(is_near(0, 100, 0.0, 1.0 - 0.025_f64.powf(0.01)));
    assert!(is_near(100, 100, 0.025_f64.powf(0.01), 1.0));
    assert!(is_near(5, 10, 0.1871, 0.8129));
    assert!(is_near(5_000, 10_000, 0.49015, 0.50985));
}

#[test]
fn intervals_cover_the_whole_chain_about_95_times_in_100() {
    use Quantity::*;
    let timed = [Unreliability, Unavailability, Reward, Frequency, Throughput].map(|quantity| (quantity, &[4.0][..]));
    let untimed =
        [MeanTime, TimeDeviation, Unavailability, Reward, Frequency, Throughput].map(|quantity| (quantity, &[][..]));
    for (quantity, times) in timed.into_iter().chain(untimed) {
        let covers = |&seed: &u64| {
            let system = &mut Rules::random(seed, 12, 1.0);
            let whole = system.exact(quantity, times);
            let budget = &Budget::new(Some(1e6), None, &|_| {});
            // A failure that is only ever instantaneous is never met, and that is refused.
            simulate(system, &query(quantity, times), Some(1_000), seed, budget).map_or(whole == 0.0, |found| {
                found.figures[0].interval().is_some_and(|(lower, upper)| (lower..=upper).contains(&whole))
            })
        };
        let covered = (0..40).filter(covers).count();
        assert!(covered >= 34, "{quantity:?} at {times:?}: {covered} of 40");
    }
}

#[test]
fn importance_sampling_measures_what_plain_runs_never_meet() {
    use Quantity::*;
    let repaired = || Rules::units(vec![(1e-4, 1.0), (2e-5, 0.5), (1e-3, 2.0), (3e-4, 0.2)], 4);
    let unrepaired = Rules::units(vec![(1e-4, 0.0), (2e-7, 0.0), (1e-5, 0.0)], 3);
    let cases = [
        (repaired(), Unreliability, &[5e3][..]),
        (repaired(), Unavailability, &[5e3]),
        (repaired(), Frequency, &[5e3]),
        (repaired(), Unavailability, &[]),
        (repaired(), MeanTime, &[]),
        (unrepaired, Unreliability, &[10.0]),
    ];
    for (mut system, quantity, times) in cases {
        let whole = system.exact(quantity, times);
        let (lower, upper) = simulated(&mut system, quantity, times, 30_000, 1);
        let width = upper - lower;
        assert!(
            width < 0.4 * whole && (lower - 0.5 * width..upper + 0.5 * width).contains(&whole),
            "{quantity:?} {times:?}: {whole:e} {lower:e} {upper:e}"
        );
    }
}

#[test]
fn quick_parts_beside_slow_ones_do_not_hide_failures() {
    let system = &mut Rules::units(vec![(0.0078, 0.045), (0.0058, 0.072), (0.045, 2.3), (0.024, 0.78)], 4);
    let whole = system.exact(Quantity::MeanTime, &[]);
    let covers = |&seed: &u64| {
        let (lower, upper) = simulated(system, Quantity::MeanTime, &[], 60_000, seed);
        (lower..=upper).contains(&whole)
    };
    let covered = (0..20).filter(covers).count();
    assert!(covered >= 16, "{covered} of 20");
}

#[test]
fn a_seed_fixes_the_result() {
    let run = |seed| simulated(&mut Rules::queue(1.0, 2.0, 9, 3), Quantity::MeanTime, &[], 2_000, seed);
    assert_eq!(run(7), run(7));
    assert_ne!(run(7), run(8));
}

#[test]
fn a_queue_that_grows_without_end_has_no_long_run() {
    let system = &mut Rules::queue(2.0, 1.0, u64::MAX, 1);
    assert!(simulate(system, &query(Quantity::Reward, &[]), Some(30), 0, &Budget::unwatched()).is_err());
}
