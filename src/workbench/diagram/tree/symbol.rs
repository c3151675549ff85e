//! The symbols of IEC 61025 for static gates, and the customary ones for dynamic gates, around the origin.

use crate::model::tree::{GateKind, Node, NodeKind};

const AND: &str = "M-14 13V0a14 14 0 0 1 28 0V13z";
const OR: &str = "M-14 14Q0 5 14 14C14 0 9 -9 0 -14C-9 -9 -14 0 -14 14z";
const NOT: &str = "M-12 13L0 -10L12 13z";
const BOX: &str = "M-21 -13h42v25h-42z";
const POINTED: &str = "M-16 -13h37v25h-37l-8 -12.5z";
const HEXAGON: &str = "M-11 -13h22l8 13l-8 13h-22l-8 -13z";
const CIRCLE: &str = "M-11 -3a11 11 0 0 1 22 0a11 11 0 0 1 -22 0z";
const HOUSE: &str = "M-11 8V-5L0 -14L11 -5V8z";
const TRIANGLE: &str = "M-13 8L0 -14L13 8z";

const BUBBLE: &str = "M-3 -13a3 3 0 0 1 6 0a3 3 0 0 1 -6 0z";
const SECOND_CURVE: &str = "M-13.5 9Q0 0 13.5 9";
const PRIORITY_AND: &str = "M-14 13L0 -14L14 13";
const PRIORITY_OR: &str = "M-10 11.5L0 -14L10 11.5";
const SPARE_BAYS: &str = "M-21 2h42M-5 2v10M4 2v10M13 2v10";
const ARROW: &str = "M-13 6h26m-5 -3l5 3l-5 3";
const CROSS: &str = "M-4 2l8 7m0 -7l-8 7";

pub struct Symbol {
    pub outline: &'static str,
    /// Lines over the outline.
    pub ornament: &'static str,
    /// The ring of a negation.
    pub bubble: Option<&'static str>,
    pub text: String,
    /// Where the text is, below the origin.
    pub text_height: f64,
}

impl Symbol {
    pub fn of(node: &Node) -> Self {
        let gate = match &node.kind {
            NodeKind::Event(event) => return Self::plain(if event.house { HOUSE } else { CIRCLE }),
            NodeKind::Gate(gate) => gate,
        };
        let strictness = |exclusive: bool| if exclusive { "<" } else { "" };
        match gate.kind {
            GateKind::And => Self::plain(AND),
            GateKind::Or => Self::plain(OR),
            GateKind::AtLeast(needed) if gate.inputs.len() < 10 => {
                Self::plain(OR).saying(format!("{needed}/{}", gate.inputs.len()), 2.0)
            }
            GateKind::AtLeast(needed) => Self::plain(OR).saying(format!("≥{needed}"), 2.0),
            GateKind::Not => Self::plain(NOT).negated(),
            GateKind::Xor => Self::adorned(OR, SECOND_CURVE),
            GateKind::Nand => Self::plain(AND).negated(),
            GateKind::Nor => Self::plain(OR).negated(),
            GateKind::Iff => Self::plain(HEXAGON).saying("IFF", 0.0),
            GateKind::Imply => Self::plain(HEXAGON).saying("IMPLY", 0.0),
            GateKind::Cardinality { min, max } => Self::plain(HEXAGON).saying(format!("{min}–{max}"), 0.0),
            GateKind::PriorityAnd { exclusive } => Self::adorned(AND, PRIORITY_AND).saying(strictness(exclusive), 5.0),
            GateKind::PriorityOr { exclusive } => Self::adorned(OR, PRIORITY_OR).saying(strictness(exclusive), 3.0),
            GateKind::Spare => Self::adorned(BOX, SPARE_BAYS).saying("SPARE", -5.5),
            GateKind::Dependency { probability: 1.0 } => Self::plain(POINTED).saying("FDEP", -0.5),
            GateKind::Dependency { .. } => Self::plain(POINTED).saying("PDEP", -0.5),
            GateKind::Sequence => Self::adorned(BOX, ARROW).saying("SEQ", -5.0),
            GateKind::Mutex => Self::adorned(BOX, CROSS).saying("MUTEX", -5.5),
        }
    }

    pub fn transfer() -> Self {
        Self::plain(TRIANGLE)
    }

    /// How far it reaches to the right.
    pub fn reach(&self) -> f64 {
        if [BOX, POINTED, HEXAGON].contains(&self.outline) { 21.0 } else { 14.0 }
    }

    fn plain(outline: &'static str) -> Self {
        Self::adorned(outline, "")
    }

    fn adorned(outline: &'static str, ornament: &'static str) -> Self {
        Self { outline, ornament, bubble: None, text: String::new(), text_height: 0.0 }
    }

    fn negated(self) -> Self {
        Self { bubble: Some(BUBBLE), ..self }
    }

    fn saying(self, text: impl Into<String>, text_height: f64) -> Self {
        Self { text: text.into(), text_height, ..self }
    }
}
