//! Markov chains: exploration of a transition system, whole or in part; solvers; simulation.
//!
//! A model language implements `transition_system`. `explore` turns it into a `graph`, for `whole` or
//! `partial`; `solve` and `transient` see only that graph. `simulation` walks the system itself.

mod class_curve;
mod enclosure;
mod expectation;
mod explore;
pub(crate) mod fault_tree;
mod graph;
pub(crate) mod guarded;
mod listing;
mod meter;
pub(crate) mod partial;
mod quantity;
pub(crate) mod simulation;
mod solve;
pub(crate) mod statistics;
#[cfg(test)]
mod tests;
mod transient;
pub(crate) mod transition_system;
mod whole;

pub(crate) use class_curve::ClassCurve;
pub(crate) use listing::Listing;
pub(crate) use quantity::{Quantity, Query};
pub(crate) use whole::WholeChain;
