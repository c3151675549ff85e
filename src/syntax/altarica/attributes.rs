//! Attributes and overrides. The outermost wins, and its expression is read where it is written.

use std::cmp::Reverse;

use super::declarations::Attribute;
use super::hierarchy::{Hierarchy, Override, Part, Scoped};
use crate::sorting::SharedSort;
use crate::syntax::term::{Name, Term, joined};

impl<'a> Hierarchy<'a> {
    /// Applies the attributes in the declaration of a variable or an event.
    pub fn set_own(&mut self, part: Part, (scope, attributes): Scoped<&'a [Attribute]>) -> Option<()> {
        let names = self.distinct(attributes)?;
        if let [Some(_), Some(reset)] = ["init", "reset"].map(|wanted| names.iter().find(|name| name.text == wanted)) {
            let hint = "Keep `init` for a state variable, or `reset` for a flow variable.";
            return self.log.error(reset.span, "a variable cannot have both `init` and `reset`", hint);
        }
        for (name, attribute) in names.iter().zip(attributes) {
            self.set(part, name, (scope, &attribute.value));
        }
        Some(())
    }

    pub fn apply_overrides(&mut self) {
        let mut overrides = std::mem::take(&mut self.overrides);
        overrides.shared_sort_by_key(|each| Reverse(each.depth));
        for Override { target, attributes: (scope, attributes), .. } in overrides {
            if self.distinct(attributes).is_some() {
                for Attribute { path, value } in attributes {
                    self.apply(target, path, (scope, value));
                }
            }
        }
    }

    /// The attributes' names, unless one is given twice.
    fn distinct(&mut self, attributes: &[Attribute]) -> Option<Vec<Name>> {
        let names: Vec<Name> = attributes.iter().map(|attribute| joined(&attribute.path)).collect();
        self.log.spend(names.len(), names.first().map(|name| name.span).unwrap_or_default())?;
        let mut seen = rustc_hash::FxHashSet::default();
        match names.iter().find(|name| !seen.insert(&name.text)) {
            Some(again) => self.log.error(again.span, format!("`{}` is given twice", again.text), "Keep one."),
            None => Some(names),
        }
    }

    fn apply(&mut self, target: usize, path: &[Name], value: Scoped<&'a Term>) -> Option<()> {
        let (last, before) = path.split_last()?;
        if let Ok(part @ (Part::Variable(_) | Part::Event(_))) = self.search(target, before) {
            return self.set(part, last, value);
        }
        match self.find(target, path)? {
            Part::Definition(index) if !self.definitions[index].is_observer => {
                self.definitions[index].term = value;
                Some(())
            }
            _ => {
                let name = joined(path);
                let hint = format!("To set an attribute, name it, as in `{0}.init` or `{0}.delay`.", name.text);
                self.log.error(name.span, format!("`{}` is no parameter", name.text), hint)
            }
        }
    }

    fn set(&mut self, part: Part, attribute: &Name, value: Scoped<&'a Term>) -> Option<()> {
        match (part, attribute.text.as_str()) {
            (Part::Variable(index), word @ ("init" | "reset")) => {
                let variable = &mut self.variables[index];
                (variable.is_flow, variable.initial) = (word == "reset", Some(value));
            }
            (Part::Event(index), "delay") => self.events[index].delay = Some(value),
            (Part::Event(index), "expectation") => self.events[index].expectation = Some(value),
            (Part::Event(index), "hidden") => self.events[index].hidden = Some(value),
            // Neither changes a model whose delays have no memory.
            (Part::Event(_), "policy") | (Part::Variable(_), "orientation") => {}
            (Part::Event(_), _) => {
                let known = ["delay", "expectation", "hidden"];
                return self.log.unknown(
                    "attribute",
                    attribute,
                    known,
                    "An event has `delay`, `expectation` and `hidden`.",
                );
            }
            _ => {
                return self.log.unknown(
                    "attribute",
                    attribute,
                    ["init", "reset"],
                    "A variable has `init` or `reset`.",
                );
            }
        }
        Some(())
    }
}
