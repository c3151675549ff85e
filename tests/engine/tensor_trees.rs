//! Fault trees by tensor trains, against the whole chain and closed forms.

use std::cell::RefCell;

use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use treefall::{Guarantee, Measure, Method, Outcome, Progress, Request, Solver};

use crate::support::{assert_close, outcome, report, request, value};

#[derive(Clone, Copy, PartialEq)]
enum Family {
    /// Takes the symmetric form.
    Repaired,
    /// Repair rates a thousand times those of failure and more.
    Stiff,
    /// With unrepaired events, phases and failures on demand.
    Mixed,
}

fn random_tree(seed: u64, family: Family) -> String {
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut names: Vec<_> = (0..dice.random_range(4..9)).map(|event| format!("E{event}")).collect();
    let mut text = String::new();
    for name in &names {
        let (rate, repair) = (10_f64.powf(dice.random_range(-1.0..0.5)), 10_f64.powf(dice.random_range(-0.5..1.0)));
        let law = match (family, dice.random_range(0..6)) {
            (Family::Stiff, _) => format!("lambda={} repair={repair}", 1e-4 * rate),
            (Family::Mixed, 0 | 1) => format!("lambda={rate}"),
            (Family::Mixed, 2) => format!("lambda={rate} phases=3"),
            (Family::Mixed, 3) => format!("lambda={rate} repair={repair} demand=0.1"),
            _ => format!("lambda={rate} repair={repair}"),
        };
        text += &format!("{name} {law};\n");
    }
    let events = names.len();
    for gate in 0..5 {
        let inputs: Vec<_> = names.choose_multiple(&mut dice, 3).cloned().collect();
        text += &format!("G{gate} {} {};\n", ["and", "or", "2of3"].choose(&mut dice).unwrap(), inputs.join(" "));
        names.push(format!("G{gate}"));
    }
    text + &format!("toplevel Top; Top 2of5 {};", names[events..].join(" "))
}

fn by(solver: Solver, measure: Measure) -> Request {
    let mut request = request(measure, None, Method::Tensor);
    request.solver = Some(solver);
    request
}

/// The figure is right, and as right as it claims to be.
#[track_caller]
fn assert_honest(found: &Outcome, wanted: f64, text: &str) {
    let missed = (found.value.unwrap() / wanted - 1.0).abs();
    let is_honest = missed <= 1e-6 && missed <= 3.0 * found.error.unwrap_or(0.0) + 1e-9;
    assert!(is_honest, "{} is {wanted}, not {:?} within {:?}\n{text}", found.measure, found.value, found.error);
    assert_eq!(found.method, Method::Tensor);
}

fn from_chain(text: &str, measure: Measure, time: Option<f64>) -> f64 {
    let mut request = request(measure, time, Method::Chain);
    request.tolerance = Some(1e-10);
    outcome(text, &request).value.unwrap()
}

#[test]
fn random_trees_agree_with_the_chain_within_the_error_that_is_reported() {
    let questions = [
        (Measure::Mttf, None),
        (Measure::TtfStddev, None),
        (Measure::Unreliability, Some(0.3)),
        (Measure::Unreliability, Some(20.0)),
        (Measure::Unavailability, Some(1.0)),
    ];
    for family in [Family::Repaired, Family::Stiff, Family::Mixed] {
        for text in (0..25).map(|seed| random_tree(seed, family)) {
            for (measure, time) in questions {
                let found = outcome(&text, &request(measure, time, Method::Tensor));
                assert_honest(&found, from_chain(&text, measure, time), &text);
            }
        }
    }
}

#[test]
fn auto_leaves_a_large_repairable_module_to_the_trains() {
    let mut asked = request(Measure::Unreliability, Some(8760.0), Method::Auto);
    (asked.tolerance, asked.time_limit) = (Some(1e-3), Some(1e6));
    let found = outcome(include_str!("../../www/examples/transmitter-203.dft"), &asked);
    assert_eq!((found.method, found.guarantee), (Method::Tensor, Guarantee::Estimated));
}

#[test]
fn states_are_counted_without_listing_them() {
    let edge_cases = "toplevel T; T and A B C D E; A prob=1; B prob=0.5; C lambda=0; D lambda=0 demand=1 repair=1;
        E lambda=1 repair=1 phases=3;";
    for text in (0..20).map(|seed| random_tree(seed, Family::Mixed)).chain([edge_cases.to_owned()]) {
        let [counted, listed] = [Method::Auto, Method::Chain].map(|method| value(&text, Measure::States, None, method));
        assert_eq!(counted, listed, "{text}");
    }
    let transmitter = include_str!("../../www/examples/transmitter-203.dft");
    assert_eq!(value(transmitter, Measure::States, None, Method::Auto), 2_f64.powi(203));
}

#[test]
fn every_solver_is_right_with_and_without_the_preconditioner() {
    for text in [random_tree(1, Family::Repaired), random_tree(2, Family::Mixed)] {
        let wanted = from_chain(&text, Measure::Mttf, None);
        for (&solver, precondition) in Solver::ALL.iter().flat_map(|solver| [(solver, false), (solver, true)]) {
            let mut request = by(solver, Measure::Mttf);
            request.precondition = precondition;
            let found = outcome(&text, &request);
            assert_honest(&found, wanted, &text);
            assert_eq!(found.detail.train.unwrap().solver, solver);
        }
    }
}

#[test]
fn a_neumann_series_rises_towards_the_mean_from_below() {
    let text = random_tree(3, Family::Mixed);
    let (wanted, shown) = (from_chain(&text, Measure::Mttf, None), RefCell::new(Vec::new()));
    treefall::analyze(&text, &by(Solver::Neumann, Measure::Mttf), &|progress| {
        if let Progress::Sweep(sweep) = progress {
            shown.borrow_mut().extend(sweep.value);
        }
    });
    let shown = shown.into_inner();
    assert!(shown.len() > 5 && shown[0] < 0.99 * wanted, "{shown:?}");
    assert!(shown.windows(2).all(|pair| pair[0] <= pair[1] * (1.0 + 1e-6)), "{shown:?}");
    assert!(shown.iter().all(|&bound| bound <= wanted * (1.0 + 1e-6)), "{shown:?}");
}

/// Equal units, of which `fatal` fail the system.
fn vote(units: usize, fatal: usize, rate: f64, repair: f64) -> String {
    let names: Vec<_> = (0..units).map(|unit| format!("U{unit}")).collect();
    let laws: String = names.iter().map(|name| format!("{name} lambda={rate} repair={repair};")).collect();
    format!("toplevel Top; Top vot{fatal} {}; {laws}", names.join(" "))
}

#[test]
fn a_hundred_units_have_the_mean_of_their_birth_and_death_chain() {
    for (rate, repair) in [(1e-3, 1.0), (1e-8, 10.0)] {
        let (mut climb, mut mean) = (0.0, 0.0);
        for down in (0..5).map(f64::from) {
            climb = (1.0 + down * repair * climb) / ((100.0 - down) * rate);
            mean += climb;
        }
        assert_close(value(&vote(100, 5, rate, repair), Measure::Mttf, None, Method::Tensor), mean, 1e-6);
    }
}

#[test]
fn a_solver_that_stalls_gives_no_figure() {
    let said = report(&vote(4, 4, 1e-6, 1.0), &by(Solver::Neumann, Measure::Mttf));
    assert_eq!((said.results[0].guarantee, said.results[0].value), (Guarantee::Failed, None));
    assert!(said.diagnostics[0].message.contains("stalled"), "{:?}", said.diagnostics);
}

#[test]
fn a_failure_that_is_not_certain_has_no_finite_mean() {
    let text = "toplevel Top; Top and A B; A lambda=1 repair=2; B prob=0.5;";
    assert_eq!(value(text, Measure::Mttf, None, Method::Tensor), f64::INFINITY);
}

#[test]
fn a_law_with_memory_is_refused_by_name() {
    let said =
        report("toplevel Top; Top or A Wear; A lambda=1; Wear scale=5 shape=2;", &by(Solver::Amen, Measure::Mttf));
    assert!(said.diagnostics[0].message.contains("`Wear`"), "{:?}", said.diagnostics);
}
