//! The measures of importance, each with its meaning.

use super::{Cell, Table};
use crate::workbench::{Detail, Importance};

pub struct ImportanceMeasure {
    pub name: &'static str,
    /// What it tells an engineer.
    pub meaning: &'static str,
    pub formula: &'static str,
    pub of: fn(&Importance) -> Option<f64>,
}

/// The most telling first.
const MEASURES: [ImportanceMeasure; 6] = [
    ImportanceMeasure {
        name: "Criticality",
        meaning: "The share of the risk that would go if the event never failed.",
        formula: "Birnbaum × P(e) / P(top)",
        of: |event| event.criticality,
    },
    ImportanceMeasure {
        name: "Birnbaum",
        meaning: "How fast the top event's probability changes with the event's.",
        formula: "P(top | e) − P(top | not e)",
        of: |event| event.birnbaum,
    },
    ImportanceMeasure {
        name: "Fussell-Vesely",
        meaning: "The share of the risk that runs through cut sets with the event.",
        formula: "P(a minimal cut set with e has failed) / P(top)",
        of: |event| event.fussell_vesely,
    },
    ImportanceMeasure {
        name: "Diagnostic",
        meaning: "Where to look first once the top event has occurred.",
        formula: "P(e | top)",
        of: |event| event.diagnostic,
    },
    ImportanceMeasure {
        name: "RAW",
        meaning: "Risk achievement worth: the factor by which the risk grows while the event is failed.",
        formula: "P(top | e) / P(top)",
        of: |event| event.raw,
    },
    ImportanceMeasure {
        name: "RRW",
        meaning: "Risk reduction worth: the factor by which the risk would shrink if the event never failed.",
        formula: "P(top) / P(top | not e)",
        of: |event| event.rrw,
    },
];

/// The columns of [`table`] before the first measure.
pub const LEADING_COLUMNS: usize = 2;

/// The measures that some event of the result has.
pub fn measures(detail: &Detail) -> Vec<&'static ImportanceMeasure> {
    let has =
        |measure: &&ImportanceMeasure| detail.events.iter().flatten().any(|(_, event)| (measure.of)(event).is_some());
    MEASURES.iter().filter(has).collect()
}

/// An event to a row, the most important first.
pub fn table(detail: &Detail) -> Table {
    let measures = measures(detail);
    let mut table = Table::new("Importance of the events", &["Event", "Probability"]);
    table.columns.extend(measures.iter().map(|measure| measure.name.to_owned()));
    for (name, event) in detail.events.iter().flatten() {
        let values = measures.iter().map(|measure| Cell::optional((measure.of)(event)));
        table.rows.push([Cell::text(name), Cell::number(event.probability)].into_iter().chain(values).collect());
    }
    let order = table.order_by(LEADING_COLUMNS.min(table.columns.len() - 1), true);
    table.rows = order.into_iter().map(|row| std::mem::take(&mut table.rows[row])).collect();
    table
}
