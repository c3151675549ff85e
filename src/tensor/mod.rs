//! Tensor trains: vectors and matrices on sets of states far too large to list, and solvers for them.

mod chain;
mod components;
mod compose;
mod core;
pub(crate) mod dense;
pub(crate) mod descriptor;
mod frame;
mod ladder;
mod operator;
mod reversible;
mod shape;
mod solver;
mod train;
mod transient;

pub(crate) use chain::{Chain, Moment};
pub(crate) use components::{Component, Components, Scaled};
pub(crate) use ladder::{Solved, Trace};
pub(crate) use operator::{Link, Operator};
pub(crate) use reversible::Reversible;
pub(crate) use shape::{Edge, Numbering, Shape};
pub(crate) use solver::{Scheme, Settings};
pub(crate) use train::{Train, Truncation};
pub(crate) use transient::Transient;
