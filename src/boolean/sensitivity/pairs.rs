//! `P(f ∧ ¬g)` and `P(¬f ∧ g)` for two nodes of a diagram, by walking both at once. Nothing cancels.

use rustc_hash::FxHashMap;

use super::{ACCURACY, Sensitivity, difference};
use crate::boolean::edge::Edge;
use crate::boolean::meter::{Meter, Stop};
use crate::boolean::program::{Program, Values};

/// Pairs beyond this many are forgotten between two comparisons, and twice as many end one.
const REMEMBERED: usize = 1 << 22;

pub(super) struct Pairs<'a> {
    diagram: &'a Program,
    values: &'a Values,
    known: FxHashMap<(Edge, Edge), (f64, f64)>,
}

impl<'a> Pairs<'a> {
    pub fn new(diagram: &'a Program, values: &'a Values) -> Self {
        Self { diagram, values, known: FxHashMap::default() }
    }

    /// Rise is `P(high ∧ ¬low)` and fall the reverse. If one implies the other, a safe subtraction ends the walk.
    pub fn compare(&mut self, high: Edge, low: Edge, are_nested: bool, meter: &mut Meter) -> Result<Sensitivity, Stop> {
        if self.known.len() > REMEMBERED {
            self.known.clear();
        }
        let mut pending = Vec::new();
        let mut pair = (high, low);
        loop {
            if let Some((rise, fall)) = self.settled(pair, are_nested) {
                match pending.pop() {
                    Some(waiting) => pair = waiting,
                    None => return Ok(Sensitivity { rise, fall, doubt: 0.0 }),
                }
                continue;
            }
            meter.tick()?;
            let (selector, if_false, if_true) = self.split(pair);
            match (self.settled(if_false, are_nested), self.settled(if_true, are_nested)) {
                _ if self.known.len() > 2 * REMEMBERED => return Err(Stop::Nodes),
                (Some(off), Some(on)) => {
                    let weight = self.values.of(selector);
                    self.known.insert(pair, (weight.p * on.0 + weight.q * off.0, weight.p * on.1 + weight.q * off.1));
                }
                (None, _) => pending.push(std::mem::replace(&mut pair, if_false)),
                (_, None) => pending.push(std::mem::replace(&mut pair, if_true)),
            }
        }
    }

    fn settled(&self, (left, right): (Edge, Edge), are_nested: bool) -> Option<(f64, f64)> {
        let (first, second) = (self.values.of(left), self.values.of(right));
        if left == right {
            return Some((0.0, 0.0));
        }
        if left == !right {
            return Some((first.p, first.q));
        }
        if left.is_constant() || right.is_constant() {
            return Some((first.p * second.q, first.q * second.p));
        }
        match difference(first, second) {
            apart if are_nested && apart.is_within(ACCURACY) => Some((apart.rise, apart.fall)),
            _ => self.known.get(&(left, right)).copied(),
        }
    }

    /// The higher variable of the two nodes, and the pair where it is false and where it is true.
    fn split(&self, (left, right): (Edge, Edge)) -> (Edge, (Edge, Edge), (Edge, Edge)) {
        let selector = self.diagram.selection(left.max(right)).unwrap_or_default().selector;
        let branches = |edge: Edge| match self.diagram.selection(edge) {
            Some(selection) if selection.selector == selector => (selection.low, selection.high),
            _ => (edge, edge),
        };
        let (left, right) = (branches(left), branches(right));
        (selector, (left.0, right.0), (left.1, right.1))
    }
}
