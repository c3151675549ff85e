//! Polynomials as tables of values. Each value is a slot of a program, so that one compilation serves all times.

use rustc_hash::FxHashMap;

use crate::boolean::edge::Edge;
use crate::boolean::meter::{Meter, Stop};
use crate::boolean::program::{Program, Selection};
use crate::budget::Budget;

#[derive(Clone, Default)]
pub(super) struct Polynomial {
    /// The nodes that its formal variables stand for, in increasing order.
    pub formals: Vec<usize>,
    /// Bit `i` of an entry's place is the value of formal variable `i`.
    pub values: Vec<Edge>,
}

impl Polynomial {
    pub fn number(value: Edge) -> Self {
        Self { formals: Vec::new(), values: vec![value] }
    }

    pub fn formal(node: usize) -> Self {
        Self { formals: vec![node], values: vec![Edge::FALSE, Edge::TRUE] }
    }

    /// One minus the polynomial, if `negate`.
    pub fn negated_if(mut self, negate: bool) -> Self {
        self.values.iter_mut().for_each(|value| *value = value.negated_if(negate));
        self
    }

    /// The polynomial with one of its formal variables set to 0 or 1.
    pub fn given(&self, formal: usize, state: bool) -> Self {
        let bit = self.formals.partition_point(|&earlier| earlier < formal);
        let values = self.values.chunks(1 << bit).skip(usize::from(state)).step_by(2).flatten().copied().collect();
        Self { formals: self.formals.iter().copied().filter(|&other| other != formal).collect(), values }
    }

    /// How its own place changes when a place among `formals` goes up by one and ends in so many zeros.
    fn strides(&self, formals: &[usize]) -> Vec<isize> {
        let mut lower = 0;
        let stride = |formal| {
            let own = self.formals.binary_search(formal).map_or(0, |bit| 1 << bit);
            lower += own;
            2 * own - lower
        };
        formals.iter().map(stride).chain([0]).collect()
    }
}

/// Writes the program that computes the tables' values.
pub(super) struct Tables<'a> {
    program: Program,
    /// The selections of the table at hand, in which the same one tends to recur.
    recent: FxHashMap<Selection, Edge>,
    most: usize,
    meter: Meter<'a>,
}

impl<'a> Tables<'a> {
    pub fn new(variables: usize, most: usize, budget: &Budget<'a>) -> Self {
        let program = Program { variables, selections: Vec::new(), outputs: Vec::new(), order: None };
        let mut meter = Meter::new(budget);
        // Each step makes one entry of a table, which takes an eighth of the room of an operation.
        meter.limit = 8 * most as u64;
        Self { program, recent: FxHashMap::default(), most, meter }
    }

    /// `selector × high + (1 - selector) × low`.
    pub fn select(&mut self, selector: &Polynomial, low: &Polynomial, high: &Polynomial) -> Result<Polynomial, Stop> {
        let operands = [selector, low, high];
        let mut formals: Vec<usize> = operands.iter().flat_map(|operand| &operand.formals).copied().collect();
        formals.sort_unstable();
        formals.dedup();
        if formals.is_empty() {
            let [selector, low, high] = operands.map(|operand| operand.values[0]);
            return self.emit(Selection { selector, low, high }, false).map(Polynomial::number);
        }
        self.recent = FxHashMap::default();
        let (strides, mut places) = (operands.map(|operand| operand.strides(&formals)), [0usize; 3]);
        let mut values = Vec::with_capacity(1 << formals.len());
        for next in 1..=1usize << formals.len() {
            let [selector, low, high] = [0, 1, 2].map(|operand| operands[operand].values[places[operand]]);
            values.push(self.emit(Selection { selector, low, high }, true)?);
            for (place, strides) in places.iter_mut().zip(&strides) {
                *place = place.wrapping_add_signed(strides[next.trailing_zeros() as usize]);
            }
        }
        Ok(Polynomial { formals, values })
    }

    pub fn finish(self, output: Edge) -> Program {
        Program { outputs: vec![output], ..self.program }
    }

    fn emit(&mut self, selection: Selection, may_recur: bool) -> Result<Edge, Stop> {
        self.meter.tick()?;
        let Selection { selector, low, high } = selection;
        if selector.is_constant() || low == high {
            return Ok(if selector == Edge::TRUE { high } else { low });
        }
        if low.is_constant() && high.is_constant() {
            return Ok(selector.negated_if(low == Edge::TRUE));
        }
        if self.program.len() + self.recent.len() > self.most {
            return Err(Stop::Nodes);
        }
        let fresh = Edge::to(self.program.len());
        let slot = if may_recur { *self.recent.entry(selection).or_insert(fresh) } else { fresh };
        if slot == fresh {
            self.program.selections.push(selection);
        }
        Ok(slot)
    }
}
