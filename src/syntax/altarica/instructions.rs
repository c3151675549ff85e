//! Actions and assertions, as flat lists of conditional assignments.

use super::declarations::Instruction;
use super::hierarchy::{Hierarchy, Part, Scoped};
use crate::model::expression::Expression;
use crate::model::system::{Assignment, Kind};
use crate::syntax::term::{Form, Name, Term, joined};

/// Actions assign state variables; assertions assign flows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Action,
    Assertion,
}

impl Hierarchy<'_> {
    pub fn assignments(&mut self, (scope, instruction): Scoped<&Instruction>, role: Role) -> Vec<Assignment> {
        let mut lowering = Lowering { hierarchy: self, scope, role, conditions: Vec::new(), assignments: Vec::new() };
        lowering.add(instruction);
        lowering.assignments
    }
}

struct Lowering<'h, 'a> {
    hierarchy: &'h mut Hierarchy<'a>,
    scope: usize,
    role: Role,
    /// What must hold for the instruction at hand to apply.
    conditions: Vec<Expression>,
    assignments: Vec<Assignment>,
}

impl Lowering<'_, '_> {
    fn add(&mut self, instruction: &Instruction) {
        if self.hierarchy.log.is_exhausted() {
            return;
        }
        match instruction {
            Instruction::Assign(variable, value) => drop(self.assign(variable, value)),
            Instruction::Connect(left, right) => {
                for (variable, other) in [(left, right), (right, left)] {
                    self.assign(variable, &Term::new(Form::Path(other.clone()), joined(other).span));
                }
            }
            Instruction::Several(instructions) => instructions.iter().for_each(|each| self.add(each)),
            Instruction::Cases(cases) => {
                let outer = self.conditions.len();
                for (condition, instruction) in cases {
                    let condition = self.hierarchy.expression((self.scope, condition), &Kind::Boolean);
                    self.conditions.push(condition.unwrap_or(Expression::TRUE));
                    self.add(instruction);
                    let passed = self.conditions.pop().map(Expression::negated);
                    self.conditions.extend(passed);
                }
                self.conditions.truncate(outer);
            }
        }
    }

    fn assign(&mut self, path: &[Name], value: &Term) -> Option<()> {
        let hierarchy = &mut *self.hierarchy;
        let refuse = |hierarchy: &mut Hierarchy, problem: &str, hint: &str| {
            let name = joined(path);
            hierarchy.log.error(name.span, format!("`{}` {problem}", name.text), hint)
        };
        let Part::Variable(index) = hierarchy.find(self.scope, path)? else {
            return refuse(hierarchy, "is no variable", "Only variables can be assigned.");
        };
        let declared = &hierarchy.variables[index];
        let (variable, kind) = (declared.number, declared.kind.clone());
        match (self.role, declared.is_flow) {
            _ if declared.initial.is_none() => {}
            (Role::Action, true) => {
                refuse(
                    hierarchy,
                    "is a flow variable, which an action cannot assign",
                    "Assign it in the assertion, or declare it with `init`.",
                );
            }
            (Role::Assertion, false) => {
                refuse(
                    hierarchy,
                    "is a state variable, which an assertion cannot assign",
                    "Assign it in an action, or declare it with `reset`.",
                );
            }
            _ => {}
        }
        let value = hierarchy.expression((self.scope, value), &kind)?;
        hierarchy.log.spend(self.conditions.iter().map(Expression::size).sum(), path[0].span)?;
        let condition = Expression::all(self.conditions.iter().cloned());
        self.assignments.extend((condition != Expression::FALSE).then_some(Assignment { condition, variable, value }));
        Some(())
    }
}
