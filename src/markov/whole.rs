//! The whole Markov chain of a system, explored breadth first.

use super::enclosure::Enclosure;
use super::expectation::expectations;
use super::explore::{Expansion, Explorer};
use super::graph::{FAILED, FIRST_STATE, Graph};
use super::meter::Meter;
use super::quantity::{Quantity, Query};
use super::solve::{self, Components};
use super::transition_system::TransitionSystem;
use crate::budget::{Budget, Cause, Refusal};
use crate::numeric::Figure;

/// States between two reports of progress.
const STATES_PER_REPORT: usize = 1 << 16;

/// Every reachable state, and the rates between them.
pub(crate) struct WholeChain {
    /// Expanded in the order of their numbers, so that a state's number is its row.
    pub(super) explorer: Explorer,
}

impl WholeChain {
    /// With `absorb_failure`, all failed states are one, which is never left.
    pub fn explore(
        system: &mut dyn TransitionSystem,
        absorb_failure: bool,
        max_transitions: u64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let meter = &mut Meter::new(budget);
        let mut explorer = Explorer::new(system, absorb_failure, meter)?;
        let mut state = FIRST_STATE;
        while state < explorer.found() {
            if let Expansion::NoRoom = explorer.expand(system, state, max_transitions, None, meter)? {
                return Err(too_large(system, &explorer, &format!("has more than {max_transitions} transitions")));
            }
            if explorer.bytes().saturating_add(solve::working_bytes(&explorer.graph.rows)) > budget.memory() {
                let excess = format!("needs more than the {} MB allowed", budget.memory() >> 20);
                return Err(too_large(system, &explorer, &excess));
            }
            state += 1;
            if state.is_multiple_of(STATES_PER_REPORT) {
                budget.stage(format!("Exploring the Markov chain: {state} states"), None);
            }
        }
        explorer.graph.rows.shrink_to_fit();
        Ok(Self { explorer })
    }

    /// The number of timed states; merged failed states count as one.
    pub fn states(&self) -> usize {
        self.graph().states() - FIRST_STATE - self.graph().choices.len() + usize::from(self.reaches_merged_failure())
    }

    pub fn transitions(&self) -> usize {
        self.graph().rows.entries()
    }

    /// Whether the order of simultaneous events changes where some move leads.
    pub fn has_choices(&self) -> bool {
        self.graph().has_choices()
    }

    /// One figure for each time of the query, or one if it has none.
    pub fn solve(
        &self,
        system: &mut dyn TransitionSystem,
        query: &Query,
        budget: &Budget,
    ) -> Result<Vec<Figure>, Refusal> {
        if self.graph().states() >= STATES_PER_REPORT {
            budget.stage(format!("Solving a Markov chain of {} states", self.states()), None);
        }
        let meter = &mut Meter::new(budget);
        let values = self.explorer.observe(system, query.quantity, &|row| row, meter)?;
        let enclosures = enclose(self.graph(), &values, query, meter)?;
        Ok(enclosures.into_iter().map(|enclosure| enclosure.figure(query.tolerance)).collect())
    }

    pub(super) fn graph(&self) -> &Graph {
        &self.explorer.graph
    }

    pub(super) fn reaches_merged_failure(&self) -> bool {
        let graph = self.graph();
        graph.initial.iter().any(|&(state, _)| state as usize == FAILED)
            || (0..graph.states()).any(|state| graph.rows.columns(state).contains(&(FAILED as u32)))
    }
}

/// The query's answers on a chain that lacks nothing; `values` are what its states contribute.
pub(super) fn enclose(
    graph: &Graph,
    values: &[f64],
    query: &Query,
    meter: &mut Meter,
) -> Result<Vec<Enclosure>, Refusal> {
    let tolerance = query.solver_tolerance();
    Ok(match query.quantity {
        Quantity::MeanTime => vec![solve::mean_time(graph, &Components::of(graph), tolerance, meter)?],
        Quantity::TimeDeviation => vec![solve::time_deviation(graph, &Components::of(graph), tolerance, meter)?],
        _ => expectations(graph, &[values], query.times, tolerance, meter)?.swap_remove(0),
    })
}

/// The state found last is among the farthest from the start, so it shows what grows without end.
fn too_large(system: &mut dyn TransitionSystem, explorer: &Explorer, excess: &str) -> Refusal {
    let mut farthest = system.describe(explorer.words(explorer.found() - 1));
    if let Some((cut, _)) = farthest.char_indices().nth(160) {
        farthest.replace_range(cut.., "…");
    }
    let message = format!("the Markov chain {excess} (exploration had come as far as: {farthest})");
    Refusal::new(Cause::Memory, message, "The method `partial` gives bounds, and `simulation` a confidence interval.")
}
