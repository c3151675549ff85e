//! Conditions, compiled so that all comparisons with constants in one word cost two subtractions.

use std::collections::BTreeMap;

use super::layout::{Layout, borrows};
use crate::model::expression::{Expression, Operator};

/// A conjunction.
#[derive(Default)]
pub(super) struct Test<'a> {
    pub brackets: Vec<Bracket>,
    others: Vec<Other<'a>>,
}

/// Holds when every field of a word lies between its floor and its ceiling.
#[derive(Clone, Copy)]
pub(super) struct Bracket {
    word: usize,
    floor: u64,
    ceiling: u64,
    /// The highest bit of each field that is tested.
    tops: u64,
}

enum Other<'a> {
    Any(Vec<Test<'a>>),
    Not(Test<'a>),
    /// It is evaluated on the unpacked values.
    General(&'a Expression),
}

impl Bracket {
    pub const ALWAYS: Self = Self { word: 0, floor: 0, ceiling: u64::MAX, tops: 0 };

    #[inline]
    pub fn holds(&self, state: &[u64]) -> bool {
        let word = state[self.word];
        (borrows(word, self.floor) | borrows(self.ceiling, word)) & self.tops == 0
    }
}

impl<'a> Test<'a> {
    /// Adds to `general` the parts that need the unpacked values.
    pub fn new(condition: &'a Expression, layout: &Layout, general: &mut Vec<&'a Expression>) -> Self {
        let is_packed =
            |&(variable, ..): &(usize, f64, f64)| layout.fields.get(variable).is_some_and(|field| !field.is_real());
        let (mut intervals, mut others) = (Vec::new(), Vec::new());
        for part in condition.conjuncts() {
            if let Some(interval) = part.interval().filter(is_packed) {
                intervals.push(interval);
            } else if let Some(excluded) = part.excluded().filter(is_packed) {
                others.push(Other::Not(Self::within(vec![excluded], layout)));
            } else {
                others.push(match part {
                    Expression::Constant(0.0) => Other::Any(Vec::new()),
                    Expression::Apply(Operator::Or, options) => {
                        Other::Any(options.iter().map(|option| Self::new(option, layout, general)).collect())
                    }
                    Expression::Apply(Operator::Not, inner) => Other::Not(Self::new(&inner[0], layout, general)),
                    _ => {
                        general.push(part);
                        Other::General(part)
                    }
                });
            }
        }
        let mut test = Self::within(intervals, layout);
        test.others.extend(others);
        test
    }

    fn within(intervals: Vec<(usize, f64, f64)>, layout: &Layout) -> Self {
        let mut codes: BTreeMap<usize, (f64, f64)> = BTreeMap::new();
        for (variable, least, most) in intervals {
            let field = &layout.fields[variable];
            let (floor, ceiling) = codes.entry(variable).or_insert((0.0, field.mask as f64));
            (*floor, *ceiling) = (floor.max(least - field.offset), ceiling.min(most - field.offset));
        }
        let mut brackets: BTreeMap<usize, Bracket> = BTreeMap::new();
        for (variable, (floor, ceiling)) in codes {
            if floor > ceiling {
                return Self { brackets: Vec::new(), others: vec![Other::Any(Vec::new())] };
            }
            let field = &layout.fields[variable];
            let bracket = brackets.entry(field.word).or_insert(Bracket { word: field.word, ..Bracket::ALWAYS });
            bracket.floor |= (floor as u64) << field.shift;
            bracket.ceiling -= (field.mask - ceiling as u64) << field.shift;
            bracket.tops |= field.top();
        }
        Self { brackets: brackets.into_values().collect(), others: Vec::new() }
    }

    /// None if the condition has no value.
    #[inline]
    pub fn holds(&self, state: &[u64], values: &[f64]) -> Option<bool> {
        if !self.brackets.iter().all(|bracket| bracket.holds(state)) {
            return Some(false);
        }
        if self.others.is_empty() { Some(true) } else { self.others_hold(state, values) }
    }

    fn others_hold(&self, state: &[u64], values: &[f64]) -> Option<bool> {
        let holds = |other: &Other| match other {
            Other::Any(options) => decide(options.iter().map(|option| option.holds(state, values)), true),
            Other::Not(inner) => inner.holds(state, values).map(|holds| !holds),
            Other::General(condition) => {
                Some(condition.evaluate(values)).filter(|value| !value.is_nan()).map(|value| value != 0.0)
            }
        };
        decide(self.others.iter().map(holds), false)
    }
}

/// One `decisive` part settles the whole, even if others have no value.
#[inline]
fn decide(parts: impl Iterator<Item = Option<bool>>, decisive: bool) -> Option<bool> {
    let mut result = Some(!decisive);
    for part in parts {
        if part == Some(decisive) {
            return part;
        }
        result = result.and(part);
    }
    result
}
