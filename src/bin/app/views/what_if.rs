//! Experiments on a model: sliders, a pinned result to compare with, sweeps and cross-checks.

use std::sync::Arc;

use leptos::prelude::*;
use treefall::workbench::export::compare;
use treefall::workbench::wording;
use treefall::{Measure, Outcome, Report, Request};

use super::Marks;
use super::controls::{Segments, names};
use super::cross_check::CrossCheck;
use super::sliders::Sliders;
use super::sweep::Sweep;
use super::table::DataTable;
use crate::pool::{self, Task};
use crate::state::{App, Phase, ValidModel};

#[component]
pub fn WhatIf() -> impl IntoView {
    let app = App::get();
    let tab = RwSignal::new(0);
    view! {
        <section class="panel what-if live" aria-label="What if"
            hidden=move || app.results.read().is_none() && app.summary.read().parameters.is_empty()>
            <header>
                <h2>"What if"</h2>
                <Segments label="Experiment" names=names(&["Adjust", "Sweep", "Cross-check"]) chosen=tab />
            </header>
            <div hidden=move || tab.get() != 0><Sliders /><Pin /></div>
            <div hidden=move || tab.get() != 1><Sweep /></div>
            <div hidden=move || tab.get() != 2><CrossCheck /></div>
        </section>
    }
    .into_any()
}

#[component]
fn Pin() -> impl IntoView {
    let (app, pinned) = (App::get(), expect_context::<Marks>().pinned);
    let table = Memo::new(move |_| {
        let (Some(before), Some(now)) = (pinned.get(), app.results.get()) else { return Default::default() };
        compare::change(before.outcomes(), now.outcomes(), ["Pinned", "Now"], &app.unit.read())
    });
    let is_pinned = move || pinned.read().is_some();
    let is_settled = move || !app.stale.get() && app.phase.get() != Phase::Running && app.results.read().is_some();
    view! {
        <div class="actions">
            <button disabled=move || !is_settled() on:click=move |_| pinned.set(app.results.get())>"Pin these results"</button>
            <Show when=is_pinned fallback=|| view! { <span class="muted note">"Then change a value or the text, and compare."</span> }>
                <button class="quiet" on:click=move |_| pinned.set(None)>"Unpin"</button>
            </Show>
        </div>
        <Show when=is_pinned><div class:outdated=app.stale><DataTable table /></div></Show>
    }
    .into_any()
}

/// The results that are one figure each, which an experiment can be about, and their titles.
pub fn subjects(app: App) -> (Memo<Vec<Outcome>>, Memo<Vec<String>>) {
    let outcomes = Memo::new(move |_| {
        let mut outcomes = app.results.get().map(|results| results.outcomes().to_vec()).unwrap_or_default();
        outcomes.retain(|outcome| outcome.measure != Measure::Importance);
        outcomes
    });
    (outcomes, Memo::new(move |_| outcomes.read().iter().map(wording::title).collect()))
}

/// The model's request, narrowed to the question of one result.
pub fn narrowed(model: &ValidModel, outcome: &Outcome) -> Request {
    let mut request = model.request.clone();
    request.measures = vec![outcome.measure];
    request.times = outcome.time.into_iter().collect();
    (request.of, request.curve) = (outcome.of.clone(), None);
    request
}

/// Several analyses of one text, spread over the pool of workers. An edit discards them.
#[derive(Clone, Copy)]
pub struct Batch {
    /// One for each request, as they come in.
    pub reports: RwSignal<Vec<Option<Arc<Report>>>>,
    tasks: StoredValue<Vec<Task>, LocalStorage>,
}

impl Batch {
    pub fn new(app: App) -> Self {
        let batch = Self { reports: RwSignal::default(), tasks: StoredValue::new_local(Vec::new()) };
        Effect::new(move |_| {
            app.text.track();
            app.request.track();
            batch.clear();
        });
        batch
    }

    pub fn start(self, text: &str, requests: &[Request]) {
        self.clear();
        self.reports.set(vec![None; requests.len()]);
        let submit = |(index, request)| {
            pool::analyze(text, request, move |report| self.reports.write()[index] = Some(Arc::new(report)))
        };
        self.tasks.set_value(requests.iter().enumerate().map(submit).collect());
    }

    /// Ends what still runs, and keeps what has come in.
    pub fn cancel(self) {
        self.tasks.set_value(Vec::new());
        let cancelled = Arc::new(Report::from(vec![treefall::workbench::error("it was cancelled", "")]));
        for report in self.reports.write().iter_mut() {
            report.get_or_insert_with(|| cancelled.clone());
        }
    }

    pub fn is_running(self) -> bool {
        self.reports.read().iter().any(Option::is_none)
    }

    pub fn is_empty(self) -> bool {
        self.reports.read().is_empty()
    }

    fn clear(self) {
        self.tasks.set_value(Vec::new());
        self.reports.maybe_update(|reports| !std::mem::take(reports).is_empty());
    }
}
