//! The charts of results.

use super::{Axis, Mark, Plot, Point, Series, Spacing};
use crate::sorting::SharedSort;
use crate::workbench::export::importance::ImportanceMeasure;
use crate::workbench::{CurvePoint, Detail, Distribution, Sweep, wording};
use crate::{Measure, Outcome};

/// More curves than colours cannot be told apart.
const MOST_CURVES: usize = 6;
const MOST_BARS: usize = 12;

/// The measures that have a curve, each once.
pub fn measures_with_curves(outcomes: &[Outcome]) -> Vec<Measure> {
    let mut measures = Vec::new();
    for outcome in outcomes.iter().filter(|outcome| outcome.curve.len() > 1) {
        if !measures.contains(&outcome.measure) {
            measures.push(outcome.measure);
        }
    }
    measures
}

/// A measure over time, with the pinned results dashed beside it.
pub fn curves(measure: Measure, outcomes: &[Outcome], pinned: &[Outcome], time_unit: &str) -> Plot {
    let name = wording::measure(measure);
    let mut series = Vec::new();
    for (outcomes, mark, suffix) in [(outcomes, Mark::Line, ""), (pinned, Mark::Dashes, ", pinned")] {
        for outcome in outcomes.iter().filter(|outcome| outcome.measure == measure && outcome.curve.len() > 1) {
            let point =
                |point: &CurvePoint| Point { x: point.time, y: point.value, band: point.lower.zip(point.upper) };
            let name = format!("{}{suffix}", outcome.of.as_deref().unwrap_or(name));
            series.push(Series { name, mark: mark.clone(), points: outcome.curve.iter().map(point).collect() });
        }
    }
    series.truncate(MOST_CURVES);
    let x = Axis::new(with_unit("Time", time_unit), Spacing::Linear);
    let y = Axis::new(with_unit(name, &wording::unit(measure, time_unit)), Spacing::Linear);
    Plot { title: format!("{name} over time"), x, y, series, names: Vec::new() }
}

/// One result against the values of a parameter. Values that have no finite figure are left out.
pub fn sweep(parameter: &str, results: &[(f64, &Outcome)], logarithmic: bool, time_unit: &str) -> Option<Plot> {
    let first = results.first()?.1;
    let point = |&(x, outcome): &(f64, &Outcome)| {
        Some(Point { x, y: outcome.value.filter(|value| value.is_finite())?, band: outcome.lower.zip(outcome.upper) })
    };
    let mut points: Vec<Point> = results.iter().filter_map(point).collect();
    points.shared_sort_by(|first, second| first.x.total_cmp(&second.x));
    let logarithmic_y = logarithmic && points.iter().all(|point| point.y > 0.0);
    let name = wording::title(first);
    let y = Axis::new(with_unit(&name, &wording::unit(first.measure, time_unit)), spacing(logarithmic_y));
    let (title, x) = (format!("{name} against {parameter}"), Axis::new(parameter, spacing(logarithmic)));
    Some(single(&title, x, y, Mark::Dots, points))
}

/// The count of minimal cut sets by their number of events.
pub fn orders(counts: &[f64]) -> Plot {
    let first = usize::from(counts.first() == Some(&0.0));
    let points: Vec<_> = (first..counts.len()).map(|order| Point::new(order as f64, counts[order])).collect();
    let y_spacing = if counts.iter().any(|&count| count > 1e3) { Spacing::Logarithmic } else { Spacing::Whole };
    let (x, y) = (Axis::new("Order", Spacing::Whole), Axis::new("Minimal cut sets", y_spacing));
    single("Minimal cut sets by order", x, y, unit_bars(first, points.len()), points)
}

/// The events that rank highest by a measure of importance.
pub fn ranking(detail: &Detail, measure: &ImportanceMeasure) -> Plot {
    let events = detail.events.iter().flatten();
    let mut ranked: Vec<_> = events.filter_map(|(name, event)| Some((name, (measure.of)(event)?))).collect();
    ranked.shared_sort_by(|first, second| second.1.total_cmp(&first.1));
    ranked.truncate(MOST_BARS);
    let points = ranked.iter().enumerate().map(|(index, &(_, value))| Point::new(index as f64, value)).collect();
    let (x, y) = (Axis::new("Event", Spacing::Whole), Axis::new(measure.name, Spacing::Linear));
    let plot = single(&format!("Events by {}", measure.name), x, y, unit_bars(0, ranked.len()), points);
    Plot { names: ranked.into_iter().map(|(name, _)| name.clone()).collect(), ..plot }
}

/// The histogram of an uncertain unavailability, on a logarithmic axis if its bins grow.
pub fn histogram(distribution: &Distribution) -> Plot {
    let edges = &distribution.edges;
    let logarithmic = matches!(edges[..], [a, b, .., y, z] if a > 0.0 && z - y > 1.5 * (b - a));
    let point = |(bin, &count): (&[f64], &u64)| {
        Point::new(if logarithmic { bin[0].sqrt() * bin[1].sqrt() } else { bin[0].midpoint(bin[1]) }, count as f64)
    };
    let points = edges.windows(2).zip(&distribution.counts).map(point).collect();
    let (x, y) = (Axis::new("Unavailability", spacing(logarithmic)), Axis::new("Samples", Spacing::Whole));
    single("Histogram of the unavailability", x, y, Mark::Bars(edges.clone()), points)
}

/// The residual after each sweep, for any number of named solves.
pub fn residuals(solves: &[(&str, &[Sweep])]) -> Plot {
    per_sweep(solves, Axis::new("Residual", Spacing::Logarithmic), |sweep| sweep.residual)
}

/// The largest rank after each sweep.
pub fn largest_ranks(solves: &[(&str, &[Sweep])]) -> Plot {
    per_sweep(solves, Axis::new("Largest rank", Spacing::Whole), |sweep| sweep.rank as f64)
}

/// The solution's rank at each bond.
pub fn ranks(ranks: &[usize]) -> Plot {
    let points = ranks.iter().enumerate().map(|(bond, &rank)| Point::new(bond as f64 + 1.0, rank as f64)).collect();
    let (x, y) = (Axis::new("Bond", Spacing::Whole), Axis::new("Rank", Spacing::Whole));
    single("Rank along the train", x, y, if ranks.len() < 60 { unit_bars(1, ranks.len()) } else { Mark::Line }, points)
}

fn per_sweep(solves: &[(&str, &[Sweep])], y: Axis, quantity: fn(&Sweep) -> f64) -> Plot {
    let series = |&(name, sweeps): &(&str, &[Sweep])| Series {
        name: name.to_owned(),
        mark: if sweeps.len() < 40 { Mark::Dots } else { Mark::Line },
        points: (1..).zip(sweeps).map(|(count, sweep)| Point::new(f64::from(count), quantity(sweep))).collect(),
    };
    let (title, x) = (format!("{} per sweep", y.label), Axis::new("Sweep", Spacing::Whole));
    Plot { title, x, y, series: solves.iter().map(series).collect(), names: Vec::new() }
}

fn single(title: &str, x: Axis, y: Axis, mark: Mark, points: Vec<Point>) -> Plot {
    let series = vec![Series { name: y.label.clone(), mark, points }];
    Plot { title: title.to_owned(), x, y, series, names: Vec::new() }
}

/// Bars around whole numbers.
fn unit_bars(first: usize, count: usize) -> Mark {
    Mark::Bars((first..=first + count).map(|edge| edge as f64 - 0.5).collect())
}

fn spacing(logarithmic: bool) -> Spacing {
    if logarithmic { Spacing::Logarithmic } else { Spacing::Linear }
}

fn with_unit(name: &str, unit: &str) -> String {
    if unit.is_empty() { name.to_owned() } else { format!("{name} ({unit})") }
}
