//! Don't-care pruning: cells that can no longer influence an output are marked as having happened.
//!
//! A cell is needed if an output reaches it through undecided cells, along any kind of influence. Cells only
//! ever become decided, so what is dropped is never needed again, and no needed cell reads a dropped one.

use super::bits::{self, Mask};
use super::circuit::{CellId, Circuit, Rule};
use crate::budget::{Budget, Refusal};

pub(super) struct Relevance {
    /// For each cell, what decides its future.
    needs: Vec<Mask>,
    /// The cells that are always needed and need others in turn.
    roots: Vec<CellId>,
    /// The bits of all cells that may be dropped.
    droppable: Vec<u64>,
    /// The bits of all cells that need others.
    branching: Vec<u64>,
    is_slot: Vec<u64>,
    unreached: Vec<u64>,
    stack: Vec<CellId>,
    /// Reached slots, which are many and seldom reach anything new.
    slots: Vec<CellId>,
}

impl Relevance {
    /// Pruning that keeps the cells `watched`.
    pub fn new(circuit: &Circuit, watched: &[CellId], budget: &Budget) -> Result<Self, Refusal> {
        let cells = &circuit.cells;
        let needs: Vec<Mask> = needs(circuit, budget)?.into_iter().map(Mask::from_iter).collect();
        let mut roots = watched.to_vec();
        for (id, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.reversible) {
            roots.extend(cell.inputs.iter().chain([&id]));
        }
        let mut droppable = vec![0; cells.len().div_ceil(64)];
        let (mut branching, mut is_slot) = (droppable.clone(), droppable.clone());
        for (id, needs) in needs.iter().enumerate() {
            bits::put(&mut droppable, id, true);
            bits::put(&mut is_slot, id, cells[id].rule == Rule::Slot);
            bits::put(&mut branching, id, !needs.is_empty());
        }
        roots.iter().for_each(|&root| bits::put(&mut droppable, root, false));
        roots.retain(|&root| !cells[root].reversible && !needs[root].is_empty());
        roots.sort_unstable();
        roots.dedup();
        Ok(Self {
            needs,
            roots,
            unreached: droppable.clone(),
            droppable,
            branching,
            is_slot,
            stack: Vec::new(),
            slots: Vec::new(),
        })
    }

    /// Whether this cell may be all that keeps another one needed.
    #[inline]
    pub fn has_needs(&self, id: CellId) -> bool {
        bits::get(&self.branching, id)
    }

    pub fn prune(&mut self, circuit: &Circuit, state: &mut [u64]) {
        for ((unreached, droppable), happened) in self.unreached.iter_mut().zip(&self.droppable).zip(&*state) {
            *unreached = droppable & !happened;
        }
        self.stack.extend(self.roots.iter().filter(|&&root| !bits::get(state, root)));
        self.slots.clear();
        while let Some(id) =
            self.stack.pop().or_else(|| self.slots.pop_if(|_| self.unreached.iter().any(|&word| word != 0)))
        {
            if circuit.cells[id].is_safe(state) {
                continue;
            }
            for &(index, word) in self.needs[id].words() {
                let reached = self.unreached[index] & word;
                self.unreached[index] ^= reached;
                bits::ones(index, reached & self.branching[index] & !self.is_slot[index])
                    .for_each(|id| self.stack.push(id));
                bits::ones(index, reached & self.is_slot[index]).for_each(|id| self.slots.push(id));
            }
        }
        for (index, &dropped) in self.unreached.iter().enumerate() {
            state[index] |= dropped;
            for cell in bits::ones(index, dropped).map(|id| &circuit.cells[id]) {
                cell.set_phases_passed(state, 0);
                if let Some(bit) = cell.safe {
                    bits::put(state, bit, false);
                }
            }
        }
    }
}

fn needs(circuit: &Circuit, budget: &Budget) -> Result<Vec<Vec<CellId>>, Refusal> {
    let cells = &circuit.cells;
    let mut needs: Vec<Vec<CellId>> = cells.iter().map(|cell| cell.inputs.clone()).collect();
    let mut visitor = vec![usize::MAX; cells.len()];
    for (id, cell) in cells.iter().enumerate() {
        if cell.is_event() {
            needs[id].extend(cell.waking);
        }
        if cell.rule == Rule::Spare {
            for &slot in &cell.inputs {
                // A shortcut: a slot without rivals is open as long as its input works.
                needs[id].extend(cells[slot].inputs.iter().filter(|_| cells[slot].rivals.is_empty()));
                needs[slot].extend(cells[slot].rivals.bits().chain([id]));
                if let Some(waking) = cells[slot].waking {
                    needs[waking].extend(cell.waking.into_iter().chain([slot]));
                }
            }
        }
        if cell.is_restricted() {
            budget.check()?;
            // Whether an event beneath may fail depends on this cell, and on those that hold it back.
            let mut stack = vec![id];
            while let Some(beneath) = stack.pop() {
                if std::mem::replace(&mut visitor[beneath], id) == id {
                    continue;
                }
                if cells[beneath].is_event() {
                    needs[beneath].extend(cell.after.bits().chain(cell.excluded_by.bits()).chain([id]));
                } else {
                    stack.extend(&cells[beneath].inputs);
                }
            }
        }
    }
    Ok(needs)
}
