//! The steps of a tree: a failure, a repair or a toss, with all that follows from it for certain.

use super::bits;
use super::circuit::{CellId, Circuit};
use super::instant::{Instants, Next};
use super::propagation::Propagation;
use super::relevance::Relevance;
use crate::model::tree::NodeId;

/// Everything that changes states, with its workspace.
pub(super) struct Machine {
    pub instants: Instants,
    propagation: Propagation,
    relevance: Option<Relevance>,
}

impl Machine {
    pub fn new(circuit: &Circuit, instants: Instants, relevance: Option<Relevance>) -> Self {
        Self { instants, propagation: Propagation::new(circuit), relevance }
    }

    /// What must happen before time can pass.
    pub fn next(&mut self, circuit: &Circuit, state: &[u64]) -> Next {
        self.instants.next(circuit, state, &mut self.propagation)
    }

    /// Fails or repairs an event. False if a restriction forbids it; the state is then of no use.
    #[inline]
    pub fn change(&mut self, circuit: &Circuit, state: &mut [u64], event: CellId, failed: bool) -> bool {
        self.propagation.forget();
        self.propagation.set(circuit, state, event, failed);
        if !self.propagation.run(circuit, state) {
            return false;
        }
        if self.propagation.triggered || self.instants.can_hold_back || !circuit.cells[event].inputs.is_empty() {
            self.settle(circuit, state);
        } else if let Some(relevance) = &mut self.relevance
            && (self.propagation.spread || relevance.has_needs(event))
        {
            relevance.prune(circuit, state);
        }
        true
    }

    /// Lets a coin fall.
    pub fn toss(&mut self, circuit: &Circuit, state: &mut [u64], coin: CellId, hit: bool) {
        self.place(circuit, state, coin, hit);
        self.settle(circuit, state);
    }

    fn place(&mut self, circuit: &Circuit, state: &mut [u64], coin: CellId, hit: bool) {
        let cell = &circuit.cells[coin];
        // A coin that stayed hit would fail its event again after every repair.
        let repaired = circuit.cell_of[cell.node].filter(|&event| circuit.cells[event].reversible);
        if hit {
            self.propagation.set(circuit, state, repaired.unwrap_or(coin), true);
        }
        if !hit || repaired.is_some() {
            self.propagation.set_safe(cell, state);
        }
        self.propagation.run(circuit, state);
    }

    /// Goes on until time must pass, or chance or choice must decide.
    pub fn settle(&mut self, circuit: &Circuit, state: &mut [u64]) {
        let mut is_pruned = false;
        loop {
            match self.next(circuit, state) {
                Next::Fail => {
                    self.instants.due.iter().for_each(|&event| self.propagation.set(circuit, state, event, true));
                    self.propagation.run(circuit, state);
                }
                Next::Toss(coin) if let Some(hit) = circuit.cells[coin].certain_outcome() => {
                    self.place(circuit, state, coin, hit);
                }
                next => {
                    let Some(relevance) = self.relevance.as_mut().filter(|_| !is_pruned) else { return };
                    relevance.prune(circuit, state);
                    // Pruning may have removed the coin, or all options but one.
                    if next == Next::Nothing {
                        return;
                    }
                    is_pruned = true;
                    continue;
                }
            }
            is_pruned = false;
        }
    }

    /// The state after the circuit's history. No coin is tossed that could fall either way, and
    /// dependents fail in the order of their cells. The error is the first event that cannot fail in its turn.
    ///
    /// With `ends_open`, the last instant stops at such a coin, since its dependent may be the first to fail.
    pub fn replay(circuit: &Circuit, ends_open: bool) -> Result<(Self, Vec<u64>), NodeId> {
        let skips_chance = |played: usize| !ends_open || played < circuit.history.len();
        let mut instants = Instants::new(circuit, true);
        instants.skips_chance = skips_chance(0);
        let mut machine = Self::new(circuit, instants, None);
        let mut state = machine.propagation.start(circuit);
        machine.settle(circuit, &mut state);
        for (place, &cell) in circuit.history.iter().enumerate() {
            machine.choose_first(circuit, &mut state);
            machine.instants.skips_chance = skips_chance(place + 1);
            if !bits::get(&state, cell) && !machine.try_failing(circuit, &mut state, cell) {
                return Err(circuit.cells[cell].node);
            }
        }
        Ok((machine, state))
    }

    /// Makes every pending choice by taking its first option.
    pub fn choose_first(&mut self, circuit: &Circuit, state: &mut [u64]) {
        while self.next(circuit, state) == Next::Choose {
            self.change(circuit, state, self.instants.due[0], true);
        }
    }

    /// Like [`Machine::change`], for a cell that may be no event, or one that can never fail.
    pub fn try_failing(&mut self, circuit: &Circuit, state: &mut [u64], id: CellId) -> bool {
        circuit.cells[id].is_event() && !circuit.cells[id].is_safe(state) && self.change(circuit, state, id, true)
    }
}
