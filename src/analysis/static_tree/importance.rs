//! The six importance measures of every basic event.

use super::Finding;
use super::events::Subject;
use crate::analysis::detail::Importance;
use crate::analysis::question::Question;
use crate::analysis::request::Method;
use crate::boolean::CutSets;
use crate::budget::{Budget, Refusal};
use crate::diagnostic::Diagnostic;

/// The work on the Fussell–Vesely measures of one module, unless the request has a time limit of its own.
const UNION_STEPS: u64 = 60_000_000;

/// The figure is the top event's probability. Without cut sets, the Fussell–Vesely measure is left out.
pub(super) fn table(
    subject: &Subject,
    cut_sets: Option<&CutSets>,
    question: &Question,
    time: f64,
    budget: &Budget,
) -> Result<Finding, Refusal> {
    let leaves = subject.leaves_at(time)?;
    let (structure, leaf) = (&subject.structure, subject.lookup(&leaves));
    let top = structure.probability(&leaf).p;
    let (sensitivities, conditionals) =
        (structure.sensitivities(&leaf, budget)?, structure.conditionals(&leaf, budget)?);
    let failed: Vec<f64> = leaves.iter().map(|leaf| leaf.p).collect();
    let priority: Vec<f64> =
        failed.iter().zip(&sensitivities).map(|(own, sensitivity)| own * sensitivity.rise).collect();
    let steps = if question.request.time_limit.is_some() { u64::MAX } else { UNION_STEPS };
    let unions = match cut_sets {
        Some(sets) => sets.unions(&failed, &priority, steps, &budget.at_most(budget.patience_left())),
        None => vec![None; leaves.len()],
    };
    let by_polynomials = question.method == Method::Sfpa;
    let ratio = |numerator: f64, denominator: f64| Some(numerator / denominator).filter(|ratio| !ratio.is_nan());
    let row = |place: usize| {
        let (probability, [if_working, if_failed]) = (failed[place], conditionals[place]);
        let is_accurate = !by_polynomials || sensitivities[place].is_within(question.request.tolerance());
        let birnbaum = is_accurate.then(|| sensitivities[place].birnbaum());
        Importance {
            probability,
            birnbaum,
            criticality: birnbaum.and_then(|birnbaum| ratio(birnbaum * probability, top)),
            diagnostic: ratio(probability * if_failed.p, top),
            fussell_vesely: unions[place].and_then(|union| ratio(union, top)),
            raw: ratio(if_failed.p, top),
            rrw: ratio(top, if_working.p),
        }
    };
    let mut finding = Finding::exact([top]);
    finding.detail.events =
        Some(subject.events().enumerate().map(|(place, event)| (event.name.clone(), row(place))).collect());
    finding.warnings.extend(omissions(by_polynomials, &unions));
    Ok(finding)
}

fn omissions(by_polynomials: bool, unions: &[Option<f64>]) -> Option<Diagnostic> {
    if by_polynomials {
        let message =
            "polynomials give no Fussell–Vesely importance, nor a Birnbaum importance that is lost in rounding";
        return Some(Diagnostic::warning(message, "Use the method `bdd` or `auto` for all six measures."));
    }
    let missing = unions.iter().filter(|union| union.is_none()).count();
    let message = format!("the Fussell–Vesely importance of {missing} of the {} events is too much work", unions.len());
    let hint =
        "Give a time limit to allow more. Where failures are rare and nothing is negated, criticality is close to it.";
    (missing > 0).then(|| Diagnostic::warning(message, hint))
}
