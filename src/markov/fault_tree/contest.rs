//! Finds the dependents whose order can matter, and which of them can affect one another.
//!
//! Two orders can end differently only at a priority gate, a restriction or a spare gate, and only if what the
//! gate compares can fail in zero time. The analysis errs towards finding a contest, which costs only time.

use super::circuit::{CellId, Circuit, Rule};
use super::partition::Partition;

/// The group of each coin and dependent whose turn can matter.
pub(super) fn contests(circuit: &Circuit) -> Vec<Option<usize>> {
    let cells = &circuit.cells;
    let sudden = Sudden::new(circuit);
    let mut contested = compares_order(circuit, &sudden);
    for id in (0..cells.len()).rev() {
        if contested[id] && !cells[id].is_event() {
            cells[id].inputs.iter().for_each(|&input| contested[input] |= sudden.can_fail(input));
        }
    }
    // A group also holds whatever can set off one of its members.
    let mut partition = Partition::new(cells.len());
    let mut reached = vec![false; cells.len()];
    let mut stack: Vec<CellId> = (0..cells.len()).filter(|&id| contested[id]).collect();
    while let Some(id) = stack.pop() {
        if !std::mem::replace(&mut reached[id], true) {
            let cell = &cells[id];
            let causes =
                cell.inputs.iter().copied().filter(|&input| sudden.can_fail(input) || cell.rule == Rule::Spare);
            for other in causes.chain(cell.rivals.bits()).chain(cell.after.bits()).chain(cell.excluded_by.bits()) {
                partition.join(id, other);
                stack.push(other);
            }
        }
    }
    let has_group = |id: CellId| if cells[id].is_coin() { reached[id] } else { contested[id] };
    (0..cells.len()).map(|id| has_group(id).then(|| partition.find(id))).collect()
}

/// Which cells can fail in zero time.
struct Sudden {
    /// At time 0, by failures on demand alone.
    at_start: Vec<bool>,
    /// At any time, through a dependent.
    later: Vec<bool>,
}

impl Sudden {
    fn new(circuit: &Circuit) -> Self {
        let cells = &circuit.cells;
        let mut can_wait = vec![false; cells.len()];
        for (id, cell) in cells.iter().enumerate().rev() {
            can_wait[id] |= cell.is_restricted();
            if can_wait[id] && !cell.is_event() {
                cell.inputs.iter().for_each(|&input| can_wait[input] = true);
            }
        }
        let (mut at_start, mut later) = (vec![false; cells.len()], vec![false; cells.len()]);
        circuit.history.iter().for_each(|&event| at_start[event] = true);
        for (id, cell) in cells.iter().enumerate() {
            let is_demand = |&input: &CellId| cells[input].is_coin() && cells[input].inputs.is_empty();
            let early_inputs = cell.inputs.iter().filter(|&&input| at_start[input]).count();
            at_start[id] |= match cell.rule {
                Rule::Event | Rule::Passive => !cell.inputs.is_empty(),
                Rule::Coin { .. } => true,
                Rule::Threshold(needed) => early_inputs >= needed,
                Rule::Spare => at_start[cell.inputs[0]],
                _ => early_inputs > 0,
            };
            later[id] = if cell.is_event() {
                cell.inputs.iter().any(|input| can_wait[id] || !is_demand(input))
            } else {
                cell.inputs.iter().any(|&input| later[input])
            };
        }
        Self { at_start, later }
    }

    fn can_fail(&self, id: CellId) -> bool {
        self.at_start[id] || self.later[id]
    }
}

/// The cells that may come out differently under two orders.
fn compares_order(circuit: &Circuit, sudden: &Sudden) -> Vec<bool> {
    let cells = &circuit.cells;
    let mut compares = vec![false; cells.len()];
    // Whether a gate holds a cell that is also read elsewhere. Only then can it matter,
    // once a spare has failed, whether it had been woken.
    let mut leaks = vec![false; cells.len()];
    let mut uses = vec![0; cells.len()];
    for cell in cells {
        let looked_at = cell.after.bits().chain(cell.excluded_by.bits());
        cell.inputs.iter().copied().chain(looked_at).for_each(|input| uses[input] += 1);
    }
    circuit.outputs.iter().for_each(|&output| uses[output] += 1);
    for (id, cell) in cells.iter().enumerate() {
        if cell.is_restricted() {
            cell.after.bits().chain([id]).for_each(|id| compares[id] = true);
        }
        let is_shared = |input: CellId| cell.rule != Rule::Slot && uses[input] > 1;
        leaks[id] = !cell.is_event() && cell.inputs.iter().any(|&input| leaks[input] || is_shared(input));
        let contenders = cell.inputs.iter().filter(|&&input| sudden.can_fail(input)).count();
        compares[id] |= match cell.rule {
            Rule::PriorityAnd { .. } | Rule::PriorityOr { .. } => contenders > 1,
            Rule::Spare if sudden.can_fail(id) => {
                (leaks[id] && contenders > 1) || cell.inputs.iter().any(|&slot| !cells[slot].rivals.is_empty())
            }
            _ => false,
        };
    }
    compares
}
