//! Static and dynamic fault trees, with numbers for parameters and common causes expanded.

use std::rc::Rc;

use super::declared::Uncertainty;
use super::law::Law;
use crate::diagnostic::Span;
use crate::numeric::Random;

/// An index into [`FaultTree::nodes`].
pub(crate) type NodeId = usize;

/// An acyclic graph of gates over basic events.
///
/// Every input comes before its gate in `nodes`, so a forward loop goes bottom-up and nothing needs
/// to recurse. Nodes that no top event reaches may be present: dependencies and restrictions always are.
#[derive(Clone, Debug)]
pub(crate) struct FaultTree {
    pub nodes: Vec<Node>,
    /// The top events; never empty. The first is the one analysed unless the request names another.
    pub tops: Vec<NodeId>,
    /// How to draw other laws, if some depend on a distribution.
    pub uncertainty: Option<Rc<Uncertainty>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub name: String,
    /// Where the name is defined.
    pub span: Span,
    pub kind: NodeKind,
}

#[derive(Clone, Debug)]
pub(crate) enum NodeKind {
    Event(Event),
    Gate(Gate),
}

#[derive(Clone, Debug)]
pub(crate) struct Event {
    pub law: Law,
    /// The factor on the failure rate while the event is in a spare that is not in use.
    pub dormancy: f64,
    /// A switch of the model and no failure: it has no place in cut sets or importances. Its law is 0 or 1.
    pub house: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Gate {
    pub kind: GateKind,
    /// Never empty, and never a gate without output. Only where it is harmless may one repeat.
    pub inputs: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum GateKind {
    And,
    Or,
    /// At least this many inputs, from 1 to all of them.
    AtLeast(usize),
    /// One input.
    Not,
    /// An odd number of inputs.
    Xor,
    Nand,
    Nor,
    /// An even number of the inputs are false: for two inputs, they are equal.
    Iff,
    /// Two inputs: the first is false or the second is true.
    Imply,
    /// Between `min` and `max` inputs, both included.
    Cardinality {
        min: usize,
        max: usize,
    },
    /// All inputs, from left to right. If exclusive, not at the same instant.
    PriorityAnd {
        exclusive: bool,
    },
    /// The first input before any other. If exclusive, not at the same instant.
    PriorityOr {
        exclusive: bool,
    },
    /// A primary and its spares. Cold, warm and hot differ only in [`Event::dormancy`].
    Spare,
    /// No output. The first input triggers the rest, all basic events, with this probability.
    Dependency {
        probability: f64,
    },
    /// No output. The inputs can fail only from left to right.
    Sequence,
    /// No output. At most one input can fail.
    Mutex,
}

impl GateKind {
    /// Whether the order of failures matters to it.
    pub fn is_dynamic(self) -> bool {
        !self.has_output() || matches!(self, Self::PriorityAnd { .. } | Self::PriorityOr { .. } | Self::Spare)
    }

    pub fn has_output(self) -> bool {
        !matches!(self, Self::Dependency { .. } | Self::Sequence | Self::Mutex)
    }

    /// What a gate of this kind is called.
    pub fn noun(self) -> &'static str {
        match self {
            Self::And => "AND gate",
            Self::Or => "OR gate",
            Self::AtLeast(_) => "voting gate",
            Self::Not => "NOT gate",
            Self::Xor => "XOR gate",
            Self::Nand => "NAND gate",
            Self::Nor => "NOR gate",
            Self::Iff => "IFF gate",
            Self::Imply => "IMPLY gate",
            Self::Cardinality { .. } => "cardinality gate",
            Self::PriorityAnd { .. } => "priority AND gate",
            Self::PriorityOr { .. } => "priority OR gate",
            Self::Spare => "spare gate",
            Self::Dependency { .. } => "dependency",
            Self::Sequence => "sequence enforcer",
            Self::Mutex => "mutual exclusion",
        }
    }

    /// The output of a static gate with `count` inputs, of which `failed` are true, the first if `first`.
    pub fn static_output(self, failed: usize, count: usize, first: bool) -> Option<bool> {
        Some(match self {
            Self::And => failed == count,
            Self::Or => failed > 0,
            Self::AtLeast(needed) => failed >= needed,
            Self::Not | Self::Nor => failed == 0,
            Self::Xor => failed % 2 == 1,
            Self::Nand => failed < count,
            Self::Iff => (count - failed).is_multiple_of(2),
            Self::Imply => !first || failed == 2,
            Self::Cardinality { min, max } => (min..=max).contains(&failed),
            _ => return None,
        })
    }
}

impl Node {
    pub fn event(&self) -> Option<&Event> {
        match &self.kind {
            NodeKind::Event(event) => Some(event),
            NodeKind::Gate(_) => None,
        }
    }

    pub fn gate(&self) -> Option<&Gate> {
        match &self.kind {
            NodeKind::Gate(gate) => Some(gate),
            NodeKind::Event(_) => None,
        }
    }

    /// A gate's inputs; none for an event.
    pub fn inputs(&self) -> &[NodeId] {
        self.gate().map_or(&[], |gate| &gate.inputs)
    }
}

impl FaultTree {
    /// A tree without uncertain parameters.
    pub fn new(nodes: Vec<Node>, tops: Vec<NodeId>) -> Self {
        Self { nodes, tops, uncertainty: None }
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.nodes.iter().position(|node| node.name == name)
    }

    /// For each node, whether it is `top` or lies beneath it.
    pub fn beneath(&self, top: NodeId) -> Vec<bool> {
        let mut reached = vec![false; self.nodes.len()];
        reached[top] = true;
        for id in (0..=top).rev() {
            if reached[id] {
                self.nodes[id].inputs().iter().for_each(|&input| reached[input] = true);
            }
        }
        reached
    }

    /// Whether any event's law depends on a parameter that is a distribution. Laws use its mean.
    pub fn is_uncertain(&self) -> bool {
        self.uncertainty.is_some()
    }

    /// Draws every uncertain parameter once, and gives the laws of the events that depend on one;
    /// none if the sample makes a formula undefined.
    pub fn sample_laws(&self, random: &mut Random) -> Option<Vec<(NodeId, Law)>> {
        self.uncertainty.as_ref().map_or(Some(Vec::new()), |uncertainty| uncertainty.sample(random))
    }
}
