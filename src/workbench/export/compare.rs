//! Results side by side: before and after a change, and by several methods.

use super::tables::figure;
use super::{Cell, Table};
use crate::workbench::wording;
use crate::{Guarantee, Outcome, Report, Request};

/// Whether two results answer the same question.
fn same_question(first: &Outcome, second: &Outcome) -> bool {
    (first.measure, first.time, &first.of) == (second.measure, second.time, &second.of)
}

/// Each earlier figure beside the later one for the same question. `headings` name the two.
pub fn change(before: &[Outcome], after: &[Outcome], headings: [&str; 2], time_unit: &str) -> Table {
    let mut table = Table::new("Comparison", &["Measure", headings[0], headings[1], "Change"]);
    for earlier in before.iter().filter(|outcome| outcome.detail.events.is_none()) {
        let later = after.iter().find(|later| same_question(earlier, later));
        let shown = later.map_or_else(|| Cell::text("–"), |later| figure(later, time_unit));
        let change = later.map(|later| relative_change(earlier, later)).unwrap_or_default();
        table.rows.push(vec![Cell::text(wording::title(earlier)), figure(earlier, time_unit), shown, change]);
    }
    table
}

fn relative_change(earlier: &Outcome, later: &Outcome) -> Cell {
    let Some((from, to)) = earlier.value.zip(later.value) else { return Cell::default() };
    let ratio = if from == to { 1.0 } else { to / from };
    let about = if earlier.lower.or(later.lower).is_some() { "about " } else { "" };
    let text = match ratio {
        _ if (ratio - 1.0).abs() < 1e-9 => "none".to_owned(),
        _ if overlap(earlier, later, 1e-9) => "within the error".to_owned(),
        _ if !ratio.is_finite() || ratio <= 0.0 => if to > from { "up" } else { "down" }.to_owned(),
        2.0.. => format!("{about}× {}", wording::number(ratio, 3)),
        ..=0.5 => format!("{about}÷ {}", wording::number(ratio.recip(), 3)),
        _ => {
            format!("{about}{}{}%", if to > from { "+" } else { "−" }, wording::number(100.0 * (ratio - 1.0).abs(), 3))
        }
    };
    Cell { text, number: Some(ratio - 1.0).filter(|change| change.is_finite()) }
}

/// One attempt of a cross-check: its name, and its report once it has ended.
pub type Attempt<'a> = (&'a str, Option<&'a Report>);

/// A row for each attempt at one question, and a sentence on whether they agree within their guarantees.
pub fn cross_check(attempts: &[Attempt], request: &Request, time_unit: &str) -> (Table, String) {
    let answers: Vec<(&str, &Outcome)> =
        attempts.iter().filter_map(|&(name, report)| Some((name, answer(report?)?))).collect();
    let rivals = |outcome: &Outcome| -> Vec<&str> {
        answers
            .iter()
            .filter(|(_, other)| !overlap(outcome, other, request.tolerance()))
            .map(|&(name, _)| name)
            .collect()
    };
    let mut table = Table::new("Cross-check", &["Method", "Value", "Guarantee", "Seconds", "Remark"]);
    for &(name, report) in attempts {
        let mut row = vec![Cell::text(name)];
        match report.and_then(answer) {
            Some(outcome) => {
                let seconds = Cell { text: wording::number(outcome.seconds, 2), number: Some(outcome.seconds) };
                let remark = Cell::text(remark(outcome, &rivals(outcome)));
                row.extend([figure(outcome, time_unit), Cell::text(outcome.guarantee.name()), seconds, remark]);
            }
            None => {
                row.resize(4, Cell::default());
                row.push(Cell::text(report.map_or_else(|| "Running…".to_owned(), reason)));
            }
        }
        table.rows.push(row);
    }
    let verdict = match answers.len() {
        _ if answers.iter().any(|(_, outcome)| !rivals(outcome).is_empty()) => {
            "The figures do not all agree.".to_owned()
        }
        _ if attempts.iter().any(|(_, report)| report.is_none()) => "Running…".to_owned(),
        0 => "None gave a figure.".to_owned(),
        1 => "Only one gave a figure, so nothing checks it.".to_owned(),
        count => format!("All {count} figures agree within their guarantees."),
    };
    (table, verdict)
}

fn answer(report: &Report) -> Option<&Outcome> {
    report.results.first().filter(|outcome| outcome.value.is_some())
}

fn remark(outcome: &Outcome, rivals: &[&str]) -> String {
    match (rivals, &outcome.detail.train) {
        ([], None) => String::new(),
        ([], Some(train)) => {
            format!("{} sweeps, rank {}", train.sweeps.len(), train.ranks.iter().max().unwrap_or(&1))
        }
        _ if outcome.guarantee == Guarantee::Statistical => {
            format!("Misses {}, as one interval in twenty does by chance.", rivals.join(", "))
        }
        _ => format!("Differs from {}.", rivals.join(", ")),
    }
}

/// Why a report has no figure.
pub fn reason(report: &Report) -> String {
    let message = report.diagnostics.iter().find(|found| found.is_error()).map_or("", |found| &found.message);
    format!("No figure: {}.", message.split_once(", because ").map_or(message, |(_, cause)| cause).replace('`', ""))
}

/// Whether one true value could satisfy both guarantees.
fn overlap(first: &Outcome, second: &Outcome, tolerance: f64) -> bool {
    let range = |outcome: &Outcome| {
        let value = outcome.value.unwrap_or(f64::NAN);
        let (lower, upper) = outcome.lower.zip(outcome.upper).unwrap_or((value, value));
        let slack =
            |end: f64| if end.is_finite() { end.abs() * outcome.error.unwrap_or(0.0).max(tolerance) } else { 0.0 };
        (lower - slack(lower), upper + slack(upper))
    };
    let (first, second) = (range(first), range(second));
    first.0 <= second.1 && second.0 <= first.1
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::Figure;
    use crate::{Measure, Method};

    fn report(figure: Figure) -> Report {
        let mut outcome = Outcome::failed(Measure::Mttf, None, None, Method::Bdd);
        outcome.set_figure(figure);
        Report::new(vec![outcome], Vec::new())
    }

    #[test]
    fn agreement_follows_the_guarantees() {
        let verdict = |other: Figure| {
            cross_check(
                &[("a", Some(&report(Figure::Exact(2.0)))), ("b", Some(&report(other)))],
                &Request::default(),
                "h",
            )
            .1
        };
        assert!(verdict(Figure::Bounded { value: 1.5, lower: 1.0, upper: 2.5 }).starts_with("All 2"));
        assert!(verdict(Figure::Estimated { value: 2.001, error: 1e-3 }).starts_with("All 2"));
        for wrong in [Figure::Exact(2.001), Figure::Exact(f64::INFINITY), Figure::Estimated { value: 2.1, error: 1e-3 }]
        {
            assert!(verdict(wrong).contains("do not"), "{wrong:?}");
        }
    }

    #[test]
    fn a_change_is_a_percentage_or_a_factor() {
        let shown = |to: Figure| relative_change(&report(Figure::Exact(2.0)).results[0], &report(to).results[0]).text;
        assert_eq!([2.0, 2.5, 20.0, 0.5].map(|to| shown(Figure::Exact(to))), ["none", "+25%", "× 10", "÷ 4"]);
        assert_eq!(shown(Figure::Statistical { value: 2.1, lower: 1.9, upper: 2.3 }), "within the error");
    }
}
