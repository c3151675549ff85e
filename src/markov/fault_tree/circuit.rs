//! A tree compiled into cells, each with a bit that says that it has happened.
//!
//! Besides events and gates there are three kinds of cell, so that the whole state is such bits:
//! - a *slot* for each input of a spare gate, which closes when the input fails or another gate claims it.
//!   The gate uses its first open slot, and fails when it has none;
//! - a *waking* for each spare module, which happens when the module becomes active;
//! - a *coin* for each probabilistic dependency and each failure on demand.
//!
//! Cell `n` owns bit `n`. The bits after the cells' say that a cell can no longer happen, or count Erlang phases.

use std::ops::Range;

use super::bits::{self, Bit, Mask};
use crate::model::tree::{GateKind, NodeId};

/// An index into [`Circuit::cells`], and the cell's bit.
pub(super) type CellId = usize;

/// Failures travel only from lower to higher cells.
#[derive(Default)]
pub(super) struct Circuit {
    pub cells: Vec<Cell>,
    pub clocks: Vec<Clock>,
    /// The cell of each node of the part, if it has an output.
    pub cell_of: Vec<Option<CellId>>,
    pub outputs: Vec<CellId>,
    /// The events that have failed before time 0.
    pub history: Vec<CellId>,
    pub words: usize,
}

#[derive(Default)]
pub(super) struct Cell {
    pub rule: Rule,
    /// The node that it stands for or belongs to.
    pub node: NodeId,
    /// What its rule reads, in order. For an event these are the cells that trigger it.
    pub inputs: Vec<CellId>,
    pub input_mask: Mask,
    /// The bits that say that an input can no longer happen.
    pub safe_inputs: Mask,
    /// The cells to evaluate again when this one changes.
    pub readers: Mask,
    /// The bit that says that this cell can no longer happen, if that can be.
    pub safe: Option<Bit>,
    /// The bits that count an Erlang event's phases.
    pub phase: Range<Bit>,
    /// The waking of the spare module that an event or a spare gate is in, or that a slot leads to.
    pub waking: Option<CellId>,
    /// It may fail only once all of these have.
    pub after: Mask,
    /// It may fail only while none of these has.
    pub excluded_by: Mask,
    /// A slot's rivals for the same spare.
    pub rivals: Mask,
    /// Whether it can stop being failed.
    pub reversible: bool,
    /// Whether its failure can set off a coin or a dependent.
    pub triggers: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Rule {
    /// Fails by its clock or by a trigger.
    #[default]
    Event,
    /// Fails only by a trigger.
    Passive,
    /// Tossed once its input, if it has one, has failed.
    Coin {
        probability: f64,
    },
    /// A gate that stays failed once this many inputs have failed.
    Threshold(usize),
    /// Any other static gate.
    Logic(GateKind),
    PriorityAnd {
        exclusive: bool,
    },
    PriorityOr {
        exclusive: bool,
    },
    Spare,
    Slot,
    Waking,
}

/// The timed behaviour of one event.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clock {
    pub cell: CellId,
    pub rate: f64,
    pub dormant_rate: f64,
    pub repair: f64,
    pub phases: u32,
}

impl Cell {
    pub fn is_event(&self) -> bool {
        matches!(self.rule, Rule::Event | Rule::Passive)
    }

    pub fn is_coin(&self) -> bool {
        matches!(self.rule, Rule::Coin { .. })
    }

    #[inline]
    pub fn is_restricted(&self) -> bool {
        !(self.after.is_empty() && self.excluded_by.is_empty())
    }

    #[inline]
    pub fn is_safe(&self, state: &[u64]) -> bool {
        self.safe.is_some_and(|bit| bits::get(state, bit))
    }

    #[inline]
    pub fn is_awake(&self, state: &[u64]) -> bool {
        self.waking.is_none_or(|waking| bits::get(state, waking))
    }

    /// The probability that a coin hits.
    pub fn probability(&self) -> f64 {
        if let Rule::Coin { probability } = self.rule { probability } else { 0.0 }
    }

    /// Whether a coin hits, if it can fall only one way.
    pub fn certain_outcome(&self) -> Option<bool> {
        [false, true].into_iter().find(|&hit| self.probability() == f64::from(u8::from(hit)))
    }

    pub fn phases_passed(&self, state: &[u64]) -> u32 {
        self.phase.clone().rev().fold(0, |count, bit| 2 * count + u32::from(bits::get(state, bit)))
    }

    #[inline]
    pub fn set_phases_passed(&self, state: &mut [u64], count: u32) {
        self.phase.clone().enumerate().for_each(|(place, bit)| bits::put(state, bit, count >> place & 1 == 1));
    }
}
