//! Adaptive quadrature over time, for functions that are cheapest to evaluate in batches.
//!
//! Each panel takes the Clenshaw–Curtis rule of 33 points, and its error is the distance from the rule
//! on every second point. Wide panels are logarithmic, since rates span many decades. The rule includes
//! the panel's ends, so a step or a fast transient next to one cannot hide. With `F + R = 1`:
//!
//! - mean `m = ∫ R(t) dt`;
//! - variance `2 ∫₀ᵐ (m - t) F(t) dt + 2 ∫ₘ (t - m) R(t) dt`, in which nothing cancels.

use std::f64::consts::PI;

use super::Probability;
use crate::budget::{Budget, Cause, Refusal};
use crate::sorting::SharedSort;

/// The probability of having failed by each of some finite, increasing times.
pub(crate) type Survival<'a> = dyn FnMut(&[f64]) -> Result<Vec<Probability>, Refusal> + 'a;
/// A function that is nowhere negative, at each of some finite, increasing times.
pub(crate) type Integrand<'a> = dyn FnMut(&[f64]) -> Result<Vec<f64>, Refusal> + 'a;

/// What is known of a function of time before it is evaluated.
#[derive(Clone, Debug)]
pub(crate) struct Axis {
    /// Roughly the shortest time in which it changes much.
    pub shortest: f64,
    /// A time beyond which no slower part of it hides.
    pub longest: f64,
    /// Where it may jump or bend, in any order.
    pub breakpoints: Vec<f64>,
    /// The relative error allowed, which must be above the function's own.
    pub tolerance: f64,
}

/// The mean time to failure, where failure is certain.
pub(crate) fn mean_lifetime(survival: &mut Survival, axis: &Axis, budget: &Budget) -> Result<f64, Refusal> {
    integral(&mut |times| Ok(survival(times)?.iter().map(|failed| failed.q).collect()), f64::INFINITY, axis, budget)
}

/// The standard deviation of the time to failure, given its finite mean.
pub(crate) fn lifetime_deviation(
    survival: &mut Survival,
    mean: f64,
    axis: &Axis,
    budget: &Budget,
) -> Result<f64, Refusal> {
    if mean == 0.0 {
        return Ok(0.0);
    }
    let mut axis = axis.clone();
    axis.breakpoints.push(mean);
    // Dividing by the mean keeps the square of a huge or tiny time within range.
    let weighted = |(time, failed): (&f64, Probability)| {
        (time - mean).abs() / mean * if *time < mean { failed.p } else { failed.q }
    };
    let mut integrand = |times: &[f64]| Ok(times.iter().zip(survival(times)?).map(weighted).collect());
    Ok((2.0 * integral(&mut integrand, f64::INFINITY, &axis, budget)?).sqrt() * mean.sqrt())
}

/// The integral from 0 to `end`, which may be infinite.
pub(crate) fn integral(integrand: &mut Integrand, end: f64, axis: &Axis, budget: &Budget) -> Result<f64, Refusal> {
    let rule = Rule::new();
    let mut pending = first_spans(end, axis);
    let most_panels = 5_000 + 50 * pending.len();
    let mut reach = pending.last().map_or(0.0, |span| span.1);
    let mut panels: Vec<Panel> = Vec::new();
    while !pending.is_empty() {
        for spans in pending.chunks(PANELS_PER_BATCH) {
            budget.check()?;
            panels.extend(rule.integrate(integrand, spans)?);
        }
        let allowed = axis.tolerance * panels.iter().map(|panel| panel.value).sum::<f64>();
        let has_tail = reach < end && panels.iter().any(|panel| panel.span.1 == reach && panel.last > 0.01 * allowed);
        pending = split_the_worst(&mut panels, allowed);
        for _ in 0..if has_tail { 2 } else { 0 } {
            pending.push((reach, reach * RATIO));
            reach *= RATIO;
        }
        let is_resolved = |&(start, end): &Span| end.is_finite() && end - start > 4.0 * MARGIN * end + 1e-305;
        if !allowed.is_finite() || panels.len() > most_panels || !pending.iter().all(is_resolved) {
            let hint = "Look for a lifetime with an extreme shape or spread, or try simulation.";
            return Err(Refusal::new(Cause::NoConvergence, "the integral over time does not settle", hint));
        }
    }
    Ok(panels.iter().map(|panel| panel.value).sum())
}

/// Intervals between a panel's points.
const ORDER: usize = 32;
/// Of a fresh panel's end to its start.
const RATIO: f64 = 6.0;
/// The relative distance that points keep from a panel's ends, to stay on their side of a jump.
const MARGIN: f64 = 8.0 * f64::EPSILON;
const PANELS_PER_BATCH: usize = 128;

type Span = (f64, f64);

struct Panel {
    span: Span,
    value: f64,
    error: f64,
    /// The integrand at the panel's end, per unit of logarithmic time.
    last: f64,
}

fn first_spans(end: f64, axis: &Axis) -> Vec<Span> {
    let known = axis.breakpoints.iter().copied().fold(axis.longest.max(axis.shortest), f64::max);
    let reach = if end.is_finite() { end } else { (3.0 * RATIO * known).clamp(1e-280, f64::MAX / RATIO) };
    let start = (axis.shortest / RATIO).max(1e-280);
    let mut edges: Vec<f64> =
        std::iter::successors(Some(start), |edge| Some(edge * RATIO)).take_while(|&edge| edge < reach).collect();
    edges.extend(axis.breakpoints.iter().filter(|&&time| time < reach).chain(&[0.0, reach]));
    edges.shared_sort_by(f64::total_cmp);
    // Slivers between instants that differ only by rounding are left out.
    edges.windows(2).map(|pair| (pair[0], pair[1])).filter(|(start, end)| end - start > 4.0 * MARGIN * end).collect()
}

/// Takes out panels until the errors of the rest are small enough, and gives their parts in order.
fn split_the_worst(panels: &mut Vec<Panel>, allowed: f64) -> Vec<Span> {
    panels.shared_sort_by(|left, right| left.error.total_cmp(&right.error));
    let mut error = 0.0;
    let kept = panels.iter().take_while(|panel| {
        error += panel.error;
        error <= allowed
    });
    let mut parts = Vec::new();
    for Panel { span: (start, end), .. } in panels.split_off(kept.count()) {
        let middle = if start == 0.0 { end / (RATIO * RATIO) } else { position((start, end), 0.5).0 };
        parts.extend([(start, middle), (middle, end)]);
    }
    parts.shared_sort_by(|left, right| left.0.total_cmp(&right.0));
    parts
}

/// The time that lies this share of the way through a span, and its derivative by the share.
fn position((start, end): Span, share: f64) -> (f64, f64) {
    let (time, slope) = if start > 0.0 && end > 2.0 * start {
        let width = (end / start).ln();
        let time = start * (share * width).exp();
        (time, time * width)
    } else {
        (start + share * (end - start), end - start)
    };
    (time.max(start * (1.0 + MARGIN)).max(end * MARGIN).min(end * (1.0 - MARGIN)), slope)
}

/// Points in `0..=1`, with the weights of the full rule and of the rule on every second point.
struct Rule {
    shares: Vec<f64>,
    fine: Vec<f64>,
    coarse: Vec<f64>,
}

impl Rule {
    fn new() -> Self {
        let shares = (0..=ORDER).map(|point| (PI * point as f64 / (2 * ORDER) as f64).sin().powi(2)).collect();
        Self { shares, fine: weights(ORDER), coarse: weights(ORDER / 2) }
    }

    fn integrate(&self, integrand: &mut Integrand, spans: &[Span]) -> Result<Vec<Panel>, Refusal> {
        let points = spans.iter().flat_map(|&span| self.shares.iter().map(move |&share| position(span, share)));
        let (times, slopes): (Vec<f64>, Vec<f64>) = points.unzip();
        let values = integrand(&times)?;
        let panel = |((&span, values), slopes): ((&Span, &[f64]), &[f64])| {
            let terms = values.iter().zip(slopes).map(|(value, slope)| value * slope);
            let value: f64 = terms.clone().zip(&self.fine).map(|(term, weight)| term * weight).sum();
            let rough: f64 = terms.step_by(2).zip(&self.coarse).map(|(term, weight)| term * weight).sum();
            Panel { span, value, error: (value - rough).abs(), last: values[ORDER] * span.1 }
        };
        Ok(spans.iter().zip(values.chunks(ORDER + 1)).zip(slopes.chunks(ORDER + 1)).map(panel).collect())
    }
}

/// The Clenshaw–Curtis weights on `0..=1`, for an even order.
fn weights(order: usize) -> Vec<f64> {
    let halved_at_ends = |index: usize, last: usize| if index == 0 || index == last { 0.5 } else { 1.0 };
    let weight = |point: usize| {
        let mode = |degree: usize| {
            let integral = 2.0 / (1.0 - (degree * degree) as f64);
            halved_at_ends(degree, order) * integral * (PI * (degree * point) as f64 / order as f64).cos()
        };
        halved_at_ends(point, order) * (0..=order).step_by(2).map(mode).sum::<f64>() / order as f64
    };
    (0..=order).map(weight).collect()
}
