//! Sparse elimination of states without subtraction (Grassmann, Taksar and Heyman 1985).
//!
//! Removing state k gives each predecessor i the rates q(i,k) q(k,j) / d(k). The pivot d(k) is the
//! *sum* of the rates that still leave k, never a difference, so every result has a small relative
//! error however stiff the chain is. States go in Markowitz's order: least in-degree × out-degree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::Refusal;
use crate::markov::graph::Rows;
use crate::markov::meter::Meter;

const ABSENT: u32 = u32::MAX;
/// Bytes for an entry while it is worked on: its row, its column and its place in the factors.
const ENTRY_BYTES: usize = 48;

/// The triangular factors of one component.
#[derive(Default)]
pub(super) struct Factors {
    order: Vec<u32>,
    pivots: Vec<f64>,
    /// For each step, q(i,k) / d(k) for the predecessors that were left.
    lower: Rows,
    /// For each step, q(k,j) for the successors that were left.
    upper: Rows,
}

impl Factors {
    /// Eliminates every state, or gives up after `allowance` operations or a third of the memory.
    pub fn of(rates: &Rows, exits: &[f64], allowance: u64, meter: &mut Meter) -> Result<Option<Self>, Refusal> {
        let most_entries = meter.budget.memory() / 3 / ENTRY_BYTES;
        if rates.size() > most_entries {
            return Ok(None);
        }
        let mut rest = Remainder::new(rates, exits);
        let mut factors = Self::default();
        let mut spent = 0;
        while let Some(state) = rest.cheapest() {
            let work = rest.eliminate(state, &mut factors);
            meter.spend(work)?;
            spent += work as u64;
            if spent > allowance || rest.entries > most_entries {
                return Ok(None);
            }
        }
        Ok(Some(factors))
    }

    pub fn size(&self) -> usize {
        self.lower.size() + self.upper.size()
    }

    /// Turns the source of a component that can be left into the solution.
    pub fn solve(&self, values: &mut [f64]) {
        for (step, &state) in self.order.iter().enumerate() {
            let source = values[state as usize];
            self.lower.row(step).for_each(|(from, share)| values[from] += share * source);
        }
        for (step, &state) in self.order.iter().enumerate().rev() {
            values[state as usize] = (values[state as usize] + self.upper.dot(step, values)) / self.pivots[step];
        }
    }

    /// The long-run mean in a closed component: reward over time, between two visits to the last state.
    pub fn mean(&self, rewards: &[f64]) -> f64 {
        let mut cycles: Vec<Cycle> = rewards.iter().map(|&reward| Cycle { reward, time: 1.0, scale: 0 }).collect();
        let mut mean = 0.0;
        for (step, &state) in self.order.iter().enumerate() {
            let cycle = cycles[state as usize];
            self.lower.row(step).for_each(|(from, share)| cycles[from].add(cycle, share));
            mean = cycle.reward / cycle.time;
        }
        mean
    }
}

/// Reward and time in units of `UNIT^scale`: returns to a rare state can take longer than any float.
#[derive(Clone, Copy)]
struct Cycle {
    reward: f64,
    time: f64,
    scale: i32,
}

impl Cycle {
    const UNIT: f64 = 1e100;

    fn add(&mut self, other: Self, share: f64) {
        let scale = self.scale.max(other.scale);
        let (mine, theirs) = (Self::UNIT.powi(self.scale - scale), share * Self::UNIT.powi(other.scale - scale));
        let (reward, time) = (mine * self.reward + theirs * other.reward, mine * self.time + theirs * other.time);
        let shift = i32::from(time > Self::UNIT) - i32::from(time < 1.0 && scale > 0);
        let factor = Self::UNIT.powi(-shift);
        *self = Self { reward: reward * factor, time: time * factor, scale: scale + shift };
    }
}

/// The chain on the states that are not eliminated yet.
struct Remainder {
    rows: Vec<Vec<(u32, f64)>>,
    /// May still name eliminated states.
    predecessors: Vec<Vec<u32>>,
    in_degrees: Vec<u32>,
    exits: Vec<f64>,
    eliminated: Vec<bool>,
    /// Costs, some out of date. Among equals the state farthest from the start goes first.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
    /// Where each successor stands in the pivot's row.
    places: Vec<u32>,
    /// All that were ever made.
    entries: usize,
}

impl Remainder {
    fn new(rates: &Rows, exits: &[f64]) -> Self {
        let states = rates.len();
        let mut predecessors = vec![Vec::new(); states];
        for from in 0..states {
            rates.row(from).for_each(|(to, _)| predecessors[to].push(from as u32));
        }
        let mut rest = Self {
            rows: (0..states).map(|from| rates.row(from).map(|(to, rate)| (to as u32, rate)).collect()).collect(),
            in_degrees: predecessors.iter().map(|list| list.len() as u32).collect(),
            predecessors,
            exits: exits.to_vec(),
            eliminated: vec![false; states],
            queue: BinaryHeap::new(),
            places: vec![ABSENT; states],
            entries: rates.size(),
        };
        rest.queue = (0..states as u32).map(|state| rest.ticket(state)).collect();
        rest
    }

    fn ticket(&self, state: u32) -> (Reverse<u64>, u32) {
        (Reverse(u64::from(self.in_degrees[state as usize]) * self.rows[state as usize].len() as u64), state)
    }

    fn cheapest(&mut self) -> Option<u32> {
        while let Some(ticket @ (_, state)) = self.queue.pop() {
            if !self.eliminated[state as usize] && ticket == self.ticket(state) {
                return Some(state);
            }
        }
        None
    }

    /// Adds a step to `factors`, and returns the work that it took.
    fn eliminate(&mut self, state: u32, factors: &mut Factors) -> usize {
        let row = std::mem::take(&mut self.rows[state as usize]);
        let pivot = row.iter().fold(self.exits[state as usize], |sum, (_, rate)| sum + rate);
        self.eliminated[state as usize] = true;
        row.iter().enumerate().for_each(|(place, &(to, _))| self.places[to as usize] = place as u32);
        let mut work = 8 * (1 + row.len());
        let mut met = vec![ABSENT; row.len()];
        for from in std::mem::take(&mut self.predecessors[state as usize]) {
            if self.eliminated[from as usize] {
                continue;
            }
            let own = &mut self.rows[from as usize];
            work += 8 + own.len() + row.len();
            let Some(place) = own.iter().position(|&(to, _)| to == state) else { continue };
            let share = own.swap_remove(place).1 / pivot;
            self.exits[from as usize] += share * self.exits[state as usize];
            self.bypass(from, share, &row, &mut met);
            factors.lower.push(from as usize, share);
            self.queue.push(self.ticket(from));
        }
        for &(to, _) in &row {
            self.places[to as usize] = ABSENT;
            self.in_degrees[to as usize] -= 1;
            self.queue.push(self.ticket(to));
        }
        factors.lower.end_row();
        factors.upper.push_row(row.iter().map(|&(to, rate)| (to as usize, rate)));
        factors.order.push(state);
        factors.pivots.push(pivot);
        work
    }

    /// Adds a share of the pivot's row to that of `from`, less what would lead back to `from`.
    fn bypass(&mut self, from: u32, share: f64, row: &[(u32, f64)], met: &mut [u32]) {
        let own = &mut self.rows[from as usize];
        for (to, rate) in own.iter_mut() {
            let place = self.places[*to as usize];
            if place != ABSENT {
                *rate += share * row[place as usize].1;
                met[place as usize] = from;
            }
        }
        for (&(to, rate), _) in row.iter().zip(met).filter(|((to, _), met)| **met != from && *to != from) {
            own.push((to, share * rate));
            self.predecessors[to as usize].push(from);
            self.in_degrees[to as usize] += 1;
            self.entries += 1;
        }
    }
}
