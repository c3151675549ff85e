//! The part of a top event that is left to be bounded.

use std::rc::Rc;

use super::{BYTES_PER_GATE, Bounds};
use crate::boolean::bdd::Schedule;
use crate::boolean::circuit::{Builder, Circuit};
use crate::boolean::edge::Edge;
use crate::boolean::preprocess::{self, Module};
use crate::boolean::structure::{Part, Structure};
use crate::budget::{Budget, Refusal};
use crate::model::tree::NodeId;
use crate::numeric::Probability;

/// A top event of which only some modules are compiled.
pub(crate) struct Remainder {
    solved: Structure,
    /// The other modules, and all above them, as one circuit of conjunctions.
    rest: Module,
}

impl Remainder {
    /// `parts` has an entry for each module that is compiled, and none for the last.
    pub(in crate::boolean) fn new(
        leaves: Rc<[NodeId]>,
        modules: &[Rc<Module>],
        parts: Vec<Option<Part>>,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let count = leaves.len();
        let mut solved = Structure { leaves, parts: Vec::new() };
        // Where each leaf and module stands among the values of `solved`, if it does.
        let mut places: Vec<Option<usize>> = (0..count).map(Some).collect();
        for (module, part) in modules.iter().zip(parts) {
            let sources: Option<Vec<usize>> = module.sources.iter().map(|&source| places[source]).collect();
            places.push(part.zip(sources).map(|(part, sources)| {
                solved
                    .parts
                    .push(Part { module: Rc::new(Module { circuit: module.circuit.clone(), sources }), ..part });
                count + solved.parts.len() - 1
            }));
        }
        let open = || modules.iter().zip(count..).filter(|(_, value)| places[*value].is_none());
        let sources: Vec<usize> =
            open().flat_map(|(module, _)| &module.sources).filter_map(|&source| places[source]).collect();
        let (mut builder, mut variables) = (Builder::new(sources.len()), (0..).map(Edge::variable));
        let mut outputs = vec![None; places.len()];
        for (module, value) in open() {
            let inputs = module.sources.iter().filter_map(|&source| outputs[source].or_else(|| variables.next()));
            outputs[value] = Some(builder.embed(&module.circuit, inputs.collect()));
        }
        let circuit = builder.finish(outputs.pop().flatten().into_iter().collect());
        Ok(Self { solved, rest: Module { circuit: with_conjunctions_only(&circuit, budget)?, sources } })
    }

    /// A first, rough pair of bounds for these probabilities of the leaves.
    pub fn bounds(&self, leaf: &dyn Fn(NodeId) -> Probability) -> Bounds {
        let values = self.solved.values(leaf);
        Bounds::new(&self.rest.circuit, self.rest.sources.iter().map(|&source| values[source].tidied()).collect())
    }
}

/// Spells out the votes and the parities.
fn with_conjunctions_only(circuit: &Circuit, budget: &Budget) -> Result<Circuit, Refusal> {
    let levels: Vec<u32> = (0..circuit.variables as u32).collect();
    let most = (budget.memory() / 4 / BYTES_PER_GATE).max(8 * circuit.edges());
    let schedule = Schedule::new(circuit, &levels, None, most).map_err(|stop| stop.refusal("a voting gate"))?;
    let mut builder = Builder::new(circuit.variables);
    let mut slots: Vec<Edge> = (0..circuit.first_gate()).map(Edge::to).collect();
    for operands in &schedule.conjunctions {
        slots.push(builder.and(operands.iter().map(|operand| operand.through(&slots)).collect()));
    }
    preprocess::simplify(&builder.finish(vec![schedule.outputs[0].through(&slots)]), budget)
}
