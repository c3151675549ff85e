//! The frequency of the top event: each event's failures and repairs, weighted by the chance that they bring it about.

use super::Finding;
use super::events::{Subject, event_intensity, law};
use crate::analysis::question::Question;
use crate::budget::{Budget, Cause, Refusal};

pub(super) fn curve(
    subject: &Subject,
    question: &Question,
    times: &[f64],
    budget: &Budget,
) -> Result<Finding, Refusal> {
    let mut values = at_times(subject, times, question.request.tolerance(), budget)?;
    for (value, time) in values.iter_mut().zip(times).filter(|(value, _)| value.is_nan()) {
        if question.asked.contains(time) {
            let message = format!("a Weibull lifetime has an infinite density at time {time}");
            return Err(Refusal::unsupported(message, "Ask for a slightly later time."));
        }
        // A curve leaves out the points that are not finite.
        *value = f64::INFINITY;
    }
    Ok(Finding::exact(values))
}

/// NaN where an infinite intensity meets an event that is not critical.
pub(super) fn at_times(subject: &Subject, times: &[f64], tolerance: f64, budget: &Budget) -> Result<Vec<f64>, Refusal> {
    if !subject.laws().any(|law| law.is_timed()) {
        return Ok(vec![0.0; times.len()]);
    }
    let is_doubly_signed = subject.structure.leaves_without_direction();
    if let Some((event, _)) =
        subject.events().zip(is_doubly_signed).find(|(event, both)| *both && law(event).is_timed())
    {
        let message = format!("`{}` acts both ways, and a polynomial cannot tell the two apart", event.name);
        return Err(Refusal::unsupported(message, "Use the method `bdd` or `auto`.").at(event.span));
    }
    times.iter().map(|&time| at_time(subject, time, tolerance, budget)).collect()
}

fn at_time(subject: &Subject, time: f64, tolerance: f64, budget: &Budget) -> Result<f64, Refusal> {
    let sensitivities = subject.structure.sensitivities(&subject.lookup(&subject.leaves_at(time)?), budget)?;
    let (mut frequency, mut doubt) = (0.0, 0.0);
    for (event, sensitivity) in subject.events().zip(sensitivities) {
        let intensity = event_intensity(event, time)?;
        frequency += sensitivity.rise * intensity.failure + sensitivity.fall * intensity.repair;
        doubt += sensitivity.doubt * (intensity.failure + intensity.repair);
    }
    if doubt > tolerance.max(1e-9) * frequency && subject.structure.shares()[1].modules > 0 {
        let message = "the derivatives of the polynomials lose too many digits";
        return Err(Refusal::new(Cause::NoConvergence, message, "Use the method `bdd` or `auto`."));
    }
    Ok(frequency)
}
