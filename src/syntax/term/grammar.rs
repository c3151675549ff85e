//! The grammar of expressions. From loose to tight: `if`, `or`, `and`, `not`, comparisons, `+ -`, `* /`, `-`.

use super::reader::too_deep;
use super::{Dialect, Form, Name, Reader, Term};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::model::expression::Operator;
use crate::syntax::outline::TokenClass;
use crate::syntax::scan::is_identifier_part;

type Read = Result<Term, Diagnostic>;

const OR: u8 = 1;
const AND: u8 = 2;
const COMPARISON: u8 = 3;
const SUM: u8 = 4;
const PRODUCT: u8 = 5;
const SIGN: u8 = 6;

/// A symbol comes before any that begins it. Subtraction is the sum with a negated operand.
const INFIXES: &[(&str, Operator, u8)] = &[
    ("||", Operator::Or, OR),
    ("&&", Operator::And, AND),
    ("==", Operator::Equal, COMPARISON),
    ("!=", Operator::NotEqual, COMPARISON),
    ("≠", Operator::NotEqual, COMPARISON),
    ("<=", Operator::LessOrEqual, COMPARISON),
    ("≤", Operator::LessOrEqual, COMPARISON),
    (">=", Operator::GreaterOrEqual, COMPARISON),
    ("≥", Operator::GreaterOrEqual, COMPARISON),
    ("<", Operator::Less, COMPARISON),
    (">", Operator::Greater, COMPARISON),
    ("=", Operator::Equal, COMPARISON),
    ("+", Operator::Add, SUM),
    ("-", Operator::Add, SUM),
    ("*", Operator::Multiply, PRODUCT),
    ("/", Operator::Divide, PRODUCT),
    ("or", Operator::Or, OR),
    ("and", Operator::And, AND),
];

impl Reader<'_> {
    /// An expression that must take up the whole text.
    pub fn whole_term(&mut self) -> Read {
        let term = self.term()?;
        if let Some(fault) = self.scanner.faults.pop() {
            return Err(fault);
        }
        if self.at_end() { Ok(term) } else { Err(self.expected("an operator")) }
    }

    pub fn term(&mut self) -> Read {
        let mut term = self.operation(OR)?;
        while self.dialect == Dialect::GreatSpn {
            term = if self.eat("<->") {
                Term::apply(Operator::Equal, vec![term, self.operation(OR)?])
            } else if self.eat("->") {
                Term::apply(Operator::Or, vec![Term::apply(Operator::Not, vec![term]), self.operation(OR)?])
            } else {
                break;
            };
            term = shallow(term)?;
        }
        Ok(term)
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn operation(&mut self, loosest: u8) -> Read {
        self.enter()?;
        let term = self.prefixed().and_then(|first| self.continued(first, loosest));
        self.leave();
        shallow(term?)
    }

    fn continued(&mut self, mut left: Term, loosest: u8) -> Read {
        while let Some((mut symbol, operator, level)) = self.peek_infix().filter(|&(.., level)| level >= loosest) {
            let mut operands = vec![left];
            loop {
                self.take_infix(symbol)?;
                let right = self.operation(level + 1)?;
                operands.push(if symbol == "-" { Term::apply(Operator::Negate, vec![right]) } else { right });
                match self.peek_infix() {
                    Some((.., COMPARISON)) if level == COMPARISON => {
                        let hint = "Join them with `and`, as in `a < b and b < c`.";
                        return Err(
                            Diagnostic::error("comparisons cannot be chained", hint).at(self.scanner.next_span())
                        );
                    }
                    Some((next, same, _)) if same == operator && operator.arity().1 > 2 => symbol = next,
                    _ => break,
                }
            }
            left = shallow(Term::apply(operator, operands))?;
        }
        Ok(left)
    }

    fn peek_infix(&mut self) -> Option<(&'static str, Operator, u8)> {
        let next = self.scanner.peek()?;
        if matches!(next, ';' | ',' | ')') || self.at("->") || self.at("<->") {
            return None;
        }
        let is_word = next.is_alphabetic();
        INFIXES.iter().copied().find(|(symbol, ..)| {
            if is_word { self.at_word(symbol) } else { symbol.starts_with(next) && self.at(symbol) }
        })
    }

    fn take_infix(&mut self, symbol: &str) -> Result<(), Diagnostic> {
        if symbol == "=" && self.dialect != Dialect::GreatSpn {
            let fault = Diagnostic::error("`=` does not compare", "Write `==`, or end the statement before with `;`.");
            return Err(fault.at(self.scanner.next_span()).with_fix("=="));
        }
        if !self.eat_word(symbol) {
            self.eat(symbol);
        }
        Ok(())
    }

    fn prefixed(&mut self) -> Read {
        let start = self.scanner.next_span();
        let (operator, loosest) = if self.eat_word("not") || self.eat("!") {
            (Operator::Not, COMPARISON)
        } else if self.eat("-") {
            (Operator::Negate, SIGN)
        } else {
            self.eat("+");
            return self.atom();
        };
        let operand = self.operation(loosest)?;
        let span = start.join(operand.span);
        Ok(Term::new(Form::Apply(operator, vec![operand]), span))
    }

    /// A number, a name, a call, a choice, or an expression in brackets.
    pub fn atom(&mut self) -> Read {
        let start = self.scanner.next_span().start;
        let form = if let Some((value, span)) = self.scanner.number() {
            self.number(value, span)?
        } else if self.eat("(") {
            let inner = self.term()?;
            self.expect(")")?;
            return Ok(Term { span: self.since(start), ..inner });
        } else if self.eat("#") {
            self.after_hash(self.since(start))?
        } else if self.eat_word("true") {
            Form::Truth(true)
        } else if self.eat_word("false") {
            Form::Truth(false)
        } else if let Some(operands) = self.choice()? {
            Form::Apply(Operator::Choose, operands)
        } else {
            self.path_or_call()?
        };
        Ok(Term::new(form, Span::new(start, self.last_end())))
    }

    fn number(&mut self, value: f64, span: Span) -> Result<Form, Diagnostic> {
        let written = self.scanner.slice(span);
        let mantissa = written.split(['e', 'E']).next().unwrap_or_default();
        if value.is_infinite() || (value == 0.0 && mantissa.contains(|digit| matches!(digit, '1'..='9'))) {
            return Err(Diagnostic::error("this number is out of range", "Keep it within 1e-300 and 1e300.").at(span));
        }
        Ok(Form::Number { value, whole: written.bytes().all(|byte| byte.is_ascii_digit()) })
    }

    fn after_hash(&mut self, hash: Span) -> Result<Form, Diagnostic> {
        if self.dialect == Dialect::AltaRica {
            self.expect("(")?;
            return Ok(Form::Call(Name::new("#", hash), self.arguments(")")?));
        }
        Ok(Form::Tokens(if self.eat("(") {
            if self.scanner.peek() == Some('"') { self.quoted_in_brackets()? } else { self.bracketed_name()? }
        } else if self.scanner.rest().starts_with(is_identifier_part) {
            self.take_word(TokenClass::Name)
        } else {
            self.name("a place's name", TokenClass::Name)?
        }))
    }

    fn quoted_in_brackets(&mut self) -> Result<Name, Diagnostic> {
        let name = self.name("a place's name", TokenClass::Name)?;
        self.expect(")").map(|()| name)
    }

    fn path_or_call(&mut self) -> Result<Form, Diagnostic> {
        let mut path = self.path("a value")?;
        let (open, close) = if self.dialect == Dialect::GreatSpn { ("[", "]") } else { ("(", ")") };
        if path.len() > 1 || !self.eat(open) {
            return Ok(Form::Path(path));
        }
        self.recolour_name(TokenClass::Attribute);
        let function = path.swap_remove(0);
        if self.dialect == Dialect::Pnml && function.text == "cap" {
            let place = self.bracketed_name()?;
            return Ok(Form::Call(function, vec![Term::new(Form::Path(vec![place.clone()]), place.span)]));
        }
        Ok(Form::Call(function, self.arguments(close)?))
    }

    fn arguments(&mut self, close: &str) -> Result<Vec<Term>, Diagnostic> {
        let arguments = if self.at(close) { Vec::new() } else { self.list(Self::term)? };
        self.expect(close).map(|()| arguments)
    }

    /// The conditions, values and default of an `if`, a `switch` or GreatSPN's `when`.
    fn choice(&mut self) -> Result<Option<Vec<Term>>, Diagnostic> {
        let mut operands = Vec::new();
        let dialect = self.dialect;
        match dialect {
            Dialect::GreatSpn if self.at_word("when") || self.at_word("ever") => {
                while self.eat_word("when") {
                    operands.extend([self.term_before(":")?, self.term_before(";")?]);
                }
                self.expect("ever")?;
                operands.push(self.term()?);
                self.eat(";");
            }
            Dialect::AltaRica if self.eat_word("switch") => {
                self.expect("{")?;
                while self.eat_word("case") {
                    operands.extend([self.term_before(":")?, self.term()?]);
                    self.eat(";");
                }
                self.expect("default")?;
                self.expect(":")?;
                operands.push(self.term()?);
                self.eat(";");
                self.expect("}")?;
            }
            Dialect::AltaRica | Dialect::Net if self.at_word("if") => {
                while self.eat_word("if") {
                    operands.extend([self.term_before("then")?, self.term_before("else")?]);
                }
                operands.push(self.term()?);
            }
            _ => return Ok(None),
        }
        Ok(Some(operands))
    }

    /// An expression, and the symbol or word that must follow it.
    pub fn term_before(&mut self, symbol: &str) -> Read {
        let term = self.term()?;
        self.expect(symbol).map(|()| term)
    }
}

fn shallow(term: Term) -> Read {
    if term.depth > limits::NESTING { Err(too_deep(term.span)) } else { Ok(term) }
}
