//! Writes the text language.

use super::Renaming;
use super::expression::{Binding, Printer};
use crate::model::net::{ArcKind, Point};
use crate::syntax::net::draft::{Draft, FAILURE, Firing, Measure, Parameter, Place, Transition};
use crate::syntax::term::Term;

pub(super) fn write(draft: &Draft) -> String {
    let names = Renaming::new(draft, str::to_owned, true);
    let printer = Printer { names: &names, is_greatspn: false, truncates: false };
    let sections: [String; 4] = [
        draft.parameters.iter().map(|each| parameter(each, &printer)).collect(),
        draft.places.iter().map(|each| place(each, &printer)).collect(),
        draft.transitions.iter().map(|each| transition(each, &printer)).collect(),
        draft.measures.iter().map(|each| measure(each, &printer)).collect(),
    ];
    sections.into_iter().filter(|section| !section.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The words and the term, unless the term is missing or is the default.
fn clause(words: &str, term: Option<&Term>, default: Option<f64>, printer: &Printer) -> String {
    let needed = term.filter(|term| default.is_none() || term.literal() != default);
    needed.map_or(String::new(), |term| format!(" {words} {}", printer.print(term)))
}

fn position(position: Option<Point>) -> String {
    let rounded = |coordinate: f64| format!("{coordinate:.2}").trim_end_matches('0').trim_end_matches('.').to_owned();
    position.map_or(String::new(), |(x, y)| format!(" at ({}, {})", rounded(x), rounded(y)))
}

fn parameter(parameter: &Parameter, printer: &Printer) -> String {
    format!("param {}{};\n", printer.value(&parameter.name), clause("=", parameter.value.as_ref(), None, printer))
}

fn place(place: &Place, printer: &Printer) -> String {
    let tokens = clause("=", Some(&place.tokens), Some(0.0), printer);
    let capacity = clause("capacity", place.capacity.as_ref(), None, printer);
    format!("place {}{tokens}{capacity}{};\n", printer.place(&place.name), position(place.position))
}

fn transition(transition: &Transition, printer: &Printer) -> String {
    let or_word = |words: &str, term: &Option<Term>, word: &str| match term {
        Some(term) => clause(words, Some(term), Some(1.0), printer),
        None => format!(" {words} {word}"),
    };
    let (keyword, firing) = match &transition.firing {
        Firing::Timed { rate, servers } => {
            ("timed", clause("rate", Some(rate), None, printer) + &or_word("servers", servers, "infinite"))
        }
        Firing::Immediate { weight, priority } => {
            ("immediate", or_word("weight", weight, "free") + &clause("priority", Some(priority), Some(1.0), printer))
        }
    };
    let [inputs, outputs, inhibitors] =
        [ArcKind::Input, ArcKind::Output, ArcKind::Inhibitor].map(|kind| arcs(transition, kind, printer));
    let unless = if inhibitors.is_empty() { inhibitors } else { format!(" unless{inhibitors}") };
    let (name, guard) =
        (printer.transition(&transition.name), clause("when", transition.guard.as_ref(), None, printer));
    format!("{keyword} {name}:{inputs} ->{outputs}{firing}{unless}{guard}{};\n", position(transition.position))
}

fn arcs(transition: &Transition, kind: ArcKind, printer: &Printer) -> String {
    let each = transition.arcs.iter().filter(|arc| arc.kind == kind).map(|arc| {
        let factor = printer.at_least(&arc.multiplicity, Binding::Atom);
        let place = printer.place(&arc.place);
        match factor.as_str() {
            "1" => format!(" {place}"),
            _ if arc.multiplicity.literal().is_some() || factor.starts_with('(') => format!(" {factor} * {place}"),
            _ => format!(" ({factor}) * {place}"),
        }
    });
    each.collect::<Vec<_>>().join(" +")
}

fn measure(measure: &Measure, printer: &Printer) -> String {
    let term = printer.print(&measure.term);
    if measure.name.text == FAILURE {
        format!("failure {term};\n")
    } else {
        format!("measure {} = {term};\n", printer.value(&measure.name))
    }
}
