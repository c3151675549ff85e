//! What holds across the languages: one system gives one answer, and the editor understands each text.

mod editing;
mod one_system;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use treefall::{Measure, Method, Request};

use crate::support::{outcome, report, request};

/// Seeded random numbers that are the same on every platform.
pub struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.0.random_range(0..count as u32) as usize
    }

    pub fn rate(&mut self) -> f64 {
        (1 + self.below(30)) as f64 / 10.0
    }
}

pub fn about(of: &str, measure: Measure, time: Option<f64>) -> Request {
    let mut request = request(measure, time, Method::Auto);
    request.of = Some(of.to_owned()).filter(|of| !of.is_empty());
    request
}

/// The figure for `of`, or with an empty one for the model's own failure.
#[track_caller]
pub fn figure(text: &str, of: &str, measure: Measure, time: Option<f64>) -> f64 {
    outcome(text, &about(of, measure, time)).value.unwrap()
}

#[track_caller]
pub fn states(text: &str) -> f64 {
    figure(text, "", Measure::States, None)
}

/// Checks that no figure comes, and that a message or its hint says why.
#[track_caller]
pub fn assert_refused(text: &str, request: &Request, words: &str) {
    let report = report(text, request);
    assert!(report.results.iter().all(|result| result.value.is_none()), "answered: {text}");
    let said: Vec<String> = report.diagnostics.iter().map(ToString::to_string).collect();
    assert!(said.iter().any(|line| line.contains(words)), "no `{words}` in {said:?}");
}

#[track_caller]
pub fn assert_invalid(text: &str, words: &str) {
    assert_refused(text, &about("", Measure::States, None), words);
}

pub fn example(name: &str) -> String {
    std::fs::read_to_string(format!("{}/www/examples/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
