//! Partial chains.

use std::cell::RefCell;

use super::{Quantity, Query, Rules, query};
use crate::budget::{Budget, Signal};
use crate::markov::partial::{Ending, refine};

#[test]
fn bounds_always_contain_the_value_of_the_whole_chain() {
    use Quantity::*;
    let mut bounded = 0;
    for seed in 0..60 {
        let system = &mut Rules::random(seed, 80, 5.0);
        let time = &[10_f64.powi(seed as i32 % 6 - 1)][..];
        let timed = [Unreliability, Unavailability, Reward, Frequency, Throughput].map(|quantity| (quantity, time));
        for (quantity, times) in
            timed.into_iter().chain([(MeanTime, &[][..]), (TimeDeviation, &[]), (Unreliability, &[])])
        {
            let whole = system.try_solve(quantity, times).unwrap()[0].value();
            let most = 4 + 5 * seed;
            let found = refine(system, &query(quantity, times), most, &Budget::unwatched()).unwrap();
            let figure = found.figures[0];
            let (lower, upper) = figure.interval().unwrap_or((figure.value(), figure.value()));
            assert!(
                lower <= whole * (1.0 + 2e-9) && whole * (1.0 - 2e-9) <= upper,
                "{seed} {quantity:?}: {whole} {figure:?}"
            );
            assert!((lower..=upper).contains(&figure.value()) && found.transitions as u64 <= most);
            bounded += usize::from(lower > 0.0 && lower < upper);
        }
    }
    assert!(bounded > 150);
}

#[test]
fn a_trillion_states_are_bounded_to_the_tolerance_round_by_round() {
    let widths = RefCell::new(Vec::new());
    let listener = |signal| {
        if let Signal::Interim(figures) = signal {
            widths.borrow_mut().extend(figures[0].interval().map(|(lower, upper)| upper - lower));
        }
    };
    let query = Query { tolerance: 1e-5, ..query(Quantity::Unavailability, &[10.0]) };
    let found =
        refine(&mut Rules::units(vec![(1e-5, 1.0); 40], 2), &query, u64::MAX, &Budget::new(Some(1e6), None, &listener))
            .unwrap();
    let down = 1e-5 / 1.00001 * -(-10.0001_f64).exp_m1();
    let want = 1.0 - (1.0 - down).powi(40) - 40.0 * down * (1.0 - down).powi(39);
    let (lower, upper) = found.figures[0].interval().unwrap();
    assert!(found.ending == Ending::Settled && upper - lower <= 1e-5 * lower);
    assert!(lower <= want * (1.0 + 1e-7) && want * (1.0 - 1e-7) <= upper);
    assert!(widths.borrow().len() > 2 && widths.borrow().is_sorted_by(|a, b| a >= b));
}

#[test]
fn moves_that_were_put_off_are_all_taken_up_in_the_end() {
    let system = &mut Rules::units((1..=13).map(|unit| (1e-4 * f64::from(unit), 1.0)).collect(), 12);
    let (query, budget) = (query(Quantity::Unreliability, &[3.0]), &Budget::new(Some(1e6), None, &|_| {}));
    let found = refine(system, &query, u64::MAX, budget).unwrap();
    super::assert_close(found.figures[0].value(), system.exact(Quantity::Unreliability, &[3.0]));
    let system = &mut Rules::units(vec![(2e-3, 1.0); 14], 6);
    let whole = system.exact(Quantity::Unreliability, &[3.0]);
    for most in [9_000, 12_000, 20_000] {
        let found = refine(system, &query, most, budget).unwrap().figures[0];
        let (lower, upper) = found.interval().unwrap_or((found.value(), found.value()));
        assert!(lower <= whole * (1.0 + 2e-9) && whole * (1.0 - 2e-9) <= upper);
    }
}

#[test]
fn an_endless_queue_has_bounds_at_a_time_and_none_in_the_long_run() {
    let (system, budget) = (&mut Rules::queue(3.0, 0.0, u64::MAX, 1), &Budget::unwatched());
    let mean = refine(system, &query(Quantity::Reward, &[50.0]), u64::MAX, budget).unwrap().figures[0];
    assert!(mean.interval().is_some_and(|(lower, upper)| (149.999..=150.0).contains(&lower) && upper >= 150.0));
    assert!(refine(system, &query(Quantity::Reward, &[]), 10_000, budget).is_err());
}
