//! A static structure over the outputs of independent clusters, each with a Markov chain of its own.
//!
//! A cluster's outputs are not independent of one another, but they can be written in variables that are. If its
//! patterns of failed outputs have probabilities `p[0], p[1], …`, let `y[i]` hold with probability
//! `p[i] / (p[i] + p[i+1] + …)`; the first `y` that holds then picks a pattern with the right law. Every term is
//! positive, so nothing cancels.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::subject::fail_at_start;
use crate::analysis::static_tree::event_probability;
use crate::boolean::Structure;
use crate::budget::{Budget, Cause, Refusal};
use crate::markov::ClassCurve;
use crate::markov::fault_tree::{Cluster, Part, Reductions, Split, TreeSystem, constant};
use crate::model::tree::{FaultTree, Gate, GateKind, Node, NodeId, NodeKind};
use crate::numeric::Probability;

/// Roughly what a solved chain holds, its solver included.
const BYTES_PER_TRANSITION: usize = 40;

/// The clusters solved so far. Copies of one share its solution.
#[derive(Default)]
pub(super) struct Library {
    pub modules: Vec<Module>,
    by_signature: FxHashMap<(String, bool), usize>,
    transitions: usize,
}

pub(super) struct Module {
    pub part: Part,
    /// None if the chain is too large.
    pub curve: Option<ClassCurve>,
    /// The patterns of failed outputs that can occur, the fullest first.
    patterns: Vec<usize>,
}

/// How clusters are explored.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Settings {
    pub reductions: Reductions,
    /// Whether a cluster's one output counts as failed once it has ever been.
    pub first_failure: bool,
    pub most_transitions: u64,
}

pub(super) struct Composition {
    /// Its tops stand for the outputs of the part.
    pub skeleton: FaultTree,
    /// For each node of the skeleton that is a `y`, its module and its place.
    pub variables: Vec<Option<(usize, usize)>>,
    /// The modules in use, each as often as it occurs.
    pub uses: Vec<usize>,
}

/// For each module of the library that is in use, the probability of each of its variables at each time.
pub(super) type Values = FxHashMap<usize, Vec<Vec<Probability>>>;

impl Library {
    fn solve(&mut self, part: Part, settings: Settings, budget: &Budget) -> Result<usize, Refusal> {
        let recovers = part.reversible()[part.outputs[0]];
        let absorbs = part.outputs.len() == 1 && (settings.first_failure || !recovers);
        let key = (part.signature(), absorbs);
        if let Some(&known) = self.by_signature.get(&key) {
            return Ok(known);
        }
        let mut system = TreeSystem::new(&part, settings.reductions, budget)?;
        let mut patterns = if part.outputs.len() == 1 { BTreeSet::from([0, 1]) } else { BTreeSet::new() };
        let explored = if absorbs {
            ClassCurve::first_passage(&mut system, settings.most_transitions, budget)
        } else {
            let read = system.pattern_reader();
            let mut class_of = |state: &[u64]| {
                patterns.insert(read(state));
                read(state)
            };
            ClassCurve::new(&mut system, 1 << part.outputs.len(), &mut class_of, settings.most_transitions, budget)
        };
        let curve = match explored {
            Err(refusal) if refusal.cause == Cause::Memory => None,
            explored => Some(explored?),
        };
        self.transitions += curve.as_ref().map_or(0, ClassCurve::transitions);
        budget
            .check_memory(self.transitions.saturating_mul(BYTES_PER_TRANSITION), "keeping the chains of all modules")?;
        self.by_signature.insert(key, self.modules.len());
        self.modules.push(Module { part, curve, patterns: patterns.into_iter().rev().collect() });
        Ok(self.modules.len() - 1)
    }

    /// Lets the modules that were too large be tried again.
    pub fn forget_failures(&mut self) {
        self.by_signature.retain(|_, &mut module| self.modules[module].curve.is_some());
    }
}

impl Module {
    /// Whether its outputs have one known distribution.
    pub fn is_exact(&self) -> bool {
        self.curve.as_ref().is_some_and(|curve| !curve.has_choices())
    }

    /// The probability of each variable at each time.
    pub fn values(&mut self, times: &[f64], budget: &Budget) -> Result<Vec<Vec<Probability>>, Refusal> {
        budget.check()?;
        let name = &self.part.nodes[self.part.outputs[0]].name;
        let curve = self.curve.as_mut().ok_or_else(|| {
            Refusal::new(
                Cause::Memory,
                format!("the Markov chain of `{name}` is too large"),
                "Try the method `partial` or `simulation`.",
            )
        })?;
        let variables = |classes: Vec<f64>| {
            let mut rest = 0.0;
            let mut variables = vec![Probability::NEVER; self.patterns.len()];
            for (variable, &pattern) in variables.iter_mut().zip(&self.patterns).rev() {
                let total = rest + classes[pattern];
                if total > 0.0 {
                    *variable = Probability { p: classes[pattern] / total, q: rest / total };
                }
                rest = total;
            }
            variables
        };
        Ok(curve.at(times, budget)?.into_iter().map(variables).collect())
    }
}

impl Composition {
    pub fn new(split: &Split, library: &mut Library, settings: Settings, budget: &Budget) -> Result<Self, Refusal> {
        let part = &split.part;
        let mut composition =
            Self { skeleton: FaultTree::new(Vec::new(), vec![0]), variables: Vec::new(), uses: Vec::new() };
        let mut images = vec![0; part.nodes.len()];
        for Cluster { members, outputs } in split.clusters() {
            budget.check()?;
            let module = library.solve(part.extract(&members, &outputs), settings, budget)?;
            let nodes =
                composition.encode(&part.nodes[outputs[0]], module, &library.modules[module].patterns, outputs.len());
            outputs.iter().zip(nodes).for_each(|(&output, node)| images[output] = node);
            composition.uses.push(module);
        }
        for (id, node) in part.nodes.iter().enumerate().filter(|&(id, _)| !split.is_clustered(id)) {
            let mut kind = node.kind.clone();
            if let NodeKind::Gate(gate) = &mut kind {
                gate.inputs.iter_mut().for_each(|input| *input = images[*input]);
            }
            images[id] = composition.push(node, kind);
        }
        let played: Vec<NodeId> =
            part.history.iter().filter(|&&id| !split.is_clustered(id)).map(|&id| images[id]).collect();
        fail_at_start(&mut composition.skeleton.nodes, &played)?;
        composition.skeleton.tops = part.outputs.iter().map(|&id| images[id]).collect();
        Ok(composition)
    }

    /// The modules in use, each once.
    pub fn modules(&self) -> BTreeSet<usize> {
        self.uses.iter().copied().collect()
    }

    pub fn values(&self, library: &mut Library, times: &[f64], budget: &Budget) -> Result<Values, Refusal> {
        self.modules().into_iter().map(|module| Ok((module, library.modules[module].values(times, budget)?))).collect()
    }

    /// The probability of each of a structure's leaves at each time, by node.
    pub fn leaves(
        &self,
        structure: &Structure,
        values: &Values,
        times: &[f64],
    ) -> Result<Vec<Vec<Probability>>, Refusal> {
        let mut leaves = vec![Vec::new(); self.skeleton.nodes.len()];
        for &leaf in structure.leaves() {
            leaves[leaf] = match self.variables[leaf] {
                Some((module, place)) => values[&module].iter().map(|variables| variables[place]).collect(),
                None => times
                    .iter()
                    .map(|&time| event_probability(&self.skeleton.nodes[leaf], time))
                    .collect::<Result<_, _>>()?,
            };
        }
        Ok(leaves)
    }

    /// The probability at each time of a structure that was built on the skeleton.
    pub fn evaluate(
        &self,
        structure: &Structure,
        values: &Values,
        times: &[f64],
        budget: &Budget,
    ) -> Result<Vec<Probability>, Refusal> {
        let leaves = self.leaves(structure, values, times)?;
        structure.probabilities(times.len(), &|leaf, time| leaves[leaf][time], budget)
    }

    pub fn gate(&mut self, kind: GateKind, inputs: Vec<NodeId>) -> NodeId {
        let like = Node {
            kind: constant(0.0),
            name: self.skeleton.nodes[inputs[0]].name.clone(),
            span: self.skeleton.nodes[inputs[0]].span,
        };
        self.push(&like, NodeKind::Gate(Gate { kind, inputs }))
    }

    fn push(&mut self, like: &Node, kind: NodeKind) -> NodeId {
        self.skeleton.nodes.push(Node { name: like.name.clone(), span: like.span, kind });
        self.variables.push(None);
        self.variables.len() - 1
    }

    /// Adds the variables of one cluster, and gives a node for each of its outputs.
    fn encode(&mut self, like: &Node, module: usize, patterns: &[usize], outputs: usize) -> Vec<NodeId> {
        // A node for each output, or none while it is sure to work. Where nothing has failed, no variable holds.
        let mut nodes: Vec<Option<NodeId>> = vec![None; outputs];
        for (place, &pattern) in patterns.iter().enumerate().rev().filter(|&(_, &pattern)| pattern > 0) {
            let variable = self.push(like, constant(0.5));
            self.variables[variable] = Some((module, place));
            let mut negation = None;
            for (output, node) in nodes.iter_mut().enumerate() {
                *node = match (pattern >> output & 1 == 1, *node) {
                    (true, None) => Some(variable),
                    (true, Some(rest)) => Some(self.gate(GateKind::Or, vec![variable, rest])),
                    (false, None) => None,
                    (false, Some(rest)) => {
                        let negation = *negation.get_or_insert_with(|| self.gate(GateKind::Not, vec![variable]));
                        Some(self.gate(GateKind::And, vec![negation, rest]))
                    }
                };
            }
        }
        nodes.into_iter().map(|node| node.unwrap_or_else(|| self.push(like, constant(0.0)))).collect()
    }
}
