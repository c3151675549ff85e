//! The tables of one report.

use super::{Cell, Table};
use crate::workbench::{Detail, Distribution, TrainTrace, wording};
use crate::{Measure, Outcome};

/// Every figure with its guarantee.
pub fn results(outcomes: &[Outcome], time_unit: &str) -> Table {
    let row = |outcome: &Outcome| {
        let (guarantee, method) = (Cell::text(outcome.guarantee.name()), Cell::text(outcome.method.name()));
        vec![Cell::text(wording::title(outcome)), figure(outcome, time_unit), guarantee, method]
    };
    Table {
        rows: outcomes.iter().map(row).collect(),
        ..Table::new("Results", &["Measure", "Value", "Guarantee", "Method"])
    }
}

/// A result's right digits and its unit.
pub(super) fn figure(outcome: &Outcome, time_unit: &str) -> Cell {
    let unit = outcome.value.filter(|value| value.is_finite()).map(|_| wording::unit(outcome.measure, time_unit));
    let text = format!("{} {}", wording::figure(outcome), unit.unwrap_or_default());
    Cell { text: text.trim_end().to_owned(), number: outcome.value }
}

/// The listed cut sets, the likeliest first.
pub fn cut_sets(detail: &Detail) -> Table {
    let mut table = Table::new("Most probable minimal cut sets", &["Events", "Order", "Probability"]);
    for set in detail.sets.iter().flatten() {
        let events = if set.events.is_empty() { "(no failure at all)".to_owned() } else { set.events.join(" · ") };
        table.rows.push(vec![
            Cell::text(events),
            Cell::count(set.events.len() as f64),
            Cell::optional(set.probability),
        ]);
    }
    table
}

/// The count of cut sets of each order that has any.
pub fn orders(counts: &[f64]) -> Table {
    let present = counts.iter().enumerate().filter(|(_, count)| **count > 0.0);
    let rows = present.map(|(order, &count)| vec![Cell::count(order as f64), Cell::count(count)]).collect();
    Table { rows, ..Table::new("Minimal cut sets by order", &["Order", "Count"]) }
}

/// The quantiles and the spread of a sample.
pub fn quantiles(distribution: &Distribution) -> Table {
    let mut table = Table::new("Spread of the unavailability", &["Statistic", "Value"]);
    // The sampling error leaves no more digits than these.
    let rough = |value: f64| Cell { text: wording::number(value, 2), number: Some(value) };
    for &(level, value) in &distribution.quantiles {
        let name =
            if level == 0.5 { "Median".to_owned() } else { format!("{}% quantile", wording::number(100.0 * level, 4)) };
        table.rows.push(vec![Cell::text(name), rough(value)]);
    }
    table.rows.push(vec![Cell::text("Standard deviation"), rough(distribution.deviation)]);
    table.rows.push(vec![Cell::text("Samples"), Cell::count(distribution.samples as f64)]);
    table
}

/// The IEC 61508 bands of a measure from SIL 4 down to none: the level, its name, and its range.
pub fn integrity_bands(measure: Measure) -> Vec<(u8, String, String)> {
    let worst = if measure == Measure::Pfh { 5 } else { 1 };
    let band = |level: u8| match level {
        0 => (level, "No SIL".to_owned(), format!("1e-{worst} or more")),
        4 => (level, "SIL 4".to_owned(), format!("under 1e-{}", worst + 3)),
        _ => (level, format!("SIL {level}"), format!("1e-{} to 1e-{}", worst + level, worst + level - 1)),
    };
    (0..=4).rev().map(band).collect()
}

/// What a band does and does not say.
pub fn integrity_caveat(measure: Measure) -> &'static str {
    match measure {
        Measure::Pfh => {
            "The bands are per hour, so they apply only if the model's rates are. A SIL claim also needs the \
             standard's architectural and systematic requirements."
        }
        _ => {
            "This is the band for low demand, by probability alone. A SIL claim also needs the standard's \
             architectural and systematic requirements."
        }
    }
}

/// The memory of a solution as a train, and as a full vector.
pub fn memory(trace: &TrainTrace) -> (String, String) {
    (bytes(trace.bytes.max(1.0).log10()), bytes(trace.full_bytes_log10))
}

fn bytes(log10: f64) -> String {
    let thousands = (log10 / 3.0).floor();
    match ["bytes", "kB", "MB", "GB", "TB", "PB"].get(thousands as usize) {
        Some(unit) => format!("{} {unit}", wording::number(10f64.powf(log10 - 3.0 * thousands), 3)),
        None => format!("{}e{} bytes", wording::number(10f64.powf(log10.fract()).min(9.9), 2), log10.floor()),
    }
}
