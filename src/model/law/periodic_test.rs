//! An event whose failures stay hidden until a test finds them.
//!
//! It is working, failed unseen, or under repair. A test and the wait for the next one each map these
//! three probabilities by a matrix in closed form, and whole periods are skipped by a matrix power.
//! What a test finds goes to repair when the test ends.

use super::Intensity;
use super::transfer::Transfer;
use crate::limits;
use crate::numeric::Probability;
use crate::numeric::special::erlang;

/// Open-PSA's periodic test with all eleven parameters; the shorter forms are special cases.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PeriodicTest {
    /// Failure rate between tests.
    pub rate: f64,
    /// Failure rate during a test.
    pub rate_in_test: f64,
    /// Repair rate once a failure is found; infinite for a repair that takes no time.
    pub repair: f64,
    /// Time between the starts of two tests; positive.
    pub interval: f64,
    /// Time of the first test.
    pub first: f64,
    /// Probability that the start of a test causes a failure.
    pub caused_by_test: f64,
    /// Length of a test; at most `interval`.
    pub duration: f64,
    pub available_in_test: bool,
    /// Probability that a test finds a failure.
    pub coverage: f64,
    /// Probability of a bad restart after a repair, which leaves a hidden failure.
    pub bad_restart: f64,
}

const WORKING: usize = 0;
const HIDDEN: usize = 1;
const IN_REPAIR: usize = 2;

impl PeriodicTest {
    /// The event at `time`. None in the long run, where it oscillates for ever.
    pub(super) fn state(&self, time: f64) -> Option<(Probability, Intensity)> {
        let initial = self.waiting(time.min(self.first)).apply(&[1.0, 0.0, 0.0]);
        if time <= self.first {
            return Some(self.between_tests(&initial));
        }
        let (periods, since) = self.phase(Some(time).filter(|time| time.is_finite())?);
        let test = self.testing(self.duration);
        let period = test.then(&self.waiting(self.interval - self.duration));
        let before = period.apply_repeatedly(initial, periods);
        Some(if since <= self.duration && self.duration > 0.0 {
            self.during_test(&before, since)
        } else {
            self.between_tests(&self.waiting(since - self.duration).apply(&test.apply(&before)))
        })
    }

    /// Whether the start of a test can itself bring the event about.
    pub fn fails_at_tests(&self) -> bool {
        self.caused_by_test > 0.0 || (!self.available_in_test && self.duration > 0.0)
    }

    /// The rate at which the event first fails, if the tests do not change it.
    pub fn rate_of_first_failure(&self) -> Option<f64> {
        let is_steady = self.duration == 0.0 || self.rate_in_test == self.rate;
        (is_steady && !self.fails_at_tests()).then_some(self.rate)
    }

    /// The starts and ends of the tests before `end`, unless there are too many.
    pub(super) fn instants(&self, end: f64) -> Option<Vec<f64>> {
        let tests = ((end - self.first) / self.interval).ceil().max(0.0);
        (tests <= limits::TESTS as f64).then(|| {
            let starts = (0..tests as usize).map(|count| self.first + count as f64 * self.interval);
            starts.flat_map(|start| [start, start + self.duration]).filter(|&time| time < end).collect()
        })
    }

    /// The number of whole periods since the first test, and the time since the last of them.
    fn phase(&self, time: f64) -> (u64, f64) {
        let since = (time - self.first) % self.interval;
        let periods = ((time - self.first - since) / self.interval).round() as u64;
        // At the very instant of a test that takes no time, the value before it is the one that matters.
        let is_on_instant = self.duration == 0.0 && since <= 2.0 * f64::EPSILON * time && periods > 0;
        if is_on_instant { (periods - 1, self.interval) } else { (periods, since) }
    }

    fn between_tests(&self, states: &[f64]) -> (Probability, Intensity) {
        let intensity = Intensity { failure: self.rate * states[WORKING], repair: self.restarts(states[IN_REPAIR]) };
        (Probability { p: states[HIDDEN] + states[IN_REPAIR], q: states[WORKING] }, intensity)
    }

    fn during_test(&self, before: &[f64], since: f64) -> (Probability, Intensity) {
        let tested = if self.available_in_test { self.failing_in_test(since) } else { Probability::ALWAYS };
        let [restarted, hidden, in_repair] = self.repairing(since).map(|share| share * before[IN_REPAIR]);
        let passing = before[WORKING] * tested.q;
        let p = before[WORKING] * tested.p + before[HIDDEN] + hidden + in_repair;
        let failure = self.rate_in_test * passing + self.rate * restarted;
        (Probability { p, q: passing + restarted }, Intensity { failure, repair: self.restarts(in_repair) })
    }

    fn restarts(&self, in_repair: f64) -> f64 {
        if in_repair == 0.0 { 0.0 } else { self.repair * in_repair * (1.0 - self.bad_restart) }
    }

    fn failing_in_test(&self, time: f64) -> Probability {
        Probability::given(self.caused_by_test).or(Probability::from_hazard(self.rate_in_test * time))
    }

    fn testing(&self, time: f64) -> Transfer {
        let (failing, found) = (self.failing_in_test(time), Probability::given(self.coverage));
        let from_working = [failing.q, failing.p * found.q, failing.p * found.p];
        Transfer::from_rows([from_working, [0.0, found.q, found.p], self.repairing(time)].map(Vec::from).into())
    }

    fn waiting(&self, time: f64) -> Transfer {
        let failing = Probability::from_hazard(self.rate * time);
        Transfer::from_rows([[failing.q, failing.p, 0.0], [0.0, 1.0, 0.0], self.repairing(time)].map(Vec::from).into())
    }

    /// The three states, `time` after being under repair.
    fn repairing(&self, time: f64) -> [f64; 3] {
        let (repairs, failures) = (self.repair * time, self.rate * time);
        let (repaired, working, failed_again) = if repairs.is_finite() {
            let (slow, gap) = (repairs.min(failures), mean_decay((repairs - failures).abs()));
            let both = erlang(2, slow).p + slow * (-slow).exp() * gap.p;
            (Probability::from_hazard(repairs), repairs * (-slow).exp() * gap.q, both)
        } else {
            let failing = Probability::from_hazard(failures);
            (Probability::ALWAYS, failing.q, failing.p)
        };
        let bad = Probability::given(self.bad_restart);
        [bad.q * working, bad.p * repaired.p + bad.q * failed_again, repaired.q]
    }
}

/// The mean of `1 - exp(-s)` for `s` from 0 to `hazard`.
fn mean_decay(hazard: f64) -> Probability {
    if hazard == 0.0 {
        return Probability::NEVER;
    }
    let once = Probability::from_hazard(hazard).p;
    Probability { p: once - erlang(2, hazard).p / hazard, q: once / hazard }
}
