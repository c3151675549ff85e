//! Galileo: static and dynamic fault trees as text. docs/galileo.md is its manual.

mod attributes;
mod dormancy;
mod expression;
mod keywords;
mod resolve;
mod statement;
mod write;

pub(crate) use keywords::KEYWORDS;
pub(crate) use write::{name, parameter_name, write};

use super::draft::Draft;
use super::scan::Scanner;
use crate::diagnostic::Diagnostic;
use crate::model::declared::Formula;

/// Reads every statement, and resolves the names.
pub(super) fn read(text: &str) -> Draft {
    let mut reader = expression::Reader::new(text);
    let mut diagnostics = Vec::new();
    let statements = statement::read_all(&mut reader, &mut diagnostics);
    let expression::Reader { scanner: Scanner { tokens, faults, .. }, parameters, .. } = reader;
    diagnostics.extend(faults);
    let mut draft = resolve::resolve(statements, parameters, diagnostics);
    draft.outline.tokens = tokens;
    draft
}

/// A formula that stands alone and names no parameter, such as the value after `--set`.
pub(super) fn read_value(text: &str) -> Result<Formula, Diagnostic> {
    let mut reader = expression::Reader::new(text);
    let formula = reader.value()?;
    if reader.scanner.peek().is_some() || !reader.parameters.is_empty() {
        return Err(Diagnostic::error("this is no number", "Give a number such as 1e-3, or a formula of numbers."));
    }
    Ok(formula)
}
