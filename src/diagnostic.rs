//! Messages about a model or a request, and the places in the text that they point at.

use serde::{Deserialize, Serialize};

use crate::sorting::SharedSort;

/// A range of bytes in a model's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The bytes `start..end`.
    pub fn new(start: usize, end: usize) -> Self {
        Self { start, end }
    }

    /// The smallest span that covers both.
    pub fn join(self, other: Self) -> Self {
        Self::new(self.start.min(other.start), self.end.max(other.end))
    }
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// How much a [`Diagnostic`] matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The model or the request is invalid, or a result could not be computed.
    Error,
    /// The analysis goes on, under an assumption that the message states.
    Warning,
}

/// What is wrong, where, and what to try.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The line, from 1; none when the message is about no place in the text.
    pub line: Option<u32>,
    /// The column in characters, from 1.
    pub column: Option<u32>,
    /// What is wrong.
    pub message: String,
    /// What to try.
    pub hint: String,
    /// The bytes that the message is about.
    #[doc(hidden)]
    #[serde(skip)]
    pub span: Option<Span>,
    /// Text that mends the fault when it replaces the span.
    #[doc(hidden)]
    #[serde(skip)]
    pub fix: Option<String>,
}

impl Diagnostic {
    pub(crate) fn error(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            line: None,
            column: None,
            message: message.into(),
            hint: hint.into(),
            span: None,
            fix: None,
        }
    }

    pub(crate) fn warning(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(message, hint) }
    }

    pub(crate) fn at(self, span: impl Into<Span>) -> Self {
        Self { span: Some(span.into()), ..self }
    }

    pub(crate) fn with_fix(self, replacement: impl Into<String>) -> Self {
        Self { fix: Some(replacement.into()), ..self }
    }

    pub(crate) fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let (Some(line), Some(column)) = (self.line, self.column) {
            write!(formatter, "line {line}, column {column}: ")?;
        }
        write!(formatter, "{}. {}", self.message, self.hint)
    }
}

impl std::error::Error for Diagnostic {}

/// Fills in lines and columns from spans, in one pass over the text. Any line end counts as one.
pub(crate) fn locate(diagnostics: &mut [Diagnostic], text: &str) {
    let mut pending: Vec<(usize, &mut Diagnostic)> =
        diagnostics.iter_mut().filter_map(|found| Some((found.span?.start, found))).collect();
    pending.shared_sort_by_key(|(start, _)| *start);
    let mut characters = text.char_indices().peekable();
    let (mut line, mut column, mut previous) = (1, 1, ' ');
    for (start, diagnostic) in pending {
        while let Some((_, character)) = characters.next_if(|(offset, _)| *offset < start) {
            match character {
                '\n' if previous == '\r' => {}
                '\u{feff}' => {}
                _ if is_line_end(character) => (line, column) = (line + 1, 1),
                _ => column += 1,
            }
            previous = character;
        }
        (diagnostic.line, diagnostic.column) = (Some(line), Some(column));
    }
}

/// Whether an editor or a word processor would start a new line after this character.
pub(crate) fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\u{b}' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The candidate that `name` is most likely a slip for, if any is close enough.
pub(crate) fn near_miss<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    let wanted = name.to_lowercase();
    let allowed = (wanted.chars().count() / 3).clamp(1, 3);
    candidates
        .into_iter()
        .filter(|candidate| name.len() <= LONGEST_COMPARED && candidate.len().abs_diff(name.len()) <= 2 * allowed)
        .map(|candidate| (strsim::osa_distance(&wanted, &candidate.to_lowercase()), candidate))
        .filter(|(distance, _)| *distance <= allowed && *distance < wanted.chars().count())
        .min()
        .map(|(_, candidate)| candidate)
}

/// A hint that names the near miss, or else `otherwise`.
pub(crate) fn did_you_mean<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>, otherwise: &str) -> String {
    near_miss(name, candidates).map_or_else(|| otherwise.to_owned(), |near| format!("Did you mean `{near}`?"))
}
