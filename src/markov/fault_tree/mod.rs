//! The behaviour of a fault tree over time: its transition system, and the reductions that keep that small.
//!
//! A [`Part`] is cut from the tree, perhaps rewritten and split, and compiled into a circuit of bits.
//! A [`TreeSystem`] runs the circuit for the explorer. The simulator reads the part itself, and shares no step with it.

mod automorphism;
mod bits;
mod circuit;
mod compile;
mod contest;
mod instant;
mod machine;
mod meaning;
mod part;
mod partition;
mod play;
mod propagation;
mod relevance;
mod rewrite;
mod signature;
pub(crate) mod simulation;
mod split;
mod symmetry;
mod system;

pub(crate) use compile::Rates;
pub(crate) use meaning::stranded_gates;
pub(crate) use part::{Part, is_repaired};
pub(crate) use play::{Play, Status};
pub(crate) use rewrite::constant;
pub(crate) use split::{Cluster, Split};
pub(crate) use system::{Reductions, TreeSystem};
