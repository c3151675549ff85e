//! One line that says how the analysis stands, with its progress and the Stop button.

use leptos::prelude::*;

use crate::runner::Runner;
use crate::state::{App, Phase};
use crate::widgets::counted;

#[component]
pub fn Status() -> impl IntoView {
    let (app, runner) = (App::get(), expect_context::<Runner>());
    let phase = Memo::new(move |_| app.phase.get());
    let fraction = move || app.stage.read().as_ref().and_then(|(_, fraction)| *fraction);
    // One button for both, so that the keyboard's focus stays where it is.
    let act = move |_| if phase.get() == Phase::Running { runner.stop() } else { runner.restart() };
    view! {
        <div class="status">
            <p role="status" aria-busy=move || (phase.get() == Phase::Running).to_string()>{move || words(app)}</p>
            <Show when=move || phase.get() == Phase::Running><progress aria-label="Progress" value=fraction /></Show>
            <button disabled=move || matches!(phase.get(), Phase::Done | Phase::Invalid) on:click=act>
                {move || if phase.get() == Phase::Idle { "Run again" } else { "Stop" }}
            </button>
        </div>
    }
}

fn words(app: App) -> String {
    let results = app.results.get();
    let figures = match (&results, app.stale.get()) {
        (None, _) => "",
        (Some(_), true) => " The dimmed figures are from an earlier version.",
        (Some(_), false) => " The figures reached so far hold as marked.",
    };
    match app.phase.get() {
        Phase::Running => app.stage.get().map_or_else(|| "Analysing…".to_owned(), |(text, _)| format!("{text}…")),
        Phase::Done => "Up to date.".to_owned(),
        Phase::Idle => format!("Stopped.{figures}"),
        Phase::Invalid => {
            let errors = app.problems.read().iter().filter(|problem| problem.is_error()).count();
            format!("{} to mend.{figures}", counted(errors, "error"))
        }
    }
}
