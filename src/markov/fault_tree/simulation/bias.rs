//! Importance sampling: every event's hazard is multiplied by a factor, and each history is weighted back.
//!
//! One set of factors favours some ways to fail and hides others: equal factors favour large cut sets, and equal
//! hazards small ones. So each history draws one of several sets, and is weighted against their mixture (Hesterberg's
//! defensive sampling). The last set is tuned by the cross-entropy method (Rubinstein), which moves each factor towards
//! `E[fired | failure] / E[hazard | failure]`. Any choice leaves the estimate unbiased, as the histories that served
//! to make it are not used again.

use super::history::{Exposure, History};
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::part::Part;
use crate::model::tree::GateKind;

/// How far each of the fixed sets evens out the hazards, from not at all to wholly.
const EVENNESS: [f64; 3] = [0.0, 0.5, 1.0];
/// Factors are raised by this much at a time, until so many of so many histories fail.
const RAISE: f64 = 3.0;
const ENOUGH_FAILURES: usize = 20;
const TRIAL_HISTORIES: usize = 400;
const REFINEMENTS: usize = 6;
const REFINING_HISTORIES: usize = 3_000;
/// The share of an old factor that a refinement keeps, so that one unlucky pilot does little harm.
const KEPT: f64 = 0.3;

/// Equally likely sets of factors, each with one for every node. With none, nothing is biased.
#[derive(Default)]
pub(super) struct Bias {
    sets: Vec<Vec<f64>>,
}

impl Bias {
    /// A bias towards failure by `horizon`; none if failure is common without one, or unseen with one.
    pub fn choose(history: &mut History, part: &Part, horizon: f64, budget: &Budget) -> Result<Self, Refusal> {
        if Self::default().failures(history, horizon, budget)? >= ENOUGH_FAILURES {
            return Ok(Self::default());
        }
        let ceilings: Vec<f64> = (0..part.nodes.len()).map(|id| ceiling(history, part, id, horizon)).collect();
        let mut bias = Self::default();
        for evenness in EVENNESS {
            bias.sets.extend(Self::raise(history, &ceilings, evenness, horizon, budget)?.sets);
        }
        if let Some(tuned) = bias.sets.get(bias.sets.len() / 2) {
            bias.sets.push(tuned.clone());
            (0..REFINEMENTS).try_for_each(|_| bias.refine(history, &ceilings, horizon, budget))?;
        }
        Ok(bias)
    }

    pub fn is_none(&self) -> bool {
        self.sets.is_empty()
    }

    /// Runs a new history up to its first failure, and gives the time of that if it is within the horizon.
    pub fn first_failure(&self, history: &mut History, horizon: f64, budget: &Budget) -> Result<Option<f64>, Refusal> {
        history.restart(&self.sets, horizon, budget)?;
        while !history.is_failed() {
            if !history.advance(horizon, budget)? {
                return Ok(None);
            }
        }
        Ok(Some(history.time))
    }

    /// Ends a history, and gives its true likelihood over that under the mixture.
    pub fn weight(&self, history: &mut History) -> f64 {
        if self.is_none() {
            return 1.0;
        }
        let exposures = history.finish();
        let log_ratio = |(exposure, &factor): (&Exposure, &f64)| {
            let fired = if exposure.fired > 0.0 { exposure.fired * factor.ln() } else { 0.0 };
            fired - (factor - 1.0) * exposure.hazard
        };
        let ratio = |set: &Vec<f64>| exposures.iter().zip(set).map(log_ratio).sum::<f64>().exp();
        self.sets.len() as f64 / self.sets.iter().map(ratio).sum::<f64>()
    }

    /// The mildest set of one shape under which failure is common, or else the strongest under which it is seen.
    fn raise(
        history: &mut History,
        ceilings: &[f64],
        evenness: f64,
        horizon: f64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let highest = ceilings.iter().copied().fold(1.0, f64::max);
        let mut scale = 1.0;
        loop {
            scale *= RAISE;
            let factor = |&ceiling: &f64| (scale * (ceiling / highest).powf(evenness)).clamp(1.0, ceiling);
            let bias = Self { sets: vec![ceilings.iter().map(factor).collect()] };
            match bias.failures(history, horizon, budget)? {
                0 if scale >= highest => return Ok(Self::default()),
                failures if failures >= ENOUGH_FAILURES || scale >= highest => return Ok(bias),
                _ => {}
            }
        }
    }

    fn failures(&self, history: &mut History, horizon: f64, budget: &Budget) -> Result<usize, Refusal> {
        (0..TRIAL_HISTORIES).map(|_| Ok(usize::from(self.first_failure(history, horizon, budget)?.is_some()))).sum()
    }

    /// One step of the cross-entropy method on the last set.
    fn refine(
        &mut self,
        history: &mut History,
        ceilings: &[f64],
        horizon: f64,
        budget: &Budget,
    ) -> Result<(), Refusal> {
        let mut sums = vec![Exposure::default(); ceilings.len()];
        for _ in 0..REFINING_HISTORIES {
            if self.first_failure(history, horizon, budget)?.is_some() {
                let weight = self.weight(history);
                for (sum, exposure) in sums.iter_mut().zip(history.finish()) {
                    sum.fired += weight * exposure.fired;
                    sum.hazard += weight * exposure.hazard;
                }
            }
        }
        for ((factor, sum), &ceiling) in self.sets.last_mut().into_iter().flatten().zip(sums).zip(ceilings) {
            let best = sum.fired / sum.hazard;
            if best.is_finite() {
                *factor = (KEPT * *factor + (1.0 - KEPT) * best).clamp(1.0, ceiling);
            }
        }
        Ok(())
    }
}

/// The factor at which a node is likely to fire within the mission.
fn ceiling(history: &History, part: &Part, id: usize, horizon: f64) -> f64 {
    const AMPLE_HAZARD: f64 = 3.0;
    let lifetime = history.lifetimes[id];
    let chance =
        if let Some(GateKind::Dependency { probability }) = part.kind(id) { probability } else { lifetime.on_demand };
    let hazard = (chance + lifetime.stage.hazard(horizon)) / f64::from(lifetime.stages);
    if hazard > 1e-300 && chance < 1.0 { (AMPLE_HAZARD / hazard).max(1.0) } else { 1.0 }
}
