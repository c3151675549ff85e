//! Generalized stochastic Petri nets, and their meaning as guarded systems.
//!
//! A transition is enabled when each input place holds its arc's multiplicity, each inhibitor place holds
//! less than that, its guard holds, and no place would pass its capacity. Its rate is the rate of one
//! server times min(servers, enabling degree), where the degree is the least ⌊tokens / multiplicity⌋.

use std::collections::BTreeMap;

use super::expression::{Expression, Operator};
use super::system::{self, Assignment, GuardedSystem, Kind, Timing, Variable};
use crate::diagnostic::Span;

/// A position in the drawing; a place is about 2 across.
pub(crate) type Point = (f64, f64);

/// In its expressions, variable `i` is the number of tokens in place `i`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Net {
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub(crate) struct Place {
    pub name: String,
    pub span: Span,
    pub tokens: u32,
    pub capacity: Option<u32>,
    pub position: Option<Point>,
}

#[derive(Clone, Debug)]
pub(crate) struct Transition {
    pub name: String,
    pub span: Span,
    pub timing: Timing,
    /// The rate of one server, or the weight.
    pub weight: Expression,
    /// Possibly infinite; 1 for an immediate transition.
    pub servers: Expression,
    pub guard: Expression,
    /// At most one of each kind to a place.
    pub arcs: Vec<Arc>,
    pub position: Option<Point>,
}

#[derive(Clone, Debug)]
pub(crate) struct Arc {
    pub kind: ArcKind,
    pub place: usize,
    pub multiplicity: Expression,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum ArcKind {
    Input,
    Output,
    Inhibitor,
}

impl Net {
    /// The system that behaves as the net does, and keeps it.
    pub fn into_system(self) -> GuardedSystem {
        let variable = |place: &Place| Variable {
            name: place.name.clone(),
            span: place.span,
            kind: Kind::Count,
            initial: f64::from(place.tokens),
        };
        GuardedSystem {
            variables: self.places.iter().map(variable).collect(),
            state_variables: self.places.len(),
            transitions: self.transitions.iter().map(|transition| transition.lower(&self.places)).collect(),
            net: Some(self),
            ..GuardedSystem::default()
        }
    }
}

impl Transition {
    fn lower(&self, places: &[Place]) -> system::Transition {
        let mut conditions = Vec::new();
        let mut gains: BTreeMap<usize, Vec<Expression>> = BTreeMap::new();
        for arc in &self.arcs {
            let (tokens, count) = (Expression::Variable(arc.place), arc.count());
            match arc.kind {
                ArcKind::Input => {
                    conditions.push(Expression::binary(Operator::GreaterOrEqual, tokens, count.clone()));
                    gains.entry(arc.place).or_default().push(Expression::apply(Operator::Negate, vec![count]));
                }
                ArcKind::Output => gains.entry(arc.place).or_default().push(count),
                ArcKind::Inhibitor => conditions.push(Expression::binary(Operator::Less, tokens, count)),
            }
        }
        let mut assignments = Vec::new();
        for (place, terms) in gains {
            let gain = Expression::apply(Operator::Add, terms);
            if let Some(capacity) = places[place].capacity.filter(|_| gain.constant().is_none_or(|gain| gain > 0.0)) {
                let loss = Expression::apply(Operator::Negate, vec![gain.clone()]);
                let room = Expression::binary(Operator::Add, Expression::Constant(f64::from(capacity)), loss);
                conditions.push(Expression::binary(Operator::LessOrEqual, Expression::Variable(place), room));
            }
            if gain.constant() != Some(0.0) {
                let value = Expression::binary(Operator::Add, Expression::Variable(place), gain);
                assignments.push(Assignment { condition: Expression::TRUE, variable: place, value });
            }
        }
        conditions.push(self.guard.clone());
        let weight = Expression::binary(Operator::Multiply, not_negative(&self.weight), self.busy_servers());
        let (name, guard) = (self.name.clone(), Expression::all(conditions));
        system::Transition { name, span: self.span, guard, timing: self.timing, weight, assignments }
    }

    fn busy_servers(&self) -> Expression {
        if self.servers.constant() == Some(1.0) {
            return self.servers.clone();
        }
        let mut limits = vec![not_negative(&self.servers)];
        limits.retain(|servers| servers.constant() != Some(f64::INFINITY));
        for arc in self.arcs.iter().filter(|arc| arc.kind == ArcKind::Input) {
            let (tokens, count) = (Expression::Variable(arc.place), arc.count());
            let degree = Expression::binary(Operator::Quotient, tokens.clone(), count.clone());
            let takes_tokens = Expression::binary(Operator::Greater, count.clone(), Expression::Constant(0.0));
            limits.push(match count.constant() {
                Some(0.0) => continue,
                Some(1.0) => tokens,
                _ => {
                    Expression::apply(Operator::Choose, vec![takes_tokens, degree, Expression::Constant(f64::INFINITY)])
                }
            });
        }
        Expression::apply(Operator::Minimum, limits)
    }
}

impl Arc {
    fn count(&self) -> Expression {
        not_negative(&self.multiplicity)
    }
}

fn not_negative(value: &Expression) -> Expression {
    match value {
        Expression::Variable(_) => value.clone(),
        _ => Expression::binary(Operator::Maximum, value.clone(), Expression::Constant(0.0)),
    }
}
