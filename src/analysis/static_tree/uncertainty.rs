//! The spread of the top event's probability over uncertain parameters, by seeded Monte Carlo on one diagram.

use rand::SeedableRng;

use super::Finding;
use super::events::Subject;
use crate::analysis::detail::Distribution;
use crate::analysis::request::Request;
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::Diagnostic;
use crate::model::tree::NodeId;
use crate::numeric::special::normal_quantile;
use crate::numeric::{Figure, Probability, Random};
use crate::sorting::SharedSort;

const SAMPLES_BY_DEFAULT: u64 = 10_000;
/// Fewer samples say too little about a mean for a confidence interval.
const FEWEST_SAMPLES: usize = 30;
const BATCH: usize = 32;
const LEVELS: [f64; 7] = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
const BINS: usize = 30;

pub(super) fn sample(subject: &Subject, request: &Request, time: f64, budget: &Budget) -> Result<Finding, Refusal> {
    if !subject.tree.is_uncertain() {
        let hint = "Give a rate or a probability as a distribution, or ask for the unavailability.";
        return Err(Refusal::unsupported("no parameter of the model is uncertain", hint));
    }
    let wanted = usize::try_from(request.samples.unwrap_or(SAMPLES_BY_DEFAULT)).unwrap_or(usize::MAX);
    budget.check_memory(wanted.saturating_mul(2 * size_of::<f64>()), "a sample of that size")?;
    let at_means = subject.leaves_at(time)?;
    let mut random = Random::seed_from_u64(request.seed.unwrap_or(0));
    let (mut values, mut drawn) = (Vec::new(), 0);
    while drawn < wanted && (drawn == 0 || budget.patience_left() > 0.0) {
        let count = BATCH.min(wanted - drawn);
        let batch: Vec<_> = (0..count).filter_map(|_| draw(subject, &at_means, time, &mut random)).collect();
        let leaf = |id: NodeId, point: usize| subject.lookup(&batch[point])(id);
        values.extend(subject.structure.probabilities(batch.len(), &leaf, budget)?.iter().map(|failed| failed.p));
        drawn += count;
        if drawn.is_multiple_of(32 * BATCH) {
            budget.stage("Sampling the uncertain parameters", Some(drawn as f64 / wanted as f64));
        }
    }
    if values.len() < FEWEST_SAMPLES {
        let message = format!("{} valid samples are too few for a confidence interval", values.len());
        let hint = format!("Allow at least {FEWEST_SAMPLES} samples, and the time for them.");
        return Err(Refusal::new(Cause::NoConvergence, message, hint));
    }
    let warnings = shortfalls(wanted, drawn, values.len());
    Ok(Finding { warnings, ..summary(values) })
}

/// The leaves' probabilities under one draw of the parameters, unless that makes one of them undefined.
fn draw(subject: &Subject, at_means: &[Probability], time: f64, random: &mut Random) -> Option<Vec<Probability>> {
    let mut leaves = at_means.to_vec();
    for (id, law) in subject.tree.sample_laws(random)? {
        if let Ok(place) = subject.structure.leaves().binary_search(&id) {
            leaves[place] = law.probability(time).filter(|failed| !failed.p.is_nan())?;
        }
    }
    Some(leaves)
}

fn shortfalls(wanted: usize, drawn: usize, valid: usize) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    if drawn < wanted {
        warnings.push(Diagnostic::warning(
            format!("time ran out after {drawn} of {wanted} samples"),
            "Raise the time limit.",
        ));
    }
    if valid < drawn {
        let message = format!("{} of {drawn} samples make a formula undefined, and are left out", drawn - valid);
        warnings.push(Diagnostic::warning(message, "Narrow the distributions to the values that make sense."));
    }
    warnings
}

/// The mean with its confidence interval, and the shape of the sample.
fn summary(mut values: Vec<f64>) -> Finding {
    values.shared_sort_by(f64::total_cmp);
    let (count, least, greatest) = (values.len() as f64, values[0], values[values.len() - 1]);
    let value = (values.iter().sum::<f64>() / count).clamp(least, greatest);
    // Scaling keeps the squares of tiny probabilities from underflowing.
    let scale = greatest.max(f64::MIN_POSITIVE);
    let squares: f64 = values.iter().map(|sample| ((sample - value) / scale).powi(2)).sum();
    let deviation = scale * (squares / (count - 1.0)).sqrt();
    let margin = normal_quantile(0.975) * deviation / count.sqrt();
    let quantiles = LEVELS.map(|level| (level, values[(level * count).ceil() as usize - 1])).to_vec();
    let (edges, counts) = histogram(&values);
    let mut finding = Finding::default();
    finding.figures.push(Figure::Statistical {
        value,
        lower: (value - margin).max(0.0),
        upper: (value + margin).min(1.0),
    });
    finding.detail.distribution =
        Some(Distribution { samples: values.len() as u64, deviation, quantiles, edges, counts });
    finding
}

/// Bins over a sorted sample: even ones, or logarithmic ones if it spans decades.
fn histogram(values: &[f64]) -> (Vec<f64>, Vec<u64>) {
    let (least, greatest) = (values[0], values[values.len() - 1]);
    let bins = if least == greatest { 1 } else { BINS };
    let edge = |bin: usize| match bin as f64 / bins as f64 {
        share if least > 0.0 && greatest > 100.0 * least => least.powf(1.0 - share) * greatest.powf(share),
        share => least + share * (greatest - least),
    };
    let edges: Vec<f64> = (0..bins).map(edge).chain([greatest]).collect();
    let below =
        |bin: usize| if bin == bins { values.len() } else { values.partition_point(|&value| value < edges[bin]) };
    let counts = (0..bins).map(|bin| (below(bin + 1) - below(bin)) as u64).collect();
    (edges, counts)
}
