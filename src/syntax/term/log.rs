//! What a reader gathers on its way: messages, definitions with their mentions, and the work done.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::Name;
use crate::diagnostic::{Diagnostic, Severity, Span, near_miss};
use crate::limits;
use crate::syntax::outline::Symbol;

/// A step that fails returns `None` once its error is here, so that nothing is reported twice.
#[derive(Default)]
pub(in crate::syntax) struct Log {
    pub diagnostics: Vec<Diagnostic>,
    /// While set, an error becomes a warning that starts with these words.
    pub lenient: Option<&'static str>,
    /// A class is read once for each instance, but each place in the text gets one message.
    reported: FxHashSet<(Span, bool)>,
    errors: usize,
    /// By the start of the definition.
    symbols: BTreeMap<usize, Symbol>,
    references: BTreeSet<(usize, usize, usize)>,
    terms: usize,
}

impl Log {
    pub fn report(&mut self, mut diagnostic: Diagnostic) {
        if let Some(consequence) = self.lenient.filter(|_| diagnostic.is_error()) {
            diagnostic.severity = Severity::Warning;
            diagnostic.message = format!("{consequence}: {}", diagnostic.message);
        }
        let is_new = diagnostic.span.is_none_or(|span| self.reported.insert((span, diagnostic.is_error())));
        let like_it = if diagnostic.is_error() { self.errors } else { self.diagnostics.len() - self.errors };
        if is_new && like_it <= limits::DIAGNOSTICS {
            self.errors += usize::from(diagnostic.is_error());
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn error<T>(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) -> Option<T> {
        self.report(Diagnostic::error(message, hint).at(span));
        None
    }

    pub fn warn(&mut self, span: Span, message: impl Into<String>, hint: impl Into<String>) {
        self.report(Diagnostic::warning(message, hint).at(span));
    }

    /// The value, or else none with the error reported.
    pub fn accept<T>(&mut self, result: Result<T, Diagnostic>) -> Option<T> {
        result.map_err(|fault| self.report(fault)).ok()
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Reports that there is no `noun` of this name, and offers the nearest of the candidates.
    pub fn unknown<'a, T>(
        &mut self,
        noun: &str,
        name: &Name,
        candidates: impl IntoIterator<Item = &'a str>,
        otherwise: &str,
    ) -> Option<T> {
        if self.diagnostics.len() > limits::DIAGNOSTICS && (self.has_errors() || self.lenient.is_some())
            || self.reported.contains(&(name.span, true))
        {
            return None;
        }
        let fault = Diagnostic::error(format!("there is no {noun} `{}`", name.text), otherwise).at(name.span);
        let is_bare = name.span.end - name.span.start == name.text.len();
        self.report(match near_miss(&name.text, candidates) {
            Some(near) => {
                let fix = (is_bare && !near.contains(' ')).then(|| near.to_owned());
                Diagnostic { hint: format!("Did you mean `{near}`?"), fix, ..fault }
            }
            None => fault,
        });
        None
    }

    pub fn duplicate(&mut self, name: &Name, hint: &str) {
        self.error::<()>(name.span, format!("`{}` is defined twice", name.text), hint);
    }

    /// Notes a definition for the editor. The first description of it stands.
    pub fn define(&mut self, name: &Name, detail: impl FnOnce() -> String) {
        let symbol =
            || Symbol { name: name.text.clone(), detail: detail(), definition: name.span, references: Vec::new() };
        self.symbols.entry(name.span.start).or_insert_with(symbol);
    }

    pub fn refer(&mut self, definition: Span, mention: Span) {
        if definition != mention {
            self.references.insert((definition.start, mention.start, mention.end));
        }
    }

    /// Takes over another log's definitions and mentions, but not its messages.
    pub fn adopt_symbols(&mut self, other: Self) {
        for (start, symbol) in other.symbols {
            self.symbols.entry(start).or_insert(symbol);
        }
        self.references.extend(other.references);
    }

    pub fn take_symbols(&mut self) -> Vec<Symbol> {
        for (definition, start, end) in std::mem::take(&mut self.references) {
            if let Some(symbol) = self.symbols.get_mut(&definition) {
                symbol.references.push(Span::new(start, end));
            }
        }
        std::mem::take(&mut self.symbols).into_values().collect()
    }

    /// Accounts for terms that are about to be made, as a small text can expand without end.
    pub fn spend(&mut self, terms: usize, span: Span) -> Option<()> {
        if self.is_exhausted() {
            return None;
        }
        self.terms = self.terms.saturating_add(terms);
        if !self.is_exhausted() {
            return Some(());
        }
        let message = format!("the model expands to more than {} terms", limits::SYSTEM_TERMS);
        self.error(span, message, "Look for instances, operators or synchronisations that multiply at each level.")
    }

    pub fn is_exhausted(&self) -> bool {
        self.terms > limits::SYSTEM_TERMS
    }
}
