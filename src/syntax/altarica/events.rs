//! Events: their delays, and the flat transitions that synchronisations make of them.
//!
//! `e: !a & ?b` is one transition with `e`'s delay. Its guard is the conjunction of the `!` guards, or with
//! no `!` the disjunction of the `?` guards. It runs each `!` action, and each `?` action whose guard holds.

use super::declarations::{Body, Member};
use super::hierarchy::{Hierarchy, Scoped};
use super::instructions::Role;
use crate::diagnostic::Span;
use crate::model::expression::{Expression, Operator};
use crate::model::system::{Assignment, Kind, Timing, Transition, dependency_order};
use crate::syntax::term::{Form, Term};

/// One way in which an event can fire.
#[derive(Clone)]
struct Variant {
    guard: Expression,
    assignments: Vec<Assignment>,
}

/// The events of one alternative, each with whether it is mandatory.
type Members = Vec<(usize, bool)>;

impl Hierarchy<'_> {
    pub fn flat_transitions(&mut self) -> Vec<Transition> {
        let mut hidden = vec![false; self.events.len()];
        for (scope, path) in std::mem::take(&mut self.hidden) {
            self.find_event(scope, path).inspect(|&event| hidden[event] = true);
        }
        let mut transitions = Vec::new();
        for (event, variants) in self.variants().into_iter().enumerate() {
            let is_hidden =
                self.events[event].hidden.is_some_and(|term| self.constant(term, &Kind::Boolean) != Some(0.0));
            let fires = !(hidden[event] || is_hidden || variants.is_empty());
            let Some((timing, weight)) = self.timing(event, fires).filter(|_| fires) else { continue };
            let name = &self.events[event].name;
            if self.log.spend(variants.len().saturating_mul(weight.size() + name.text.len() / 32), name.span).is_none()
            {
                break;
            }
            transitions.extend(variants.into_iter().map(|Variant { guard, assignments }| Transition {
                name: name.text.clone(),
                span: name.span,
                guard,
                timing,
                weight: weight.clone(),
                assignments,
            }));
        }
        transitions
    }

    /// The variants of each event, expanded from the inside out.
    fn variants(&mut self) -> Vec<Vec<Variant>> {
        let mut variants = vec![Vec::new(); self.events.len()];
        let mut synchronisations: Vec<Vec<Members>> = vec![Vec::new(); self.events.len()];
        for (scope, transition) in std::mem::take(&mut self.transitions) {
            let event = self.find_event(scope, &transition.event);
            match &transition.body {
                Body::Guarded(guard, action) => {
                    let guard = self.expression((scope, guard), &Kind::Boolean).unwrap_or(Expression::FALSE);
                    let assignments = self.assignments((scope, action), Role::Action);
                    if let Some(event) = event {
                        variants[event].push(Variant { guard, assignments });
                    }
                }
                Body::Synchronised(alternatives) => {
                    let found: Vec<Members> =
                        alternatives.iter().map_while(|members| self.members(scope, members)).collect();
                    if let Some(event) = event {
                        synchronisations[event].extend(found);
                    }
                }
            }
        }
        let needs: Vec<Vec<usize>> =
            synchronisations.iter().map(|each| each.iter().flatten().map(|&(member, _)| member).collect()).collect();
        for (event, cyclic) in dependency_order(&needs) {
            let name = self.events[event].name.clone();
            if cyclic {
                self.log.error::<()>(
                    name.span,
                    format!("`{}` synchronises with itself", name.text),
                    "Give the outer event a name of its own.",
                );
                continue;
            }
            for members in &synchronisations[event] {
                let combined = self.synchronise(members, &variants, name.span).unwrap_or_default();
                variants[event].extend(combined);
            }
        }
        variants
    }

    fn members(&mut self, scope: usize, members: &[Member]) -> Option<Members> {
        self.log.spend(members.len(), members[0].event[0].span)?;
        Some(
            members
                .iter()
                .filter_map(|member| Some((self.find_event(scope, &member.event)?, member.mandatory)))
                .collect(),
        )
    }

    fn synchronise(&mut self, members: &Members, variants: &[Vec<Variant>], span: Span) -> Option<Vec<Variant>> {
        let mut choices = Vec::new();
        for &(member, mandatory) in members {
            let ways = &variants[member];
            for way in ways {
                // An optional member's guard is repeated on each of its assignments.
                let repeats = if mandatory { 0 } else { 1 + way.assignments.len() };
                self.log.spend(way.size().saturating_add(way.guard.size().saturating_mul(repeats)), span)?;
            }
            choices.push(if mandatory { ways.clone() } else { optional(ways) });
        }
        if members.iter().all(|&(_, mandatory)| !mandatory) {
            let guards = members.iter().flat_map(|&(member, _)| &variants[member]).map(|way| way.guard.clone());
            choices.push(vec![Variant { guard: Expression::any(guards), assignments: Vec::new() }]);
        }
        let count = choices.iter().map(Vec::len).fold(1, usize::saturating_mul);
        let mut combined = Vec::new();
        for number in 0..count {
            let mut rest = number;
            let pick = |ways: &Vec<Variant>| {
                let index = rest % ways.len();
                rest /= ways.len();
                index
            };
            let picked: Vec<usize> = choices.iter().map(pick).collect();
            let parts = || choices.iter().zip(&picked).map(|(ways, &index)| &ways[index]);
            self.log.spend(parts().map(Variant::size).sum(), span)?;
            let guard = Expression::all(parts().map(|part| part.guard.clone()));
            combined.push(Variant {
                guard,
                assignments: parts().flat_map(|part| part.assignments.iter().cloned()).collect(),
            });
        }
        Some(combined)
    }

    /// An event that never `fires` on its own needs no Markovian delay.
    fn timing(&mut self, event: usize, fires: bool) -> Option<(Timing, Expression)> {
        let (name, delay) = (self.events[event].name.clone(), self.events[event].delay);
        let weight = self.events[event].expectation.map(|term| self.weight(term));
        let (span, problem) = match delay {
            None => (name.span, "has no delay, so no rate is known".to_owned()),
            Some((scope, delay)) => {
                let (law, arguments) = match &delay.form {
                    Form::Call(law, arguments) => (law.text.as_str(), arguments.as_slice()),
                    _ => ("Dirac", std::slice::from_ref(delay)),
                };
                match (law, arguments) {
                    ("exponential", [rate]) => return Some((Timing::Timed, self.weight((scope, rate))?)),
                    ("Dirac", [time]) if self.constant((scope, time), &Kind::Real)? == 0.0 => {
                        return Some((
                            Timing::Immediate { priority: 0 },
                            weight.unwrap_or(Some(Expression::Constant(1.0)))?,
                        ));
                    }
                    ("Dirac", [_]) => (delay.span, "has a fixed delay (Dirac), which is not Markovian".to_owned()),
                    ("exponential" | "Dirac", _) => {
                        (delay.span, format!("gives `{law}` {} arguments (a decimal comma?)", arguments.len()))
                    }
                    _ => (delay.span, format!("has the delay `{law}`, which is neither `exponential` nor `Dirac(0)`")),
                }
            }
        };
        let hint = "Write (delay = exponential(rate)), or (delay = Dirac(0)) to fire at once; or hide the event.";
        if fires { self.log.error(span, format!("the event `{}` {problem}", name.text), hint) } else { None }
    }

    fn weight(&mut self, term: Scoped<&Term>) -> Option<Expression> {
        let weight = self.expression(term, &Kind::Real)?;
        match weight.constant() {
            Some(value) if value < 0.0 => {
                self.log.error(term.1.span, format!("a rate or expectation cannot be {value}"), "Make it 0 or more.")
            }
            _ => Some(weight),
        }
    }
}

impl Variant {
    fn size(&self) -> usize {
        self.guard.size() + self.assignments.iter().map(|each| each.condition.size() + each.value.size()).sum::<usize>()
    }
}

/// The choices for a `?` member: any of its enabled variants, or nothing if it has none.
///
/// Variants that exclude one another leave no choice, and become one action. This keeps a common cause
/// of `n` components one transition rather than `2^n`.
fn optional(ways: &[Variant]) -> Vec<Variant> {
    const MOST_COMPARED: usize = 64;
    let excludes_later =
        |(index, way): (usize, &Variant)| ways[index + 1..].iter().all(|later| exclusive(&way.guard, &later.guard));
    if ways.len() > MOST_COMPARED || !ways.iter().enumerate().all(excludes_later) {
        let none = Expression::any(ways.iter().map(|way| way.guard.clone())).negated();
        return ways.iter().cloned().chain([Variant { guard: none, assignments: Vec::new() }]).collect();
    }
    let mut assignments = Vec::new();
    for way in ways {
        let guarded = |each: &Assignment| Assignment {
            condition: Expression::all([way.guard.clone(), each.condition.clone()]),
            ..each.clone()
        };
        assignments.extend(way.assignments.iter().map(guarded));
    }
    vec![Variant { guard: Expression::TRUE, assignments }]
}

/// Whether two guards plainly cannot both hold: `x` against `not x`, or `x == A` against `x == B`.
fn exclusive(first: &Expression, second: &Expression) -> bool {
    const MOST_COMPARED: usize = 8;
    let contradict = |one: &Expression, other: &Expression| match (one, other) {
        (Expression::Apply(Operator::Not, inner), rest) | (rest, Expression::Apply(Operator::Not, inner)) => {
            inner[0] == *rest
        }
        (Expression::Apply(Operator::Equal, one), Expression::Apply(Operator::Equal, other)) => {
            one[0] == other[0] && one[1].constant().zip(other[1].constant()).is_some_and(|(one, other)| one != other)
        }
        _ => false,
    };
    first
        .conjuncts()
        .iter()
        .take(MOST_COMPARED)
        .any(|one| second.conjuncts().iter().take(MOST_COMPARED).any(|other| contradict(one, other)))
}
