//! A model stepped by hand. The page keeps only the list of steps, so undo is a shorter list.

use serde::{Deserialize, Serialize};

use super::wording;
use crate::budget::Refusal;
use crate::markov::fault_tree::Play;
use crate::model::system::{GuardedSystem, Kind, Target, Timing};
use crate::model::tree::{FaultTree, NodeId};

/// More enabled transitions, or readings, than these are not listed.
const MOST_LISTED: usize = 60;

/// An event of a tree that fails, or is repaired if it has failed; or a transition that fires.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Step {
    pub name: String,
    /// Which of the transitions that share the name.
    pub namesake: usize,
}

/// Where a list of steps leads.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Played {
    /// How many of the steps could be taken.
    pub taken: usize,
    /// Why the next could not.
    pub refusal: Option<String>,
    /// Whether the top event, or the failure, holds; none if the model names none.
    pub has_failed: Option<bool>,
    /// The events of a tree that are failed, in order.
    pub failed_events: Vec<String>,
    /// The transitions that may fire, each with its timing in words.
    pub enabled: Vec<(Step, String)>,
    /// The observers and their values.
    pub readings: Vec<(String, String)>,
}

/// The state of a tree after as many of the steps as it allows.
pub(super) fn on_tree(tree: &FaultTree, top: NodeId, steps: &[Step]) -> Result<(Play, Played), Refusal> {
    let (mut played, mut failed) = (Played::default(), Vec::new());
    let mut lists = vec![Vec::new()];
    for step in steps {
        let Some(event) = tree.find(&step.name).filter(|&id| tree.nodes[id].event().is_some()) else {
            played.refusal = Some(format!("the tree has no event `{}`", step.name));
            break;
        };
        match failed.iter().position(|&other| other == event) {
            Some(place) => drop(failed.remove(place)),
            None => failed.push(event),
        }
        lists.push(failed.clone());
    }
    loop {
        let failed = lists.pop().unwrap_or_default();
        match Play::new(tree, &failed) {
            Ok(play) => {
                played.taken = lists.len();
                played.has_failed = Some(play.status(top) == crate::markov::fault_tree::Status::Failed);
                played.failed_events = failed.iter().map(|&id| tree.nodes[id].name.clone()).collect();
                return Ok((play, played));
            }
            Err(refusal) if lists.is_empty() => return Err(refusal),
            Err(refusal) => played.refusal = Some(format!("that step is not possible, as {refusal}")),
        }
    }
}

/// The state of a net or an AltaRica model.
pub(super) struct Position {
    pub values: Vec<f64>,
    /// For each transition that may fire, the step that fires it.
    pub steps: Vec<Option<Step>>,
    pub played: Played,
}

/// The state of a system after as many of the steps as it allows.
pub(super) fn on_system(system: &GuardedSystem, failure: Option<&Target>, steps: &[Step]) -> Result<Position, Refusal> {
    let (mut values, mut played) = (system.initial_values()?, Played::default());
    for step in steps {
        let enabled = system.enabled(&values)?;
        let named = system.transitions_named(&step.name).get(step.namesake).copied();
        let fired = match named.filter(|&named| enabled.iter().any(|&(index, _)| index == named)) {
            Some(transition) => system.fire(&values, transition).map_err(|refusal| refusal.message),
            None => Err(format!("`{}` cannot fire at that point", step.name)),
        };
        match fired {
            Ok(after) => (values, played.taken) = (after, played.taken + 1),
            Err(message) => {
                played.refusal = Some(message);
                break;
            }
        }
    }
    let mut steps = vec![None; system.transitions.len()];
    let namesakes = namesakes(system);
    for (index, weight) in system.enabled(&values)? {
        let transition = &system.transitions[index];
        let step = Step { name: transition.name.clone(), namesake: namesakes[index] };
        if played.enabled.len() < MOST_LISTED {
            played.enabled.push((step.clone(), pace(transition.timing, weight)));
        }
        steps[index] = Some(step);
    }
    played.has_failed = failure.and_then(Target::expression).map(|condition| condition.holds(&values));
    played.readings = readings(system, &values);
    Ok(Position { values, steps, played })
}

/// For each transition, how many before it have its name.
fn namesakes(system: &GuardedSystem) -> Vec<usize> {
    let mut seen = rustc_hash::FxHashMap::<&str, usize>::default();
    let mut count = |name| {
        let earlier = seen.entry(name).or_default();
        std::mem::replace(earlier, *earlier + 1)
    };
    system.transitions.iter().map(|transition| count(&transition.name)).collect()
}

fn pace(timing: Timing, weight: f64) -> String {
    match timing {
        Timing::Timed => format!("rate {}", wording::number(weight, 4)),
        Timing::Immediate { .. } => format!("at once, weight {}", wording::number(weight, 4)),
        Timing::Free { .. } => "at once".to_owned(),
    }
}

fn readings(system: &GuardedSystem, values: &[f64]) -> Vec<(String, String)> {
    let observers = system.observers.iter().filter_map(|observer| {
        let kind = if matches!(observer.target, Target::Condition(_)) { &Kind::Boolean } else { &Kind::Real };
        Some((&observer.name, kind, observer.target.expression()?))
    });
    let labels = system.labels.iter().map(|(name, kind, expression)| (name, kind, expression));
    let all = observers.chain(labels).take(MOST_LISTED);
    all.map(|(name, kind, expression)| (name.clone(), system.show(kind, expression.evaluate(values)))).collect()
}
