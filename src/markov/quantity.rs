//! What can be asked of a transition system.

use super::transition_system::TransitionSystem;

/// A measure in the engine's own terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    /// The probability that a failed state has been reached.
    Unreliability,
    /// The mean time until it is.
    MeanTime,
    /// The standard deviation of that time.
    TimeDeviation,
    /// The probability of being in a failed state.
    Unavailability,
    /// The rate of moves from working to failed timed states.
    Frequency,
    /// The mean reward.
    Reward,
    /// The rate of counted moves.
    Throughput,
}

impl Quantity {
    /// Whether the first failure ends the run.
    pub fn absorbs_failure(self) -> bool {
        matches!(self, Self::Unreliability | Self::MeanTime | Self::TimeDeviation)
    }

    /// The least and greatest value that it can have, whatever the rates are.
    pub(super) fn range(self, system: &dyn TransitionSystem) -> (f64, f64) {
        match self {
            Self::Unreliability | Self::Unavailability => (0.0, 1.0),
            Self::Reward => system.reward_range(),
            Self::MeanTime | Self::TimeDeviation | Self::Frequency | Self::Throughput => (0.0, f64::INFINITY),
        }
    }
}

/// A quantity, with when and how well it is wanted.
#[derive(Clone, Copy)]
pub(crate) struct Query<'a> {
    pub quantity: Quantity,
    /// Increasing and finite; empty for the long run, and for the time to failure.
    pub times: &'a [f64],
    /// Those of `times` whose figures are worth refining.
    pub asked: &'a [f64],
    /// Relative.
    pub tolerance: f64,
}

impl Query<'_> {
    /// The places, among the figures, of those that are worth refining.
    pub fn asked_places(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.times.len().max(1)).filter(|&place| self.asked.is_empty() || self.asked.contains(&self.times[place]))
    }

    /// What the solvers aim at: rounding, and a difference of two results, take up the rest.
    pub(super) fn solver_tolerance(&self) -> f64 {
        0.1 * self.tolerance
    }
}
