//! The controls of play: the steps so far, what may happen next, and what the state means for the figures.

use leptos::prelude::*;
use treefall::workbench::export::compare;
use treefall::workbench::play::{Played, Step};
use treefall::{Measure, Report};

use super::Board;
use crate::pool;
use crate::views::table::DataTable;
use crate::widgets::sentence;

/// The latest steps that are listed.
const MOST_STEPS: usize = 12;
/// What the figures of a played state may cost, unless the request has its own limit.
const SECONDS: f64 = 20.0;

#[component]
pub fn PlayBar(board: Board) -> impl IntoView {
    let played = Memo::new(move |_| board.drawing.read().played.clone().unwrap_or_default());
    let change = move |edit: &dyn Fn(&mut Vec<Step>)| edit(board.view.write().play.get_or_insert_default());
    let is_at_start = move || played.read().taken == 0;
    let fire = move |(step, pace): (Step, String)| {
        let name = step.name.clone();
        view! {
            <button class="chip" aria-label=format!("Fire {name}") on:click=move |_| change(&|steps| steps.push(step.clone()))>
                {name.clone()}<span class="muted">{pace}</span>
            </button>
        }
    };
    let reading =
        |(name, value): (String, String)| view! { <span class="reading">{name}" "<strong>{value}</strong></span> };
    let enabled = NodeRef::<leptos::html::P>::new();
    view! {
        <div class="play" hidden=move || board.drawing.read().played.is_none()>
            <div class="actions">
                {move || played.read().has_failed.map(verdict)}
                <p role="status">{move || story(board, &played.read())}</p>
                <button disabled=is_at_start on:click=move |_| change(&|steps| drop(steps.pop()))>"Undo"</button>
                <button disabled=is_at_start on:click=move |_| change(&Vec::clear)>"Start again"</button>
            </div>
            <p class="note" role="alert">{move || played.read().refusal.as_deref().map(sentence)}</p>
            // The button that fires is soon gone, so the focus moves to the group that it was in.
            <p class="chips" node_ref=enabled tabindex="-1" role="group" aria-label="Enabled transitions"
                on:click=move |_| drop(enabled.get().map(|group| group.focus()))>
                {move || played.get().enabled.into_iter().map(fire).collect_view()}
            </p>
            <p class="chips">{move || played.get().readings.into_iter().map(reading).collect_view()}</p>
            <Conditional board played />
        </div>
    }
    .into_any()
}

fn verdict(has_failed: bool) -> AnyView {
    let (class, words) = if has_failed { ("badge failed", "Failed") } else { ("badge exact", "Working") };
    view! { <span class=class role="status">{words}</span> }.into_any()
}

/// What has happened, or at the start what to do.
fn story(board: Board, played: &Played) -> String {
    let fired = || board.view.read().play.iter().flatten().take(played.taken).map(|step| step.name.clone()).collect();
    let names: Vec<String> = if board.is_tree() { played.failed_events.clone() } else { fired() };
    let skipped = names.len().saturating_sub(MOST_STEPS);
    let told = format!("{}{}", if skipped > 0 { "… " } else { "" }, names[skipped..].join(" → "));
    match (board.is_tree(), names.is_empty()) {
        (true, true) => "Choose an event to fail it, and again to repair it.".to_owned(),
        (false, _) if played.enabled.is_empty() => format!("{told} (deadlock)"),
        (false, true) => "Choose a transition to fire it.".to_owned(),
        (_, false) => told,
    }
}

/// The page's figures, beside the same figures from the played state of a tree.
#[component]
fn Conditional(board: Board, played: Memo<Played>) -> impl IntoView {
    let app = board.app;
    let failed = Memo::new(move |_| played.read().failed_events.clone());
    let before = Memo::new(move |_| {
        let mut outcomes = app.results.get().map(|results| results.outcomes().to_vec()).unwrap_or_default();
        outcomes.retain(|outcome| {
            !matches!(outcome.measure, Measure::CutSets | Measure::Importance | Measure::Uncertainty)
        });
        outcomes
    });
    let (after, task) = (RwSignal::new(None::<Report>), StoredValue::new_local(None));
    Effect::new(move |_| {
        after.set(None);
        task.set_value(app.model.get().filter(|_| !failed.read().is_empty()).map(|model| {
            let mut request = model.request.clone();
            request
                .measures
                .retain(|measure| !matches!(measure, Measure::CutSets | Measure::Importance | Measure::Uncertainty));
            (request.after, request.curve) = (failed.get(), None);
            request.time_limit.get_or_insert(SECONDS);
            pool::analyze(&model.text, &request, move |report| after.set(Some(report)))
        }));
    });
    let table = Memo::new(move |_| {
        let after = after.read();
        let later = after.as_ref().map_or(&[][..], |report| &report.results);
        compare::change(&before.read(), later, ["From new", "From this state"], &app.unit.read())
    });
    let obstacle = move || {
        after
            .read()
            .as_ref()
            .filter(|report| report.diagnostics.iter().any(|said| said.severity == treefall::Severity::Error))
            .map(compare::reason)
    };
    view! {
        <Show when=move || !failed.read().is_empty() && !before.read().is_empty()>
            <DataTable table /><p class="muted note">{obstacle}</p>
        </Show>
    }
    .into_any()
}
