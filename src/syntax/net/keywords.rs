//! The words of the net language.

use crate::syntax::scan::{is_identifier_part, quote};

/// Each word with its meaning, for completion and hover. All but the last three are reserved.
pub(crate) const KEYWORDS: &[(&str, &str)] = &[
    ("param", "A named number that a request can set: param lambda = 1e-3;"),
    ("place", "Places, each with its first tokens: place Up = 2, Down;"),
    ("capacity", "The most tokens that a place may hold; a firing that would pass it is disabled"),
    ("timed", "A transition with an exponential delay: timed fail: Up -> Down rate lambda;"),
    ("immediate", "A transition that takes no time: immediate start: Down + Crew -> Shop;"),
    ("rate", "Firings of one server per unit of time; it may read tokens, as in 0.1 * #Up"),
    ("servers", "How many enablings are served at once: 1 unless given, a number, or `infinite`"),
    ("infinite", "As many servers as there are enablings, so that each token ages on its own"),
    ("weight", "The share of an immediate transition among those enabled with it; 1 unless given"),
    ("priority", "Only the enabled immediate transitions of the highest priority fire; 1 unless given"),
    ("unless", "Inhibitor arcs: `unless Alarm + 3 * Queue` blocks while either place holds that many"),
    ("when", "A guard, which must hold for the transition to fire: when #Queue < 5"),
    ("at", "Where a place or transition is drawn: at (4, 10)"),
    ("failure", "The condition that reliability measures are about: failure #Up == 0;"),
    ("measure", "Names a condition, reward or throughput to report: measure busy = #Shop > 0;"),
    ("if", "A value that depends on a condition: if #Up > 1 then 2 else 1"),
    ("then", "The value if the condition holds"),
    ("else", "The value if the condition does not hold"),
    ("and", "Both conditions hold; also written &&"),
    ("or", "At least one condition holds; also written ||"),
    ("not", "The condition does not hold; also written !"),
    ("true", "The condition that always holds"),
    ("false", "The condition that never holds"),
    ("throughput", "Firings of a transition per unit of time, in a measure: throughput(finish)"),
    ("deadlock", "The condition that no transition is enabled, in a measure"),
    ("free", "`weight free` leaves the choice open; results become a least and a greatest outcome"),
];

pub(crate) fn is_reserved(word: &str) -> bool {
    KEYWORDS[..KEYWORDS.len() - 3].iter().any(|(keyword, _)| keyword.eq_ignore_ascii_case(word))
}

/// A name as the text language writes it, in quotes if it needs them.
pub(crate) fn spell(name: &str) -> String {
    let is_word =
        name.starts_with(|first: char| first.is_alphabetic() || first == '_') && name.chars().all(is_identifier_part);
    if is_word && !is_reserved(name) && !name.eq_ignore_ascii_case("free") { name.to_owned() } else { quote(name) }
}
