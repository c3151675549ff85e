//! One component that wears, fails and is repaired on its own.

use crate::numeric::Probability;

/// Its states are its phases of wear, in order, and last the failed state.
#[derive(Clone, Copy)]
pub(crate) struct Component {
    pub phases: usize,
    /// The rate at which each phase ends.
    pub rate: f64,
    pub repair: f64,
    /// That it is failed at time 0. Otherwise it is new.
    pub initially: Probability,
}

/// No state weighs less, so that ratios of weights stay finite.
const LEAST_WEIGHT: f64 = 1e-200;

impl Component {
    pub fn failed(&self) -> usize {
        self.phases
    }

    /// The states that it can ever be in.
    pub fn states(&self) -> impl Iterator<Item = usize> {
        let can_work = self.initially.q > 0.0 || self.repair > 0.0;
        let phases = if self.rate > 0.0 { self.phases } else { 1 };
        let can_fail = self.initially.p > 0.0 || self.rate > 0.0;
        (0..if can_work { phases } else { 0 }).chain(can_fail.then_some(self.failed()))
    }

    /// The one move from a state: where it leads, and its rate, which may be 0.
    pub(super) fn next(&self, state: usize) -> (usize, f64) {
        if state == self.failed() { (0, self.repair) } else { (state + 1, self.rate) }
    }

    pub(super) fn fastest(&self) -> f64 {
        self.states().map(|state| self.next(state).1).fold(0.0, f64::max)
    }

    pub(super) fn initial(&self, state: usize) -> f64 {
        match state {
            0 => self.initially.q,
            _ if state == self.failed() => self.initially.p,
            _ => 0.0,
        }
    }

    /// Whether it starts in one state and obeys detailed balance.
    pub(super) fn is_reversible(&self) -> bool {
        let alternates = self.phases == 1 && self.rate > 0.0 && self.repair > 0.0 && self.initially.p == 0.0;
        alternates || self.states().count() == 1
    }

    /// The distribution of its state at an exponential time with this mean, which may be infinite.
    pub(super) fn occupation(&self, time: f64) -> Vec<f64> {
        let ending = time.recip();
        let passing = if self.rate > 0.0 { self.rate / (self.rate + ending) } else { 1.0 };
        let mut weights = vec![0.0; self.phases + 1];
        for state in self.states() {
            let (working, failed) = (ending * self.initially.q + self.repair, ending * self.initially.p + self.rate);
            let reached = passing.powi(state.min(self.phases - 1) as i32);
            weights[state] = (reached * if state == self.failed() { failed } else { working }).max(f64::MIN_POSITIVE);
        }
        normalised(weights)
    }

    /// The factor of each state in the scaling of a chain that lives for about this long.
    pub(super) fn scaling(&self, life: f64) -> Vec<f64> {
        let mut weights = self.occupation(life);
        // Many parts that fail early and for good would otherwise leave the initial state no weight.
        if self.rate > 0.0 && self.repair * life < 1.0 && weights[0] > 0.0 {
            weights[self.failed()] = weights[self.failed()].min(weights[0]);
        }
        normalised(weights).into_iter().map(|weight| weight.max(LEAST_WEIGHT).sqrt()).collect()
    }
}

fn normalised(weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|weight| weight / total).collect()
}
