//! From a guarded system to diagrams of its rules and of the states that they reach.
//!
//! The values that a counter or a place takes are not known beforehand. The rules are built for a
//! guess; if a reached state would leave it, the guess is widened and they are built again.

mod domains;
mod invariants;
mod order;
mod selection;
mod translate;

use std::cmp::Reverse;

use super::chain::{Rule, Rules, Space};
use super::diagram::{Forest, Node};
use crate::budget::{Budget, Cause, Refusal};
use crate::model::expression::{Expression, Operator};
use crate::model::system::{GuardedSystem, Timing};
use crate::sorting::SharedSort;
use selection::Selection;
use translate::{Translated, Translator};

pub(super) use selection::Focus;

/// A system as diagrams. No state that it reaches is at fault.
pub(super) struct Encoding<'a> {
    pub forest: Forest<'a>,
    pub rules: Rules,
    pub space: Space,
    /// Functions that add up to the value in focus.
    pub terms: Vec<Node>,
    /// The system's state variable at each position, and the values that it may take.
    pub variables: Vec<usize>,
    pub domains: Vec<Vec<f64>>,
}

impl<'a> Encoding<'a> {
    pub fn new(system: &GuardedSystem, focus: Focus, budget: &Budget<'a>) -> Result<Self, Refusal> {
        budget.stage("Finding the reachable states", None);
        let selection = Selection::new(system, focus)?;
        let mut domains = domains::first_guess(system, &selection);
        if domains.is_empty() {
            // A train needs a mode, even if nothing changes.
            domains.push(vec![0.0]);
        }
        loop {
            budget.check()?;
            let mut forest = Forest::new(domains.iter().map(Vec::len).collect(), budget);
            let draft =
                Draft::new(Translator::new(&mut forest, system, &selection, &domains), system, &selection, focus);
            let rules = draft.rules(&mut forest, system, &selection, &domains, focus);
            let space = rules.explore(&mut forest)?;
            let variables = selection.variables.clone();
            let mut encoding = Self { forest, rules, space, terms: draft.terms.clone(), variables, domains };
            let escapes = encoding.inspect(system, &draft)?;
            if escapes.iter().all(Vec::is_empty) {
                encoding.refuse_traps(system)?;
                return Ok(encoding);
            }
            domains = encoding.domains;
            for (position, escaped) in escapes.into_iter().enumerate().filter(|(_, escaped)| !escaped.is_empty()) {
                domains::widen(&mut domains[position], &system.variables[selection.variables[position]], escaped)?;
            }
        }
    }

    /// Refuses a fault in a reached state. Returns the values that each variable takes beyond its domain.
    fn inspect(&mut self, system: &GuardedSystem, draft: &Draft) -> Result<Vec<Vec<f64>>, Refusal> {
        let Space { reached, running, .. } = self.space;
        draft.faults.iter().try_for_each(|&fault| self.refuse_fault(system, reached, fault))?;
        for term in self.terms.clone() {
            let improper = self.forest.select(term, &|value| !value.is_finite());
            self.refuse_fault(system, running, improper)?;
        }
        let live = self.forest.without(reached, self.rules.stop);
        let mut escapes = vec![Vec::new(); self.domains.len()];
        let timed = self.rules.timed.iter().map(|rule| (rule.weight, running));
        let rules: Vec<_> = self.rules.immediate.iter().map(|rule| (rule.weight, live)).chain(timed).collect();
        for ((weight, states), (_, transition)) in rules.into_iter().zip(&draft.transitions) {
            self.refuse_fault(system, live, transition.enabling_fault)?;
            let enabled = self.forest.select(weight, &|weight| weight > 0.0);
            let fault = self.forest.product(enabled, transition.action_fault);
            self.refuse_fault(system, states, fault)?;
            for (&position, &result) in &transition.results {
                let outside = self.forest.select(result, &|value| !self.domains[position].contains(&value));
                let outside = self.forest.product(enabled, outside);
                let escaping = self.forest.product(states, outside);
                // Zero is in every domain that can be left, so `values` misses nothing.
                let escaped = self.forest.product(escaping, result);
                escapes[position].extend(self.forest.values(escaped));
            }
        }
        self.forest.check().map(|()| escapes)
    }

    /// Replays a faulty state in the model itself, which has the words for it.
    fn refuse_fault(&mut self, system: &GuardedSystem, states: Node, fault: Node) -> Result<(), Refusal> {
        let faulty = self.forest.product(states, fault);
        let Some(mut values) = self.example(system, faulty)? else { return Ok(()) };
        system.settle(&mut values)?;
        for (transition, _) in system.enabled(&values)? {
            system.fire(&values, transition)?;
        }
        Err(system.fault("the measure has no value", "Guard it against 0/0 and the like.", None, &values))
    }

    fn refuse_traps(&mut self, system: &GuardedSystem) -> Result<(), Refusal> {
        let traps = self.rules.traps(&mut self.forest, &self.space);
        let Some(values) = self.example(system, traps)? else { return Ok(()) };
        let message = format!("immediate transitions fire for ever from the state {}", system.describe(&values));
        Err(Refusal::new(Cause::Model, message, "Give one of them a delay, or a guard that ends the run."))
    }

    /// One state of a set. Its flows are not settled.
    fn example(&self, system: &GuardedSystem, set: Node) -> Result<Option<Vec<f64>>, Refusal> {
        self.forest.check()?;
        Ok(self.forest.member(set).map(|state| {
            let mut values: Vec<_> = system.variables.iter().map(|variable| variable.initial).collect();
            for ((&variable, domain), index) in self.variables.iter().zip(&self.domains).zip(state) {
                values[variable] = domain[index];
            }
            values
        }))
    }
}

/// A system's parts as diagrams, before priorities are applied.
struct Draft {
    /// With their numbers; the highest priority first, and so the timed ones last.
    transitions: Vec<(usize, Translated)>,
    terms: Vec<Node>,
    failure: Node,
    faults: Vec<Node>,
}

impl Draft {
    fn new(mut translator: Translator, system: &GuardedSystem, selection: &Selection, focus: Focus) -> Self {
        let mut numbers = selection.transitions.clone();
        numbers.shared_sort_by_key(|&number| Reverse(system.transitions[number].timing.level()));
        let transitions =
            numbers.iter().map(|&number| (number, translator.transition(&system.transitions[number]))).collect();
        let (mut terms, mut failure) = (Vec::new(), Node::ZERO);
        match focus {
            Focus::Value(Expression::Apply(Operator::Add, parts)) => {
                terms.extend(parts.iter().map(|part| translator.expression(part)));
            }
            Focus::Value(value) => terms.push(translator.expression(value)),
            Focus::Failure(condition) => {
                terms.push(translator.expression(condition));
                failure = translator.condition(condition).0;
            }
            Focus::Everything | Focus::Firings(_) => {}
        }
        Self { transitions, terms, failure, faults: translator.faults }
    }

    fn rules(
        &self,
        forest: &mut Forest,
        system: &GuardedSystem,
        selection: &Selection,
        domains: &[Vec<f64>],
        focus: Focus,
    ) -> Rules {
        let timing = |(number, _): &(usize, Translated)| system.transitions[*number].timing;
        let (mut timed, mut immediate, mut vanishing) = (Vec::new(), Vec::new(), Node::ZERO);
        for equals in self.transitions.chunk_by(|a, b| timing(a).level() == timing(b).level()) {
            let rule = |(number, transition): &(usize, Translated), weight| Rule {
                change: transition.change,
                weight,
                counted: matches!(focus, Focus::Firings(counted) if counted.contains(number)),
            };
            if timing(&equals[0]) == Timing::Timed {
                timed.extend(equals.iter().map(|equal| rule(equal, equal.1.weight)));
                continue;
            }
            immediate.extend(equals.iter().map(|equal| rule(equal, forest.without(equal.1.weight, vanishing))));
            let enabled = equals.iter().map(|(_, equal)| forest.select(equal.weight, &|weight| weight > 0.0));
            let enabled = enabled.chain([vanishing]).collect();
            vanishing = forest.fold(enabled, Forest::union);
        }
        let mut first = vec![0; domains.len()];
        for ((index, domain), &variable) in first.iter_mut().zip(domains).zip(&selection.variables) {
            *index = domain.partition_point(|&value| value < system.variables[variable].initial);
        }
        // A net fails even in a marking that takes no time; AltaRica's observers are read in timed states only.
        let stop = if system.net.is_some() { self.failure } else { forest.without(self.failure, vanishing) };
        Rules { initial: forest.singleton(&first), timed, immediate, vanishing, stop }
    }
}
