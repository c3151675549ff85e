//! Leaves out what cannot affect a target, such as a counter of repairs, which would make the chain endless.

use super::{GuardedSystem, Target, Timing};
use crate::model::expression::Expression;

impl GuardedSystem {
    /// The state variables that change and that the target does not depend on.
    ///
    /// Whatever decides an immediate transition, or could show a contradiction, always counts.
    pub fn idle_variables(&self, target: &Target) -> Vec<usize> {
        let mut writers = vec![Vec::new(); self.variables.len()];
        let mut pending: Vec<&Expression> = target.expression().into_iter().collect();
        let mut is_kept: Vec<bool> =
            (0..self.transitions.len()).map(|index| self.always_matters(index, target)).collect();
        for (index, transition) in self.transitions.iter().enumerate() {
            transition.assignments.iter().for_each(|each| writers[each.variable].push((Some(index), each)));
            if is_kept[index] {
                pending.extend([&transition.guard, &transition.weight]);
            }
        }
        for group in &self.assertion {
            group.rules.iter().for_each(|rule| writers[rule.variable].push((None, rule)));
            if group.can_contradict() {
                pending.extend(group.rules.iter().flat_map(|rule| [&rule.condition, &rule.value]));
            }
        }
        while let Some(expression) = pending.pop() {
            expression.visit_variables(&mut |variable| {
                for (transition, assignment) in std::mem::take(&mut writers[variable]) {
                    pending.extend([&assignment.condition, &assignment.value]);
                    if let Some(index) = transition.filter(|&index| !std::mem::replace(&mut is_kept[index], true)) {
                        pending.extend([&self.transitions[index].guard, &self.transitions[index].weight]);
                    }
                }
            });
        }
        (0..self.state_variables).filter(|&variable| !writers[variable].is_empty()).collect()
    }

    /// The system in which the target's idle variables keep their first values. Every index stays the same.
    pub fn without(&self, idle: &[usize], target: &Target) -> Self {
        let mut sliced = self.clone();
        for (index, transition) in sliced.transitions.iter_mut().enumerate() {
            transition.assignments.retain(|assignment| idle.binary_search(&assignment.variable).is_err());
            if transition.assignments.is_empty() && !self.always_matters(index, target) {
                transition.guard = Expression::FALSE;
            }
        }
        sliced
    }

    fn always_matters(&self, transition: usize, target: &Target) -> bool {
        self.transitions[transition].timing != Timing::Timed
            || matches!(target, Target::Firings(fired) if fired.binary_search(&transition).is_ok())
    }
}
