//! The variables and transitions that can influence a measure, and the order of those variables.

use super::invariants::{Sparse, invariants};
use super::order::order;
use crate::budget::{Cause, Refusal};
use crate::limits;
use crate::model::expression::{Expression, Operator};
use crate::model::system::{Assignment, GuardedSystem, Kind, Timing};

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
    /// For each variable, flows included, whether it matters.
    pub matters: Vec<bool>,
    /// The state variables that matter, in the order of the diagrams.
    pub variables: Vec<usize>,
    pub transitions: Vec<usize>,
    pub invariants: Vec<Sparse>,
}

/// A set of more variables than this says nothing about a good order, and is cut short.
const SUPPORT: usize = 400;

impl Selection {
    pub fn new(system: &GuardedSystem, focus: Focus) -> Result<Self, Refusal> {
        let (matters, transitions) = cone_of_influence(system, focus);
        let variables: Vec<_> = (0..system.state_variables).filter(|&variable| matters[variable]).collect();
        if variables.len() > limits::DESCRIPTOR_VARIABLES {
            let (count, most) = (variables.len(), limits::DESCRIPTOR_VARIABLES);
            let message = format!("{count} variables matter, and the tensor engine takes at most {most}");
            return Err(Refusal::new(Cause::Memory, message, "Try the method `partial` or `simulation`."));
        }
        let mut selection = Self { matters, variables, transitions, invariants: Vec::new() };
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
        let is_place = |variable: usize| self.matters[variable] && system.variables[variable].kind == Kind::Count;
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
        for group in system.assertion.iter().filter(|group| self.matters[group.flows[0]]) {
            let support = group.rules.iter().flat_map(|rule| couplings.of_assignment(rule)).collect();
            let support = couplings.note(support);
            group.flows.iter().for_each(|&flow| couplings.supports[flow] = support.clone());
        }
        for transition in self.transitions.iter().map(|&transition| &system.transitions[transition]) {
            let mut support = [couplings.of(&transition.guard), couplings.of(&transition.weight)].concat();
            for assignment in transition.assignments.iter().filter(|assignment| self.matters[assignment.variable]) {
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

/// Marks the variables that matter, and lists the transitions that do.
///
/// Immediate transitions always matter: they decide which states take time.
fn cone_of_influence(system: &GuardedSystem, focus: Focus) -> (Vec<bool>, Vec<usize>) {
    let count = system.variables.len();
    // What matters if a variable does; transition `t` stands here as `count + t`.
    let mut needs = vec![Vec::new(); count];
    for group in &system.assertion {
        needs[group.flows[0]] = [group.inputs.as_slice(), &group.flows].concat();
        group.flows[1..].iter().for_each(|&flow| needs[flow].push(group.flows[0]));
    }
    let mut open = Vec::new();
    for (number, transition) in system.transitions.iter().enumerate() {
        for Assignment { condition, variable, value } in &transition.assignments {
            needs[*variable].extend([condition.variables(), value.variables(), vec![count + number]].concat());
        }
        needs.push([transition.guard.variables(), transition.weight.variables()].concat());
        open.extend((transition.timing != Timing::Timed).then_some(count + number));
    }
    match focus {
        Focus::Everything => open.extend(0..needs.len()),
        Focus::Value(expression) | Focus::Failure(expression) => open.extend(expression.variables()),
        Focus::Firings(transitions) => open.extend(transitions.iter().map(|transition| count + transition)),
    }
    let mut matters = vec![false; needs.len()];
    while let Some(item) = open.pop() {
        if !std::mem::replace(&mut matters[item], true) {
            open.extend(&needs[item]);
        }
    }
    let transitions = matters.split_off(count);
    (matters, (0..transitions.len()).filter(|&transition| transitions[transition]).collect())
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
