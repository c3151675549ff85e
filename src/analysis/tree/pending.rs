//! Stands in for the chain and tensor engines until they exist.
#![allow(dead_code)]
use crate::analysis::question::{Answer, Question};
use crate::budget::{Budget, Refusal};
use crate::model::tree::FaultTree;
fn no<T>() -> Result<T, Refusal> {
    Err(Refusal::unsupported("that engine is missing", "Try another method."))
}
pub fn answer_tree(_: &FaultTree, _: usize, _: &Question, _: &Budget) -> Result<Answer, Refusal> {
    no()
}
