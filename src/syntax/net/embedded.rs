//! Expressions inside XML, whose spans must point into the file in spite of its escapes.

use roxmltree::Node;

use crate::diagnostic::{Diagnostic, Span};
use crate::model::net::Point;
use crate::syntax::scan::{is_blank, parse_number};
use crate::syntax::term::{Dialect, Name, Reader, Term};
use crate::syntax::xml;

/// The value of an attribute or the text of an element, with the way back to the file.
pub(super) struct Embedded<'a> {
    pub text: &'a str,
    /// Where the value stands in the file, and how it is written there.
    pub span: Span,
    raw: &'a str,
    /// Bytes at the start of `text` that are no part of the expression.
    skipped: usize,
}

impl<'a> Embedded<'a> {
    /// None if the attribute is missing or empty.
    pub fn attribute(node: Node<'a, '_>, name: &str) -> Option<Self> {
        let (_, span) = xml::attribute(node, name)?;
        Self::new(node, node.attribute(name)?, span)
    }

    /// None if the element has no text.
    pub fn content(node: Node<'a, '_>) -> Option<Self> {
        let text =
            node.children().find(|child| child.is_text() && !child.text().unwrap_or("").chars().all(is_blank))?;
        Self::new(node, text.text()?, text.range().into())
    }

    fn new(node: Node<'a, '_>, text: &'a str, span: Span) -> Option<Self> {
        let raw = node.document().input_text().get(span.start..span.end)?;
        (!text.chars().all(is_blank)).then_some(Self { text, span, raw, skipped: 0 })
    }

    pub fn trimmed(&self) -> &'a str {
        self.text[self.skipped..].trim_matches(is_blank)
    }

    /// Leaves out the first bytes.
    pub fn skip(self, skipped: usize) -> Self {
        Self { skipped, ..self }
    }

    pub fn term(&self, dialect: Dialect) -> Result<Term, Diagnostic> {
        self.read(dialect, |reader| reader.whole_term())
    }

    pub fn read(
        &self,
        dialect: Dialect,
        grammar: fn(&mut Reader) -> Result<Term, Diagnostic>,
    ) -> Result<Term, Diagnostic> {
        let offsets = self.offsets();
        let at =
            |offset: usize| self.span.start + offsets.get(self.skipped + offset).copied().unwrap_or(self.raw.len());
        let moved = |span: Span| Span::new(at(span.start), at(span.end));
        let read = grammar(&mut Reader::new(&self.text[self.skipped..], dialect));
        let mut term = read.map_err(|fault| Diagnostic { span: fault.span.map(moved), ..fault })?;
        term.relocate(&moved);
        Ok(term)
    }

    /// For each byte of the text, where its character starts in the raw form.
    fn offsets(&self) -> Vec<usize> {
        let (mut offsets, mut at) = (Vec::with_capacity(self.text.len()), 0);
        for character in self.text.chars() {
            offsets.extend(std::iter::repeat_n(at, character.len_utf8()));
            let rest = &self.raw[at..];
            at += match rest.chars().next() {
                Some('&') => rest.find(';').map_or(1, |end| end + 1),
                Some('\r') if rest.starts_with("\r\n") => 2,
                next => next.map_or(0, char::len_utf8),
            };
        }
        offsets
    }
}

/// An attribute that names something, and must be there.
pub(super) fn name(node: Node, attribute: &str) -> Result<Name, Diagnostic> {
    xml::required(node, attribute).map(|(text, span)| Name::new(text, span))
}

/// The attributes `x` and `y`, divided by `scale`.
pub(super) fn position(node: Node, scale: f64) -> Option<Point> {
    let coordinate = |name| parse_number(node.attribute(name)?).filter(|value| value.is_finite());
    Some((coordinate("x")? / scale, coordinate("y")? / scale))
}
