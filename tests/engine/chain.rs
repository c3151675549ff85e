//! Whole chains, partial chains and simulation, through `analyze`.

use std::cell::Cell;

use treefall::{Guarantee, Measure, Method, Progress};

use crate::support::{assert_close, outcome, report, request, value};

const PAIR: &str = "toplevel T; T and A B; A lambda=1e-7 repair=60; B lambda=1e-7 repair=60;";

const QUEUE: &str = "place Calls capacity 5; timed arrive: -> Calls rate 1; timed serve: Calls -> rate 2 servers 1;
    failure #Calls == 5;";

/// Repairable events that all differ, so that no symmetry shrinks the chain.
fn vote(needed: usize, events: usize, rate: f64) -> String {
    let names: String = (0..events).map(|event| format!(" E{event}")).collect();
    let law = |event| format!("E{event} lambda={:e} repair={};", rate * (1.0 + 0.1 * event as f64), 1 + event % 3);
    format!("toplevel T; T {needed}of{events}{names}; {}", (0..events).map(law).collect::<String>())
}

#[test]
fn a_stiff_pair_meets_its_closed_forms() {
    let (failure, repair) = (1e-7, 60.0);
    let mttf = (3.0 * failure + repair) / (2.0 * failure * failure);
    let down: f64 = failure / (failure + repair);
    assert_close(value(PAIR, Measure::Mttf, None, Method::Chain), mttf, 1e-12);
    assert_close(value(PAIR, Measure::TtfStddev, None, Method::Chain), mttf, 1e-12);
    assert_close(value(PAIR, Measure::Unreliability, Some(mttf), Method::Chain), -(-1.0_f64).exp_m1(), 1e-12);
    assert_close(value(PAIR, Measure::Unavailability, None, Method::Chain), down * down, 1e-12);
    assert_close(value(PAIR, Measure::Frequency, Some(1e9), Method::Chain), 2.0 * repair * down * down, 1e-12);
}

#[test]
fn a_kept_chain_serves_each_measure_with_its_own_meaning() {
    let mut asked = request(Measure::States, None, Method::Chain);
    asked.measures.extend([Measure::Unavailability, Measure::Mttf, Measure::Frequency]);
    let results = report(QUEUE, &asked).results;
    assert_eq!(results.len(), 4);
    for (result, want) in results.iter().zip([6.0, 1.0 / 63.0, 57.0, 2.0 / 63.0]) {
        assert_close(result.value.unwrap(), want, 1e-12);
    }
}

#[test]
fn a_named_whole_chain_is_refused_past_its_limit() {
    let mut asked = request(Measure::Unreliability, Some(10.0), Method::Chain);
    asked.max_transitions = Some(100);
    let refused = report(&vote(4, 10, 0.01), &asked);
    assert_eq!(refused.results[0].guarantee, Guarantee::Failed);
    assert!(refused.diagnostics[0].message.contains("more than 100 transitions"));
}

#[test]
fn bounds_tighten_around_the_whole_chain_as_the_limit_rises() {
    let tree = vote(4, 14, 0.01);
    let whole = value(&tree, Measure::Unreliability, Some(50.0), Method::Chain);
    let mut width = 1.0;
    for most in [300, 1_000, 2_000] {
        let mut asked = request(Measure::Unreliability, Some(50.0), Method::Partial);
        asked.max_transitions = Some(most);
        let bounds = outcome(&tree, &asked);
        let (lower, upper) = (bounds.lower.unwrap(), bounds.upper.unwrap());
        assert!(lower <= whole && whole <= upper && upper - lower < width);
        width = upper - lower;
    }
}

#[test]
fn a_chain_too_large_to_build_is_bounded_to_the_tolerance_with_interim_results() {
    let mut asked = request(Measure::Unreliability, Some(100.0), Method::Partial);
    (asked.tolerance, asked.time_limit) = (Some(1e-3), Some(1e6));
    let tree = vote(2, 6, 1e-5).replace("toplevel T;", "toplevel U; U or T V;")
        + &vote(12, 30, 1e-5).replace("toplevel T; T", "V").replace('E', "F");
    let interims = Cell::new(0);
    let count = |progress| interims.set(interims.get() + usize::from(matches!(progress, Progress::Interim { .. })));
    let bounds = treefall::analyze(&tree, &asked, &count).results.remove(0);
    let (lower, upper) = (bounds.lower.unwrap(), bounds.upper.unwrap());
    let pairs = value(&vote(2, 6, 1e-5), Measure::Unreliability, Some(100.0), Method::Chain);
    assert!(lower <= pairs && pairs <= upper && upper - lower <= 1e-3 * lower);
    assert!(interims.get() > 0);
}

#[test]
fn a_partial_chain_bounds_the_mean_time_from_below_only() {
    let tree = vote(4, 14, 0.01);
    let mut asked = request(Measure::Mttf, None, Method::Partial);
    asked.max_transitions = Some(1_500);
    let bounds = outcome(&tree, &asked);
    assert!(bounds.lower.unwrap() <= value(&tree, Measure::Mttf, None, Method::Chain));
    assert_eq!(bounds.upper, Some(f64::INFINITY));
}

#[test]
fn simulation_finds_a_failure_that_takes_a_billion_repairs() {
    let mut asked = request(Measure::Mttf, None, Method::Simulation);
    (asked.samples, asked.time_limit) = (Some(20_000), Some(1e6));
    let simulated = outcome(PAIR, &asked);
    assert_eq!(simulated.guarantee, Guarantee::Statistical);
    assert_close(simulated.value.unwrap(), 3e15, 0.05);
}
