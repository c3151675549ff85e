//! What to show for a model when the request names no measure.

use super::SystemPlanner;
use crate::analysis::question::Suggestion;
use crate::analysis::request::{Measure, Method, Request};
use crate::model::expression::Expression;
use crate::model::system::{GuardedSystem, Kind, Target, Timing};

/// Named measures to show.
const MOST_NAMED: usize = 24;
/// Places, and transitions, to show of a model that names no measure.
const MOST_UNNAMED: usize = 8;

pub(super) fn of(planner: &SystemPlanner, request: &Request) -> Vec<Suggestion> {
    let system = planner.system;
    let subjects: Vec<(String, Target, bool)> = match &request.of {
        Some(of) => match (planner.parse_target)(system, of) {
            Ok(target) => vec![(of.clone(), target, true)],
            // Asking for it brings out what is wrong with it.
            Err(_) => return vec![Suggestion { measure: Measure::Mean, of: Some(of.clone()), timed: true }],
        },
        None if system.observers.is_empty() => unnamed(planner),
        None => {
            let others = (0..system.observers.len()).filter(|&index| Some(index) != system.failure);
            let subject = |index: usize| {
                let observer = &system.observers[index];
                (observer.name.clone(), observer.target.clone(), Some(index) == system.failure)
            };
            system.failure.into_iter().chain(others).take(MOST_NAMED).map(subject).collect()
        }
    };
    let mut suggestions = Vec::new();
    for (name, target, is_failure) in subjects {
        for (measure, timed) in measures(system, &target, is_failure, request) {
            // A net's own failure has no name worth showing.
            let is_own = is_failure && request.of.is_none() && system.net.is_some();
            suggestions.push(Suggestion { measure, of: (!is_own).then(|| name.clone()), timed });
        }
    }
    let can_count = matches!(request.method(), Method::Auto | Method::Chain | Method::Tensor) && request.of.is_none();
    if suggestions.is_empty() || (can_count && system.unbounded_variable(&Expression::FALSE).is_none()) {
        suggestions.push(Suggestion { measure: Measure::States, of: None, timed: false });
    }
    suggestions
}

/// The first few numbers of the state, and the first few timed transitions.
fn unnamed(planner: &SystemPlanner) -> Vec<(String, Target, bool)> {
    let system = planner.system;
    let variables = system.variables[..system.state_variables].iter().enumerate();
    let means = variables.filter(|(_, variable)| !matches!(variable.kind, Kind::Symbol(_))).take(MOST_UNNAMED).map(
        |(index, variable)| {
            let (name, value) = (&variable.name, Expression::Variable(index));
            let spellings = [format!("#{name}"), format!("#({name})")].into_iter().filter(|_| system.net.is_some());
            let mut readable = spellings
                .filter(|spelled| (planner.parse_target)(system, spelled) == Ok(Target::Number(value.clone())));
            (readable.next().unwrap_or_else(|| name.clone()), Target::Number(value), false)
        },
    );
    let mut events: Vec<&String> =
        system.transitions.iter().filter(|each| each.timing == Timing::Timed).map(|each| &each.name).collect();
    events.dedup();
    let firings = events
        .into_iter()
        .take(MOST_UNNAMED)
        .map(|name| (name.clone(), Target::Firings(system.transitions_named(name)), false));
    means.chain(firings).collect()
}

/// The measures of one target that can succeed, each with whether it is taken at the request's times.
fn measures(system: &GuardedSystem, target: &Target, is_failure: bool, request: &Request) -> Vec<(Measure, bool)> {
    let has_times = !request.times.is_empty();
    let is_endless =
        || system.without(&system.idle_variables(target), target).unbounded_variable(&Expression::FALSE).is_some();
    let has_long_run = request.method() != Method::Partial && !is_endless();
    let (level, passage): (_, &[_]) = match target {
        Target::Condition(_) if is_failure => {
            (Measure::Unavailability, &[(Measure::Unreliability, true), (Measure::Mttf, false)])
        }
        Target::Firings(_) => (Measure::Throughput, &[]),
        _ => (Measure::Mean, &[]),
    };
    let passage = passage.iter().copied().filter(|&(_, timed)| has_times || !timed);
    passage.chain((has_times || has_long_run).then_some((level, true))).collect()
}
