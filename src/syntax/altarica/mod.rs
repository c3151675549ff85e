//! AltaRica 3.0, flattened to a guarded transition system (Brameret 2015, appendix A).
//!
//! `parser` makes the `declarations`; `hierarchy` copies classes into their instances; `attributes`
//! applies overrides; `values`, `instructions` and `events` then lower each part; `flatten` runs the steps.

mod attributes;
mod behaviour;
mod declarations;
mod events;
mod flatten;
mod hierarchy;
mod instructions;
mod keywords;
mod library;
mod lookup;
mod parser;
mod values;

pub(crate) use keywords::{KEYWORDS, is_reserved};

use rustc_hash::FxHashSet;

use super::outline::Outline;
use super::term::{Log, Name, choose_page};
use super::{Options, Parsed};
use crate::diagnostic::{Diagnostic, Span};
use crate::model::Model;
use declarations::{Block, Declarations};
use hierarchy::Hierarchy;
use library::Library;

pub(super) fn parse(text: &str, options: &Options) -> Parsed {
    let mut log = Log::default();
    let (declarations, tokens) = parser::parse(text, &mut log);
    let mut outline = Outline { tokens, ..Outline::default() };
    // After a syntax error, names would seem to be missing only because their declarations were skipped.
    let is_broken = log.has_errors();
    let mut scratch = Log::default();
    let system = {
        let log = if is_broken { &mut scratch } else { &mut log };
        let library = Library::new(&declarations, log);
        let mut used = FxHashSet::default();
        let system = top(&declarations, options, &mut outline, log).map(|top| {
            let mut hierarchy = Hierarchy::new(&library, top, log);
            used = std::mem::take(&mut hierarchy.used);
            hierarchy.flatten(options, &mut outline)
        });
        if !log.is_exhausted() {
            log.adopt_symbols(unused_symbols(&declarations, &library, used));
        }
        system
    };
    log.adopt_symbols(scratch);
    outline.symbols = log.take_symbols();
    Parsed {
        model: system.filter(|_| !log.has_errors()).map(Box::new).map(Model::System),
        diagnostics: log.diagnostics,
        outline,
    }
}

/// The last block, or else the last class, unless the request names another.
fn top<'a>(
    declarations: &'a Declarations,
    options: &Options,
    outline: &mut Outline,
    log: &mut Log,
) -> Option<&'a Block> {
    let candidates = if declarations.blocks.is_empty() { &declarations.classes } else { &declarations.blocks };
    if candidates.is_empty() {
        log.report(Diagnostic::error("the model has no block", "Add one, as in `block System … end`."));
        return None;
    }
    let names: Vec<Name> = candidates.iter().map(|block| block.name.clone()).collect();
    outline.pages = names.iter().map(|name| name.text.clone()).collect();
    // Other classes are no rivals worth a warning: they are mostly the parts of the last.
    let last_class = declarations.classes.last().filter(|_| declarations.blocks.is_empty());
    choose_page(&names, options.net.or(last_class.map(|class| class.name.text.as_str())), names.len() - 1, log)
        .map(|chosen| &candidates[chosen])
}

/// Flattens what the system does not use, so that the editor can still find and rename its names.
fn unused_symbols(declarations: &Declarations, library: &Library, mut used: FxHashSet<Span>) -> Log {
    let mut log = Log::default();
    for block in declarations.blocks.iter().chain(declarations.classes.iter().rev()) {
        if !used.contains(&block.name.span) && !log.is_exhausted() {
            let mut hierarchy = Hierarchy::new(library, block, &mut log);
            used.extend(hierarchy.used.drain());
            hierarchy.flatten(&Options::default(), &mut Outline::default());
        }
    }
    log
}
