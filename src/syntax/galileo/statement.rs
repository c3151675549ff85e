//! Splits a text into statements. After an error it goes on with the next, so all errors are found.

use super::attributes::Attribute;
use super::expression::{Name, Reader};
use super::keywords::{self, GATES, KEYWORDS};
use crate::diagnostic::{Diagnostic, Span, is_line_end, near_miss};
use crate::limits;
use crate::model::declared::{Formula, GroupModel};
use crate::model::tree::GateKind;
use crate::syntax::outline::TokenClass;
use crate::syntax::scan::{Mark, plain};

pub(super) enum Statement {
    Top(Vec<Name>),
    Parameter(Name, Option<Formula>),
    Element(Name, Body),
}

pub(super) enum Body {
    Gate {
        head: GateHead,
        inputs: Vec<Name>,
    },
    Event(Vec<Attribute>),
    Group {
        attributes: Vec<Attribute>,
        members: Vec<Name>,
    },
    /// It has an error that is reported already.
    Broken,
}

pub(super) struct GateHead {
    pub kind: GateKind,
    /// The keyword in lower case, which tells cold from warm spares.
    pub word: Name,
    /// The N of `KofN`.
    pub promised_inputs: Option<usize>,
    pub probability: Option<Formula>,
}

pub(super) fn read_all(reader: &mut Reader, diagnostics: &mut Vec<Diagnostic>) -> Vec<Statement> {
    let mut parser = Parser { reader, diagnostics };
    let mut statements = Vec::new();
    while parser.reader.scanner.peek().is_some() && parser.diagnostics.len() <= limits::DIAGNOSTICS {
        if !parser.reader.scanner.eat(";") {
            statements.extend(parser.statement());
        }
    }
    statements
}

/// Whether a character can stand in a name without quotes.
pub(super) fn is_bare(character: char) -> bool {
    !matches!(plain(character), ';' | '=' | '"' | ',' | '(' | ')') && !character.is_control()
}

struct Parser<'a, 'text> {
    reader: &'a mut Reader<'text>,
    diagnostics: &'a mut Vec<Diagnostic>,
}

impl Parser<'_, '_> {
    fn statement(&mut self) -> Option<Statement> {
        let start = self.reader.scanner.mark();
        let Some(first) = self.name(TokenClass::Definition) else {
            let hint = "A statement starts with a name, `toplevel` or `param`.";
            let fault = Diagnostic::error("a name is missing", hint).at(self.reader.scanner.next_span());
            self.recover(fault);
            return None;
        };
        let read = match self.keyword(&first).as_deref() {
            Some("toplevel") => self.recoloured().tops(first.span),
            Some("param") => self.recoloured().parameter(),
            _ if self.is_stray_line(start, &first) => return None,
            _ => {
                let body = self.body(&first).unwrap_or_else(|fault| {
                    self.recover(fault);
                    Body::Broken
                });
                return Some(Statement::Element(first, body));
            }
        };
        read.map_err(|fault| self.recover(fault)).ok()
    }

    fn tops(&mut self, keyword: Span) -> Result<Statement, Diagnostic> {
        let mut names = Vec::new();
        while names.is_empty() || self.reader.scanner.eat(",") {
            let missing = || Diagnostic::error("`toplevel` names no event", "Write `toplevel NAME;`.").at(keyword);
            names.push(self.name(TokenClass::Name).ok_or_else(missing)?);
        }
        self.end("A name with a blank in it needs quotes.")?;
        Ok(Statement::Top(names))
    }

    fn parameter(&mut self) -> Result<Statement, Diagnostic> {
        let missing = Diagnostic::error("`param` names no parameter", "Write `param NAME = VALUE;`.");
        let name = self.name(TokenClass::Definition).ok_or(missing.at(self.reader.scanner.next_span()))?;
        let mut read = || {
            let formula = self.reader.scanner.eat("=").then(|| self.reader.value()).transpose()?;
            self.end("Write `param NAME = VALUE;`, with one parameter to a statement.")?;
            Ok(formula)
        };
        // A stand-in value keeps the parameter's uses from being reported too.
        let formula = read().unwrap_or_else(|fault| {
            self.recover(fault);
            Some(Formula::number(1.0, name.span))
        });
        Ok(Statement::Parameter(name, formula))
    }

    /// Reports and skips a first line that is prose or another language's comment.
    fn is_stray_line(&mut self, start: Mark, first: &Name) -> bool {
        let scanner = &mut self.reader.scanner;
        let is_comment = scanner.slice(first.span).starts_with(['#', '%']);
        let is_first = scanner.tokens.iter().rev().skip(1).all(|token| token.class == TokenClass::Comment);
        if !(is_first || is_comment && scanner.starts_line(first.span.start)) {
            return false;
        }
        let after_name = scanner.mark();
        let rest = scanner.take_while(|character| !is_line_end(character));
        let line = scanner.slice(rest).to_lowercase();
        let is_code = |word: &str| word.contains(['=', ';']) || word == "ccf" || keywords::gate(word).is_some();
        let goes_on =
            if line.trim().is_empty() { scanner.word(is_bare).map_or("", |word| scanner.slice(word)) } else { &line };
        let looks_like_code = goes_on.split_whitespace().next().is_some_and(is_code) || line.contains(';');
        let is_attribute = line.contains('=') || scanner.peek() == Some('=');
        scanner.rewind(after_name);
        if looks_like_code || is_attribute && !is_comment {
            return false;
        }
        scanner.rewind(start);
        scanner.peek();
        let whole = scanner.take_while(|character| !is_line_end(character));
        let fault = Diagnostic::error("this line is no statement", "If it is a title or a remark, put `//` before it.");
        self.diagnostics.push(fault.at(whole).with_fix(format!("// {}", scanner.slice(whole))));
        true
    }

    fn body(&mut self, name: &Name) -> Result<Body, Diagnostic> {
        let start = self.reader.scanner.mark();
        let Some(word) = self.gate_word() else {
            let hint = format!(
                "Give it a gate (`{0} or A B;`) or a law (`{0} lambda=1e-3;`). If it belongs to the statement before, remove the `;` between them.",
                name.text
            );
            return Err(Diagnostic::error(format!("`{}` has no definition here", name.text), hint).at(name.span));
        };
        let has_value = self.reader.scanner.eat("=");
        let (kind, promised_inputs, probability) = match (word.text.as_str(), has_value) {
            ("pdep", true) => (GateKind::Dependency { probability: 1.0 }, None, Some(self.reader.value()?)),
            ("cardinality", true) => (self.cardinality(word.span)?, None, None),
            ("ccf", false) => return self.group(),
            (other, true) if keywords::foreign_gate(other).is_none() => {
                self.reader.scanner.rewind(start);
                return self.event();
            }
            (other, _) => {
                keywords::gate(other).map(|(kind, total)| (kind, total, None)).ok_or_else(|| unknown_gate(&word))?
            }
        };
        Ok(Body::Gate { head: GateHead { kind, word, promised_inputs, probability }, inputs: self.inputs()? })
    }

    /// The word after a name, in lower case, with `2 of 3` and `pand<=` taken as one.
    fn gate_word(&mut self) -> Option<Name> {
        let scanner = &mut self.reader.scanner;
        let mut span = scanner.word(is_bare)?;
        let mut text: String = scanner.slice(span).chars().map(plain).collect::<String>().to_lowercase();
        if text.ends_with('<') && scanner.rest().starts_with('=') {
            span.end += 1;
            scanner.skip();
            text.push('=');
        } else if text.parse::<usize>().is_ok() {
            let after = scanner.mark();
            match (scanner.word(is_bare), scanner.word(is_bare)) {
                (Some(of), Some(total)) if scanner.slice(of).eq_ignore_ascii_case("of") => {
                    text = format!("{text}of{}", scanner.slice(total));
                    span = span.join(total);
                    scanner.tokens.truncate(scanner.tokens.partition_point(|token| token.span.start < span.start));
                }
                _ => scanner.rewind(after),
            }
        }
        scanner.colour(span, TokenClass::Keyword);
        Some(Name { text, span })
    }

    fn cardinality(&mut self, keyword: Span) -> Result<GateKind, Diagnostic> {
        let scanner = &mut self.reader.scanner;
        let mut count = |before: &str| {
            let (_, span) = scanner.eat(before).then(|| scanner.number())??;
            scanner.slice(span).parse::<usize>().ok()
        };
        match (count("("), count(",")) {
            (Some(min), Some(max)) if scanner.eat(")") => Ok(GateKind::Cardinality { min, max }),
            _ => {
                Err(Diagnostic::error("`cardinality` needs two whole numbers", "Write `cardinality=(1, 2)`.")
                    .at(keyword))
            }
        }
    }

    /// A gate's inputs. If a later line turns out to be a statement of its own, they end before it.
    fn inputs(&mut self) -> Result<Vec<Name>, Diagnostic> {
        let mut names = Vec::new();
        let mut last_line: Option<(usize, Mark)> = None;
        loop {
            let before = self.reader.scanner.mark();
            let Some(name) = self.name(TokenClass::Name) else { break };
            if self.reader.scanner.starts_line(name.span.start) && !names.is_empty() {
                last_line = Some((names.len(), before));
            }
            let next = self.reader.scanner.peek();
            let starts_statement =
                |&(count, _): &(usize, Mark)| match (names.len() - count, self.keyword(&name).as_deref()) {
                    (0, Some("toplevel" | "param")) => next != Some(';'),
                    (1, Some(word)) => {
                        next == Some('=') || next != Some(';') && (word == "ccf" || keywords::gate(word).is_some())
                    }
                    _ => false,
                };
            if let Some((count, mark)) = last_line.filter(starts_statement) {
                names.truncate(count);
                self.reader.scanner.rewind(mark);
                break;
            }
            names.push(name);
            self.reader.scanner.eat(",");
        }
        self.end("A gate takes only names. Is a `;` missing before this statement?")?;
        Ok(names)
    }

    fn event(&mut self) -> Result<Body, Diagnostic> {
        let attributes = self.attributes()?;
        self.end("An event takes only attributes such as `lambda=1e-3`, and a number has no blank in it.")?;
        Ok(Body::Event(attributes))
    }

    fn group(&mut self) -> Result<Body, Diagnostic> {
        Ok(Body::Group { attributes: self.attributes()?, members: self.inputs()? })
    }

    fn attributes(&mut self) -> Result<Vec<Attribute>, Diagnostic> {
        let mut attributes = Vec::new();
        loop {
            let before = self.reader.scanner.mark();
            let word = self
                .reader
                .scanner
                .word(is_bare)
                .inspect(|&span| self.reader.scanner.colour(span, TokenClass::Attribute));
            let Some(span) = word.filter(|_| self.reader.scanner.eat("=")) else {
                self.reader.scanner.rewind(before);
                return Ok(attributes);
            };
            let name = Name { text: self.reader.scanner.slice(span).to_lowercase(), span };
            if self.reader.scanner.peek() == Some('[') {
                // The matrix of a phase-type law holds semicolons, which end no statement.
                self.reader.scanner.take_while(|character| character != ']' && !is_line_end(character));
            }
            super::attributes::check_name(&name)?;
            let is_list = GroupModel::NAMES[1..].iter().any(|(_, model, _)| *model == name.text);
            let values = if is_list { self.reader.values()? } else { vec![self.reader.value()?] };
            attributes.push(Attribute { name, values });
        }
    }

    /// Takes the `;`. The last one may be missing; one missing before a line or a statement is reported and passed over.
    fn end(&mut self, hint: &str) -> Result<(), Diagnostic> {
        let scanner = &mut self.reader.scanner;
        if scanner.eat(";") || scanner.peek().is_none() {
            return Ok(());
        }
        let starts_line = scanner.starts_line(scanner.offset());
        let is_complete = starts_line || self.statement_follows();
        let scanner = &mut self.reader.scanner;
        if !is_complete {
            let span = scanner.word(is_bare).unwrap_or_else(|| scanner.next_span());
            return Err(Diagnostic::error(format!("`{}` is not expected here", scanner.slice(span)), hint).at(span));
        }
        let end =
            scanner.tokens.iter().rfind(|token| token.class != TokenClass::Comment).map_or(0, |token| token.span.end);
        let fault = Diagnostic::error("a `;` is missing", "Every statement ends with one.");
        self.diagnostics.push(fault.at(end..end).with_fix(";"));
        Ok(())
    }

    /// Whether a name comes next, and after it a gate or the start of a law.
    fn statement_follows(&mut self) -> bool {
        let start = self.reader.scanner.mark();
        let is_name = self.name(TokenClass::Name).is_some_and(|name| name.text.starts_with(char::is_alphabetic));
        let defines = |word: Name| matches!(&*word.text, "lambda" | "prob") || keywords::gate(&word.text).is_some();
        let follows = is_name && self.gate_word().is_some_and(defines);
        self.reader.scanner.rewind(start);
        follows
    }

    /// Reports the fault, and skips to the end of the statement.
    fn recover(&mut self, fault: Diagnostic) {
        self.diagnostics.push(fault);
        let scanner = &mut self.reader.scanner;
        while !scanner.eat(";") && scanner.peek().is_some() {
            if scanner.quoted().is_none() {
                scanner.skip();
            }
        }
    }

    fn name(&mut self, class: TokenClass) -> Option<Name> {
        let scanner = &mut self.reader.scanner;
        let (text, span) =
            scanner.quoted().or_else(|| scanner.word(is_bare).map(|span| (scanner.slice(span).to_owned(), span)))?;
        scanner.colour(span, class);
        Some(Name { text, span })
    }

    /// The name in lower case, unless quotes keep it from being a keyword.
    fn keyword(&self, name: &Name) -> Option<String> {
        (self.reader.scanner.slice(name.span) == name.text).then(|| name.text.to_lowercase())
    }

    /// Makes the last token a keyword.
    fn recoloured(&mut self) -> &mut Self {
        if let Some(token) = self.reader.scanner.tokens.last_mut() {
            token.class = TokenClass::Keyword;
        }
        self
    }
}

fn unknown_gate(word: &Name) -> Diagnostic {
    let text = &word.text;
    if let Some((what, hint)) = keywords::foreign_gate(text) {
        return Diagnostic::error(format!("`{text}` is {what}, which Treefall does not read"), hint).at(word.span);
    }
    let fault = |hint: String| Diagnostic::error(format!("`{text}` is no kind of gate"), hint).at(word.span);
    if KEYWORDS.iter().any(|(keyword, _)| keyword.strip_suffix('=') == Some(text)) {
        return fault(format!("It takes a value: write `{text}=…`.")).with_fix(format!("{text}="));
    }
    match near_miss(text, GATES.iter().map(|(spelling, _)| *spelling)).filter(|_| text.len() > 1) {
        Some(near) => fault(format!("Did you mean `{near}`?")).with_fix(near),
        None => fault(
            "Use `and`, `or`, a vote such as `2of3`, or a law such as `lambda=1e-3`. A name with a blank needs quotes, and a stray `;` cuts a list of inputs in two."
                .to_owned(),
        ),
    }
}
