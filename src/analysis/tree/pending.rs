//! Stands in for the chain and tensor engines until they exist.
#![allow(dead_code)]
use crate::analysis::question::{Answer, Question};
use crate::budget::{Budget, Refusal};
use crate::markov::transition_system::TransitionSystem;
use crate::model::tree::FaultTree;
use crate::numeric::Figure;
fn no<T>() -> Result<T, Refusal> {
    Err(Refusal::unsupported("that engine is missing", "Try another method."))
}
pub fn answer_tree(_: &FaultTree, _: usize, _: &Question, _: &Budget) -> Result<Answer, Refusal> {
    no()
}
pub fn answer(_: &mut dyn TransitionSystem, _: &str, _: &Question, _: &Budget) -> Result<Answer, Refusal> {
    no()
}
#[derive(Default)]
pub struct Chains {}
impl Chains {
    pub fn answer(
        &mut self,
        _: &mut dyn TransitionSystem,
        _: &str,
        _: &str,
        _: &Question,
        _: &Budget,
    ) -> Result<Answer, Refusal> {
        no()
    }
    pub fn answer_within(
        &mut self,
        _: &mut dyn TransitionSystem,
        _: &str,
        _: &str,
        _: &Question,
        _: u64,
        _: &Budget,
    ) -> Result<Answer, Refusal> {
        no()
    }
}
pub struct ClassCurve;
impl ClassCurve {
    pub fn first_passage(_: &mut dyn TransitionSystem, _: u64, _: &Budget) -> Result<Self, Refusal> {
        no()
    }
    pub fn new(
        _: &mut dyn TransitionSystem,
        _: usize,
        _: &mut dyn FnMut(&[u64]) -> usize,
        _: u64,
        _: &Budget,
    ) -> Result<Self, Refusal> {
        no()
    }
    pub fn at(&mut self, _: &[f64], _: &Budget) -> Result<Vec<Vec<f64>>, Refusal> {
        no()
    }
    pub fn has_choices(&self) -> bool {
        false
    }
    pub fn states(&self) -> usize {
        0
    }
    pub fn transitions(&self) -> usize {
        0
    }
}
pub fn proportion(_: u64, _: u64) -> Figure {
    Figure::Exact(f64::NAN)
}
#[derive(Default)]
pub struct Tally {}
impl Tally {
    pub fn add(&mut self, _: f64) {}
    pub fn mean(&self) -> f64 {
        f64::NAN
    }
    pub fn effective_hits(&self) -> f64 {
        0.0
    }
    pub fn figure(&self, _: (f64, f64)) -> Figure {
        Figure::Exact(f64::NAN)
    }
    pub fn deviation_figure(&self) -> Figure {
        Figure::Exact(f64::NAN)
    }
}
