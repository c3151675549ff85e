//! One question put to every method, or to every tensor solver.

use leptos::prelude::*;
use treefall::workbench::chart;
use treefall::workbench::export::compare;
use treefall::{Method, Request, Solver};

use super::chart::Chart;
use super::controls::Choice;
use super::table::DataTable;
use super::what_if::{Batch, narrowed, subjects};
use crate::advanced::method_title;
use crate::state::App;

/// What each attempt may spend, unless the request has its own limits. Several run at once.
const SECONDS: f64 = 20.0;
const MEGABYTES: u64 = 500;

/// An attempt's name, and what it runs.
type Entrant = (&'static str, Method, Option<Solver>);

#[component]
pub fn CrossCheck() -> impl IntoView {
    let app = App::get();
    let (batch, entrants) = (Batch::new(app), RwSignal::new(Vec::<Entrant>::new()));
    let ((outcomes, titles), subject) = (subjects(app), RwSignal::new(0));
    let title = RwSignal::new(String::new());
    let start = move |field: Vec<Entrant>| {
        let (Some(results), Some(outcome)) = (app.results.get(), outcomes.read().get(subject.get()).cloned()) else {
            return;
        };
        let requests: Vec<_> =
            field.iter().map(|&entrant| attempt(narrowed(&results.model, &outcome), entrant)).collect();
        title.set(titles.read()[subject.get()].clone());
        entrants.set(field);
        batch.start(&results.model.text, &requests);
    };
    let methods = move |_| {
        let named = Method::ALL.iter().filter(|&&method| method != Method::Auto);
        start(named.map(|&method| (method_title(method), method, None)).collect());
    };
    let solvers =
        move |_| start(Solver::ALL.iter().map(|&solver| (solver.name(), Method::Tensor, Some(solver))).collect());
    let checked = Memo::new(move |_| {
        let reports = batch.reports.read();
        let attempts: Vec<_> = entrants
            .read()
            .iter()
            .zip(reports.iter())
            .map(|(entrant, report)| (entrant.0, report.as_deref()))
            .collect();
        compare::cross_check(&attempts, &app.request.read(), &app.unit.read())
    });
    let table = Memo::new(move |_| checked.read().0.clone());
    let [residuals, ranks] = [chart::of::residuals, chart::of::largest_ranks].map(|plot| {
        Memo::new(move |_| {
            let reports = batch.reports.read();
            let traces = reports.iter().flatten().filter_map(|report| report.results.first()?.detail.train.as_ref());
            plot(&traces.map(|trace| (trace.solver.name(), &trace.sweeps[..])).collect::<Vec<_>>())
        })
    });
    view! {
        <div class="actions">
            <Choice label="Result to check" names=titles chosen=subject labelled=true />
            <button class="primary" disabled=app.stale on:click=methods>"Compare methods"</button>
            <button disabled=app.stale on:click=solvers>"Compare tensor solvers"</button>
            <button hidden=move || !batch.is_running() on:click=move |_| batch.cancel()>"Cancel"</button>
        </div>
        <p class="note" role="status">
            {move || match batch.is_empty() {
                true => format!("Each gets the same question and {} seconds.", app.request.read().time_limit.unwrap_or(SECONDS)),
                false => format!("{}. {}", title.read(), checked.read().1),
            }}
        </p>
        <Show when=move || !batch.is_empty()><DataTable table /></Show>
        <Show when=move || { residuals.read().series.len() > 1 }>
            <div class="abreast"><Chart plot=residuals height=260.0 /><Chart plot=ranks height=260.0 /></div>
        </Show>
    }
    .into_any()
}

fn attempt(mut request: Request, (_, method, solver): Entrant) -> Request {
    (request.method, request.solver) = (method, solver);
    request.time_limit.get_or_insert(SECONDS);
    request.memory_limit.get_or_insert(MEGABYTES);
    request
}
