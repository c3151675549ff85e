//! Turns terms into expressions: looks up their names and checks their types.
//!
//! A condition may stand for a number, as 0 or 1; a number never stands for a condition.

use super::functions::{FUNCTIONS, function};
use super::reader::too_deep;
use super::{Form, Log, Name, Term};
use crate::diagnostic::Span;
use crate::limits;
use crate::model::expression::{Expression, Operator};
use crate::model::system::Kind;

/// An expression and its type.
#[derive(Clone)]
pub(in crate::syntax) struct Typed {
    pub expression: Expression,
    pub kind: Kind,
    /// Whether it holds a throughput, whose mean survives only sums and constant factors.
    pub is_average: bool,
    pub span: Span,
    depth: usize,
}

/// What the names in a term mean. Each method reports its own errors.
pub(in crate::syntax) trait Names {
    fn log(&mut self) -> &mut Log;
    fn path(&mut self, path: &[Name]) -> Option<Typed>;
    fn call(&mut self, function: &Name, arguments: &[Term], span: Span) -> Option<Typed>;

    fn tokens(&mut self, place: &Name) -> Option<Typed> {
        self.path(std::slice::from_ref(place))
    }
}

impl Typed {
    pub fn new(expression: Expression, kind: Kind) -> Self {
        Self { expression, kind, is_average: false, span: Span::default(), depth: 1 }
    }

    /// An expression that was built elsewhere, and may be deep.
    pub fn measured(expression: Expression, kind: Kind) -> Self {
        Self { depth: expression.depth(), ..Self::new(expression, kind) }
    }

    pub fn constant(value: f64, kind: Kind) -> Self {
        Self::new(Expression::Constant(value), kind)
    }

    /// A copy for one more mention of a named value.
    pub fn copy(&self, span: Span, log: &mut Log) -> Option<Self> {
        log.spend(0, span)?;
        log.spend(self.expression.size(), span).map(|()| self.clone())
    }

    /// The same, if it can be the value of something of this kind.
    pub fn fitted(self, wanted: &Kind, log: &mut Log) -> Option<Self> {
        let (message, hint) = match (wanted, &self.kind) {
            (Kind::Boolean, Kind::Boolean) => return Some(self),
            (Kind::Symbol(wanted), Kind::Symbol(found)) if overlap(wanted, found) => return Some(self),
            (Kind::Symbol(_), Kind::Symbol(_)) => ("this symbol is not in the domain", "Use one of the domain's own."),
            (Kind::Symbol(_), _) => ("a symbol is needed here", "Use a symbol of the domain."),
            (Kind::Boolean, Kind::Symbol(_)) => ("a condition is needed here, not a symbol", "Compare it with `==`."),
            (Kind::Boolean, _) => ("a condition is needed here, not a number", "Compare it, as in `… > 0`."),
            (_, Kind::Symbol(_)) => ("a number is needed here, not a symbol", "Choose a number with `if`."),
            (Kind::Integer, Kind::Real) if !self.expression.constant().is_some_and(|value| wanted.admits(value)) => {
                ("a whole number is needed here", "Round it with `floor`, or divide with `div(a, b)`.")
            }
            _ => return Some(self),
        };
        log.error(self.span, message, hint)
    }

    /// The value, which must not depend on the state.
    pub fn fixed(&self, log: &mut Log) -> Option<f64> {
        let message = "this must be a constant, but it depends on the state";
        self.expression.constant().or_else(|| log.error(self.span, message, "Use numbers and parameters only."))
    }
}

pub(in crate::syntax) fn resolve(term: &Term, names: &mut dyn Names) -> Option<Typed> {
    names.log().spend(1, term.span)?;
    let typed = match &term.form {
        Form::Number { value, whole } => Typed::constant(*value, if *whole { Kind::Integer } else { Kind::Real }),
        Form::Truth(value) => Typed::constant(f64::from(*value), Kind::Boolean),
        Form::Path(path) => names.path(path)?,
        Form::Tokens(place) => names.tokens(place)?,
        Form::Apply(operator, operands) => apply(*operator, resolve_all(operands, names)?, term.span, names.log())?,
        Form::Call(function, arguments) => names.call(function, arguments, term.span)?,
    };
    Some(Typed { span: term.span, ..typed })
}

/// Resolves a term that gives a value to something of this kind.
pub(in crate::syntax) fn resolve_as(term: &Term, kind: &Kind, names: &mut dyn Names) -> Option<Typed> {
    let typed = resolve(term, names)?.fitted(kind, names.log())?;
    match typed.expression.constant() {
        Some(value) if !value.is_finite() => {
            names.log().error(term.span, "this has no finite value", "Look for a division by 0 or an overflow.")
        }
        _ => Some(typed),
    }
}

/// Goes on after an error, so that each is reported.
pub(in crate::syntax) fn resolve_all(terms: &[Term], names: &mut dyn Names) -> Option<Vec<Typed>> {
    let resolved: Vec<Typed> = terms.iter().filter_map(|term| resolve(term, names)).collect();
    (resolved.len() == terms.len()).then_some(resolved)
}

/// A call of a built-in function.
pub(in crate::syntax) fn built_in(name: &Name, arguments: &[Term], span: Span, names: &mut dyn Names) -> Option<Typed> {
    if name.text == "#" {
        let conditions =
            resolve_all(arguments, names)?.into_iter().map(|each| each.fitted(&Kind::Boolean, names.log()));
        return apply(Operator::Add, conditions.collect::<Option<_>>()?, span, names.log());
    }
    let Some(operator) = function(&name.text) else {
        let known = FUNCTIONS.iter().map(|&(_, plain, _)| plain);
        return names.log().unknown("function", name, known, "The functions include min, max, floor, pow and exp.");
    };
    let (fewest, most) = if operator == Operator::Choose { (3, 3) } else { operator.arity() };
    if !(fewest..=most).contains(&arguments.len()) {
        let message = format!("`{}` cannot take {} arguments", name.text, arguments.len());
        return names.log().error(span, message, format!("Give it {fewest}, and write decimals with a point."));
    }
    apply(operator, resolve_all(arguments, names)?, span, names.log())
}

fn apply(operator: Operator, operands: Vec<Typed>, span: Span, log: &mut Log) -> Option<Typed> {
    let depth = 1 + operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
    if depth > limits::NESTING {
        return log.accept(Err(too_deep(span)));
    }
    let is_average = operands.iter().any(|operand| operand.is_average);
    if is_average && !is_linear(operator, &operands) {
        let hint = "Make it a measure of its own, and combine the results afterwards.";
        return log.error(span, "a throughput can only be added up or scaled by a constant", hint);
    }
    let (wanted, kind) = signature(operator, &operands);
    if let (Operator::Equal | Operator::NotEqual, [left, right]) = (operator, operands.as_slice())
        && let (Kind::Symbol(first), Kind::Symbol(second)) = (&left.kind, &right.kind)
    {
        let is_constant = left.expression.constant().is_some() && right.expression.constant().is_some();
        if !is_constant && !overlap(first, second) {
            log.warn(span, "the two sides are never equal, as their domains share no symbol", "Check the symbol.");
        }
    }
    let count = operands.len();
    let mut expressions = Vec::with_capacity(count);
    for (index, operand) in operands.into_iter().enumerate() {
        let is_condition = operator == Operator::Choose && index % 2 == 0 && index + 1 < count;
        expressions
            .extend(operand.fitted(if is_condition { &Kind::Boolean } else { &wanted }, log).map(|fit| fit.expression));
    }
    if expressions.len() < count {
        return None;
    }
    let expression = Expression::apply(operator, expressions);
    let depth = if expression.constant().is_some() { 1 } else { depth };
    Some(Typed { expression, kind, is_average, span, depth })
}

/// The kind that the operands must fit, and the kind of the result.
fn signature(operator: Operator, operands: &[Typed]) -> (Kind, Kind) {
    use Operator::*;
    let is_value = |index: usize| operator != Choose || index % 2 == 1 || index + 1 == operands.len();
    let kinds = || operands.iter().enumerate().filter(|&(index, _)| is_value(index)).map(|(_, operand)| &operand.kind);
    let number = if kinds().any(|kind| *kind == Kind::Real) { Kind::Real } else { Kind::Integer };
    let common = match kinds().next() {
        Some(Kind::Symbol(_)) => {
            let domains =
                kinds().filter_map(|kind| if let Kind::Symbol(symbols) = kind { Some(symbols) } else { None });
            let mut symbols: Vec<usize> = domains.flat_map(|symbols| symbols.iter().copied()).collect();
            symbols.sort_unstable();
            symbols.dedup();
            Kind::Symbol(symbols.into())
        }
        _ if kinds().all(|kind| *kind == Kind::Boolean) => Kind::Boolean,
        _ => number.clone(),
    };
    match operator {
        And | Or | Not => (Kind::Boolean, Kind::Boolean),
        Equal | NotEqual => (common, Kind::Boolean),
        Choose => (common.clone(), common),
        Less | LessOrEqual | Greater | GreaterOrEqual => (Kind::Real, Kind::Boolean),
        Add | Multiply | Minimum | Maximum | Negate | Absolute | Remainder | Power => (Kind::Real, number),
        Quotient | Floor | Ceiling | Round | Factorial | Binomial => (Kind::Real, Kind::Integer),
        _ => (Kind::Real, Kind::Real),
    }
}

fn is_linear(operator: Operator, operands: &[Typed]) -> bool {
    let varies = |operand: &Typed| operand.expression.constant().is_none();
    match operator {
        Operator::Add | Operator::Negate => true,
        Operator::Multiply => operands.iter().filter(|operand| varies(operand)).count() <= 1,
        Operator::Divide => !operands.last().is_some_and(varies),
        _ => false,
    }
}

fn overlap(first: &[usize], second: &[usize]) -> bool {
    let (short, long) = if first.len() <= second.len() { (first, second) } else { (second, first) };
    short.iter().any(|symbol| long.binary_search(symbol).is_ok())
}
