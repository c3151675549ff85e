//! Zero-suppressed diagrams of minimal sets, by Rauzy's recursion (1993):
//! `min f = min f₀ ∪ x · (min f₁ without the supersets of sets in min f₀)`.
//!
//! Where `f` rises with `x`, a set of `min f₁` can only be such a superset by being equal, so a plain
//! difference is enough, and that is much cheaper.

use crate::boolean::bdd;
use crate::boolean::edge::Edge;
use crate::boolean::meter::{Meter, Stop};
use crate::boolean::structure::Part;
use crate::boolean::table::{Node, Table};

/// The family without sets.
pub(super) const NONE: Edge = Edge::FALSE;
/// The family of just the empty set. No other edge is negated.
pub(super) const UNIT: Edge = Edge::TRUE;

/// A node is the sets of `low`, and those of `high` with its level's variable added. Children come first.
pub(super) struct Zdd {
    pub nodes: Vec<Node>,
    pub root: Edge,
    /// The variable at each level.
    pub order: Vec<usize>,
}

impl Zdd {
    pub fn minimal_sets(part: &Part, max_nodes: usize, meter: &mut Meter) -> Result<Self, Stop> {
        let (diagram, signs) = (&*part.program, part.module.circuit.signs());
        let order = diagram.order.clone().expect("cut sets are asked of decision diagrams only");
        let level_of = bdd::levels(&order);
        let numbered = || diagram.selections.iter().zip(diagram.first_selection()..diagram.len());
        // A negated edge is true at rest: its one minimal set is the empty one, whatever lies beneath.
        let mut is_needed = vec![false; 2 * diagram.len()];
        is_needed[diagram.output().index()] = true;
        for (selection, slot) in numbered().rev() {
            if is_needed[Edge::to(slot).index()] {
                is_needed[selection.low.index()] = true;
                is_needed[selection.high.index()] = true;
            }
        }
        let mut sieve = Sieve { table: Table::new(max_nodes), tasks: Vec::new(), results: Vec::new() };
        let mut minimal = vec![NONE; diagram.len()];
        let of = |minimal: &[Edge], edge: Edge| if edge.is_negated() { UNIT } else { minimal[edge.node()] };
        for (selection, slot) in numbered().filter(|(_, slot)| is_needed[Edge::to(*slot).index()]) {
            let (low, high) = (of(&minimal, selection.low), of(&minimal, selection.high));
            let remove = if signs[(!selection.selector).index()] { Remove::Supersets } else { Remove::Equals };
            let high = sieve.without(high, low, remove, meter)?;
            minimal[slot] = sieve.node(level_of[selection.selector.node() - 1], low, high)?;
        }
        let mut roots = [of(&minimal, diagram.output())];
        Ok(Self { nodes: sieve.table.into_nodes(&mut roots), root: roots[0], order })
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Remove {
    Equals,
    Supersets,
}

/// Takes sets out of families in which no set holds another.
struct Sieve {
    table: Table,
    tasks: Vec<Task>,
    results: Vec<Edge>,
}

enum Task {
    /// Sieve the first family by the second.
    Sieve(Edge, Edge),
    /// Sieve the last result by this family.
    SieveAgain(Edge),
    /// Join the last two results into the answer for these operands.
    Join(Edge, Edge),
}

impl Sieve {
    fn node(&mut self, level: u32, low: Edge, high: Edge) -> Result<Edge, Stop> {
        if high == NONE { Ok(low) } else { self.table.unique(Node { level, low, high }) }
    }

    fn without(&mut self, sets: Edge, others: Edge, remove: Remove, meter: &mut Meter) -> Result<Edge, Stop> {
        self.descend(sets, others, remove, meter)?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Sieve(sets, others) => self.descend(sets, others, remove, meter)?,
                Task::SieveAgain(others) => {
                    let sets = self.last_result();
                    self.descend(sets, others, remove, meter)?;
                }
                Task::Join(sets, key) => {
                    let (high, low, old) = (self.last_result(), self.last_result(), self.table.node(sets));
                    let result =
                        if (low, high) == (old.low, old.high) { sets } else { self.node(old.level, low, high)? };
                    self.table.remember(sets, key, result);
                    self.results.push(result);
                }
            }
        }
        Ok(self.last_result())
    }

    /// Follows low edges until a result is known, and leaves tasks for the rest.
    fn descend(&mut self, mut sets: Edge, mut others: Edge, remove: Remove, meter: &mut Meter) -> Result<(), Stop> {
        let result = loop {
            if sets == others || (others == UNIT && remove == Remove::Supersets) {
                break NONE;
            }
            if sets.is_constant() || others.is_constant() {
                break sets;
            }
            let (own, other) = (self.table.node(sets), self.table.node(others));
            if other.level < own.level {
                others = other.low;
                continue;
            }
            let key = others.negated_if(remove == Remove::Supersets);
            if let Some(result) = self.table.cached(sets, key) {
                break result;
            }
            meter.tick()?;
            let (with, without) = if other.level == own.level { (other.high, other.low) } else { (NONE, others) };
            self.tasks.push(Task::Join(sets, key));
            if remove == Remove::Supersets {
                self.tasks.push(Task::SieveAgain(without));
            }
            self.tasks.push(Task::Sieve(own.high, with));
            (sets, others) = (own.low, without);
        };
        self.results.push(result);
        Ok(())
    }

    fn last_result(&mut self) -> Edge {
        self.results.pop().expect("every task leaves one result")
    }
}
