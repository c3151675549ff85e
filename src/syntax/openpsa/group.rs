//! The body of a common-cause group: its model, its distribution and its factors by level.

use roxmltree::Node;

use super::gate::whole_number;
use super::scope::Scope;
use super::{Read, Reader, content, only_content};
use crate::diagnostic::Diagnostic;
use crate::model::declared::{ElementKind, Formula, Group, GroupModel};
use crate::sorting::SharedSort;
use crate::syntax::xml;

impl Reader {
    pub(super) fn group(&mut self, node: Node, members: Vec<usize>, scope: &Scope) -> Read<()> {
        let (name, span) = xml::required(node, "name")?;
        let (model, model_span) = xml::required(node, "model")?;
        let known = GroupModel::NAMES.iter().find(|(.., known)| known.eq_ignore_ascii_case(model));
        let &(model, ..) = known.ok_or_else(|| {
            let hint = "Use beta-factor, MGL, alpha-factor or phi-factor.";
            Diagnostic::error(format!("there is no common-cause model `{model}`"), hint).at(model_span)
        })?;
        let (mut law, mut factors) = (None, Vec::new());
        for child in content(node) {
            match xml::tag(child) {
                "members" => {}
                "distribution" if law.is_none() => law = Some(self.expression(only_content(child)?, scope)?),
                "factor" => factors.push(child),
                "factors" => factors.extend(content(child)),
                other => {
                    let hint = "A group holds its members, one distribution and its factors.";
                    return Err(Some(
                        Diagnostic::error(format!("`<{other}>` is not expected here"), hint).at(xml::span(child)),
                    ));
                }
            }
        }
        let hint = "Add `<distribution>` with the total probability of one member.";
        let law =
            law.ok_or_else(|| Diagnostic::error(format!("the group `{name}` has no distribution"), hint).at(span))?;
        let factors = self.factors(&factors, model, members.len(), scope)?;
        members.iter().for_each(|&member| self.draft.tree.elements[member].kind = ElementKind::Member);
        self.draft.tree.groups.push(Group {
            name: name.to_owned(),
            span,
            model,
            members,
            law,
            divides_rate: false,
            factors,
        });
        Ok(())
    }

    /// The factors in the order of their levels. One without a level follows the one before it.
    fn factors(&mut self, nodes: &[Node], model: GroupModel, size: usize, scope: &Scope) -> Read<Vec<Formula>> {
        let first = model.first_level(size);
        let mut levelled: Vec<(usize, Node)> = Vec::new();
        for &node in nodes {
            let level = match xml::attribute(node, "level") {
                // Files give a beta factor the level 2 as well as the group's size; it can mean only one thing.
                Some((text, span)) if model != GroupModel::Beta => whole_number(text, span)?,
                _ => levelled.last().map_or(first, |(previous, _)| previous.saturating_add(1)),
            };
            levelled.push((level, node));
        }
        levelled.shared_sort_by_key(|(level, _)| *level);
        let read = |(expected, (level, node)): (usize, (usize, Node))| {
            if level != expected {
                let message = format!("this factor has level {level}, where {expected} is due");
                let hint = format!("This model takes one factor for each level from {first} up, with no gap.");
                return Err(Some(Diagnostic::error(message, hint).at(xml::span(node))));
            }
            self.expression(only_content(node)?, scope)
        };
        (first..).zip(levelled).map(read).collect()
    }
}
