//! Gauss-Seidel iteration with a proven error bound that shrinks as fast as the chain mixes.
//!
//! With G ≥ 0 the matrix of one sweep, the solution is x + (I − G)⁻¹d, where d is the next increment.
//! A second increment e is carried for a source whose solution u is known: the exit rates, whose
//! solution is 1. If a·e ≤ d ≤ b·e in every state, then **x + a·u ≤ solution ≤ x + b·u**.
//! In a closed component e belongs to the reward 1, and a ≤ long-run mean ≤ b (Odoni 1969).
//! Both increments tend to G's leading vector, so a and b meet however rare the exits are.
//!
//! Where mixing is slow, BiCGStab finds a y with (I − G)y + θe ≈ d, and y moves from d to x. The bound
//! holds for any y, so it rests on nothing that BiCGStab claims.

use super::krylov::bicgstab;
use crate::budget::Refusal;
use crate::markov::graph::Rows;
use crate::markov::meter::Meter;

/// The share of a state's value that a sweep leaves in place, which breaks periodicity.
const INERTIA: f64 = 0.03;
/// Sweeps between two looks at the bound.
const SWEEPS_PER_LOOK: usize = 4;
/// Sweeps before the first acceleration: most chains with quick repair need no more.
const PLAIN_SWEEPS: usize = 24;
const KRYLOV_STEPS: usize = 200;

const D: usize = 0;
const E: usize = 1;
const U: usize = 2;

/// One solve of one component, which can be resumed.
pub(super) struct Iteration<'a> {
    sweeper: Sweeper<'a>,
    closed: bool,
    sum: Vec<f64>,
    /// d, e and u, side by side so that one fetch from memory serves all three.
    lanes: Vec<[f64; 3]>,
    /// How far rounding in the accelerations may have moved d / e.
    slack: f64,
    next_acceleration: usize,
    pub sweeps: usize,
}

/// What is proven about the solution.
#[derive(Clone, Copy)]
struct Bound {
    /// The least and greatest d / e.
    least: f64,
    greatest: f64,
    /// The least solution per unit of u: what the spread of d / e is measured against.
    scale: f64,
}

impl Bound {
    fn relative_error(self) -> f64 {
        if self.scale > 0.0 { 0.5 * (self.greatest - self.least) / self.scale } else { f64::INFINITY }
    }
}

impl<'a> Iteration<'a> {
    /// A component whose `exits` are all 0 is closed, and `source` is then its reward.
    pub fn new(rates: &'a Rows, exits: &[f64], source: &[f64]) -> Self {
        let sweeper = Sweeper::new(rates, exits);
        let closed = exits.iter().all(|&exit| exit == 0.0);
        let mut lanes = vec![[0.0; 3]; rates.len()];
        sweeper.sweep(&mut lanes, |state| [source[state], if closed { 1.0 } else { exits[state] }, 0.0]);
        lanes.iter_mut().for_each(|lane| lane[U] = 1.0);
        Self {
            sweeper,
            closed,
            sum: vec![0.0; rates.len()],
            lanes,
            slack: 0.0,
            next_acceleration: PLAIN_SWEEPS,
            sweeps: 1,
        }
    }

    /// Goes on for about `sweeps`. Once within `tolerance`, writes the solution and returns its relative error.
    pub fn run(
        &mut self,
        sweeps: usize,
        tolerance: f64,
        solution: &mut [f64],
        meter: &mut Meter,
    ) -> Result<Option<f64>, Refusal> {
        let end = self.sweeps + sweeps;
        let mut error = f64::INFINITY;
        while self.sweeps < end {
            for _ in 0..SWEEPS_PER_LOOK {
                self.sum.iter_mut().zip(&self.lanes).for_each(|(sum, lane)| *sum += lane[D]);
                self.sweeper.sweep(&mut self.lanes, |_| [0.0; 3]);
                meter.spend(self.sweeper.rates.size())?;
            }
            self.sweeps += SWEEPS_PER_LOOK;
            let bound = self.bound();
            let earlier = std::mem::replace(&mut error, bound.relative_error());
            if error <= tolerance {
                let middle = 0.5 * (bound.least + bound.greatest);
                for ((value, sum), lane) in solution.iter_mut().zip(&self.sum).zip(&self.lanes) {
                    *value = if self.closed { middle } else { sum + middle * lane[U] };
                }
                return Ok(Some(error + 2.0 * f64::EPSILON * self.sweeps as f64));
            }
            let is_slow = error * (error / earlier).powi(8) > tolerance;
            // Acceleration subtracts, so the spread must leave it digits to lose.
            if is_slow && self.sweeps >= self.next_acceleration && 1e3 * f64::EPSILON * error < tolerance {
                self.accelerate(bound, tolerance, meter)?;
                error = f64::INFINITY;
            }
        }
        Ok(None)
    }

    fn bound(&self) -> Bound {
        let (mut least, mut greatest, mut floor) = (f64::INFINITY, f64::NEG_INFINITY, f64::INFINITY);
        for (lane, sum) in self.lanes.iter().zip(&self.sum) {
            // `min` and `max` pass over 0 / 0, which rightly constrains nothing.
            let ratio = lane[D] / lane[E];
            (least, greatest, floor) = (least.min(ratio), greatest.max(ratio), floor.min(sum / lane[U]));
        }
        if least > greatest {
            (least, greatest) = (0.0, 0.0);
        }
        let (least, greatest) = (least - self.slack, greatest + self.slack);
        Bound { least, greatest, scale: if self.closed { least } else { least + floor } }
    }

    /// Works on vectors divided by e, in which the bound is a plain maximum norm.
    fn accelerate(&mut self, bound: Bound, tolerance: f64, meter: &mut Meter) -> Result<(), Refusal> {
        let count = self.lanes.len() as f64;
        let guide: Vec<f64> = self.lanes.iter().map(|lane| lane[E]).collect();
        let mut spread: Vec<f64> = self.lanes.iter().map(|lane| lane[D] / lane[E]).collect();
        let centre = spread.iter().sum::<f64>() / count;
        spread.iter_mut().for_each(|ratio| *ratio -= centre);
        let started = self.sweeps;
        let mut deflated = |vector: &[f64], image: &mut [f64]| {
            let mean = vector.iter().sum::<f64>() / count;
            image.iter_mut().zip(vector).zip(&guide).for_each(|((image, value), guide)| *image = value * guide);
            self.sweeper.sweep(image.as_chunks_mut::<1>().0, |_| [0.0]);
            image
                .iter_mut()
                .zip(vector)
                .zip(&guide)
                .for_each(|((image, value), guide)| *image = value - *image / guide + mean);
            self.sweeps += 1;
            meter.spend(self.sweeper.rates.size())
        };
        // In a closed component the least ratio may be far below the mean; aiming too low costs only another round.
        let scale = if self.closed { bound.scale.max(0.5 * centre) } else { bound.scale };
        let found = bicgstab(&mut deflated, spread, 0.7 * tolerance * scale, KRYLOV_STEPS)?;
        let helped = found.is_some_and(|shift| self.shift(shift, bound, tolerance));
        self.next_acceleration =
            self.sweeps + if helped { 2 * SWEEPS_PER_LOOK } else { 2 * (self.sweeps - started) + PLAIN_SWEEPS };
        Ok(())
    }

    /// Moves y = `shift` · e from d to x, unless its rounding would use up the tolerance.
    fn shift(&mut self, mut shift: Vec<f64>, bound: Bound, tolerance: f64) -> bool {
        let slack = self.slack + 8.0 * f64::EPSILON * shift.iter().fold(0.0, |most, value| value.abs().max(most));
        shift.iter_mut().zip(&self.lanes).for_each(|(value, lane)| *value *= lane[E]);
        let mut rest = shift.clone();
        self.sweeper.sweep(rest.as_chunks_mut::<1>().0, |_| [0.0]);
        rest.iter_mut()
            .zip(&shift)
            .zip(&self.lanes)
            .for_each(|((rest, shift), lane)| *rest = lane[D] + (*rest - shift));
        let least = rest.iter().zip(&self.lanes).fold(f64::INFINITY, |least, (rest, lane)| least.min(rest / lane[E]));
        if slack > 0.25 * tolerance * bound.scale.max(least) {
            return false;
        }
        self.slack = slack;
        self.sum.iter_mut().zip(&shift).for_each(|(sum, shift)| *sum += shift);
        self.lanes.iter_mut().zip(rest).for_each(|(lane, rest)| lane[D] = rest);
        true
    }
}

/// Applies G.
struct Sweeper<'a> {
    rates: &'a Rows,
    /// (1 − INERTIA) / the total rate out of each state.
    scales: Vec<f64>,
    descending: bool,
}

impl<'a> Sweeper<'a> {
    fn new(rates: &'a Rows, exits: &[f64]) -> Self {
        let scales: Vec<f64> =
            exits.iter().enumerate().map(|(state, exit)| (1.0 - INERTIA) / (exit + rates.sum(state))).collect();
        // A state should come after its likely successors.
        let upward =
            |state: usize| rates.row(state).map(|(to, rate)| if to > state { rate } else { -rate }).sum::<f64>();
        let descending = scales.iter().enumerate().map(|(state, scale)| scale * upward(state)).sum::<f64>() > 0.0;
        Self { rates, scales, descending }
    }

    fn sweep<const LANES: usize>(&self, values: &mut [[f64; LANES]], source: impl Fn(usize) -> [f64; LANES]) {
        let states = values.len();
        for step in 0..states {
            let state = if self.descending { states - 1 - step } else { step };
            let mut total = source(state);
            for (to, rate) in self.rates.row(state) {
                total.iter_mut().zip(values[to]).for_each(|(total, value)| *total += rate * value);
            }
            let scale = self.scales[state];
            values[state].iter_mut().zip(total).for_each(|(value, total)| *value = INERTIA * *value + scale * total);
        }
    }
}
