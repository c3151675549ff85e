//! Reads a text without analysing it: the editor's instant feedback.

use serde::{Deserialize, Serialize};

use crate::diagnostic::{self, Diagnostic};
use crate::syntax::outline::Outline;
use crate::{Request, syntax};

/// What is known of a text before any engine runs.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Inspection {
    /// Errors, then warnings, each with its line, column, span and fix.
    #[serde(with = "with_spans")]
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

/// A diagnostic's public form has no span and no fix, but the page needs them from its worker.
mod with_spans {
    use serde::{Deserialize, Deserializer, Serializer};

    use crate::diagnostic::{Diagnostic, Span};

    pub fn serialize<S: Serializer>(diagnostics: &[Diagnostic], serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(diagnostics.iter().map(|diagnostic| (diagnostic, diagnostic.span, &diagnostic.fix)))
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Diagnostic>, D::Error> {
        let parts = Vec::<(Diagnostic, Option<Span>, Option<String>)>::deserialize(deserializer)?;
        Ok(parts.into_iter().map(|(diagnostic, span, fix)| Diagnostic { span, fix, ..diagnostic }).collect())
    }
}
