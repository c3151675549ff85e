//! Errors and warnings: those with a place stand under the editor, the others beside the figures.

use leptos::prelude::*;
use treefall::workbench::job::Problem;

use crate::glue;
use crate::state::{App, Layout};
use crate::widgets::sentence;

/// The problems that have a place in the text.
#[component]
pub fn ProblemList() -> impl IntoView {
    let app = App::get();
    let placed = Memo::new(move |_| chosen(app, |problem| problem.range.is_some()));
    view! {
        <Show when=move || !placed.read().is_empty()>
            <ul class="problems" aria-label="Problems">{move || placed.get().into_iter().map(item).collect_view()}</ul>
        </Show>
    }
}

/// The problems of the request and the analysis, and all of them where the editor is out of sight.
#[component]
pub fn Messages() -> impl IntoView {
    let app = App::get();
    let shown = Memo::new(move |_| {
        let has_editor = app.layout.get() == Layout::Workbench;
        chosen(app, |problem| problem.range.is_none() || !has_editor)
    });
    view! {
        <div class="messages" aria-live="polite">
            <Show when=move || !shown.read().is_empty()>
                <ul aria-label="Messages">{move || shown.get().into_iter().map(item).collect_view()}</ul>
            </Show>
        </div>
    }
}

/// Errors first.
fn chosen(app: App, wanted: impl Fn(&Problem) -> bool) -> Vec<Problem> {
    let (mut errors, warnings): (Vec<_>, Vec<_>) =
        app.problems.read().iter().filter(|problem| wanted(problem)).cloned().partition(Problem::is_error);
    errors.extend(warnings);
    errors
}

fn item(problem: Problem) -> impl IntoView {
    let severity = if problem.is_error() { "error" } else { "warning" };
    let Problem { diagnostic, range, fix } = problem;
    let place = range.zip(diagnostic.line.zip(diagnostic.column)).map(|(range, (line, column))| {
        let go = move |_| {
            glue::reveal_range(range.from, range.to);
            glue::run_command("focus");
        };
        let label = format!("Go to line {line}, column {column}");
        view! { <button class="quiet place" title=label on:click=go>{format!("line {line}")}</button> }
    });
    let mend = range.zip(fix).map(|(range, fix)| {
        view! { <button class="fix" on:click=move |_| glue::apply_fix(range.from, range.to, &fix)>"Fix"</button> }
    });
    view! {
        <li class=severity>
            <span class="severity">{severity}</span>
            <p>{sentence(&diagnostic.message)}" "<span class="muted">{sentence(&diagnostic.hint)}</span></p>
            {mend}
            {place}
        </li>
    }
}
