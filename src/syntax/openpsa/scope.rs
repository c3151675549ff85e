//! Open-PSA's names. A public one is known everywhere; a private one inside its container, and by its path outside.

use hashbrown::HashMap;

use crate::diagnostic::Span;

/// A fault tree or a component, or the top of the file.
#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The containers' names, each followed by a dot.
    path: std::rc::Rc<str>,
    /// The role of what is defined here without one.
    pub private: bool,
}

impl Scope {
    pub fn inner(&self, name: &str, private: bool) -> Self {
        Self { path: format!("{}{name}.", self.path).into(), private }
    }

    pub fn path_bytes(&self) -> usize {
        self.path.len()
    }
}

/// One namespace: that of events and gates, or that of parameters.
#[derive(Default)]
pub(super) struct Names {
    by_path: HashMap<String, usize>,
    public: HashMap<String, usize>,
}

impl Names {
    /// Gives the name to show, which for a private one is its path; or the index that has this name already.
    pub fn define(&mut self, name: &str, scope: &Scope, private: bool, index: usize) -> Result<String, usize> {
        let path = format!("{}{name}", scope.path);
        if let Some(&earlier) = self.by_path.get(&path).or_else(|| self.public.get(name).filter(|_| !private)) {
            return Err(earlier);
        }
        self.by_path.insert(path.clone(), index);
        if private {
            return Ok(path);
        }
        self.public.insert(name.to_owned(), index);
        Ok(name.to_owned())
    }

    /// Looks in the scope itself, then among public names, then in the scopes around it, and so also by full path.
    pub fn find(&self, name: &str, scope: &Scope) -> Option<usize> {
        let within = |path: &str| self.by_path.get(&format!("{path}{name}"));
        let outer =
            || scope.path.rmatch_indices('.').skip(1).map(|(dot, _)| &scope.path[..=dot]).chain([""]).find_map(within);
        within(&scope.path).or_else(|| self.public.get(name)).or_else(outer).copied()
    }

    pub fn public(&self) -> impl ExactSizeIterator<Item = &str> {
        self.public.keys().map(String::as_str)
    }
}

/// The part of a reference that is the name itself, without the containers before it.
pub(super) fn last_segment(reference: &str, span: Span) -> Span {
    match reference.rfind('.') {
        Some(dot) if span.end - span.start == reference.len() => Span::new(span.start + dot + 1, span.end),
        _ => span,
    }
}
