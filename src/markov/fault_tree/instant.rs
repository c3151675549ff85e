//! What happens in zero time after a propagation: coins are tossed, and dependents fail one by one.
//!
//! The order of dependents is a free choice, but it can matter only beneath a gate that compares two of them.
//! All others fail at once. The rest fall into groups that cannot affect one another, and each group is dealt
//! with in turn, so only the orders within one group are ever offered as a choice.

use std::collections::BTreeMap;

use super::bits::{self, Mask};
use super::circuit::{CellId, Circuit};
use super::contest::contests;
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
            if cell.is_coin() {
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
