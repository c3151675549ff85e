//! A top event compiled module by module, ready to be evaluated for any probabilities of its leaves.

use std::rc::Rc;

use super::decomposition::{Decomposition, Engine};
use super::preprocess::{Module, Preprocessing};
use super::program::{Lanes, Program};
use crate::budget::{Budget, Refusal};
use crate::model::tree::{FaultTree, NodeId};
use crate::numeric::Probability;

/// The function of a static top event over independent leaves.
#[derive(Clone)]
pub(crate) struct Structure {
    pub(super) leaves: Rc<[NodeId]>,
    /// Each after those that it reads; the last is the top event.
    pub(super) parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) struct Part {
    pub module: Rc<Module>,
    pub program: Rc<Program>,
    /// For polynomials, the most formal variables in one of them.
    pub width: usize,
}

/// What one engine has made.
#[derive(Clone, Copy, Default)]
pub(crate) struct Share {
    pub modules: usize,
    /// Nodes of diagrams, or operations on the values of polynomials.
    pub size: usize,
    /// The parameter c of the polynomials.
    pub width: usize,
}

/// Points that one pass over the programs evaluates.
const LANES: usize = 8;

impl Structure {
    /// The decision diagrams of the top event's modules.
    pub fn new(tree: &FaultTree, top: NodeId, budget: &Budget) -> Result<Self, Refusal> {
        Decomposition::new(tree, top, Preprocessing::On, budget)?.compile(Engine::Diagrams, budget)
    }

    /// The basic events beneath the top, without house events, in the tree's order.
    pub fn leaves(&self) -> &[NodeId] {
        &self.leaves
    }

    /// Nodes and operations in all.
    pub fn size(&self) -> usize {
        self.parts.iter().map(|part| part.program.selections.len()).sum()
    }

    /// What diagrams do, and what polynomials do.
    pub fn shares(&self) -> [Share; 2] {
        let mut shares = [Share::default(); 2];
        for part in &self.parts {
            let share = &mut shares[usize::from(part.program.order.is_none())];
            share.modules += 1;
            share.size += part.program.selections.len();
            share.width = share.width.max(part.width);
        }
        shares
    }

    pub fn probability(&self, leaf: &dyn Fn(NodeId) -> Probability) -> Probability {
        self.values(leaf)[self.leaves.len() + self.parts.len() - 1].tidied()
    }

    /// The probability at each of `count` points, given that of a leaf at a point.
    pub fn probabilities(
        &self,
        count: usize,
        leaf: &dyn Fn(NodeId, usize) -> Probability,
        budget: &Budget,
    ) -> Result<Vec<Probability>, Refusal> {
        let largest = self.parts.iter().map(|part| part.program.len()).max().unwrap_or(0);
        if count > 2 && largest < budget.memory() / 4 / size_of::<Lanes<LANES>>() {
            self.in_lanes::<LANES>(count, leaf, budget)
        } else {
            self.in_lanes::<1>(count, leaf, budget)
        }
    }

    /// The probabilities of the leaves, and then of the modules.
    pub(super) fn values(&self, leaf: &dyn Fn(NodeId) -> Probability) -> Vec<Probability> {
        let mut values = self.leaves.iter().map(|&id| leaf(id)).map(|leaf| [[leaf.p], [leaf.q]]).collect();
        self.run(&mut values, &mut Vec::new());
        values.into_iter().map(|[[p], [q]]| Probability { p, q }).collect()
    }

    fn in_lanes<const N: usize>(
        &self,
        count: usize,
        leaf: &dyn Fn(NodeId, usize) -> Probability,
        budget: &Budget,
    ) -> Result<Vec<Probability>, Refusal> {
        let (mut values, mut scratch, mut results) = (Vec::new(), Vec::new(), Vec::with_capacity(count));
        for first in (0..count).step_by(N) {
            budget.check()?;
            values.clear();
            values.extend(self.leaves.iter().map(|&id| {
                let points: [Probability; N] = std::array::from_fn(|lane| leaf(id, (first + lane).min(count - 1)));
                [points.map(|point| point.p), points.map(|point| point.q)]
            }));
            self.run(&mut values, &mut scratch);
            let [p, q] = values[values.len() - 1];
            results.extend(p.into_iter().zip(q).take(count - first).map(|(p, q)| Probability { p, q }.tidied()));
        }
        Ok(results)
    }

    /// Appends the modules' values to those of the leaves.
    fn run<const N: usize>(&self, values: &mut Vec<Lanes<N>>, scratch: &mut Vec<[f64; N]>) {
        for Part { module, program, .. } in &self.parts {
            let output = program.run(module.sources.iter().map(|&source| values[source]), scratch);
            values.push(output);
        }
    }
}
