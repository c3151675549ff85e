//! Writes a GreatSPN project. What GreatSPN lacks is written in other terms where that keeps the meaning.

use rustc_hash::FxHashMap;

use super::Renaming;
use super::expression::{Binding, Printer, is_condition};
use crate::diagnostic::Diagnostic;
use crate::model::expression::Operator;
use crate::model::net::{ArcKind, Point};
use crate::sorting::SharedSort;
use crate::syntax::net::draft::{Arc, Draft, Firing, Parameter, Transition};
use crate::syntax::term::{Form, Term, function};
use crate::syntax::xml::escape;

/// Words that GreatSPN's expressions reserve, beside its functions.
const RESERVED: [&str; 12] =
    ["true", "false", "when", "ever", "infinite", "single", "and", "or", "not", "all", "in", "x"];
/// Nodes that have no position go on a grid of this many columns, this far apart.
const GRID: (usize, f64) = (10, 6.0);

pub(super) fn write(draft: &Draft, losses: &mut Vec<Diagnostic>) -> String {
    let names = Renaming::new(draft, identifier, false);
    let capacities = draft.places.iter().filter_map(|place| Some((place.name.text.as_str(), place.capacity.as_ref()?)));
    let has_low_priority = |transition: &Transition| matches!(&transition.firing, Firing::Immediate { priority, .. } if priority.literal() == Some(0.0));
    let mut writer = Writer {
        real: Printer { names: &names, is_greatspn: true, truncates: false },
        integer: Printer { names: &names, is_greatspn: true, truncates: true },
        capacities: capacities.collect(),
        raises_priorities: draft.transitions.iter().any(has_low_priority),
        nodes: Vec::new(),
        losses,
    };
    for place in &draft.places {
        let marking = writer.integer.number(&place.tokens, Binding::Choice);
        writer.node("place", &[("name", writer.real.place(&place.name)), ("marking", marking)], place.position);
    }
    draft.transitions.iter().for_each(|transition| writer.transition(transition));
    draft.parameters.iter().for_each(|parameter| writer.parameter(parameter));
    let arcs: String =
        draft.transitions.iter().flat_map(|each| each.arcs.iter().map(|arc| writer.arc(arc, each))).collect();
    let (formulas, nodes) = (writer.formulas(draft), writer.nodes.concat());
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<project name=\"Net\" version=\"121\">\n  <gspn name=\"Net\">\n    \
         <nodes>\n{nodes}    </nodes>\n    <edges>\n{arcs}    </edges>\n  </gspn>\n  \
         <measures gspn-name=\"Net\" name=\"Measures\">\n    <assignments/>\n    <greatspn/>\n    \
         <formulas>\n      <formula language=\"ALL\"/>\n{formulas}    </formulas>\n  </measures>\n</project>\n"
    )
}

fn identifier(name: &str) -> String {
    let word: String =
        name.chars().map(|character| if character.is_ascii_alphanumeric() { character } else { '_' }).collect();
    let is_reserved = RESERVED.contains(&word.to_lowercase().as_str());
    if is_reserved || !word.starts_with(|first: char| !first.is_ascii_digit()) { format!("_{word}") } else { word }
}

fn element(tag: &str, attributes: &[(&str, String)]) -> String {
    let written: String = attributes.iter().map(|(name, value)| format!(" {name}=\"{}\"", escape(value))).collect();
    format!("      <{tag}{written}/>\n")
}

struct Writer<'a> {
    real: Printer<'a>,
    integer: Printer<'a>,
    capacities: FxHashMap<&'a str, &'a Term>,
    /// GreatSPN's priorities start at 1.
    raises_priorities: bool,
    nodes: Vec<String>,
    losses: &'a mut Vec<Diagnostic>,
}

impl Writer<'_> {
    fn node(&mut self, tag: &str, attributes: &[(&str, String)], position: Option<Point>) {
        let cell = |index: usize| GRID.1 * (index + 1) as f64;
        let (x, y) = position.unwrap_or((cell(self.nodes.len() % GRID.0), cell(self.nodes.len() / GRID.0)));
        self.nodes.push(element(tag, &[attributes, &[("x", format!("{x:.2}")), ("y", format!("{y:.2}"))]].concat()));
    }

    fn parameter(&mut self, parameter: &Parameter) {
        let (kind, printer) = if parameter.whole { ("INTEGER", &self.integer) } else { ("REAL", &self.real) };
        let name = ("name", printer.value(&parameter.name));
        match parameter.value.as_ref().map(|value| printer.number(value, Binding::Choice)) {
            Some(value) => self.node("constant", &[name, ("consttype", kind.to_owned()), ("value", value)], None),
            None => self.node("template", &[name, ("type", kind.to_owned())], None),
        }
    }

    fn transition(&mut self, transition: &Transition) {
        let mut attributes = vec![("name", self.real.transition(&transition.name))];
        match &transition.firing {
            Firing::Timed { rate, servers } => {
                let (delay, servers) = self.served(rate, servers.as_ref(), transition);
                attributes.extend([("type", "EXP".to_owned()), ("delay", delay), ("nservers", servers)]);
            }
            Firing::Immediate { weight, priority } => {
                if weight.is_none() {
                    let message = format!("the free choice `{}` gets the weight 1", transition.name.text);
                    self.losses
                        .push(Diagnostic::warning(message, "GreatSPN leaves no choice open.").at(transition.name.span));
                }
                let weight = weight.as_ref().map_or("1".to_owned(), |weight| self.real.number(weight, Binding::Choice));
                let priority = match (self.raises_priorities, priority.literal()) {
                    (true, Some(level)) => (level + 1.0).to_string(),
                    (true, None) => self.integer.number(priority, Binding::Sum) + " + 1",
                    (false, _) => self.integer.number(priority, Binding::Choice),
                };
                attributes.extend([("type", "IMM".to_owned()), ("weight", weight), ("priority", priority)]);
            }
        }
        attributes.extend(self.guard(transition).map(|guard| ("guard", guard)));
        self.node("transition", &attributes, transition.position);
    }

    /// The delay and the servers. GreatSPN gives a formula one server, so there the servers join the formula.
    fn served(&self, rate: &Term, servers: Option<&Term>, transition: &Transition) -> (String, String) {
        let is_real =
            |name: &str| self.real.names.values.contains_key(name) && !self.real.names.integers.contains(name);
        let is_simple = rate.literal().is_some() || rate.lone_name().is_some_and(|name| is_real(&name.text));
        if is_simple || servers.and_then(Term::literal) == Some(1.0) {
            let servers =
                servers.map_or("Infinite".to_owned(), |servers| self.integer.number(servers, Binding::Choice));
            return (self.real.number(rate, Binding::Choice), servers);
        }
        let mut taken: Vec<(String, Vec<Term>)> = Vec::new();
        for (place, arcs) in by_place(transition, |arc| arc.kind == ArcKind::Input) {
            taken.push((self.real.place(&place.place), arcs.into_iter().map(|arc| arc.multiplicity.clone()).collect()));
        }
        let degree = |(place, counts): (String, Vec<Term>)| match self
            .real
            .number(&Term::apply(Operator::Add, counts), Binding::Choice)
        {
            count if count == "1" => format!("#{place}"),
            count if count.parse::<u32>().is_ok_and(|count| count > 0) => format!("Floor[Fract[#{place}, {count}]]"),
            count => format!("If[{count} > 0, Floor[Fract[#{place}, {count}]], {}]", i32::MAX),
        };
        let limits = servers
            .map(|servers| self.real.number(servers, Binding::Sign))
            .into_iter()
            .chain(taken.into_iter().map(degree));
        let busy = limits.reduce(|least, next| format!("Min[{least}, {next}]")).unwrap_or_default();
        (format!("{} * {busy}", self.real.number(rate, Binding::Product)), "1".to_owned())
    }

    /// The transition's own guard, and that it passes no capacity.
    fn guard(&self, transition: &Transition) -> Option<String> {
        let is_limited =
            |arc: &Arc| arc.kind != ArcKind::Inhibitor && self.capacities.contains_key(arc.place.text.as_str());
        let mut conditions: Vec<Term> = transition.guard.iter().cloned().collect();
        for (first, arcs) in by_place(transition, is_limited) {
            let gain = |arc: &&Arc| match arc.kind {
                ArcKind::Input => Term::apply(Operator::Negate, vec![arc.multiplicity.clone()]),
                _ => arc.multiplicity.clone(),
            };
            if arcs.iter().any(|arc| arc.kind == ArcKind::Output) {
                let tokens = Term::new(Form::Tokens(first.place.clone()), first.place.span);
                let after = Term::apply(Operator::Add, std::iter::once(tokens).chain(arcs.iter().map(gain)).collect());
                conditions.push(Term::apply(
                    Operator::LessOrEqual,
                    vec![after, self.capacities[first.place.text.as_str()].clone()],
                ));
            }
        }
        (!conditions.is_empty()).then(|| self.integer.print(&Term::apply(Operator::And, conditions)))
    }

    fn arc(&self, arc: &Arc, transition: &Transition) -> String {
        let (place, transition) = (self.real.place(&arc.place), self.real.transition(&transition.name));
        let (kind, tail, head) = match arc.kind {
            ArcKind::Input => ("INPUT", place, transition),
            ArcKind::Output => ("OUTPUT", transition, place),
            ArcKind::Inhibitor => ("INHIBITOR", place, transition),
        };
        let multiplicity = self.integer.number(&arc.multiplicity, Binding::Choice);
        element("arc", &[("kind", kind.to_owned()), ("tail", tail), ("head", head), ("mult", multiplicity)])
    }

    fn formulas(&mut self, draft: &Draft) -> String {
        let mut formulas = String::new();
        for measure in &draft.measures {
            let Some(index) = self.index(&measure.term, draft) else {
                let message = format!("the measure `{}` is left out", measure.name.text);
                let hint = "GreatSPN's indices cannot use `deadlock` or other measures, and take only plain sums of throughputs.";
                self.losses.push(Diagnostic::warning(message, hint).at(measure.name.span));
                continue;
            };
            let language = ("language", "PERFORMANCE_INDEX".to_owned());
            formulas += &element("formula", &[("comment", measure.name.text.clone()), language, ("expr", index)]);
        }
        formulas
    }

    /// The term as a sum of `c P{…}`, `c E{…}` and `c X{…}`, if it is one.
    fn index(&self, term: &Term, draft: &Draft) -> Option<String> {
        if self.is_about_marking(term, draft) {
            return Some(format!("{}{{{}}}", if is_condition(term) { 'P' } else { 'E' }, self.real.print(term)));
        }
        let single = |term: &Term| {
            self.index(term, draft)
                .filter(|_| !matches!(term.form, Form::Apply(..)) || self.is_about_marking(term, draft))
        };
        match &term.form {
            Form::Call(name, arguments) if function(&name.text).is_none() => {
                Some(format!("X{{{}}}", self.real.transition(arguments.first()?.lone_name()?)))
            }
            Form::Apply(Operator::Multiply, factors) if factors.len() == 2 => {
                let factor = factors.iter().position(|factor| factor.literal().is_some())?;
                Some(format!("{} {}", self.real.print(&factors[factor]), single(&factors[1 - factor])?))
            }
            Form::Apply(Operator::Add, terms) => {
                let signed = |term: &Term| match &term.form {
                    Form::Apply(Operator::Negate, inner) if !matches!(inner[0].form, Form::Apply(Operator::Add, _)) => {
                        Some(format!(" - {}", self.index(&inner[0], draft)?))
                    }
                    _ => Some(format!(" + {}", self.index(term, draft)?)),
                };
                Some(terms.iter().map(signed).collect::<Option<String>>()?.trim_start_matches([' ', '+']).to_owned())
            }
            _ => None,
        }
    }

    /// Whether the term reads only places and parameters.
    fn is_about_marking(&self, term: &Term, draft: &Draft) -> bool {
        match &term.form {
            Form::Path(path) => {
                self.real.names.places.contains_key(path[0].text.as_str())
                    || draft.parameters.iter().any(|each| each.name.text == path[0].text)
            }
            Form::Call(name, _) if function(&name.text).is_none() => false,
            _ => term.operands().iter().all(|operand| self.is_about_marking(operand, draft)),
        }
    }
}

/// The chosen arcs of a transition, gathered by place, each group with its first.
fn by_place(transition: &Transition, chosen: impl Fn(&Arc) -> bool) -> Vec<(&Arc, Vec<&Arc>)> {
    let mut arcs: Vec<&Arc> = transition.arcs.iter().filter(|arc| chosen(arc)).collect();
    arcs.shared_sort_by_key(|arc| &arc.place.text);
    arcs.chunk_by(|one, other| one.place.text == other.place.text).map(|group| (group[0], group.to_vec())).collect()
}
