//! Tensor trains: vectors and matrices on sets of states far too large to list, and solvers for them.

mod compose;
mod core;
pub(crate) mod dense;
pub(crate) mod descriptor;
mod frame;
mod operator;
mod shape;
mod train;

pub(crate) use operator::{Link, Operator};
pub(crate) use shape::{Edge, Numbering, Shape};
pub(crate) use train::{Train, Truncation};
