//! A net's parameters, which may use one another in any order.

use rustc_hash::FxHashMap;

use super::Draft;
use crate::model::system::{Kind, dependency_order};
use crate::syntax::Options;
use crate::syntax::outline::Parameter;
use crate::syntax::scan::write_number;
use crate::syntax::term::{Meaning, Name, Term, Typed, Vocabulary, check_settings, resolve_as, setting};

impl Draft {
    /// Adds the parameters to the vocabulary, and lists them for the editor.
    pub(super) fn evaluate_parameters(&self, options: &Options, vocabulary: &mut Vocabulary) -> Vec<Parameter> {
        let names: Vec<&str> = self.parameters.iter().map(|parameter| parameter.name.text.as_str()).collect();
        if !vocabulary.log.has_errors() {
            check_settings(&names, options, vocabulary.log);
        }
        for name in self.parameters.iter().map(|parameter| &parameter.name) {
            if vocabulary.values.insert(name.text.clone(), (name.span, Meaning::Broken)).is_some() {
                vocabulary.log.duplicate(name, "Keep one of the two, or rename it.");
            }
        }
        let numbers: FxHashMap<&str, usize> = names.iter().copied().zip(0..).collect();
        let mentioned = |term: &Term| {
            let mut found = Vec::new();
            term.visit_paths(&mut |path| found.extend(numbers.get(path[0].text.as_str())));
            found
        };
        let needs: Vec<Vec<usize>> =
            self.parameters.iter().map(|parameter| parameter.value.as_ref().map_or(Vec::new(), mentioned)).collect();
        let order = dependency_order(&needs);
        let values = order
            .iter()
            .map(|&(index, cyclic)| (index, self.evaluate(index, cyclic, &needs[index], options, vocabulary)));
        let values: FxHashMap<usize, Option<f64>> = values.collect();

        let mut counts = vec![false; names.len()];
        self.counts().flat_map(mentioned).for_each(|index: usize| counts[index] = true);
        for &(index, _) in order.iter().rev() {
            let is_count = counts[index];
            needs[index].iter().for_each(|&needed| counts[needed] |= is_count);
        }
        let list = |(index, parameter): (usize, &super::draft::Parameter)| {
            let is_count = counts[index] && values[&index].is_none_or(|value| value.fract() == 0.0);
            Parameter { name: parameter.name.text.clone(), value: values[&index], integer: parameter.whole || is_count }
        };
        self.parameters.iter().enumerate().map(list).collect()
    }

    fn evaluate(
        &self,
        index: usize,
        cyclic: bool,
        needs: &[usize],
        options: &Options,
        vocabulary: &mut Vocabulary,
    ) -> Option<f64> {
        let parameter = &self.parameters[index];
        let (name, kind) = (&parameter.name, if parameter.whole { Kind::Integer } else { Kind::Real });
        let unset = needs.iter().find_map(|&needed| match &vocabulary.values[&self.parameters[needed].name.text] {
            (_, Meaning::Unset(unset)) => Some(unset.clone()),
            _ => None,
        });
        let unset = if parameter.value.is_none() { Some(name.text.clone()) } else { unset };
        let own = match &parameter.value {
            Some(term) if cyclic => {
                vocabulary.log.error(term.span, format!("`{}` depends on itself", name.text), "Give it a number.")
            }
            Some(term) if unset.is_none() => {
                resolve_as(term, &kind, vocabulary).and_then(|typed| typed.fixed(vocabulary.log))
            }
            Some(term) => {
                let mut refer = |name: &Name| {
                    vocabulary.values.get(&name.text).map(|known| vocabulary.log.refer(known.0, name.span))
                };
                term.visit_paths(&mut |path| _ = refer(&path[0]));
                None
            }
            None => None,
        };
        let value = setting(&name.text, &kind, &[], options, vocabulary.log).or(own);
        let meaning = match (value, unset) {
            (Some(value), _) => Meaning::Value(Typed::constant(value, kind)),
            (None, Some(unset)) if !options.set.contains_key(&name.text) => Meaning::Unset(unset),
            (None, _) => Meaning::Broken,
        };
        vocabulary.values.insert(name.text.clone(), (name.span, meaning));
        let detail = || {
            value.map_or("parameter with no value".to_owned(), |value| format!("parameter, {}", write_number(value)))
        };
        vocabulary.log.define(name, detail);
        value
    }
}
