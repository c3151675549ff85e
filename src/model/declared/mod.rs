//! A fault tree as its author declared it: with parameters, formulas and common-cause groups.
//!
//! Both tree languages are read into this form and written from it. [`DeclaredTree::build`] checks
//! it once and gives the numeric [`FaultTree`](super::tree::FaultTree) that the engines take.

mod build;
mod common_cause;
mod deviate;
mod evaluate;
mod formula;
mod function;
mod gates;
mod laws;
mod order;
mod uncertainty;

pub(crate) use common_cause::{Group, GroupModel};
pub(crate) use evaluate::TimeFormula;
pub(crate) use formula::{Formula, Operation};
pub(crate) use function::{Deviate, Function, Lifetime};
pub(crate) use uncertainty::Uncertainty;

use super::tree::GateKind;
use crate::diagnostic::Span;

/// Parameters, elements and groups refer to each other by index, in any order; cycles are not yet excluded.
#[derive(Clone, Debug, Default)]
pub(crate) struct DeclaredTree {
    pub parameters: Vec<Parameter>,
    pub elements: Vec<Element>,
    pub groups: Vec<Group>,
    pub tops: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub name: String,
    pub span: Span,
    /// None until a request sets it.
    pub formula: Option<Formula>,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub name: String,
    pub span: Span,
    /// The author's description.
    pub label: Option<String>,
    pub kind: ElementKind,
}

#[derive(Clone, Debug)]
pub(crate) enum ElementKind {
    /// `probability` is that of a dependency, in place of the number in `kind`.
    Gate {
        kind: GateKind,
        inputs: Vec<Input>,
        probability: Option<Formula>,
    },
    /// `law` is the probability of being failed, most often a lifetime function of the time.
    Event {
        law: Formula,
        dormancy: Option<Formula>,
    },
    /// An event without a law, which is enough for cut sets.
    Unquantified,
    House(bool),
    /// An event whose law its common-cause group gives.
    Member,
    /// Its definition has an error that is reported already.
    Broken,
}

/// A mention of an element.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub element: usize,
    pub span: Span,
}

impl Element {
    pub fn inputs(&self) -> &[Input] {
        match &self.kind {
            ElementKind::Gate { inputs, .. } => inputs,
            _ => &[],
        }
    }

    pub fn gate_kind(&self) -> Option<GateKind> {
        match self.kind {
            ElementKind::Gate { kind, .. } => Some(kind),
            _ => None,
        }
    }
}
