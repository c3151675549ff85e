//! Guarded transition systems, to which Petri nets and AltaRica models both lower.
//!
//! A state gives each state variable a value; the assertion derives the flows from it. A transition
//! is enabled when its guard holds and its rate or weight is above 0. If an immediate one is enabled,
//! the state takes no time and only those of the highest enabled priority may fire.

mod assertion;
mod components;
mod growth;
mod play;
mod ranges;
mod slice;

pub(crate) use assertion::{FlowGroup, group_flows};
pub(crate) use components::dependency_order;

use std::collections::BTreeMap;

use super::expression::{Expression, Operator};
use super::net::Net;
use crate::diagnostic::Span;

/// A flat model: no hierarchy, no synchronisation, and every parameter replaced by its value.
#[derive(Clone, Debug, Default)]
pub(crate) struct GuardedSystem {
    /// The state variables, then the flows.
    pub variables: Vec<Variable>,
    /// How many of the variables are state variables.
    pub state_variables: usize,
    /// Each group reads only state variables, its own flows and those of earlier groups.
    pub assertion: Vec<FlowGroup>,
    pub transitions: Vec<Transition>,
    /// Observers and named measures.
    pub observers: Vec<Observer>,
    /// The observer that is the failure when the request names none.
    pub failure: Option<usize>,
    /// The names of the symbols, by value.
    pub symbols: Vec<String>,
    /// Parameters and constants, which a request's expression may name.
    pub parameters: Vec<(String, Kind, f64)>,
    /// Observers whose value is a symbol, which such an expression may name too.
    pub labels: Vec<(String, Kind, Expression)>,
    /// Other names of a model's parts, each with the name that it stands for.
    pub aliases: BTreeMap<String, String>,
    /// For a Petri net. Its places are the variables and its transitions the transitions, in order.
    pub net: Option<Net>,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub name: String,
    pub span: Span,
    pub kind: Kind,
    /// A state variable's first value, or the value of a flow that nothing assigns.
    pub initial: f64,
}

/// The values that a variable can have.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    Boolean,
    /// A whole number that is never negative: the tokens of a place.
    Count,
    Integer,
    Real,
    /// One of these symbols, in increasing order.
    Symbol(std::rc::Rc<[usize]>),
}

#[derive(Clone, Debug)]
pub(crate) struct Transition {
    /// In AltaRica this is the event, which several transitions may share.
    pub name: String,
    pub span: Span,
    pub guard: Expression,
    pub timing: Timing,
    /// The rate of a timed transition, or the weight of an immediate one. 0 disables it.
    pub weight: Expression,
    /// Simultaneous: all are read in the state before the firing.
    pub assignments: Vec<Assignment>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Timing {
    /// After an exponential delay.
    Timed,
    /// At once, in proportion to the weight.
    Immediate { priority: u32 },
    /// At once, by a choice that the model leaves open; the weight is 1 and means nothing.
    Free { priority: u32 },
}

/// `if condition then variable := value`, in an action or an assertion.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Assignment {
    pub condition: Expression,
    pub variable: usize,
    pub value: Expression,
}

/// A quantity that the model names.
#[derive(Clone, Debug)]
pub(crate) struct Observer {
    pub name: String,
    pub target: Target,
}

/// What a question is about.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Target {
    /// A failure; as a reward, true counts as 1.
    Condition(Expression),
    /// A reward.
    Number(Expression),
    /// The firings of any of these transitions, in increasing order.
    Firings(Vec<usize>),
}

impl Timing {
    /// Of the enabled transitions, only those of the highest level may fire. Timed ones have level 0.
    pub fn level(self) -> u64 {
        match self {
            Self::Timed => 0,
            Self::Immediate { priority } | Self::Free { priority } => u64::from(priority) + 1,
        }
    }
}

impl Kind {
    /// Whether a variable of this kind can hold the value.
    pub fn admits(&self, value: f64) -> bool {
        /// Beyond this an `f64` skips whole numbers.
        const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;
        let whole = value == (value as i64) as f64 && value.abs() < LARGEST_WHOLE;
        match self {
            Self::Boolean => value == 0.0 || value == 1.0,
            Self::Count => whole && value >= 0.0,
            Self::Integer => whole,
            Self::Real => value.is_finite(),
            Self::Symbol(symbols) => whole && value >= 0.0 && symbols.binary_search(&(value as usize)).is_ok(),
        }
    }
}

impl Assignment {
    /// The constant that it adds to its variable, if that is all it does.
    pub fn step(&self) -> Option<f64> {
        let Expression::Apply(Operator::Add, terms) = &self.value else { return None };
        match terms[..] {
            [Expression::Variable(variable), Expression::Constant(step)]
            | [Expression::Constant(step), Expression::Variable(variable)] => {
                (variable == self.variable).then_some(step)
            }
            _ => None,
        }
    }
}

impl Target {
    pub fn expression(&self) -> Option<&Expression> {
        match self {
            Self::Condition(expression) | Self::Number(expression) => Some(expression),
            Self::Firings(_) => None,
        }
    }
}

impl Transition {
    /// The condition that it is enabled, priorities aside.
    pub fn enabling(&self) -> Expression {
        let has_weight = Expression::binary(Operator::Greater, self.weight.clone(), Expression::Constant(0.0));
        Expression::all([self.guard.clone(), has_weight])
    }
}

impl GuardedSystem {
    /// The condition that no transition is enabled.
    pub fn deadlock(&self) -> Expression {
        Expression::any(self.transitions.iter().map(Transition::enabling)).negated()
    }

    /// The model's own name for what may be called by an alias, or by a path through one.
    pub fn unaliased(&self, name: &str) -> String {
        let mut own = String::new();
        for part in name.strip_prefix("main.").unwrap_or(name).split_inclusive('.') {
            let (part, dot) = part.strip_suffix('.').map_or((part, ""), |part| (part, "."));
            own.push_str(part);
            own = self.aliases.get(&own).cloned().unwrap_or(own) + dot;
        }
        own
    }

    /// The transitions with this name.
    pub fn transitions_named(&self, name: &str) -> Vec<usize> {
        let name = self.unaliased(name);
        (0..self.transitions.len()).filter(|&index| self.transitions[index].name == name).collect()
    }
}
