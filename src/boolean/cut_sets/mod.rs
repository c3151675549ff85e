//! Minimal cut sets: the smallest sets of events that bring the top event about while all others work.
//!
//! In a tree with negation these are the implicants with their negated events dropped, minimised. Each
//! module has a zero-suppressed diagram of its own, and the sets are counted and ranked without being listed.

mod family;
mod filter;
mod ranking;
mod unions;
mod zdd;

use super::meter::Meter;
use super::structure::Structure;
use super::table::BYTES_PER_NODE;
use crate::budget::{Budget, Refusal};
pub(crate) use family::Family;
use zdd::Zdd;

/// The minimal cut sets of each module, over its own variables.
pub(crate) struct CutSets {
    structure: Structure,
    diagrams: Vec<Zdd>,
}

impl CutSets {
    /// Takes a structure that is made of decision diagrams.
    pub fn new(structure: Structure, budget: &Budget) -> Result<Self, Refusal> {
        let (mut room, mut meter) = (room(&structure, budget), Meter::new(budget));
        let mut diagrams = Vec::new();
        for part in &structure.parts {
            let diagram = Zdd::minimal_sets(part, room, &mut meter);
            let diagram = diagram.map_err(|stop| stop.refusal("the diagram of the cut sets"))?;
            room = room.saturating_sub(diagram.nodes.len());
            diagrams.push(diagram);
        }
        Ok(Self { structure, diagrams })
    }

    /// Nodes in all the diagrams.
    pub fn size(&self) -> usize {
        self.diagrams.iter().map(|diagram| diagram.nodes.len() - 1).sum()
    }
}

/// The nodes that fit beside the structure's own, which take a third of the room of a node in a table.
fn room(structure: &Structure, budget: &Budget) -> usize {
    (budget.memory() / BYTES_PER_NODE).saturating_sub(structure.size() / 2)
}
