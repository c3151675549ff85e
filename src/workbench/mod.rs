//! Services for Treefall's own page and command line: editing, links, drawing, playing, exporting.
//!
//! This module is not part of the public interface, and may change in any release.

pub use crate::analysis::detail::{CurvePoint, CutSet, Detail, Distribution, Importance, Step, TrainTrace};
pub use crate::diagnostic::Span;
pub use crate::numeric::Sweep;
pub use crate::syntax::outline::{Language, Outline, Parameter, Symbol, Token, TokenClass};

pub mod assist;
pub mod chart;
mod convert;
pub mod csv;
mod decode;
pub mod diagram;
pub mod editing;
pub mod examples;
pub mod export;
mod inspect;
pub mod job;
pub mod link;
pub mod play;
pub mod svg;
pub mod sweep;
pub mod wording;

pub use convert::{Converted, conversions, convert};
pub use decode::{Decoded, LARGEST_FILE, decode, decode_with};
pub use inspect::{Inspection, inspect};

/// An error about no place in the text, for what goes wrong outside the library.
pub fn error(message: impl Into<String>, hint: impl Into<String>) -> crate::Diagnostic {
    crate::Diagnostic::error(message, hint)
}
