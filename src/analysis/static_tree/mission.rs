//! Averages over a mission, and their safety integrity levels.

use super::events::{Subject, law, lifetime_axis};
use super::{Finding, frequency, lifetime};
use crate::analysis::question::Question;
use crate::analysis::request::Measure;
use crate::boolean::polarities;
use crate::budget::{Budget, Refusal};
use crate::limits;
use crate::model::law::Law;
use crate::model::tree::NodeId;
use crate::numeric::Figure;
use crate::numeric::quadrature::{Axis, integral};
use crate::sorting::SharedSort;

/// The relative error allowed. Derivatives and the phase of a late test carry fewer digits than a lifetime does.
const TOLERANCE: f64 = 1e-9;

/// The mean unavailability or frequency from 0 to `end`.
pub(super) fn average(subject: &Subject, question: &Question, end: f64, budget: &Budget) -> Result<Finding, Refusal> {
    let is_frequency = question.measure == Measure::Pfh;
    if is_frequency {
        refuse_jumps(subject)?;
        if let Some(value) = lasting_frequency(subject, end, budget)? {
            let mut finding = Finding::exact([value]);
            finding.detail.sil = Some(integrity_level(question.measure, value));
            return Ok(finding);
        }
    }
    let tolerance = question.request.tolerance();
    let axis = Axis { tolerance: TOLERANCE.min(tolerance), ..mission_axis(subject, end)? };
    let mut points = 0;
    let mut integrand = |times: &[f64]| {
        points += times.len();
        if is_frequency {
            return frequency::at_times(subject, times, tolerance, budget);
        }
        Ok(subject.probabilities(times, budget)?.iter().map(|failed| failed.p).collect())
    };
    let value = integral(&mut integrand, end, &axis, budget)? / end;
    let mut finding = Finding { sizes: vec![("quadrature points", points)], ..Finding::exact([value]) };
    // A formula may do anything between the points at which it was evaluated.
    if subject.laws().any(|law| matches!(law.unscaled(), Law::OfTime(_))) {
        finding.figures = vec![Figure::Estimated { value, error: axis.tolerance }];
    }
    finding.detail.sil = Some(integrity_level(question.measure, value));
    Ok(finding)
}

/// The mean frequency of a top event that stays, from the growth of its probability, unless that would cancel.
/// Unlike quadrature, this loses nothing where a density is infinite.
fn lasting_frequency(subject: &Subject, end: f64, budget: &Budget) -> Result<Option<f64>, Refusal> {
    const LEAST_GROWTH: f64 = 1e-3;
    if lifetime::obstacle(subject.tree, subject.top).is_some() {
        return Ok(None);
    }
    let ends = subject.probabilities(&[0.0, end], budget)?;
    let (less, more) = ends[0].growth_terms(ends[1]);
    Ok((more - less >= LEAST_GROWTH * more).then(|| (more - less) / end))
}

/// The IEC 61508 band of a `pfd-avg`, or of a `pfh` per hour: from 1 to 4, and 0 if it is worse than SIL 1.
pub(crate) fn integrity_level(measure: Measure, value: f64) -> u8 {
    let ceilings = if measure == Measure::Pfh { [1e-5, 1e-6, 1e-7, 1e-8] } else { [1e-1, 1e-2, 1e-3, 1e-4] };
    // A figure that is on a boundary but for rounding belongs to the worse band.
    ceilings.into_iter().map(|ceiling| u8::from(value < ceiling * (1.0 - TOLERANCE))).sum()
}

fn mission_axis(subject: &Subject, end: f64) -> Result<Axis, Refusal> {
    let mut axis = lifetime_axis(subject.laws());
    for event in subject.events().filter(|event| matches!(law(event).unscaled(), Law::PeriodicTest(_))) {
        axis.breakpoints.extend(law(event).breakpoints(end).ok_or_else(|| {
            let message = format!("`{}` is tested more than {} times in the mission", event.name, limits::TESTS);
            Refusal::unsupported(message, "Average over a shorter mission.").at(event.span)
        })?);
        if axis.breakpoints.len() > 8 * limits::TESTS {
            axis.breakpoints.shared_sort_by(f64::total_cmp);
            axis.breakpoints.dedup();
        }
        if axis.breakpoints.len() > 8 * limits::TESTS {
            return Err(Refusal::unsupported(
                "the mission holds too many tests in all",
                "Average over a shorter mission.",
            ));
        }
    }
    Ok(axis)
}

/// A frequency has no place for failures that happen at one instant with a positive probability.
fn refuse_jumps(subject: &Subject) -> Result<(), Refusal> {
    let polarities = polarities(subject.tree, subject.top);
    let jumps = |&&id: &&NodeId| match law(&subject.tree.nodes[id]).unscaled() {
        Law::PeriodicTest(test) => test.fails_at_tests() || (polarities[id].negative && test.repair.is_infinite()),
        _ => false,
    };
    let Some(event) = subject.structure.leaves().iter().find(jumps).map(|&id| &subject.tree.nodes[id]) else {
        return Ok(());
    };
    let message = format!("a test of `{}` can itself bring the top event about, which no rate describes", event.name);
    Err(Refusal::unsupported(message, "Ask for `pfd-avg`, or model the test without an outage.").at(event.span))
}
