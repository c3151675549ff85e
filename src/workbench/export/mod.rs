//! Results as tables, which the page shows, and which CSV files and the report hold.

pub mod compare;
pub mod importance;
mod report;
pub mod tables;

pub use report::{Dossier, report};

use std::cmp::Ordering;

use super::{csv, wording};
use crate::sorting::SharedSort;
use crate::syntax::scan::write_number;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub title: String,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cell {
    /// What a person reads.
    pub text: String,
    /// The number behind it at full precision, for sorting and for files.
    pub number: Option<f64>,
}

impl Table {
    pub(crate) fn new(title: &str, columns: &[&str]) -> Self {
        Self {
            title: title.to_owned(),
            columns: columns.iter().map(|&name| name.to_owned()).collect(),
            rows: Vec::new(),
        }
    }

    /// Whether a column holds numbers, and so is set flush right.
    pub fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].number.is_some())
    }

    /// The indices of the rows, ordered by a column. Rows that lack a number come last either way.
    pub fn order_by(&self, column: usize, descending: bool) -> Vec<usize> {
        let directed = |order: Ordering| if descending { order.reverse() } else { order };
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.shared_sort_by(|&first, &second| {
            let (first, second) = (&self.rows[first][column], &self.rows[second][column]);
            match (first.number, second.number) {
                (Some(first), Some(second)) => directed(first.total_cmp(&second)),
                (None, None) => directed(first.text.cmp(&second.text)),
                (first, second) => first.is_none().cmp(&second.is_none()),
            }
        });
        order
    }

    pub fn csv(&self) -> String {
        let exact = |cell: &Cell| cell.number.map_or_else(|| cell.text.clone(), write_number);
        csv::table(
            [self.columns.clone()].into_iter().chain(self.rows.iter().map(|row| row.iter().map(exact).collect())),
        )
    }
}

impl Cell {
    pub(crate) fn text(text: impl Into<String>) -> Self {
        Self { text: text.into(), number: None }
    }

    pub(crate) fn number(number: f64) -> Self {
        Self { text: wording::number(number, 4), number: Some(number) }
    }

    pub(crate) fn optional(number: Option<f64>) -> Self {
        number.map(Self::number).unwrap_or_default()
    }

    fn count(count: f64) -> Self {
        Self { text: wording::number(count, 15), number: Some(count) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_sort_by_value_and_files_keep_every_digit() {
        let mut table = Table::new("", &["Event", "Value"]);
        let rows = [("=A1", Some(0.123_456_789)), ("B", None), ("C", Some(2e-9))];
        table.rows = rows.map(|(name, value)| vec![Cell::text(name), Cell::optional(value)]).to_vec();
        assert_eq!((table.order_by(1, false), table.order_by(1, true)), (vec![2, 0, 1], vec![0, 2, 1]));
        assert_eq!(table.csv(), "Event,Value\r\n'=A1,0.123456789\r\nB,\r\nC,2e-9\r\n");
    }
}
