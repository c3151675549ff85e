//! The states and transitions of a small chain, in the model's words, for drawing.

use super::graph::{FAILED, FIRST_STATE};
use super::transition_system::TransitionSystem;
use super::whole::WholeChain;
use crate::budget::{Budget, Cause, Refusal};

/// A whole chain, with its instantaneous states folded in.
pub(crate) struct Listing {
    /// Nearest to the start first; the merged failed state, if there is one, last.
    pub states: Vec<ListedState>,
    /// From, to and rate; out of a choice, the probability within one option.
    pub transitions: Vec<(usize, usize, f64)>,
}

/// One state of a [`Listing`].
pub(crate) struct ListedState {
    pub label: String,
    pub failed: bool,
    /// Whether it is left at once, by a free choice.
    pub choice: bool,
    /// The probability of starting here.
    pub initial: f64,
}

impl Listing {
    /// With `absorb_failure`, all failed states are one, which is never left.
    pub fn of(
        system: &mut dyn TransitionSystem,
        absorb_failure: bool,
        max_states: usize,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let too_large = || {
            let message = format!("the Markov chain has more than {max_states} states");
            Refusal::new(Cause::Memory, message, "Only small chains can be listed.")
        };
        let chain = WholeChain::explore(system, absorb_failure, (max_states as u64).saturating_pow(2), budget)
            .map_err(|refusal| if refusal.cause == Cause::Memory { too_large() } else { refusal })?;
        let graph = chain.graph();
        if chain.states() + graph.choices.len() > max_states {
            return Err(too_large());
        }
        let initial = graph.initial_vector();
        let place = |state: usize| if state == FAILED { graph.states() } else { state } - FIRST_STATE;
        let mut listing = Self { states: Vec::new(), transitions: Vec::new() };
        for (state, &initial) in initial.iter().enumerate().skip(FIRST_STATE) {
            let words = chain.explorer.words(state);
            let (label, failed) = (system.describe(words), system.is_failed(words)?);
            listing.states.push(ListedState { label, failed, choice: graph.is_choice(state), initial });
            listing.transitions.extend(graph.rows.row(state).map(|(to, rate)| (place(state), place(to), rate)));
        }
        if chain.reaches_merged_failure() {
            listing.states.push(ListedState {
                label: "failed".into(),
                failed: true,
                choice: false,
                initial: initial[FAILED],
            });
        }
        Ok(listing)
    }
}
