//! Best-first exploration that can be resumed (Brameret 2015, section 2.3).
//!
//! A state's relevance is the greatest, over its parents, of the parent's relevance times the probability
//! of the move; the most relevant candidate is expanded next. Between rounds, relevance is replaced by the
//! probability that really flows into each state, summed over all paths and all visits.
//!
//! In a repairable system nearly all moves out of the outermost states are further failures, whose targets
//! would fill the memory and never be expanded. So a state's unlikely moves first go to the sink unseen,
//! and the state stays a candidate, as relevant as the likeliest of them, for a second and full expansion.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::budget::Refusal;
use crate::markov::explore::{Expansion, Explorer, merge};
use crate::markov::graph::{FIRST_STATE, Graph, SINK, flush};
use crate::markov::meter::Meter;
use crate::markov::quantity::Quantity;
use crate::markov::transition_system::TransitionSystem;

const UNEXPANDED: u32 = u32::MAX;
/// Passes that push probability towards the frontier. They only rank it, so need not converge.
const STEERING_PASSES: usize = 8;
/// A move is unlikely below this probability.
const UNLIKELY: f64 = 0.01;
/// States that are expanded in full at once: small chains gain nothing by putting moves off.
const EAGER_STATES: usize = 500;
/// Expansions between two looks at the clock and the memory.
const EXPANSIONS_PER_LOOK: usize = 64;

/// The expanded states, and the candidates behind them.
pub(super) struct Frontier {
    explorer: Explorer,
    /// The latest row of each state; a second expansion leaves the first row unused.
    row_of: Vec<u32>,
    state_of: Vec<u32>,
    /// For each row, the probability of the likeliest move that was put off; 0 if none was.
    deferred: Vec<f32>,
    unused_rows: usize,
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
    Time,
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
        Ok(Self {
            explorer,
            row_of,
            state_of,
            deferred: vec![0.0; FIRST_STATE],
            unused_rows: 0,
            relevance,
            ending_rate: horizon.recip().min(1e300),
            queue: BinaryHeap::new(),
            cutoff: 0.0,
        })
    }

    pub fn states(&self) -> usize {
        self.state_of.len() - FIRST_STATE - self.unused_rows
    }

    pub fn transitions(&self) -> usize {
        self.explorer.graph.rows.entries()
    }

    /// Expands the most relevant candidates while the chain stays within `quota` transitions, and the
    /// patience that is left exceeds the `reserve` of seconds for each of them.
    pub fn grow(
        &mut self,
        system: &mut dyn TransitionSystem,
        quota: u64,
        reserve: f64,
        meter: &mut Meter,
    ) -> Result<Growth, Refusal> {
        self.queue.clear();
        let growth = loop {
            let Some(state) = self.best_candidate(meter)? else { break Growth::Complete };
            if self.state_of.len().is_multiple_of(EXPANSIONS_PER_LOOK) {
                if self.bytes() > meter.budget.memory() {
                    break Growth::Memory;
                }
                if reserve * self.transitions() as f64 > meter.budget.patience_left() {
                    break Growth::Time;
                }
            }
            if !self.expand(system, state, quota, meter)? {
                break Growth::Quota;
            }
        };
        self.queue = BinaryHeap::new();
        Ok(growth)
    }

    /// With room for the solvers, which also serves the tables while they grow.
    fn bytes(&self) -> usize {
        let own = 12 * self.relevance.capacity() + 8 * self.state_of.capacity() + 16 * self.queue.capacity();
        let solvers = (18 * self.transitions()).saturating_add(100 * self.states());
        (self.explorer.bytes() + own).saturating_add(solvers.max(self.explorer.bytes() / 2))
    }

    /// How much it matters to expand `state`, if anything is left to expand.
    fn priority(&self, state: usize) -> Option<f64> {
        match self.row_of[state] {
            UNEXPANDED => Some(self.relevance[state]),
            row => Some(f64::from(self.deferred[row as usize]))
                .filter(|&chance| chance > 0.0)
                .map(|chance| flush(chance * self.relevance[state])),
        }
    }

    fn best_candidate(&mut self, meter: &mut Meter) -> Result<Option<usize>, Refusal> {
        loop {
            if self.queue.is_empty() {
                self.refill(meter)?;
            }
            let Some((bits, Reverse(state))) = self.queue.pop() else { return Ok(None) };
            if self.priority(state as usize).map(f64::to_bits) == Some(bits) {
                return Ok(Some(state as usize));
            }
        }
    }

    fn offer(&mut self, state: usize) {
        if let Some(priority) = self.priority(state).filter(|&priority| priority >= self.cutoff) {
            // The bits of floats that are not negative are in the same order as the floats.
            self.queue.push((priority.to_bits(), Reverse(state as u32)));
        }
    }

    /// Queues the best candidates: about as many as have been expanded.
    fn refill(&mut self, meter: &mut Meter) -> Result<(), Refusal> {
        let wanted = self.states() + 1024;
        let mut priorities: Vec<f64> = (0..self.row_of.len()).filter_map(|state| self.priority(state)).collect();
        self.cutoff = 0.0;
        if priorities.len() > wanted {
            self.cutoff = *priorities.select_nth_unstable_by(wanted, |a, b| b.total_cmp(a)).1;
        }
        (0..self.row_of.len()).for_each(|state| self.offer(state));
        meter.spend(8 * self.row_of.len())
    }

    /// Gives `state` a row, if the quota allows, and passes its relevance on.
    fn expand(
        &mut self,
        system: &mut dyn TransitionSystem,
        state: usize,
        quota: u64,
        meter: &mut Meter,
    ) -> Result<bool, Refusal> {
        let is_first = self.row_of[state] == UNEXPANDED;
        let unlikely: &dyn Fn(f64) -> f64 = &|rate| UNLIKELY * (rate + self.ending_rate);
        let threshold = (is_first && self.states() >= EAGER_STATES).then_some(unlikely);
        let expansion = self.explorer.expand(system, state, quota, threshold, meter)?;
        self.row_of.resize(self.explorer.found(), UNEXPANDED);
        self.relevance.resize(self.explorer.found(), 0.0);
        let Expansion::Added { fastest_deferred } = expansion else { return Ok(false) };
        let row = self.state_of.len();
        let leaving = self.leaving_weight(row);
        self.row_of[state] = row as u32;
        self.state_of.push(state as u32);
        self.deferred.push(fastest_deferred.map_or(0.0, |rate| ((rate / leaving) as f32).max(f32::MIN_POSITIVE)));
        self.unused_rows += usize::from(!is_first);
        self.offer(state);
        for place in 0..self.explorer.graph.rows.columns(row).len() {
            let rows = &self.explorer.graph.rows;
            let to = rows.columns(row)[place] as usize;
            let relevance = flush(self.relevance[state] * rows.weights(row)[place] / leaving);
            if self.row_of[to] == UNEXPANDED && relevance >= self.relevance[to] {
                self.relevance[to] = relevance;
                self.offer(to);
            }
        }
        Ok(true)
    }

    /// What a row's weights are divided by to give probabilities.
    fn leaving_weight(&self, row: usize) -> f64 {
        let graph = &self.explorer.graph;
        (graph.rows.sum(row) + if graph.is_choice(row) { 0.0 } else { self.ending_rate }).max(f64::MIN_POSITIVE)
    }

    /// Sets the relevance of each state to the probability that flows into it.
    pub fn steer(&mut self, meter: &mut Meter) -> Result<(), Refusal> {
        let inner = self.chain(false);
        let mut arriving = inner.initial_vector();
        let leaving: Vec<f64> = (0..inner.states()).map(|row| self.leaving_weight(row)).collect();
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

    /// The chain on the expanded states, in which all else is one absorbing state.
    pub fn with_sink(&self) -> Graph {
        self.chain(true)
    }

    /// The chain on the expanded states alone, unless choices or a candidate at the start leave it undefined.
    pub fn without_sink(&self) -> Option<Graph> {
        let graph = &self.explorer.graph;
        let is_started = graph.initial.iter().all(|&(state, _)| self.row_of[state as usize] != UNEXPANDED);
        (is_started && !graph.has_choices()).then(|| self.chain(false))
    }

    /// Its states are the explorer's rows.
    fn chain(&self, has_sink: bool) -> Graph {
        let explored = &self.explorer.graph;
        let renumber = |(state, weight): (usize, f64)| {
            let row = if self.row_of[state] == UNEXPANDED { SINK as u32 } else { self.row_of[state] };
            (has_sink || row != SINK as u32).then_some((row, weight))
        };
        let initial = explored.initial.iter().filter_map(|&(state, chance)| renumber((state as usize, chance)));
        let mut graph = Graph { initial: initial.collect(), choices: explored.choices.clone(), ..Graph::default() };
        let mut entries = Vec::new();
        for (row, &state) in self.state_of.iter().enumerate() {
            if self.row_of[state as usize] as usize == row {
                entries.extend(explored.rows.row(row).filter_map(renumber));
            }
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
