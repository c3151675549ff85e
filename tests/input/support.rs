//! Short ways to read a text and to look at what is said about it.

use treefall::workbench::inspect;
use treefall::{Diagnostic, Measure, Request, Severity};

pub const GALILEO: &str = include_str!("../models/every-construct.dft");
pub const OPEN_PSA: &str = include_str!("../models/every-construct.xml");

pub fn diagnostics(text: &str) -> Vec<Diagnostic> {
    inspect(text, &Request::default()).diagnostics
}

pub fn errors(text: &str) -> Vec<Diagnostic> {
    diagnostics(text).into_iter().filter(|said| said.severity == Severity::Error).collect()
}

/// Asserts that the text has just one error, whose place, message and hint together hold `expected`.
#[track_caller]
pub fn assert_error(text: &str, expected: &str) {
    let found: Vec<String> = errors(text).iter().map(Diagnostic::to_string).collect();
    assert!(found.len() == 1 && found[0].contains(expected), "want `{expected}`, got {found:#?} for\n{text:.300}");
}

#[track_caller]
pub fn assert_warning(text: &str, expected: &str) {
    let found: Vec<String> = diagnostics(text).iter().map(Diagnostic::to_string).collect();
    assert!(
        errors(text).is_empty() && found.iter().any(|said| said.contains(expected)),
        "want `{expected}`, got {found:#?}"
    );
}

pub fn request(measure: Measure, time: f64) -> Request {
    let mut request = Request::default();
    request.measures = vec![measure];
    request.times = vec![time];
    request
}

#[track_caller]
pub fn answer(text: &str, request: &Request) -> f64 {
    let report = treefall::analyze(text, request, &|_| {});
    report
        .results
        .first()
        .and_then(|result| result.value)
        .unwrap_or_else(|| panic!("{:#?}\n{text}", report.diagnostics))
}

#[track_caller]
pub fn unavailability(text: &str, time: f64) -> f64 {
    answer(text, &request(Measure::Unavailability, time))
}

#[track_caller]
pub fn assert_close(got: f64, want: f64) {
    assert!((got - want).abs() <= 1e-10 * want.abs(), "got {got:e}, want {want:e}");
}

/// A seeded runner, which keeps no file of failures.
pub fn runner(cases: u32) -> proptest::test_runner::TestRunner {
    use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
    let config = Config { cases, failure_persistence: None, ..Config::default() };
    TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha))
}
