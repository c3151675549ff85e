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
    Language::Galileo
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
