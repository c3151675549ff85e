//! GreatSPN projects, with GreatSPN's defaults: infinitely many servers, and `delay` for the rate.

mod division;
mod measures;

pub(super) use division::truncate;

use roxmltree::{Document, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Arc, Draft, Firing, Parameter, Place, Transition};
use super::embedded::{self, Embedded};
use crate::diagnostic::Diagnostic;
use crate::model::net::ArcKind;
use crate::syntax::term::{Dialect, Name, Term};
use crate::syntax::xml;

pub(super) fn read(document: &Document, wanted: Option<&str>) -> Draft {
    let (project, mut draft) = (document.root_element(), Draft::default());
    let pages: Vec<Node> = xml::children(project).filter(|page| xml::tag(*page) == "gspn").collect();
    let name = |page: &Node| embedded::name(*page, "name").unwrap_or_else(|_| Name::new("", xml::span(*page)));
    let names: Vec<Name> = pages.iter().map(name).collect();
    let Some(chosen) = draft.choose_page(&names, wanted, xml::span(project)) else { return draft };
    let elements: Vec<Node> = xml::children(pages[chosen]).flat_map(xml::children).collect();
    if let Some(refusal) = elements.iter().find_map(|&element| refusal(element, &names[chosen], names.len() > 1)) {
        draft.log.report(refusal);
        return draft;
    }
    let is_about_page = |node: &Node| {
        xml::tag(*node) == "measures" && node.attribute("gspn-name").map(str::trim) == Some(&names[chosen].text)
    };
    let measures: Vec<Node> = xml::children(project).filter(is_about_page).collect();
    let mut page = Page { draft, ..Page::default() };
    page.read(&elements, &measures);
    measures::read(&measures, &mut page.draft);
    page.draft
}

/// Why a page is no generalized stochastic Petri net, if this element makes it so.
fn refusal(element: Node, page: &Name, has_others: bool) -> Option<Diagnostic> {
    let given = |attribute| xml::attribute(element, attribute).map_or("", |(value, _)| value);
    let (what, advice) = match (xml::tag(element), given("type")) {
        ("color-class", _) => ("is a coloured net: it has the colour class", "Unfold it in GreatSPN"),
        ("place", _) if !given("domain").is_empty() => {
            ("is a coloured net: it has the coloured place", "Unfold it in GreatSPN")
        }
        ("place", "CONTINUOUS") => ("is a fluid net: it has the continuous place", "Make it discrete"),
        ("transition", "CONT") => ("is a fluid net: it has the continuous transition", "Make it exponential"),
        ("transition", "GEN") => {
            ("has a delay that is not exponential, in the general transition", "Replace it by exponential phases")
        }
        _ => return None,
    };
    let hint = format!("{advice}{}.", if has_others { ", or choose another page with --net" } else { "" });
    Some(Diagnostic::error(format!("the page `{}` {what} `{}`", page.text, given("name")), hint).at(xml::span(element)))
}

#[derive(Default)]
struct Page {
    draft: Draft,
    integers: FxHashSet<String>,
    reals: FxHashSet<String>,
    transitions: FxHashMap<String, usize>,
}

impl Page {
    fn read(&mut self, elements: &[Node], measures: &[Node]) {
        let is_parameter = |element: &&Node| matches!(xml::tag(**element), "constant" | "template");
        for &parameter in elements.iter().filter(is_parameter) {
            let kind = parameter.attribute("consttype").or(parameter.attribute("type")).unwrap_or_default().trim();
            let names = if kind == "INTEGER" { &mut self.integers } else { &mut self.reals };
            names.extend(parameter.attribute("name").map(|name| name.trim().to_owned()));
        }
        let bindings = measures::bindings(measures);
        for &element in elements.iter().filter(|element| xml::tag(**element) != "arc") {
            let read = match xml::tag(element) {
                "place" => self.place(element),
                "transition" => self.transition(element),
                "constant" | "template" => self.parameter(element, &bindings),
                "text-box" | "color-var" => Ok(()),
                other => {
                    let hint = "A page holds places, transitions, constants, templates and arcs.";
                    Err(Diagnostic::error(format!("`<{other}>` is no part of a net"), hint).at(xml::span(element)))
                }
            };
            self.draft.log.accept(read);
        }
        for &arc in elements.iter().filter(|element| xml::tag(**element) == "arc") {
            let read = self.arc(arc);
            self.draft.log.accept(read);
        }
    }

    /// An attribute in which `/` is real division.
    fn real(&mut self, node: Node, attribute: &str) -> Option<Term> {
        let value = Embedded::attribute(node, attribute)?;
        Some(self.draft.log.accept(value.term(Dialect::GreatSpn)).unwrap_or(Term::number(1.0, value.span)))
    }

    /// An attribute in which `/` truncates between integers.
    fn truncating(&mut self, node: Node, attribute: &str) -> Option<Term> {
        let mut term = self.real(node, attribute)?;
        truncate(&mut term, &self.integers);
        Some(term)
    }

    fn parameter(&mut self, node: Node, bindings: &FxHashMap<&str, Node>) -> Result<(), Diagnostic> {
        let name = embedded::name(node, "name")?;
        let whole = self.integers.contains(&name.text);
        let read = if whole { Self::truncating } else { Self::real };
        let value = read(self, node, if xml::tag(node) == "constant" { "value" } else { "last-binding" })
            .or_else(|| read(self, *bindings.get(name.text.as_str())?, "single-val"));
        self.draft.parameters.push(Parameter { name, value, whole });
        Ok(())
    }

    fn place(&mut self, node: Node) -> Result<(), Diagnostic> {
        let mut place = Place::new(embedded::name(node, "name")?);
        place.tokens = self.truncating(node, "marking").unwrap_or(place.tokens);
        place.position = embedded::position(node, 1.0);
        self.draft.places.push(place);
        Ok(())
    }

    fn transition(&mut self, node: Node) -> Result<(), Diagnostic> {
        let name = embedded::name(node, "name")?;
        let firing = self.firing(node, &name);
        let firing = self.draft.log.accept(firing).unwrap_or_else(|| Firing::placeholder(name.span));
        let mut transition = Transition::new(name, firing);
        transition.guard = self.truncating(node, "guard");
        transition.position = embedded::position(node, 1.0);
        self.transitions.insert(transition.name.text.clone(), self.draft.transitions.len());
        self.draft.transitions.push(transition);
        Ok(())
    }

    fn firing(&mut self, node: Node, name: &Name) -> Result<Firing, Diagnostic> {
        let one = || Term::number(1.0, name.span);
        match xml::required(node, "type")? {
            ("IMM", _) => {
                let weight = Some(self.real(node, "weight").unwrap_or_else(one));
                Ok(Firing::Immediate { weight, priority: self.truncating(node, "priority").unwrap_or_else(one) })
            }
            ("EXP", _) => {
                let rate = self.real(node, "delay").unwrap_or_else(one);
                let servers =
                    match xml::attribute(node, "nservers").map(|(servers, _)| servers.to_lowercase()).as_deref() {
                        None | Some("infinite") => None,
                        Some("single") => Some(one()),
                        Some(_) => self.truncating(node, "nservers"),
                    };
                let servers = if self.keeps_servers(&rate, servers.as_ref(), name) { servers } else { Some(one()) };
                Ok(Firing::Timed { rate, servers })
            }
            (other, span) => {
                Err(Diagnostic::error(format!("there is no transition type `{other}`"), "Write EXP or IMM.").at(span))
            }
        }
    }

    /// GreatSPN's solvers take any rate but a number or one real parameter as the whole rate.
    fn keeps_servers(&mut self, rate: &Term, servers: Option<&Term>, name: &Name) -> bool {
        if rate.literal().is_some() || rate.lone_name().is_some_and(|name| self.reals.contains(&name.text)) {
            return true;
        }
        if servers.and_then(Term::literal) != Some(1.0) && !rate.reads_tokens() {
            let message =
                format!("`{}` has one server, as in GreatSPN's solvers, because its rate is a formula", name.text);
            let hint = "To keep its servers, make the formula a real constant. To keep one, write nservers=\"1\".";
            self.draft.log.warn(rate.span, message, hint);
        }
        false
    }

    fn arc(&mut self, node: Node) -> Result<(), Diagnostic> {
        let (tail, head) = (embedded::name(node, "tail")?, embedded::name(node, "head")?);
        let (kind, place, transition) =
            match xml::attribute(node, "type").map_or_else(|| xml::required(node, "kind"), Ok)? {
                ("INPUT", _) => (ArcKind::Input, tail, head),
                ("OUTPUT", _) => (ArcKind::Output, head, tail),
                ("INHIBITOR", _) => (ArcKind::Inhibitor, tail, head),
                (other, span) => {
                    let hint = "Write INPUT, OUTPUT or INHIBITOR.";
                    return Err(Diagnostic::error(format!("there is no kind of arc `{other}`"), hint).at(span));
                }
            };
        let multiplicity = self.truncating(node, "mult").or_else(|| self.truncating(node, "multiplicity"));
        let arc = Arc { kind, multiplicity: multiplicity.unwrap_or(Term::number(1.0, place.span)), place };
        self.draft.attach(arc, &transition, &self.transitions);
        Ok(())
    }
}
