//! Diagnostics for a terminal: the place, the line with the fault marked, and the hint.

use std::path::Path;

use treefall::workbench::Span;
use treefall::{Diagnostic, Severity};

pub fn render(diagnostics: &[Diagnostic], path: &Path, text: &str) -> String {
    let one = |diagnostic: &Diagnostic| {
        let severity = if diagnostic.severity == Severity::Error { "error" } else { "warning" };
        let place = diagnostic
            .line
            .zip(diagnostic.column)
            .map(|(line, column)| format!("{}:{line}:{column}: ", path.display()));
        let excerpt = diagnostic.span.and_then(|span| excerpt(text, span)).unwrap_or_default();
        let (message, hint) = (printable(&diagnostic.message), printable(&diagnostic.hint));
        format!("{}{severity}: {message}\n{excerpt}    hint: {hint}\n", place.unwrap_or_default())
    };
    diagnostics.iter().map(one).collect()
}

/// Text from a model, with nothing in it that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// The part of the line around the span, and carets under it.
fn excerpt(text: &str, span: Span) -> Option<String> {
    const REACH: usize = 60;
    let in_line = |character: &char| !matches!(character, '\n' | '\r');
    let mut before: Vec<char> = text.get(..span.start)?.chars().rev().take_while(in_line).take(REACH).collect();
    before.reverse();
    let after: Vec<char> = text.get(span.start..)?.chars().take_while(in_line).take(REACH).collect();
    let width = text.get(span.start..span.end)?.chars().take(after.len()).count().max(1);
    let line = printable(&before.iter().chain(&after).collect::<String>());
    (!line.trim().is_empty()).then(|| format!("    {line}\n    {}{}\n", " ".repeat(before.len()), "^".repeat(width)))
}
