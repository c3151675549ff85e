//! The engines that take a tree whole: its Markov chain, a part of that, and simulation.

use super::subject::Subject;
use crate::analysis::chain::Chains;
use crate::analysis::detail::Step;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method, Request};
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::Diagnostic;
use crate::markov::fault_tree::simulation::{self, Effort, Estimand};
use crate::markov::fault_tree::{Reductions, TreeSystem, is_repaired};
use crate::numeric::Figure;

/// Bounds that are wider than this share of their upper end are worth a simulation.
const WIDE_BOUNDS: f64 = 0.1;
/// Unless the request says otherwise, a simulation stops at this relative half-width, or after this many steps.
const PRECISION: f64 = 0.005;
const SIMULATION_STEPS: u64 = 100_000_000;

/// Runs one of the explorer's methods on the tree's transition system.
pub(super) fn chain(
    subject: &mut Subject,
    chains: &mut Chains,
    question: &Question,
    method: Method,
    most_transitions: Option<u64>,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let reductions = if question.measure == Measure::States { Reductions::SAME_STATES } else { subject.reductions };
    let mut part = subject.part()?;
    if reductions.rewriting {
        part = part.merged().into();
    }
    let mut system = TreeSystem::new(&part, reductions, budget)?;
    // Where nothing recovers, the first failure needs a smaller chain, and has bounds in the long run too.
    let is_lasting = question.measure == Measure::Unavailability && !part.reversible()[part.outputs[0]];
    let measure = if is_lasting { Measure::Unreliability } else { question.measure };
    let (key, question) = (format!("{} {reductions:?}", subject.key()), Question { measure, method, ..*question });
    let mut answer = match most_transitions {
        Some(most) => {
            let most = question.request.max_transitions.map_or(most, |limit| limit.min(most));
            chains.answer_within(&mut system, &key, subject.name(), &question, most, budget)?
        }
        None => chains.answer(&mut system, &key, subject.name(), &question, budget)?,
    };
    if let Some(step) = answer.steps.pop_if(|_| system.symmetries() > 0) {
        answer.steps.push(step.size("symmetries", system.symmetries()));
    }
    Ok(answer)
}

/// Bounds from a partial chain of limited size, if they meet the tolerance or the limit is the user's.
pub(super) fn partial_within(
    subject: &mut Subject,
    chains: &mut Chains,
    question: &Question,
    most_transitions: u64,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let own_limit = question.request.max_transitions.filter(|&limit| limit <= most_transitions);
    let request = Request { max_transitions: own_limit.or(Some(most_transitions)), ..question.request.clone() };
    let bounded = chain(subject, chains, &Question { request: &request, ..*question }, Method::Partial, None, budget)?;
    if own_limit.is_some() || width(&bounded) <= 2.0 * request.tolerance() {
        return Ok(bounded);
    }
    let (lower, upper) = ends(&bounded);
    let message = format!("a small partial chain left the bounds at {lower:.6e} and {upper:.6e}");
    Err(Refusal::new(Cause::NoConvergence, message, "Try the method `partial`."))
}

/// Bounds from a partial chain, unless they stay wide and a confidence interval is much narrower.
pub(super) fn partial_or_better(
    subject: &mut Subject,
    chains: &mut Chains,
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let bounded = chain(subject, chains, question, Method::Partial, None, &budget.share(0.8))?;
    if width(&bounded) <= WIDE_BOUNDS
        || question.request.max_transitions.is_some()
        || subject.part()?.may_choose(budget)?
    {
        return Ok(bounded);
    }
    match simulation(subject, chains, question, budget) {
        Ok(mut simulated) if width(&simulated) < width(&bounded) / 2.0 => {
            let (lower, upper) = ends(&bounded);
            let why = format!("A partial chain left the bounds as wide as {lower:.3e} to {upper:.3e}.");
            simulated.steps.insert(0, Step::new(subject.name(), Method::Partial, why));
            Ok(simulated)
        }
        _ => Ok(bounded),
    }
}

fn ends(answer: &Answer) -> (f64, f64) {
    answer.figures.last().copied().and_then(Figure::interval).unwrap_or_default()
}

/// The width of the last figure's interval, as a share of its upper end.
fn width(answer: &Answer) -> f64 {
    let (lower, upper) = ends(answer);
    if lower == upper { 0.0 } else { 1.0 - lower / upper }
}

pub(super) fn simulation(
    subject: &mut Subject,
    chains: &mut Chains,
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let part = subject.part()?;
    let has_repair = part.nodes.iter().any(is_repaired);
    let times = if question.times.is_empty() { &[f64::INFINITY] } else { question.times };
    let estimand = match question.measure {
        // Rare failures amid many repairs need the cycles that only a Markov model has.
        _ if has_repair && part.is_markov() => None,
        Measure::Unavailability if has_repair && question.times.is_empty() => None,
        Measure::Unavailability if part.reversible()[part.outputs[0]] => Some(Estimand::FailedAt(times)),
        Measure::Unavailability | Measure::Unreliability => Some(Estimand::FailedBy(times)),
        Measure::Mttf => Some(Estimand::MeanLifetime),
        Measure::TtfStddev => Some(Estimand::LifetimeDeviation),
        _ => None,
    };
    let Some(estimand) = estimand else { return chain(subject, chains, question, Method::Simulation, None, budget) };
    let request = question.request;
    let effort = match (request.samples, request.tolerance) {
        (Some(count), _) => Effort::Histories(count),
        (None, Some(relative)) => Effort::Precision { relative, most_steps: u64::MAX },
        (None, None) => Effort::Precision { relative: PRECISION, most_steps: SIMULATION_STEPS },
    };
    budget.stage("Simulating", None);
    let part = if subject.reductions.rewriting { part.merged().into() } else { part };
    let estimate = simulation::simulate(&part, estimand, effort, request.seed.unwrap_or_default(), budget)?;
    let why = if estimate.is_biased {
        "Failure is rare, so histories were drawn with raised hazards and weighted back."
    } else {
        "Histories of the tree were drawn at random."
    };
    let step = Step::new(subject.name(), Method::Simulation, why).size("histories", estimate.histories as usize);
    let mut answer = Answer::new(estimate.figures, step);
    if part.may_choose(budget)? {
        let message = "the order of dependent failures may matter, and the simulation follows only one order";
        answer.warnings.push(Diagnostic::warning(
            message,
            "The methods `chain` and `partial` give the least and greatest outcome.",
        ));
    }
    Ok(answer)
}
