//! The unpacked values of the last state that was looked at.
//!
//! Successive states differ in few variables, so only those are unpacked, and only the flows that read
//! a changed value, and that the caller needs, are derived again.

use super::layout::Layout;
use crate::budget::Refusal;
use crate::model::expression::Expression;
use crate::model::system::GuardedSystem;

pub(super) struct Mirror<'a> {
    pub values: Vec<f64>,
    system: &'a GuardedSystem,
    layout: &'a Layout,
    words: Vec<u64>,
    /// The variable that owns each bit of a state.
    owners: Vec<usize>,
    /// The groups of flows that read each variable.
    readers: Vec<Vec<usize>>,
    /// A bit for each group whose inputs have changed since it was derived.
    stale: Vec<u64>,
    before: Vec<f64>,
}

/// A bit for each group of flows that some expressions depend on; none if there are no such expressions.
pub(super) struct Needs(Option<Vec<u64>>);

impl Needs {
    /// With `checks`, the groups whose rules could contradict one another are needed too.
    pub fn of(expressions: &[&Expression], checks: bool, system: &GuardedSystem) -> Self {
        let mut read = vec![false; system.variables.len()];
        expressions.iter().for_each(|expression| expression.visit_variables(&mut |variable| read[variable] = true));
        let mut groups = vec![0; system.assertion.len().div_ceil(64)];
        for (index, group) in system.assertion.iter().enumerate().rev() {
            if (checks && group.can_contradict()) || group.flows.iter().any(|&flow| read[flow]) {
                groups[index / 64] |= 1 << (index % 64);
                group.inputs.iter().for_each(|&input| read[input] = true);
            }
        }
        Self((!expressions.is_empty() || groups.iter().any(|&word| word != 0)).then_some(groups))
    }
}

impl<'a> Mirror<'a> {
    pub fn new(system: &'a GuardedSystem, layout: &'a Layout) -> Self {
        let mut values: Vec<f64> = system.variables.iter().map(|variable| variable.initial).collect();
        let mut owners = vec![0; 64 * layout.words];
        for (variable, field) in layout.fields.iter().enumerate() {
            values[variable] = field.value(0);
            owners[64 * field.word + field.shift as usize..][..field.mask.count_ones() as usize].fill(variable);
        }
        let mut readers = vec![Vec::new(); values.len()];
        for (index, group) in system.assertion.iter().enumerate() {
            group.inputs.iter().for_each(|&input| readers[input].push(index));
        }
        let stale = vec![u64::MAX; system.assertion.len().div_ceil(64)];
        Self { values, system, layout, words: vec![0; layout.words], owners, readers, stale, before: Vec::new() }
    }

    /// Brings up to date what is needed.
    #[inline]
    pub fn reflect(&mut self, state: &[u64], needs: &Needs) -> Result<(), Refusal> {
        let Some(groups) = &needs.0 else { return Ok(()) };
        self.unpack(state);
        self.derive(groups)
    }

    /// Brings the state variables up to date.
    pub fn unpack(&mut self, state: &[u64]) -> &[f64] {
        for (word, &now) in state[..self.layout.words].iter().enumerate() {
            let mut changed = now ^ std::mem::replace(&mut self.words[word], now);
            while changed != 0 {
                let variable = self.owners[64 * word + changed.trailing_zeros() as usize];
                let field = &self.layout.fields[variable];
                changed &= !(field.mask << field.shift);
                self.values[variable] = field.value(field.code(state));
                self.spoil_readers(variable);
            }
        }
        &self.values
    }

    #[inline]
    fn spoil_readers(&mut self, variable: usize) {
        self.readers[variable].iter().for_each(|&group| self.stale[group / 64] |= 1 << (group % 64));
    }

    fn derive(&mut self, needed: &[u64]) -> Result<(), Refusal> {
        for (word, &wanted) in needed.iter().enumerate() {
            while let due @ 1.. = self.stale[word] & wanted {
                let group = &self.system.assertion[64 * word + due.trailing_zeros() as usize];
                self.before.clear();
                self.before.extend(group.flows.iter().map(|&flow| self.values[flow]));
                if let Err(fault) = self.system.settle_group(group, &mut self.values) {
                    self.stale.fill(u64::MAX);
                    return Err(fault);
                }
                self.stale[word] &= !(1 << due.trailing_zeros());
                for (index, &flow) in group.flows.iter().enumerate() {
                    if self.values[flow] != self.before[index] {
                        self.spoil_readers(flow);
                    }
                }
            }
        }
        Ok(())
    }
}
