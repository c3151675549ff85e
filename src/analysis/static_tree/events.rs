//! The laws of a tree's basic events, put into its compiled top event.

use std::cell::OnceCell;

use crate::boolean::Structure;
use crate::budget::{Budget, Cause, Refusal};
use crate::model::law::{Intensity, Law};
use crate::model::tree::{FaultTree, Node, NodeId};
use crate::numeric::Probability;
use crate::numeric::quadrature::Axis;

/// The relative error of integrals over time, whatever the request's tolerance above it.
const QUADRATURE_TOLERANCE: f64 = 1e-11;

/// A top event that is ready to be evaluated.
pub(super) struct Subject<'a> {
    pub tree: &'a FaultTree,
    pub top: NodeId,
    pub structure: Structure,
}

impl Subject<'_> {
    /// The basic events beneath the top, in the order of the structure's leaves.
    pub fn events(&self) -> impl Iterator<Item = &Node> + Clone {
        self.structure.leaves().iter().map(|&id| &self.tree.nodes[id])
    }

    pub fn laws(&self) -> impl Iterator<Item = &Law> + Clone {
        self.events().map(law)
    }

    /// The probability of each of the [`Self::events`].
    pub fn leaves_at(&self, time: f64) -> Result<Vec<Probability>, Refusal> {
        self.events().map(|event| event_probability(event, time)).collect()
    }

    /// Looks a leaf up among values that are in the order of the [`Self::events`].
    pub fn lookup<'a>(&'a self, values: &'a [Probability]) -> impl Fn(NodeId) -> Probability + 'a {
        move |id| values[self.structure.leaves().partition_point(|&earlier| earlier < id)]
    }

    /// That the top event holds, at each time.
    pub fn probabilities(&self, times: &[f64], budget: &Budget) -> Result<Vec<Probability>, Refusal> {
        let distinct = if self.laws().any(Law::is_timed) { times.len() } else { 1 };
        let refusal = OnceCell::new();
        let leaf = |id: NodeId, point: usize| {
            event_probability(&self.tree.nodes[id], times[point]).unwrap_or_else(|fault| {
                refusal.get_or_init(|| fault);
                Probability::NEVER
            })
        };
        let mut values = self.structure.probabilities(distinct, &leaf, budget)?;
        values.resize(times.len(), values[0]);
        refusal.into_inner().map_or(Ok(values), Err)
    }
}

/// The law of a basic event.
pub(super) fn law(node: &Node) -> &Law {
    &node.event().expect("a leaf is a basic event").law
}

/// That a basic event is failed at `time`, which is infinite for the long run.
pub(crate) fn event_probability(event: &Node, time: f64) -> Result<Probability, Refusal> {
    law(event).probability(time).ok_or_else(|| lack(event, time))
}

pub(super) fn event_intensity(event: &Node, time: f64) -> Result<Intensity, Refusal> {
    if let Law::OfTime(_) = law(event).unscaled() {
        let message = format!("the formula of `{}` gives a probability, but no rate of failure", event.name);
        return Err(Refusal::unsupported(message, "Give the event one of the built-in laws.").at(event.span));
    }
    law(event).intensity(time).ok_or_else(|| lack(event, time))
}

/// Why an event's law gives nothing at `time`.
fn lack(event: &Node, time: f64) -> Refusal {
    let name = &event.name;
    let refusal = match law(event).unscaled() {
        Law::PeriodicTest(_) => Refusal::unsupported(
            format!("`{name}` is tested periodically, so its probability has no limit in the long run"),
            "Give a time, or ask for `pfd-avg` over a mission.",
        ),
        law if law.is_missing() => Refusal::new(
            Cause::Model,
            format!("`{name}` has no probability"),
            "Give it one, or ask only for the cut sets.",
        ),
        Law::OfTime(_) if time.is_infinite() => Refusal::unsupported(
            format!("the formula of `{name}` gives no probability in the long run"),
            "Give a time.",
        ),
        Law::OfTime(_) => Refusal::new(
            Cause::Model,
            format!("the formula of `{name}` is not between 0 and 1 at time {time}"),
            "Correct the formula, or ask for an earlier time.",
        ),
        _ => Refusal::unsupported(
            format!("`{name}` has too many phases for rates of failure and repair so far apart"),
            "Give it fewer phases, or ask for the long run.",
        ),
    };
    refusal.at(event.span)
}

/// What quadrature should know of a function of these laws, apart from the instants of periodic tests.
pub(crate) fn lifetime_axis<'a>(laws: impl Iterator<Item = &'a Law>) -> Axis {
    let (mut scales, mut breakpoints) = (None, Vec::new());
    for law in laws {
        if let Some((shortest, longest)) = law.time_scales() {
            let (least, greatest): (f64, f64) = scales.unwrap_or((shortest, longest));
            scales = Some((least.min(shortest), greatest.max(longest)));
            breakpoints.extend(law.breakpoints(f64::INFINITY).unwrap_or_default());
        }
    }
    let (shortest, longest) = scales.unwrap_or((1.0, 1.0));
    Axis { shortest, longest, breakpoints, tolerance: QUADRATURE_TOLERANCE }
}
