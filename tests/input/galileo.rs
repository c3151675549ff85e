//! What Galileo's words mean, and what is said when they are wrong.

use treefall::{Measure, Status};

use crate::support::*;

const EVENTS: &str = "A prob=0.1; B prob=0.2; C prob=0.3;";

#[test]
fn every_construct_is_read_without_a_word() {
    assert_eq!(diagnostics(GALILEO), []);
}

#[test]
fn gates_mean_what_the_manual_says() {
    let two_of_three = 0.02 * 0.7 + 0.03 * 0.8 + 0.06 * 0.9 + 0.006;
    for (gate, probability) in [
        ("AND A B", 0.02),
        ("or A, B", 0.28),
        ("2of3 A B C", two_of_three),
        ("2 OF 3 A B C", two_of_three),
        ("vot2 A B C", two_of_three),
        ("not A", 0.9),
        ("nand A B", 0.98),
        ("nor A B", 0.72),
        ("xor A B", 0.26),
        ("iff A B", 0.74),
        ("imply A B", 0.92),
        ("cardinality=(1, 2) A B C", 1.0 - 0.504 - 0.006),
    ] {
        assert_close(unavailability(&format!("toplevel T; T {gate}; {EVENTS}"), 1.0), probability);
    }
}

#[test]
fn attributes_mean_what_the_manual_says() {
    let failed = |hazard: f64| -(-hazard).exp_m1();
    for (law, at_two) in [
        ("lambda= .5", failed(1.0)),
        ("lambda=0.5 repair=0 dorm=0.00e-00 res=0 cov=1 repl=1", failed(1.0)),
        ("lambda=1 repair=3", 0.25 * failed(8.0)),
        ("lambda=1 phases=2", 1.0 - 3.0 * (-2f64).exp()),
        ("demand=0.1 lambda=0.5", 0.1 + 0.9 * failed(1.0)),
        ("rate=4 shape=2", failed(0.25)),
        ("scale=4 shape=2 delay=1", failed(1.0 / 16.0)),
        ("mean=log(2) stddev=3", 0.5),
        ("lambda=0.1 test=1.5", failed(0.05)),
        ("lambda=0.1 test=1.5 first=0.25", failed(0.025)),
        ("prob=1 - 2^-2 * (1 + 1) - -0.1", 0.6),
        ("prob=exponential(0.5, 3)", failed(1.5)),
        ("prob=min(1, time/10)", 0.2),
        ("prob=uniform(0.1, 0.2) + beta(1, 9) + gamma(2, 0.01) + lognormal(0.03, 3)", 0.3),
        ("prob=histogram(0, 0.2, 3, 0.6, 1)", 0.175),
        ("house=true", 1.0),
    ] {
        assert_close(unavailability(&format!("toplevel A; A {law}"), 2.0), at_two);
    }
}

#[test]
fn common_causes_divide_the_rate() {
    let text = "toplevel T; T and A B; G ccf beta=0.1 lambda=1 A B;";
    // Both fail alone at 0.9 each, or together at 0.1.
    assert_close(answer(text, &request(Measure::Mttf, 0.0)), 2.0 / 1.0 - 1.0 / 1.9);
    assert_eq!(answer(text, &request(Measure::CutSets, 1.0)), 2.0);
}

#[test]
fn a_request_sets_parameters_and_house_events() {
    let text = "toplevel T; param p; param q = p/2; T and A H; A prob=q; H house=false;";
    assert_error(text, "the parameter `p` has no value");
    let mut asked = request(Measure::Unavailability, 1.0);
    asked.set.extend([("p".to_owned(), "1/5".to_owned()), ("H".to_owned(), "true".to_owned())]);
    assert_close(answer(text, &asked), 0.1);
    for (name, value) in [("pp", "1"), ("p", "0,5"), ("p", "q"), ("H", "0.5")] {
        let mut wrong = asked.clone();
        wrong.set.insert(name.to_owned(), value.to_owned());
        assert_eq!(treefall::analyze(text, &wrong, &|_| {}).status(), Status::Invalid, "{name}={value}");
    }
}

#[test]
fn a_shared_uncertain_parameter_is_drawn_once() {
    let mean = |text: &str| {
        let mut asked = request(Measure::Uncertainty, 1.0);
        asked.samples = Some(20_000);
        answer(text, &asked)
    };
    let shared = mean("toplevel T; param p = uniform(0, 1); T and A B; A prob=p; B prob=p;");
    let separate = mean("toplevel T; T and A B; A prob=uniform(0, 1); B prob=uniform(0, 1);");
    assert!((shared - 1.0 / 3.0).abs() < 0.01 && (separate - 0.25).abs() < 0.01, "{shared} {separate}");
    for law in [
        "lognormal(0.01, 3)",
        "exp_normal(-5, 0.5)",
        "normal(0.3, 0.05)",
        "gamma(2, 0.01)",
        "beta(2, 5)",
        "histogram(0, 0.2, 3, 0.6, 1)",
    ] {
        let text = format!("toplevel A; A prob={law};");
        assert!((mean(&text) / unavailability(&text, 1.0) - 1.0).abs() < 0.03, "{law}");
    }
}

#[test]
fn each_fault_is_named_once_with_its_place() {
    for (text, expected) in [
        (
            "toplevel T;\nT or Pump1 Pmup2;\nPump1 prob=0.1; Pump2 prob=0.1;",
            "line 2, column 12: `Pmup2` is not defined. Did you mean `Pump2`?",
        ),
        ("toplevel T; T or pump; Pump prob=0.1;", "Did you mean `Pump`?"),
        ("toplevel A; A prob=0.1;\r\nA prob=0.2;", "line 2, column 1: `A` is defined twice"),
        ("toplevel T; T or G; G and H; H or T;", "cycle: T → G → H → T"),
        ("toplevel A; param x = y; param y = x; A prob=x;", "there is a cycle"),
        ("toplevel T; T 2of3 A B; A prob=0; B prob=0;", "promises 3 inputs, but there are 2"),
        ("toplevel T; T vot3 A B; A prob=0; B prob=0;", "asks for 3 of its 2 inputs"),
        ("toplevel T; T 1oo2 A B; A prob=0; B prob=0;", "write `2of2`"),
        ("toplevel T; T 2of3 A A B; A prob=0; B prob=0;", "twice"),
        ("toplevel T; T adn A; A prob=0;", "Did you mean `and`?"),
        ("toplevel T; T and;", "has 0 inputs"),
        ("toplevel A; A lambda=-1;", "column 22: the failure rate is -1.0"),
        ("toplevel A; A prob=5;", "percentage"),
        ("toplevel A; A lambda=1e999;", "out of range"),
        ("toplevel A; A lambda=1e-999;", "out of range"),
        ("toplevel A; A lambda=0/0;", "undefined"),
        ("toplevel A; A lambda=1e-3h;", "`1e-3h` is no number"),
        ("toplevel A; A lambda=1 000;", "`000` is not expected"),
        ("toplevel A; A lambda=;", "a value is missing"),
        ("toplevel A; A lambda=1 phases=1.5;", "whole number"),
        ("toplevel A; A lamda=1;", "Did you mean `lambda`?"),
        ("toplevel A; A lambda=1 lambda=2;", "twice"),
        ("toplevel A; A lambda=1 prob=0.5;", "`lambda=` does not go with `prob=`"),
        ("toplevel A; A rate=0.1;", "Weibull scale"),
        ("toplevel A; A lambda=1 res=0.5;", "`res=` other than 0 is not supported"),
        ("toplevel A; A lambda=1 cov=0.9;", "`cov=` other than 1"),
        ("toplevel A; A lambda=1 interval=2;", "inspections"),
        ("toplevel A; A ph=[1,2;3,4] failurestates=1;", "phase-type"),
        ("toplevel A; A lambda=1; I 2insp0.5 A;", "an inspection"),
        ("toplevel A; A lambda=1; R ru A;", "a repair unit"),
        ("toplevel T; T or A; F fdep A T; A lambda=1;", "is no basic event"),
        ("toplevel A; G ccf phi=(0.5, 0.2) prob=0.1 A B;", "add up to"),
        ("toplevel A; A prob=0.1; /* more", "never closed"),
        ("T or A; A prob=0.1;", "Start with `toplevel T;`"),
        ("", "no top event"),
    ] {
        assert_error(text, expected);
    }
}

#[test]
fn all_faults_are_reported_together() {
    let lines: Vec<_> =
        errors("toplevel T;\nT or A B X;\nA lambda=-1;\nB prob=;\nC nope D;").iter().map(|said| said.line).collect();
    assert_eq!(lines, [Some(2), Some(3), Some(4), Some(5)]);
}

#[test]
fn doubtful_text_is_refused_with_a_fix_that_mends_it() {
    for broken in [
        "toplevel T;\nT or A B;\nA prob=0,1;\nB prob=0.2;",
        "toplevel T;\nT or A B;\nA prob=10%;\nB prob=0.2;",
        "Cooling system, rev. 2\ntoplevel T;\nT or A B;\nA prob=0.1;\nB prob=0.2;",
        "Cooling\n\ntoplevel T;\nT or A B;\nA prob=0.1;\nB prob=0.2;",
        "toplevel T;\n# the gates\nT or A B;\nA prob=0.1;\nB prob=0.2;",
        "toplevel T\nT or A B;\nA prob=0.1;\nB prob=0.2;",
        "toplevel T;\nT or A B // both\nA prob=0.1;\nB prob=0.2;",
        "toplevel T;\nT or A G\nG and B;\nA prob=0.1;\nB prob=0.2;",
        "toplevel T;\nT or A B;\nA prob=0.1\nB prob=0.2;",
        "toplevel T T or A B; A prob=0.1; B prob=0.2;",
        "toplevel T; T or A B; A prob=0.1 B prob=0.2;",
        "toplevel T;\nT or a B;\nA prob=0.1;\nB prob=0.2;",
        "T or A B;\nA prob=0.1;\nB prob=0.2;",
    ] {
        let found = errors(broken);
        let [fault] = found.as_slice() else { panic!("{found:#?} for\n{broken}") };
        let (span, mut mended) = (fault.span.unwrap(), broken.to_owned());
        mended.replace_range(span.start..span.end, fault.fix.as_ref().unwrap_or_else(|| panic!("no fix for {fault}")));
        assert_close(unavailability(&mended, 1.0), 0.28);
    }
    assert!(errors("toplevel T; T or A; B; A prob=0.1; B prob=0.2;")[0].hint.contains("remove the `;`"));
}

#[test]
fn likely_slips_get_a_warning() {
    assert_warning("toplevel T; T or Pump pump; Pump prob=0.1; pump prob=0.1;", "differ only in case");
    assert_warning("toplevel T; T or A; A prob=0.1; B prob=0.1;", "`B` is under no gate");
    assert_warning("toplevel T; T or \"A\"\"; A prob=0.1;", "the closing quote is doubled");
    assert_warning("toplevel T; T wsp A B; A lambda=1; B lambda=1;", "the warm spare `B` has no `dorm`");
    assert_warning("toplevel T; T or A F; F fdep A B; A lambda=1; B lambda=1;", "`F` has no output");
}

#[test]
fn the_spare_gate_decides_a_missing_dormancy() {
    let mttf = |gate: &str| {
        answer(&format!("toplevel T; T {gate} A S; S or B; A lambda=1; B lambda=4;"), &request(Measure::Mttf, 0.0))
    };
    assert!((mttf("csp") - 1.25).abs() < 1e-9 && (mttf("hsp") - 1.05).abs() < 1e-9);
}
