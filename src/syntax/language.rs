//! Tells a text's language from its content. A file's name plays no part.

use super::outline::Language;
use super::scan::{Scanner, is_blank};

pub(super) fn of(text: &str) -> Language {
    if text.trim_start_matches(is_blank).starts_with('<') {
        return match root_element(text) {
            "project" => Language::GreatSpn,
            "pnml" => Language::Pnml,
            _ => Language::OpenPsa,
        };
    }
    if has_toplevel(text) {
        return Language::Galileo;
    }
    first_declaration(text).unwrap_or(Language::Galileo)
}

/// The language of the first statement or line that starts like a declaration of a net or of AltaRica.
fn first_declaration(text: &str) -> Option<Language> {
    let mut scanner = Scanner::new(text);
    let mut starts_statement = true;
    while let Some(next) = scanner.peek() {
        let word = scanner.identifier().filter(|word| starts_statement || scanner.starts_line(word.start));
        starts_statement = next == ';';
        if !next.is_alphabetic() && next != '_' {
            scanner.skip();
        }
        let Some(word) = word.map(|word| scanner.slice(word)) else { continue };
        let mark = scanner.mark();
        let is_named = scanner.quoted().is_some() || scanner.identifier().is_some();
        let after = scanner.peek().filter(|_| is_named);
        let has_sign = after.is_none_or(|after| ":=,;".contains(after))
            || scanner.identifier().is_some_and(|word| super::net::is_reserved(scanner.slice(word)));
        scanner.rewind(mark);
        // Galileo has `param` too, so that word decides nothing.
        if is_named && has_sign && ["place", "timed", "immediate"].iter().any(|known| known.eq_ignore_ascii_case(word))
        {
            return Some(Language::Net);
        }
        if (is_named || scanner.peek() == Some('\''))
            && after != Some('=')
            && ["domain", "class", "block", "operator", "node"].contains(&word)
        {
            return Some(Language::AltaRica);
        }
    }
    None
}

/// The name of the first element, without its prefix.
fn root_element(mut text: &str) -> &str {
    while let Some((_, rest)) = text.split_once('<') {
        if !rest.starts_with(['?', '!']) {
            let name = rest.split(|next| is_blank(next) || matches!(next, '>' | '/')).next().unwrap_or_default();
            return name.rsplit(':').next().unwrap_or_default();
        }
        text = if rest.starts_with("!--") { rest.split_once("-->").map_or("", |(_, after)| after) } else { rest };
    }
    ""
}

/// Whether some statement or line starts with Galileo's one necessary word.
fn has_toplevel(text: &str) -> bool {
    let mut scanner = Scanner::new(text);
    let mut starts_statement = true;
    while let Some(next) = scanner.peek() {
        match scanner.identifier() {
            Some(word)
                if scanner.slice(word).eq_ignore_ascii_case("toplevel")
                    && (starts_statement || scanner.starts_line(word.start)) =>
            {
                return true;
            }
            Some(_) => {}
            None => scanner.skip(),
        }
        starts_statement = next == ';';
    }
    false
}
