//! The engine against closed forms and against itself, on systems that are written by hand.

mod bounds;
mod instants;
mod intervals;
mod solvers;

use rand::{Rng, SeedableRng};

use super::transition_system::{Moves, Pace, TransitionSystem};
use super::{Quantity, Query, WholeChain};
use crate::budget::{Budget, Refusal};
use crate::numeric::{Figure, Random};

/// How a state is left, and the targets and weights of its moves.
type Exits = (Pace, Vec<(u64, f64)>);

/// A system whose states are numbers, starting from 0. A state's reward is its number.
struct Rules {
    moves: Box<dyn Fn(u64) -> Exits>,
    fails: Box<dyn Fn(u64) -> bool>,
    /// Moves into this state are counted.
    counted: u64,
}

impl Rules {
    fn new(moves: impl Fn(u64) -> (Pace, Vec<(u64, f64)>) + 'static, fails: impl Fn(u64) -> bool + 'static) -> Self {
        Self { moves: Box::new(moves), fails: Box::new(fails), counted: 0 }
    }

    fn timed(moves: impl Fn(u64) -> Vec<(u64, f64)> + 'static, fails: impl Fn(u64) -> bool + 'static) -> Self {
        Self::new(move |state| (Pace::Timed, moves(state)), fails)
    }

    /// States beyond the table absorb.
    fn table(rows: Vec<(Pace, Vec<(u64, f64)>)>, failed: u64) -> Self {
        Self::new(
            move |state| rows.get(state as usize).cloned().unwrap_or((Pace::Timed, vec![])),
            move |state| state == failed,
        )
    }

    /// Independent units with their rates of failure and repair, of which `fatal` must be down.
    fn units(rates: Vec<(f64, f64)>, fatal: u32) -> Self {
        let flips = move |state: u64| {
            let flip = |(unit, &(failure, repair)): (usize, &(f64, f64))| {
                (state ^ (1 << unit), if state >> unit & 1 == 0 { failure } else { repair })
            };
            rates.iter().enumerate().map(flip).collect()
        };
        Self::timed(flips, move |state| state.count_ones() >= fatal)
    }

    /// A queue with `room` places, failed when it holds `fatal`.
    fn queue(arrival: f64, service: f64, room: u64, fatal: u64) -> Self {
        let moves = move |length: u64| {
            vec![
                (length + 1, if length < room { arrival } else { 0.0 }),
                (length.saturating_sub(1), if length > 0 { service } else { 0.0 }),
            ]
        };
        Self::timed(moves, move |length| length >= fatal)
    }

    /// Up to `states` states, some of them instantaneous, with rates over `decades`.
    fn random(seed: u64, states: u64, decades: f64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let row = |state: u64| {
            let mut moves: Vec<(u64, f64)> = (0..random.random_range(1..4))
                .map(|_| (random.random_range(0..states), 10_f64.powf(-decades * random.random::<f64>())))
                .collect();
            moves.push((state + 1, 0.3));
            (if state > 0 && random.random_bool(0.2) { Pace::Instant } else { Pace::Timed }, moves)
        };
        let rows: Vec<_> = (0..states).map(row).collect();
        Self::new(
            move |state| rows.get(state as usize).cloned().unwrap_or((Pace::Timed, vec![(0, 0.5)])),
            |state| state % 7 == 6,
        )
    }

    fn try_solve(&mut self, quantity: Quantity, times: &[f64]) -> Result<Vec<Figure>, Refusal> {
        let budget = &Budget::unwatched();
        WholeChain::explore(self, quantity.absorbs_failure(), u64::MAX, budget)?.solve(
            self,
            &query(quantity, times),
            budget,
        )
    }

    /// The whole chain's figure, which must be exact.
    #[track_caller]
    fn exact(&mut self, quantity: Quantity, times: &[f64]) -> f64 {
        match self.try_solve(quantity, times).unwrap()[0] {
            Figure::Exact(value) => value,
            other => panic!("{other:?} is not exact"),
        }
    }
}

impl TransitionSystem for Rules {
    fn words(&self) -> usize {
        1
    }

    fn initial(&mut self, moves: &mut Moves) -> Result<(), Refusal> {
        moves.push(&[0], 1.0, false);
        Ok(())
    }

    fn is_failed(&mut self, state: &[u64]) -> Result<bool, Refusal> {
        Ok((self.fails)(state[0]))
    }

    fn reward(&mut self, state: &[u64]) -> Result<f64, Refusal> {
        Ok(state[0] as f64)
    }

    fn reward_range(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn successors(&mut self, state: &[u64], moves: &mut Moves) -> Result<Pace, Refusal> {
        let (pace, listed) = (self.moves)(state[0]);
        for (target, weight) in listed.into_iter().filter(|&(_, weight)| weight > 0.0) {
            moves.push(&[target], weight, target == self.counted);
        }
        Ok(pace)
    }

    fn describe(&mut self, state: &[u64]) -> String {
        format!("state {}", state[0])
    }
}

fn query(quantity: Quantity, times: &[f64]) -> Query<'_> {
    Query { quantity, times, asked: times, tolerance: 1e-8 }
}

#[track_caller]
fn assert_close(got: f64, want: f64) {
    assert!(got == want || (got / want - 1.0).abs() <= 1e-8, "got {got:e}, want {want:e}");
}
