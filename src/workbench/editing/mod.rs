//! The editor's services, for every language: completion, hover, go to definition, rename and format.
//!
//! Offsets and spans are in bytes of the text that the outline was made from.

mod format;

pub use format::format;

use crate::diagnostic::Span;
use crate::model::declared::Function;
use crate::sorting::SharedSort;
use crate::syntax::outline::{Language, Outline, Symbol, TokenClass};
use crate::syntax::scan::{is_identifier_part, plain};
use crate::syntax::{altarica, galileo, net, xml};

/// Something that the editor can offer to type.
#[derive(Clone, Debug, PartialEq, serde::Serialize)]
pub struct Completion {
    /// What the list shows, and what the typed letters are matched against.
    pub label: String,
    /// What is typed, with quotes if it needs them.
    pub insert: String,
    /// What it is.
    pub detail: String,
    /// Whether it is a word of the language rather than a name of the model.
    pub keyword: bool,
}

fn keywords(language: Language) -> &'static [(&'static str, &'static str)] {
    match language {
        Language::Galileo => galileo::KEYWORDS,
        Language::Net => net::KEYWORDS,
        Language::AltaRica => altarica::KEYWORDS,
        _ => &[],
    }
}

/// The model's names, then the language's words.
pub fn completions(outline: &Outline) -> Vec<Completion> {
    let names = outline.symbols.iter().map(|symbol| Completion {
        label: symbol.name.clone(),
        insert: spell(&symbol.name, symbol, outline.language).unwrap_or_else(|| symbol.name.clone()),
        detail: symbol.detail.clone(),
        keyword: false,
    });
    let word = |text: String, detail: &str| Completion {
        label: text.clone(),
        insert: text,
        detail: detail.to_owned(),
        keyword: true,
    };
    let words = keywords(outline.language).iter().map(|&(text, meaning)| word(text.to_owned(), meaning));
    let is_deviate =
        |function: &Function| outline.language == Language::Galileo && matches!(function, Function::Deviate(_));
    let deviates =
        Function::all().filter(is_deviate).map(|function| word(format!("{}(", function.name()), "An uncertain number"));
    names.chain(words).chain(deviates).collect()
}

/// The symbol that is defined or named at `offset`.
pub fn symbol_at(outline: &Outline, offset: usize) -> Option<&Symbol> {
    mention_at(outline, offset).map(|(symbol, _)| symbol)
}

fn mention_at(outline: &Outline, offset: usize) -> Option<(&Symbol, Span)> {
    outline.symbols.iter().find_map(|symbol| Some((symbol, mentions(symbol).find(|span| touches(*span, offset))?)))
}

fn mentions(symbol: &Symbol) -> impl Iterator<Item = Span> + '_ {
    std::iter::once(symbol.definition).chain(symbol.references.iter().copied())
}

fn touches(span: Span, offset: usize) -> bool {
    (span.start..=span.end).contains(&offset)
}

/// The name or keyword at `offset`, and a line about it.
pub fn hover(text: &str, outline: &Outline, offset: usize) -> Option<(Span, String)> {
    if let Some((symbol, span)) = mention_at(outline, offset) {
        return Some((span, format!("{}: {}", symbol.name, symbol.detail)));
    }
    let is_word = |class| matches!(class, TokenClass::Keyword | TokenClass::Attribute);
    let span = outline.tokens.iter().find(|token| is_word(token.class) && touches(token.span, offset))?.span;
    let written = text.get(span.start..span.end)?;
    let is_vote =
        outline.language == Language::Galileo && written.contains(|character: char| character.is_ascii_digit());
    let word = if is_vote && !written.starts_with("log") { "2of3" } else { written };
    let (_, meaning) =
        keywords(outline.language).iter().find(|(known, _)| known.trim_end_matches('=').eq_ignore_ascii_case(word))?;
    Some((span, (*meaning).to_owned()))
}

/// The replacements that rename the symbol at `offset`, in the order of the text; or why it cannot be done.
pub fn rename(text: &str, outline: &Outline, offset: usize, new: &str) -> Result<Vec<(Span, String)>, String> {
    let symbol = symbol_at(outline, offset).ok_or("Put the cursor on a name first.")?;
    let new = new.trim();
    if outline.symbols.iter().any(|other| other.name == new && other != symbol) {
        return Err(format!("`{new}` is taken."));
    }
    let spelled = spell(new, symbol, outline.language)
        .filter(|_| !new.is_empty())
        .ok_or_else(|| format!("`{new}` is no valid name here."))?;
    let was_quoted = |span: Span| text.get(span.start..).and_then(|rest| rest.chars().next()).map(plain) == Some('"');
    let replacement =
        |span: Span| (span, if was_quoted(span) { crate::syntax::scan::quote(new) } else { spelled.clone() });
    let mut edits: Vec<(Span, String)> = mentions(symbol).map(replacement).collect();
    edits.shared_sort_by_key(|(span, _)| span.start);
    edits.dedup();
    Ok(edits)
}

/// How `name` is written in the place of this symbol, if it can be.
fn spell(name: &str, symbol: &Symbol, language: Language) -> Option<String> {
    let is_identifier = name.chars().all(is_identifier_part) && !name.starts_with(char::is_numeric);
    match language {
        Language::Galileo if symbol.detail.starts_with("parameter") => Some(galileo::parameter_name(name)),
        Language::Galileo => Some(galileo::name(name)),
        Language::OpenPsa => (!name.contains(['.', '/'])).then(|| xml::escape(name)),
        Language::Net => Some(net::spell(name)),
        Language::Pnml => Some(xml::escape(name)),
        Language::GreatSpn | Language::AltaRica => {
            (is_identifier && !altarica::is_reserved(name)).then(|| name.to_owned())
        }
    }
}
