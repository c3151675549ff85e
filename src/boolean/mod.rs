//! Boolean engines for static fault trees.
//!
//! A tree is lowered to a circuit, simplified, and split into independent modules. Each module is compiled
//! into a program of selections, as a decision diagram or by squarefree polynomials. Probabilities and
//! derivatives come from the programs, and minimal cut sets from the diagrams.

mod bdd;
mod bounds;
mod circuit;
mod cut_sets;
mod decomposition;
mod edge;
mod lowering;
mod meter;
mod plain;
mod polynomial;
mod preprocess;
mod program;
mod sensitivity;
mod structure;
mod table;
#[cfg(test)]
mod tests;

pub(crate) use bounds::Remainder;
pub(crate) use cut_sets::{CutSets, Family};
pub(crate) use decomposition::{Decomposition, Engine};
pub(crate) use lowering::polarities;
pub(crate) use plain::{PlainDiagram, gate_probabilities};
pub(crate) use preprocess::Preprocessing;
pub(crate) use sensitivity::Sensitivity;
pub(crate) use structure::Structure;
