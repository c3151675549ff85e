//! The words of AltaRica.

/// Each word with its meaning, for completion and hover.
pub(crate) const KEYWORDS: &[(&str, &str)] = &[
    ("domain", "A set of symbols: domain Mode {WORKING, FAILED}"),
    ("class", "A pattern that each instance copies: class Pump … end"),
    ("block", "A component that exists once; the last one at the top is the system"),
    ("operator", "A function: operator Boolean both(Boolean a, Boolean b) a and b end"),
    ("end", "Ends a class, block or operator"),
    ("extends", "Copies the body of a class into this one"),
    ("clones", "Copies a block: clones Line1 as Line2;"),
    ("embeds", "Gives another name to a component that lives elsewhere: embeds main.Power as supply;"),
    ("as", "The new name, after `clones` or `embeds`"),
    ("event", "Labels transitions and gives their delay: event failure (delay = exponential(lambda));"),
    ("parameter", "A named constant that instances and requests can set"),
    ("observer", "A named quantity to report; guards and assertions cannot read it"),
    ("transition", "Starts the transitions, each `event: guard -> action` or `event: !must & ?may;`"),
    ("assertion", "Starts the rules that derive the flow variables from the state"),
    ("hide", "Lets events fire only inside a synchronisation"),
    ("skip", "The action that changes nothing"),
    ("if", "Chooses a value or an instruction by a condition"),
    ("then", "What applies if the condition holds"),
    ("else", "What applies if the condition does not hold"),
    ("switch", "Takes the first true case: switch { case a: 1 default: 0 }"),
    ("case", "One condition of a `switch`"),
    ("default", "What applies if no case does"),
    ("and", "Both conditions hold"),
    ("or", "At least one condition holds"),
    ("not", "The condition does not hold"),
    ("true", "The condition that always holds"),
    ("false", "The condition that never holds"),
    ("Boolean", "The type of true and false"),
    ("Integer", "The type of whole numbers"),
    ("Real", "The type of all numbers"),
    ("Symbol", "The type of every symbol of every domain"),
    ("main", "Starts a path at the system's own block"),
    ("owner", "Goes up one block in a path"),
    ("init", "Makes a state variable, with this first value; only actions assign it"),
    ("reset", "Makes a flow variable, with this value when no assertion assigns it"),
    ("delay", "When an enabled event fires: exponential(rate), or Dirac(0) for at once"),
    ("expectation", "The weight of an immediate event among those enabled with it; 1 unless given"),
    ("hidden", "If true, the event fires only inside a synchronisation"),
    ("exponential", "A memoryless delay with this rate"),
    ("Dirac", "A fixed delay; only Dirac(0), at once, is Markovian"),
];

/// The words before the types are reserved; the rest may also be names.
pub(crate) fn is_reserved(word: &str) -> bool {
    KEYWORDS
        .iter()
        .map(|&(keyword, _)| keyword)
        .take_while(|&keyword| keyword != "Boolean")
        .any(|keyword| keyword == word)
}
