//! The steps from an expanded hierarchy to a guarded system.

use super::hierarchy::Hierarchy;
use super::instructions::Role;
use crate::model::system::{GuardedSystem, Kind, Observer, Target, Timing, Variable, group_flows};
use crate::sorting::SharedSort;
use crate::syntax::Options;
use crate::syntax::outline::{Outline, Parameter};
use crate::syntax::term::check_settings;

impl Hierarchy<'_> {
    /// The system, which means something only if the log has no error.
    pub fn flatten(mut self, options: &Options, outline: &mut Outline) -> GuardedSystem {
        if self.log.is_exhausted() {
            return GuardedSystem::default();
        }
        self.apply_overrides();
        let mut order: Vec<usize> = (0..self.variables.len()).collect();
        order.shared_sort_by_key(|&index| self.variables[index].is_flow);
        order.iter().enumerate().for_each(|(number, &index)| self.variables[index].number = number);
        self.evaluate_definitions(options);

        let variables: Vec<Variable> = order.iter().map(|&index| self.variable(index)).collect();
        let state_variables = self.variables.iter().filter(|variable| !variable.is_flow).count();
        let assertions = std::mem::take(&mut self.assertions);
        let rules = assertions.into_iter().flat_map(|each| self.assignments(each, Role::Assertion)).collect();
        let mut system = GuardedSystem {
            variables,
            state_variables,
            transitions: self.flat_transitions(),
            ..GuardedSystem::default()
        };
        self.export_definitions(&mut system, outline);
        if !self.log.has_errors() {
            let names: Vec<&str> = system.parameters.iter().map(|(name, ..)| name.as_str()).collect();
            check_settings(&names, options, self.log);
            system.assertion = group_flows(state_variables..order.len(), rules);
            system.aliases = std::mem::take(&mut self.aliases);
            self.log.spend(self.library.symbol_names.len(), Default::default());
            system.symbols = self.library.symbol_names.clone();
            system.failure = default_failure(&system);
        }
        system
    }

    fn variable(&mut self, index: usize) -> Variable {
        let declared = &self.variables[index];
        let (name, kind) = (declared.name.clone(), declared.kind.clone());
        let initial = match declared.initial {
            Some(term) => self.constant(term, &kind),
            None => {
                let hint = "Write (init = …) for a state variable, or (reset = …) for a flow variable.";
                self.log.error(name.span, format!("`{}` has no first value", name.text), hint)
            }
        };
        Variable { name: name.text, span: name.span, kind, initial: initial.unwrap_or_default() }
    }

    fn export_definitions(&mut self, system: &mut GuardedSystem, outline: &mut Outline) {
        for definition in std::mem::take(&mut self.definitions) {
            let (name, kind) = (definition.name.text, definition.kind);
            let Some(value) = definition.value.map(|typed| typed.expression) else { continue };
            match (definition.is_observer, value.constant(), &kind) {
                (true, _, Kind::Boolean) => system.observers.push(Observer { name, target: Target::Condition(value) }),
                // A symbol has no mean, so such an observer serves only inside conditions.
                (true, _, Kind::Symbol(_)) => system.labels.push((name, kind, value)),
                (true, ..) => system.observers.push(Observer { name, target: Target::Number(value) }),
                (false, constant, _) => {
                    if matches!(kind, Kind::Integer | Kind::Real) {
                        outline.parameters.push(Parameter {
                            name: name.clone(),
                            value: constant,
                            integer: kind == Kind::Integer,
                        });
                    }
                    system.parameters.push((name, kind, constant.unwrap_or_default()));
                }
            }
        }
    }
}

/// The first Boolean observer that is false once time starts, those of the system's own block before all others.
fn default_failure(system: &GuardedSystem) -> Option<usize> {
    let values = first_timed_values(system)?;
    let is_failure = |&index: &usize| matches!(&system.observers[index].target, Target::Condition(condition) if !condition.holds(&values));
    (0..system.observers.len()).filter(is_failure).min_by_key(|&index| system.observers[index].name.contains('.'))
}

/// The state after the likeliest immediate events of the start, or after as many as a parser can afford.
fn first_timed_values(system: &GuardedSystem) -> Option<Vec<f64>> {
    const EFFORT: usize = 50_000;
    let mut values = system.initial_values().ok()?;
    for _ in 0..EFFORT / (10 + values.len() + system.transitions.len()) {
        let likeliest =
            system.enabled(&values).ok().and_then(|all| all.into_iter().max_by(|one, other| one.1.total_cmp(&other.1)));
        let immediate = likeliest.filter(|&(index, _)| system.transitions[index].timing != Timing::Timed);
        let Some(next) = immediate.and_then(|(index, _)| system.fire(&values, index).ok()) else { break };
        values = next;
    }
    Some(values)
}
