//! One propagation: a change travels up through the gates that it touches, inputs before their readers.

use super::bits;
use super::circuit::{Cell, CellId, Circuit, Rule};

/// The workspace of propagations, and what they have done since [`Propagation::forget`].
pub(super) struct Propagation {
    dirty: Vec<u64>,
    /// No word of `dirty` before this one holds a bit.
    lowest: usize,
    /// The cells that have failed in the current propagation.
    fresh: Vec<CellId>,
    /// Whether anything but an event has changed.
    pub spread: bool,
    /// Whether a trigger has failed.
    pub triggered: bool,
}

enum Verdict {
    Open,
    Failed,
    Safe,
}

impl Propagation {
    pub fn new(circuit: &Circuit) -> Self {
        let dirty = vec![0; circuit.cells.len().div_ceil(64)];
        Self { lowest: dirty.len(), dirty, fresh: Vec::new(), spread: false, triggered: false }
    }

    pub fn forget(&mut self) {
        (self.spread, self.triggered) = (false, false);
    }

    /// The state before anything has failed: primaries are claimed, and negations hold.
    pub fn start(&mut self, circuit: &Circuit) -> Vec<u64> {
        let mut state = vec![0; circuit.words];
        (0..circuit.cells.len()).for_each(|id| bits::put(&mut self.dirty, id, true));
        self.lowest = 0;
        self.run(circuit, &mut state);
        state
    }

    /// Changes a cell, and leaves the consequences to [`Propagation::run`].
    #[inline]
    pub fn set(&mut self, circuit: &Circuit, state: &mut [u64], id: CellId, failed: bool) {
        let cell = &circuit.cells[id];
        bits::put(state, id, failed);
        cell.set_phases_passed(state, 0);
        self.triggered |= cell.triggers;
        self.fresh.push(id);
        self.touch_readers(cell);
    }

    /// Says that a cell can no longer happen, and leaves the consequences to [`Propagation::run`].
    pub fn set_safe(&mut self, cell: &Cell, state: &mut [u64]) {
        if let Some(bit) = cell.safe {
            bits::put(state, bit, true);
            self.spread = true;
            self.touch_readers(cell);
        }
    }

    /// Ends the propagation. False if a restriction forbids it; the state is then of no use.
    pub fn run(&mut self, circuit: &Circuit, state: &mut [u64]) -> bool {
        while let Some(word) = self.dirty.get_mut(self.lowest) {
            if *word == 0 {
                self.lowest += 1;
                continue;
            }
            let id = 64 * self.lowest + word.trailing_zeros() as usize;
            *word &= *word - 1;
            self.evaluate(circuit, state, id);
        }
        let allowed = |&id: &CellId| circuit.cells[id].after.all(state) && !circuit.cells[id].excluded_by.any(state);
        let is_allowed = self.fresh.iter().all(allowed);
        self.fresh.clear();
        is_allowed
    }

    #[inline]
    fn touch_readers(&mut self, cell: &Cell) {
        if let Some(&(first, _)) = cell.readers.words().first() {
            self.lowest = self.lowest.min(first);
            cell.readers.set(&mut self.dirty);
        }
    }

    #[inline]
    fn evaluate(&mut self, circuit: &Circuit, state: &mut [u64], id: CellId) {
        let cell = &circuit.cells[id];
        if let Rule::Logic(kind) = cell.rule {
            let first = bits::get(state, cell.inputs[0]);
            let failed = kind.static_output(cell.input_mask.count(state), cell.inputs.len(), first) == Some(true);
            if failed != bits::get(state, id) {
                self.set(circuit, state, id, failed);
            }
        } else if !bits::get(state, id) && !cell.is_safe(state) {
            match self.verdict(circuit, state, cell) {
                Verdict::Open => {}
                Verdict::Safe => self.set_safe(cell, state),
                Verdict::Failed => {
                    self.spread = true;
                    self.set(circuit, state, id, true);
                }
            }
        }
    }

    /// What becomes of a cell that was undecided.
    #[inline]
    fn verdict(&mut self, circuit: &Circuit, state: &mut [u64], cell: &Cell) -> Verdict {
        let count = cell.inputs.len();
        let (failed, safe) = match cell.rule {
            Rule::Threshold(needed) => {
                (cell.input_mask.count(state) >= needed, cell.safe_inputs.count(state) > count - needed)
            }
            Rule::Slot => (cell.input_mask.any(state), false),
            Rule::Spare => (!self.claim(circuit, state, cell), false),
            Rule::PriorityAnd { exclusive } => {
                let in_order = cell.inputs.iter().take_while(|&&input| bits::get(state, input)).count();
                let tied = exclusive && self.fresh.iter().filter(|id| cell.inputs.contains(id)).count() > 1;
                let broken = tied || cell.inputs[in_order..].iter().any(|&input| bits::get(state, input));
                (in_order == count && !broken, broken || cell.safe_inputs.any(state))
            }
            Rule::PriorityOr { exclusive } => {
                let first = bits::get(state, cell.inputs[0]);
                let others = cell.inputs[1..].iter().any(|&input| bits::get(state, input));
                (first && !(exclusive && others), others || circuit.cells[cell.inputs[0]].is_safe(state))
            }
            Rule::Passive => (false, cell.safe_inputs.count(state) == count),
            Rule::Coin { .. } => (false, cell.safe_inputs.any(state)),
            Rule::Event | Rule::Waking | Rule::Logic(_) => (false, false),
        };
        match (failed, safe) {
            (true, _) => Verdict::Failed,
            (_, true) => Verdict::Safe,
            _ => Verdict::Open,
        }
    }

    /// Lets a spare gate take its first open slot, if it has one. Doing so again changes nothing.
    fn claim(&mut self, circuit: &Circuit, state: &mut [u64], gate: &Cell) -> bool {
        let Some(&slot) = gate.inputs.iter().find(|&&slot| !bits::get(state, slot)) else { return false };
        let slot = &circuit.cells[slot];
        slot.rivals.set(state);
        if let Some(waking) = slot.waking.filter(|_| gate.is_awake(state) && !slot.is_awake(state)) {
            self.set(circuit, state, waking, true);
        }
        true
    }
}
