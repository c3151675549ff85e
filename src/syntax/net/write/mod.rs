//! Writes a valid draft in the text language or as a GreatSPN project.

mod expression;
mod greatspn;
mod text;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Draft;
use crate::diagnostic::Diagnostic;
use crate::model::Model;
use crate::syntax::Options;
use crate::syntax::outline::Language;
use crate::syntax::term::Term;

/// The net in another language, with the request's values in place, and what is lost on the way.
pub(crate) fn convert(text: &str, from: Language, to: Language, options: &Options) -> (String, Vec<Diagnostic>) {
    let mut draft = super::read(text, from, options);
    let parsed = draft.finish(options);
    for (parameter, known) in draft.parameters.iter_mut().zip(parsed.outline.parameters) {
        parameter.whole = known.integer;
        if let Some(value) = known.value.filter(|_| options.set.contains_key(&known.name)) {
            parameter.value = Some(Term::number(value, parameter.name.span));
        }
    }
    if let Some(Model::System(system)) = &parsed.model {
        let mut kept: FxHashSet<&String> = system.observers.iter().map(|observer| &observer.name).collect();
        draft.measures.retain(|measure| kept.remove(&measure.name.text));
        if system.net.iter().flat_map(|net| &net.places).any(|place| place.position.is_none()) {
            draft.places.iter_mut().for_each(|place| place.position = None);
            draft.transitions.iter_mut().for_each(|transition| transition.position = None);
        }
    }
    let mut losses = parsed.diagnostics;
    let converted = if to == Language::GreatSpn { greatspn::write(&draft, &mut losses) } else { text::write(&draft) };
    (converted, losses)
}

/// The new name of everything, by its old one. Places, parameters and measures get different names.
#[derive(Default)]
struct Renaming<'a> {
    places: FxHashMap<&'a str, String>,
    transitions: FxHashMap<&'a str, String>,
    /// Parameters and measures.
    values: FxHashMap<&'a str, String>,
    /// The old names of the parameters that are integers.
    integers: FxHashSet<String>,
}

impl<'a> Renaming<'a> {
    /// `clean` makes a name fit the language. Unless they `share`, transitions also differ from all else.
    fn new(draft: &'a Draft, clean: fn(&str) -> String, share: bool) -> Self {
        let mut taken = FxHashSet::default();
        let integers = draft.parameters.iter().filter(|each| each.whole).map(|each| each.name.text.clone()).collect();
        let mut renaming = Self { integers, ..Self::default() };
        for place in &draft.places {
            let wanted = clean(place.label.as_ref().unwrap_or(&place.name.text));
            renaming.places.insert(&place.name.text, unused(wanted, &mut taken));
        }
        for name in draft.parameters.iter().map(|each| &each.name).chain(draft.measures.iter().map(|each| &each.name)) {
            renaming.values.insert(&name.text, unused(clean(&name.text), &mut taken));
        }
        if share {
            taken.clear();
        }
        for transition in &draft.transitions {
            let wanted = clean(transition.label.as_ref().unwrap_or(&transition.name.text));
            renaming.transitions.insert(&transition.name.text, unused(wanted, &mut taken));
        }
        renaming
    }
}

/// The name, with a number after it if it is taken. Counting from the number of names keeps this linear.
fn unused(wanted: String, taken: &mut FxHashSet<String>) -> String {
    let numbered = std::iter::once(2).chain(taken.len()..).map(|number| format!("{wanted}_{number}"));
    let name = std::iter::once(wanted.clone()).chain(numbered).find(|name| !taken.contains(name)).unwrap_or_default();
    taken.insert(name.clone());
    name
}
