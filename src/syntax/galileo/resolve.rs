//! From statements to a declared tree: every name is defined once and found.

use hashbrown::HashMap;

use super::expression::{self, Mentions, Name};
use super::statement::{Body, GateHead, Statement};
use super::{attributes, dormancy, keywords};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::declared::{Element, ElementKind, Formula, Input, Parameter};
use crate::model::tree::GateKind;
use crate::sorting::SharedSort;
use crate::syntax::draft::Draft;

pub(super) fn resolve(statements: Vec<Statement>, mentions: Mentions, diagnostics: Vec<Diagnostic>) -> Draft {
    let mut resolver = Resolver { draft: Draft { diagnostics, ..Draft::default() }, ..Resolver::default() };
    let (mut tops, mut parameters) = (Vec::new(), Vec::new());
    for statement in statements {
        match statement {
            Statement::Top(names) => tops.push(names),
            Statement::Parameter(name, formula) => parameters.push((name, formula)),
            Statement::Element(name, body) => resolver.define(&name, body),
        }
    }
    let temperatures = resolver.link_gates();
    resolver.parameters(parameters, mentions);
    resolver.tops(&tops);
    resolver.warn_of_slips();
    let mut draft = resolver.draft;
    dormancy::apply(&mut draft.tree, &temperatures, &mut draft.diagnostics);
    draft
}

#[derive(Default)]
struct Resolver {
    draft: Draft,
    elements: HashMap<String, usize>,
    /// Gates wait here until every name is defined.
    gates: Vec<(usize, GateHead, Vec<Name>)>,
}

impl Resolver {
    fn define(&mut self, name: &Name, body: Body) {
        match body {
            Body::Broken if self.elements.contains_key(&name.text) => {}
            Body::Broken => _ = self.add(name, Ok(ElementKind::Broken)),
            Body::Event(given) => _ = self.add(name, attributes::event(name, given)),
            Body::Gate { head, inputs } => {
                if let Some(index) = self.add(name, Ok(ElementKind::Broken)) {
                    self.gates.push((index, head, inputs));
                }
            }
            Body::Group { attributes: given, members } => {
                let group = attributes::group(name, given).map_err(|fault| self.draft.diagnostics.push(fault));
                let kind = if group.is_ok() { ElementKind::Member } else { ElementKind::Broken };
                let members: Vec<_> = members.iter().map(|member| self.add(member, Ok(kind.clone()))).collect();
                if let (Ok(mut group), Some(members)) = (group, members.into_iter().collect()) {
                    group.members = members;
                    self.draft.tree.groups.push(group);
                }
            }
        }
    }

    fn add(&mut self, name: &Name, kind: Result<ElementKind, Diagnostic>) -> Option<usize> {
        let elements = &mut self.draft.tree.elements;
        let diagnostics = &mut self.draft.diagnostics;
        let kind = kind.map_err(|fault| diagnostics.push(fault)).unwrap_or(ElementKind::Broken);
        if let Some(&earlier) = self.elements.get(&name.text) {
            let hint = match (&elements[earlier].kind, kind) {
                (ElementKind::Member, _) | (_, ElementKind::Member) => {
                    "A common-cause group defines its members. Remove the other definition."
                }
                _ => "Remove or rename one of them. To use an event under two gates, define it once and name it twice.",
            };
            diagnostics.push(Diagnostic::error(format!("`{}` is defined twice", name.text), hint).at(name.span));
            return None;
        }
        self.elements.insert(name.text.clone(), elements.len());
        elements.push(Element { name: name.text.clone(), span: name.span, label: None, kind });
        Some(elements.len() - 1)
    }

    fn find(&mut self, name: &Name) -> Option<Input> {
        if let Some(&element) = self.elements.get(&name.text) {
            self.draft.element_mentions.push((element, name.span));
            return Some(Input { element, span: name.span });
        }
        let hint = match keywords::gate(&name.text.to_lowercase()) {
            Some(_) => "It looks like a gate's kind: is a `;` missing before it?".to_owned(),
            None => format!("Define it, as in `{} lambda=1e-3;`.", super::write::name(&name.text)),
        };
        self.draft.undefined(
            &name.text,
            name.span,
            self.elements.keys().map(String::as_str),
            &hint,
            super::write::name,
        );
        None
    }

    /// Resolves the gates' inputs, and gives each element's mark as a spare gate.
    fn link_gates(&mut self) -> Vec<u8> {
        let mut temperatures = vec![0; self.draft.tree.elements.len()];
        for (index, head, names) in std::mem::take(&mut self.gates) {
            let inputs: Vec<Option<Input>> = names.iter().map(|name| self.find(name)).collect();
            if let (GateKind::AtLeast(needed), Some(promised)) = (head.kind, head.promised_inputs)
                && promised != names.len()
            {
                let message = format!("`{}` promises {promised} inputs, but there are {}", head.word.text, names.len());
                let mended = format!("{needed}of{}", names.len());
                let fault = Diagnostic::error(message, format!("Add or remove inputs, or write `{mended}`."));
                self.draft.diagnostics.push(fault.at(head.word.span).with_fix(mended));
            } else if let Some(inputs) = inputs.into_iter().collect() {
                temperatures[index] = dormancy::temperature(&head.word.text);
                self.draft.tree.elements[index].kind =
                    ElementKind::Gate { kind: head.kind, inputs, probability: head.probability };
            }
        }
        temperatures
    }

    /// Formulas have numbered the parameters that they name; those that none names come after.
    fn parameters(&mut self, definitions: Vec<(Name, Option<Formula>)>, mut mentions: Mentions) {
        let defined: Vec<String> = definitions.iter().map(|(name, _)| name.text.clone()).collect();
        let mut slots: HashMap<usize, Parameter> = HashMap::new();
        for (Name { text, span }, formula) in definitions {
            let count = mentions.len();
            let (index, uses) = mentions.entry_ref(&text).or_insert_with(|| (count, Vec::new()));
            let fault = if slots.contains_key(index) {
                Diagnostic::error(format!("the parameter `{text}` is defined twice"), "Remove one of them.")
            } else if span.end - span.start == text.len() && expression::constant(&text).is_some() {
                Diagnostic::error(
                    format!("`{text}` has a fixed meaning in formulas"),
                    "Give the parameter another name.",
                )
            } else {
                self.draft.parameter_mentions.extend(uses.iter().map(|&span| (*index, span)));
                slots.insert(*index, Parameter { name: text, span, formula });
                continue;
            };
            self.draft.diagnostics.push(fault.at(span));
        }
        let mut mentioned: Vec<_> = mentions.into_iter().collect();
        mentioned.shared_sort_by_key(|(_, (index, _))| *index);
        for (name, (index, uses)) in mentioned {
            let parameter = slots.remove(&index).unwrap_or_else(|| {
                let hint = format!("Define it, as in `param {name} = 1e-3;`. Values take no unit.");
                for &span in &uses {
                    self.draft.undefined(
                        &name,
                        span,
                        defined.iter().map(String::as_str),
                        &hint,
                        super::write::parameter_name,
                    );
                }
                // A stand-in value keeps the uses from being reported again.
                Parameter { name, span: Span::default(), formula: Some(Formula::number(1.0, Span::default())) }
            });
            self.draft.tree.parameters.push(parameter);
        }
    }

    fn tops(&mut self, statements: &[Vec<Name>]) {
        for names in statements.iter().skip(1) {
            let fault = Diagnostic::error(
                "there is a second `toplevel`",
                "Keep one. For several top events, write `toplevel A, B;`.",
            );
            self.draft.diagnostics.push(fault.at(names[0].span));
        }
        for name in statements.first().into_iter().flatten() {
            let Some(top) = self.find(name) else { continue };
            if self.draft.tree.elements[top.element].gate_kind().is_some_and(|kind| !kind.has_output()) {
                let message = format!("`{}` has no output, so it cannot be the top event", name.text);
                self.draft.diagnostics.push(Diagnostic::error(message, "Name a gate or an event.").at(name.span));
            }
            self.draft.tree.tops.push(top.element);
        }
        if statements.is_empty() && self.draft.diagnostics.is_empty() {
            let root = self.unused().next().map(|element| format!("toplevel {};", super::write::name(&element.name)));
            let hint = format!(
                "Start with `{}`.",
                root.as_deref().unwrap_or("toplevel T; T or A B; A lambda=1e-3; B prob=0.01;")
            );
            let fault = Diagnostic::error("the tree has no top event", hint).at(0..0);
            self.draft.diagnostics.push(root.into_iter().fold(fault, |fault, root| fault.with_fix(root + "\n")));
        }
    }

    /// The gates and events that nothing names, and that would have to be named to have any effect.
    fn unused(&self) -> impl Iterator<Item = &Element> {
        let mut used = vec![false; self.draft.tree.elements.len()];
        self.draft.element_mentions.iter().for_each(|&(element, _)| used[element] = true);
        let needs_use = |element: &Element| element.gate_kind().is_none_or(GateKind::has_output);
        self.draft
            .tree
            .elements
            .iter()
            .zip(used)
            .filter(move |(element, used)| !used && needs_use(element))
            .map(|(element, _)| element)
    }

    /// Warns of what is legal but most often a slip.
    fn warn_of_slips(&mut self) {
        if self.draft.diagnostics.iter().any(Diagnostic::is_error) {
            return;
        }
        let mut warnings = Vec::new();
        let mut folded: HashMap<String, &str> = HashMap::new();
        for Element { name, span, .. } in &self.draft.tree.elements {
            if let Some(other) = folded.insert(name.to_lowercase(), name) {
                let message = format!("`{name}` and `{other}` differ only in case, and are taken as two");
                warnings.push(
                    Diagnostic::warning(message, "If they are one, spell them alike and define it once.").at(*span),
                );
            }
        }
        if let [Element { name, span, .. }, others @ ..] = self.unused().collect::<Vec<_>>().as_slice() {
            let message = match others.len() {
                0 => format!("`{name}` is under no gate, so it plays no part"),
                others => format!("`{name}` and {others} more are under no gate, so they play no part"),
            };
            warnings.push(Diagnostic::warning(message, "Add it to a gate's inputs, or remove it.").at(*span));
        }
        self.draft.diagnostics.extend(warnings);
    }
}
