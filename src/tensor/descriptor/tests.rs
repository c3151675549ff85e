//! The descriptor against the generator that the model's own rules give, state by state.

#[path = "../../../tests/engine/tensor_systems/random.rs"]
mod random;

use std::collections::BTreeMap;

use super::*;
use crate::model::Model;
use crate::model::system::Target;
use crate::syntax;

/// The bits of the values of the variables that the descriptor has kept.
type State = Vec<u64>;

#[test]
fn equals_the_explicit_generator_of_random_nets() {
    let compared: usize = (0..150).map(|seed| compare(&random::net(seed))).sum();
    assert!(compared > 1_000, "only {compared} states were compared");
}

#[test]
fn equals_the_explicit_generator_of_random_altarica_models() {
    let compared: usize = (0..40).map(|seed| compare(&random::altarica(seed))).sum();
    assert!(compared > 1_000, "only {compared} states were compared");
}

/// Compares the chain with and without the failure made absorbing. Returns the number of states.
fn compare(text: &str) -> usize {
    let parsed = syntax::parse(text, &syntax::Options::default());
    let Some(Model::System(system)) = parsed.model else { panic!("{:?}\n{text}", parsed.diagnostics) };
    let Target::Condition(failure) = &system.observers[system.failure.unwrap()].target else { panic!("{text}") };
    let budget = Budget::unwatched();
    let mut compared = 0;
    for (subject, stop) in [(Subject::Passage(failure), failure), (Subject::Value(failure), &Expression::FALSE)] {
        let descriptor = match Descriptor::new(&system, subject, &budget) {
            Err(refusal) if refusal.message.contains("for ever") => continue,
            other => other.unwrap(),
        };
        let expected = Explicit { system: &system, stop, kept: &descriptor.encoding.variables }.negated_generator();
        assert_eq!(descriptor.states(), expected.len() as f64, "{text}");
        if expected.is_empty() {
            continue;
        }
        let found = entries(&descriptor);
        for (source, row) in &expected {
            for target in expected.keys() {
                let found = found.get(&(source.clone(), target.clone())).copied().unwrap_or(0.0);
                let wanted = row.get(target).copied().unwrap_or(0.0);
                assert!((found - wanted).abs() < 1e-11, "{found} is not {wanted}\n{text}");
            }
        }
        compared += expected.len();
    }
    compared
}

/// Multiplies out every chain of links.
fn entries(descriptor: &Descriptor) -> BTreeMap<(State, State), f64> {
    let Encoding { domains, variables, space, .. } = &descriptor.encoding;
    let Part { layout, negated, .. } = descriptor.part(space.running).unwrap();
    let mut chains = BTreeMap::from([((0, State::new(), State::new()), 1.0)]);
    for (mode, links) in negated.links.iter().enumerate() {
        let extended = |state: &State, edge| {
            let values = layout.values(mode, edge).map(|(variable, index)| domains[variable][index].to_bits());
            state.iter().copied().chain(values).take(variables.len()).collect::<State>()
        };
        for ((channel, row, column), value) in std::mem::take(&mut chains) {
            for link in links.iter().filter(|link| link.left == channel) {
                let longer = (link.right, extended(&row, link.row), extended(&column, link.column));
                *chains.entry(longer).or_default() += value * link.value;
            }
        }
    }
    chains.into_iter().map(|((_, row, column), value)| ((row, column), value)).collect()
}

struct Explicit<'a> {
    system: &'a GuardedSystem,
    stop: &'a Expression,
    kept: &'a [usize],
}

impl Explicit<'_> {
    fn negated_generator(&self) -> BTreeMap<State, BTreeMap<State, f64>> {
        let mut rows = BTreeMap::new();
        let mut open = self.settle(self.system.initial_values().unwrap());
        while let Some((values, _)) = open.pop() {
            if rows.contains_key(&self.state(&values)) {
                continue;
            }
            let mut row = BTreeMap::new();
            for (transition, rate) in self.system.enabled(&values).unwrap() {
                *row.entry(self.state(&values)).or_default() += rate;
                for (target, probability) in self.settle(self.system.fire(&values, transition).unwrap()) {
                    *row.entry(self.state(&target)).or_default() -= rate * probability;
                    open.push((target, 0.0));
                }
            }
            rows.insert(self.state(&values), row);
        }
        rows
    }

    /// The tangible states that follow at once without a failure, and their probabilities.
    fn settle(&self, values: Vec<f64>) -> Vec<(Vec<f64>, f64)> {
        let (mut settled, mut moving) = (Vec::new(), BTreeMap::from([(State::new(), (values, 1.0))]));
        while !moving.is_empty() {
            for (values, probability) in std::mem::take(&mut moving).into_values() {
                let enabled = self.system.enabled(&values).unwrap();
                let vanishes =
                    enabled.first().is_some_and(|&(at, _)| self.system.transitions[at].timing != Timing::Timed);
                if probability < 1e-18 || self.stop.holds(&values) && (self.system.net.is_some() || !vanishes) {
                    continue;
                }
                if !vanishes {
                    settled.push((values, probability));
                    continue;
                }
                let total: f64 = enabled.iter().map(|(_, weight)| weight).sum();
                for (transition, weight) in enabled {
                    let next = self.system.fire(&values, transition).unwrap();
                    moving.entry(self.state(&next)).or_insert((next, 0.0)).1 += probability * weight / total;
                }
            }
        }
        settled
    }

    fn state(&self, values: &[f64]) -> State {
        self.kept.iter().map(|&variable| values[variable].to_bits()).collect()
    }
}
