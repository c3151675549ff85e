//! How the top event depends on each leaf, from one backward pass over each module.
//!
//! A variable is critical where its two branches differ, and a module hands that on by the chain rule.
//! Subtracting two branches' probabilities cancels where they nearly agree, so the pass keeps account of
//! its rounding, and on a diagram it redoes the doubtful variables by sums of positive terms.

mod pairs;

use super::edge::Edge;
use super::meter::{Meter, Stop};
use super::program::{Program, Values};
use super::structure::{Part, Structure};
use crate::budget::{Budget, Refusal};
use crate::model::tree::NodeId;
use crate::numeric::Probability;
use pairs::Pairs;

/// The relative rounding that a program's value is taken to carry.
const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// The relative error beyond which a difference is worked out another way.
const ACCURACY: f64 = 1e-10;

/// The probabilities that the other leaves make one leaf critical.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sensitivity {
    /// That its failure brings the top event about.
    pub rise: f64,
    /// That its repair does.
    pub fall: f64,
    /// How far off either may be. Only polynomials leave a doubt that matters.
    pub doubt: f64,
}

impl Sensitivity {
    /// The derivative of the top event's probability by the leaf's.
    pub fn birnbaum(self) -> f64 {
        self.rise - self.fall
    }

    /// Whether the doubt is within this relative tolerance.
    pub fn is_within(self, tolerance: f64) -> bool {
        self.doubt <= tolerance * (self.rise + self.fall)
    }

    /// The sensitivity to a variable of the module that `self` is the sensitivity to.
    fn chained(self, inner: Self) -> Self {
        Self {
            rise: self.rise * inner.rise + self.fall * inner.fall,
            fall: self.rise * inner.fall + self.fall * inner.rise,
            doubt: self.doubt * (inner.rise + inner.fall + inner.doubt) + (self.rise + self.fall) * inner.doubt,
        }
    }
}

impl Structure {
    /// The sensitivity to each of the [`Self::leaves`]. Polynomials give only the difference of rise and fall.
    pub fn sensitivities(
        &self,
        leaf: &dyn Fn(NodeId) -> Probability,
        budget: &Budget,
    ) -> Result<Vec<Sensitivity>, Refusal> {
        let top = Sensitivity { rise: 1.0, ..Sensitivity::default() };
        self.top_down(leaf, top, Sensitivity::default(), budget, &mut |part, inputs, outer, meter| {
            let inner = sensitivities(part, &part.program.values(inputs), meter)?;
            Ok(inner.into_iter().map(|inner| outer.chained(inner)).collect())
        })
    }

    /// For each of the [`Self::leaves`], the top event's probability if it works, and if it has failed.
    pub fn conditionals(
        &self,
        leaf: &dyn Fn(NodeId) -> Probability,
        budget: &Budget,
    ) -> Result<Vec<[Probability; 2]>, Refusal> {
        let (top, unrelated) = ([Probability::NEVER, Probability::ALWAYS], [self.probability(leaf); 2]);
        self.top_down(leaf, top, unrelated, budget, &mut |part, inputs, [if_working, if_failed], _| {
            let inner = conditionals(&part.program, inputs, budget)?;
            Ok(inner.into_iter().map(|inner| inner.map(|module| module.select(if_failed, if_working))).collect())
        })
    }

    /// For each of the [`Self::leaves`], whether a polynomial sees it under both signs, and so blurs rise and fall.
    pub fn leaves_without_direction(&self) -> Vec<bool> {
        let mut is_blurred = vec![false; self.leaves.len() + self.parts.len()];
        for (number, part) in self.parts.iter().enumerate().rev() {
            let (signs, is_polynomial) = (part.module.circuit.signs(), part.program.order.is_none());
            for (&source, signs) in part.module.sources.iter().zip(signs.chunks(2).skip(1)) {
                is_blurred[source] = is_blurred[self.leaves.len() + number] || (is_polynomial && signs == [true, true]);
            }
        }
        is_blurred.truncate(self.leaves.len());
        is_blurred
    }

    /// Hands a quantity from each module to its variables, and gives it for the leaves.
    fn top_down<T: Copy>(
        &self,
        leaf: &dyn Fn(NodeId) -> Probability,
        top: T,
        unrelated: T,
        budget: &Budget,
        hand_down: &mut HandDown<T>,
    ) -> Result<Vec<T>, Refusal> {
        let (values, mut meter) = (self.values(leaf), Meter::new(budget));
        let mut results = vec![unrelated; values.len()];
        results[values.len() - 1] = top;
        budget.check()?;
        for (number, part) in self.parts.iter().enumerate().rev() {
            let inputs: Vec<Probability> = part.module.sources.iter().map(|&source| values[source]).collect();
            let handed = hand_down(part, &inputs, results[self.leaves.len() + number], &mut meter);
            let handed = handed.map_err(|stop| stop.refusal("the derivative"))?;
            part.module.sources.iter().zip(handed).for_each(|(&source, result)| results[source] = result);
        }
        results.truncate(self.leaves.len());
        Ok(results)
    }
}

type HandDown<'a, T> = dyn FnMut(&Part, &[Probability], T, &mut Meter) -> Result<Vec<T>, Stop> + 'a;

fn sensitivities(part: &Part, values: &Values, meter: &mut Meter) -> Result<Vec<Sensitivity>, Stop> {
    let program = &*part.program;
    let mut slots = backward(program, values);
    if program.order.is_some() {
        let signs = part.module.circuit.signs();
        // Where a variable acts both ways, the difference at a node does not tell rise from fall.
        let is_binate = |variable: Edge| signs[variable.index()] && signs[(!variable).index()];
        let mut is_redone = vec![false; program.first_selection()];
        for variable in (0..program.variables).map(Edge::variable) {
            if is_binate(variable) || !slots[variable.node()].is_within(ACCURACY) {
                is_redone[variable.node()] = true;
                slots[variable.node()] = Sensitivity::default();
            }
        }
        let mut pairs = Pairs::new(program, values);
        for (selection, slot) in program.selections.iter().zip(program.first_selection()..) {
            let selector = selection.selector;
            if is_redone[selector.node()] {
                let inner = pairs.compare(selection.high, selection.low, !is_binate(selector), meter)?;
                let chained = slots[slot].chained(inner);
                slots[selector.node()].rise += chained.rise;
                slots[selector.node()].fall += chained.fall;
            }
        }
    }
    Ok(slots[1..program.first_selection()].to_vec())
}

/// The derivative of the output by each slot. For a diagram's node, it is the chance to reach it with either sign.
fn backward(program: &Program, values: &Values) -> Vec<Sensitivity> {
    let mut slots = vec![Sensitivity::default(); program.len()];
    let add = |slots: &mut [Sensitivity], edge: Edge, Sensitivity { rise, fall, doubt }: Sensitivity| {
        let (slot, (rise, fall)) =
            (&mut slots[edge.node()], if edge.is_negated() { (fall, rise) } else { (rise, fall) });
        *slot = Sensitivity { rise: slot.rise + rise, fall: slot.fall + fall, doubt: slot.doubt + doubt };
    };
    let weight = |rise: f64| Sensitivity { rise, ..Sensitivity::default() };
    add(&mut slots, program.output(), weight(1.0));
    for (selection, slot) in program.selections.iter().zip(program.first_selection()..program.len()).rev() {
        let (own, selector) = (slots[slot], values.of(selection.selector));
        add(&mut slots, selection.high, own.chained(weight(selector.p)));
        add(&mut slots, selection.low, own.chained(weight(selector.q)));
        add(
            &mut slots,
            selection.selector,
            own.chained(difference(values.of(selection.high), values.of(selection.low))),
        );
    }
    slots
}

/// `high - low`, taken on the side where the operands are smaller.
fn difference(high: Probability, low: Probability) -> Sensitivity {
    let (more, less) = if high.p + low.p <= 1.0 { (high.p, low.p) } else { (low.q, high.q) };
    Sensitivity { rise: (more - less).max(0.0), fall: (less - more).max(0.0), doubt: ROUNDING * (more + less) }
}

/// The output given each variable: from its derivative where that does not cancel, and else by running again.
fn conditionals(program: &Program, inputs: &[Probability], budget: &Budget) -> Result<Vec<[Probability; 2]>, Stop> {
    let values = program.values(inputs);
    let (output, slots) = (values.of(program.output()), backward(program, &values));
    let mut inputs = inputs.to_vec();
    let mut given = |variable: usize, state: Probability| {
        let (own, sensitivity) = (inputs[variable], slots[variable + 1]);
        let change = state.p * own.q - state.q * own.p;
        let shift = change * sensitivity.birnbaum();
        let shifted = Probability { p: output.p + shift, q: output.q - shift };
        let doubt = change.abs() * (sensitivity.doubt + ROUNDING * (sensitivity.rise + sensitivity.fall));
        if doubt <= ACCURACY * shifted.p.min(shifted.q) {
            return Ok(shifted);
        }
        budget.check().map_err(|_| Stop::Time)?;
        inputs[variable] = state;
        let exact = program.values(&inputs).of(program.output());
        inputs[variable] = own;
        Ok(exact)
    };
    (0..program.variables)
        .map(|variable| Ok([given(variable, Probability::NEVER)?, given(variable, Probability::ALWAYS)?]))
        .collect()
}
