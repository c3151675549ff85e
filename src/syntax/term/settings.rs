//! The parts of a request that change a model: its parameters' values and its page.

use super::{Log, Name};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::model::system::Kind;
use crate::syntax::Options;
use crate::syntax::scan::parse_number;

/// The value that the request gives a parameter, if it gives one that fits.
pub(in crate::syntax) fn setting(
    name: &str,
    kind: &Kind,
    symbols: &[String],
    options: &Options,
    log: &mut Log,
) -> Option<f64> {
    let text = options.set.get(name)?.trim();
    let (value, wanted) = match kind {
        Kind::Boolean => (text.parse::<bool>().ok().map(f64::from), "true or false"),
        Kind::Symbol(_) => {
            (symbols.iter().position(|symbol| symbol == text).map(|at| at as f64), "a symbol of its domain")
        }
        Kind::Real => (parse_number(text), "a number such as 0.5 or 1e-3"),
        Kind::Count | Kind::Integer => (parse_number(text), "a whole number"),
    };
    let fitting = value.filter(|&value| kind.admits(value));
    log.accept(
        fitting
            .ok_or_else(|| Diagnostic::error(format!("`{name}` cannot be set to `{text}`"), format!("Give {wanted}."))),
    )
}

/// Reports each name that the request sets and the model lacks.
pub(in crate::syntax) fn check_settings(parameters: &[&str], options: &Options, log: &mut Log) {
    for name in options.set.keys().filter(|name| !parameters.contains(&name.as_str())) {
        let otherwise =
            if parameters.is_empty() { "It has none.".to_owned() } else { format!("It has {}.", some_of(parameters)) };
        let hint = did_you_mean(name, parameters.iter().copied(), &otherwise);
        log.report(Diagnostic::error(format!("the model has no parameter `{name}`"), hint));
    }
}

/// The page that is `wanted`, or else the `usual` one, with a warning if there are others.
pub(in crate::syntax) fn choose_page(
    pages: &[Name],
    wanted: Option<&str>,
    usual: usize,
    log: &mut Log,
) -> Option<usize> {
    let names: Vec<&str> = pages.iter().map(|page| page.text.as_str()).collect();
    let first = pages.get(usual)?;
    let Some(wanted) = wanted else {
        if pages.len() > 1 {
            let message = format!("of the {} models in the file, `{}` is analysed", pages.len(), first.text);
            log.warn(first.span, message, format!("Choose with --net from {}.", some_of(&names)));
        }
        return Some(usual);
    };
    log.accept(names.iter().position(|&name| name == wanted.trim()).ok_or_else(|| {
        let hint = did_you_mean(wanted, names.iter().copied(), &format!("Choose from {}.", some_of(&names)));
        Diagnostic::error(format!("the file has no page `{wanted}`"), hint)
    }))
}

fn some_of(names: &[&str]) -> String {
    const MOST_LISTED: usize = 12;
    let listed: Vec<String> = names.iter().take(MOST_LISTED).map(|name| format!("`{name}`")).collect();
    listed.join(", ") + if names.len() > MOST_LISTED { " and more" } else { "" }
}
