//! The results as files: a report, JSON and CSV.

use leptos::prelude::*;
use treefall::workbench::csv;
use treefall::workbench::diagram::{Drawing, View};
use treefall::workbench::export::{self, Dossier};
use treefall::workbench::job::Job;

use super::paint;
use crate::state::{App, Phase, Results};
use crate::{glue, pool};

#[component]
pub fn Exports() -> impl IntoView {
    let app = App::get();
    let task = StoredValue::new_local(None);
    let report = move |_| {
        let (Some(results), is_complete) = (app.results.get(), app.phase.get() == Phase::Done) else { return };
        let view = View { patient: true, ..View::default() };
        let job = Job::Draw { text: results.model.text.to_string(), request: results.model.request.clone(), view };
        task.set_value(Some(pool::ask(&job, move |reply: Result<Drawing, String>| {
            let diagram = reply.ok().filter(|drawing| !drawing.markup.is_empty()).map(|drawing| drawing.file());
            save_report(app, &results, is_complete, diagram.as_deref());
        })));
    };
    let save = move |ending: &str, media_type: &str, write: fn(&treefall::Report) -> String| {
        if let Some(results) = app.results.get() {
            glue::download(&app.file_name(ending), media_type, &write(&results.report));
        }
    };
    let json = move |_| {
        save("-results.json", "application/json", |report| serde_json::to_string_pretty(report).unwrap_or_default())
    };
    view! {
        <section class="panel exports" aria-label="Hand it in" hidden=move || app.results.read().is_none()>
            <header>
                <h2>"Hand it in"</h2>
                <button disabled=app.stale on:click=report>"Printable report"</button>
                <button disabled=app.stale on:click=json>"Results as JSON"</button>
                <button disabled=app.stale on:click=move |_| save("-results.csv", "text/csv", csv::results)>"Results as CSV"</button>
            </header>
        </section>
    }
    .into_any()
}

fn save_report(app: App, results: &Results, is_complete: bool, diagram: Option<&str>) {
    let (model, now) = (&results.model, String::from(js_sys::Date::new_0().to_iso_string()));
    let html = export::report(&Dossier {
        name: &app.name.read_untracked(),
        date: &format!("{} {} UTC", &now[..10], &now[11..16]),
        text: &model.text,
        language: model.summary.language,
        parameters: &model.summary.parameters,
        request: &model.request,
        time_unit: &app.unit.read_untracked(),
        report: &results.report,
        is_complete,
        diagram,
        paint: &paint::file,
    });
    glue::download(&app.file_name("-report.html"), "text/html", &html);
}
