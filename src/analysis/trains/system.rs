//! Answers a question about a net or an AltaRica model with tensor trains.

use crate::analysis::detail::{Step, TrainTrace};
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method, Solver};
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::Diagnostic;
use crate::model::system::{GuardedSystem, Target};
use crate::numeric::Figure;
use crate::tensor::descriptor::{Descriptor, Estimate, Subject, Times, count_states};

const PART: &str = "the whole model";

pub(crate) fn answer_system(
    system: &GuardedSystem,
    target: &Target,
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    if question.measure == Measure::States {
        let step = Step::new(PART, Method::Tensor, "Counted on the decision diagram of the reachable states.");
        return Ok(Answer::new(vec![Figure::Exact(count_states(system, budget)?)], step));
    }
    let other_solver = question.request.solver.filter(|&solver| solver != Solver::Amen);
    if let Some(solver) = other_solver.filter(|_| !matches!(question.measure, Measure::Mttf | Measure::TtfStddev)) {
        let message = format!("in such a model the solver `{solver}` finds only `mttf` and `ttf-stddev`");
        return Err(Refusal::unsupported(message, "Choose the solver `amen`, or name none."));
    }
    let mut descriptor = Descriptor::new(system, subject(question.measure, target)?, budget)?;
    if other_solver.is_some() && descriptor.evident_time()?.is_none() {
        return super::lifetime(&descriptor.chain()?, question, PART, budget);
    }
    let estimates = descriptor.persevere(&|descriptor| estimate(descriptor, question))?;
    Ok(answer(descriptor, &estimates, question))
}

fn subject(measure: Measure, target: &Target) -> Result<Subject<'_>, Refusal> {
    use Measure::*;
    match (measure, target) {
        (Unreliability | Mttf | TtfStddev, Target::Condition(failure)) => Ok(Subject::Passage(failure)),
        (Frequency | Pfh, Target::Condition(failure)) => Ok(Subject::Entries(failure)),
        (Unavailability | PfdAvg | Mean, Target::Condition(value)) | (Mean, Target::Number(value)) => {
            Ok(Subject::Value(value))
        }
        (Throughput, Target::Firings(transitions)) => Ok(Subject::Firings(transitions)),
        _ => Err(Refusal::new(Cause::Unsupported, "tensor trains do not give this measure", "Try another method.")),
    }
}

fn estimate(descriptor: &mut Descriptor, question: &Question) -> Result<Vec<Estimate>, Refusal> {
    let (times, tolerance) = (Times { all: question.times, asked: question.asked }, question.request.tolerance());
    Ok(match (question.measure, question.times) {
        (Measure::Mttf, _) => vec![descriptor.mean_time(tolerance)?],
        (Measure::TtfStddev, _) => vec![descriptor.time_deviation(tolerance)?],
        (Measure::Unreliability, []) => vec![descriptor.ever_fails(tolerance)?],
        (Measure::Unreliability, _) => descriptor.failed_by(times, tolerance)?,
        (_, []) => vec![descriptor.long_run(tolerance)?],
        (Measure::PfdAvg | Measure::Pfh, _) => {
            let totals = descriptor.reward_until(times, tolerance)?.into_iter().zip(question.times);
            totals.map(|(total, time)| Estimate { value: total.value / time, ..total }).collect()
        }
        _ => descriptor.reward_at(times, tolerance)?,
    })
}

fn answer(descriptor: Descriptor, estimates: &[Estimate], question: &Question) -> Answer {
    let is_probability = matches!(question.measure, Measure::Unreliability | Measure::Unavailability | Measure::PfdAvg);
    let figure = |&Estimate { value, error }: &Estimate| {
        let value = if is_probability { value.clamp(0.0, 1.0) } else { value };
        if error == 0.0 { Figure::Exact(value) } else { Figure::Estimated { value, error } }
    };
    let mut answer = Answer::new(estimates.iter().map(figure).collect(), step(&descriptor));
    answer.warnings.extend(shortfall(estimates, question));
    let full_bytes_log10 = (size_of::<f64>() as f64 * descriptor.states()).log10().min(f64::MAX.log10());
    let course = descriptor.course;
    answer.detail.train = (!course.sweeps.is_empty()).then_some(TrainTrace {
        solver: Solver::Amen,
        sweeps: course.sweeps,
        ranks: course.ranks,
        bytes: course.bytes as f64,
        full_bytes_log10,
    });
    answer
}

fn step(descriptor: &Descriptor) -> Step {
    let why = if descriptor.course.sweeps.is_empty() {
        "Settled on the decision diagram of the reachable states."
    } else {
        "Solved by AMEn on the decision diagram of the reachable states, until two norms agreed."
    };
    let mut step = Step::new(PART, Method::Tensor, why)
        .size("variables", descriptor.variables())
        .size("modes", descriptor.modes())
        .size("rank", descriptor.course.ranks.iter().copied().max().unwrap_or(1));
    step.sizes.insert("states".to_owned(), descriptor.states().min(f64::MAX));
    step
}

/// A warning if a figure that was asked for has missed the tolerance.
fn shortfall(estimates: &[Estimate], question: &Question) -> Option<Diagnostic> {
    let is_asked = |index: usize| question.times.get(index).is_none_or(|time| question.asked.contains(time));
    let errors = estimates.iter().enumerate().filter(|&(index, _)| is_asked(index)).map(|(_, estimate)| estimate.error);
    let worst = errors.fold(0.0, f64::max);
    (worst > question.request.tolerance()).then(|| {
        let message = format!("the {} settled only to a relative error of about {worst:.0e}", question.measure);
        Diagnostic::warning(message, "Raise the time limit, or try the method `chain`.")
    })
}
