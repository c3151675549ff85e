//! Galileo's formulas: `+ - * / ^`, brackets, numbers, parameters, `time` and functions.

use crate::diagnostic::{Diagnostic, Span, did_you_mean};
use crate::limits;
use crate::model::declared::{Formula, Function, Operation};
use crate::syntax::outline::TokenClass;
use crate::syntax::scan::Scanner;

/// A name as it is written.
#[derive(Clone, Debug)]
pub(super) struct Name {
    pub text: String,
    pub span: Span,
}

/// Reads formulas, and numbers the parameters that they name in the order of their first mention.
pub(super) struct Reader<'a> {
    pub scanner: Scanner<'a>,
    pub parameters: Mentions,
    depth: usize,
}

/// Each parameter's number, and where formulas name it.
pub(super) type Mentions = hashbrown::HashMap<String, (usize, Vec<Span>)>;

/// The bare words that are no parameters.
pub(super) fn constant(word: &str) -> Option<Operation> {
    Some(match word.to_ascii_lowercase().as_str() {
        "time" => Operation::Time,
        "true" => Operation::Number(1.0),
        "false" => Operation::Number(0.0),
        _ => return None,
    })
}

type Read = Result<Formula, Diagnostic>;

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { scanner: Scanner::new(text), parameters: Mentions::new(), depth: 0 }
    }

    /// A whole value, which nothing may touch on its right.
    pub fn value(&mut self) -> Read {
        self.depth = 0;
        let formula = self.sum()?;
        let span = formula.span();
        let written = self.scanner.slice(span);
        let mut after = self.scanner.rest().chars();
        if self.scanner.offset() > span.end {
            return Ok(formula);
        }
        match (after.next(), after.next()) {
            (Some(','), Some('0'..='9')) => {
                let whole = span.join(self.scanner.take_while(|next| next.is_alphanumeric() || ",.+-−".contains(next)));
                let written = self.scanner.slice(whole);
                let hint = "Write a decimal point, and no separator between thousands.";
                let fault = Diagnostic::error(format!("`{written}` has a comma"), hint).at(whole);
                let is_decimal = written.matches([',', '.']).count() == 1;
                Err(if is_decimal { fault.with_fix(written.replace(',', ".")) } else { fault })
            }
            (Some('%'), _) => {
                Err(Diagnostic::error(format!("`{written}%` is a percentage"), "Write it as a fraction of 1.")
                    .at(span.start..span.end + 1)
                    .with_fix(format!("{written}/100")))
            }
            (Some(next), _) if next.is_alphanumeric() || next == '.' => {
                let whole = span.join(self.scanner.take_while(|next| next.is_alphanumeric() || ".+-".contains(next)));
                let hint = "Write numbers like 0.001 or 1e-3, without a unit, and products with `*`.";
                Err(Diagnostic::error(format!("`{}` is no number", self.scanner.slice(whole)), hint).at(whole))
            }
            _ => Ok(formula),
        }
    }

    /// One value, or several in brackets with commas between them.
    pub fn values(&mut self) -> Result<Vec<Formula>, Diagnostic> {
        if !self.scanner.eat("(") {
            return Ok(vec![self.value()?]);
        }
        self.depth = 0;
        let first = self.sum()?;
        self.rest_of_list(first)
    }

    fn rest_of_list(&mut self, first: Formula) -> Result<Vec<Formula>, Diagnostic> {
        let mut list = vec![first];
        while self.scanner.eat(",") {
            list.push(self.sum()?);
        }
        if !self.scanner.eat(")") {
            return Err(Diagnostic::error("a bracket is not closed", "Add `)` here.").at(self.scanner.next_span()));
        }
        Ok(list)
    }

    fn sum(&mut self) -> Read {
        self.chain(&[("+", Function::Add), ("-", Function::Sub)], Self::product)
    }

    fn product(&mut self) -> Read {
        self.chain(&[("*", Function::Mul), ("/", Function::Div)], Self::signed)
    }

    fn chain(&mut self, operators: &[(&str, Function)], operand: fn(&mut Self) -> Read) -> Read {
        let mut left = operand(self)?;
        while let Some(&(_, function)) = operators.iter().find(|(symbol, _)| self.scanner.eat(symbol)) {
            left = binary(function, left, operand(self)?);
        }
        Ok(left)
    }

    /// Every recursion passes through here.
    fn signed(&mut self) -> Read {
        let start = self.scanner.next_span();
        self.depth += 1;
        if self.depth > limits::NESTING {
            let message = format!("this formula is nested more than {} deep", limits::NESTING);
            return Err(Diagnostic::error(message, "Name its parts with `param`.").at(start));
        }
        let formula = if self.scanner.eat("-") {
            let operand = self.signed()?;
            let span = start.join(operand.span());
            Formula::call(Function::Neg, vec![operand], span)
        } else if self.scanner.eat("+") {
            self.signed()?
        } else {
            let base = self.atom()?;
            if self.scanner.eat("^") { binary(Function::Pow, base, self.signed()?) } else { base }
        };
        self.depth -= 1;
        Ok(formula)
    }

    fn atom(&mut self) -> Read {
        if let Some((value, span)) = self.scanner.number() {
            let mantissa = self.scanner.slice(span).split(['e', 'E']).next().unwrap_or_default();
            if value.is_infinite() || (value == 0.0 && mantissa.contains(|digit| matches!(digit, '1'..='9'))) {
                let hint = "Numbers must lie between about 1e-308 and 1e308. Choose another unit of time.";
                return Err(Diagnostic::error("this number is out of range", hint).at(span));
            }
            return Ok(Formula::number(value, span));
        }
        if self.scanner.eat("(") {
            let inner = self.sum()?;
            if !self.scanner.eat(")") {
                let hint = "Add `)` here. Decimals take a point, not a comma.";
                return Err(Diagnostic::error("a bracket is not closed", hint).at(self.scanner.next_span()));
            }
            return Ok(inner);
        }
        if let Some((text, span)) = self.scanner.quoted() {
            return Ok(self.parameter(&text, span));
        }
        let Some(span) = self.scanner.identifier() else {
            let hint = "Write a number such as 1e-3, a parameter, or a formula of them.";
            return Err(Diagnostic::error("a value is missing", hint).at(self.scanner.next_span()));
        };
        let word = self.scanner.slice(span);
        if self.scanner.rest().starts_with('(') {
            return self.call(span);
        }
        Ok(match constant(word) {
            Some(operation) => {
                self.scanner.colour(span, TokenClass::Number);
                Formula::leaf(operation, span)
            }
            None => self.parameter(word, span),
        })
    }

    fn parameter(&mut self, name: &str, span: Span) -> Formula {
        self.scanner.colour(span, TokenClass::Name);
        let count = self.parameters.len();
        let (index, spans) = self.parameters.entry_ref(name).or_insert_with(|| (count, Vec::new()));
        spans.push(span);
        Formula::leaf(Operation::Parameter(*index), span)
    }

    fn call(&mut self, name: Span) -> Read {
        let word = self.scanner.slice(name);
        self.scanner.colour(name, TokenClass::Attribute);
        let Some(function) = Function::all().find(|function| function.name().eq_ignore_ascii_case(word)) else {
            let hint =
                did_you_mean(word, Function::all().map(Function::name), "For a product, write `*` before the bracket.");
            return Err(Diagnostic::error(format!("there is no function `{word}`"), hint).at(name));
        };
        self.scanner.eat("(");
        let first = self.sum()?;
        let arguments = self.rest_of_list(first)?;
        let span = Span::new(name.start, self.scanner.offset());
        if let Err(wanted) = function.check_arity(arguments.len()) {
            let message = format!("`{word}` has {} arguments", arguments.len());
            return Err(
                Diagnostic::error(message, format!("It takes {wanted}. Decimals take a point, not a comma.")).at(span)
            );
        }
        Ok(Formula::call(function, arguments, span))
    }
}

fn binary(function: Function, left: Formula, right: Formula) -> Formula {
    let span = left.span().join(right.span());
    Formula::call(function, vec![left, right], span)
}
