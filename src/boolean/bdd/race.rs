//! Several variable orders, raced against one another.
//!
//! No one heuristic suits every tree, and the best often beats the worst a hundredfold. All orders work
//! through the same gates, so their costs up to the same point can be compared. An order gets a share of
//! the steps that falls steeply with how much dearer it has been than the best.

use super::attempt::Attempt;
use super::order::Heuristic;
use crate::boolean::circuit::Circuit;
use crate::boolean::meter::{Meter, Stop};
use crate::budget::Budget;

/// It can be interrupted by the clock and run on later.
#[derive(Default)]
pub(in crate::boolean) struct Race {
    field: Vec<Attempt>,
    entered: usize,
    /// If set, the diagram is only right where at most this many variables are true, and false elsewhere.
    most_true: Option<usize>,
    /// Taken by all orders together, and the most that they may take.
    pub steps: u64,
    most_steps: Option<u64>,
}

impl Race {
    /// A race for the diagram whose minimal sets are those of at most this many variables.
    pub fn truncated(most_true: usize) -> Self {
        Self { most_true: Some(most_true), ..Self::default() }
    }

    /// A race that is given up after about this many steps.
    pub fn limited(steps: u64) -> Self {
        Self { most_steps: Some(steps), ..Self::default() }
    }

    /// Nodes held by all orders.
    pub fn nodes(&self) -> usize {
        self.field.iter().map(Attempt::nodes).sum()
    }

    /// The first order to complete the diagram.
    pub(super) fn run(&mut self, circuit: &Circuit, max_nodes: usize, budget: &Budget) -> Result<Attempt, Stop> {
        let mut meter = Meter::new(budget);
        let first_steps = 1_000 + 10 * circuit.edges() as u64;
        while self.most_steps.is_none_or(|most| self.steps < most) {
            if let Some(heuristic) = Heuristic::ALL.get(self.entered) {
                self.entered += 1;
                self.field.extend(Attempt::new(circuit, heuristic.order(circuit), self.most_true, max_nodes));
            }
            let place = self.next_to_run().ok_or(Stop::Nodes)?;
            let room = max_nodes.saturating_sub(self.nodes() - self.field[place].nodes());
            let attempt = &mut self.field[place];
            let before = attempt.steps;
            let outcome = attempt.advance(before + (before / 3).max(first_steps), room, &mut meter);
            self.steps += attempt.steps - before;
            match outcome {
                Ok(()) => {
                    let winner = self.field.swap_remove(place);
                    self.field.clear();
                    return Ok(winner);
                }
                Err(Stop::Time) => return Err(Stop::Time),
                Err(Stop::Nodes) => self.drop_the_worst(),
                Err(Stop::Steps) if attempt.steps > 1 << 20 && self.most_steps.is_none() => {
                    budget.stage("Building the decision diagram", Some(attempt.progress()));
                }
                Err(Stop::Steps) => {}
            }
        }
        Err(Stop::Steps)
    }

    fn next_to_run(&self) -> Option<usize> {
        let claim = |place: usize| self.field[place].steps as f64 * self.handicap(place).powi(3);
        (0..self.field.len()).min_by(|&left, &right| claim(left).total_cmp(&claim(right)))
    }

    fn drop_the_worst(&mut self) {
        let worst = (0..self.field.len()).max_by(|&left, &right| self.handicap(left).total_cmp(&self.handicap(right)));
        self.field.remove(worst.unwrap_or(0));
    }

    /// The greatest factor by which another order has been cheaper, up to the last point where that is known.
    fn handicap(&self, place: usize) -> f64 {
        let own = &self.field[place];
        let against = |rival: &Attempt| {
            let point = (own.costs.len() + 1).min(rival.costs.len()).checked_sub(1)?;
            Some((own.costs.get(point).unwrap_or(&own.steps) + 1_000) as f64 / (rival.costs[point] + 1_000) as f64)
        };
        self.field.iter().filter_map(against).fold(1.0, f64::max)
    }
}
