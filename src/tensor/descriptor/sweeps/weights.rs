//! A first, positive guess at the stationary distribution: a probability for each edge of the shape.
//!
//! The guess picks a state by walking the shape at random. With the other modes averaged out, the
//! edges of one mode form a small Markov chain, whose stationary distribution improves that mode's
//! probabilities (Miner, Ciardo and Donatelli's approximation). Nothing is subtracted, so rare edges
//! get the right order of magnitude. The guess only sets the norm in which the solver truncates.

use crate::budget::{Budget, Refusal};
use crate::tensor::core::Core;
use crate::tensor::shape::Mode;
use crate::tensor::{Edge, Link, Operator, Shape, Train};

const SWEEPS: usize = 30;
const RELAXATIONS: usize = 40;
/// The share of its old value that a relaxation keeps, so that a cycle cannot make it oscillate.
const DAMPING: f64 = 0.1;
/// The relative change at which the guess is good enough.
const SETTLED: f64 = 0.02;
/// The least probability of leaving a node by an edge.
const FLOOR: f64 = 1e-24;
/// The least probability of an edge, so that ratios of them stay within range.
const TINY: f64 = 1e-200;
/// The power of the probabilities in the flatter guess. Far below it, the projected equations turn unstable.
const FLATTER: f64 = 0.75;

/// A distribution on the states, and with it an inner product of functions.
pub(super) struct Weights {
    /// The probability of each edge, given the node that it leaves.
    pub choices: Vec<Vec<f64>>,
    /// The probability of each edge.
    pub shares: Vec<Vec<f64>>,
}

impl Weights {
    /// The guess, and a flatter one that gives rare states more say.
    ///
    /// `negated` is minus the generator of an irreducible chain.
    pub fn guess(negated: &Operator, budget: &Budget) -> Result<[Self; 2], Refusal> {
        let mut guess = Guess::uniform(negated);
        for _ in 0..SWEEPS {
            budget.check()?;
            if guess.sweep(true).max(guess.sweep(true)) < SETTLED {
                break;
            }
        }
        Ok([1.0, FLATTER].map(|power| Self::raised(&negated.shape, &guess.shares, power)))
    }

    fn raised(shape: &Shape, shares: &[Vec<f64>], power: f64) -> Self {
        let mut weights = Self { choices: Vec::new(), shares: Vec::new() };
        let mut nodes = vec![1.0];
        for (mode, shares) in shape.modes().iter().zip(shares) {
            let raised: Vec<_> =
                given(mode, shares, source).iter().map(|&choice| libm::pow(choice, power).max(FLOOR)).collect();
            let choices = given(mode, &raised, source);
            let share = |(edge, choice): (&Edge, &f64)| (nodes[edge.from] * choice).max(f64::MIN_POSITIVE);
            let shares: Vec<_> = mode.edges.iter().zip(&choices).map(share).collect();
            nodes = totals(mode, &shares, target);
            weights.choices.push(choices);
            weights.shares.push(shares);
        }
        weights
    }

    /// The same with a first mode in which only the first of `size` edges counts as constant.
    pub fn with_first_mode(&self, size: usize) -> Self {
        let first = (0..size).map(|edge| f64::from(edge == 0)).collect();
        Self {
            choices: [&[vec![1.0; size]], self.choices.as_slice()].concat(),
            shares: [&[first], self.shares.as_slice()].concat(),
        }
    }

    pub fn mean(&self, function: &Train) -> f64 {
        function.dot(&Train::product(function.shape(), |mode, edge| self.choices[mode][edge]))
    }

    /// Multiplies each entry by `factor` of its state's weight. That must be a power.
    pub fn apply(&self, function: &Train, factor: fn(f64) -> f64) -> Train {
        let core = |((mode, core), choices): ((&Mode, &Core), &Vec<f64>)| {
            let mut weighted = Core::zeros(mode, &core.ranks_before(mode), &core.ranks());
            for (edge, &choice) in choices.iter().enumerate() {
                weighted.at(edge, 0, 0).add(factor(choice), core.block(edge));
            }
            weighted
        };
        let cores = function.shape.modes().iter().zip(&function.cores).zip(&self.choices).map(core).collect();
        Train { shape: function.shape.clone(), cores }
    }
}

/// Everything is listed in the order of the next sweep.
struct Guess {
    negated: Operator,
    negated_back: Operator,
    shares: Vec<Vec<f64>>,
    /// For each bond and channel, the mean of its part of the matrix on the side away from the current mode.
    means: Vec<Vec<f64>>,
}

impl Guess {
    fn uniform(negated: &Operator) -> Self {
        let modes = negated.shape.modes();
        let shares = modes.iter().rev().map(|mode| vec![1.0 / mode.edges.len() as f64; mode.edges.len()]).collect();
        let means = vec![vec![1.0]; modes.len() + 1];
        let mut guess = Self { negated: negated.mirrored(), negated_back: negated.clone(), shares, means };
        guess.sweep(false);
        guess
    }

    /// Passes over the modes and turns round. Returns the largest relative change.
    fn sweep(&mut self, improve: bool) -> f64 {
        let mut change = 0.0f64;
        for (position, (mode, links)) in self.negated.shape.modes().iter().zip(&self.negated.links).enumerate() {
            let shares = &mut self.shares[position];
            if improve {
                let before = shares.clone();
                relax(links, &self.means[position], &self.means[position + 1], shares);
                let changes = before.iter().zip(&*shares).map(|(old, new)| (old - new).abs() / (new + FLOOR));
                change = changes.fold(change, f64::max);
            }
            if position + 2 < self.means.len() {
                let arrivals = given(mode, shares, target);
                let mut means = vec![0.0; links.last().map_or(0, |link| link.right + 1)];
                for link in links {
                    means[link.right] += self.means[position][link.left] * link.value * arrivals[link.row];
                }
                self.means[position + 1] = means;
            }
        }
        std::mem::swap(&mut self.negated, &mut self.negated_back);
        self.shares.reverse();
        self.means.reverse();
        change
    }
}

/// Damped Gauss-Seidel steps on the chain whose states are one mode's edges.
fn relax(links: &[Link], before: &[f64], after: &[f64], shares: &mut [f64]) {
    let (mut exits, mut arrivals) = (vec![0.0; shares.len()], vec![Vec::new(); shares.len()]);
    for link in links.iter().filter(|link| link.row != link.column) {
        let rate = (before[link.left] * link.value * after[link.right]).abs();
        exits[link.row] += rate;
        arrivals[link.column].push((link.row, rate));
    }
    for round in 0..RELAXATIONS {
        for step in 0..shares.len() {
            let edge = if round % 2 == 0 { step } else { shares.len() - 1 - step };
            let balanced = arrivals[edge].iter().map(|&(from, rate)| shares[from] * rate).sum::<f64>() / exits[edge];
            if balanced.is_finite() {
                shares[edge] = (1.0 - DAMPING) * balanced + DAMPING * shares[edge];
            }
        }
        let mass: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share = (*share / mass).max(TINY));
    }
}

type End = fn(&Edge) -> usize;

fn source(edge: &Edge) -> usize {
    edge.from
}

pub(super) fn target(edge: &Edge) -> usize {
    edge.to
}

fn totals(mode: &Mode, shares: &[f64], end: End) -> Vec<f64> {
    let mut totals = vec![0.0; mode.sources.max(mode.targets)];
    mode.edges.iter().zip(shares).for_each(|(edge, share)| totals[end(edge)] += share);
    totals
}

/// Each edge's probability, given one of its ends.
pub(super) fn given(mode: &Mode, shares: &[f64], end: End) -> Vec<f64> {
    let totals = totals(mode, shares, end);
    mode.edges.iter().zip(shares).map(|(edge, share)| share / totals[end(edge)]).collect()
}
