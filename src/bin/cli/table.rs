//! A report for a person to read: the figures first, then their details, then how they were computed.

use treefall::workbench::wording::{self, number};
use treefall::workbench::{Detail, Importance, Step};
use treefall::{Outcome, Report};

use crate::messages::printable;

type Rows = Vec<Vec<String>>;

pub fn render(report: &Report) -> String {
    let mut figures = vec![words(&["measure", "value", "guarantee", "method", "seconds"])];
    figures.extend(report.results.iter().map(figure));
    let mut sections = vec![aligned(&figures, "")];
    for outcome in &report.results {
        let parts =
            [cut_sets(&outcome.detail), importance(&outcome.detail), distribution(&outcome.detail), curve(outcome)];
        let parts: Vec<String> = parts.iter().flatten().map(|rows| aligned(rows, "  ")).collect();
        if !parts.is_empty() {
            sections.push(format!("{}\n{}", printable(&wording::title(outcome)), parts.join("\n")));
        }
    }
    let mut how: Vec<String> = Vec::new();
    for line in report.results.iter().flat_map(|outcome| &outcome.steps).map(step) {
        if !how.contains(&line) {
            how.push(line);
        }
    }
    if !how.is_empty() {
        sections.push(format!("How it was computed\n{}", how.concat()));
    }
    sections.join("\n").replace('\u{202f}', " ")
}

fn figure(outcome: &Outcome) -> Vec<String> {
    let band = outcome.detail.sil.map(|band| if band == 0 { " (no SIL)".to_owned() } else { format!(" (SIL {band})") });
    let error = outcome.error.map(|error| format!(", error {}", number(error, 1)));
    vec![
        wording::title(outcome),
        wording::figure(outcome) + &band.unwrap_or_default(),
        outcome.guarantee.name().to_owned() + &error.unwrap_or_default(),
        outcome.method.to_string(),
        format!("{:.3}", outcome.seconds),
    ]
}

fn cut_sets(detail: &Detail) -> Vec<Rows> {
    let Some(sets) = &detail.sets else { return Vec::new() };
    let counts = detail.orders.iter().flatten().enumerate().filter(|(_, count)| **count > 0.0);
    let mut summary: Rows = counts.map(|(order, count)| vec![format!("of order {order}"), count.to_string()]).collect();
    summary.extend(detail.matching.map(|count| vec!["pass the filters".to_owned(), count.to_string()]));
    let single_points = detail.single_points.iter().filter(|names| !names.is_empty());
    summary.extend(single_points.map(|names| vec!["single points of failure".to_owned(), names.join(", ")]));
    let mut listed = vec![words(&["probability", "events"])];
    let chance = |known: Option<f64>| known.map_or_else(|| "unknown".to_owned(), |chance| number(chance, 4));
    listed.extend(sets.iter().map(|set| vec![chance(set.probability), set.events.join(", ")]));
    vec![summary, listed]
}

fn importance(detail: &Detail) -> Vec<Rows> {
    let Some(events) = &detail.events else { return Vec::new() };
    let mut events: Vec<(&String, &Importance)> = events.iter().collect();
    let rank = |event: &Importance| event.criticality.or(event.birnbaum).unwrap_or(0.0);
    events.sort_by(|(_, left), (_, right)| rank(right).total_cmp(&rank(left)));
    let mut rows =
        vec![words(&["event", "probability", "Birnbaum", "criticality", "diagnostic", "Fussell-Vesely", "RAW", "RRW"])];
    for (name, event) in events {
        let &Importance { probability, birnbaum, criticality, diagnostic, fussell_vesely, raw, rrw } = event;
        let values = [Some(probability), birnbaum, criticality, diagnostic, fussell_vesely, raw, rrw];
        rows.push(
            [name.clone()]
                .into_iter()
                .chain(values.map(|value| value.map_or("-".to_owned(), |value| number(value, 4))))
                .collect(),
        );
    }
    vec![rows]
}

fn distribution(detail: &Detail) -> Vec<Rows> {
    let Some(sample) = &detail.distribution else { return Vec::new() };
    let mut rows = vec![
        vec!["samples".to_owned(), sample.samples.to_string()],
        vec!["standard deviation".to_owned(), number(sample.deviation, 3)],
    ];
    rows.extend(
        sample
            .quantiles
            .iter()
            .map(|&(level, value)| vec![format!("{}% quantile", number(100.0 * level, 4)), number(value, 3)]),
    );
    vec![rows]
}

fn curve(outcome: &Outcome) -> Vec<Rows> {
    if outcome.curve.is_empty() {
        return Vec::new();
    }
    let mut rows = vec![words(&["time", "value", "lower", "upper"][..if outcome.lower.is_some() { 4 } else { 2 }])];
    for point in &outcome.curve {
        rows.push(
            [Some(point.time), Some(point.value), point.lower, point.upper]
                .into_iter()
                .flatten()
                .map(|value| number(value, 6))
                .collect(),
        );
    }
    vec![rows]
}

fn step(step: &Step) -> String {
    let sizes: Vec<String> = step.sizes.iter().map(|(what, count)| format!("{what} {}", number(*count, 9))).collect();
    let sizes = if sizes.is_empty() { String::new() } else { format!(" ({})", sizes.join(", ")) };
    printable(&format!("  {}, by {}: {}{sizes}", step.part, step.method, step.why)) + "\n"
}

fn words(words: &[&str]) -> Vec<String> {
    words.iter().map(|&word| word.to_owned()).collect()
}

/// Pads each column but a row's last to the width of its longest cell.
fn aligned(rows: &Rows, indent: &str) -> String {
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for (column, cell) in rows.iter().flat_map(|row| row[..row.len() - 1].iter().enumerate()) {
        widths[column] = cell.chars().count().clamp(widths[column], 80);
    }
    let line = |row: &Vec<String>| {
        let cells: Vec<String> =
            row.iter().zip(&widths).map(|(cell, &width)| format!("{:width$}", printable(cell))).collect();
        format!("{indent}{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
