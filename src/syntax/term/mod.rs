//! Expressions as nets and AltaRica models write them: one grammar, one type checker, one log.

mod functions;
mod grammar;
mod log;
mod reader;
mod settings;
mod typing;
mod vocabulary;

pub(super) use functions::{function, function_name};
pub(super) use log::Log;
pub(super) use reader::{Dialect, Reader};
pub(super) use settings::{check_settings, choose_page, setting};
pub(super) use typing::{Names, Typed, built_in, resolve, resolve_all, resolve_as};
pub(crate) use vocabulary::parse_target;
pub(super) use vocabulary::{Meaning, Vocabulary};

use crate::diagnostic::Span;
use crate::model::expression::Operator;

/// A name where it is written.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// An expression whose names are not yet looked up.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub form: Form,
    pub span: Span,
    depth: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Form {
    /// `whole` if it is written with digits alone.
    Number {
        value: f64,
        whole: bool,
    },
    Truth(bool),
    /// A name, or several joined by dots.
    Path(Vec<Name>),
    /// The tokens in a place.
    Tokens(Name),
    Apply(Operator, Vec<Term>),
    Call(Name, Vec<Term>),
}

impl Name {
    pub fn new(text: impl Into<String>, span: Span) -> Self {
        Self { text: text.into(), span }
    }
}

/// A path as it is written, which must not be empty.
pub(super) fn joined(path: &[Name]) -> Name {
    let parts: Vec<&str> = path.iter().map(|name| name.text.as_str()).collect();
    Name::new(parts.join("."), path[0].span.join(path[path.len() - 1].span))
}

impl Term {
    pub fn new(form: Form, span: Span) -> Self {
        let mut term = Self { form, span, depth: 1 };
        term.depth += term.operands().iter().map(|operand| operand.depth).max().unwrap_or(0);
        term
    }

    pub fn number(value: f64, span: Span) -> Self {
        Self::new(Form::Number { value, whole: value.fract() == 0.0 }, span)
    }

    /// The operator applied to one or more operands.
    pub fn apply(operator: Operator, operands: Vec<Self>) -> Self {
        let span = operands.iter().map(|operand| operand.span).reduce(Span::join).unwrap_or_default();
        Self::new(Form::Apply(operator, operands), span)
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn literal(&self) -> Option<f64> {
        if let Form::Number { value, .. } = self.form { Some(value) } else { None }
    }

    /// The name, if the term is nothing else.
    pub fn lone_name(&self) -> Option<&Name> {
        match &self.form {
            Form::Path(path) if path.len() == 1 => path.first(),
            _ => None,
        }
    }

    pub fn operands(&self) -> &[Self] {
        match &self.form {
            Form::Apply(_, operands) | Form::Call(_, operands) => operands,
            _ => &[],
        }
    }

    pub fn reads_tokens(&self) -> bool {
        matches!(self.form, Form::Tokens(_)) || self.operands().iter().any(Self::reads_tokens)
    }

    /// Calls `visit` for each path in the term.
    pub fn visit_paths(&self, visit: &mut dyn FnMut(&[Name])) {
        if let Form::Path(path) = &self.form {
            visit(path);
        }
        self.operands().iter().for_each(|operand| operand.visit_paths(visit));
    }

    /// Lets `change` alter each part of the term, the inner ones first.
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Self)) {
        if let Form::Apply(_, operands) | Form::Call(_, operands) = &mut self.form {
            operands.iter_mut().for_each(|operand| operand.rewrite(change));
        }
        change(self);
    }

    /// Moves every span, for a term that was read out of a larger text.
    pub fn relocate(&mut self, moved: &dyn Fn(Span) -> Span) {
        self.rewrite(&mut |term| {
            term.span = moved(term.span);
            match &mut term.form {
                Form::Path(path) => path.iter_mut().for_each(|name| name.span = moved(name.span)),
                Form::Tokens(name) | Form::Call(name, _) => name.span = moved(name.span),
                _ => {}
            }
        });
    }
}
