//! Text in; a model, diagnostics and an outline out. Every parser always returns.

mod altarica;
mod galileo;
mod net;
mod openpsa;
pub(crate) mod outline;
pub(crate) mod scan;
pub(crate) mod xml;

use std::collections::BTreeMap;

use crate::diagnostic::Diagnostic;
use crate::model::Model;
use outline::Outline;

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

/// Reads a model in whatever language the text is in.
pub(crate) fn parse(_text: &str, _options: &Options) -> Parsed {
    Parsed::default()
}

pub(crate) fn parse_target() {}
