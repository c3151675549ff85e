//! The syntax guide: one screen for each language, and the editor's keys.

use leptos::prelude::*;
use treefall::workbench::Language;

use crate::address::DEFAULT_UNIT;
use crate::language::{WRITTEN, traits};
use crate::session::Session;
use crate::state::App;
use crate::store::Work;
use crate::widgets::Dialog;

const KEYS: [(&str, &str); 7] = [
    ("Ctrl Space", "complete"),
    ("F12", "definition"),
    ("F2", "rename"),
    ("Shift Alt F", "format"),
    ("F8", "next problem"),
    ("Ctrl F", "find"),
    ("Ctrl /", "comment"),
];

#[component]
pub fn Guide(open: RwSignal<bool>) -> impl IntoView {
    view! { <Dialog title="Syntax guide" class="guide" open><Pages open /></Dialog> }
}

#[component]
fn Pages(open: RwSignal<bool>) -> impl IntoView {
    let session: Session = expect_context();
    let current = App::get().summary.read_untracked().language;
    let shown = RwSignal::new(if WRITTEN.contains(&current) { current } else { Language::Net });
    let tab = move |language: Language| {
        let pressed = move || (shown.get() == language).to_string();
        view! { <button aria-pressed=pressed on:click=move |_| shown.set(language)>{traits(language).title}</button> }
    };
    let try_it = move |_| {
        let language = traits(shown.get_untracked());
        let name = format!("{} guide", language.title);
        let mut work = Work { name, text: language.guide.into(), unit: DEFAULT_UNIT.into(), ..Work::default() };
        work.request.times = vec![1000.0];
        session.open_unstored(work, "");
        open.set(false);
    };
    view! {
        <div class="row">
            <div class="segmented" role="group" aria-label="Language">{WRITTEN.map(tab)}</div>
            <button on:click=try_it>"Try this model"</button>
        </div>
        <pre tabindex="0">{move || traits(shown.get()).guide.lines().map(line).collect_view()}</pre>
        <p class="keys">{KEYS.map(|(key, action)| view! { <span><kbd>{key}</kbd>" "{action}</span> })}</p>
    }
}

fn line(line: &'static str) -> impl IntoView {
    let (code, comment) = line.split_at(line.find("//").or_else(|| line.find("<!--")).unwrap_or(line.len()));
    view! { {code}<span class="token-comment">{comment}</span>"\n" }
}
