//! The first pass: walks the containers, gives every definition its index, and names what is not supported.

use roxmltree::Node;

use super::scope::Scope;
use super::{Reader, content};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::limits;
use crate::model::declared::{Element, ElementKind, Formula, Parameter};
use crate::syntax::xml;

/// A definition whose body is still to be read, with the index that it was given.
pub(super) enum Definition {
    Gate(usize),
    BasicEvent(usize),
    HouseEvent(usize),
    Parameter(usize),
    /// With its members.
    Group(Vec<usize>),
}

type Pending<'a, 'text> = Vec<(Definition, Node<'a, 'text>, Scope)>;

const KNOWN: [&str; 8] = [
    "define-fault-tree",
    "define-component",
    "model-data",
    "define-gate",
    "define-basic-event",
    "define-house-event",
    "define-parameter",
    "define-CCF-group",
];

impl Reader {
    /// Recurses on the nesting of components, which the XML reader has bounded.
    pub(super) fn collect<'a, 'text>(
        &mut self,
        container: Node<'a, 'text>,
        scope: &Scope,
        pending: &mut Pending<'a, 'text>,
    ) {
        for node in content(container) {
            let definition = match xml::tag(node) {
                "model-data" => {
                    self.collect(node, scope, pending);
                    continue;
                }
                "define-fault-tree" | "define-component" => {
                    match inner_scope(node, scope) {
                        Ok(inner) => self.collect(node, &inner, pending),
                        Err(fault) => self.report(fault),
                    }
                    continue;
                }
                "define-gate" => self.define_element(node, scope).map(Definition::Gate),
                "define-basic-event" => self.define_element(node, scope).map(Definition::BasicEvent),
                "define-house-event" => self.define_element(node, scope).map(Definition::HouseEvent),
                "define-parameter" => self.define_parameter(node, scope).map(Definition::Parameter),
                "define-CCF-group" => self.define_members(node, scope).map(Definition::Group),
                _ => Err(unsupported(node)),
            };
            match definition {
                Ok(definition) => pending.push((definition, node, scope.clone())),
                Err(fault) => self.report(fault),
            }
        }
    }

    fn define_element(&mut self, node: Node, scope: &Scope) -> Result<usize, Diagnostic> {
        let (name, span) = xml::required(node, "name")?;
        let index = self.draft.tree.elements.len();
        let name = self.events.define(name, scope, is_private(node, scope)?, index).map_err(|_| {
            let hint = "Remove or rename one, or make it private. A common-cause group defines its members itself.";
            Diagnostic::error(format!("`{name}` is defined twice"), hint).at(span)
        })?;
        let label = xml::children(node).find(|&child| xml::tag(child) == "label").and_then(|label| label.text());
        let label =
            label.map(|text| text.split_whitespace().collect::<Vec<_>>().join(" ")).filter(|text| !text.is_empty());
        self.draft.tree.elements.push(Element { name, span, label, kind: ElementKind::Broken });
        Ok(index)
    }

    fn define_parameter(&mut self, node: Node, scope: &Scope) -> Result<usize, Diagnostic> {
        let (name, span) = xml::required(node, "name")?;
        let index = self.draft.tree.parameters.len();
        let name = (self.parameters.define(name, scope, is_private(node, scope)?, index)).map_err(|_| {
            Diagnostic::error(format!("the parameter `{name}` is defined twice"), "Remove or rename one.").at(span)
        })?;
        // The stand-in stays if the expression has an error, and keeps the uses from being reported too.
        self.draft.tree.parameters.push(Parameter { name, span, formula: Some(Formula::number(1.0, span)) });
        Ok(index)
    }

    fn define_members(&mut self, group: Node, scope: &Scope) -> Result<Vec<usize>, Diagnostic> {
        let members = xml::children(group).filter(|&child| xml::tag(child) == "members").flat_map(xml::children);
        let defined: Vec<_> = members.map(|member| self.define_element(member, scope)).collect();
        defined.into_iter().collect()
    }
}

fn inner_scope(node: Node, scope: &Scope) -> Result<Scope, Diagnostic> {
    let (name, span) = xml::required(node, "name")?;
    let inner = scope.inner(name, is_private(node, scope)?);
    if inner.path_bytes() > limits::PATH_BYTES {
        let message = format!("the path of this container is longer than {} bytes", limits::PATH_BYTES);
        return Err(Diagnostic::error(message, "Shorten the names of the containers.").at(span));
    }
    Ok(inner)
}

fn is_private(node: Node, scope: &Scope) -> Result<bool, Diagnostic> {
    match xml::attribute(node, "role") {
        None => Ok(scope.private),
        Some(("private", _)) => Ok(true),
        Some(("public", _)) => Ok(false),
        Some((other, span)) => {
            Err(Diagnostic::error(format!("there is no role `{other}`"), "Write public or private.").at(span))
        }
    }
}

/// A warning if the fault trees' own figures stand without this element, and otherwise an error.
fn unsupported(node: Node) -> Diagnostic {
    let tag = xml::tag(node);
    let named = xml::attribute(node, "name").map(|(name, _)| format!(" `{name}`")).unwrap_or_default();
    let what = tag.trim_start_matches("define-").replace('-', " ");
    let diagnostic = match tag {
        "define-event-tree"
        | "define-initiating-event"
        | "define-initiating-event-group"
        | "define-rule"
        | "define-consequence"
        | "define-consequence-group"
        | "define-alignment"
        | "define-extern-library"
        | "define-extern-function" => Diagnostic::warning(
            format!("the {what}{named} is not analysed"),
            "Only the file's fault trees are, each on its own.",
        ),
        "define-substitution" => Diagnostic::error(
            format!("the substitution{named} is not supported"),
            "It would change the results. Remove it, or write it into the tree with `not`.",
        ),
        "include" => Diagnostic::error("includes are never followed", "Paste the other file's definitions here."),
        _ => Diagnostic::error(
            format!("`<{tag}>` is not expected here"),
            did_you_mean(tag, KNOWN, "Only definitions can stand here."),
        ),
    };
    diagnostic.at(xml::span(node))
}
