//! The systems of Brameret's thesis (2015, section 3.2), against its figures and against each other.

use treefall::{Measure, Method, Outcome};

use crate::languages::{about, example, figure, states};
use crate::support::{assert_close, outcome};

fn bounds(file: &str, time: f64, set: Option<(&str, &str)>) -> (f64, f64) {
    let mut request = about("", Measure::Unavailability, Some(time));
    (request.method, request.max_transitions, request.time_limit) = (Method::Partial, Some(150_000), Some(1e4));
    request.set.extend(set.map(|(name, value)| (name.to_owned(), value.to_owned())));
    let Outcome { lower, upper, .. } = outcome(&example(file), &request);
    (lower.unwrap(), upper.unwrap())
}

#[test]
fn the_fault_tolerant_database_has_the_published_size_and_unavailability() {
    let text = example("tolerant-database.alt");
    let found = outcome(&text, &about("down", Measure::Unavailability, Some(100.0)));
    assert_close(found.value.unwrap(), 1.1638e-3, 5e-5);
    assert_eq!((states(&text), found.steps[0].sizes["transitions"]), (419.0, 1449.0));
}

#[test]
fn the_computing_modules_equal_their_fault_tree() {
    let module = |n| {
        format!(
            "Module{n} or Cpu{n} Disks{n} Memories{n}; Disks{n} wsp Disk{n} Second{n}; Memories{n} wsp Memory{n} Spare;
             Cpu{n} lambda=5e-7; Disk{n} lambda=8e-5; Second{n} lambda=8e-5 dorm=0.5; Memory{n} lambda=3e-8;"
        )
    };
    let top = "toplevel Down; Down or Bus Power Both; Both and Module1 Module2;
        Bus lambda=2e-9; Power lambda=6e-6; Spare lambda=3e-8 dorm=0.5;";
    let (text, tree) = (example("computing-modules.alt"), format!("{top}{}{}", module(1), module(2)));
    for (measure, time) in [(Measure::Unreliability, Some(5e4)), (Measure::Mttf, None)] {
        assert_close(figure(&text, "", measure, time), figure(&tree, "", measure, time), 2e-6);
    }
    assert_close(figure(&text, "", Measure::Unreliability, Some(5000.0)), 0.0372413, 2e-6);
    assert_eq!(states(&text), 3328.0);
}

/// To first order, the system is down while a second unit of a set waits for the rest of the first one's repair.
#[test]
fn the_distributed_database_has_the_published_figure_only_with_doubled_rates() {
    let disks: f64 = [6e3_f64, 8e3, 10e3, 12e3, 14e3, 16e3].iter().map(|hours| 12.0 / (hours * hours)).sum();
    let first_order = 2.5 * (disks + 4.0 / 2000.0_f64.powi(2));
    let (lower, upper) = bounds("distributed-database.alt", 100.0, None);
    assert!(0.85 * first_order < lower && lower < 1.05 * first_order && first_order < upper, "{lower} {upper}");
    let (lower, upper) = bounds("distributed-database.alt", 100.0, Some(("share", "1")));
    assert!(3.0 * first_order < lower && lower < 1.928e-5 && 1.928e-5 < upper, "{lower} {upper}");
}

/// The text does not define the system fully, so this holds our reading within 3% of the thesis's.
#[test]
fn oil_production_is_near_the_published_figures() {
    let text = example("oil-production.alt");
    assert_close(figure(&text, "production", Measure::Mean, None), 130.97, 0.03);
    assert_close(figure(&text, "stopped", Measure::Unavailability, None), 9.9216e-2, 0.03);
}

/// The thesis has 5.58e-7, for a wiring that its text does not give. This holds the manual's figure for ours.
#[test]
fn emergency_power_is_bounded_around_the_figure_in_the_manual() {
    let (lower, upper) = bounds("emergency-power.alt", 1e4, None);
    assert!(1.0e-5 < lower && lower < 1.0825e-5 && 1.0819e-5 < upper && upper < 2e-5, "{lower} {upper}");
}
