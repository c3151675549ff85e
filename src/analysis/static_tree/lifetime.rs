//! The first failure, for a top event that stays once it has occurred.
//!
//! Then the unreliability is the probability of being failed, and its moments are integrals over time.

use super::Finding;
use super::events::{Subject, law, lifetime_axis};
use crate::analysis::request::Measure;
use crate::boolean::polarities;
use crate::budget::{Budget, Refusal};
use crate::model::law::Law;
use crate::model::tree::{FaultTree, NodeId};
use crate::numeric::Probability;
use crate::numeric::quadrature::{lifetime_deviation, mean_lifetime};

/// The refusal that names an event through which the top event might end again.
pub(super) fn obstacle(tree: &FaultTree, top: NodeId) -> Option<Refusal> {
    tree.nodes.iter().zip(polarities(tree, top)).find_map(|(node, polarity)| {
        let law = &node.event().filter(|_| polarity.positive || polarity.negative)?.law;
        let (name, others) = (&node.name, "Use the method `auto`, or ask for the unavailability.");
        let (message, hint) = match law.unscaled() {
            Law::OfTime(_) => (
                format!("the formula of `{name}` does not tell when the event first occurs"),
                "Ask for the unavailability, or give the event one of the built-in laws.",
            ),
            Law::PeriodicTest(_) => (
                format!("`{name}` is tested periodically, so being failed differs from having failed"),
                "Ask for the unavailability, `pfd-avg` or `pfh`, with a mission time.",
            ),
            _ if law.is_repaired() => {
                (format!("`{name}` is repaired, so being failed differs from having failed"), others)
            }
            _ if law.is_timed() && polarity.negative => {
                (format!("`{name}` is negated, so its failure may end the top event again"), others)
            }
            _ => return None,
        };
        Some(Refusal::unsupported(message, hint).at(node.span))
    })
}

/// The mean or the standard deviation of the time to failure.
pub(super) fn moment(subject: &Subject, measure: Measure, budget: &Budget) -> Result<Finding, Refusal> {
    if let Some(event) =
        subject.events().find(|event| matches!(law(event), Law::Scaled { .. }) && law(event).is_timed())
    {
        let message =
            format!("the common cause `{}` is a share of a probability, which defines no lifetime", event.name);
        let hint = "Ask for the unreliability at a time, or write the group in Galileo, where it divides the rate.";
        return Err(Refusal::unsupported(message, hint).at(event.span));
    }
    if may_never_fail(subject)? {
        return Ok(Finding::exact([f64::INFINITY]));
    }
    let (axis, mut points) = (lifetime_axis(subject.laws()), 0);
    let mut survival = |times: &[f64]| {
        points += times.len();
        subject.probabilities(times, budget)
    };
    let mean = mean_lifetime(&mut survival, &axis, budget)?;
    let value = if measure == Measure::Mttf { mean } else { lifetime_deviation(&mut survival, mean, &axis, budget)? };
    Ok(Finding { sizes: vec![("quadrature points", points)], ..Finding::exact([value]) })
}

fn may_never_fail(subject: &Subject) -> Result<bool, Refusal> {
    let at_last = subject.leaves_at(f64::INFINITY)?;
    // Thousands of events that may or may not occur can make a positive chance underflow. So try without them too.
    let certain: Vec<_> = at_last.iter().map(|leaf| if leaf.q > 0.0 { Probability::NEVER } else { *leaf }).collect();
    Ok([at_last, certain].iter().any(|leaves| subject.structure.probability(&subject.lookup(leaves)).q > 0.0))
}
