//! What happens in zero time after a propagation: coins are tossed, and dependents fail one by one.
//!
//! The order of dependents is a free choice, but it can matter only beneath a gate that compares two of them.
//! All others fail at once. The rest fall into groups that cannot affect one another, and each group is dealt
//! with in turn, so only the orders within one group are ever offered as a choice.

use std::collections::BTreeMap;

use super::bits::{self, Mask};
use super::circuit::{CellId, Circuit, Rule};
use super::partition::Partition;
use super::propagation::Propagation;

pub(super) struct Instants {
    /// Where the order cannot matter.
    free: Group,
    contested: Vec<Group>,
    /// The dependents that [`Instants::next`] found.
    pub due: Vec<CellId>,
    /// Whether a restriction may make a dependent wait.
    pub can_hold_back: bool,
    /// Whether coins that can fall either way are left alone.
    pub skips_chance: bool,
    trial: Vec<u64>,
}

/// The next thing to happen in a state.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Next {
    Nothing,
    Toss(CellId),
    /// All of [`Instants::due`] fail.
    Fail,
    /// One of [`Instants::due`] fails.
    Choose,
}

#[derive(Default)]
struct Group {
    coins: Vec<CellId>,
    /// Triggers with their dependents.
    links: Vec<(CellId, Mask)>,
}

impl Instants {
    /// With `grouped` false, every order of all dependents is offered.
    pub fn new(circuit: &Circuit, grouped: bool) -> Self {
        let contests = if grouped { contests(circuit) } else { vec![Some(0); circuit.cells.len()] };
        let mut groups: BTreeMap<Option<usize>, Group> = BTreeMap::new();
        let mut links: BTreeMap<(Option<usize>, CellId), Vec<CellId>> = BTreeMap::new();
        for (id, cell) in circuit.cells.iter().enumerate() {
            if matches!(cell.rule, Rule::Coin { .. }) {
                groups.entry(contests[id]).or_default().coins.push(id);
            } else if cell.is_event() {
                let group = contests[id];
                cell.inputs.iter().for_each(|&trigger| links.entry((group, trigger)).or_default().push(id));
            }
        }
        for ((group, trigger), dependents) in links {
            groups.entry(group).or_default().links.push((trigger, Mask::from_iter(dependents)));
        }
        let free = groups.remove(&None).unwrap_or_default();
        Self {
            free,
            can_hold_back: !groups.is_empty() && circuit.cells.iter().any(|cell| cell.is_restricted()),
            contested: groups.into_values().collect(),
            due: Vec::new(),
            skips_chance: false,
            trial: vec![0; circuit.words],
        }
    }

    /// Whether some group has two dependents, whose order might then matter.
    pub fn may_choose(&self) -> bool {
        self.contested.iter().any(|group| {
            let mut dependents = group.links.iter().flat_map(|(_, dependents)| dependents.bits());
            dependents.next().is_some_and(|first| dependents.any(|other| other != first))
        })
    }

    pub fn next(&mut self, circuit: &Circuit, state: &[u64], propagation: &mut Propagation) -> Next {
        self.free.list_due(circuit, state, &mut self.due);
        if !self.due.is_empty() {
            return Next::Fail;
        }
        if let Some(coin) = self.free.ready_coin(circuit, state, self.skips_chance) {
            return Next::Toss(coin);
        }
        for group in &self.contested {
            if let Some(coin) = group.ready_coin(circuit, state, self.skips_chance) {
                return Next::Toss(coin);
            }
            group.list_due(circuit, state, &mut self.due);
            if self.can_hold_back {
                self.due.retain(|&dependent| {
                    self.trial.copy_from_slice(state);
                    propagation.set(circuit, &mut self.trial, dependent, true);
                    propagation.run(circuit, &mut self.trial)
                });
            }
            match self.due.len() {
                0 => {}
                1 => return Next::Fail,
                _ => return Next::Choose,
            }
        }
        Next::Nothing
    }
}

impl Group {
    fn ready_coin(&self, circuit: &Circuit, state: &[u64], skips_chance: bool) -> Option<CellId> {
        self.coins.iter().copied().find(|&id| {
            let coin = &circuit.cells[id];
            let is_ready = !bits::get(state, id) && coin.input_mask.all(state) && !coin.is_safe(state);
            is_ready && !(skips_chance && coin.certain_outcome().is_none())
        })
    }

    fn list_due(&self, circuit: &Circuit, state: &[u64], due: &mut Vec<CellId>) {
        due.clear();
        for (_, dependents) in self.links.iter().filter(|(trigger, _)| bits::get(state, *trigger)) {
            dependents.words().iter().for_each(|&(index, word)| due.extend(bits::ones(index, word & !state[index])));
        }
        // The triggers of a dependent that is safe may have been pruned, and then look failed.
        due.retain(|&dependent| !circuit.cells[dependent].is_safe(state));
        if due.len() > 1 {
            due.sort_unstable();
            due.dedup();
        }
    }
}

/// The group of each coin and dependent whose turn can matter.
fn contests(circuit: &Circuit) -> Vec<Option<usize>> {
    let cells = &circuit.cells;
    let is_coin = |id: CellId| matches!(cells[id].rule, Rule::Coin { .. });
    let mut sudden = Vec::with_capacity(cells.len());
    for (id, cell) in cells.iter().enumerate() {
        let is_triggered = is_coin(id) || (cell.is_event() && !cell.inputs.is_empty());
        sudden.push(is_triggered || cell.inputs.iter().any(|&input| sudden[input]));
    }
    let mut beneath = compares_order(circuit, &sudden);
    for id in (0..cells.len()).rev() {
        if beneath[id] && !cells[id].is_event() {
            cells[id].inputs.iter().for_each(|&input| beneath[input] = true);
        }
    }
    let mut partition = Partition::new(cells.len());
    let mut reached = vec![false; cells.len()];
    let mut stack: Vec<CellId> = (0..cells.len()).filter(|&id| beneath[id]).collect();
    while let Some(id) = stack.pop() {
        if !std::mem::replace(&mut reached[id], true) {
            let cell = &cells[id];
            let causes = cell.inputs.iter().copied().filter(|&input| sudden[input]);
            for other in causes.chain(cell.rivals.bits()).chain(cell.after.bits()).chain(cell.excluded_by.bits()) {
                partition.join(id, other);
                stack.push(other);
            }
            if cell.rule == Rule::Spare && beneath[id] {
                cell.inputs.iter().for_each(|&slot| partition.join(id, slot));
            }
        }
    }
    (0..cells.len())
        .map(|id| (if is_coin(id) { reached[id] } else { beneath[id] }).then(|| partition.find(id)))
        .collect()
}

/// The cells that may come out differently under two orders. `sudden` cells can fail in zero time.
fn compares_order(circuit: &Circuit, sudden: &[bool]) -> Vec<bool> {
    let cells = &circuit.cells;
    let mut compares = vec![false; cells.len()];
    // Whether a gate holds a cell that is also read elsewhere. Only then can it matter,
    // once a spare has failed, whether it had been woken.
    let mut leaks = vec![false; cells.len()];
    let mut uses = vec![0; cells.len()];
    cells.iter().flat_map(|cell| &cell.inputs).chain(&circuit.outputs).for_each(|&input| uses[input] += 1);
    for (id, cell) in cells.iter().enumerate() {
        if cell.is_restricted() {
            cell.after.bits().chain([id]).for_each(|id| compares[id] = true);
        }
        let is_shared = |input: CellId| cell.rule != Rule::Slot && uses[input] > 1;
        leaks[id] = !cell.is_event() && cell.inputs.iter().any(|&input| leaks[input] || is_shared(input));
        let contenders = cell.inputs.iter().filter(|&&input| sudden[input]).count();
        compares[id] |= match cell.rule {
            Rule::PriorityAnd { .. } | Rule::PriorityOr { .. } => contenders > 1,
            Rule::Spare => {
                (leaks[id] && contenders > 1) || cell.inputs.iter().any(|&slot| !cells[slot].rivals.is_empty())
            }
            _ => false,
        };
    }
    compares
}
