//! Answers to the page's editor, which counts UTF-16 units where the library counts bytes.

use serde::{Deserialize, Serialize};

use super::{Span, Symbol, editing};
use crate::Request;

/// What the editor wants to know of a text. www/glue/editor/assistant.ts mirrors it.
#[derive(Debug, Serialize, Deserialize)]
pub enum Question {
    /// The start, end and class of every token.
    Colours,
    /// The words that can be typed.
    Completions,
    /// A tooltip for this place.
    Hover(usize),
    /// The mentions of the name at this place.
    NameAt(usize),
    /// The mentions of this name.
    Named(String),
    /// The edits that give the name at this place a new spelling.
    Rename(usize, String),
    /// The text, laid out afresh.
    Format,
}

/// The answer to the [`Question`] of the same name.
#[derive(Debug, Serialize)]
#[serde(untagged)]
pub enum Answer {
    /// Three numbers a token.
    Colours(Vec<usize>),
    /// Keywords and names.
    Completions(Vec<editing::Completion>),
    /// None where there is nothing to say.
    Hover(Option<Passage>),
    /// None where the text defines no such name.
    Mentions(Option<Mentions>),
    /// Replacements, or why the name will not do.
    Rename(Result<Vec<Passage>, String>),
    /// The whole text.
    Format(String),
}

/// A range of UTF-16 units.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Range {
    /// The first unit.
    pub from: usize,
    /// One past the last unit.
    pub to: usize,
}

/// Words that explain, or replace, a range.
#[derive(Debug, Serialize)]
pub struct Passage {
    from: usize,
    to: usize,
    text: String,
}

/// Everywhere that a name stands.
#[derive(Debug, Serialize)]
pub struct Mentions {
    name: String,
    definition: Range,
    references: Vec<Range>,
}

/// Answers from the text's outline, so that a broken text is served too.
pub fn answer(text: &str, question: Question) -> Answer {
    let outline = super::inspect(text, &Request::default()).outline;
    let offsets = Offsets::new(text);
    let passage = |(span, text): (Span, String)| {
        let Range { from, to } = offsets.range(span);
        Passage { from, to, text }
    };
    let mentions = |symbol: &Symbol| Mentions {
        name: symbol.name.clone(),
        definition: offsets.range(symbol.definition),
        references: symbol.references.iter().map(|&span| offsets.range(span)).collect(),
    };
    match question {
        Question::Colours => {
            let tokens = outline.tokens.iter().map(|token| (offsets.range(token.span), token.class as usize));
            Answer::Colours(tokens.flat_map(|(range, class)| [range.from, range.to, class]).collect())
        }
        Question::Completions => Answer::Completions(editing::completions(&outline)),
        Question::Hover(at) => Answer::Hover(editing::hover(text, &outline, offsets.bytes(at)).map(passage)),
        Question::NameAt(at) => Answer::Mentions(editing::symbol_at(&outline, offsets.bytes(at)).map(mentions)),
        Question::Named(name) => {
            Answer::Mentions(outline.symbols.iter().find(|symbol| symbol.name == name).map(mentions))
        }
        Question::Rename(at, name) => {
            let edits = editing::rename(text, &outline, offsets.bytes(at), &name);
            Answer::Rename(edits.map(|edits| edits.into_iter().map(passage).collect()))
        }
        Question::Format => Answer::Format(editing::format(text, &outline)),
    }
}

/// Converts between offsets in bytes and in UTF-16 units.
pub(super) struct Offsets {
    /// Both offsets at the start, and after each character outside ASCII.
    landmarks: Vec<(usize, usize)>,
}

impl Offsets {
    pub fn new(text: &str) -> Self {
        let mut landmarks = vec![(0, 0)];
        let mut units = 0;
        for (start, character) in text.char_indices() {
            units += character.len_utf16();
            if !character.is_ascii() {
                landmarks.push((start + character.len_utf8(), units));
            }
        }
        Self { landmarks }
    }

    pub fn range(&self, span: Span) -> Range {
        Range { from: self.units(span.start), to: self.units(span.end) }
    }

    fn units(&self, offset: usize) -> usize {
        let (bytes, units) = self.landmarks[self.landmarks.partition_point(|&(bytes, _)| bytes <= offset) - 1];
        units + (offset - bytes)
    }

    fn bytes(&self, offset: usize) -> usize {
        let (bytes, units) = self.landmarks[self.landmarks.partition_point(|&(_, units)| units <= offset) - 1];
        bytes + (offset - units)
    }
}

#[cfg(test)]
mod tests {
    use super::Offsets;

    #[test]
    fn offsets_convert_both_ways_in_any_script() {
        let text = "é pump 泵𝔸 x";
        let offsets = Offsets::new(text);
        for bytes in (0..=text.len()).filter(|&bytes| text.is_char_boundary(bytes)) {
            let units = text[..bytes].encode_utf16().count();
            assert_eq!((offsets.units(bytes), offsets.bytes(units)), (units, bytes));
        }
    }
}
