//! A net as its file declares it: names are not yet looked up, and parameters not yet put in.

use rustc_hash::FxHashMap;

use crate::diagnostic::Span;
use crate::model::net::{ArcKind, Point};
use crate::syntax::outline::Token;
use crate::syntax::term::{Log, Name, Term};

/// The name of the measure that is the model's own failure.
pub(super) const FAILURE: &str = "failure";

#[derive(Default)]
pub(crate) struct Draft {
    pub(super) parameters: Vec<Parameter>,
    pub(super) places: Vec<Place>,
    pub(super) transitions: Vec<Transition>,
    pub(super) measures: Vec<Measure>,
    pub(super) tokens: Vec<Token>,
    pub(super) pages: Vec<String>,
    pub(super) log: Log,
}

pub(super) struct Parameter {
    pub name: Name,
    pub value: Option<Term>,
    /// Whether the file declares it an integer.
    pub whole: bool,
}

pub(super) struct Place {
    pub name: Name,
    /// What to call it instead of its name, which then is an alias.
    pub label: Option<String>,
    pub tokens: Term,
    pub capacity: Option<Term>,
    pub position: Option<Point>,
}

pub(super) struct Transition {
    pub name: Name,
    pub label: Option<String>,
    pub firing: Firing,
    pub guard: Option<Term>,
    pub arcs: Vec<Arc>,
    pub position: Option<Point>,
}

pub(super) enum Firing {
    /// With no `servers`, there are infinitely many.
    Timed { rate: Term, servers: Option<Term> },
    /// With no `weight`, the choice is left open.
    Immediate { weight: Option<Term>, priority: Term },
}

pub(super) struct Arc {
    pub kind: ArcKind,
    pub place: Name,
    pub multiplicity: Term,
}

pub(super) struct Measure {
    pub name: Name,
    pub term: Term,
    /// Whether a fault in it only drops it, with a warning: a project's measures may be out of date.
    pub optional: bool,
}

impl Place {
    pub fn new(name: Name) -> Self {
        Self { tokens: Term::number(0.0, name.span), name, label: None, capacity: None, position: None }
    }
}

impl Transition {
    pub fn new(name: Name, firing: Firing) -> Self {
        Self { name, label: None, firing, guard: None, arcs: Vec::new(), position: None }
    }
}

impl Firing {
    /// Stands in for one that has an error, so that the transition's name stays known.
    pub fn placeholder(span: Span) -> Self {
        Self::Immediate { weight: None, priority: Term::number(1.0, span) }
    }
}

impl Draft {
    /// Which of the pages, given with their names, is wanted.
    pub(super) fn choose_page(&mut self, pages: &[Name], wanted: Option<&str>, file: Span) -> Option<usize> {
        self.pages = pages.iter().map(|page| page.text.clone()).collect();
        crate::syntax::term::choose_page(pages, wanted, 0, &mut self.log).or_else(|| {
            let is_told = self.log.has_errors();
            if is_told { None } else { self.log.error(file, "the file holds no net", "Save a net in it first.") }
        })
    }

    /// The terms that must be whole numbers.
    pub(super) fn counts(&self) -> impl Iterator<Item = &Term> {
        let of_places = self.places.iter().flat_map(|place| std::iter::once(&place.tokens).chain(&place.capacity));
        let of_arcs = self.transitions.iter().flat_map(|transition| &transition.arcs).map(|arc| &arc.multiplicity);
        let of_firings = self.transitions.iter().filter_map(|transition| match &transition.firing {
            Firing::Timed { servers, .. } => servers.as_ref(),
            Firing::Immediate { priority, .. } => Some(priority),
        });
        of_places.chain(of_arcs).chain(of_firings)
    }

    /// Adds an arc that a file lists apart from its transition.
    pub(super) fn attach(&mut self, arc: Arc, transition: &Name, numbers: &FxHashMap<String, usize>) {
        let Some(&index) = numbers.get(&transition.text) else {
            let hint = "An arc joins a place and a transition: check its two ends and its kind.";
            self.log.unknown::<()>("transition", transition, numbers.keys().map(String::as_str), hint);
            return;
        };
        self.log.refer(self.transitions[index].name.span, transition.span);
        self.transitions[index].arcs.push(arc);
    }
}
