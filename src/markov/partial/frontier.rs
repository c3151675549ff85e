//! Best-first exploration that can be resumed (Brameret 2015, section 2.3).
//!
//! A state's relevance is the greatest, over its parents, of the parent's relevance times the probability
//! of the move; the most relevant candidate is expanded next. Between rounds, each candidate's relevance is
//! replaced by the probability that really flows into it, summed over all paths and all visits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::Refusal;
use crate::markov::explore::{Explorer, merge};
use crate::markov::graph::{FIRST_STATE, Graph, SINK, flush};
use crate::markov::meter::Meter;
use crate::markov::quantity::Quantity;
use crate::markov::transition_system::TransitionSystem;

const UNEXPANDED: u32 = u32::MAX;
/// Passes that push probability towards the frontier. They only rank it, so need not converge.
const STEERING_PASSES: usize = 12;

/// The expanded states, and the candidates behind them.
pub(super) struct Frontier {
    explorer: Explorer,
    row_of: Vec<u32>,
    state_of: Vec<u32>,
    relevance: Vec<f64>,
    /// The rate at which the mission ends, which competes with every move.
    ending_rate: f64,
    /// Only candidates at or above `cutoff`; most are never wanted. Ties go to the state found first.
    queue: BinaryHeap<(u64, Reverse<u32>)>,
    cutoff: f64,
}

/// Why a round of exploration ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Growth {
    Complete,
    Quota,
    Memory,
}

impl Frontier {
    /// `horizon` is the latest time that matters, and may be infinite.
    pub fn new(
        system: &mut dyn TransitionSystem,
        quantity: Quantity,
        horizon: f64,
        meter: &mut Meter,
    ) -> Result<Self, Refusal> {
        let explorer = Explorer::new(system, quantity.absorbs_failure(), meter)?;
        let state_of: Vec<u32> = (0..FIRST_STATE as u32).collect();
        let (mut row_of, mut relevance) = (state_of.clone(), vec![0.0; explorer.found()]);
        row_of.resize(explorer.found(), UNEXPANDED);
        explorer.graph.initial.iter().for_each(|&(state, chance)| relevance[state as usize] = chance);
        let ending_rate = horizon.recip().min(1e300);
        Ok(Self { explorer, row_of, state_of, relevance, ending_rate, queue: BinaryHeap::new(), cutoff: 0.0 })
    }

    pub fn states(&self) -> usize {
        self.state_of.len() - FIRST_STATE
    }

    pub fn transitions(&self) -> usize {
        self.explorer.graph.rows.entries()
    }

    /// Expands the most relevant candidates while the chain stays within `quota` transitions.
    pub fn grow(
        &mut self,
        system: &mut dyn TransitionSystem,
        quota: u64,
        meter: &mut Meter,
    ) -> Result<Growth, Refusal> {
        self.queue.clear();
        while self.state_of.len() < self.explorer.found() {
            let Some((_, Reverse(state))) = self.queue.pop() else {
                self.refill(meter)?;
                continue;
            };
            if self.row_of[state as usize] != UNEXPANDED {
                continue;
            }
            if self.bytes() > meter.budget.memory() {
                return Ok(Growth::Memory);
            }
            let fits = self.explorer.expand(system, state as usize, quota, meter)?;
            self.row_of.resize(self.explorer.found(), UNEXPANDED);
            self.relevance.resize(self.explorer.found(), 0.0);
            if !fits {
                return Ok(Growth::Quota);
            }
            self.pass_on_relevance(state);
        }
        Ok(Growth::Complete)
    }

    /// With room for the tables to double, and for the solvers.
    fn bytes(&self) -> usize {
        let own = 4 * self.row_of.capacity() + 8 * self.relevance.capacity() + 16 * self.queue.capacity();
        let solvers = (12 * self.transitions()).saturating_add(200 * self.states());
        (self.explorer.bytes() + own).saturating_add(self.explorer.bytes() / 3).saturating_add(solvers)
    }

    fn pass_on_relevance(&mut self, state: u32) {
        let row = self.state_of.len();
        self.row_of[state as usize] = row as u32;
        self.state_of.push(state);
        let share = self.relevance[state as usize] / self.leaving_weight(row);
        for (to, rate) in self.explorer.graph.rows.row(row) {
            let relevance = flush(share * rate);
            if self.row_of[to] == UNEXPANDED && relevance > self.relevance[to] {
                self.relevance[to] = relevance;
                if relevance >= self.cutoff {
                    // The bits of floats that are not negative are in the same order as the floats.
                    self.queue.push((relevance.to_bits(), Reverse(to as u32)));
                }
            } else if self.row_of[to] == UNEXPANDED && self.relevance[to] == 0.0 && self.cutoff == 0.0 {
                self.queue.push((0, Reverse(to as u32)));
            }
        }
    }

    /// What a row's weights are divided by to give probabilities.
    fn leaving_weight(&self, row: usize) -> f64 {
        let graph = &self.explorer.graph;
        graph.rows.sum(row) + if graph.is_choice(row) { 0.0 } else { self.ending_rate }
    }

    /// Queues the best candidates: a few times as many as have been expanded.
    fn refill(&mut self, meter: &mut Meter) -> Result<(), Refusal> {
        let candidates = || (0..self.row_of.len()).filter(|&state| self.row_of[state] == UNEXPANDED);
        let wanted = 3 * self.states() + 1024;
        let mut relevances: Vec<f64> = candidates().map(|state| self.relevance[state]).collect();
        let cutoff = if relevances.len() > wanted {
            *relevances.select_nth_unstable_by(wanted, |a, b| b.total_cmp(a)).1
        } else {
            0.0
        };
        let best = candidates().filter(|&state| self.relevance[state] >= cutoff);
        self.queue = best.map(|state| (self.relevance[state].to_bits(), Reverse(state as u32))).collect();
        self.cutoff = cutoff;
        meter.spend(8 * self.row_of.len())
    }

    /// Sets the relevance of each candidate to the probability that leaks into it.
    pub fn steer(&mut self, meter: &mut Meter) -> Result<(), Refusal> {
        let inner = self.chain(None);
        let mut arriving = inner.initial_vector();
        let leaving: Vec<f64> =
            (0..inner.states()).map(|row| self.leaving_weight(row).max(f64::MIN_POSITIVE)).collect();
        let mut sojourns = vec![0.0; inner.states()];
        for _ in 0..STEERING_PASSES {
            for row in FIRST_STATE..inner.states() {
                let sojourn = flush(std::mem::take(&mut arriving[row])) / leaving[row];
                sojourns[row] += sojourn;
                inner.rows.row(row).for_each(|(to, rate)| arriving[to] += sojourn * rate);
            }
            meter.spend(inner.rows.size())?;
        }
        self.relevance.fill(0.0);
        let graph = &self.explorer.graph;
        graph.initial.iter().for_each(|&(state, chance)| self.relevance[state as usize] = chance);
        for (row, sojourn) in sojourns.into_iter().enumerate() {
            graph.rows.row(row).for_each(|(to, rate)| self.relevance[to] += sojourn * rate);
        }
        meter.spend(graph.rows.size())
    }

    /// The chain on the expanded states, in which all candidates are one absorbing state.
    pub fn with_sink(&self) -> Graph {
        self.chain(Some(SINK as u32))
    }

    /// The chain on the expanded states alone, unless choices or a candidate at the start leave it undefined.
    pub fn without_sink(&self) -> Option<Graph> {
        let graph = &self.explorer.graph;
        let is_started = graph.initial.iter().all(|&(state, _)| self.row_of[state as usize] != UNEXPANDED);
        (is_started && !graph.has_choices()).then(|| self.chain(None))
    }

    fn chain(&self, sink: Option<u32>) -> Graph {
        let explored = &self.explorer.graph;
        let renumber = |(state, weight): (usize, f64)| {
            Some((Some(self.row_of[state]).filter(|&row| row != UNEXPANDED).or(sink)?, weight))
        };
        let initial =
            explored.initial.iter().filter_map(|&(state, chance)| renumber((state as usize, chance))).collect();
        let mut graph = Graph { initial, choices: explored.choices.clone(), ..Graph::default() };
        let mut entries = Vec::new();
        for row in 0..explored.states() {
            entries.extend(explored.rows.row(row).filter_map(renumber));
            if !explored.is_choice(row) {
                merge(&mut entries);
            }
            graph.rows.push_row(entries.drain(..).map(|(to, weight)| (to as usize, weight)));
        }
        graph
    }

    /// What each state of these chains contributes to `quantity`; the sink, nothing.
    pub fn observe(
        &self,
        system: &mut dyn TransitionSystem,
        quantity: Quantity,
        meter: &mut Meter,
    ) -> Result<Vec<f64>, Refusal> {
        self.explorer.observe(system, quantity, &|row| self.state_of[row] as usize, meter)
    }
}
