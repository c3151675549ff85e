//! Tidies a text's blanks. Tokens and comments are kept as they are, so the model cannot change.

use crate::diagnostic::is_line_end;
use crate::syntax::outline::{Language, Outline, TokenClass};
use crate::syntax::scan::is_blank;

/// One blank between tokens, one empty line at most, and even indentation. Galileo also gets one
/// statement to a line. XML is returned as it is.
pub fn format(text: &str, outline: &Outline) -> String {
    let Some(pieces) = pieces(text, outline).filter(|_| !outline.tokens.is_empty()) else { return text.to_owned() };
    let mut formatted = String::with_capacity(text.len());
    let mut indenter = Indenter { language: outline.language, open: Vec::new(), continued: false };
    let mut previous: Option<&Piece> = None;
    for piece in &pieces {
        let line_ends = previous.map_or(0, |previous| line_ends(previous, piece, outline.language));
        let depth = indenter.depth_of(piece);
        if line_ends > 0 {
            formatted += &"\n".repeat(line_ends);
            formatted += &"  ".repeat(depth);
        } else if previous.is_some_and(|previous| is_spaced(previous, piece)) {
            formatted.push(' ');
        }
        formatted += piece.text.trim_end_matches(is_blank);
        previous = Some(piece);
    }
    formatted + "\n"
}

/// A token, or text between tokens that the parser passed over.
struct Piece<'a> {
    blanks_before: &'a str,
    text: &'a str,
    class: Option<TokenClass>,
    /// Whether it is the `=` of a Galileo attribute, which has no blank on either side.
    binds: bool,
}

/// None if the outline is not of this text.
fn pieces<'a>(text: &'a str, outline: &Outline) -> Option<Vec<Piece<'a>>> {
    let mut pieces = Vec::new();
    let (mut offset, mut follows_attribute) = (0, false);
    let tokens = outline.tokens.iter().map(|token| (token.span.start, token.span.end, Some(token.class)));
    for (start, end, class) in tokens.chain([(text.len(), text.len(), None)]) {
        let gap = text.get(offset..start)?;
        let (skipped, blanks_before) = gap.split_at(gap.trim_end_matches(is_blank).len());
        let kept = skipped.trim_start_matches(is_blank);
        pieces.push(Piece {
            blanks_before: &skipped[..skipped.len() - kept.len()],
            text: kept,
            class: None,
            binds: false,
        });
        let token = text.get(start..end)?;
        pieces.push(Piece { blanks_before, text: token, class, binds: follows_attribute && token == "=" });
        follows_attribute = outline.language == Language::Galileo && class == Some(TokenClass::Attribute);
        offset = end;
    }
    pieces.retain(|piece| !piece.text.is_empty());
    Some(pieces)
}

fn line_ends(previous: &Piece, piece: &Piece, language: Language) -> usize {
    let written = piece.blanks_before.replace("\r\n", "\n").matches(is_line_end).count().min(2);
    let starts_statement =
        language == Language::Galileo && previous.text == ";" && piece.class != Some(TokenClass::Comment);
    written.max(usize::from(starts_statement))
}

fn is_spaced(previous: &Piece, piece: &Piece) -> bool {
    let is_tight = piece.blanks_before.is_empty() || piece.text == ";" || piece.binds || previous.binds;
    !is_tight || piece.class == Some(TokenClass::Comment)
}

struct Indenter {
    language: Language,
    open: Vec<Level>,
    /// Whether a statement has begun and not ended.
    continued: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    /// From `class`, `block` or `operator` to `end`, or between braces.
    Body,
    /// After `transition` or `assertion`.
    Section,
}

impl Indenter {
    /// The indentation that `piece` gets if it starts a line.
    fn depth_of(&mut self, piece: &Piece) -> usize {
        const DEEPEST: usize = 20;
        if piece.class == Some(TokenClass::Comment) {
            return (self.open.len() + usize::from(self.continued && self.language == Language::Galileo)).min(DEEPEST);
        }
        let is_keyword = self.language == Language::AltaRica && piece.class == Some(TokenClass::Keyword);
        let word = if is_keyword || piece.class == Some(TokenClass::Operator) { piece.text } else { "" };
        let declares = matches!(word, "block" | "event" | "parameter" | "observer" | "extends" | "clones" | "embeds");
        if declares || matches!(word, "end" | "transition" | "assertion") {
            self.open.pop_if(|level| *level == Level::Section);
        }
        if matches!(word, "end" | "}") {
            self.open.pop();
        }
        let depth = self.open.len() + usize::from(self.continued && self.language == Language::Galileo);
        match word {
            "class" | "block" | "operator" | "{" => self.open.push(Level::Body),
            "transition" | "assertion" => self.open.push(Level::Section),
            _ => {}
        }
        self.continued = piece.text != ";";
        depth.min(DEEPEST)
    }
}
