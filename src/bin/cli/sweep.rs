//! `--sweep`: one request for each value of a parameter, spread over the machine's cores.

use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;
use treefall::workbench::{self, csv, sweep};
use treefall::{Diagnostic, Progress, Report, Request, Status};

use crate::progress::Bar;
use crate::{Output, json};

/// A line of the JSON output: a report, and the value that it is for.
#[derive(Serialize)]
struct Point<'a> {
    parameter: &'a str,
    value: f64,
    #[serde(flatten)]
    report: &'a Report,
}

pub fn run(text: &str, request: &Request, argument: &str, as_json: bool) -> Result<Output, Diagnostic> {
    let unnamed =
        || workbench::error(format!("the sweep `{argument}` names no parameter"), "Write NAME=FROM:TO:COUNT.");
    let (parameter, range) = argument.rsplit_once('=').ok_or_else(unnamed)?;
    let values = sweep::values(range)?;
    let reports = analyze_each(text, request, parameter, &values);
    let points = || values.iter().zip(&reports).map(|(&value, report)| Point { parameter, value, report });
    let all_are = |status: Status| reports.iter().all(|report| report.status() == status);
    let status =
        [Status::Answered, Status::Invalid].into_iter().find(|&status| all_are(status)).unwrap_or(Status::Incomplete);
    if as_json {
        return Ok(Output { text: points().map(|point| json(&point)).collect(), diagnostics: Vec::new(), status });
    }
    let mut rows = vec![[parameter].into_iter().chain(csv::COLUMNS).map(String::from).collect::<Vec<_>>()];
    let mut diagnostics: Vec<Diagnostic> = Vec::new();
    for Point { value, report, .. } in points() {
        rows.extend(report.results.iter().map(|outcome| [vec![value.to_string()], csv::cells(outcome)].concat()));
        let new: Vec<_> = report.diagnostics.iter().filter(|said| !diagnostics.contains(said)).cloned().collect();
        diagnostics.extend(new);
    }
    Ok(Output { text: if status == Status::Invalid { String::new() } else { csv::table(rows) }, diagnostics, status })
}

fn analyze_each(text: &str, request: &Request, parameter: &str, values: &[f64]) -> Vec<Report> {
    let (next, bar) = (AtomicUsize::new(0), Bar::new());
    let work = || {
        let indices =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < values.len());
        let analyze = |index: usize| {
            let (value, fraction) = (values[index], Some(index as f64 / values.len() as f64));
            bar.show(Progress::Stage { text: format!("{parameter} = {value}"), fraction });
            let mut request = request.clone();
            request.set.insert(parameter.to_owned(), value.to_string());
            (index, treefall::analyze(text, &request, &|_| {}))
        };
        indices.map(analyze).collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut done: Vec<(usize, Report)> = std::thread::scope(|scope| {
        let workers: Vec<_> = (0..cores.min(values.len())).map(|_| scope.spawn(work)).collect();
        workers
            .into_iter()
            .flat_map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    done.sort_by_key(|(index, _)| *index);
    done.into_iter().map(|(_, report)| report).collect()
}
