//! A project's `<measures>` pages: the values that they give to templates, and their performance indices.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use crate::diagnostic::Diagnostic;
use crate::model::expression::Operator;
use crate::syntax::net::draft::{Draft, Measure};
use crate::syntax::net::embedded::Embedded;
use crate::syntax::outline::TokenClass;
use crate::syntax::term::{Dialect, Form, Name, Reader, Term};
use crate::syntax::xml;

/// For each template, the first `<assignment>` that gives it a single value.
pub(super) fn bindings<'a, 'text>(pages: &[Node<'a, 'text>]) -> FxHashMap<&'a str, Node<'a, 'text>> {
    let is_single = |node: &Node| {
        node.attribute("bind-model").is_none_or(|model| model == "SINGLE_VALUE")
            && Embedded::attribute(*node, "single-val").is_some()
    };
    let assignments = pages.iter().flat_map(Node::descendants).filter(is_single);
    assignments.rev().filter_map(|node| Some((node.attribute("varname")?, node))).collect()
}

/// Each index is named by its comment, or else by its own text.
pub(super) fn read(pages: &[Node], draft: &mut Draft) {
    let is_index =
        |node: &Node| xml::tag(*node) == "formula" && node.attribute("language") == Some("PERFORMANCE_INDEX");
    for formula in pages.iter().flat_map(Node::descendants).filter(is_index) {
        let Some(text) = Embedded::attribute(formula, "expr") else { continue };
        let title = Embedded::attribute(formula, "comment").map_or(text.trimmed(), |comment| comment.trimmed());
        draft.log.lenient = Some("this measure is left out");
        if let Some(term) = draft.log.accept(text.read(Dialect::GreatSpn, index)) {
            draft.measures.push(Measure { name: Name::new(title, text.span), term, optional: true });
        }
        draft.log.lenient = None;
    }
}

/// Sums and differences of `c P{condition}`, `c E{expression}` and `c X{transition}`.
fn index(reader: &mut Reader) -> Result<Term, Diagnostic> {
    let mut terms = Vec::new();
    while terms.is_empty() || !reader.at_end() {
        let negative = reader.eat("-");
        if !negative && !reader.eat("+") && !terms.is_empty() {
            return Err(reader.expected("`+` or `-`"));
        }
        let factor = reader.scanner.number().map(|(value, span)| Term::number(value, span));
        let mut term = match factor {
            Some(factor) if reader.eat("*") || reader.at_name() => {
                Term::apply(Operator::Multiply, vec![factor, average(reader)?])
            }
            Some(constant) => constant,
            None => average(reader)?,
        };
        if negative {
            term = Term::apply(Operator::Negate, vec![term]);
        }
        terms.push(term);
    }
    Ok(if terms.len() == 1 { terms.swap_remove(0) } else { Term::apply(Operator::Add, terms) })
}

fn average(reader: &mut Reader) -> Result<Term, Diagnostic> {
    if !matches!(reader.peek_word(), "P" | "E" | "X") {
        return Err(reader.expected("`P{…}`, `E{…}` or `X{…}`"));
    }
    let letter = reader.take_word(TokenClass::Keyword);
    reader.expect("{")?;
    let inner = reader.term_before("}")?;
    Ok(match letter.text.as_str() {
        "X" => Term::new(Form::Call(Name::new("throughput", letter.span), vec![inner]), letter.span),
        _ => inner,
    })
}
