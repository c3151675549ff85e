//! XML for every reader: no entity is ever expanded or fetched, and depth is bounded before parsing.

use roxmltree::{Document, Node, ParsingOptions};

use super::scan::{is_blank, plain};
use crate::diagnostic::{Diagnostic, Span};
use crate::limits;

/// Hands the parsed document to `reader`.
pub(crate) fn read<T>(text: &str, reader: impl FnOnce(&Document) -> T) -> Result<T, Diagnostic> {
    Ok(reader(&parse(&tidy(text)?, text)?))
}

/// The text with what editors and slides do to markup undone, byte for byte in place, so that spans
/// still fit the original. It fails if the elements nest too deeply or an entity is declared.
fn tidy(text: &str) -> Result<String, Diagnostic> {
    let mut tidy = String::with_capacity(text.len());
    let mut depth = 0_usize;
    while tidy.len() < text.len() {
        let (start, rest) = (tidy.len(), &text[tidy.len()..]);
        let through = |end: &str| &rest[..rest.find(end).map_or(rest.len(), |at| at + end.len())];
        if !rest.starts_with('<') {
            let content = &rest[..rest.find('<').unwrap_or(rest.len())];
            if content.chars().all(is_blank) { blank(&mut tidy, content) } else { tidy.push_str(content) }
        } else if rest.starts_with("<!--") {
            tidy.push_str(through("-->"));
        } else if rest.starts_with("<![CDATA[") {
            tidy.push_str(through("]]>"));
        } else if rest.starts_with("<?") {
            // The text is decoded already, and a declaration after a blank line would be refused.
            blank(&mut tidy, through("?>"));
        } else if rest.starts_with("<!ENTITY") {
            let hint = "Treefall never expands or fetches entities. Write their text in place.";
            return Err(Diagnostic::error("the file declares an entity", hint).at(start..start + 8));
        } else {
            copy_tag(&mut tidy, rest);
            if rest.starts_with("</") {
                depth = depth.saturating_sub(1);
            } else if !rest.starts_with("<!") && !tidy.ends_with("/>") {
                depth += 1;
            }
            if depth > limits::NESTING {
                let message = format!("elements are nested more than {} deep", limits::NESTING);
                return Err(Diagnostic::error(message, "Give inner parts names of their own.").at(start..tidy.len()));
            }
        }
    }
    Ok(tidy)
}

fn blank(tidy: &mut String, text: &str) {
    tidy.extend(text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
}

/// Copies the tag that `rest` starts with, making its blanks and its attributes' quotes plain.
fn copy_tag(tidy: &mut String, rest: &str) {
    let mut opened_by: Option<char> = None;
    for (at, character) in rest.char_indices() {
        let padding = &"   "[..character.len_utf8() - 1];
        match opened_by {
            _ if character == '<' && at > 0 => return,
            None if character == '\'' || plain(character) == '"' => {
                opened_by = Some(character);
                tidy.push_str(padding);
                tidy.push(plain(character));
            }
            None if !character.is_ascii() && is_blank(character) => blank(tidy, &rest[at..at + character.len_utf8()]),
            Some(opener) if character == opener || (!opener.is_ascii() && plain(character) == '"') => {
                opened_by = None;
                tidy.push(plain(character));
                tidy.push_str(padding);
            }
            _ => tidy.push(character),
        }
        if character == '>' && opened_by.is_none() {
            return;
        }
    }
}

/// Parses what [`tidy`] has made of the `original`.
fn parse<'a>(text: &'a str, original: &str) -> Result<Document<'a>, Diagnostic> {
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    Document::parse_with_options(text, options).map_err(|error| {
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let place = error.pos();
        let message =
            format!("this is not well-formed XML: {}", error.to_string().replace(&format!(" at {place}"), ""));
        if matches!(error, UnclosedRootNode | UnexpectedEndOfStream) {
            return Diagnostic::error(message, "The file seems to be cut off.").at(text.len()..text.len());
        }
        let line: usize = text.split_inclusive('\n').take(place.row as usize - 1).map(str::len).sum();
        let column = text[line..].char_indices().nth(place.col as usize - 1).map_or(text.len(), |(at, _)| line + at);
        // The padding of a curly quote lies within that character.
        let column = original.floor_char_boundary(column);
        Diagnostic::error(message, "Check the tags and quotes here, and write `&` as `&amp;`.").at(column..column)
    })
}

/// The child elements.
pub(crate) fn children<'a, 'text>(node: Node<'a, 'text>) -> impl Iterator<Item = Node<'a, 'text>> {
    node.children().filter(Node::is_element)
}

/// The element's name, without its namespace.
pub(crate) fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

/// The `<` and the name that open the element.
pub(crate) fn span(node: Node) -> Span {
    let range = node.range();
    let opening = &node.document().input_text()[range.clone()];
    let length = opening.find(|character: char| character.is_whitespace() || matches!(character, '>' | '/'));
    Span::new(range.start, range.start + length.unwrap_or(opening.len()))
}

/// An attribute's value, trimmed, and where it stands between its quotes.
pub(crate) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<(&'a str, Span)> {
    let found = node.attributes().find(|attribute| attribute.name() == name)?;
    Some((found.value().trim_matches(is_blank), found.range_value().into()))
}

/// The same, or an error that says that it is missing.
pub(crate) fn required<'a>(node: Node<'a, '_>, name: &str) -> Result<(&'a str, Span), Diagnostic> {
    attribute(node, name).ok_or_else(|| {
        Diagnostic::error(format!("`<{}>` has no `{name}`", tag(node)), format!("Add {name}=\"…\" to it."))
            .at(span(node))
    })
}

/// Text made safe for the content of an element, or for an attribute in either kind of quotes.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\0'..='\u{8}' | '\u{b}' | '\u{c}' | '\u{e}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => {
                escaped.push('\u{fffd}')
            }
            _ => escaped.push(character),
        }
    }
    escaped
}
