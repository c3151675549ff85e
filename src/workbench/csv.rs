//! Tables as CSV that a spreadsheet opens without running any of it.

use crate::syntax::scan::{parse_number, write_number};
use crate::{Outcome, Report};

/// The names of the cells that [`cells`] gives.
pub const COLUMNS: [&str; 10] =
    ["measure", "of", "time", "value", "lower", "upper", "guarantee", "error", "method", "seconds"];

/// RFC 4180. A cell that a spreadsheet would take for a formula gets a leading apostrophe.
pub fn table<Row: IntoIterator<Item: AsRef<str>>>(rows: impl IntoIterator<Item = Row>) -> String {
    let line = |row: Row| row.into_iter().map(|text| cell(text.as_ref())).collect::<Vec<_>>().join(",") + "\r\n";
    rows.into_iter().map(line).collect()
}

fn cell(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    let inert = if is_formula && parse_number(text).is_none() { format!("'{text}") } else { text.to_owned() };
    if inert.contains([',', ';', '"', '\n', '\r', '\t']) {
        format!("\"{}\"", inert.replace('"', "\"\""))
    } else {
        inert
    }
}

/// One result, at full precision.
pub fn cells(outcome: &Outcome) -> Vec<String> {
    let number = |value: Option<f64>| value.map(write_number).unwrap_or_default();
    vec![
        outcome.measure.to_string(),
        outcome.of.clone().unwrap_or_default(),
        number(outcome.time),
        number(outcome.value),
        number(outcome.lower),
        number(outcome.upper),
        outcome.guarantee.name().to_owned(),
        number(outcome.error),
        outcome.method.to_string(),
        number(Some(outcome.seconds)),
    ]
}

/// A report's results, one to a row.
pub fn results(report: &Report) -> String {
    table([COLUMNS.map(String::from).to_vec()].into_iter().chain(report.results.iter().map(cells)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn formulas_are_inert_and_numbers_are_not_touched() {
        let written = super::table([["=SUM(A1)", "-1e-3", "@x", "a;=b", "say \"hi\"", " +x"]]);
        assert_eq!(written, "'=SUM(A1),-1e-3,'@x,\"a;=b\",\"say \"\"hi\"\"\",' +x\r\n");
    }
}
