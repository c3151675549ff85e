//! Petri nets: Treefall's text language, GreatSPN projects, and PIPE's and Storm's PNML.
//!
//! Each reader makes a [`Draft`], in which its tool's defaults are already explicit. One builder checks
//! any draft, and two writers print any draft.

mod build;
mod draft;
mod embedded;
mod greatspn;
mod keywords;
mod parameters;
mod pnml;
mod text;
mod write;

pub(crate) use draft::Draft;
pub(crate) use keywords::{KEYWORDS, is_reserved, spell};
pub(crate) use write::convert;

use super::outline::Language;
use super::{Options, xml};

/// Reads the page that the options name, or else the first.
pub(crate) fn read(text: &str, language: Language, options: &Options) -> Draft {
    let read = match language {
        Language::GreatSpn => xml::read(text, |document| greatspn::read(document, options.net)),
        Language::Pnml => xml::read(text, |document| pnml::read(document, options.net)),
        _ => Ok(text::read(text)),
    };
    read.unwrap_or_else(|fault| {
        let mut draft = Draft::default();
        draft.log.report(fault);
        draft
    })
}
