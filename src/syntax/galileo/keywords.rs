//! Galileo's words: what each means, and which gates they spell.

use crate::model::tree::GateKind;

/// The words that the editor completes and explains. An attribute ends in `=`.
pub(crate) const KEYWORDS: &[(&str, &str)] = &[
    ("toplevel", "Names the top event: the failure to analyse"),
    ("param", "A named number or formula, which sliders and --set can change"),
    ("and", "Fails when all inputs have failed"),
    ("or", "Fails when any input has failed"),
    ("2of3", "Voting: KofN fails when at least K of its N inputs have failed"),
    ("not", "Failed while its input is not"),
    ("xor", "Failed while an odd number of inputs are"),
    ("nand", "Failed unless all inputs are"),
    ("nor", "Failed while no input is"),
    ("iff", "Failed while both inputs are in the same state"),
    ("imply", "Failed unless the first input is and the second is not"),
    ("cardinality=", "cardinality=(a, b) is failed while a to b inputs are"),
    ("pand", "Fails when all inputs have failed, from left to right"),
    ("pand-excl", "Like pand, but failures at the same instant are out of order"),
    ("por", "Fails when the first input fails before any other"),
    ("por-excl", "Like por, but a failure at the same instant is out of order"),
    ("csp", "A primary and cold spares, which cannot fail while they wait"),
    ("wsp", "A primary and warm spares, which fail at dorm × lambda while they wait"),
    ("hsp", "A primary and hot spares, which fail at their full rate while they wait"),
    ("fdep", "When the first input fails, so do the others"),
    ("pdep=", "Like fdep, with this probability"),
    ("seq", "The inputs can fail only from left to right"),
    ("mutex", "At most one input can fail"),
    ("ccf", "A common-cause group: a model's factors, a law, and the events that it defines"),
    ("beta=", "The share of failures that strike the whole group"),
    ("mgl=", "The multiple Greek letters of a group: (β, γ, …)"),
    ("alpha=", "The alpha factors of a group: (α1, α2, …)"),
    ("phi=", "The phi factors of a group: (φ1, φ2, …)"),
    ("lambda=", "Failure rate, per unit of time"),
    ("prob=", "Probability of being failed, from the start"),
    ("repair=", "Repair rate: 1 / mean time to repair"),
    ("phases=", "Erlang lifetime: this many stages, each at the rate lambda"),
    ("dorm=", "Factor on the failure rate while a spare waits, from 0 to 1"),
    ("demand=", "Probability of being failed at time 0, beside a rate"),
    ("scale=", "Weibull lifetime: the characteristic life"),
    ("shape=", "Weibull lifetime: the shape"),
    ("delay=", "Weibull lifetime: the time before which nothing fails"),
    ("mean=", "Log-normal lifetime: the mean of the logarithm"),
    ("stddev=", "Log-normal lifetime: the standard deviation of the logarithm"),
    ("test=", "Interval of the periodic test that reveals failures"),
    ("first=", "Time of the first test; one interval if left out"),
    ("duration=", "Length of a test"),
    ("available=", "Whether the component works during a test; true if left out"),
    ("coverage=", "Probability that a test finds a failure"),
    ("testlambda=", "Failure rate during a test"),
    ("testfail=", "Probability that a test causes a failure"),
    ("restart=", "Probability of a bad restart after a test or a repair"),
    ("house=", "A switch of the model: true or false"),
];

/// The gates that are one fixed word; the first spelling of each is the one that is written.
pub(super) const GATES: &[(&str, GateKind)] = &[
    ("and", GateKind::And),
    ("or", GateKind::Or),
    ("not", GateKind::Not),
    ("xor", GateKind::Xor),
    ("nand", GateKind::Nand),
    ("nor", GateKind::Nor),
    ("iff", GateKind::Iff),
    ("imply", GateKind::Imply),
    ("pand", GateKind::PriorityAnd { exclusive: false }),
    ("pand-incl", GateKind::PriorityAnd { exclusive: false }),
    ("pand<=", GateKind::PriorityAnd { exclusive: false }),
    ("pand-excl", GateKind::PriorityAnd { exclusive: true }),
    ("pand<", GateKind::PriorityAnd { exclusive: true }),
    ("por", GateKind::PriorityOr { exclusive: false }),
    ("por-incl", GateKind::PriorityOr { exclusive: false }),
    ("por<=", GateKind::PriorityOr { exclusive: false }),
    ("por-excl", GateKind::PriorityOr { exclusive: true }),
    ("por<", GateKind::PriorityOr { exclusive: true }),
    ("wsp", GateKind::Spare),
    ("csp", GateKind::Spare),
    ("hsp", GateKind::Spare),
    ("spare", GateKind::Spare),
    ("fdep", GateKind::Dependency { probability: 1.0 }),
    ("seq", GateKind::Sequence),
    ("mutex", GateKind::Mutex),
];

/// The gate that a lower-case word spells, and for `KofN` the number of inputs that it promises.
pub(super) fn gate(word: &str) -> Option<(GateKind, Option<usize>)> {
    if let Some(&(_, kind)) = GATES.iter().find(|(spelling, _)| *spelling == word) {
        return Some((kind, None));
    }
    if let Some(needed) = word.strip_prefix("vot") {
        return Some((GateKind::AtLeast(needed.parse().ok()?), None));
    }
    let (needed, total) = word.split_once("of")?;
    Some((GateKind::AtLeast(needed.parse().ok()?), Some(total.parse().ok()?)))
}

/// For a gate of another dialect, or a likely misunderstanding: what it is, and what to write instead.
pub(super) fn foreign_gate(word: &str) -> Option<(&'static str, String)> {
    let core = word.trim_matches(|character: char| character.is_ascii_digit() || character == '.');
    let channels = word
        .split_once("oo")
        .and_then(|(working, all)| Some((working.parse::<usize>().ok()?, all.parse::<usize>().ok()?)));
    let (what, hint) = match (core, channels) {
        (_, Some((working @ 1.., all))) if working <= all => {
            let hint =
                format!("Gates count failures: if {working} of {all} must work, write `{}of{all}`.", all - working + 1);
            return Some(("a count of working channels", hint));
        }
        ("insp", _) => ("an inspection", "For a periodic test, give the event `test=INTERVAL`."),
        ("rep" | "ru" | "ru_f" | "ru_p" | "ru_nd", _) => (
            "a repair unit",
            "Each event has its own crew: give it `repair=RATE`. Shared crews need AltaRica or a net.",
        ),
        ("sand", _) => ("a sequential AND", "Write an `and` and a `seq` over the same inputs."),
        ("rdep" | "pand-excl-rep-any" | "pdep-bdmp", _) => {
            ("a gate for repairable dynamic trees", "Model it in AltaRica or as a net.")
        }
        _ if core.starts_with("spare-claim") => {
            ("a gate for repairable dynamic trees", "Model it in AltaRica or as a net.")
        }
        ("phasedor" | "accepts", _) => ("a gate for phased missions", "Model it in AltaRica or as a net."),
        _ => return None,
    };
    Some((what, hint.to_owned()))
}
