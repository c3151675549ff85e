//! Turns a request into questions, shares the budget among them, and turns answers into results.

use super::detail::CurvePoint;
use super::progress::Progress;
use super::question::{Answer, Planner, Question, Suggestion};
use super::report::Outcome;
use super::request::{Request, Timing};
use crate::budget::{Budget, Cause, Refusal, Signal};
use crate::diagnostic::Diagnostic;
use crate::numeric::Figure;
use crate::sorting::SharedSort;

/// A question that owns its parts, with the times in the user's order.
struct Job {
    wanted: Suggestion,
    asked: Vec<f64>,
}

/// Every result of the request, or none if it turns out to be invalid for this model.
pub(super) fn answer_all(
    planner: &mut dyn Planner,
    request: &Request,
    progress: &dyn Fn(Progress),
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Outcome> {
    let memory =
        request.memory_limit.map(|megabytes| usize::try_from(megabytes.saturating_mul(1 << 20)).unwrap_or(usize::MAX));
    let budget = Budget::new(request.time_limit, memory, &|_| {});
    let jobs = jobs(planner, request);
    let mut results = Vec::new();
    for (number, job) in jobs.iter().enumerate() {
        // Most questions are quick, so each may take most of what is left; none can starve the rest.
        let share = budget.share(if number + 1 == jobs.len() { 1.0 } else { 0.7 });
        let (outcomes, said) = run(planner, job, request, &share, results.len(), progress);
        let said = match said {
            Ok(warnings) => warnings,
            Err(refusal) if refusal.cause == Cause::Request => {
                diagnostics.push(refusal.explain(job.wanted.measure.name()));
                return Vec::new();
            }
            Err(refusal) => vec![refusal.explain(job.wanted.measure.name())],
        };
        for diagnostic in said {
            if !diagnostics.contains(&diagnostic) {
                diagnostics.push(diagnostic);
            }
        }
        for outcome in outcomes {
            progress(Progress::Finished { index: results.len(), outcome: Box::new(outcome.clone()) });
            results.push(outcome);
        }
    }
    results
}

fn jobs(planner: &mut dyn Planner, request: &Request) -> Vec<Job> {
    let wanted = match request.measures.as_slice() {
        [] => planner.suggestions(request),
        named => named.iter().map(|&measure| Suggestion { measure, of: request.of.clone(), timed: true }).collect(),
    };
    let mut jobs = Vec::new();
    for wanted in wanted {
        let timed = wanted.timed && wanted.measure.timing() != Timing::Never;
        let asked = if timed { request.times.clone() } else { Vec::new() };
        if wanted.measure.has_curve() || asked.len() < 2 {
            jobs.push(Job { wanted, asked });
        } else {
            let at = |time| Job { wanted: Suggestion { of: wanted.of.clone(), ..wanted }, asked: vec![time] };
            jobs.extend(asked.into_iter().map(at));
        }
    }
    jobs
}

/// The job's results, with its warnings or with the reason why they all failed.
fn run(
    planner: &mut dyn Planner,
    job: &Job,
    request: &Request,
    budget: &Budget,
    first_index: usize,
    progress: &dyn Fn(Progress),
) -> (Vec<Outcome>, Result<Vec<Diagnostic>, Refusal>) {
    let measure = job.wanted.measure;
    let asked = increasing(job.asked.clone());
    let times = with_curve(&asked, request.curve.filter(|_| measure.has_curve()));
    let of = job.wanted.of.as_deref();
    let question = Question { measure, times: &times, asked: &asked, of, method: request.method(), request };
    let started = budget.elapsed();
    let listener = |signal: Signal| match signal {
        Signal::Stage { text, fraction } => progress(Progress::Stage { text, fraction }),
        Signal::Sweep(sweep) => progress(Progress::Sweep(sweep)),
        Signal::Interim(figures) if are_sound(&figures, &question) => {
            for (offset, mut outcome) in outcomes(job, &question, &figures).into_iter().enumerate() {
                outcome.seconds = budget.elapsed() - started;
                progress(Progress::Interim { index: first_index + offset, outcome: Box::new(outcome) });
            }
        }
        Signal::Interim(_) => {}
    };
    let answer = ask(planner, &question, &budget.heard_by(&listener));
    let seconds = budget.elapsed() - started;
    let mut results = outcomes(job, &question, answer.as_ref().map_or(&[], |answer| &answer.figures));
    for outcome in &mut results {
        outcome.seconds = seconds;
        if let Ok(answer) = &answer {
            outcome.seconds += answer.reused_seconds;
            outcome.method = answer.method;
            outcome.steps = answer.steps.clone();
            if outcome.time == times.last().copied() {
                outcome.detail = answer.detail.clone();
            }
        }
    }
    (results, answer.map(|answer| answer.warnings))
}

fn ask(planner: &mut dyn Planner, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
    if question.measure.timing() == Timing::Required && question.times.last().is_none_or(|&time| time == 0.0) {
        return Err(Refusal::new(Cause::Request, "it is an average over a mission", "Give a mission time above 0."));
    }
    let answer = planner.answer(question, budget)?;
    if !are_sound(&answer.figures, question) {
        let hint = "Try another method, and please report this model.";
        return Err(Refusal::new(Cause::NoConvergence, "the arithmetic broke down", hint));
    }
    Ok(answer)
}

/// The last line of defence: no NaN and no inverted interval reaches the user.
fn are_sound(figures: &[Figure], question: &Question) -> bool {
    let is_sound = |figure: &Figure| {
        !figure.value().is_nan()
            && figure.interval().is_none_or(|(lower, upper)| (lower..=upper).contains(&figure.value()))
    };
    figures.len() == question.times.len().max(1) && figures.iter().all(is_sound)
}

/// A result for each time that the job asks for; with no figures, they have all failed.
fn outcomes(job: &Job, question: &Question, figures: &[Figure]) -> Vec<Outcome> {
    let outcome = |time: Option<f64>| {
        let mut outcome = Outcome::failed(question.measure, time, job.wanted.of.clone(), question.method);
        let place = time.map_or(0, |time| question.times.partition_point(|&earlier| earlier < time));
        if let Some(&figure) = figures.get(place) {
            outcome.set_figure(figure);
        }
        if question.times.len() > question.asked.len() && place + 1 == question.times.len() {
            outcome.curve = curve(question.times, figures);
        }
        outcome
    };
    if job.asked.is_empty() { vec![outcome(None)] } else { job.asked.iter().map(|&time| outcome(Some(time))).collect() }
}

fn curve(times: &[f64], figures: &[Figure]) -> Vec<CurvePoint> {
    let point = |(&time, figure): (&f64, &Figure)| {
        let (lower, upper) = figure.interval().unzip();
        CurvePoint { time, value: figure.value(), lower, upper }
    };
    times.iter().zip(figures).map(point).filter(|point| point.value.is_finite()).collect()
}

/// Adds even steps up to the last time, and halvings of the first step for logarithmic axes.
fn with_curve(asked: &[f64], steps: Option<usize>) -> Vec<f64> {
    const HALVINGS: i32 = 5;
    let mut times = asked.to_vec();
    if let (Some(steps @ 1..), Some(&last)) = (steps, asked.last()) {
        let step = last / steps as f64;
        times.extend((0..steps).map(|count| step * count as f64));
        times.extend((1..=HALVINGS).map(|count| step / 2f64.powi(count)));
    }
    increasing(times)
}

fn increasing(mut times: Vec<f64>) -> Vec<f64> {
    times.shared_sort_by(f64::total_cmp);
    times.dedup();
    times
}
