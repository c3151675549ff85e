//! Whether a chain can oscillate for long, as one with a nearly fixed period does.

use crate::markov::graph::Graph;
use crate::markov::solve::Component;

/// Eigenvalues of n states have |Im| ≤ cot(π/n) |Re|, so up to this size a swing dies within a few periods.
const DAMPED_STATES: usize = 8;

/// False only if it is certain that the component does not.
pub(super) fn may_oscillate(graph: &Graph, component: Component) -> bool {
    component.members.len() > DAMPED_STATES && !is_reversible(graph, component)
}

/// Whether there are weights with w(s) q(s,t) = w(t) q(t,s), which makes all eigenvalues real.
fn is_reversible(graph: &Graph, component: Component) -> bool {
    let mut log_weights: Vec<Option<f64>> = vec![None; component.members.len()];
    log_weights[0] = Some(0.0);
    let mut pending = vec![(component.members[0], 0.0)];
    while let Some((state, log_weight)) = pending.pop() {
        for (to, rate) in graph.rows.row(state as usize) {
            let Some(place) = component.place(to) else { continue };
            let Ok(back) = graph.rows.columns(to).binary_search(&state) else { return false };
            let balanced = log_weight + (rate / graph.rows.weights(to)[back]).ln();
            match log_weights[place] {
                Some(known) if (known - balanced).abs() > 1e-8 => return false,
                Some(_) => {}
                None => {
                    log_weights[place] = Some(balanced);
                    pending.push((to as u32, balanced));
                }
            }
        }
    }
    true
}
