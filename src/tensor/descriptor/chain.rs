//! The Markov chain of a model on diagrams, with its vanishing states eliminated.
//!
//! With timed rates `R` and immediate probabilities `P`, the rates between tangible states are
//! `R_TT + R_TV (I + P_VV + P_VV² + …) P_VT`. The series ends unless immediate transitions can go
//! round in a circle; it is then summed until the rest is far below rounding. Unlike a correction
//! for time spent in vanishing states, this also holds for measures at a given time.

use super::diagram::{Direction, Forest, Node};
use crate::budget::{Cause, Refusal};
use crate::limits;

/// A model's transitions as diagrams.
pub(super) struct Rules {
    pub initial: Node,
    pub timed: Vec<Rule>,
    pub immediate: Vec<Rule>,
    /// Where some immediate transition is enabled.
    pub vanishing: Node,
    /// The states that end a run, whether tangible or vanishing.
    pub stop: Node,
}

pub(super) struct Rule {
    /// The relation between current and next values.
    pub change: Node,
    /// The rate or weight; zero where disabled. That of an immediate transition allows for priorities.
    pub weight: Node,
    /// Whether this is the transition whose throughput is asked for.
    pub counted: bool,
}

/// The states that the rules reach.
pub(super) struct Space {
    /// The relation of each rule, where it can fire.
    pub moves: Vec<Node>,
    /// Tangible, vanishing and stopped.
    pub reached: Node,
    /// The tangible states that do not end a run.
    pub running: Node,
}

/// The flow of probability between the states that are tangible or stopped.
pub(super) struct Flow {
    /// The matrix of rates.
    pub rates: Node,
    /// A matrix whose rows add up to the counted firings per unit of time.
    pub firings: Node,
    /// The distribution once the first instant is over.
    pub initial: Node,
}

/// The share of the smallest rate that a circle of immediate transitions may still hold when it is cut off.
const NEGLIGIBLE: f64 = 1e-40;

impl Rules {
    pub fn explore(&self, forest: &mut Forest) -> Result<Space, Refusal> {
        let timeless = forest.union(self.vanishing, self.stop);
        let timed = self.timed.iter().map(|rule| (rule, timeless));
        let rules = timed.chain(self.immediate.iter().map(|rule| (rule, self.stop)));
        let relation = |(rule, barred): (&Rule, Node)| {
            let enabled = forest.select(rule.weight, &|weight| weight > 0.0);
            let relation = forest.product(enabled, rule.change);
            forest.without(relation, barred)
        };
        let moves: Vec<_> = rules.map(relation).collect();
        let reached = forest.closure(self.initial, &moves, Direction::Forward, Node::ONE);
        let running = forest.without(reached, timeless);
        forest.check()?;
        Ok(Space { moves, reached, running })
    }

    /// The reached vanishing states from which time never passes again.
    pub fn traps(&self, forest: &mut Forest, space: &Space) -> Node {
        let passing = self.passing(forest, space);
        let ends = forest.without(space.reached, passing);
        let ending = forest.closure(ends, &space.moves[self.timed.len()..], Direction::Backward, space.reached);
        forest.without(passing, ending)
    }

    /// Only the `sources`, which must be running, get rows.
    pub fn flow(&self, forest: &mut Forest, space: &Space, sources: Node) -> Result<Flow, Refusal> {
        let passing = self.passing(forest, space);
        let weights = self.immediate.iter().map(|rule| forest.product(rule.weight, passing)).collect();
        let total = forest.fold(weights, Forest::sum);
        let per_weight = forest.combine(total, Node::ZERO, &|total, _| if total > 0.0 { total.recip() } else { 0.0 });
        let sources = forest.diagonal(sources);
        let (fired, timed_firings) = fire(forest, sources, &self.timed);
        let (rates, immediate_firings) = self.settle(forest, fired, passing, per_weight)?;
        let (initial, _) = self.settle(forest, self.initial, passing, per_weight)?;
        let firings = forest.sum(timed_firings, immediate_firings);
        forest.check()?;
        Ok(Flow { rates, firings, initial })
    }

    /// The reached states that are left at once.
    fn passing(&self, forest: &mut Forest, space: &Space) -> Node {
        let vanishing = forest.product(space.reached, self.vanishing);
        forest.without(vanishing, self.stop)
    }

    /// Moves the weights on until none is in a passing state. Also returns what the counted rules moved.
    fn settle(
        &self,
        forest: &mut Forest,
        mut weights: Node,
        passing: Node,
        per_weight: Node,
    ) -> Result<(Node, Node), Refusal> {
        let negligible = NEGLIGIBLE * forest.values(weights).into_iter().fold(f64::INFINITY, f64::min);
        let (mut settled, mut firings) = (Node::ZERO, Node::ZERO);
        for _ in 0..limits::DESCRIPTOR_INSTANT {
            let arrived = forest.without(weights, passing);
            settled = forest.sum(settled, arrived);
            let moving = forest.product(weights, passing);
            forest.check()?;
            if forest.values(moving).iter().all(|&weight| weight < negligible) {
                return Ok((settled, firings));
            }
            let shared = forest.product(moving, per_weight);
            let (moved, counted) = fire(forest, shared, &self.immediate);
            (weights, firings) = (moved, forest.sum(firings, counted));
        }
        let message = format!("more than {} immediate transitions can fire in one instant", limits::DESCRIPTOR_INSTANT);
        Err(Refusal::new(Cause::NoConvergence, message, "Try the method `chain`."))
    }
}

/// The weights after one firing of any rule, and the part of them that the counted rules moved.
fn fire(forest: &mut Forest, weights: Node, rules: &[Rule]) -> (Node, Node) {
    let image = |rule: &Rule| {
        let transition = forest.product(rule.weight, rule.change);
        forest.image(weights, transition)
    };
    let images: Vec<_> = rules.iter().map(image).collect();
    let counted = rules.iter().zip(&images).filter(|(rule, _)| rule.counted).map(|(_, &image)| image).collect();
    (forest.fold(images, Forest::sum), forest.fold(counted, Forest::sum))
}
