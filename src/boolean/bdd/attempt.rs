//! The construction of a circuit's diagram under one variable order. It can be paused and resumed.

use super::manager::Manager;
use super::schedule::Schedule;
use crate::boolean::circuit::Circuit;
use crate::boolean::edge::Edge;
use crate::boolean::meter::{Meter, Stop};
use crate::boolean::program::{Program, Selection};

/// Garbage is left alone in tables smaller than this.
const FIRST_COLLECTION: usize = 1 << 18;

pub(super) struct Attempt {
    order: Vec<usize>,
    schedule: Schedule,
    last_reads: Vec<usize>,
    manager: Manager,
    /// The diagram of each slot of the schedule that is done; false once it is no longer needed.
    values: Vec<Edge>,
    next_collection: usize,
    pub steps: u64,
    /// The steps taken up to the end of each conjunction that is done.
    pub costs: Vec<u64>,
}

impl Attempt {
    /// `order` lists the variables from the top level down.
    pub fn new(circuit: &Circuit, order: Vec<usize>, most_true: Option<usize>, max_nodes: usize) -> Result<Self, Stop> {
        let level_of = super::levels(&order);
        let schedule = Schedule::new(circuit, &level_of, most_true, max_nodes)?;
        let mut manager = Manager::new(max_nodes);
        let mut values = vec![Edge::FALSE];
        for level in level_of {
            values.push(manager.decide(level, Edge::FALSE, Edge::TRUE)?);
        }
        let last_reads = schedule.last_reads();
        Ok(Self {
            order,
            schedule,
            last_reads,
            manager,
            values,
            next_collection: FIRST_COLLECTION,
            steps: 0,
            costs: Vec::new(),
        })
    }

    pub fn nodes(&self) -> usize {
        self.manager.table.nodes().len()
    }

    /// The share of the conjunctions that is done.
    pub fn progress(&self) -> f64 {
        self.costs.len() as f64 / self.schedule.conjunctions.len().max(1) as f64
    }

    /// Works on until the diagram is complete or has taken `steps` in all.
    pub fn advance(&mut self, steps: u64, max_nodes: usize, meter: &mut Meter) -> Result<(), Stop> {
        (meter.steps, meter.limit) = (self.steps, steps);
        self.manager.table.max_nodes = max_nodes;
        let outcome = self.run(meter);
        self.steps = meter.steps;
        outcome
    }

    fn run(&mut self, meter: &mut Meter) -> Result<(), Stop> {
        while let Some(&operands) = self.schedule.conjunctions.get(self.costs.len()) {
            if self.nodes() > self.next_collection {
                self.collect();
            }
            let result = match self.conjoin(operands, meter) {
                Err(Stop::Nodes) => {
                    self.collect();
                    // With less room than this, the time would go on collecting.
                    let has_room = self.nodes() < self.manager.table.max_nodes / 4 * 3;
                    if has_room { self.conjoin(operands, meter) } else { Err(Stop::Nodes) }
                }
                result => result,
            };
            self.values.push(result?);
            self.costs.push(meter.steps);
        }
        Ok(())
    }

    fn conjoin(&mut self, [left, right]: [Edge; 2], meter: &mut Meter) -> Result<Edge, Stop> {
        self.manager.and(left.through(&self.values), right.through(&self.values), meter)
    }

    fn collect(&mut self) {
        let done = self.costs.len();
        let spent = self.values.iter_mut().zip(&self.last_reads).filter(|(_, last)| **last < done);
        spent.for_each(|(value, _)| *value = Edge::FALSE);
        self.manager.table.collect(&mut self.values);
        self.next_collection = self.next_collection.max(3 * self.nodes());
    }

    /// The complete diagram, with its nodes sorted from the deepest level up.
    pub fn finish(self) -> Program {
        let roots: Vec<Edge> = self.schedule.outputs.iter().map(|output| output.through(&self.values)).collect();
        let (nodes, reached) = (self.manager.table.nodes(), self.manager.table.reached(&roots));
        let live = || nodes.iter().enumerate().skip(1).filter(|(number, _)| reached[*number]);
        let mut next_at = vec![0; self.order.len()];
        live().for_each(|(_, node)| next_at[node.level as usize] += 1);
        let mut total = 0;
        next_at.iter_mut().rev().for_each(|count| total += std::mem::replace(count, total));
        let mut selections = vec![Selection::default(); total];
        let mut moved = vec![Edge::FALSE; nodes.len()];
        for (number, node) in live() {
            let (selector, place) =
                (Edge::variable(self.order[node.level as usize]), &mut next_at[node.level as usize]);
            selections[*place] = Selection { selector, low: node.low.through(&moved), high: node.high.through(&moved) };
            moved[number] = Edge::to(self.schedule.first_slot + *place);
            *place += 1;
        }
        let outputs = roots.iter().map(|root| root.through(&moved)).collect();
        Program { variables: self.order.len(), selections, outputs, order: Some(self.order) }
    }
}
