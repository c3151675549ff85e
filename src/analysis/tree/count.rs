//! The number of states of a static tree. Its events are independent, so that is a product.

use super::subject::Subject;
use crate::analysis::detail::Step;
use crate::analysis::question::Answer;
use crate::analysis::request::Method;
use crate::budget::Refusal;
use crate::markov::fault_tree::Rates;
use crate::model::tree::Node;
use crate::numeric::Figure;

/// None if the events depend on one another, or some law has no states to count.
pub(super) fn states(subject: &mut Subject) -> Result<Option<Answer>, Refusal> {
    let part = subject.part()?;
    if subject.is_dynamic || !part.history.is_empty() {
        return Ok(None);
    }
    let counts = part.nodes.iter().filter_map(Node::event).map(|event| Rates::of(&event.law).map(states_of));
    let Some(count) = counts.product::<Option<f64>>() else { return Ok(None) };
    if count.is_infinite() {
        return Err(Refusal::unsupported("there are more than 1e308 of them", "Ask about a gate lower in the tree."));
    }
    let why = "The events are independent, so the numbers of their states multiply.";
    Ok(Some(Answer::new(vec![Figure::Exact(count)], Step::new(subject.name(), Method::Chain, why))))
}

/// One for each phase of working, and one for being failed, as far as they can occur.
fn states_of(Rates { on_demand, rate, repair, phases }: Rates) -> f64 {
    let (can_fail, can_work) = (on_demand > 0.0 || rate > 0.0, on_demand < 1.0 || repair > 0.0);
    f64::from(can_fail) + f64::from(can_work) * f64::from(phases)
}
