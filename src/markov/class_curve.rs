//! The probabilities of classes of states over time, for a chain that is asked again and again.

use super::enclosure::Enclosure;
use super::graph::{FAILED, FIRST_STATE, Graph, Rows};
use super::meter::Meter;
use super::solve::{self, Components};
use super::transient::{Accuracy, Transient};
use super::transition_system::TransitionSystem;
use super::whole::WholeChain;
use crate::budget::{Budget, Refusal};
use crate::sorting::SharedSort;

/// Curves feed quadratures, which need them far smoother than any tolerance of the user's.
const ACCURACY: Accuracy = Accuracy { relative: 1e-10, negligible: 1e-16 };

/// A whole chain whose timed states are sorted into classes. Work is kept from one batch of times to the next.
pub(crate) struct ClassCurve {
    graph: Graph,
    states: usize,
    transient: Transient,
    limit: Option<Vec<Enclosure>>,
}

impl ClassCurve {
    /// Class 0 is that the failure has not occurred yet, and class 1 that it has.
    pub fn first_passage(
        system: &mut dyn TransitionSystem,
        max_transitions: u64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let chain = WholeChain::explore(system, true, max_transitions, budget)?;
        let members = [timed_states(chain.graph()).collect(), vec![FAILED]];
        Ok(Self::with_members(chain, &members))
    }

    /// No state is merged or made absorbing.
    pub fn new(
        system: &mut dyn TransitionSystem,
        classes: usize,
        class_of: &mut dyn FnMut(&[u64]) -> usize,
        max_transitions: u64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let chain = WholeChain::explore(system, false, max_transitions, budget)?;
        let mut members = vec![Vec::new(); classes];
        for state in timed_states(chain.graph()) {
            members[class_of(chain.explorer.words(state))].push(state);
        }
        Ok(Self::with_members(chain, &members))
    }

    fn with_members(chain: WholeChain, members: &[Vec<usize>]) -> Self {
        let mut classes = Rows::default();
        members.iter().for_each(|states| classes.push_row(states.iter().map(|&state| (state, 1.0))));
        let (states, graph) = (chain.states(), chain.explorer.graph);
        Self { transient: Transient::new(&graph, classes, ACCURACY), graph, states, limit: None }
    }

    pub fn states(&self) -> usize {
        self.states
    }

    pub fn transitions(&self) -> usize {
        self.graph.rows.entries()
    }

    /// Whether the order of simultaneous events changes where some move leads.
    pub fn has_choices(&self) -> bool {
        self.graph.has_choices()
    }

    /// For each time, in any order and possibly infinite, the probability of each class.
    pub fn at(&mut self, times: &[f64], budget: &Budget) -> Result<Vec<Vec<f64>>, Refusal> {
        if self.has_choices() {
            let hint = "Ask for the unreliability, which has a least and a greatest outcome.";
            return Err(Refusal::unsupported("the order of simultaneous failures is open, and matters", hint));
        }
        let (graph, meter) = (&self.graph, &mut Meter::new(budget));
        let mut finite: Vec<f64> = times.iter().copied().filter(|time| time.is_finite()).collect();
        finite.shared_sort_by(f64::total_cmp);
        if finite.len() < times.len() && self.limit.is_none() {
            let classes = self.transient.outputs();
            self.limit = Some(solve::limits(graph, &Components::of(graph), classes, ACCURACY.relative, meter)?);
        }
        let mut sorted = self.transient.at(graph, &finite, meter)?;
        sorted.extend(self.limit.clone());
        let classes = |&time: &f64| sorted[finite.partition_point(|&earlier| earlier < time)].iter();
        Ok(times.iter().map(|time| classes(time).map(|class| class.middle().min(1.0)).collect()).collect())
    }
}

fn timed_states(graph: &Graph) -> impl Iterator<Item = usize> + '_ {
    (FIRST_STATE..graph.states()).filter(|&state| !graph.is_choice(state))
}
