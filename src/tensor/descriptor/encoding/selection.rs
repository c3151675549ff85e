//! The variables that can change and the transitions that can fire, and the order of those variables.

use std::collections::BTreeSet;

use super::invariants::{Sparse, invariants};
use super::order::order;
use crate::budget::{Cause, Refusal};
use crate::limits;
use crate::model::expression::{Expression, Operator};
use crate::model::system::{Assignment, GuardedSystem, Kind};

/// What a measure looks at.
#[derive(Clone, Copy)]
pub(in super::super) enum Focus<'a> {
    Everything,
    Value(&'a Expression),
    /// A condition that ends a run.
    Failure(&'a Expression),
    Firings(&'a [usize]),
}

pub(super) struct Selection {
    /// The state variables that can change, in the order of the diagrams.
    pub variables: Vec<usize>,
    pub transitions: Vec<usize>,
    pub invariants: Vec<Sparse>,
}

/// A set of more variables than this says nothing about a good order, and is cut short.
const SUPPORT: usize = 400;

impl Selection {
    pub fn new(system: &GuardedSystem, focus: Focus) -> Result<Self, Refusal> {
        let can_fire = |&transition: &usize| system.transitions[transition].enabling() != Expression::FALSE;
        let transitions: Vec<_> = (0..system.transitions.len()).filter(can_fire).collect();
        let assignments = transitions.iter().flat_map(|&transition| &system.transitions[transition].assignments);
        let variables = Vec::from_iter(assignments.map(|assignment| assignment.variable).collect::<BTreeSet<_>>());
        if variables.len() > limits::DESCRIPTOR_VARIABLES {
            let (count, most) = (variables.len(), limits::DESCRIPTOR_VARIABLES);
            let message = format!("{count} variables matter, and the tensor engine takes at most {most}");
            return Err(Refusal::new(Cause::Memory, message, "Try the method `partial` or `simulation`."));
        }
        let mut selection = Self { variables, transitions, invariants: Vec::new() };
        selection.invariants = invariants(selection.constant_changes(system));
        let position = |variable: &usize| selection.variables.binary_search(variable).ok();
        let couplings: Vec<Vec<_>> =
            selection.couplings(system, focus).iter().map(|set| set.iter().filter_map(position).collect()).collect();
        let ties: Vec<Vec<_>> =
            selection.invariants.iter().map(|sum| sum.keys().filter_map(position).collect()).collect();
        let order = order(selection.variables.len(), &couplings, &ties);
        selection.variables = order.into_iter().map(|position| selection.variables[position]).collect();
        Ok(selection)
    }

    /// What each transition adds to each place that only ever changes by constants.
    fn constant_changes(&self, system: &GuardedSystem) -> Vec<(usize, Sparse)> {
        let is_place = |variable: usize| {
            self.variables.binary_search(&variable).is_ok() && system.variables[variable].kind == Kind::Count
        };
        let mut changes: Vec<_> =
            (0..system.state_variables).map(|variable| is_place(variable).then(Sparse::new)).collect();
        for &transition in &self.transitions {
            for assignment in &system.transitions[transition].assignments {
                match (constant_gain(assignment), &mut changes[assignment.variable]) {
                    (Some(gain), Some(changes)) => _ = changes.insert(transition, gain),
                    (_, changes) => *changes = None,
                }
            }
        }
        changes.into_iter().enumerate().filter_map(|(variable, changes)| Some((variable, changes?))).collect()
    }

    /// The state variables that meet in a transition, a flow, or any part of an expression.
    fn couplings(&self, system: &GuardedSystem, focus: Focus) -> Vec<Vec<usize>> {
        let own = |variable| if variable < system.state_variables { vec![variable] } else { Vec::new() };
        let mut couplings = Couplings { supports: (0..system.variables.len()).map(own).collect(), found: Vec::new() };
        for group in &system.assertion {
            let support = group.rules.iter().flat_map(|rule| couplings.of_assignment(rule)).collect();
            let support = couplings.note(support);
            group.flows.iter().for_each(|&flow| couplings.supports[flow] = support.clone());
        }
        for transition in self.transitions.iter().map(|&transition| &system.transitions[transition]) {
            let mut support = [couplings.of(&transition.guard), couplings.of(&transition.weight)].concat();
            for assignment in &transition.assignments {
                support.extend(couplings.of_assignment(assignment));
            }
            couplings.note(support);
        }
        if let Focus::Value(expression) | Focus::Failure(expression) = focus {
            couplings.of(expression);
        }
        couplings.found
    }
}

fn constant_gain(assignment: &Assignment) -> Option<i64> {
    let Expression::Apply(Operator::Add, operands) = &assignment.value else { return None };
    let [Expression::Variable(variable), Expression::Constant(gain)] = operands[..] else { return None };
    let is_plain = variable == assignment.variable && assignment.condition == Expression::TRUE;
    (is_plain && gain != 0.0 && gain == f64::from(gain as i32)).then_some(gain as i64)
}

struct Couplings {
    /// The state variables that each variable is made from.
    supports: Vec<Vec<usize>>,
    found: Vec<Vec<usize>>,
}

impl Couplings {
    fn of(&mut self, expression: &Expression) -> Vec<usize> {
        match expression {
            Expression::Constant(_) => Vec::new(),
            Expression::Variable(variable) => self.supports[*variable].clone(),
            Expression::Apply(_, operands) => {
                let support = operands.iter().flat_map(|operand| self.of(operand)).collect();
                self.note(support)
            }
        }
    }

    fn of_assignment(&mut self, assignment: &Assignment) -> Vec<usize> {
        [self.of(&assignment.condition), self.of(&assignment.value), self.supports[assignment.variable].clone()]
            .concat()
    }

    fn note(&mut self, mut support: Vec<usize>) -> Vec<usize> {
        support.sort_unstable();
        support.dedup();
        support.truncate(SUPPORT);
        if (2..SUPPORT).contains(&support.len()) && self.found.last() != Some(&support) {
            self.found.push(support.clone());
        }
        support
    }
}
