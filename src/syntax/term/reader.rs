//! The steps that the parsers of nets and AltaRica share: words, names, and what to say when one is missing.

use super::Name;
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::syntax::outline::TokenClass;
use crate::syntax::scan::{Scanner, is_blank, is_identifier_part};
use crate::syntax::{altarica, net};

/// The ways in which expressions are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::syntax) enum Dialect {
    Net,
    GreatSpn,
    Pnml,
    AltaRica,
}

pub(in crate::syntax) struct Reader<'a> {
    pub scanner: Scanner<'a>,
    pub(super) dialect: Dialect,
    text: &'a str,
    depth: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str, dialect: Dialect) -> Self {
        Self { scanner: Scanner::new(text), dialect, text, depth: 0 }
    }

    pub fn at_end(&mut self) -> bool {
        self.scanner.peek().is_none()
    }

    /// The word that comes next, which may be empty.
    pub fn peek_word(&mut self) -> &'a str {
        self.scanner.peek();
        let rest = self.scanner.rest();
        &rest[..rest.find(|character| !is_identifier_part(character)).unwrap_or(rest.len())]
    }

    /// Whether the keyword comes next. Only AltaRica minds its case.
    pub fn at_word(&mut self, keyword: &str) -> bool {
        let word = self.peek_word();
        word == keyword || (self.dialect != Dialect::AltaRica && word.eq_ignore_ascii_case(keyword))
    }

    pub fn eat_word(&mut self, keyword: &str) -> bool {
        let found = self.at_word(keyword);
        if found {
            self.take_word(TokenClass::Keyword);
        }
        found
    }

    pub fn take_word(&mut self, class: TokenClass) -> Name {
        self.scanner.peek();
        let span = self.scanner.take_while(is_identifier_part);
        self.scanner.colour(span, class);
        Name::new(self.scanner.slice(span), span)
    }

    /// Whether the symbol comes next.
    pub fn at(&mut self, symbol: &str) -> bool {
        self.scanner.peek();
        let mark = self.scanner.mark();
        let found = self.scanner.eat(symbol);
        self.scanner.rewind(mark);
        found
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        self.scanner.eat(symbol)
    }

    pub fn eat_arrow(&mut self) -> bool {
        self.eat("->") || self.eat("→")
    }

    pub fn expect(&mut self, symbol: &str) -> Result<(), Diagnostic> {
        if self.eat(symbol) || self.eat_word(symbol) { Ok(()) } else { Err(self.missing(symbol)) }
    }

    /// The `;` that ends a statement. The last one of the text may be left out.
    pub fn end_statement(&mut self) -> Result<(), Diagnostic> {
        if self.at_end() { Ok(()) } else { self.expect(";") }
    }

    pub fn at_name(&mut self) -> bool {
        let (quote, word) = (if self.dialect == Dialect::AltaRica { "'‘’" } else { "\"" }, self.peek_word());
        let is_reserved = match self.dialect {
            Dialect::AltaRica => altarica::is_reserved(word),
            Dialect::Net => net::is_reserved(word),
            Dialect::GreatSpn | Dialect::Pnml => false,
        };
        self.scanner.peek().is_some_and(|next| quote.contains(next) || next.is_alphabetic() || next == '_')
            && !is_reserved
    }

    /// A word that is not reserved, or anything in quotes.
    pub fn name(&mut self, what: &str, class: TokenClass) -> Result<Name, Diagnostic> {
        if !self.at_name() {
            return Err(self.expected(what));
        }
        if !self.peek_word().is_empty() {
            return Ok(self.take_word(class));
        }
        let (text, span) = match self.scanner.quoted() {
            Some(quoted) => quoted,
            None => self.single_quoted()?,
        };
        self.scanner.colour(span, class);
        Ok(Name::new(text, span))
    }

    fn single_quoted(&mut self) -> Result<(String, Span), Diagnostic> {
        let opening = self.scanner.next_span();
        self.scanner.skip();
        let inside = self.scanner.take_while(|character| !"'‘’\n\r".contains(character));
        if !self.scanner.rest().starts_with(['\'', '‘', '’']) {
            return Err(Diagnostic::error("this quote is never closed", "End the name with `'`.").at(opening));
        }
        self.scanner.skip();
        Ok((self.scanner.slice(inside).to_owned(), self.since(opening.start)))
    }

    /// Gives the last name another colour, once what follows it shows what it is.
    pub fn recolour_name(&mut self, class: TokenClass) {
        if let Some(token) = self.scanner.tokens.iter_mut().rfind(|token| token.class == TokenClass::Name) {
            token.class = class;
        }
    }

    /// Names joined by dots.
    pub fn path(&mut self, what: &str) -> Result<Vec<Name>, Diagnostic> {
        let mut path = vec![self.name(what, TokenClass::Name)?];
        while self.dialect == Dialect::AltaRica && self.eat(".") {
            path.push(self.name("a name after the dot", TokenClass::Name)?);
        }
        Ok(path)
    }

    /// One or more of something, with commas between.
    pub fn list<T>(&mut self, mut one: impl FnMut(&mut Self) -> Result<T, Diagnostic>) -> Result<Vec<T>, Diagnostic> {
        let mut items = vec![one(self)?];
        while self.eat(",") {
            items.push(one(self)?);
        }
        Ok(items)
    }

    /// Goes one level deeper; [`Self::leave`] must follow if it succeeds.
    pub fn enter(&mut self) -> Result<(), Diagnostic> {
        if self.depth >= limits::NESTING {
            return Err(too_deep(self.scanner.next_span()));
        }
        self.depth += 1;
        Ok(())
    }

    pub fn leave(&mut self) {
        self.depth -= 1;
    }

    pub(super) fn since(&self, start: usize) -> Span {
        Span::new(start, self.scanner.offset())
    }

    /// Where the last token ended.
    pub fn last_end(&self) -> usize {
        let last = self.scanner.tokens.iter().rfind(|token| token.class != TokenClass::Comment);
        last.map_or(0, |token| token.span.end)
    }

    fn missing(&mut self, symbol: &str) -> Diagnostic {
        let (end, next) = (self.last_end(), self.scanner.next_span());
        if symbol == ";" && (self.scanner.starts_line(next.start) || self.at("}") || self.at_word("end")) {
            return Diagnostic::error("a `;` is missing", "End each statement with `;`.").at(end..end).with_fix(";");
        }
        self.expected(&format!("`{symbol}`"))
    }

    /// The error for whatever comes next in the place of `what`.
    pub fn expected(&mut self, what: &str) -> Diagnostic {
        let (word, next) = (self.peek_word(), self.scanner.next_span());
        if let Some(comma) = self.decimal_comma(next.start) {
            let fault = Diagnostic::error("this looks like a decimal comma", "Write numbers with a point, as in 0.5.");
            return fault.at(comma..comma + 1).with_fix(".");
        }
        if self.at_end() {
            let end = self.last_end();
            return Diagnostic::error(format!("the text ends where {what} should follow"), "Complete it.").at(end..end);
        }
        let span = if word.is_empty() { next } else { Span::new(next.start, next.start + word.len()) };
        let found: String = self.scanner.slice(span).chars().take(40).collect();
        let hint = if word.starts_with(char::is_alphabetic) && !self.at_name() {
            format!("`{found}` is a word of the language; as a name it needs quotes. Is something missing before it?")
        } else {
            format!("Write {what} here.")
        };
        Diagnostic::error(format!("expected {what}, but found `{found}`"), hint).at(span)
    }

    /// A comma between two digits, at `offset` or just before it.
    fn decimal_comma(&self, offset: usize) -> Option<usize> {
        let is_one = |&comma: &usize| {
            let around = comma.checked_sub(1).and_then(|before| self.text.as_bytes().get(before..comma + 2));
            matches!(around, Some([b'0'..=b'9', b',', b'0'..=b'9']))
        };
        [offset, offset.saturating_sub(1)].into_iter().find(is_one)
    }

    /// Passes over one word or character of a statement that is broken.
    pub fn skip_token(&mut self) {
        if self.peek_word().is_empty() {
            self.scanner.skip();
        } else {
            let class = if self.at_name() { TokenClass::Name } else { TokenClass::Keyword };
            let class = if self.peek_word().starts_with(char::is_numeric) { TokenClass::Number } else { class };
            self.take_word(class);
        }
    }

    /// The raw text up to the bracket that closes the one just read.
    pub(super) fn bracketed_name(&mut self) -> Result<Name, Diagnostic> {
        let mut open = 1_usize;
        self.scanner.take_while(is_blank);
        let inside = self.scanner.take_while(|character| {
            open = open + usize::from(character == '(') - usize::from(character == ')');
            open > 0 && !matches!(character, '\n' | '\r')
        });
        let mut text = self.scanner.slice(inside);
        if self.dialect == Dialect::Pnml {
            text = text.split_once(',').map_or(text, |(place, _colour)| place);
        }
        let text = text.trim_end_matches(is_blank);
        let name = Name::new(text, Span::new(inside.start, inside.start + text.len()));
        self.scanner.colour(name.span, TokenClass::Name);
        self.expect(")").map(|()| name)
    }
}

pub(super) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this is nested more than {} deep", limits::NESTING);
    Diagnostic::error(message, "Give inner parts names of their own.").at(span)
}
