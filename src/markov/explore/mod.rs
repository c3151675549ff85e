//! Turns a transition system into rows of rates, one state at a time and in any order.

mod fold;
mod store;

pub(super) use fold::{endless_instant, merge};

use super::graph::{FAILED, FIRST_STATE, Graph, Rows};
use super::meter::Meter;
use super::quantity::Quantity;
use super::transition_system::{Pace, TransitionSystem};
use crate::budget::{Cause, Refusal};
use fold::Folder;

/// The states found so far, and a row for each that has been expanded.
pub(super) struct Explorer {
    /// Rows are in the order of expansion; their columns are the numbers of states.
    pub graph: Graph,
    folder: Folder,
    /// For each row, the rate of counted firings, those of the instants behind its moves included.
    firings: Vec<f64>,
}

/// What came of expanding a state.
pub(super) enum Expansion {
    /// With the rate of the fastest move that went to the sink unseen, if any did.
    Added {
        fastest_deferred: Option<f64>,
    },
    NoRoom,
}

impl Explorer {
    /// Finds the initial states. With `absorb_failure`, all failed states are one, which is never left.
    pub fn new(system: &mut dyn TransitionSystem, absorb_failure: bool, meter: &mut Meter) -> Result<Self, Refusal> {
        let mut folder = Folder::new(system.words(), absorb_failure);
        folder.list(system, None)?;
        let moves = folder.follow(system, meter)?;
        folder.fold(0..moves);
        let total: f64 = folder.targets.iter().map(|(_, weight)| weight).sum();
        let initial = folder.targets.iter().map(|&(state, weight)| (state, weight / total)).collect();
        let mut graph = Graph { initial, ..Graph::default() };
        (0..FIRST_STATE).for_each(|_| graph.rows.end_row());
        Ok(Self { graph, folder, firings: vec![0.0; FIRST_STATE] })
    }

    /// The number of states found, the reserved ones included.
    pub fn found(&self) -> usize {
        self.folder.states.len()
    }

    pub fn words(&self, state: usize) -> &[u64] {
        self.folder.states.get(state)
    }

    pub fn bytes(&self) -> usize {
        self.folder.states.bytes() + self.graph.rows.bytes() + 8 * self.firings.capacity()
    }

    /// Adds the row of `state`, unless the chain would then have more than `max_transitions`.
    /// Moves that are slower than the `threshold` for the state's total rate may go to the sink unseen.
    pub fn expand(
        &mut self,
        system: &mut dyn TransitionSystem,
        state: usize,
        max_transitions: u64,
        threshold: Option<&dyn Fn(f64) -> f64>,
        meter: &mut Meter,
    ) -> Result<Expansion, Refusal> {
        let room = max_transitions.min(Rows::MOST_ENTRIES as u64) as usize - self.graph.rows.entries();
        let pace = self.folder.list(system, Some(state))?;
        let fastest_deferred =
            threshold.filter(|_| pace == Pace::Timed).and_then(|threshold| self.folder.defer(threshold));
        let moves = self.folder.follow(system, meter)?;
        let fits = if pace == Pace::Choice { self.add_choice(moves, room) } else { self.add_rates(state, moves, room) };
        Ok(if fits { Expansion::Added { fastest_deferred } } else { Expansion::NoRoom })
    }

    fn add_rates(&mut self, state: usize, moves: usize, room: usize) -> bool {
        let firings = self.folder.fold(0..moves);
        let targets = &mut self.folder.targets;
        targets.retain(|&(target, rate)| target as usize != state && rate > 0.0);
        if targets.len() > room {
            return false;
        }
        self.graph.rows.push_row(targets.iter().map(|&(target, rate)| (target as usize, rate)));
        self.firings.push(firings);
        true
    }

    fn add_choice(&mut self, options: usize, room: usize) -> bool {
        let mut distinct: Vec<Vec<(u32, f64)>> = Vec::new();
        for option in 0..options {
            self.folder.fold_option(option);
            if !distinct.contains(&self.folder.targets) {
                distinct.push(self.folder.targets.clone());
            }
        }
        if distinct.iter().map(Vec::len).sum::<usize>() > room {
            return false;
        }
        let lengths = distinct.iter().map(|option| option.len() as u32).collect();
        self.graph.choices.insert(self.graph.states() as u32, lengths);
        self.graph.rows.push_row(distinct.iter().flatten().map(|&(target, chance)| (target as usize, chance)));
        self.firings.push(0.0);
        true
    }

    /// What each row contributes to `quantity` while the chain is in its state.
    pub fn observe(
        &self,
        system: &mut dyn TransitionSystem,
        quantity: Quantity,
        state_of_row: &dyn Fn(usize) -> usize,
        meter: &mut Meter,
    ) -> Result<Vec<f64>, Refusal> {
        let mut values = vec![0.0; self.graph.states()];
        if quantity.absorbs_failure() {
            values[FAILED] = 1.0;
            return Ok(values);
        }
        if matches!(quantity, Quantity::Frequency | Quantity::Throughput) && self.graph.has_choices() {
            let hint = "Ask for the unavailability, which has a least and a greatest outcome.";
            return Err(Refusal::unsupported("the order of simultaneous events is open, and matters", hint));
        }
        let mut failed = Vec::new();
        if quantity == Quantity::Frequency {
            failed.resize(FIRST_STATE, false);
            for state in FIRST_STATE..self.found() {
                failed.push(system.is_failed(self.words(state))?);
                meter.spend(100)?;
            }
        }
        for row in (FIRST_STATE..values.len()).filter(|&row| !self.graph.is_choice(row)) {
            let state = state_of_row(row);
            values[row] = match quantity {
                Quantity::Reward => finite_reward(system, self.words(state))?,
                Quantity::Throughput => self.firings[row],
                Quantity::Frequency if failed[state] => 0.0,
                Quantity::Frequency => {
                    self.graph.rows.row(row).filter(|&(to, _)| failed[to]).map(|(_, rate)| rate).sum()
                }
                _ => f64::from(system.is_failed(self.words(state))?),
            };
            meter.spend(100)?;
        }
        Ok(values)
    }
}

/// The reward of a timed state.
pub(super) fn finite_reward(system: &mut dyn TransitionSystem, state: &[u64]) -> Result<f64, Refusal> {
    let reward = system.reward(state)?;
    if reward.is_finite() {
        return Ok(reward);
    }
    let message = format!("the expression is {reward} in the state {}", system.describe(state));
    Err(Refusal::new(Cause::Model, message, "Make it a finite number in every state."))
}
