//! Paths: they start in the scope where they are written; `owner` goes up and `main` to the top.

use super::hierarchy::{Hierarchy, Part};
use crate::syntax::term::{Name, joined};

/// Where a path breaks off.
pub(super) struct Missing {
    /// The last scope reached; none if the path goes on after something that has no parts.
    scope: Option<usize>,
    step: usize,
}

impl Hierarchy<'_> {
    /// What a path names, with no message if it names nothing.
    pub fn search(&mut self, scope: usize, path: &[Name]) -> Result<Part, Missing> {
        let mut part = Part::Scope(scope);
        for (step, name) in path.iter().enumerate() {
            let scope = match part {
                Part::Scope(scope) => scope,
                Part::Broken => break,
                _ => return Err(Missing { scope: None, step }),
            };
            part = match (
                self.scopes[scope].members.get(name.text.as_str()),
                name.text.as_str(),
                self.scopes[scope].owner,
            ) {
                (Some(&(definition, member)), ..) => {
                    self.log.refer(definition, name.span);
                    member
                }
                (None, "main", _) if step == 0 => Part::Scope(0),
                (None, "owner", Some(owner)) => Part::Scope(owner),
                _ => return Err(Missing { scope: Some(scope), step }),
            };
        }
        Ok(part)
    }

    /// What a path names, or else an error.
    pub fn find(&mut self, scope: usize, path: &[Name]) -> Option<Part> {
        let Missing { scope: last, step } = match self.search(scope, path) {
            Ok(Part::Broken) => return None,
            Ok(part) => return Some(part),
            Err(missing) => missing,
        };
        let name = &path[step];
        let Some(last) = last.map(|last| &self.scopes[last]) else {
            return self.log.error(
                name.span,
                format!("`{}` has no parts", joined(&path[..step]).text),
                "Remove the dot and what follows.",
            );
        };
        let is_outside = last.owner.is_some_and(|owner| self.scopes[owner].members.contains_key(name.text.as_str()));
        if step == 0 && is_outside {
            let message = format!("`{}` belongs to the block around this one", name.text);
            return self.log.error(name.span, message, format!("Write `owner.{}`.", name.text));
        }
        let symbols = self.library.symbols.keys().filter(|_| path.len() == 1);
        let known = last.members.keys().chain(symbols).copied().chain(["true", "false"]);
        self.log.unknown("name", name, known, "Declare it, or check its spelling: case matters.")
    }

    pub fn find_event(&mut self, scope: usize, path: &[Name]) -> Option<usize> {
        if let Part::Event(event) = self.find(scope, path)? {
            return Some(event);
        }
        let name = joined(path);
        self.log.error(name.span, format!("`{}` is no event", name.text), "Declare one with `event`.")
    }

    pub fn flat_name(&self, part: Part) -> &str {
        match part {
            Part::Scope(scope) => self.scopes[scope].prefix.trim_end_matches('.'),
            Part::Variable(variable) => &self.variables[variable].name.text,
            Part::Event(event) => &self.events[event].name.text,
            Part::Definition(definition) => &self.definitions[definition].name.text,
            Part::Broken => "",
        }
    }
}
