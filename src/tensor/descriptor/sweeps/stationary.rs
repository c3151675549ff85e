//! The long-run mean of a reward in an irreducible chain, from Poisson's equation `g - Q h = r`.
//!
//! The papers solve for the distribution. This solves for the potential `h`, which is a smooth
//! function where the distribution spans hundreds of decades, and needs far smaller ranks. It is
//! truncated in the mean-square norm of a guess at the distribution, in which `Q` is nearly dissipative.
//!
//! Rounds of two sweeps tighten the truncation, and alternate between two such norms. The mean is
//! accepted once the truncation is fine enough for it and the last two rounds agree.

use super::sweeper::{Equations, Sweeper};
use super::weights::Weights;
use super::{Course, Estimate, FINEST_CUTOFF};
use crate::budget::{Budget, Refusal};
use crate::tensor::{Operator, Train};

/// For a chain whose rates are all alike.
const FIRST_CUTOFF: f64 = 1e-3;
/// A sweep has caught up with its truncation when it changes a core by no more than this many cutoffs.
const LAG: f64 = 300.0;
/// The sweeps whose means must agree: both directions in both norms.
const AGREEING: usize = 4;
/// After this many sweeps, a change of this share of the solution shows that the projected equations are unstable.
const FIRST_SWEEPS: usize = 12;
const UNSTABLE: f64 = 0.1;
/// By then, a change that falls by less than this over the agreeing sweeps shows that they only creep.
const HEADWAY: f64 = 16.0;
/// Sweeps at the finest cutoff after which no more is to be gained.
const LAST_SWEEPS: usize = 12;

/// An irreducible chain, ready for any number of rewards.
pub(in crate::tensor::descriptor) struct Stationary<'a> {
    negated: &'a Operator,
    weights: [Weights; 2],
    /// The mean rate at which states are left.
    pace: f64,
    first_cutoff: f64,
    budget: Budget<'a>,
}

impl<'a> Stationary<'a> {
    /// `negated` is minus the generator, `exits` the rate at which each state is left, and
    /// `stiffness` the ratio of the fastest rate to the slowest.
    pub fn new(negated: &'a Operator, exits: &Operator, stiffness: f64, budget: &Budget<'a>) -> Result<Self, Refusal> {
        let weights = Weights::guess(negated, budget)?;
        let pace = weights[0].mean(&exits.diagonal());
        // Truncation adds its square, times the fast rates, to the slow ones.
        let first_cutoff = (FIRST_CUTOFF / stiffness.sqrt()).max(FINEST_CUTOFF);
        Ok(Self { negated, weights, pace, first_cutoff, budget: *budget })
    }

    /// What `read` makes of the reward's mean, and the potential.
    pub fn solve(
        &self,
        reward: &Train,
        read: &dyn Fn(f64) -> f64,
        tolerance: f64,
        course: &mut Course,
    ) -> Result<(Estimate, Train), Refusal> {
        let budget = &self.budget;
        budget.stage("Sweeping the tensor train", None);
        let equations = Equations { matrix: self.negated, right_side: reward, singular: true };
        let mut ladder = Ladder { cutoff: self.first_cutoff, values: Vec::new(), changes: Vec::new(), last_sweeps: 0 };
        let mut best = (Estimate::UNKNOWN, Train::product(reward.shape(), |_, _| 0.0));
        // What the potential's errors are measured against. It does not vanish with the potential.
        let mut size = self.weights[0].mean(reward).abs() / self.pace;
        for weights in self.weights.iter().cycle() {
            let mut sweeper = Sweeper::new(&equations, &best.1, weights);
            for _ in 0..2 {
                let change = match sweeper.sweep(ladder.cutoff * size.max(sweeper.norm()), budget) {
                    Ok(change) => change,
                    Err(refusal) => return best.0.or_else(refusal).map(|_| best),
                };
                let (mean, potential) = (sweeper.mean_residual(), sweeper.solution());
                size = sweeper.norm().max(mean.abs() / self.pace);
                let value = read(mean);
                course.record(change / size, value, &potential, budget);
                best = (ladder.climb(value, change / size, size * self.pace / mean.abs()), potential);
                if best.0.is_final(tolerance, budget) {
                    return Ok(best);
                }
                if ladder.last_sweeps > LAST_SWEEPS || ladder.values.len() > FIRST_SWEEPS && change > UNSTABLE * size {
                    return best.0.or_else(super::stalled()).map(|_| best);
                }
            }
        }
        Err(super::stalled())
    }
}

struct Ladder {
    cutoff: f64,
    values: Vec<f64>,
    changes: Vec<f64>,
    last_sweeps: usize,
}

impl Ladder {
    /// Judges a sweep's value and tightens the cutoff. `sensitivity` turns a cutoff into an error of the mean.
    fn climb(&mut self, value: f64, change: f64, sensitivity: f64) -> Estimate {
        self.values.push(value);
        self.changes.push(change);
        // Creeping values rest on plateaus that are longer than the usual agreement.
        let count = self.values.len();
        let creeps = count > FIRST_SWEEPS && self.changes[count - 1 - AGREEING] < HEADWAY * change;
        let agreeing = if creeps { 2 * AGREEING } else { AGREEING };
        let spread = match count.checked_sub(agreeing).map(|first| &self.values[first..]) {
            Some(last) if last.iter().all(|other| other.is_normal()) => {
                last.iter().map(|other| (other / value - 1.0).abs()).fold(0.0, f64::max)
            }
            _ => f64::INFINITY,
        };
        // Values can agree for a while because all of them lack the same rare states or slow modes.
        let truncation = self.cutoff.max(change / LAG);
        let unresolved = if truncation <= FINEST_CUTOFF { truncation } else { truncation * sensitivity };
        self.last_sweeps += usize::from(self.cutoff <= FINEST_CUTOFF);
        self.cutoff = (change / LAG).max(self.cutoff / 6.0).min(self.cutoff / 2.0).max(FINEST_CUTOFF);
        Estimate { value, error: spread.max(unresolved).max(FINEST_CUTOFF) }
    }
}
