//! Decides how many samples are drawn.

use super::walker::Walker;
use crate::budget::{Cause, Refusal};

/// Samples of each kind, unless the request names a number.
const SAMPLES: u64 = 200_000;
/// Moves after which such a run ends early, so that its result does not depend on the machine's speed.
pub(super) const DRAWS: u64 = 10_000_000;
/// The fewest samples, or effective hits, that give an interval.
pub(super) const FEWEST: u64 = 30;

/// A walker, and the number of samples that it owes.
pub(super) struct Sampler<'a> {
    pub walker: Walker<'a>,
    pub wanted: Option<u64>,
    /// Of all kinds, so far.
    pub samples: u64,
}

impl Sampler<'_> {
    /// Calls `sample` until there are enough, `share` of the time is gone, or it returns false.
    /// Returns the number of samples, or none in the last case.
    pub fn repeat(
        &mut self,
        share: f64,
        sample: &mut dyn FnMut(&mut Walker) -> Result<bool, Refusal>,
    ) -> Result<Option<u64>, Refusal> {
        let budget = self.walker.meter.budget.share(share);
        let (wanted, first_draw) = (self.wanted.unwrap_or(SAMPLES), self.walker.draws);
        let most_draws = if self.wanted.is_some() { u64::MAX } else { DRAWS };
        let (mut count, mut next_look) = (0, 0);
        while count < wanted {
            if !sample(&mut self.walker)? {
                return Ok(None);
            }
            (count, self.samples) = (count + 1, self.samples + 1);
            let draws = self.walker.draws - first_draw;
            if draws + count >= next_look && count >= FEWEST {
                if draws > most_draws || budget.patience_left() == 0.0 {
                    break;
                }
                next_look = draws + count + (1 << 15);
                let done = (count as f64 / wanted as f64).max(draws as f64 / most_draws as f64);
                budget.stage("Simulating", Some(done));
            }
        }
        Ok(Some(count))
    }
}

/// For what the runs met too seldom to give an interval.
pub(super) fn too_rare() -> Refusal {
    let hint = "Raise the number of samples, or try the method `chain` or `partial`.";
    Refusal::new(Cause::NoConvergence, "the simulation met the event too seldom to measure it", hint)
}
