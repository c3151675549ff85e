//! Checks a draft, and builds its model and outline.

use std::collections::BTreeMap;

use super::draft::{self, Draft, FAILURE, Firing};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::Model;
use crate::model::expression::{Expression, Operator};
use crate::model::net::{Arc, ArcKind, Net, Place, Transition};
use crate::model::system::{GuardedSystem, Kind, Observer, Target, Timing};
use crate::syntax::outline::Outline;
use crate::syntax::scan::write_number;
use crate::syntax::term::{Log, Meaning, Name, Term, Vocabulary, resolve_as};
use crate::syntax::{Options, Parsed};

const RENAME: &str = "Keep one of the two, or rename it.";

impl Draft {
    pub(crate) fn finish(&mut self, options: &Options) -> Parsed {
        let mut log = std::mem::take(&mut self.log);
        self.check_size(&mut log);
        let mut vocabulary = Vocabulary::new(&mut log);
        self.declare(&mut vocabulary);
        let parameters = self.evaluate_parameters(options, &mut vocabulary);
        let places = self.places.iter().map(|declared| place(declared, &mut vocabulary)).collect();
        let transitions = self.transitions.iter().map(|declared| transition(declared, &mut vocabulary)).collect();
        let mut system = with_true_positions(Net { places, transitions }).into_system();
        let observers = self.observers(Vocabulary { system: Some(&system), ..vocabulary });
        system.failure = observers.iter().position(|observer| observer.name == FAILURE);
        system.observers = observers;
        system.parameters =
            parameters.iter().filter_map(|known| Some((known.name.clone(), Kind::Real, known.value?))).collect();
        self.apply_labels(&mut system);
        let (tokens, pages) = (std::mem::take(&mut self.tokens), std::mem::take(&mut self.pages));
        let outline = Outline { tokens, symbols: log.take_symbols(), parameters, pages, ..Outline::default() };
        Parsed {
            model: (!log.has_errors()).then(|| Model::System(system.into())),
            diagnostics: log.diagnostics,
            outline,
        }
    }

    fn check_size(&mut self, log: &mut Log) {
        if self.places.len() + self.transitions.len() > limits::ELEMENTS {
            let message = format!("the net has more than {} places and transitions", limits::ELEMENTS);
            log.report(Diagnostic::error(message, "Analyse its independent parts separately."));
            *self = Self::default();
        } else if self.places.is_empty() && !log.has_errors() {
            log.report(Diagnostic::error("the net has no place", "Add one, with the tokens that it starts with."));
        }
    }

    fn declare(&self, vocabulary: &mut Vocabulary) {
        for (index, Name { text, span }) in self.places.iter().map(|place| &place.name).enumerate() {
            if *vocabulary.variables.entry(text.clone()).or_insert((*span, index)) != (*span, index) {
                vocabulary.log.duplicate(&self.places[index].name, RENAME);
            }
        }
        for (index, name) in self.transitions.iter().map(|transition| &transition.name).enumerate() {
            if vocabulary.transitions.insert(name.text.clone(), vec![index]).is_some() {
                vocabulary.log.duplicate(name, RENAME);
            }
        }
    }

    /// A measure may use those before it.
    fn observers(&self, mut vocabulary: Vocabulary) -> Vec<Observer> {
        let mut observers = Vec::new();
        for draft::Measure { name, term, optional } in &self.measures {
            let is_taken = vocabulary.values.contains_key(&name.text) || vocabulary.variables.contains_key(&name.text);
            let target = match (optional, is_taken) {
                (true, true) => continue,
                (true, false) => optional_target(term, &mut vocabulary),
                (false, true) => vocabulary.log.error(name.span, format!("`{}` is defined twice", name.text), RENAME),
                (false, false) => vocabulary.target(term),
            };
            let meaning = target.as_ref().map_or(Meaning::Broken, Meaning::of);
            vocabulary.values.entry(name.text.clone()).or_insert((name.span, meaning));
            let detail = match target {
                Some(Target::Condition(_)) => "measure: a condition",
                Some(_) if name.text == FAILURE => {
                    vocabulary.log.error::<()>(
                        term.span,
                        "the failure must be a condition",
                        "Compare it, as in `#Up == 0`.",
                    );
                    continue;
                }
                Some(Target::Firings(_)) => "measure: a throughput",
                _ => "measure: a mean",
            };
            if name.text != FAILURE && !optional {
                vocabulary.log.define(name, || detail.to_owned());
            }
            observers.extend(target.map(|target| Observer { name: name.text.clone(), target }));
        }
        observers
    }

    fn apply_labels(&self, system: &mut GuardedSystem) {
        let GuardedSystem { variables, transitions, aliases, net: Some(net), .. } = system else { return };
        let mut relabel = |label: &Option<String>, own: &mut String, in_net: &mut String| {
            if let Some(label) = label {
                aliases.insert(std::mem::replace(own, label.clone()), label.clone());
                in_net.clone_from(label);
            }
        };
        for (index, place) in self.places.iter().enumerate() {
            relabel(&place.label, &mut variables[index].name, &mut net.places[index].name);
        }
        for (index, transition) in self.transitions.iter().enumerate() {
            relabel(&transition.label, &mut transitions[index].name, &mut net.transitions[index].name);
        }
    }
}

fn optional_target(term: &Term, vocabulary: &mut Vocabulary) -> Option<Target> {
    vocabulary.log.lenient = Some("this measure is left out");
    let target = vocabulary.target(term);
    vocabulary.log.lenient = None;
    target
}

/// Generated files put everything at one point, which is no drawing.
fn with_true_positions(mut net: Net) -> Net {
    let of_transitions = net.transitions.iter_mut().map(|transition| &mut transition.position);
    let positions: Vec<_> = net.places.iter_mut().map(|place| &mut place.position).chain(of_transitions).collect();
    if positions.iter().any(|position| position.is_none()) || positions.windows(2).all(|pair| pair[0] == pair[1]) {
        positions.into_iter().for_each(|position| *position = None);
    }
    net
}

/// Where there is an error, a harmless value stands in, so that the rest can still be checked.
fn place(declared: &draft::Place, vocabulary: &mut Vocabulary) -> Place {
    let tokens = fixed_count(&declared.tokens, "a number of tokens", vocabulary).unwrap_or(0);
    let capacity = declared.capacity.as_ref().and_then(|term| fixed_count(term, "a capacity", vocabulary));
    let Name { text: name, span } = declared.name.clone();
    if capacity.is_some_and(|capacity| tokens > capacity) {
        let message = format!("`{name}` starts with more tokens than its capacity");
        vocabulary.log.error::<()>(declared.tokens.span, message, "Raise the capacity, or start with fewer.");
    }
    let plural = if tokens == 1 { "" } else { "s" };
    vocabulary.log.define(&declared.name, || format!("place with {tokens} token{plural}"));
    Place { name, span, tokens, capacity, position: declared.position }
}

fn transition(declared: &draft::Transition, vocabulary: &mut Vocabulary) -> Transition {
    let Name { text: name, span } = declared.name.clone();
    let arcs = arcs(&declared.arcs, vocabulary);
    let one = Expression::Constant(1.0);
    let (timing, weight, servers) = match &declared.firing {
        Firing::Timed { rate, servers: Some(servers) } => {
            (Timing::Timed, weight(rate, vocabulary), count(servers, "a number of servers", vocabulary))
        }
        Firing::Timed { rate, servers: None } => {
            let takes_tokens = |arc: &Arc| arc.kind == ArcKind::Input && arc.multiplicity.constant() != Some(0.0);
            if !arcs.iter().any(takes_tokens) && !vocabulary.log.has_errors() {
                let message = format!("`{name}` has infinitely many servers and no input arc, so its rate is infinite");
                vocabulary.log.error::<()>(span, message, "Give it 1 server.");
            }
            (Timing::Timed, weight(rate, vocabulary), Some(Expression::Constant(f64::INFINITY)))
        }
        Firing::Immediate { weight: share, priority } => {
            let priority = fixed_count(priority, "a priority", vocabulary).unwrap_or(1);
            match share {
                Some(share) => (Timing::Immediate { priority }, weight(share, vocabulary), None),
                None => (Timing::Free { priority }, None, None),
            }
        }
    };
    let guard = declared.guard.as_ref().and_then(|guard| resolve_as(guard, &Kind::Boolean, vocabulary));
    let (weight, servers) = (weight.unwrap_or(one.clone()), servers.unwrap_or(one));
    vocabulary.log.define(&declared.name, || detail(timing, &weight));
    let guard = guard.map_or(Expression::TRUE, |guard| guard.expression);
    Transition { name, span, timing, weight, servers, guard, arcs, position: declared.position }
}

fn detail(timing: Timing, weight: &Expression) -> String {
    let amount = weight.constant().map_or("that depends on the marking".to_owned(), write_number);
    match timing {
        Timing::Timed => format!("timed transition with rate {amount}"),
        Timing::Immediate { priority } => format!("immediate transition with priority {priority} and weight {amount}"),
        Timing::Free { priority } => format!("free choice with priority {priority}"),
    }
}

/// Parallel arcs add up, and of parallel inhibitors the strictest counts.
fn arcs(declared: &[draft::Arc], vocabulary: &mut Vocabulary) -> Vec<Arc> {
    let mut merged: BTreeMap<(ArcKind, usize), Vec<Expression>> = BTreeMap::new();
    for arc in declared {
        let multiplicity = count(&arc.multiplicity, "a multiplicity", vocabulary);
        if let (Some(place), Some(multiplicity)) = (vocabulary.place(&arc.place), multiplicity) {
            merged.entry((arc.kind, place)).or_default().push(multiplicity);
        }
    }
    let merge = |((kind, place), parts)| {
        let operator = if kind == ArcKind::Inhibitor { Operator::Minimum } else { Operator::Add };
        Arc { kind, place, multiplicity: Expression::apply(operator, parts) }
    };
    merged.into_iter().map(merge).collect()
}

fn weight(term: &Term, vocabulary: &mut Vocabulary) -> Option<Expression> {
    let weight = resolve_as(term, &Kind::Real, vocabulary)?.expression;
    match weight.constant() {
        Some(value) if value < 0.0 => {
            vocabulary.log.error(term.span, format!("a rate or weight cannot be {value}"), "Make it 0 or more.")
        }
        Some(0.0) if term.literal().is_some() => {
            vocabulary.log.warn(
                term.span,
                "with a rate or weight of 0 this transition never fires",
                "Give it one above 0.",
            );
            Some(weight)
        }
        _ => Some(weight),
    }
}

/// A whole number that may depend on the marking.
fn count(term: &Term, what: &str, vocabulary: &mut Vocabulary) -> Option<Expression> {
    let count = resolve_as(term, &Kind::Real, vocabulary)?.expression;
    if let Some(value) = count.constant() {
        whole(value, what, term.span, vocabulary.log)?;
    }
    Some(count)
}

fn fixed_count(term: &Term, what: &str, vocabulary: &mut Vocabulary) -> Option<u32> {
    let value = resolve_as(term, &Kind::Real, vocabulary)?.fixed(vocabulary.log)?;
    whole(value, what, term.span, vocabulary.log)
}

fn whole(value: f64, what: &str, span: Span, log: &mut Log) -> Option<u32> {
    if f64::from(value as u32) == value {
        return Some(value as u32);
    }
    let hint = format!("Give a whole number from 0 to {}.", u32::MAX);
    log.error(span, format!("{what} cannot be {}", write_number(value)), hint)
}
