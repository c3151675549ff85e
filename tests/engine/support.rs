//! Short ways to ask for a figure and to compare it.

use treefall::{Measure, Method, Outcome, Report, Request};

pub fn request(measure: Measure, time: Option<f64>, method: Method) -> Request {
    let mut request = Request::default();
    request.measures = vec![measure];
    request.times = time.into_iter().collect();
    request.method = method;
    request
}

pub fn report(text: &str, request: &Request) -> Report {
    treefall::analyze(text, request, &|_| {})
}

/// The first result, which must have a value.
#[track_caller]
pub fn outcome(text: &str, request: &Request) -> Outcome {
    let report = report(text, request);
    match report.results.first() {
        Some(outcome) if outcome.value.is_some() => outcome.clone(),
        _ => panic!("no value: {:?}\n{text}", report.diagnostics),
    }
}

#[track_caller]
pub fn value(text: &str, measure: Measure, time: Option<f64>, method: Method) -> f64 {
    outcome(text, &request(measure, time, method)).value.unwrap()
}

#[track_caller]
pub fn assert_close(got: f64, want: f64, relative: f64) {
    let close = got == want || (want.is_finite() && (got - want).abs() <= relative * want.abs());
    assert!(close, "got {got:e}, want {want:e} within {relative:e}");
}
