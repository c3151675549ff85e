//! A circuit as a list of conjunctions of two operands, in a sequence that suits a variable order.

use std::cmp::Reverse;

use crate::boolean::circuit::{Circuit, Connective};
use crate::boolean::edge::Edge;
use crate::boolean::meter::Stop;
use crate::sorting::SharedSort;

/// Slots are numbered like a circuit's nodes: false, the variables, and then the conjunctions.
pub(in crate::boolean) struct Schedule {
    pub first_slot: usize,
    pub conjunctions: Vec<[Edge; 2]>,
    pub outputs: Vec<Edge>,
}

impl Schedule {
    /// Each gate takes its deepest inputs first, so that what has been built is seldom walked again.
    ///
    /// With `most_true`, every gate is made false wherever more variables than that are true.
    /// There may be at most about `most` conjunctions.
    pub fn new(circuit: &Circuit, level_of: &[u32], most_true: Option<usize>, most: usize) -> Result<Self, Stop> {
        let mut schedule = Self { first_slot: circuit.first_gate(), conjunctions: Vec::new(), outputs: Vec::new() };
        let mut slots: Vec<Edge> = (0..circuit.first_gate()).map(Edge::to).collect();
        let mut highest: Vec<u32> = [0].iter().chain(level_of).copied().collect();
        let mut within = Edge::TRUE;
        if let Some(most_true) = most_true {
            let mut variables = slots[1..].to_vec();
            variables.shared_sort_by_key(|variable| Reverse(highest[variable.node()]));
            within = !schedule.at_least(most_true + 1, &variables, most)?;
        }
        for gate in &circuit.gates {
            let mut inputs = gate.inputs.clone();
            inputs.shared_sort_by_key(|input| Reverse(highest[input.node()]));
            highest.push(highest[inputs[inputs.len() - 1].node()]);
            let inputs: Vec<Edge> = inputs.iter().map(|input| input.through(&slots)).collect();
            let output = match gate.connective {
                Connective::And => inputs.into_iter().fold(Edge::TRUE, |all, input| schedule.and(all, input)),
                Connective::Xor => inputs.into_iter().fold(Edge::FALSE, |odd, input| schedule.xor(odd, input)),
                Connective::AtLeast(needed) => schedule.at_least(needed, &inputs, most)?,
            };
            slots.push(schedule.and(output, within));
        }
        schedule.outputs = circuit.outputs.iter().map(|output| schedule.and(output.through(&slots), within)).collect();
        Ok(schedule)
    }

    /// For each slot, the number of the last conjunction that reads it; outputs are read for ever.
    pub fn last_reads(&self) -> Vec<usize> {
        let mut last = vec![0; self.first_slot + self.conjunctions.len()];
        for (number, operands) in self.conjunctions.iter().enumerate() {
            operands.iter().for_each(|operand| last[operand.node()] = number);
        }
        self.outputs.iter().for_each(|output| last[output.node()] = usize::MAX);
        last
    }

    fn and(&mut self, left: Edge, right: Edge) -> Edge {
        match (left.min(right), left.max(right)) {
            (Edge::FALSE, _) => Edge::FALSE,
            (Edge::TRUE, other) => other,
            _ => {
                self.conjunctions.push([left, right]);
                Edge::to(self.first_slot + self.conjunctions.len() - 1)
            }
        }
    }

    fn xor(&mut self, left: Edge, right: Edge) -> Edge {
        let (both, neither) = (self.and(left, right), self.and(!left, !right));
        self.and(!both, !neither)
    }

    fn at_least(&mut self, needed: usize, inputs: &[Edge], most: usize) -> Result<Edge, Stop> {
        let mut reached = vec![Edge::FALSE; needed + 1];
        reached[0] = Edge::TRUE;
        for (taken, &input) in inputs.iter().enumerate() {
            for count in Connective::open_counts(needed, taken, inputs.len()) {
                let by_this = self.and(input, reached[count - 1]);
                reached[count] = !self.and(!by_this, !reached[count]);
            }
            if self.conjunctions.len() > most {
                return Err(Stop::Nodes);
            }
        }
        Ok(reached[needed])
    }
}
