//! Actions, compiled so that all the plain assignments to one word are done at once.

use std::collections::BTreeMap;

use super::layout::{Field, Layout, borrows};
use super::test::Test;
use crate::model::expression::Expression;
use crate::model::system::{Assignment, GuardedSystem};

#[derive(Default)]
pub(super) struct Action<'a> {
    changes: Vec<Change>,
    conditional: Vec<(Test<'a>, Change)>,
    /// Those that are evaluated on the unpacked values.
    pub general: Vec<Assignment>,
}

/// Sets some fields of a word to constants, and adds constants to others.
#[derive(Clone, Copy, Default)]
struct Change {
    word: usize,
    clear: u64,
    set: u64,
    add: u64,
    subtract: u64,
    /// The highest bit of each field that is added to or subtracted from.
    tops: u64,
}

impl<'a> Action<'a> {
    /// Adds to `general` the expressions that need the unpacked values.
    pub fn new(
        assignments: &'a [Assignment],
        system: &GuardedSystem,
        layout: &Layout,
        general: &mut Vec<&'a Expression>,
    ) -> Self {
        let mut writes: BTreeMap<usize, usize> = BTreeMap::new();
        assignments.iter().for_each(|assignment| *writes.entry(assignment.variable).or_default() += 1);
        let (mut action, mut by_word) = (Self::default(), BTreeMap::<usize, Change>::new());
        for assignment in assignments {
            // Two assignments to one variable may clash, which only the general way can tell.
            let is_alone = writes[&assignment.variable] == 1;
            match Change::of(assignment, system, &layout.fields[assignment.variable]).filter(|_| is_alone) {
                Some(change) if assignment.condition == Expression::TRUE => {
                    by_word.entry(change.word).or_default().join(change)
                }
                Some(change) => action.conditional.push((Test::new(&assignment.condition, layout, general), change)),
                None => {
                    general.extend([&assignment.condition, &assignment.value]);
                    action.general.push(assignment.clone());
                }
            }
        }
        Self { changes: by_word.into_values().collect(), ..action }
    }

    /// Does the plain part to `next`, a copy of `state`. False if a value does not fit or a condition has none.
    #[inline]
    pub fn apply(&self, state: &[u64], values: &[f64], next: &mut [u64]) -> bool {
        let conditionally = |(test, change): &(Test, Change), next: &mut [u64]| {
            test.holds(state, values).is_some_and(|holds| !holds || change.apply(next))
        };
        self.changes.iter().all(|change| change.apply(next))
            && self.conditional.iter().all(|each| conditionally(each, next))
    }
}

impl Change {
    fn of(assignment: &Assignment, system: &GuardedSystem, field: &Field) -> Option<Self> {
        let unchanged = Self { word: field.word, ..Self::default() };
        if let Some(value) = assignment.value.constant() {
            let code = field.encode(value).filter(|_| system.variables[assignment.variable].kind.admits(value))?;
            return Some(Self { clear: field.mask << field.shift, set: code << field.shift, ..unchanged });
        }
        let step = assignment
            .step()
            .filter(|step| !field.is_real() && step.fract() == 0.0 && step.abs() <= field.mask as f64)?;
        let amount = (step.abs() as u64) << field.shift;
        let (add, subtract) = if step > 0.0 { (amount, 0) } else { (0, amount) };
        Some(Self { add, subtract, tops: field.top(), ..unchanged })
    }

    fn join(&mut self, other: Self) {
        self.word = other.word;
        self.clear |= other.clear;
        self.set |= other.set;
        self.add |= other.add;
        self.subtract |= other.subtract;
        self.tops |= other.tops;
    }

    #[inline]
    fn apply(&self, state: &mut [u64]) -> bool {
        let before = state[self.word] & !self.clear | self.set;
        let lowered = before.wrapping_sub(self.subtract);
        state[self.word] = lowered.wrapping_add(self.add);
        // A sum carries exactly where the complement's difference borrows.
        (borrows(before, self.subtract) | borrows(!lowered, self.add)) & self.tops == 0
    }
}
