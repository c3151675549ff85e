//! Formulas over numbers, parameters and time, in postfix order so that nothing recurses on them.

use super::function::Function;
use crate::diagnostic::Span;

/// A well-formed formula: its terms leave exactly one value on a stack.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    terms: Vec<Term>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Term {
    operation: Operation,
    /// The whole subformula that this term ends.
    span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Number(f64),
    Parameter(usize),
    /// The mission time.
    Time,
    /// A function of that many preceding values.
    Call(Function, usize),
}

impl Formula {
    /// A formula of one term, which is no call.
    pub fn leaf(operation: Operation, span: Span) -> Self {
        Self { terms: vec![Term { operation, span }] }
    }

    pub fn number(value: f64, span: Span) -> Self {
        Self::leaf(Operation::Number(value), span)
    }

    /// The caller has checked that `function` takes so many arguments.
    pub fn call(function: Function, arguments: Vec<Self>, span: Span) -> Self {
        let operation = Operation::Call(function, arguments.len());
        let mut arguments = arguments.into_iter();
        // Growing the first argument in place keeps a long sum linear.
        let mut terms = arguments.next().map_or_else(Vec::new, |first| first.terms);
        terms.extend(arguments.flat_map(|argument| argument.terms));
        terms.push(Term { operation, span });
        Self { terms }
    }

    pub fn span(&self) -> Span {
        self.last().span
    }

    /// The outermost operation.
    pub fn head(&self) -> Operation {
        self.last().operation
    }

    fn last(&self) -> &Term {
        &self.terms[self.terms.len() - 1]
    }

    pub fn operations(&self) -> impl ExactSizeIterator<Item = Operation> + '_ {
        self.terms.iter().map(|term| term.operation)
    }

    /// The arguments of the outermost call; none if there is no call.
    pub fn arguments(&self) -> Vec<Self> {
        let mut starts = Vec::new();
        let inner = &self.terms[..self.terms.len() - 1];
        for (at, term) in inner.iter().enumerate() {
            match term.operation {
                Operation::Call(_, count @ 1..) => starts.truncate(starts.len() + 1 - count),
                _ => starts.push(at),
            }
        }
        starts.push(inner.len());
        starts.windows(2).map(|ends| Self { terms: inner[ends[0]..ends[1]].to_vec() }).collect()
    }

    /// Combines the terms bottom-up: `step` gets each operation with the values of its arguments.
    pub fn fold<T, E>(&self, mut step: impl FnMut(Operation, Vec<T>, Span) -> Result<T, E>) -> Result<T, E> {
        let mut stack: Vec<T> = Vec::new();
        for term in &self.terms {
            let count = if let Operation::Call(_, count) = term.operation { count } else { 0 };
            let arguments = stack.split_off(stack.len() - count);
            stack.push(step(term.operation, arguments, term.span)?);
        }
        Ok(stack.swap_remove(0))
    }

    /// The parameters that it names, with repeats.
    pub fn parameters(&self) -> impl Iterator<Item = usize> + '_ {
        self.operations().filter_map(|operation| match operation {
            Operation::Parameter(index) => Some(index),
            _ => None,
        })
    }

    /// The same formula, said to stand at `span`: for one that comes from outside the text.
    pub fn placed(mut self, span: Span) -> Self {
        self.terms.iter_mut().for_each(|term| term.span = span);
        self
    }
}
