//! What both tree languages do after reading: apply the request's settings, build, and outline.

use super::outline::{self, Outline, Symbol};
use super::{Options, Parsed, galileo};
use crate::diagnostic::{Diagnostic, Span, did_you_mean, near_miss};
use crate::model::Model;
use crate::model::declared::{DeclaredTree, Element, ElementKind, Operation};
use crate::model::law::Law;
use crate::model::tree::{FaultTree, GateKind, NodeKind};
use crate::sorting::SharedSort;
use crate::syntax::scan::write_number;

/// A tree as it was read, with whatever is wrong with its text.
#[derive(Default)]
pub(crate) struct Draft {
    pub tree: DeclaredTree,
    pub diagnostics: Vec<Diagnostic>,
    pub outline: Outline,
    /// Where each element is named, but for its definition.
    pub element_mentions: Vec<(usize, Span)>,
    pub parameter_mentions: Vec<(usize, Span)>,
    /// Names compared in search of near misses so far.
    pub compared: usize,
}

impl Draft {
    /// Reports a name that nothing defines. `spell` writes a near miss as the fix.
    pub fn undefined<'a>(
        &mut self,
        name: &str,
        span: Span,
        known: impl ExactSizeIterator<Item = &'a str>,
        otherwise: &str,
        spell: fn(&str) -> String,
    ) {
        // Without this cap, a large text full of unknown names would take quadratic time.
        const MOST_COMPARED: usize = 1_000_000;
        let near = (self.compared < MOST_COMPARED).then(|| {
            self.compared += known.len();
            near_miss(name, known)
        });
        let message = format!("`{name}` is not defined");
        self.diagnostics.push(match near.flatten() {
            Some(near) => Diagnostic::error(message, format!("Did you mean `{near}`?")).at(span).with_fix(spell(near)),
            None => Diagnostic::error(message, otherwise).at(span),
        });
    }

    /// Puts the request's values in place of those of parameters and house events.
    pub fn apply(&mut self, options: &Options) {
        for (name, value) in options.set {
            if let Err(fault) = self.set(name, value) {
                self.diagnostics.push(Diagnostic::error(
                    format!("cannot set `{name}` to `{value}`: {}", fault.message),
                    fault.hint,
                ));
            }
        }
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), Diagnostic> {
        let formula = galileo::read_value(value)?;
        let DeclaredTree { parameters, elements, .. } = &mut self.tree;
        if let Some(parameter) = parameters.iter_mut().find(|parameter| parameter.name == name) {
            parameter.formula = Some(formula.placed(parameter.span));
            return Ok(());
        }
        let is_house = |element: &Element| matches!(element.kind, ElementKind::House(_));
        match (elements.iter().position(|element| element.name == name && is_house(element)), formula.head()) {
            (Some(house), Operation::Number(state @ (0.0 | 1.0))) => {
                elements[house].kind = ElementKind::House(state == 1.0)
            }
            (Some(_), _) => return Err(Diagnostic::error("it is a house event", "Set it to true or false.")),
            (None, _) => {
                let houses = elements.iter().filter(|element| is_house(element)).map(|element| element.name.as_str());
                let known = parameters.iter().map(|parameter| parameter.name.as_str()).chain(houses);
                let hint = did_you_mean(name, known, "Only parameters and house events can be set.");
                return Err(Diagnostic::error("the model has no such parameter", hint));
            }
        }
        Ok(())
    }

    pub fn finish(mut self, options: &Options) -> Parsed {
        self.apply(options);
        let (tree, values) = self.tree.build(&mut self.diagnostics);
        self.describe(tree.as_ref(), &values);
        Parsed { model: tree.map(Model::Tree), diagnostics: self.diagnostics, outline: self.outline }
    }

    fn describe(&mut self, built: Option<&FaultTree>, values: &[Option<f64>]) {
        let laws: hashbrown::HashMap<Span, &Law> = (built.iter().flat_map(|tree| &tree.nodes))
            .filter_map(
                |node| if let NodeKind::Event(event) = &node.kind { Some((node.span, &event.law)) } else { None },
            )
            .collect();
        let symbol = |name: &str, definition, detail| Symbol {
            name: name.to_owned(),
            detail,
            definition,
            references: Vec::new(),
        };
        let elements = self.tree.elements.iter().map(|element| {
            let what = summary(element, laws.get(&element.span).copied());
            symbol(
                &element.name,
                element.span,
                element.label.as_ref().map_or(what.clone(), |label| format!("{label} ({what})")),
            )
        });
        let parameters = self.tree.parameters.iter().zip(values).map(|(parameter, value)| {
            let detail = value.map_or("parameter".to_owned(), |value| format!("parameter = {}", write_number(value)));
            symbol(&parameter.name, parameter.span, detail)
        });
        let mut symbols: Vec<Symbol> = elements.chain(parameters).collect();
        let first_parameter = self.tree.elements.len();
        self.element_mentions.iter().for_each(|&(index, span)| symbols[index].references.push(span));
        self.parameter_mentions
            .iter()
            .for_each(|&(index, span)| symbols[first_parameter + index].references.push(span));
        // Stand-ins for undefined names, and the gates of nested formulas, have no name in the text.
        symbols.retain(|symbol| symbol.definition != Span::default() && !self.is_anonymous(symbol));
        self.outline.symbols = symbols;
        let mut parameters: Vec<_> = self.tree.parameters.iter().zip(values).collect();
        parameters.retain(|(parameter, value)| {
            parameter.span != Span::default() && (value.is_some() || parameter.formula.is_none())
        });
        parameters.shared_sort_by_key(|(parameter, _)| parameter.span.start);
        self.outline.parameters = (parameters.into_iter())
            .map(|(parameter, value)| outline::Parameter {
                name: parameter.name.clone(),
                value: value.filter(|value| value.is_finite()),
                integer: false,
            })
            .collect();
    }

    fn is_anonymous(&self, symbol: &Symbol) -> bool {
        self.outline.language == outline::Language::OpenPsa && symbol.name.contains('/')
    }
}

/// A few words on what an element is.
fn summary(element: &Element, law: Option<&Law>) -> String {
    let count = element.inputs().len();
    match (&element.kind, law) {
        (ElementKind::Gate { kind: GateKind::AtLeast(needed), .. }, _) => format!("{needed}-of-{count} gate"),
        (ElementKind::Gate { kind, .. }, _) => {
            format!("{} with {count} input{}", kind.noun(), if count == 1 { "" } else { "s" })
        }
        (ElementKind::House(state), _) => format!("house event, {state}"),
        (ElementKind::Member, _) => "member of a common-cause group".to_owned(),
        (ElementKind::Broken, _) => "has an error".to_owned(),
        (_, Some(&Law::Constant(probability))) => format!("event with probability {}", write_number(probability)),
        (_, Some(&Law::Exponential { rate, phases: 1, repair })) => {
            let repaired =
                if repair > 0.0 { format!(" and repair rate {}", write_number(repair)) } else { String::new() };
            format!("event with failure rate {}{repaired}", write_number(rate))
        }
        (_, Some(Law::Exponential { phases, .. })) => format!("event with an Erlang lifetime of {phases} phases"),
        (_, Some(Law::Weibull { .. })) => "event with a Weibull lifetime".to_owned(),
        (_, Some(Law::LogNormal { .. })) => "event with a log-normal lifetime".to_owned(),
        (_, Some(Law::PeriodicTest(test))) => format!("event tested every {}", write_number(test.interval)),
        _ => "basic event".to_owned(),
    }
}
