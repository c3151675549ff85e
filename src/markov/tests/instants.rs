//! Instantaneous states, their loops, and free choices.

use super::{Quantity, Rules, assert_close};
use crate::budget::{Budget, Cause};
use crate::markov::transition_system::Pace::{Choice, Instant, Timed};
use crate::markov::{Listing, WholeChain};

#[test]
fn a_loop_of_instants_is_solved_with_its_firings() {
    let rows = vec![
        (Timed, vec![(1, 2.0)]),
        (Instant, vec![(2, 1.0)]),
        (Instant, vec![(1, 1e12), (3, 1.0), (4, 3.0)]),
        (Timed, vec![(0, 2.0)]),
        (Timed, vec![(0, 2.0)]),
    ];
    let mut system = Rules { counted: 2, ..Rules::table(rows, 3) };
    assert_close(system.exact(Quantity::Unavailability, &[]), 0.125);
    assert_close(system.exact(Quantity::Throughput, &[]), 1e12 / 4.0 + 1.0);
}

#[test]
fn a_walk_through_instants_ends_as_a_gamblers_does() {
    let moves = |state: u64| match state {
        0 => (Timed, vec![(31, 1.0)]),
        1 | 101 => (Timed, vec![]),
        _ => (Instant, vec![(state - 1, 1.0), (state + 1, 1.0)]),
    };
    assert_close(Rules::new(moves, |state| state == 101).exact(Quantity::Unreliability, &[]), 0.3);
}

#[test]
fn an_endless_instant_is_a_fault_of_the_model() {
    let rows = vec![(Timed, vec![(1, 1.0)]), (Instant, vec![(2, 1.0)]), (Instant, vec![(1, 1.0)])];
    let refusal = Rules::table(rows, 9).try_solve(Quantity::MeanTime, &[]).unwrap_err();
    assert_eq!(refusal.cause, Cause::Model);
    assert!(refusal.message.contains("state 1"));
}

#[test]
fn a_failure_that_lasts_no_time_counts_as_a_first_passage_only() {
    let mut system = Rules::table(vec![(Timed, vec![(1, 4.0)]), (Instant, vec![(0, 1.0)])], 1);
    assert_close(system.exact(Quantity::MeanTime, &[]), 0.25);
    assert_close(system.exact(Quantity::Unavailability, &[3.0]), 0.0);
}

#[test]
fn choices_with_one_outcome_vanish() {
    const ALL: u64 = (1 << 12) - 1;
    let moves = |done: u64| match done {
        ALL => (Timed, vec![(ALL + 1, 2.0)]),
        _ => (Choice, (0..12).filter(|bit| done >> bit & 1 == 0).map(|bit| (done | 1 << bit, 1.0)).collect()),
    };
    let mut system = Rules::new(moves, |state| state > ALL);
    assert!(!WholeChain::explore(&mut system, true, 10, &Budget::unwatched()).unwrap().has_choices());
    assert_close(system.exact(Quantity::MeanTime, &[]), 0.5);
}

/// After a delay, either one slow phase or two quick ones; `haste` adds a far quicker first step.
fn race(haste: f64) -> Rules {
    let rows = vec![
        (Timed, vec![(1, haste)]),
        (Timed, vec![(2, 1.0)]),
        (Choice, vec![(3, 1.0), (4, 1.0)]),
        (Timed, vec![(6, 1.0)]),
        (Timed, vec![(5, 3.0)]),
        (Timed, vec![(6, 3.0)]),
    ];
    Rules::table(rows, 6)
}

#[test]
fn the_best_choice_may_depend_on_the_time_that_is_left() {
    let extreme = |pick: fn(f64, f64) -> f64, haste: f64| {
        let arrival = |time: f64| haste / (haste - 1.0) * ((-time).exp() - (-haste * time).exp());
        let chosen = |left: f64| pick(1.0 - (-left).exp(), 1.0 - (1.0 + 3.0 * left) * (-3.0 * left).exp());
        (0..200_000)
            .map(|step| (f64::from(step) + 0.5) * 1e-5)
            .map(|time| 1e-5 * arrival(time) * chosen(2.0 - time))
            .sum::<f64>()
    };
    for (haste, slack) in [(5.0, 1e-7), (1e9, 1e-3)] {
        let (lower, upper) = race(haste).try_solve(Quantity::Unreliability, &[2.0]).unwrap()[0].interval().unwrap();
        for outside in [extreme(f64::min, haste) - lower, upper - extreme(f64::max, haste)] {
            assert!((-1e-9..slack).contains(&outside), "{outside:e} at {haste}");
        }
    }
    let (lower, upper) = race(5.0).try_solve(Quantity::MeanTime, &[]).unwrap()[0].interval().unwrap();
    assert_close(lower, 1.2 + 2.0 / 3.0);
    assert_close(upper, 2.2);
}

#[test]
fn a_small_chain_is_listed_with_its_failed_states_merged() {
    let budget = &Budget::unwatched();
    let listing = Listing::of(&mut Rules::queue(1.0, 2.0, 9, 2), true, 3, budget).unwrap();
    assert_eq!(
        listing.states.iter().map(|state| state.label.as_str()).collect::<Vec<_>>(),
        ["state 0", "state 1", "failed"]
    );
    assert_eq!(listing.transitions, [(0, 1, 1.0), (1, 2, 1.0), (1, 0, 2.0)]);
    assert!(Listing::of(&mut Rules::queue(1.0, 2.0, 9, 2), false, 9, budget).is_err());
}
