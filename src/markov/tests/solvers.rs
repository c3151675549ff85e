//! Stiff, rare, reducible and slowly mixing chains, each against a closed form.

use super::{Quantity, Rules, assert_close};
use crate::budget::Budget;
use crate::markov::ClassCurve;

/// Rates of failure and repair over twelve decades.
fn stiff_rates(units: i32) -> Vec<(f64, f64)> {
    (0..units).map(|unit| (1e-9 * 7_f64.powi(unit), 1e3 / 9_f64.powi(unit))).collect()
}

fn all_down(rates: &[(f64, f64)], time: f64) -> f64 {
    rates
        .iter()
        .map(|&(failure, repair)| -failure / (failure + repair) * (-(failure + repair) * time).exp_m1())
        .product()
}

/// The mean time in which a chain of levels first reaches its top.
fn climb(levels: u32, up: impl Fn(u32) -> f64, down: impl Fn(u32) -> f64) -> f64 {
    let step = |step: &mut f64, level| {
        *step = (1.0 + down(level) * *step) / up(level);
        Some(*step)
    };
    (0..levels).scan(0.0, step).sum()
}

#[test]
fn stiff_repairable_units_hold_relative_accuracy_at_every_time() {
    for units in [3, 7] {
        let rates = stiff_rates(units);
        let mut system = Rules::units(rates.clone(), units as u32);
        for time in [1e-6, 0.3, 40.0, 1e4, 1e9] {
            assert_close(system.exact(Quantity::Unavailability, &[time]), all_down(&rates, time));
        }
        assert_close(system.exact(Quantity::Unavailability, &[]), all_down(&rates, f64::INFINITY));
    }
}

#[test]
fn a_stiff_acyclic_chain_gives_a_curve_and_its_complement() {
    let rates: Vec<_> = (0..9).map(|unit| (1e-7 * 11_f64.powi(unit), 0.0)).collect();
    let budget = &Budget::unwatched();
    let mut curve = ClassCurve::first_passage(&mut Rules::units(rates.clone(), 9), u64::MAX, budget).unwrap();
    let times: Vec<f64> = (0..60).map(|step| 1e8 / 1.6_f64.powi(step)).chain([f64::INFINITY, 0.0]).collect();
    for (&time, classes) in times.iter().zip(curve.at(&times, budget).unwrap()) {
        let log_failed: f64 = rates.iter().map(|(rate, _)| (-(-rate * time).exp()).ln_1p()).sum();
        assert_close(classes[0], -log_failed.exp_m1());
        assert_close(classes[1], all_down(&rates, time));
    }
}

#[test]
fn a_large_rare_chain_is_iterated_to_its_mean_time_and_its_limit() {
    let mut system = Rules::units(vec![(1e-3, 1.0); 13], 13);
    assert_close(system.exact(Quantity::MeanTime, &[]), climb(13, |down| 1e-3 * f64::from(13 - down), f64::from));
    assert_close(system.exact(Quantity::Unavailability, &[]), 1001_f64.powi(-13));
    assert_close(system.exact(Quantity::Frequency, &[]), 13.0 * 1001_f64.powi(-13));
}

#[test]
fn a_chain_that_settles_agrees_with_its_lumped_form() {
    let level = |down: u64| vec![(down + 1, 0.2 * (11 - down) as f64), (down.saturating_sub(1), down as f64)];
    let lumped = Rules::timed(level, |down| down == 11).exact(Quantity::Unreliability, &[2e4]);
    assert_close(Rules::units(vec![(0.2, 1.0); 11], 11).exact(Quantity::Unreliability, &[2e4]), lumped);
}

#[test]
fn a_slowly_mixing_grid_has_the_limit_of_its_independent_queues() {
    const SIDE: u64 = 26;
    let moves = |state: u64| {
        let queue = |stride: u64| {
            let length = state / stride % SIDE;
            [(length + 1 < SIDE).then(|| (state + stride, 0.9)), (length > 0).then(|| (state - stride, 1.0))]
        };
        [1, SIDE, SIDE * SIDE].into_iter().flat_map(queue).flatten().collect()
    };
    let mut system = Rules::timed(moves, |state| state % SIDE == SIDE - 1);
    let full = 0.1 * 0.9_f64.powi(25) / (1.0 - 0.9_f64.powi(26));
    assert_close(system.exact(Quantity::Unavailability, &[]), full);
    assert_close(system.exact(Quantity::MeanTime, &[]), climb(25, |_| 0.9, |_| 1.0));
}

#[test]
fn long_queues_overflow_nothing() {
    assert_close(Rules::queue(1.0, 2.0, 30_000, 1).exact(Quantity::Reward, &[]), 1.0);
    assert_close(Rules::queue(2.0, 1.0, 3_000, 1).exact(Quantity::Reward, &[]), 2_999.0);
    assert_close(Rules::queue(1.0, 1.0, 30_000, 30_000).exact(Quantity::MeanTime, &[]), 15_000.0 * 30_001.0);
}

#[test]
fn erlang_phases_give_their_mean_and_deviation() {
    let mut system = Rules::queue(4.0, 0.0, 40_000, 40_000);
    assert_close(system.exact(Quantity::MeanTime, &[]), 1e4);
    assert_close(system.exact(Quantity::TimeDeviation, &[]), 50.0);
}

#[test]
fn a_reducible_chain_has_a_limit_and_an_infinite_mean_time() {
    let moves = |state| match state {
        0 => vec![(1, 1e-12), (2, 1.0)],
        2 => vec![(3, 1.0)],
        3 => vec![(2, 3.0)],
        _ => vec![],
    };
    let mut system = Rules::timed(moves, |state| state == 1);
    assert_close(system.exact(Quantity::Unreliability, &[]), 1e-12);
    assert_close(system.exact(Quantity::Reward, &[]), 2.25);
    assert_close(system.exact(Quantity::MeanTime, &[]), f64::INFINITY);
    assert_close(system.exact(Quantity::TimeDeviation, &[]), f64::INFINITY);
}

#[test]
fn long_steps_do_not_blur_an_oscillation() {
    // A clock of 200 phases, alone and beside a switch that is so fast as to call for implicit steps.
    let hand = |state: u64| ((state + 2) % 400, 200.0);
    let is_early = |state| state < 200;
    let alone = Rules::timed(move |state| vec![hand(state)], is_early).exact(Quantity::Unavailability, &[40.25]);
    let mut stiff = Rules::timed(move |state| vec![hand(state), (state ^ 1, 1e7)], is_early);
    assert!((alone - 0.5).abs() > 1e-3);
    assert_close(stiff.exact(Quantity::Unavailability, &[40.25]), alone);
}
