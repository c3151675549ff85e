//! Markov chains: exploration of a transition system, whole or in part; solvers; simulation.

pub(crate) mod fault_tree;
pub(crate) mod transition_system;
