//! Fault trees in the Open-PSA Model Exchange Format. docs/open-psa.md is its manual.

mod definitions;
mod expression;
mod gate;
mod group;
mod scope;
mod write;

pub(crate) use write::write;

use roxmltree::{Document, Node};

use super::draft::Draft;
use super::outline::Language;
use super::xml;
use crate::diagnostic::Diagnostic;
use crate::model::declared::ElementKind;
use definitions::Definition;
use scope::{Names, Scope};

/// Collects every definition first, because a name may be used before it is defined.
pub(super) fn read(document: &Document) -> Draft {
    let mut reader = Reader::default();
    reader.draft.outline.language = Language::OpenPsa;
    let root = document.root_element();
    if !matches!(xml::tag(root), "opsa-mef" | "open-psa") {
        let message = format!("an XML file that starts with `<{}>` is no model that Treefall knows", xml::tag(root));
        let hint = "It reads Open-PSA (`<opsa-mef>`), GreatSPN projects (`<project>`) and PNML (`<pnml>`).";
        reader.report(Diagnostic::error(message, hint).at(xml::span(root)));
        return reader.draft;
    }
    let mut definitions = Vec::new();
    reader.collect(root, &Scope::default(), &mut definitions);
    for (definition, node, scope) in definitions {
        if let Err(fault) = reader.fill(definition, node, &scope) {
            reader.draft.diagnostics.extend(fault);
        }
    }
    reader.find_tops(root);
    reader.warn_of_missing_laws();
    reader.draft
}

#[derive(Default)]
struct Reader {
    draft: Draft,
    events: Names,
    parameters: Names,
}

/// None stands for a fault that is reported already.
type Read<T> = Result<T, Option<Diagnostic>>;

impl Reader {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.draft.diagnostics.push(diagnostic);
    }

    fn fill(&mut self, definition: Definition, node: Node, scope: &Scope) -> Read<()> {
        match definition {
            Definition::Gate(index) => {
                self.draft.tree.elements[index].kind = self.gate(only_content(node)?, index, scope)?
            }
            Definition::BasicEvent(index) if content(node).next().is_none() => {
                self.draft.tree.elements[index].kind = ElementKind::Unquantified;
            }
            Definition::BasicEvent(index) => {
                let law = self.expression(only_content(node)?, scope)?;
                self.draft.tree.elements[index].kind = ElementKind::Event { law, dormancy: None };
            }
            Definition::HouseEvent(index) => {
                let state = content(node).next().is_some() && expression::truth(only_content(node)?)?;
                self.draft.tree.elements[index].kind = ElementKind::House(state);
            }
            Definition::Parameter(index) => {
                self.check_unit(node);
                self.draft.tree.parameters[index].formula = Some(self.expression(only_content(node)?, scope)?);
            }
            Definition::Group(members) => self.group(node, members, scope)?,
        }
        Ok(())
    }

    /// The top events are the gates that no gate names.
    fn find_tops(&mut self, root: Node) {
        let tree = &mut self.draft.tree;
        let mut named = vec![false; tree.elements.len()];
        tree.elements.iter().flat_map(|element| element.inputs()).for_each(|input| named[input.element] = true);
        let is_gate = |index: &usize| tree.elements[*index].gate_kind().is_some();
        tree.tops = (0..named.len()).filter(is_gate).filter(|&index| !named[index]).collect();
        if !(0..named.len()).any(|index| is_gate(&index)) && !self.draft.diagnostics.iter().any(Diagnostic::is_error) {
            let hint = "If the model is in several files, paste their contents into one `<opsa-mef>`.";
            self.report(Diagnostic::error("the file defines no gate", hint).at(xml::span(root)));
        }
    }

    fn warn_of_missing_laws(&mut self) {
        let elements = self.draft.tree.elements.iter();
        let lacking: Vec<_> = elements.filter(|element| matches!(element.kind, ElementKind::Unquantified)).collect();
        if let [first, others @ ..] = lacking.as_slice() {
            let who = if others.is_empty() { "has".to_owned() } else { format!("and {} more have", others.len()) };
            let hint = "Cut sets can be found without; every other measure needs an expression such as <float value=\"0.01\"/>.";
            let warning = Diagnostic::warning(format!("`{}` {who} no probability", first.name), hint).at(first.span);
            self.report(warning);
        }
    }
}

/// The child elements that carry meaning.
fn content<'a, 'text>(node: Node<'a, 'text>) -> impl Iterator<Item = Node<'a, 'text>> {
    xml::children(node).filter(|&child| !matches!(xml::tag(child), "label" | "attributes"))
}

fn only_content<'a, 'text>(node: Node<'a, 'text>) -> Result<Node<'a, 'text>, Diagnostic> {
    match content(node).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        ref found => {
            let message = format!("`<{}>` holds {} elements", xml::tag(node), found.len());
            Err(Diagnostic::error(message, "It takes exactly one formula or expression.").at(xml::span(node)))
        }
    }
}
