//! A part of a tree as a transition system.

use super::bits;
use super::circuit::{CellId, Circuit, Clock};
use super::compile::{Rates, compile};
use super::instant::{Instants, Next};
use super::machine::Machine;
use super::part::Part;
use super::play::impossible_failure;
use super::relevance::Relevance;
use super::symmetry::Symmetry;
use crate::budget::{Budget, Refusal};
use crate::markov::transition_system::{Moves, Pace, TransitionSystem};

/// The ways of making less work of a tree. None changes a result.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Reductions {
    /// Forget what can no longer influence the outputs.
    pub pruning: bool,
    pub symmetry: bool,
    /// Offer a choice of order only among dependents that can affect one another.
    pub ordering: bool,
    /// Merge events and gates, and turn dependencies into static gates.
    pub rewriting: bool,
    /// Solve independent parts alone.
    pub modules: bool,
}

impl Reductions {
    pub const ALL: Self = Self { pruning: true, symmetry: true, ordering: true, rewriting: true, modules: true };
    /// Those that leave the tangible states as they are.
    pub const SAME_STATES: Self =
        Self { pruning: false, symmetry: false, ordering: true, rewriting: false, modules: false };
}

/// The failure is the part's first output.
pub(crate) struct TreeSystem<'a> {
    part: &'a Part,
    circuit: Circuit,
    machine: Machine,
    symmetry: Symmetry,
    start: Vec<u64>,
    /// For each clock, how many clocks it stands for in the state at hand.
    counts: Vec<u32>,
    target: Vec<u64>,
}

impl<'a> TreeSystem<'a> {
    pub fn new(part: &'a Part, reductions: Reductions, budget: &Budget) -> Result<Self, Refusal> {
        let circuit = compile(part, &Rates::require, budget)?;
        budget.check_memory((8 * circuit.words).saturating_mul(circuit.clocks.len()), "the Markov chain")?;
        let (_, mut start) = Machine::replay(&circuit, true).map_err(|id| impossible_failure(&part.nodes[id]))?;
        // Even without pruning, the model's own nodes make up a state, and not how it came about.
        let nodes: Vec<CellId> = circuit.cell_of.iter().flatten().copied().collect();
        let relevance = Relevance::new(&circuit, if reductions.pruning { &circuit.outputs } else { &nodes }, budget)?;
        let mut machine = Machine::new(&circuit, Instants::new(&circuit, reductions.ordering), Some(relevance));
        let mut symmetry = if reductions.symmetry { Symmetry::new(&circuit) } else { Symmetry::default() };
        machine.settle(&circuit, &mut start);
        symmetry.sort(&mut start, None);
        Ok(Self {
            part,
            counts: vec![1; circuit.clocks.len()],
            target: start.clone(),
            circuit,
            machine,
            symmetry,
            start,
        })
    }

    /// The number of families of exchangeable blocks.
    pub fn symmetries(&self) -> usize {
        self.symmetry.family_count()
    }

    /// A function that tells which outputs are failed in a state: the `n`th gives bit `n`.
    pub fn pattern_reader(&self) -> impl Fn(&[u64]) -> usize + use<> {
        let outputs = self.circuit.outputs.clone();
        move |state| {
            outputs.iter().rev().fold(0, |pattern, &output| 2 * pattern + usize::from(bits::get(state, output)))
        }
    }

    fn push_timed(&mut self, state: &[u64], moves: &mut Moves) {
        if self.symmetry.family_count() > 0 {
            self.symmetry.count_clocks(state, &mut self.counts);
        }
        for index in 0..self.circuit.clocks.len() {
            let Clock { cell: id, rate, dormant_rate, repair, phases } = self.circuit.clocks[index];
            let is_failed = bits::get(state, id);
            let cell = &self.circuit.cells[id];
            let rate = match is_failed {
                true => repair,
                false if cell.is_awake(state) => rate,
                false => dormant_rate,
            } * f64::from(self.counts[index]);
            if rate == 0.0 {
                continue;
            }
            self.target.copy_from_slice(state);
            if !is_failed && phases > 1 && cell.phases_passed(state) + 1 < phases {
                cell.set_phases_passed(&mut self.target, cell.phases_passed(state) + 1);
            } else if !self.machine.change(&self.circuit, &mut self.target, id, !is_failed) {
                continue;
            }
            self.push_target(state, rate, moves);
        }
    }

    #[inline]
    fn push_target(&mut self, source: &[u64], weight: f64, moves: &mut Moves) {
        self.symmetry.sort(&mut self.target, Some(source));
        moves.push(&self.target, weight, false);
    }
}

impl TransitionSystem for TreeSystem<'_> {
    fn words(&self) -> usize {
        self.circuit.words
    }

    fn initial(&mut self, moves: &mut Moves) -> Result<(), Refusal> {
        moves.push(&self.start, 1.0, false);
        Ok(())
    }

    fn is_failed(&mut self, state: &[u64]) -> Result<bool, Refusal> {
        let top = self.circuit.outputs[0];
        // A negation may hold half-way through an instant, which does not count.
        let is_passing = |system: &mut Self| system.machine.next(&system.circuit, state) != Next::Nothing;
        Ok(bits::get(state, top) && !(self.circuit.cells[top].reversible && is_passing(self)))
    }

    fn successors(&mut self, state: &[u64], moves: &mut Moves) -> Result<Pace, Refusal> {
        match self.machine.next(&self.circuit, state) {
            Next::Nothing => {
                self.push_timed(state, moves);
                Ok(Pace::Timed)
            }
            Next::Toss(coin) => {
                let probability = self.circuit.cells[coin].probability();
                for (hit, weight) in [(true, probability), (false, 1.0 - probability)] {
                    if weight > 0.0 {
                        self.target.copy_from_slice(state);
                        self.machine.toss(&self.circuit, &mut self.target, coin, hit);
                        self.push_target(state, weight, moves);
                    }
                }
                Ok(Pace::Instant)
            }
            next => {
                for dependent in std::mem::take(&mut self.machine.instants.due) {
                    self.target.copy_from_slice(state);
                    self.machine.change(&self.circuit, &mut self.target, dependent, true);
                    self.push_target(state, 1.0, moves);
                    if next == Next::Fail {
                        return Ok(Pace::Instant);
                    }
                }
                Ok(Pace::Choice)
            }
        }
    }

    fn is_timed(&mut self, state: &[u64], _: &mut Moves) -> Result<bool, Refusal> {
        Ok(self.machine.next(&self.circuit, state) == Next::Nothing)
    }

    /// With pruning, the list also holds the events that no longer matter.
    fn describe(&mut self, state: &[u64]) -> String {
        let cells = self.circuit.cells.iter().enumerate();
        let failed = cells.filter(|&(id, cell)| cell.is_event() && bits::get(state, id));
        let names: Vec<&str> = failed.map(|(_, cell)| self.part.nodes[cell.node].name.as_str()).collect();
        if names.is_empty() { "nothing failed".to_owned() } else { names.join(", ") }
    }
}

impl Part {
    /// Whether the order of dependent failures might matter, whatever the laws of the events.
    pub fn may_choose(&self, budget: &Budget) -> Result<bool, Refusal> {
        Ok(Instants::new(&compile(self, &Rates::assume, budget)?, true).may_choose())
    }
}
