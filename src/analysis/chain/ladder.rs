//! The method `auto`: the whole chain if it fits, else bounds, else a confidence interval.

use super::{Chains, Task, methods};
use crate::analysis::detail::Step;
use crate::analysis::question::Answer;
use crate::analysis::request::{Measure, Method};
use crate::budget::{Budget, Cause, Refusal};
use crate::markov::Query;
use crate::markov::partial::Ending;

/// A chain of this many transitions takes well under a second, so nothing is tried before it.
const QUICK_TRANSITIONS: u64 = 2_000_000;
/// A partial chain this small is tried before a large whole one: rare failures often need no more.
const TRIAL_TRANSITIONS: u64 = 200_000;
/// Beyond this, unless the request allows more, a chain is taken to be endless.
const LARGE_TRANSITIONS: u64 = 60_000_000;
/// Bounds that are relatively wider than this are worth a simulation.
const WIDE: f64 = 0.5;

pub(super) fn climb(chains: &mut Chains, task: &mut Task, budget: &Budget) -> Result<Answer, Refusal> {
    let most = task.question.request.max_transitions.unwrap_or(LARGE_TRANSITIONS);
    if task.question.measure == Measure::States {
        return methods::whole(chains, task, most, budget);
    }
    let query = task.query()?;
    let (mut most_whole, mut settled) = (most, None);
    if !query.times.is_empty() && most > QUICK_TRANSITIONS {
        match methods::whole(chains, task, QUICK_TRANSITIONS, &budget.share(0.6)) {
            Err(refusal) if refusal.cause == Cause::Memory => {}
            Err(refusal) => return approximate(chains, task, refusal, budget),
            answer => return answer,
        }
        let trial = methods::partial(task, TRIAL_TRANSITIONS, &budget.share(0.1).heard_by(&|_| {}));
        match unless_refused(trial)? {
            Some((answer, Ending::Settled)) if width(&answer, &query).is_finite() => return Ok(answer),
            // Only an infinite end is left to close, and the model is likely to have no end of states.
            Some((answer, Ending::Settled)) => (most_whole, settled) = (most.min(8 * QUICK_TRANSITIONS), Some(answer)),
            _ => {}
        }
    }
    // While bounds are still to be had, the whole chain leaves them some of the patience.
    let share = if query.times.is_empty() { budget.share(0.8) } else { budget.share(0.6) };
    match methods::whole(chains, task, most_whole, &share) {
        Err(refusal) => settled.map_or_else(|| approximate(chains, task, refusal, budget), Ok),
        answer => answer,
    }
}

/// What is left when the whole chain has been refused. If nothing helps, its refusal says most.
fn approximate(chains: &mut Chains, task: &mut Task, refusal: Refusal, budget: &Budget) -> Result<Answer, Refusal> {
    if !refusal.allows_fallback() || refusal.cause == Cause::Unsupported {
        return Err(refusal);
    }
    chains.make_room();
    let query = task.query()?;
    let can_bound = !query.times.is_empty() || query.quantity.absorbs_failure();
    let bounds = if can_bound {
        unless_refused(methods::partial(task, task.max_transitions(), &budget.share(0.8)))?
    } else {
        None
    };
    let mut answer = match bounds {
        Some((bounds, Ending::Complete | Ending::Settled)) => bounds,
        Some((bounds, _)) if width(&bounds, &query) <= WIDE => bounds,
        Some((bounds, _)) => match unless_refused(methods::simulation(task, budget))? {
            Some(simulated) if width(&simulated, &query) < 0.5 * width(&bounds, &query) => simulated,
            _ => bounds,
        },
        None => unless_refused(methods::simulation(task, budget))?.ok_or_else(|| Refusal {
            hint: "Neither bounds nor a simulation gave a figure. Give a time, or raise the limits.".into(),
            ..refusal.clone()
        })?,
    };
    answer.steps.insert(0, Step::new(task.part, Method::Chain, format!("Given up, because {refusal}.")));
    Ok(answer)
}

/// Nothing, if another method may still answer.
fn unless_refused<T>(result: Result<T, Refusal>) -> Result<Option<T>, Refusal> {
    match result {
        Err(refusal) if refusal.allows_fallback() => Ok(None),
        result => result.map(Some),
    }
}

/// The widest of the asked intervals, relative to its end that is nearer to 0.
fn width(answer: &Answer, query: &Query) -> f64 {
    let intervals = query.asked_places().filter_map(|place| answer.figures[place].interval());
    intervals.map(|(lower, upper)| (upper - lower) / lower.abs().min(upper.abs())).fold(0.0, f64::max)
}
