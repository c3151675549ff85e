//! The chain up to the first failure, in the form that the papers' solvers take.

use super::Descriptor;
use super::diagram::{Forest, Node};
use super::layout::Layout;
use super::passage::Passage;
use crate::budget::Refusal;
use crate::tensor::Chain;
use crate::tensor::dense::Matrix;

impl Descriptor<'_> {
    /// For a passage that has no [`Descriptor::evident_time`].
    pub fn chain(&mut self) -> Result<Chain, Refusal> {
        let Passage { part, survival, initial, .. } = self.passage()?;
        let (fastest, local_moves) = (self.fastest(), self.local_moves(&part.layout));
        self.encoding.forest.check()?;
        let (initial, ones) = (initial.diagonal().scaled(survival), part.constant(1.0));
        Ok(Chain { matrix: part.negated, initial, ones, fastest, local_moves })
    }

    /// A bound on the exit rates: the greatest sum of those that start at one variable, over all variables.
    fn fastest(&mut self) -> f64 {
        let forest = &mut self.encoding.forest;
        let mut by_variable = vec![Vec::new(); forest.variables() + 1];
        for rule in &self.encoding.rules.timed {
            by_variable[forest.top_variable(rule.weight)].push(rule.weight);
        }
        let greatest = |rates| {
            let sum = forest.fold(rates, Forest::sum);
            let reached = forest.product(sum, self.encoding.space.running);
            forest.values(reached).into_iter().fold(0.0, f64::max)
        };
        by_variable.into_iter().map(greatest).sum()
    }

    /// The rates of the transitions that read and change one mode alone, and never undo the failure.
    fn local_moves(&mut self, layout: &Layout) -> Vec<Matrix> {
        let (forest, rules) = (&mut self.encoding.forest, &self.encoding.rules);
        // An immediate transition might follow, and take the move elsewhere.
        if !rules.immediate.is_empty() {
            return Vec::new();
        }
        let mut matrices: Vec<_> =
            layout.states.iter().map(|states| Matrix::zeros(states.len(), states.len())).collect();
        for rule in &rules.timed {
            let transition = forest.product(rule.weight, rule.change);
            let from_failure = forest.image(rules.stop, transition);
            let mode = layout.variables.partition_point(|variables| variables.end <= forest.top_variable(transition));
            if mode == matrices.len() || forest.without(from_failure, rules.stop) != Node::ZERO {
                continue;
            }
            for from in 0..layout.states[mode].len() {
                if let Some((to, rate)) = local_move(forest, layout, mode, from, transition) {
                    matrices[mode][(from, to)] += rate;
                }
            }
        }
        matrices
    }
}

/// Where a transition takes a local state, and at what rate, if that depends on nothing else.
fn local_move(forest: &Forest, layout: &Layout, mode: usize, from: usize, transition: Node) -> Option<(usize, f64)> {
    let (states, mut rest, mut values) = (&layout.states[mode], transition, Vec::new());
    for (variable, &value) in layout.variables[mode].clone().zip(&states[from]) {
        let (to, below) = forest.moves(rest, variable, value).pop()?;
        values.push(to);
        rest = below;
    }
    states.iter().position(|state| *state == values).filter(|&to| to != from).zip(forest.value(rest))
}
