//! Rewrites that keep a circuit's function, make it smaller, and bring its independent parts to light.

mod coalesce;
mod factor;
mod group;
mod modules;

use super::circuit::Circuit;
use crate::budget::{Budget, Refusal};
pub(super) use modules::Module;

/// Whether a circuit is rewritten and split into modules. No result may depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preprocessing {
    On,
    Off,
}

/// Each round takes nearly linear time, and few circuits shrink after this many.
const ROUNDS: usize = 8;

/// The circuit's modules, each after those that it reads. The last is its output.
pub(super) fn modules(circuit: Circuit, preprocessing: Preprocessing, budget: &Budget) -> Result<Vec<Module>, Refusal> {
    let circuit = if preprocessing == Preprocessing::On { simplify(&circuit, budget)? } else { circuit };
    Ok(modules::split(&circuit, preprocessing))
}

pub(super) fn simplify(circuit: &Circuit, budget: &Budget) -> Result<Circuit, Refusal> {
    let mut circuit = coalesce::coalesce(circuit);
    for _ in 0..ROUNDS {
        budget.check()?;
        let factored = coalesce::coalesce(&factor::factor(&circuit));
        if factored.edges() >= circuit.edges() {
            break;
        }
        circuit = factored;
    }
    Ok(group::narrow(&group::independent_inputs(&group::twins(&circuit))))
}
