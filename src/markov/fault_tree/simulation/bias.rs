//! Importance sampling: every event's hazard is multiplied by a factor, and each history is weighted back.
//!
//! The factors are first raised together until failures are common. Then the cross-entropy method (Rubinstein) moves
//! each towards `E[fired | failure] / E[hazard | failure]`. No factor is below 1, and any choice of them leaves the
//! estimate unbiased; the histories that served to choose them are not used again.

use super::history::{Exposure, History};
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::part::Part;
use crate::model::tree::GateKind;

const PILOT_HISTORIES: usize = 2_000;
/// The share of failing histories at which failure counts as common.
const COMMON: f64 = 0.05;
const RAISE: f64 = 4.0;
const REFINEMENTS: usize = 8;
/// The share of an old factor that a refinement keeps, so that no failure mode is lost to one unlucky pilot.
const KEPT: f64 = 0.3;
/// Weights are flattened until they are worth this many equal ones.
const FLATTENED_WORTH: f64 = 40.0;

/// Chooses the factors for failure by `horizon`. False if failure is common without them, or unseen with them.
pub(super) fn choose(history: &mut History, part: &Part, horizon: f64, budget: &Budget) -> Result<bool, Refusal> {
    let ceilings: Vec<f64> = (0..part.nodes.len()).map(|id| ceiling(history, part, id, horizon)).collect();
    let mut factor = 1.0;
    let mut pilot = Pilot::run(history, horizon, budget)?;
    while (pilot.log_weights.len() as f64) < COMMON * PILOT_HISTORIES as f64
        && ceilings.iter().any(|&most| most > factor)
    {
        factor *= if pilot.log_weights.is_empty() { RAISE * RAISE } else { RAISE };
        history.bias.iter_mut().zip(&ceilings).for_each(|(bias, most)| *bias = most.min(factor));
        pilot = Pilot::run(history, horizon, budget)?;
    }
    if factor == 1.0 || pilot.log_weights.is_empty() {
        history.bias.fill(1.0);
        return Ok(false);
    }
    for _ in 0..REFINEMENTS {
        pilot.refine(&mut history.bias);
        pilot = Pilot::run(history, horizon, budget)?;
    }
    Ok(true)
}

/// The factor at which a node is likely to fire within the mission.
fn ceiling(history: &History, part: &Part, id: usize, horizon: f64) -> f64 {
    const AMPLE_HAZARD: f64 = 3.0;
    let lifetime = history.lifetimes[id];
    let chance =
        if let Some(GateKind::Dependency { probability }) = part.kind(id) { probability } else { lifetime.on_demand };
    let hazard = (chance + lifetime.stage.hazard(horizon)) / f64::from(lifetime.stages);
    if hazard.is_normal() && chance < 1.0 { (AMPLE_HAZARD / hazard).max(1.0) } else { 1.0 }
}

/// The histories of one trial that ended in failure.
struct Pilot {
    log_weights: Vec<f64>,
    /// The exposures of each in turn.
    exposures: Vec<Exposure>,
}

impl Pilot {
    fn run(history: &mut History, horizon: f64, budget: &Budget) -> Result<Self, Refusal> {
        let mut pilot = Self { log_weights: Vec::new(), exposures: Vec::new() };
        for _ in 0..PILOT_HISTORIES {
            if super::first_failure(history, horizon, budget)?.is_some() {
                pilot.log_weights.push(history.log_weight());
                pilot.exposures.extend(&history.exposures);
                budget.check_memory(size_of_val(&pilot.exposures[..]), "importance sampling")?;
            }
        }
        Ok(pilot)
    }

    fn refine(&self, bias: &mut [f64]) {
        let mut sums = vec![Exposure::default(); bias.len()];
        for (weight, exposures) in self.flattened_weights().into_iter().zip(self.exposures.chunks(bias.len())) {
            for (sum, exposure) in sums.iter_mut().zip(exposures) {
                sum.fired += weight * exposure.fired;
                sum.hazard += weight * exposure.hazard;
            }
        }
        for (bias, sum) in bias.iter_mut().zip(sums) {
            let best = sum.fired / sum.hazard;
            if *bias > 1.0 && best.is_finite() {
                *bias = (KEPT * *bias + (1.0 - KEPT) * best).max(1.0 + f64::EPSILON);
            }
        }
    }

    fn flattened_weights(&self) -> Vec<f64> {
        let greatest = self.log_weights.iter().copied().fold(f64::MIN, f64::max);
        let mut power = 1.0;
        loop {
            let weights: Vec<f64> = self.log_weights.iter().map(|log| (power * (log - greatest)).exp()).collect();
            let effective =
                weights.iter().sum::<f64>().powi(2) / weights.iter().map(|weight| weight * weight).sum::<f64>();
            if weights.is_empty() || effective >= FLATTENED_WORTH || power < 0.01 {
                return weights;
            }
            power *= 0.7;
        }
    }
}
