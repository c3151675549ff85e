//! A gate's formula. Each nested formula becomes a gate of its own, named like `Parent/1`.

use roxmltree::Node;

use super::scope::{Scope, last_segment};
use super::{Read, Reader, content, expression};
use crate::diagnostic::{Diagnostic, Span, did_you_mean};
use crate::model::declared::{Element, ElementKind, Input};
use crate::model::tree::GateKind;
use crate::syntax::xml;

/// The connectives that have no attributes.
pub(super) const CONNECTIVES: [(&str, GateKind); 8] = [
    ("and", GateKind::And),
    ("or", GateKind::Or),
    ("not", GateKind::Not),
    ("xor", GateKind::Xor),
    ("nand", GateKind::Nand),
    ("nor", GateKind::Nor),
    ("iff", GateKind::Iff),
    ("imply", GateKind::Imply),
];

const REFERENCES: [&str; 4] = ["gate", "basic-event", "house-event", "event"];

impl Reader {
    /// The gate that the element `owner` is, given its formula.
    pub(super) fn gate(&mut self, formula: Node, owner: usize, scope: &Scope) -> Read<ElementKind> {
        self.connective(formula, &mut Nested { owner, count: 0 }, scope)
    }

    fn connective(&mut self, node: Node, nested: &mut Nested, scope: &Scope) -> Read<ElementKind> {
        let tag = xml::tag(node);
        if REFERENCES.contains(&tag) || tag == "constant" {
            return Ok(ElementKind::Gate {
                kind: GateKind::Or,
                inputs: vec![self.input(node, nested, scope)?],
                probability: None,
            });
        }
        let kind = kind(node)?;
        let mut inputs = Vec::new();
        for child in content(node) {
            inputs.push(self.input(child, nested, scope).map_err(|fault| self.draft.diagnostics.extend(fault)).ok());
        }
        Ok(ElementKind::Gate {
            kind,
            inputs: inputs.into_iter().collect::<Option<_>>().ok_or(None)?,
            probability: None,
        })
    }

    fn input(&mut self, node: Node, nested: &mut Nested, scope: &Scope) -> Read<Input> {
        if REFERENCES.contains(&xml::tag(node)) {
            let (name, span) = xml::required(node, "name")?;
            let Some(element) = self.events.find(name, scope) else {
                let hint = "Define it in this file; other files are never read. Outside its container, a private name needs its path.";
                self.draft.undefined(name, span, self.events.public(), hint, xml::escape);
                return Err(None);
            };
            self.draft.element_mentions.push((element, last_segment(name, span)));
            return Ok(Input { element, span });
        }
        nested.count += 1;
        let name = format!("{:.100}/{}", self.draft.tree.elements[nested.owner].name, nested.count);
        let kind = match xml::tag(node) {
            "constant" => ElementKind::House(expression::truth(node)?),
            _ => self.connective(node, nested, scope)?,
        };
        let span = xml::span(node);
        self.draft.tree.elements.push(Element { name, span, label: None, kind });
        Ok(Input { element: self.draft.tree.elements.len() - 1, span })
    }
}

/// Numbers the nested formulas of one named gate.
struct Nested {
    owner: usize,
    count: usize,
}

fn kind(node: Node) -> Result<GateKind, Diagnostic> {
    let count = |attribute| xml::required(node, attribute).and_then(|(text, span)| whole_number(text, span));
    match xml::tag(node) {
        "atleast" => Ok(GateKind::AtLeast(count("min")?)),
        "cardinality" => Ok(GateKind::Cardinality { min: count("min")?, max: count("max")? }),
        tag => CONNECTIVES.iter().find(|(known, _)| *known == tag).map(|&(_, kind)| kind).ok_or_else(|| {
            let known = CONNECTIVES.iter().map(|(known, _)| *known).chain(["atleast", "cardinality"]).chain(REFERENCES);
            let hint =
                did_you_mean(tag, known, "Use and, or, atleast, not, xor, nand, nor, iff, imply or cardinality.");
            Diagnostic::error(format!("`<{tag}>` is no connective and no event"), hint).at(xml::span(node))
        }),
    }
}

pub(super) fn whole_number(text: &str, span: Span) -> Result<usize, Diagnostic> {
    text.parse()
        .map_err(|_| Diagnostic::error(format!("`{text}` is no count"), "Write a whole number such as 2.").at(span))
}
