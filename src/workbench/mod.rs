//! Services for Treefall's own page and command line: editing, links, drawing, playing, exporting.
//!
//! This module is not part of the public interface, and may change in any release.

pub use crate::analysis::detail::{CurvePoint, CutSet, Detail, Distribution, Importance, Step, TrainTrace};
pub use crate::diagnostic::Span;
pub use crate::numeric::Sweep;
pub use crate::syntax::outline::{Language, Outline, Parameter, Symbol, Token, TokenClass};
