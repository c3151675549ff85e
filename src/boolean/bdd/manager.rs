//! Reduced ordered binary decision diagrams with complement edges (Brace, Rudell and Bryant, 1990).
//!
//! A low edge is never negated, so an edge is plain just when its function is false at rest. The one
//! operation is conjunction, and it keeps its own stack, so that depth costs no call frames.

use crate::boolean::edge::Edge;
use crate::boolean::meter::{Meter, Stop};
use crate::boolean::table::{Node, Table};

pub(in crate::boolean) struct Manager {
    pub table: Table,
    stack: Vec<Frame>,
}

/// A conjunction that waits for its cofactors.
struct Frame {
    operands: [Edge; 2],
    level: u32,
    /// The operands' high cofactors, until the first gives way to the low result.
    highs: [Edge; 2],
    has_low: bool,
}

impl Manager {
    pub fn new(max_nodes: usize) -> Self {
        Self { table: Table::new(max_nodes), stack: Vec::new() }
    }

    /// `high` if the variable at `level` is true, and otherwise `low`. Both must lie deeper.
    #[inline]
    pub fn decide(&mut self, level: u32, low: Edge, high: Edge) -> Result<Edge, Stop> {
        if low == high {
            return Ok(low);
        }
        let sign = low.is_negated();
        Ok(self.table.unique(Node { level, low: low.negated_if(sign), high: high.negated_if(sign) })?.negated_if(sign))
    }

    pub fn or(&mut self, left: Edge, right: Edge, meter: &mut Meter) -> Result<Edge, Stop> {
        Ok(!self.and(!left, !right, meter)?)
    }

    pub fn and(&mut self, left: Edge, right: Edge, meter: &mut Meter) -> Result<Edge, Stop> {
        self.stack.clear();
        let mut operands = [left, right];
        loop {
            let mut result = self.descend(operands, meter)?;
            loop {
                let Some(frame) = self.stack.last_mut() else { return Ok(result) };
                if !frame.has_low {
                    operands = frame.highs;
                    (frame.highs[0], frame.has_low) = (result, true);
                    break;
                }
                let ([left, right], level, low) = (frame.operands, frame.level, frame.highs[0]);
                self.stack.pop();
                // Often one operand is the result, and it is nearer at hand than the index.
                result = if self.is_decision(left, level, low, result) {
                    left
                } else if self.is_decision(right, level, low, result) {
                    right
                } else {
                    self.decide(level, low, result)?
                };
                self.table.remember(left, right, result);
            }
        }
    }

    /// Follows low cofactors until a result is known, and leaves a frame for each level passed.
    #[inline]
    fn descend(&mut self, [mut left, mut right]: [Edge; 2], meter: &mut Meter) -> Result<Edge, Stop> {
        loop {
            (left, right) = (left.min(right), left.max(right));
            if left == Edge::FALSE || left == !right {
                return Ok(Edge::FALSE);
            }
            if left == Edge::TRUE || left == right {
                return Ok(right);
            }
            // Reading the nodes first lets their cache misses overlap that of the lookup.
            let (left_node, right_node) = (self.table.node(left), self.table.node(right));
            if let Some(result) = self.table.cached(left, right) {
                return Ok(result);
            }
            meter.tick()?;
            let level = left_node.level.min(right_node.level);
            let (of_left, of_right) = (cofactors(left, left_node, level), cofactors(right, right_node, level));
            self.stack.push(Frame { operands: [left, right], level, highs: [of_left.1, of_right.1], has_low: false });
            (left, right) = (of_left.0, of_right.0);
        }
    }

    #[inline]
    fn is_decision(&self, edge: Edge, level: u32, low: Edge, high: Edge) -> bool {
        let sign = edge.is_negated();
        self.table.node(edge) == Node { level, low: low.negated_if(sign), high: high.negated_if(sign) }
    }
}

/// The function of `edge` with the variable at `level` false, and with it true.
#[inline]
fn cofactors(edge: Edge, node: Node, level: u32) -> (Edge, Edge) {
    let sign = edge.is_negated();
    if node.level == level { (node.low.negated_if(sign), node.high.negated_if(sign)) } else { (edge, edge) }
}
