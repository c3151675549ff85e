//! For each leaf, the exact probability that some minimal cut set that holds it has failed.
//!
//! In a module, the sets that hold a variable become a decision diagram of their own. Across modules the
//! probabilities multiply, since the part of a set inside a module is chosen independently of the rest.

use super::CutSets;
use super::zdd::Zdd;
use crate::boolean::bdd::Manager;
use crate::boolean::edge::Edge;
use crate::boolean::meter::{Meter, Stop};
use crate::budget::Budget;
use crate::sorting::SharedSort;

/// Nodes that may be left from earlier variables before they are collected.
const GARBAGE: usize = 1 << 20;

impl CutSets {
    /// By the place of each leaf, given their probabilities. None for those that `steps` or the budget do not reach;
    /// within a module, the leaves of greater `priority` are served first.
    pub fn unions(&self, leaves: &[f64], priority: &[f64], steps: u64, budget: &Budget) -> Vec<Option<f64>> {
        let (room, mut meter) = (super::room(&self.structure, budget), Meter::new(budget));
        let (mut failed, mut priority) = (leaves.to_vec(), priority.to_vec());
        // First the chance that the rest of a set has failed within each module; then the product along the way up.
        let mut rests: Vec<Option<f64>> = vec![Some(0.0); leaves.len() + self.diagrams.len()];
        for (part, diagram) in self.structure.parts.iter().zip(&self.diagrams) {
            let sources: Vec<usize> = diagram.order.iter().map(|&variable| part.module.sources[variable]).collect();
            meter.limit = meter.steps.saturating_add(steps);
            let inputs = sources.iter().map(|&source| failed[source]).collect();
            let Ok(mut unions) = Unions::new(diagram, inputs, room, &mut meter) else {
                return vec![None; leaves.len()];
            };
            failed.push(unions.probability(diagram.root.through(&unions.any_set)));
            priority.push(sources.iter().map(|&source| priority[source]).fold(0.0, f64::max));
            let mut levels: Vec<usize> = (0..sources.len()).collect();
            levels.shared_sort_by(|&left, &right| priority[sources[right]].total_cmp(&priority[sources[left]]));
            sources.iter().for_each(|&source| rests[source] = None);
            for level in levels {
                let Ok(rest) = unions.rest_of_sets_with(level as u32, &mut meter) else { break };
                rests[sources[level]] = Some(rest);
            }
        }
        rests[failed.len() - 1] = Some(1.0);
        for (number, part) in self.structure.parts.iter().enumerate().rev() {
            let outer = rests[leaves.len() + number];
            for &source in &part.module.sources {
                rests[source] = rests[source].zip(outer).map(|(inner, outer)| inner * outer);
            }
        }
        leaves.iter().zip(rests).map(|(own, rest)| Some(own * rest?)).collect()
    }
}

struct Unions<'a> {
    diagram: &'a Zdd,
    /// The probability of each level's variable.
    inputs: Vec<f64>,
    manager: Manager,
    /// For each node of the sets' diagram, the function that one of its sets has failed.
    any_set: Vec<Edge>,
    /// The probability of each of the manager's nodes, as far as it is known. All are monotone, and so plain.
    probabilities: Vec<f64>,
    live: usize,
}

impl<'a> Unions<'a> {
    fn new(diagram: &'a Zdd, inputs: Vec<f64>, max_nodes: usize, meter: &mut Meter) -> Result<Self, Stop> {
        let (mut manager, mut any_set) = (Manager::new(max_nodes), vec![Edge::FALSE]);
        for node in &diagram.nodes[1..] {
            let (low, high) = (node.low.through(&any_set), node.high.through(&any_set));
            let either = manager.or(low, high, meter)?;
            any_set.push(manager.decide(node.level, low, either)?);
        }
        let live = manager.table.nodes().len();
        Ok(Self { diagram, inputs, manager, any_set, probabilities: vec![0.0], live })
    }

    /// That, in some set that holds the variable at `level`, all the others have failed.
    fn rest_of_sets_with(&mut self, level: u32, meter: &mut Meter) -> Result<f64, Stop> {
        if self.manager.table.nodes().len() > 2 * self.live + GARBAGE {
            self.manager.table.collect(&mut self.any_set);
            self.probabilities.truncate(1);
        }
        let mut rests = vec![Edge::FALSE; self.diagram.nodes.len()];
        for (number, node) in self.diagram.nodes.iter().enumerate().filter(|(_, node)| node.level <= level) {
            meter.tick()?;
            rests[number] = if node.level == level {
                node.high.through(&self.any_set)
            } else {
                let either = self.manager.or(rests[node.low.node()], rests[node.high.node()], meter)?;
                self.manager.decide(node.level, rests[node.low.node()], either)?
            };
        }
        Ok(self.probability(rests[self.diagram.root.node()]))
    }

    fn probability(&mut self, function: Edge) -> f64 {
        let of = |known: &[f64], edge: Edge| if edge == Edge::TRUE { 1.0 } else { known[edge.node()] };
        for node in &self.manager.table.nodes()[self.probabilities.len()..] {
            let (input, known) = (self.inputs[node.level as usize], &self.probabilities);
            let low = of(known, node.low);
            self.probabilities.push(low + input * (of(known, node.high) - low));
        }
        of(&self.probabilities, function)
    }
}
