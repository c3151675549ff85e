//! What is declared at the top of a text, and so is known everywhere: types, symbols and operators.

use rustc_hash::FxHashMap;

use super::declarations::{Block, Declarations, Operator};
use crate::diagnostic::Span;
use crate::model::system::Kind;
use crate::syntax::term::{Log, Name};

const RENAME: &str = "Keep one of the two, or rename it.";

#[derive(Default)]
pub(super) struct Library<'a> {
    /// The built-in types, which have no definition, and the domains.
    kinds: FxHashMap<&'a str, (Option<Span>, Kind)>,
    pub classes: FxHashMap<&'a str, &'a Block>,
    pub operators: FxHashMap<&'a str, &'a Operator>,
    /// One symbol may belong to several domains, so their numbers are global.
    pub symbols: FxHashMap<&'a str, (Span, usize)>,
    pub symbol_names: Vec<String>,
}

impl<'a> Library<'a> {
    pub fn new(declarations: &'a Declarations, log: &mut Log) -> Self {
        let mut library = Self::default();
        for domain in &declarations.domains {
            let mut numbers: Vec<usize> =
                domain.symbols.iter().map(|symbol| library.symbol(symbol, &domain.name, log)).collect();
            numbers.sort_unstable();
            numbers.dedup();
            log.define(&domain.name, || format!("domain of {} symbols", numbers.len()));
            if library.kinds.insert(&domain.name.text, (Some(domain.name.span), Kind::Symbol(numbers.into()))).is_some()
            {
                log.duplicate(&domain.name, RENAME);
            }
        }
        let any_symbol = Kind::Symbol((0..library.symbol_names.len()).collect());
        for (name, kind) in
            [("Boolean", Kind::Boolean), ("Integer", Kind::Integer), ("Real", Kind::Real), ("Symbol", any_symbol)]
        {
            library.kinds.entry(name).or_insert((None, kind));
        }
        for class in &declarations.classes {
            log.define(&class.name, || "class".to_owned());
            if library.classes.insert(&class.name.text, class).is_some()
                || library.kinds.contains_key(class.name.text.as_str())
            {
                log.duplicate(&class.name, RENAME);
            }
        }
        for operator in &declarations.operators {
            log.define(&operator.name, || format!("operator that gives {}", operator.result.text));
            if library.operators.insert(&operator.name.text, operator).is_some() {
                log.duplicate(&operator.name, RENAME);
            }
        }
        declarations.blocks.iter().for_each(|block| log.define(&block.name, || "block".to_owned()));
        library
    }

    fn symbol(&mut self, symbol: &'a Name, domain: &Name, log: &mut Log) -> usize {
        let &mut (definition, number) =
            self.symbols.entry(&symbol.text).or_insert((symbol.span, self.symbol_names.len()));
        if number == self.symbol_names.len() {
            self.symbol_names.push(symbol.text.clone());
            log.define(symbol, || format!("symbol of {}", domain.text));
        }
        log.refer(definition, symbol.span);
        number
    }

    /// The values of a type that is no class.
    pub fn kind(&self, name: &Name, log: &mut Log) -> Option<Kind> {
        let Some((definition, kind)) = self.kinds.get(name.text.as_str()) else {
            if self.classes.contains_key(name.text.as_str()) {
                return log.error(
                    name.span,
                    format!("the class `{}` is no type of value", name.text),
                    "Use Boolean, Integer, Real or a domain.",
                );
            }
            let known = self.kinds.keys().chain(self.classes.keys()).copied().chain(["event"]);
            return log.unknown("type", name, known, "Use Boolean, Integer, Real, a domain or a class.");
        };
        definition.inspect(|&definition| log.refer(definition, name.span));
        Some(kind.clone())
    }

    pub fn class(&self, name: &Name, log: &mut Log) -> Option<&'a Block> {
        let Some(&class) = self.classes.get(name.text.as_str()) else {
            return log.unknown("class", name, self.classes.keys().copied(), "Declare it, or check its spelling.");
        };
        log.refer(class.name.span, name.span);
        Some(class)
    }
}
