//! Reads a text without analysing it: the editor's instant feedback.

use crate::diagnostic::{self, Diagnostic};
use crate::syntax::outline::Outline;
use crate::{Request, syntax};

/// What is known of a text before any engine runs.
#[derive(Clone, Debug, Default)]
pub struct Inspection {
    /// Errors, then warnings, each with its line, column, span and fix.
    pub diagnostics: Vec<Diagnostic>,
    /// Its tokens, names and parameters.
    pub outline: Outline,
    /// Whether it is a model.
    pub valid: bool,
}

/// Parses `text` with the request's parameters and page.
pub fn inspect(text: &str, request: &Request) -> Inspection {
    let mut parsed = syntax::parse(text, &request.syntax_options());
    diagnostic::locate(&mut parsed.diagnostics, text);
    Inspection { valid: parsed.model.is_some(), diagnostics: parsed.diagnostics, outline: parsed.outline }
}
