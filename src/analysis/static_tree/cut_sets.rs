//! The count of the minimal cut sets, and a list of the most probable ones that pass the request's filters.

use super::Finding;
use super::events::{Subject, lifetime_axis};
use crate::analysis::detail::{CutSet, Detail};
use crate::analysis::question::Question;
use crate::boolean::Family;
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::model::law::Law;
use crate::sorting::SharedSort;

const LISTED_BY_DEFAULT: usize = 100;

pub(super) fn list(
    subject: &Subject,
    mut family: Family,
    question: &Question,
    budget: &Budget,
) -> Result<Finding, Refusal> {
    let request = question.request;
    let names: Vec<&str> = subject.events().map(|event| event.name.as_str()).collect();
    let sorted_names = |leaves: Vec<usize>| {
        let mut events: Vec<String> = leaves.into_iter().map(|leaf| names[leaf].to_owned()).collect();
        events.shared_sort();
        events
    };
    let orders = family.orders(budget)?;
    let count = total(&orders)?;
    let single_points = Some(sorted_names(family.single_leaves()));
    if !request.containing.is_empty() {
        family = family.containing(&places(&request.containing, &names)?);
    }
    if let Some(limit) = request.max_order.filter(|&limit| limit < orders.len().saturating_sub(1)) {
        family = family.up_to_order(limit, budget)?;
    }
    let is_filtered = request.max_order.is_some() || !request.containing.is_empty();
    let matching = if is_filtered { Some(total(&family.orders(budget)?)?) } else { None };
    let is_quantified = !subject.laws().any(Law::is_missing);
    let (failed, warning) = match is_quantified {
        true => ranking_probabilities(subject, question.times.first().copied())?,
        // With equal probabilities, the smallest sets come first.
        false => (vec![0.5; names.len()], None),
    };
    let wanted = request.max_sets.unwrap_or(LISTED_BY_DEFAULT);
    let listed = most_probable(&family, wanted, &failed, &sorted_names, budget)?;
    let listed =
        listed.into_iter().map(|(chance, events)| CutSet { probability: is_quantified.then_some(chance), events });
    Ok(Finding {
        detail: Detail {
            sets: Some(listed.collect()),
            orders: Some(orders),
            matching,
            single_points,
            ..Detail::default()
        },
        warnings: warning.into_iter().collect(),
        ..Finding::exact([count])
    })
}

fn total(orders: &[f64]) -> Result<f64, Refusal> {
    let too_many =
        || Refusal::unsupported("there are more than 1e308 of them", "Ask for those of a gate lower in the tree.");
    Some(orders.iter().fold(0.0, |sum, count| sum + count)).filter(|count| count.is_finite()).ok_or_else(too_many)
}

/// The distinct places of the wanted events among `names`.
fn places(wanted: &[String], names: &[&str]) -> Result<Vec<usize>, Refusal> {
    let place = |name: &String| {
        names.iter().position(|known| known == name).ok_or_else(|| {
            let hint =
                did_you_mean(name, names.iter().copied(), "Cut sets can be filtered by the basic events in them.");
            Refusal::new(Cause::Request, format!("`{name}` is no basic event beneath the top event"), hint)
        })
    };
    let mut places = wanted.iter().map(place).collect::<Result<Vec<_>, _>>()?;
    places.sort_unstable();
    places.dedup();
    Ok(places)
}

/// Each set's probability and names.
fn most_probable(
    family: &Family,
    count: usize,
    failed: &[f64],
    names: &dyn Fn(Vec<usize>) -> Vec<String>,
    budget: &Budget,
) -> Result<Vec<(f64, Vec<String>)>, Refusal> {
    let describe = |mut leaves: Vec<usize>| {
        // In a fixed order, equal factors give equal products.
        leaves.shared_sort_by(|&left, &right| failed[right].total_cmp(&failed[left]));
        (leaves.iter().map(|&leaf| failed[leaf]).product::<f64>(), names(leaves))
    };
    let mut sets: Vec<_> = family.most_probable(count, failed, budget)?.into_iter().map(describe).collect();
    sets.shared_sort_by(|(left_chance, left), (right_chance, right)| {
        right_chance.total_cmp(left_chance).then_with(|| (left.len(), left).cmp(&(right.len(), right)))
    });
    Ok(sets)
}

/// The events' probabilities at the time, or in the long run. Where that would rank nothing, because
/// some event is sure to fail or has no limit, they are taken early in the life of the quickest event.
fn ranking_probabilities(subject: &Subject, time: Option<f64>) -> Result<(Vec<f64>, Option<Diagnostic>), Refusal> {
    let at = |time| Ok(subject.leaves_at(time)?.iter().map(|leaf| leaf.p).collect());
    let has_long_run = |law: &Law| !law.is_timed() || law.is_repaired() && law.probability(f64::INFINITY).is_some();
    if time.is_some() || subject.laws().all(has_long_run) {
        return Ok((at(time.unwrap_or(f64::INFINITY))?, None));
    }
    let shortest = lifetime_axis(subject.laws().filter(|law| !has_long_run(law))).shortest;
    let time = libm::exp10((shortest / 10.0).log10().floor().clamp(-300.0, 300.0));
    let message = format!("with no time given, the cut sets are ranked by their probabilities at time {time:?}");
    Ok((at(time)?, Some(Diagnostic::warning(message, "Give the mission time. The count does not depend on it."))))
}
