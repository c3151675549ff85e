//! A cursor over a text, with the lexical rules that all text languages share.
//!
//! Text pasted from slides and word processors reads like clean text: any blank, line end, double
//! quote or minus sign counts as the plain one.

use super::outline::{Token, TokenClass};
use crate::diagnostic::{Diagnostic, Span, is_line_end};

/// Reads a text from left to right, and collects its tokens for the editor.
pub(crate) struct Scanner<'a> {
    text: &'a str,
    offset: usize,
    pub tokens: Vec<Token>,
    /// Comments and quotes that are never closed, and warnings of doubled quotes.
    pub faults: Vec<Diagnostic>,
}

/// A place to come back to.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    offset: usize,
    tokens: usize,
    faults: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, tokens: Vec::new(), faults: Vec::new() }
    }

    pub fn offset(&self) -> usize {
        self.offset
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.offset..]
    }

    pub fn slice(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    pub fn mark(&self) -> Mark {
        Mark { offset: self.offset, tokens: self.tokens.len(), faults: self.faults.len() }
    }

    pub fn rewind(&mut self, mark: Mark) {
        self.offset = mark.offset;
        self.tokens.truncate(mark.tokens);
        self.faults.truncate(mark.faults);
    }

    /// Skips blanks and comments, and gives the next character in its plain form.
    pub fn peek(&mut self) -> Option<char> {
        loop {
            self.take_while(is_blank);
            let start = self.offset;
            if self.rest().starts_with("//") {
                self.take_while(|character| !is_line_end(character));
            } else if let Some(inside) = self.rest().strip_prefix("/*") {
                self.offset = inside.find("*/").map_or(self.text.len(), |end| start + end + 4);
                if self.offset == self.text.len() && !inside.ends_with("*/") {
                    let fault = Diagnostic::error("this comment is never closed", "End it with `*/`.");
                    self.faults.push(fault.at(start..start + 2));
                }
            } else {
                return self.rest().chars().next().map(plain);
            }
            self.colour(Span::new(start, self.offset), TokenClass::Comment);
        }
    }

    /// The span of the next character, which is empty at the end of the text.
    pub fn next_span(&mut self) -> Span {
        self.peek();
        Span::new(self.offset, self.offset + self.rest().chars().next().map_or(0, char::len_utf8))
    }

    /// Takes `symbol` if it comes next.
    pub fn eat(&mut self, symbol: &str) -> bool {
        self.peek();
        let mut found = self.rest().chars();
        if !symbol.chars().all(|wanted| found.next().map(plain) == Some(wanted)) {
            return false;
        }
        let start = std::mem::replace(&mut self.offset, self.text.len() - found.as_str().len());
        self.colour(Span::new(start, self.offset), TokenClass::Operator);
        true
    }

    /// Passes over the next character, whatever it is.
    pub fn skip(&mut self) {
        self.offset = self.next_span().end;
    }

    /// Takes characters from here on, without skipping blanks first.
    pub fn take_while(&mut self, mut belongs: impl FnMut(char) -> bool) -> Span {
        let length = self.rest().find(|character| !belongs(character)).unwrap_or(self.rest().len());
        self.offset += length;
        Span::new(self.offset - length, self.offset)
    }

    /// Takes the longest run of such characters that holds no blank and starts no comment.
    pub fn word(&mut self, belongs: impl Fn(char) -> bool) -> Option<Span> {
        self.peek()?;
        let rest = self.rest();
        let ends = |&(at, character): &(usize, char)| {
            is_blank(character) || !belongs(character) || rest[at..].starts_with("//") || rest[at..].starts_with("/*")
        };
        let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
        self.offset += length;
        (length > 0).then(|| Span::new(self.offset - length, self.offset))
    }

    /// Takes a letter or `_`, and the letters, digits and `_` after it, in any script.
    pub fn identifier(&mut self) -> Option<Span> {
        self.peek().filter(|&first| first.is_alphabetic() || first == '_')?;
        self.word(is_identifier_part)
    }

    /// Takes a name in double quotes, in which `\"` and `\\` stand for themselves. The span includes the quotes.
    pub fn quoted(&mut self) -> Option<(String, Span)> {
        self.peek().filter(|&first| first == '"')?;
        let start = self.offset;
        let mut characters = self.rest().chars();
        let straight = characters.next() == Some('"');
        let (mut name, mut open_inside) = (String::new(), 0_usize);
        let mut closed = false;
        while let Some(character) = characters.clone().next().filter(|&next| !is_line_end(next) && !closed) {
            characters.next();
            match character {
                '\\' if characters.as_str().starts_with(|next| next == '\\' || plain(next) == '"') => {
                    name.extend(characters.next())
                }
                '“' if straight => {
                    open_inside += 1;
                    name.push(character);
                }
                '”' if open_inside > 0 => {
                    open_inside -= 1;
                    name.push(character);
                }
                _ if plain(character) == '"' => closed = true,
                '\u{a0}' | '\u{202f}' => name.push(' '),
                _ => name.push(character),
            }
        }
        self.offset = self.text.len() - characters.as_str().len();
        let doubled =
            self.rest().strip_prefix('"').filter(|after| after.starts_with(|next| next == ';' || is_blank(next)));
        if closed && doubled.is_some() {
            let slip = Diagnostic::warning("the closing quote is doubled", "The second is ignored; remove it.");
            self.faults.push(slip.at(self.offset..self.offset + 1).with_fix(""));
            self.offset += 1;
        }
        let span = Span::new(start, self.offset);
        if !closed {
            self.faults.push(
                Diagnostic::error("this quote is never closed", "End the name with `\"` on the same line.").at(span),
            );
        }
        Some((name, span))
    }

    /// Takes a number without a sign, such as `3`, `.5` or `1.0E-5`. It may be infinite by overflow.
    pub fn number(&mut self) -> Option<(f64, Span)> {
        self.peek()?;
        let start = self.offset;
        let digit = |character: char| character.is_ascii_digit();
        if !self.rest().strip_prefix('.').unwrap_or(self.rest()).starts_with(digit) {
            return None;
        }
        self.take_while(digit);
        if self.rest().starts_with('.') {
            self.offset += 1;
            self.take_while(digit);
        }
        if let Some(exponent) = self.rest().strip_prefix(['e', 'E']) {
            let digits = exponent.strip_prefix(|sign| matches!(plain(sign), '+' | '-')).unwrap_or(exponent);
            if digits.starts_with(digit) {
                self.offset = self.text.len() - digits.len();
                self.take_while(digit);
            }
        }
        let span = Span::new(start, self.offset);
        self.colour(span, TokenClass::Number);
        Some((parse_number(self.slice(span))?, span))
    }

    /// Records a token for the editor.
    pub fn colour(&mut self, span: Span, class: TokenClass) {
        self.tokens.push(Token { span, class });
    }

    /// Whether only blanks stand between the start of a line and `offset`.
    pub fn starts_line(&self, offset: usize) -> bool {
        let before =
            self.text[..offset].chars().rev().find(|&character| is_line_end(character) || !is_blank(character));
        before.is_none_or(is_line_end)
    }
}

/// A signed decimal number, in any minus sign. Words such as `inf` and `nan` are no numbers.
pub(crate) fn parse_number(text: &str) -> Option<f64> {
    let text: String = text.trim_matches(is_blank).chars().map(plain).collect();
    text.bytes().all(|byte| b"0123456789.eE+-".contains(&byte)).then(|| text.parse().ok())?
}

/// Spaces of every width, line ends, byte-order marks and DOS's end-of-file mark.
pub(crate) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{2060}' | '\u{1a}')
}

/// Letters, digits and `_`, and the combining marks that many scripts need inside a word.
pub(crate) fn is_identifier_part(character: char) -> bool {
    character.is_alphanumeric()
        || matches!(character, '_' | '\u{300}'..='\u{36f}' | '\u{900}'..='\u{e7f}' | '\u{3099}' | '\u{309a}')
}

/// The ASCII character that a typographic one stands for.
pub(crate) fn plain(character: char) -> char {
    match character {
        '“' | '”' | '„' | '‟' | '«' | '»' | '＂' => '"',
        '−' | '–' | '‑' | '‐' | '－' => '-',
        '×' | '·' | '⋅' => '*',
        '；' | '\u{37e}' => ';',
        '＝' => '=',
        _ => character,
    }
}

/// A name in double quotes, as [`Scanner::quoted`] reads it back.
pub(crate) fn quote(name: &str) -> String {
    let mut quoted = String::from('"');
    for character in name.chars() {
        if character == '\\' || plain(character) == '"' {
            quoted.push('\\');
        }
        quoted.push(if is_line_end(character) { ' ' } else { character });
    }
    quoted + "\""
}

/// The shortest text that reads back as this number, with an exponent if it is very small or large.
pub(crate) fn write_number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e9).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}
