//! A top event split into modules, with whatever has been compiled of them so far.

use std::rc::Rc;

use super::bdd::Race;
use super::bounds::Remainder;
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
    leaves: Rc<[NodeId]>,
    modules: Vec<Rc<Module>>,
    diagrams: Vec<Option<Rc<Program>>>,
    polynomials: Vec<Option<Part>>,
    /// Selections in all of them.
    held: usize,
    /// The last module whose diagram was not completed, and how far it got.
    race: (usize, Race),
}

/// Polynomials are the cheaper engine while their tables hold at most this many values for each input of a gate.
const VALUES_PER_EDGE: f64 = 4.0;

impl Decomposition {
    /// Refuses a top event with a dynamic gate beneath it.
    pub fn new(tree: &FaultTree, top: NodeId, preprocessing: Preprocessing, budget: &Budget) -> Result<Self, Refusal> {
        let (circuit, leaves) = lowering::lower(tree, top)?;
        let modules: Vec<_> = preprocess::modules(circuit, preprocessing, budget)?.into_iter().map(Rc::new).collect();
        let count = modules.len();
        Ok(Self {
            leaves: leaves.into(),
            modules,
            diagrams: vec![None; count],
            polynomials: vec![None; count],
            held: 0,
            race: Default::default(),
        })
    }

    /// The basic events beneath the top, without house events, in the tree's order.
    pub fn leaves(&self) -> &[NodeId] {
        &self.leaves
    }

    /// Compiles what is still missing. After a refusal for time, the next call goes on where this one stopped.
    pub fn compile(&mut self, engine: Engine, budget: &Budget) -> Result<Structure, Refusal> {
        let parts =
            (0..self.modules.len()).map(|module| self.part(module, engine, budget)).collect::<Result<_, _>>()?;
        Ok(Structure { leaves: self.leaves.clone(), parts })
    }

    /// What is compiled or cheap to compile, and the rest as a circuit.
    pub fn remainder(&mut self, budget: &Budget) -> Result<Remainder, Refusal> {
        let last = self.modules.len() - 1;
        let part = |number: usize| {
            self.diagram_part(number).or_else(|| self.polynomial(number, Engine::Cheaper, budget).ok()?)
        };
        let parts = (0..last).map(part).chain([None]).collect();
        Remainder::new(self.leaves.clone(), &self.modules, parts, budget)
    }

    /// Diagrams whose minimal sets are all cut sets, and include every cut set of at most `order` events.
    pub fn truncated(&self, order: usize, budget: &Budget) -> Result<Structure, Refusal> {
        let (mut room, mut parts) = (self.room(budget).saturating_sub(self.race.1.nodes()), Vec::new());
        for (number, module) in self.modules.iter().enumerate() {
            parts.push(match self.diagram_part(number) {
                Some(part) => part,
                None => {
                    let program = bdd::build(&mut Race::truncated(order), &module.circuit, room, budget)?;
                    room = room.saturating_sub(program.len() / 2);
                    Part { module: module.clone(), program: Rc::new(program), width: 0 }
                }
            });
        }
        Ok(Structure { leaves: self.leaves.clone(), parts })
    }

    fn part(&mut self, number: usize, engine: Engine, budget: &Budget) -> Result<Part, Refusal> {
        if number.is_multiple_of(64) {
            budget.check()?;
        }
        if let Some(part) = self.diagram_part(number).filter(|_| engine != Engine::Polynomials) {
            return Ok(part);
        }
        if let Some(part) = self.polynomial(number, engine, budget)? {
            return Ok(part);
        }
        let (module, room) = (self.modules[number].clone(), self.room(budget));
        // An interrupted race is kept for its module, even while smaller ones are built.
        let mut race = if self.race.0 == number { std::mem::take(&mut self.race.1) } else { Race::default() };
        let program =
            Rc::new(bdd::build(&mut race, &module.circuit, room, budget).inspect_err(|_| self.race = (number, race))?);
        self.held += program.len();
        self.diagrams[number] = Some(program.clone());
        Ok(Part { module, program, width: 0 })
    }

    fn diagram_part(&self, number: usize) -> Option<Part> {
        Some(Part { module: self.modules[number].clone(), program: self.diagrams[number].clone()?, width: 0 })
    }

    /// The module's polynomial, if `engine` would have one.
    fn polynomial(&mut self, number: usize, engine: Engine, budget: &Budget) -> Result<Option<Part>, Refusal> {
        if engine == Engine::Diagrams {
            return Ok(None);
        }
        let module = &self.modules[number];
        if self.polynomials[number].is_none() {
            let plan = Plan::new(&module.circuit);
            if engine == Engine::Polynomials || plan.is_within(VALUES_PER_EDGE * module.circuit.edges() as f64) {
                let program = Rc::new(plan.compile(self.room(budget), budget)?);
                self.held += program.len();
                self.polynomials[number] = Some(Part { module: module.clone(), program, width: plan.width() });
            }
        }
        Ok(self.polynomials[number].clone())
    }

    /// The nodes that a table may hold. A finished selection takes less than half the room of one.
    fn room(&self, budget: &Budget) -> usize {
        (budget.memory() / BYTES_PER_NODE).saturating_sub(self.held / 2)
    }
}
