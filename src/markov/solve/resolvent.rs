//! Solves (σ − Q)x = b for b ≥ 0, one component after another, with a relative error in every state.

use super::block::Block;
use super::components::{Component, Components};
use crate::budget::Refusal;
use crate::markov::graph::{Graph, Sense};
use crate::markov::meter::Meter;

/// The tightest bound that an iteration can prove in double precision.
const TIGHTEST: f64 = 2e-14;
/// Components up to this size are eliminated, so they take no share of the tolerance.
const ALWAYS_ELIMINATED: usize = 64;

/// x(s) is the source gathered from state s on, until a clock of rate σ rings.
pub(in crate::markov) struct Resolvent<'a> {
    graph: &'a Graph,
    components: &'a Components,
    shift: f64,
    /// For each component that may be iterated; their errors add up along a path.
    tolerance: f64,
    /// Those of the first components with cycles, kept for the next solve while memory allows.
    blocks: Vec<Block>,
    kept_bytes: usize,
    local: Vec<f64>,
}

impl<'a> Resolvent<'a> {
    pub fn new(graph: &'a Graph, components: &'a Components, shift: f64, tolerance: f64) -> Self {
        let large = components.iter().filter(|component| component.members.len() > ALWAYS_ELIMINATED).count();
        let tolerance = (tolerance / large.max(1) as f64).max(TIGHTEST);
        Self { graph, components, shift, tolerance, blocks: Vec::new(), kept_bytes: 0, local: Vec::new() }
    }

    /// Turns the source into the solution, and returns the relative error beyond rounding.
    ///
    /// Without a shift, a closed component gets the long-run mean of its source instead.
    pub fn solve(&mut self, values: &mut [f64], sense: Sense, meter: &mut Meter) -> Result<f64, Refusal> {
        let (graph, mut cyclic, mut error) = (self.graph, 0, 0.0);
        for component in self.components.iter() {
            let &[state] = component.members else {
                error += self.solve_cycles(component, cyclic, values, meter)?;
                cyclic += 1;
                continue;
            };
            let state = state as usize;
            if graph.is_choice(state) {
                values[state] = graph.choose(state, values, sense);
                continue;
            }
            let add = |(gain, exit): (f64, f64), (to, rate): (usize, f64)| (gain + rate * values[to], exit + rate);
            let (gain, exit) = graph.rows.row(state).fold((values[state], self.shift), add);
            if exit > 0.0 {
                values[state] = gain / exit;
            }
        }
        meter.spend(graph.rows.size())?;
        Ok(error)
    }

    fn solve_cycles(
        &mut self,
        component: Component,
        number: usize,
        values: &mut [f64],
        meter: &mut Meter,
    ) -> Result<f64, Refusal> {
        let outside = |state| self.graph.rows.row(state).filter(|&(to, _)| component.place(to).is_none());
        let source = |state| outside(state).fold(values[state], |sum, (to, rate)| sum + rate * values[to]);
        self.local.clear();
        self.local.extend(component.states().map(source));
        let error = if let Some(block) = self.blocks.get_mut(number) {
            block.solve(&mut self.local, self.tolerance, meter)?
        } else {
            let mut block = Block::new(self.graph, component, self.shift, meter)?;
            let error = block.solve(&mut self.local, self.tolerance, meter)?;
            if self.shift > 0.0 && number == self.blocks.len() && self.kept_bytes < meter.budget.memory() / 4 {
                self.kept_bytes += block.bytes();
                self.blocks.push(block);
            }
            error
        };
        component.states().zip(&self.local).for_each(|(state, &value)| values[state] = value);
        Ok(error)
    }
}
