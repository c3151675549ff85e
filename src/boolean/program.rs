//! What both engines compile a function into: a straight line of selections between earlier values.
//!
//! A selection has the probability `P(s) P(high) + P(¬s) P(low)`, and its complement the same sum over
//! the complements. Nothing is subtracted, so both keep their relative accuracy however small they are.

use super::edge::Edge;
use crate::numeric::Probability;

/// Slot 0 is false, the next slots are the variables, and the selections follow.
#[derive(Clone, Debug)]
pub(super) struct Program {
    pub variables: usize,
    pub selections: Vec<Selection>,
    pub outputs: Vec<Edge>,
    /// The variables from the top level down, if this is a decision diagram. Then every selector is a
    /// variable, every branch is a selection or a constant, and deeper levels come first.
    pub order: Option<Vec<usize>>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Selection {
    pub selector: Edge,
    pub low: Edge,
    pub high: Edge,
}

/// A probability and its complement at each of several points, laid out for vector instructions.
pub(super) type Lanes<const N: usize> = [[f64; N]; 2];

impl Program {
    pub fn first_selection(&self) -> usize {
        self.variables + 1
    }

    /// The number of slots.
    pub fn len(&self) -> usize {
        self.first_selection() + self.selections.len()
    }

    pub fn output(&self) -> Edge {
        self.outputs[0]
    }

    /// The selection that `edge` leads to, with the edge's sign passed on to its branches.
    #[inline]
    pub fn selection(&self, edge: Edge) -> Option<Selection> {
        let Selection { selector, low, high } =
            *self.selections.get(edge.node().checked_sub(self.first_selection())?)?;
        Some(Selection { selector, low: low.negated_if(edge.is_negated()), high: high.negated_if(edge.is_negated()) })
    }

    /// Fills `values` with the probability of every edge, by [`Edge::index`], and gives the output's.
    pub fn run<const N: usize>(&self, inputs: impl Iterator<Item = Lanes<N>>, values: &mut Vec<[f64; N]>) -> Lanes<N> {
        values.clear();
        values.reserve_exact(2 * self.len());
        values.extend([[0.0; N], [1.0; N]]);
        values.extend(inputs.flatten());
        for &Selection { selector, low, high } in &self.selections {
            let (on, off) = (values[selector.index()], values[(!selector).index()]);
            let mixed = |high: Edge, low: Edge| {
                let (high, low) = (values[high.index()], values[low.index()]);
                std::array::from_fn(|lane| on[lane] * high[lane] + off[lane] * low[lane])
            };
            values.extend([mixed(high, low), mixed(!high, !low)]);
        }
        self.outputs.first().map_or([[0.0; N], [1.0; N]], |&output| [values[output.index()], values[(!output).index()]])
    }

    /// The probability of every edge at one point.
    pub fn values(&self, inputs: &[Probability]) -> Values {
        let mut values = Vec::new();
        self.run(inputs.iter().map(|input| [[input.p], [input.q]]), &mut values);
        Values(values.into_flattened())
    }
}

pub(super) struct Values(Vec<f64>);

impl Values {
    #[inline]
    pub fn of(&self, edge: Edge) -> Probability {
        Probability { p: self.0[edge.index()], q: self.0[(!edge).index()] }
    }
}
