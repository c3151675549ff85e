//! PNML as PIPE and Storm write it: immediate unless `timed`, and one server unless `infiniteServer`.

use roxmltree::{Document, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::{Arc, Draft, Firing, Parameter, Place, Transition};
use super::embedded::{self, Embedded};
use crate::diagnostic::Diagnostic;
use crate::model::expression::Operator;
use crate::model::net::{ArcKind, Point};
use crate::syntax::term::{Dialect, Form, Name, Term};
use crate::syntax::xml;

/// PIPE draws a place 30 pixels wide.
const PIXELS_PER_UNIT: f64 = 15.0;

type Step = fn(&mut File, Node) -> Result<(), Diagnostic>;

pub(super) fn read(document: &Document, wanted: Option<&str>) -> Draft {
    let (root, mut draft) = (document.root_element(), Draft::default());
    let nets: Vec<Node> = xml::children(root).filter(|net| xml::tag(*net) == "net").collect();
    let name = |(index, net): (usize, &Node)| {
        embedded::name(*net, "id").unwrap_or_else(|_| Name::new((index + 1).to_string(), xml::span(*net)))
    };
    let names: Vec<Name> = nets.iter().enumerate().map(name).collect();
    let Some(chosen) = draft.choose_page(&names, wanted, xml::span(root)) else { return draft };
    let net = nets[chosen];
    if let Some(refusal) = refusal(net, &names[chosen]) {
        draft.log.report(refusal);
        return draft;
    }
    let is_pipe = net.descendants().any(|node| matches!(xml::tag(node), "token" | "arcpath" | "infiniteServer"));
    let mut file = File { draft, is_pipe, ..File::default() };
    let steps: [(&str, Step); 4] = [
        ("place", File::place),
        ("definition", File::definition),
        ("transition", File::transition),
        ("arc", File::arc),
    ];
    for (tag, step) in steps {
        for node in elements(net, tag) {
            let read = step(&mut file, node);
            file.draft.log.accept(read);
        }
    }
    choose_labels(&mut file.draft, &names[chosen]);
    file.draft
}

/// The net's elements of one kind, on whatever page.
fn elements<'a, 'text>(net: Node<'a, 'text>, tag: &'a str) -> impl Iterator<Item = Node<'a, 'text>> {
    let is_on_page = |node: &Node| node.parent().is_some_and(|parent| matches!(xml::tag(parent), "net" | "page"));
    net.descendants().filter(move |node| xml::tag(*node) == tag).filter(is_on_page)
}

fn refusal(net: Node, name: &Name) -> Option<Diagnostic> {
    let refuse = |node, what: &str, hint: &str| {
        Diagnostic::error(format!("the net `{}` {what}", name.text), hint).at(xml::span(node))
    };
    let find = |tags: &[&str]| net.descendants().find(|node| tags.contains(&xml::tag(*node)));
    if let Some(colour) = elements(net, "token").nth(1).or_else(|| find(&["hlinitialMarking", "hlinscription"])) {
        return Some(refuse(colour, "is a coloured net", "Unfold it first, so that it has one kind of token."));
    }
    if let Some(reference) = find(&["referencePlace", "referenceTransition"]) {
        return Some(refuse(
            reference,
            "has reference nodes",
            "Join its arcs to the places and transitions themselves.",
        ));
    }
    let untimed = elements(net, "transition").next().filter(|_| find(&["rate", "timed"]).is_none())?;
    Some(refuse(
        untimed,
        "has no rates",
        "Plain PNML carries none. Save it from PIPE or Storm, or as a GreatSPN project.",
    ))
}

/// Labels serve as names only if no name can then mean two things.
fn choose_labels(draft: &mut Draft, net: &Name) {
    let of_places = draft.places.iter_mut().map(|place| (&place.name, &mut place.label));
    let mut nodes: Vec<_> =
        of_places.chain(draft.transitions.iter_mut().map(|each| (&each.name, &mut each.label))).collect();
    let mut taken: FxHashSet<String> = nodes.iter().map(|(name, _)| name.text.clone()).collect();
    let clash =
        nodes.iter().filter_map(|(_, label)| label.as_ref()).find(|label| !taken.insert((*label).clone())).cloned();
    if let Some(clash) = clash {
        nodes.iter_mut().for_each(|(_, label)| **label = None);
        let message =
            format!("places and transitions go by their ids, because the name `{clash}` could mean two of them");
        draft.log.warn(net.span, message, "Use the ids in conditions.");
    }
}

/// The text of `<label><value>` or `<label><text>`.
fn label<'a>(node: Node<'a, '_>, name: &str) -> Option<Embedded<'a>> {
    let label = xml::children(node).find(|child| xml::tag(*child) == name)?;
    let inner = xml::children(label).find(|child| matches!(xml::tag(*child), "value" | "text"));
    Embedded::content(inner.unwrap_or(label)).or_else(|| Embedded::attribute(label, "value"))
}

fn flag(node: Node, name: &str) -> Result<bool, Diagnostic> {
    let Some(value) = label(node, name) else { return Ok(false) };
    let fault = || {
        Diagnostic::error(format!("`{name}` cannot be `{}`", value.trimmed()), "Write true or false.").at(value.span)
    };
    value.trimmed().to_lowercase().parse().map_err(|_| fault())
}

fn title(node: Node, id: &Name) -> Option<String> {
    label(node, "name").map(|name| name.trimmed().to_owned()).filter(|title| *title != id.text)
}

fn position(node: Node) -> Option<Point> {
    let graphics = xml::children(node).find(|child| xml::tag(*child) == "graphics")?;
    embedded::position(xml::children(graphics).find(|child| xml::tag(*child) == "position")?, PIXELS_PER_UNIT)
}

#[derive(Default)]
struct File {
    draft: Draft,
    /// Whether PIPE wrote it, rather than Storm.
    is_pipe: bool,
    transitions: FxHashMap<String, usize>,
    /// Of every place; 0 if it has none.
    capacities: FxHashMap<String, f64>,
    /// The named rates that read the marking, and so are no parameters.
    formulas: FxHashMap<String, Term>,
}

impl File {
    fn term(&mut self, value: &Embedded) -> Term {
        let mut term = self.draft.log.accept(value.term(Dialect::Pnml)).unwrap_or(Term::number(1.0, value.span));
        term.rewrite(&mut |part| {
            if let Form::Call(function, arguments) = &part.form
                && function.text == "cap"
                && let Some(&capacity) =
                    arguments.first().and_then(Term::lone_name).and_then(|place| self.capacities.get(&place.text))
            {
                *part = Term::number(capacity, part.span);
            }
        });
        term
    }

    /// A number of tokens, perhaps after the name of their colour.
    fn count(&mut self, node: Node, name: &str) -> Option<Term> {
        let value = label(node, name)?;
        let is_colour = |word: &&str| word.trim_start().starts_with(char::is_alphabetic) && !word.contains('(');
        let colour = value.text.split_once(',').map(|(colour, _)| colour).filter(is_colour);
        Some(self.term(&value.skip(colour.map_or(0, |colour| colour.len() + 1))))
    }

    fn place(&mut self, node: Node) -> Result<(), Diagnostic> {
        let mut place = Place::new(embedded::name(node, "id")?);
        (place.label, place.position) = (title(node, &place.name), position(node));
        place.tokens = self.count(node, "initialMarking").unwrap_or(place.tokens);
        // PIPE writes 0 for "none", and Storm -1.
        let is_none = |term: &Term| {
            term.literal() == Some(0.0)
                || matches!(&term.form, Form::Apply(Operator::Negate, of) if of[0].literal() == Some(1.0))
        };
        place.capacity = self.count(node, "capacity").filter(|term| !is_none(term));
        self.capacities.insert(place.name.text.clone(), place.capacity.as_ref().and_then(Term::literal).unwrap_or(0.0));
        self.draft.places.push(place);
        Ok(())
    }

    fn definition(&mut self, node: Node) -> Result<(), Diagnostic> {
        let name = embedded::name(node, "id")?;
        match Embedded::attribute(node, "expression").map(|value| self.term(&value)) {
            Some(formula) if formula.reads_tokens() => drop(self.formulas.insert(name.text, formula)),
            value => self.draft.parameters.push(Parameter { name, value, whole: false }),
        }
        Ok(())
    }

    fn transition(&mut self, node: Node) -> Result<(), Diagnostic> {
        let name = embedded::name(node, "id")?;
        let firing = self.firing(node, &name);
        let firing = self.draft.log.accept(firing).unwrap_or_else(|| Firing::placeholder(name.span));
        self.transitions.insert(name.text.clone(), self.draft.transitions.len());
        let (label, position) = (title(node, &name), position(node));
        self.draft.transitions.push(Transition { label, position, ..Transition::new(name, firing) });
        Ok(())
    }

    fn firing(&mut self, node: Node, name: &Name) -> Result<Firing, Diagnostic> {
        let rate = self.named_rate(node).or_else(|| label(node, "rate").map(|value| self.term(&value)));
        let one = Term::number(1.0, name.span);
        if flag(node, "timed")? {
            let servers = (!flag(node, "infiniteServer")?).then(|| one.clone());
            return Ok(Firing::Timed { rate: rate.unwrap_or(one), servers });
        }
        let priority = label(node, "priority").map_or(Term::number(0.0, name.span), |value| self.term(&value));
        let weight = Some(rate.unwrap_or(one)).filter(|weight| self.is_pipe || weight.literal() != Some(0.0));
        Ok(Firing::Immediate { weight, priority })
    }

    /// The rate that `rateDefinition` names: a parameter, or the formula itself if it reads the marking.
    fn named_rate(&mut self, node: Node) -> Option<Term> {
        let name = xml::children(node).find_map(|child| embedded::name(child, "rateDefinition").ok())?;
        let formula = self
            .formulas
            .get(&name.text)
            .filter(|formula| self.draft.log.spend(formula.span.end - formula.span.start, name.span).is_some());
        let formula = formula.cloned();
        Some(formula.unwrap_or_else(|| Term::new(Form::Path(vec![name.clone()]), name.span)))
    }

    fn arc(&mut self, node: Node) -> Result<(), Diagnostic> {
        let (source, target) = (embedded::name(node, "source")?, embedded::name(node, "target")?);
        let mut multiplicity = self.count(node, "inscription").unwrap_or(Term::number(1.0, source.span));
        let written = label(node, "type");
        let kind = match written.as_ref().map_or("normal", Embedded::trimmed) {
            "normal" if self.transitions.contains_key(&source.text) || self.capacities.contains_key(&target.text) => {
                ArcKind::Output
            }
            "normal" => ArcKind::Input,
            "inhibition" => ArcKind::Inhibitor,
            "inhibitor" => {
                if multiplicity.literal() != Some(1.0) {
                    let message = "as in PIPE 5, this inhibitor arc needs its place empty, whatever its inscription";
                    self.draft.log.warn(
                        multiplicity.span,
                        message,
                        "For a threshold, give it Storm's type `inhibition`.",
                    );
                }
                multiplicity = Term::number(1.0, multiplicity.span);
                ArcKind::Inhibitor
            }
            other => {
                let hint = "The types are normal, inhibitor and inhibition.";
                return Err(Diagnostic::error(format!("there is no type of arc `{other}`"), hint).at(xml::span(node)));
            }
        };
        let (place, transition) = if kind == ArcKind::Output { (target, source) } else { (source, target) };
        self.draft.attach(Arc { kind, place, multiplicity }, &transition, &self.transitions);
        Ok(())
    }
}
