//! Where a chain ends up: its dead states and its closed classes, found on the diagrams.

use super::diagram::{Direction, Forest, Node};
use super::encoding::Encoding;
use crate::budget::{Cause, Refusal};
use crate::limits;

/// The recurrent tangible states.
pub(super) struct Classes {
    /// Those in which no transition is enabled. Each is a class of its own.
    pub dead: Node,
    /// The other classes.
    pub live: Vec<Node>,
}

impl Encoding<'_> {
    /// Whether the run ends with probability 1: in a finite chain, whether it always still can.
    pub fn surely_stops(&mut self) -> Result<bool, Refusal> {
        let stranded = self.cut_off_from(self.rules.stop, self.space.reached);
        self.forest.check().map(|()| stranded == Node::ZERO)
    }

    pub fn classes(&mut self) -> Result<Classes, Refusal> {
        let enabled = self.rules.timed.iter().map(|rule| {
            let enabled = self.forest.select(rule.weight, &|rate| rate > 0.0);
            self.forest.product(enabled, self.space.running)
        });
        let enabled = enabled.collect();
        let enabled = self.forest.fold(enabled, Forest::union);
        let dead = self.forest.without(self.space.running, enabled);
        // No transition leaves this set, and it holds every class that is yet to be found.
        let mut unexplained = self.cut_off_from(dead, self.space.reached);
        let mut live = Vec::new();
        while unexplained != Node::ZERO {
            if live.len() == limits::DESCRIPTOR_CLASSES {
                let message = format!("the chain can end up in more than {} separate classes of states", live.len());
                return Err(Refusal::new(Cause::Memory, message, "Try the method `chain`, or give a time."));
            }
            let class = self.class_within(unexplained);
            live.push(self.forest.product(class, self.space.running));
            unexplained = self.cut_off_from(class, unexplained);
        }
        self.forest.check().map(|()| Classes { dead, live })
    }

    /// Descends through a closed set until it finds a state that all its successors lead back to.
    fn class_within(&mut self, closed: Node) -> Node {
        let (mut class, mut candidates) = (closed, closed);
        while let Some(state) = self.forest.member(candidates) {
            let state = self.forest.singleton(&state);
            class = self.forest.closure(state, &self.space.moves, Direction::Forward, Node::ONE);
            candidates = self.cut_off_from(state, class);
        }
        class
    }

    /// The states of a closed set that have no path to the goal.
    pub fn cut_off_from(&mut self, goal: Node, closed: Node) -> Node {
        let reaching = self.forest.closure(goal, &self.space.moves, Direction::Backward, closed);
        let rest = self.forest.without(closed, reaching);
        // Once the budget is spent, the empty set ends every search.
        if self.forest.check().is_ok() { rest } else { Node::ZERO }
    }
}
