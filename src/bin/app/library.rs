//! The dialog of the models that this browser keeps.

use leptos::ev;
use leptos::prelude::*;
use wasm_bindgen::JsValue;

use crate::address::DEFAULT_UNIT;
use crate::session::Session;
use crate::store::{self, Entry, Work};
use crate::widgets::{Dialog, counted};

const STARTER: &str = "toplevel System;\nSystem and A B;\nA lambda=1e-3;\nB lambda=1e-3;\n";

#[component]
pub fn Library(open: RwSignal<bool>) -> impl IntoView {
    view! { <Dialog title="Models" class="library" open><Shelf open /></Dialog> }
}

#[component]
fn Shelf(open: RwSignal<bool>) -> impl IntoView {
    let session: Session = expect_context();
    let entries = RwSignal::new(store::list());
    let other_tabs = window_event_listener(ev::storage, move |_| entries.set(store::list()));
    on_cleanup(move || other_tabs.remove());
    let keep = move |work: Work| {
        session.open_and_keep(work);
        open.set(false);
    };
    let create = move |_| {
        let mut work =
            Work { name: "Untitled".into(), text: STARTER.into(), unit: DEFAULT_UNIT.into(), ..Work::default() };
        work.request.times = vec![1000.0];
        keep(work);
    };
    let duplicate = move |_| {
        let work = session.work();
        keep(Work { name: format!("{} (copy)", work.name), ..work });
    };
    view! {
        <p class="muted">"A model is kept in this browser from its first edit on. For a lasting copy, save it as a file."</p>
        <ul>{move || entries.get().into_iter().map(|entry| view! { <Row entry entries open /> }).collect_view()}</ul>
        <div class="row">
            <button class="primary" on:click=create>"New model"</button>
            <button on:click=duplicate>"Duplicate the open model"</button>
        </div>
    }
}

#[component]
fn Row(entry: Entry, entries: RwSignal<Vec<Entry>>, open: RwSignal<bool>) -> impl IntoView {
    let session: Session = expect_context();
    let is_open = session.entry.read_untracked().as_ref().is_some_and(|open| open.id == entry.id);
    let saved = js_sys::Date::new(&entry.saved.into()).to_locale_string("default", &JsValue::UNDEFINED);
    let about = format!("{} · {saved}", counted(entry.work.text.lines().count(), "line"));
    let name = if entry.work.name.trim().is_empty() { "Untitled".to_owned() } else { entry.work.name };
    let (id, asked) = (StoredValue::new(entry.id), RwSignal::new(false));
    let choose = move |_| {
        session.open_stored(&id.get_value());
        open.set(false);
    };
    let delete = move |_| {
        if std::mem::replace(&mut *asked.write(), true) {
            session.remove(&id.get_value());
            entries.set(store::list());
        }
    };
    view! {
        <li>
            <button class="tile" aria-current=is_open.to_string() on:click=choose><strong>{name}</strong><span>{about}</span></button>
            <button class="quiet" class:danger=asked on:click=delete on:blur=move |_| { asked.try_set(false); }>
                {move || if asked.get() { "Delete for good" } else { "Delete" }}
            </button>
        </li>
    }
}
