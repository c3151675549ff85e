//! Text in; a model, diagnostics and an outline out. Every parser always returns.

pub(crate) mod altarica;
pub(crate) mod draft;
pub(crate) mod galileo;
mod language;
pub(crate) mod net;
pub(crate) mod openpsa;
pub(crate) mod outline;
pub(crate) mod scan;
mod term;
pub(crate) mod xml;

pub(crate) use term::parse_target;

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::Model;
use crate::model::declared::DeclaredTree;
use crate::sorting::SharedSort;
use outline::{Language, Outline};

/// The parts of a request that change what a text means.
#[derive(Clone, Copy)]
pub(crate) struct Options<'a> {
    /// Values for parameters. A name that the model lacks is an error.
    pub set: &'a BTreeMap<String, String>,
    /// The page of a project that holds several nets.
    pub net: Option<&'a str>,
}

impl Default for Options<'_> {
    fn default() -> Self {
        static NONE: BTreeMap<String, String> = BTreeMap::new();
        Self { set: &NONE, net: None }
    }
}

/// All that reading a text yields.
#[derive(Default)]
pub(crate) struct Parsed {
    /// Present exactly when no diagnostic is an error.
    pub model: Option<Model>,
    /// With spans; lines and columns are filled in later.
    pub diagnostics: Vec<Diagnostic>,
    pub outline: Outline,
}

impl From<Diagnostic> for Parsed {
    fn from(fault: Diagnostic) -> Self {
        Self { diagnostics: vec![fault], ..Self::default() }
    }
}

/// Reads a model in whatever language the text is in. Its diagnostics are in the order of the text.
pub(crate) fn parse(text: &str, options: &Options) -> Parsed {
    if text.len() > limits::TEXT_BYTES {
        return too_large().into();
    }
    let language = language::of(text);
    let mut parsed = match language {
        Language::Galileo => galileo::read(text).finish(options),
        Language::OpenPsa => xml::read(text, openpsa::read).map_or_else(Parsed::from, |draft| draft.finish(options)),
        Language::Net | Language::GreatSpn | Language::Pnml => net::read(text, language, options).finish(options),
        Language::AltaRica => altarica::parse(text, options),
    };
    parsed.outline.language = language;
    tidy(&mut parsed.diagnostics);
    parsed
}

/// A fault tree as its author declared it, with the request's values in place; none in another language.
pub(crate) fn read_declared(text: &str, options: &Options) -> Option<DeclaredTree> {
    let mut draft = match language::of(text) {
        Language::Galileo => galileo::read(text),
        Language::OpenPsa => xml::read(text, openpsa::read).ok()?,
        _ => return None,
    };
    draft.apply(options);
    Some(draft.tree)
}

pub(crate) fn too_large() -> Diagnostic {
    let message = format!("the model is larger than {} MB", limits::TEXT_BYTES >> 20);
    Diagnostic::error(message, "Check that it is the right file, or analyse its independent parts separately.")
}

/// Puts errors before warnings and each in the order of the text, drops repeats, and cuts the list short.
fn tidy(diagnostics: &mut Vec<Diagnostic>) {
    diagnostics.shared_sort_by_key(|diagnostic| (!diagnostic.is_error(), diagnostic.span.map(|span| span.start)));
    diagnostics.dedup();
    if let Some(first_dropped) = diagnostics.get(limits::DIAGNOSTICS) {
        let note = Diagnostic::warning("there are more messages than are shown", "Mend these first.");
        let note = Diagnostic { span: first_dropped.span, ..note };
        diagnostics.truncate(limits::DIAGNOSTICS);
        diagnostics.push(note);
    }
}

/// The tree of a text that must be valid.
#[cfg(test)]
pub(crate) fn parse_tree(text: &str) -> crate::model::tree::FaultTree {
    match parse(text, &Options::default()) {
        Parsed { model: Some(Model::Tree(tree)), .. } => tree,
        Parsed { diagnostics, .. } => panic!("no tree: {diagnostics:?}\n{text}"),
    }
}
