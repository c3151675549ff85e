//! Expressions, flows and transitions as diagrams. NaN stands for "unknown", as in the model.

use std::collections::BTreeMap;

use super::super::diagram::{Forest, Node, Role};
use super::selection::Selection;
use crate::model::expression::{Expression, Operator};
use crate::model::system::{Assignment, FlowGroup, GuardedSystem, Transition};

pub(super) struct Translator<'f, 'a> {
    pub forest: &'f mut Forest<'a>,
    system: &'f GuardedSystem,
    domains: &'f [Vec<f64>],
    /// Where each selected state variable stands in the diagrams.
    positions: Vec<Option<usize>>,
    /// The value of each variable, flows included.
    values: Vec<Node>,
    /// Sets of states in which the assertion is at fault.
    pub faults: Vec<Node>,
}

/// One transition, priorities aside.
pub(super) struct Translated {
    /// Zero where it is disabled.
    pub weight: Node,
    pub change: Node,
    /// The new value of each variable that it may change, by position.
    pub results: BTreeMap<usize, Node>,
    /// Where its guard or weight has no proper value.
    pub enabling_fault: Node,
    /// Where its action would be at fault.
    pub action_fault: Node,
}

impl<'f, 'a> Translator<'f, 'a> {
    pub fn new(
        forest: &'f mut Forest<'a>,
        system: &'f GuardedSystem,
        selection: &Selection,
        domains: &'f [Vec<f64>],
    ) -> Self {
        let mut positions = vec![None; system.variables.len()];
        let mut values = vec![forest.constant(f64::NAN); system.variables.len()];
        for (value, variable) in values.iter_mut().zip(&system.variables[..system.state_variables]) {
            *value = forest.constant(variable.initial);
        }
        for (position, &variable) in selection.variables.iter().enumerate() {
            positions[variable] = Some(position);
            values[variable] = forest.table(Role::Current, position, &domains[position]);
        }
        let mut translator = Self { forest, system, domains, positions, values, faults: Vec::new() };
        for group in &system.assertion {
            translator.settle(group);
        }
        translator
    }

    pub fn expression(&mut self, expression: &Expression) -> Node {
        let (operator, operands) = match expression {
            Expression::Constant(value) => return self.forest.constant(*value),
            Expression::Variable(variable) => return self.values[*variable],
            Expression::Apply(operator, operands) => (*operator, operands),
        };
        let operands: Vec<_> = operands.iter().map(|operand| self.expression(operand)).collect();
        if operator == Operator::Choose {
            return self.first_true(&operands);
        }
        // The leaves are combined by the model's own arithmetic, in its order, so that they round alike.
        let scalar = Expression::Apply(operator, (0..operands.len().min(2)).map(Expression::Variable).collect());
        let function = |left, right| scalar.evaluate(&[left, right]);
        match operands[..] {
            [] => self.forest.constant(function(0.0, 0.0)),
            [only] => self.forest.combine(only, Node::ZERO, &function),
            [first, ref rest @ ..] => {
                rest.iter().fold(first, |left, &right| self.forest.combine(left, right, &function))
            }
        }
    }

    /// Where a condition holds, and where it is unknown.
    pub fn condition(&mut self, condition: &Expression) -> (Node, Node) {
        let value = self.expression(condition);
        (self.forest.select(value, &|value| value == 1.0), self.forest.select(value, &f64::is_nan))
    }

    pub fn transition(&mut self, transition: &Transition) -> Translated {
        let (guard, unknown) = self.condition(&transition.guard);
        let weight = self.expression(&transition.weight);
        let weight = self.forest.product(guard, weight);
        let improper = self.forest.select(weight, &|weight| !(weight.is_finite() && weight >= 0.0));
        let mut results = BTreeMap::new();
        let assignments: Vec<_> = (transition.assignments.iter())
            .filter_map(|assignment| Some((self.positions[assignment.variable]?, assignment)))
            .collect();
        for &(position, assignment) in &assignments {
            let (applies, value) = (self.condition(&assignment.condition).0, self.expression(&assignment.value));
            let result = results.entry(position).or_insert(self.values[assignment.variable]);
            *result = self.choose(applies, value, *result);
        }
        let faults =
            assignments.iter().map(|(position, assignment)| self.breach(assignment, results[position])).collect();
        let mut change = Node::ONE;
        for (&position, &result) in results.iter().rev() {
            let next = self.forest.table(Role::Next, position, &self.domains[position]);
            let step = self.forest.combine(next, result, &|next, result| f64::from(next == result));
            change = self.forest.product(change, step);
        }
        Translated {
            weight: self.forest.without(weight, improper),
            change,
            results,
            enabling_fault: self.forest.union(unknown, improper),
            action_fault: self.forest.fold(faults, Forest::union),
        }
    }

    /// The model's own procedure for a group of flows, in all states at once.
    fn settle(&mut self, group: &FlowGroup) {
        let mut rules: Vec<_> = group.rules.iter().collect();
        while rules.iter().filter(|rule| self.apply_if_unknown(rule)).count() > 0 && group.cyclic {
            if self.forest.check().is_err() {
                return;
            }
            rules.reverse();
        }
        for &flow in &group.flows {
            let reset = self.system.variables[flow].initial;
            let known = |value: f64, _| if value.is_nan() { reset } else { value };
            self.values[flow] = self.forest.combine(self.values[flow], Node::ZERO, &known);
        }
        for rule in rules {
            let breach = self.breach(rule, self.values[rule.variable]);
            self.faults.push(breach);
        }
    }

    /// Returns whether the rule has made its flow known anywhere.
    fn apply_if_unknown(&mut self, rule: &Assignment) -> bool {
        let before = self.values[rule.variable];
        let (applies, unknown) = (self.condition(&rule.condition).0, self.forest.select(before, &f64::is_nan));
        let (fires, value) = (self.forest.product(applies, unknown), self.expression(&rule.value));
        self.values[rule.variable] = self.choose(fires, value, before);
        self.values[rule.variable] != before
    }

    /// Where an assignment cannot be evaluated, or is at odds with the value that its variable ends up with.
    fn breach(&mut self, assignment: &Assignment, result: Node) -> Node {
        let (applies, unknown) = self.condition(&assignment.condition);
        let (value, kind) = (self.expression(&assignment.value), &self.system.variables[assignment.variable].kind);
        let wrong =
            self.forest.combine(value, result, &|value, result| f64::from(value != result || !kind.admits(value)));
        let wrong = self.forest.product(applies, wrong);
        self.forest.union(unknown, wrong)
    }

    /// The value that follows the first true condition, or else the last operand.
    fn first_true(&mut self, operands: &[Node]) -> Node {
        let unknown = self.forest.constant(f64::NAN);
        let (cases, default) = operands.as_chunks::<2>();
        cases.iter().rev().fold(default.first().copied().unwrap_or(unknown), |rest, &[condition, value]| {
            let (holds, fails) = (
                self.forest.select(condition, &|value| value == 1.0),
                self.forest.select(condition, &|value| value == 0.0),
            );
            let otherwise = self.choose(fails, rest, unknown);
            self.choose(holds, value, otherwise)
        })
    }

    fn choose(&mut self, set: Node, inside: Node, outside: Node) -> Node {
        let (inside, outside) = (self.forest.product(set, inside), self.forest.without(outside, set));
        self.forest.sum(inside, outside)
    }
}
