//! Runs each of the three methods, and says what it did.

use super::{Chains, Task};
use crate::analysis::detail::Step;
use crate::analysis::question::Answer;
use crate::analysis::request::{Measure, Method};
use crate::budget::{Budget, Refusal};
use crate::diagnostic::Diagnostic;
use crate::markov::partial::{self, Ending};
use crate::markov::simulation::simulate;
use crate::numeric::Figure;

pub(super) fn whole(
    chains: &mut Chains,
    task: &mut Task,
    max_transitions: u64,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let query = (task.question.measure != Measure::States).then(|| task.query()).transpose()?;
    let absorb_failure = query.is_some_and(|query| query.quantity.absorbs_failure());
    let (chain, reused_seconds) = chains.whole(task, absorb_failure, max_transitions, budget)?;
    let figures = match query {
        Some(query) => chain.solve(task.system, &query, budget)?,
        None => vec![Figure::Exact(chain.states() as f64)],
    };
    let why = if chain.has_choices() && figures.iter().any(|figure| figure.interval().is_some()) {
        "The order of simultaneous events matters, so the whole chain gives the least and the greatest outcome."
    } else {
        "Every reachable state was explored."
    };
    let step = Step::new(task.part, Method::Chain, why)
        .size("states", chain.states())
        .size("transitions", chain.transitions());
    Ok(Answer { reused_seconds, ..Answer::new(figures, step) })
}

pub(super) fn partial(task: &mut Task, max_transitions: u64, budget: &Budget) -> Result<(Answer, Ending), Refusal> {
    let query = task.query()?;
    let found = partial::refine(task.system, &query, max_transitions, budget)?;
    let until = match found.ending {
        Ending::Complete => "none was left",
        Ending::Settled => "the rest no longer mattered",
        Ending::Transitions => "the limit on transitions was reached",
        Ending::Memory => "the memory allowed was full",
        Ending::Time => "the time was up",
        Ending::Solver => "the chain could no longer be solved",
    };
    let step = Step::new(task.part, Method::Partial, format!("The most relevant states were explored until {until}."));
    let step = step.size("states", found.states).size("transitions", found.transitions).size("rounds", found.rounds);
    let is_open = |figure: &Figure| figure.interval().is_some_and(|(lower, upper)| (upper - lower).is_infinite());
    let mut answer = Answer::new(found.figures, step);
    if answer.figures.iter().any(is_open) {
        let message = format!(
            "one bound on {} is infinite, because nothing limits what the unexplored states add",
            task.question.measure
        );
        answer.warnings.push(Diagnostic::warning(message, "The value is the best estimate from the explored states."));
    }
    Ok((answer, found.ending))
}

pub(super) fn simulation(task: &mut Task, budget: &Budget) -> Result<Answer, Refusal> {
    let (query, request) = (task.query()?, task.question.request);
    let found = simulate(task.system, &query, request.samples, request.seed.unwrap_or_default(), budget)?;
    let step = Step::new(task.part, Method::Simulation, "Seeded random runs give a 95% confidence interval.");
    let mut answer =
        Answer::new(found.figures, step.size("samples", found.samples as usize).size("moves", found.moves as usize));
    if found.has_chosen {
        let message = "the simulation drew the order of simultaneous events at random, and that order may matter";
        answer
            .warnings
            .push(Diagnostic::warning(message, "The method `chain` gives the least and the greatest outcome."));
    }
    if query.times.is_empty() && !query.quantity.absorbs_failure() {
        let message = "a simulated long run cannot see a lasting change that none of its runs met";
        answer.warnings.push(Diagnostic::warning(message, "If the model can stop or change for good, give a time."));
    }
    Ok(answer)
}
