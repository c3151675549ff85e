//! A top event split into modules, with whatever has been compiled of them so far.

use std::rc::Rc;

use super::polynomial::Plan;
use super::preprocess::{self, Module, Preprocessing};
use super::program::Program;
use super::structure::{Part, Structure};
use super::table::BYTES_PER_NODE;
use super::{bdd, lowering};
use crate::budget::{Budget, Refusal};
use crate::model::tree::{FaultTree, NodeId};

/// What is to compile the modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Engine {
    Diagrams,
    Polynomials,
    /// For each module, the one that promises less work.
    Cheaper,
}

pub(crate) struct Decomposition {
    pub(super) leaves: Rc<[NodeId]>,
    pub(super) modules: Vec<Rc<Module>>,
    diagrams: Vec<Option<Rc<Program>>>,
    polynomials: Vec<Option<(Rc<Program>, usize)>>,
    /// Selections in all of them.
    held: usize,
}

/// Polynomials are the cheaper engine while their tables hold at most this many values for each input of a gate.
const VALUES_PER_EDGE: f64 = 4.0;

impl Decomposition {
    /// Refuses a top event with a dynamic gate beneath it.
    pub fn new(tree: &FaultTree, top: NodeId, preprocessing: Preprocessing, budget: &Budget) -> Result<Self, Refusal> {
        let (mut circuit, leaves) = lowering::lower(tree, top)?;
        if preprocessing == Preprocessing::On {
            circuit = preprocess::simplify(&circuit, budget)?;
        }
        let modules: Vec<_> = preprocess::split(&circuit, preprocessing).into_iter().map(Rc::new).collect();
        let count = modules.len();
        Ok(Self {
            leaves: leaves.into(),
            modules,
            diagrams: vec![None; count],
            polynomials: vec![None; count],
            held: 0,
        })
    }

    /// The basic events beneath the top, without house events, in the tree's order.
    pub fn leaves(&self) -> &[NodeId] {
        &self.leaves
    }

    /// Compiles what is still missing. What it finishes before a refusal is kept.
    pub fn compile(&mut self, engine: Engine, budget: &Budget) -> Result<Structure, Refusal> {
        let parts =
            (0..self.modules.len()).map(|module| self.part(module, engine, budget)).collect::<Result<_, _>>()?;
        Ok(Structure { leaves: self.leaves.clone(), parts })
    }

    pub(super) fn part(&mut self, number: usize, engine: Engine, budget: &Budget) -> Result<Part, Refusal> {
        let module = self.modules[number].clone();
        if number.is_multiple_of(64) {
            budget.check()?;
        }
        let room = (budget.memory() / BYTES_PER_NODE).saturating_sub(self.held / 2);
        let wants_polynomial =
            engine == Engine::Polynomials || engine == Engine::Cheaper && self.diagrams[number].is_none();
        if wants_polynomial {
            if self.polynomials[number].is_none() {
                let plan = Plan::new(&module.circuit);
                if engine == Engine::Polynomials || plan.is_within(VALUES_PER_EDGE * module.circuit.edges() as f64) {
                    let program = plan.compile(room, budget)?;
                    self.held += program.len();
                    self.polynomials[number] = Some((Rc::new(program), plan.width()));
                }
            }
            if let Some((program, width)) = self.polynomials[number].clone() {
                return Ok(Part { module, program, width });
            }
        }
        let program = match &mut self.diagrams[number] {
            Some(program) => program,
            missing => {
                let program = bdd::build(&module.circuit, room, budget)?;
                self.held += program.len();
                missing.insert(Rc::new(program))
            }
        };
        Ok(Part { module, program: program.clone(), width: 0 })
    }
}
