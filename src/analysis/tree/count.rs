//! The number of states of a static tree. Its events are independent, so that is a product.

use super::subject::Subject;
use crate::analysis::detail::Step;
use crate::analysis::question::Answer;
use crate::analysis::request::Method;
use crate::budget::Refusal;
use crate::model::law::Law;
use crate::model::tree::Node;
use crate::numeric::Figure;

/// None if the events depend on one another, or some law has no states to count.
pub(super) fn states(subject: &mut Subject) -> Result<Option<Answer>, Refusal> {
    let part = subject.part()?;
    if subject.is_dynamic || !part.history.is_empty() {
        return Ok(None);
    }
    let counts = part.nodes.iter().filter_map(Node::event).map(|event| states_of(&event.law));
    let Some(count) = counts.product::<Option<f64>>() else { return Ok(None) };
    if count.is_infinite() {
        return Err(Refusal::unsupported("there are more than 1e308 of them", "Ask about a gate lower in the tree."));
    }
    let why = "The events are independent, so the numbers of their states multiply.";
    Ok(Some(Answer::new(vec![Figure::Exact(count)], Step::new(subject.name(), Method::Chain, why))))
}

fn states_of(law: &Law) -> Option<f64> {
    let of_two = |failed_at_first: f64, rate: f64, repair: f64| {
        let (can_fail, can_work) = (failed_at_first > 0.0 || rate > 0.0, failed_at_first < 1.0 || repair > 0.0);
        f64::from(can_fail) + f64::from(can_work)
    };
    match *law {
        Law::Constant(probability) => Some(of_two(probability, 0.0, 0.0)),
        Law::Exponential { rate, phases, .. } => Some(if rate > 0.0 { f64::from(phases) + 1.0 } else { 1.0 }),
        Law::Glm { on_demand, rate, repair } => Some(of_two(on_demand, rate, repair)),
        _ => None,
    }
}
