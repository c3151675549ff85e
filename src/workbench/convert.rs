//! Rewrites a model in another language, and says what is lost on the way.

use crate::diagnostic::{self, Diagnostic};
use crate::model::declared::{DeclaredTree, ElementKind, Formula, Operation, Parameter};
use crate::syntax::outline::Language;
use crate::syntax::{self, galileo, net, openpsa};
use crate::{Request, limits};

/// A model in its new language.
#[derive(Clone, Debug)]
pub struct Converted {
    /// The new text.
    pub text: String,
    /// What the new text lacks or says differently, with places in the old one.
    pub losses: Vec<Diagnostic>,
}

/// The languages that a model in `from` can be written in, the usual one first.
pub fn conversions(from: Language) -> &'static [Language] {
    match from {
        Language::Galileo => &[Language::OpenPsa],
        Language::OpenPsa => &[Language::Galileo],
        Language::Net => &[Language::GreatSpn],
        Language::GreatSpn => &[Language::Net],
        Language::Pnml => &[Language::Net, Language::GreatSpn],
        Language::AltaRica => &[],
    }
}

/// Converts a valid model, with the request's parameters and page.
pub fn convert(text: &str, to: Language, request: &Request) -> Result<Converted, Vec<Diagnostic>> {
    let inspection = super::inspect(text, request);
    if !inspection.valid {
        return Err(inspection.diagnostics);
    }
    let from = inspection.outline.language;
    let declared = syntax::read_declared(text, &request.syntax_options());
    let (converted, mut losses) = match (declared, to) {
        (Some(tree), Language::OpenPsa) if from != to => openpsa::write(&tree),
        (Some(tree), Language::Galileo) if from != to => to_galileo(tree, inspection.diagnostics),
        (None, _) if conversions(from).contains(&to) => net::convert(text, from, to, &request.syntax_options()),
        _ => return Err(vec![impossible(from, to)]),
    };
    losses.truncate(limits::DIAGNOSTICS);
    diagnostic::locate(&mut losses, text);
    Ok(Converted { text: converted, losses })
}

fn impossible(from: Language, to: Language) -> Diagnostic {
    let possible: Vec<&str> = conversions(from).iter().map(|language| language.title()).collect();
    let hint = if possible.is_empty() {
        "It has no other form.".to_owned()
    } else {
        format!("It can become {}.", possible.join(" or "))
    };
    Diagnostic::error(format!("a model in {} cannot be converted to {}", from.title(), to.title()), hint)
}

/// Whatever the reader warned of, such as an event tree, is not in the new text either.
fn to_galileo(mut tree: DeclaredTree, mut losses: Vec<Diagnostic>) -> (String, Vec<Diagnostic>) {
    if let Some(labelled) = tree.elements.iter().find(|element| element.label.is_some()) {
        let hint = "Galileo has no labels, attributes or components. Private names keep their paths.";
        losses.push(Diagnostic::warning("labels become comments", hint).at(labelled.span));
    }
    // Galileo has no event without a law, so each gets a parameter that asks for its value.
    for element in tree.elements.iter_mut().filter(|element| matches!(element.kind, ElementKind::Unquantified)) {
        let law = Formula::leaf(Operation::Parameter(tree.parameters.len()), element.span);
        element.kind = ElementKind::Event { law, dormancy: None };
        tree.parameters.push(Parameter {
            name: format!("probability of {}", element.name),
            span: element.span,
            formula: None,
        });
    }
    (galileo::write(&tree), losses)
}
