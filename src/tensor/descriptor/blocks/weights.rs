//! A first, positive guess at the stationary distribution: a probability for each edge of the layout.
//!
//! The guess picks a state by walking the layout at random. With the other modes averaged out, the
//! edges of one mode form a small Markov chain, whose stationary distribution improves that mode's
//! probabilities (Miner, Ciardo and Donatelli's approximation). Nothing is subtracted, so rare edges
//! get the right order of magnitude. The guess only sets the norm in which the solver truncates.

use super::super::kronecker::{Kronecker, Link};
use super::super::layout::Layout;
use crate::budget::{Budget, Refusal};

const SWEEPS: usize = 30;
const RELAXATIONS: usize = 40;
/// The relative change at which the guess is good enough.
const SETTLED: f64 = 0.02;
/// The least probability of leaving a node by an edge. It keeps products of many within range.
const FLOOR: f64 = 1e-24;
/// The power of the probabilities in the flatter guess. Far below it, the projected equations turn unstable.
const FLATTER: f64 = 0.75;

/// The ends of each edge of each mode: first the one that a sweep meets first.
pub(super) type Ends = Vec<Vec<(usize, usize)>>;

/// A distribution on the states, and with it an inner product of functions.
pub(super) struct Weights {
    pub ends: Ends,
    /// The probability of each edge, given the node that it leaves.
    pub choices: Vec<Vec<f64>>,
    /// The probability of each edge.
    pub shares: Vec<Vec<f64>>,
}

impl Weights {
    /// The guess, and a flatter one that gives rare states more say.
    ///
    /// `negated` is minus the generator of an irreducible chain.
    pub fn guess(layout: &Layout, negated: &Kronecker, budget: &Budget) -> Result<[Self; 2], Refusal> {
        let mut guess = Guess::uniform(layout, negated.clone());
        for _ in 0..SWEEPS {
            budget.check()?;
            if guess.sweep(true).max(guess.sweep(true)) < SETTLED {
                break;
            }
        }
        Ok([1.0, FLATTER].map(|power| guess.weights(power)))
    }

    /// The same with a first mode in which only the first of `size` edges counts as constant.
    pub fn with_first_mode(&self, size: usize) -> Self {
        let first = (0..size).map(|edge| f64::from(edge == 0)).collect();
        Self {
            ends: [&[vec![(0, 0); size]], self.ends.as_slice()].concat(),
            choices: [&[vec![1.0; size]], self.choices.as_slice()].concat(),
            shares: [&[first], self.shares.as_slice()].concat(),
        }
    }
}

pub(super) fn ends(layout: &Layout) -> Ends {
    layout.modes.iter().map(|mode| mode.edges.iter().map(|edge| (edge.from, edge.to)).collect()).collect()
}

pub(super) fn mirror(ends: &mut Ends) {
    ends.reverse();
    ends.iter_mut().flatten().for_each(|edge| *edge = (edge.1, edge.0));
}

/// Everything is listed in the order of the next sweep.
struct Guess {
    ends: Ends,
    negated: Kronecker,
    shares: Vec<Vec<f64>>,
    /// For each bond and channel, the mean of its part of the matrix on the side away from the current mode.
    means: Vec<Vec<f64>>,
}

impl Guess {
    fn uniform(layout: &Layout, negated: Kronecker) -> Self {
        let mut ends = ends(layout);
        mirror(&mut ends);
        let shares = ends.iter().map(|edges| vec![1.0 / edges.len() as f64; edges.len()]).collect();
        let means = vec![vec![1.0]; ends.len() + 1];
        let mut guess = Self { ends, negated: negated.mirrored(), shares, means };
        guess.sweep(false);
        guess
    }

    fn weights(&self, power: f64) -> Weights {
        let mut weights = Weights { ends: self.ends.clone(), choices: Vec::new(), shares: Vec::new() };
        let mut nodes = vec![1.0];
        for (ends, shares) in self.ends.iter().zip(&self.shares) {
            let raised: Vec<_> = given(ends, shares, near).iter().map(|choice| choice.powf(power).max(FLOOR)).collect();
            let choices = given(ends, &raised, near);
            let share = |(edge, choice): (_, &f64)| (nodes[near(edge)] * choice).max(f64::MIN_POSITIVE);
            let shares: Vec<_> = ends.iter().zip(&choices).map(share).collect();
            nodes = totals(ends, &shares, far);
            weights.choices.push(choices);
            weights.shares.push(shares);
        }
        weights
    }

    /// Passes over the modes and turns round. Returns the largest relative change.
    fn sweep(&mut self, improve: bool) -> f64 {
        let mut change = 0.0f64;
        for (mode, links) in self.negated.links.iter().enumerate() {
            if improve {
                let before = self.shares[mode].clone();
                relax(links, &self.means[mode], &self.means[mode + 1], &mut self.shares[mode]);
                let changes = before.iter().zip(&self.shares[mode]).map(|(old, new)| (old - new).abs() / (new + FLOOR));
                change = changes.fold(change, f64::max);
            }
            if mode + 1 < self.ends.len() {
                let arrivals = given(&self.ends[mode], &self.shares[mode], far);
                let mut means = vec![0.0; self.negated.rank(mode + 1)];
                for link in links {
                    means[link.right] += self.means[mode][link.left] * link.value * arrivals[link.row];
                }
                self.means[mode + 1] = means;
            }
        }
        mirror(&mut self.ends);
        self.negated = self.negated.clone().mirrored();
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
                shares[edge] = 0.9 * balanced + 0.1 * shares[edge];
            }
        }
        let mass: f64 = shares.iter().sum();
        shares.iter_mut().for_each(|share| *share = (*share / mass).max(1e-200));
    }
}

type End = fn(&(usize, usize)) -> usize;

fn near(ends: &(usize, usize)) -> usize {
    ends.0
}

pub(super) fn far(ends: &(usize, usize)) -> usize {
    ends.1
}

fn totals(ends: &[(usize, usize)], shares: &[f64], end: End) -> Vec<f64> {
    let mut totals = vec![0.0; ends.iter().map(end).max().map_or(0, |last| last + 1)];
    ends.iter().zip(shares).for_each(|(edge, share)| totals[end(edge)] += share);
    totals
}

/// Each edge's probability, given one of its ends.
pub(super) fn given(ends: &[(usize, usize)], shares: &[f64], end: End) -> Vec<f64> {
    let totals = totals(ends, shares, end);
    ends.iter().zip(shares).map(|(edge, share)| share / totals[end(edge)]).collect()
}
