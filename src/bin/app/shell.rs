//! The frame of the page: toolbar, notices, and the two panes.

use leptos::ev::{self, KeyboardEvent, PointerEvent};
use leptos::prelude::*;
use wasm_bindgen::JsValue;
use web_sys::Element;

use crate::editor::Editor;
use crate::files::Files;
use crate::glue;
use crate::problems::Messages;
use crate::question::Question;
use crate::results::{Cards, Method};
use crate::runner::Runner;
use crate::session::Session;
use crate::state::{App, Layout, Notice};
use crate::status::Status;
use crate::toolbar::Toolbar;
use crate::views::{self, Curves, Details, Diagram, Exports, WhatIf};
use crate::widgets::{CloseButton, sentence};

#[component]
pub fn Shell() -> impl IntoView {
    let app = App::provide();
    views::provide(app);
    let runner = Runner::provide(app);
    let session = Session::provide(app);
    let files = Files::provide(app, session);
    let start = move || {
        session.start();
        runner.follow();
    };
    glue::work_offline(glue::callback(move |_: JsValue| {
        app.notify("update", "A new version of Treefall is ready", "")
    }));
    Effect::new(move |_| document().set_title(&format!("{} · Treefall", app.name.read())));
    Effect::new(move |_| document().document_element()?.set_attribute("data-layout", app.layout.get().name()).ok());
    window_event_listener(ev::keydown, move |event| {
        if (event.ctrl_key() || event.meta_key()) && event.key() == "s" {
            event.prevent_default();
            files.save();
        }
    });

    let editor_share = RwSignal::new(38.0);
    let is_workbench = Memo::new(move |_| app.layout.get() == Layout::Workbench);
    let is_embedded = Memo::new(move |_| app.layout.get() == Layout::Embed);
    view! {
        <Toolbar />
        <main data-state=move || files.phase().name() data-memory=runner.memory>
            <Notices />
            <div class="panes" style=("--editor-share", move || format!("{}%", editor_share.get()))>
                <Editor mounted=start />
                <Splitter share=editor_share />
                <section class="meaning" aria-label="Analysis">
                    <Question />
                    <Status />
                    <Messages />
                    <div class="answers" class:stale=move || app.stale.get() && !app.is_brisk.get()>
                        <Cards />
                        <Method />
                        <div class="pictures"><Diagram /><Curves /></div>
                        <Show when=move || !is_embedded.get()><Details /><WhatIf /></Show>
                        <Show when=move || is_workbench.get()><Exports /></Show>
                    </div>
                </section>
            </div>
        </main>
    }
}

#[component]
fn Notices() -> impl IntoView {
    let app = App::get();
    let update = move |_| {
        let hint = "Close Treefall's other tabs first: they still use this version.";
        glue::apply_update(glue::callback(move |_: JsValue| app.notify("update", "The update has to wait", hint)));
    };
    let notice = move |Notice { topic, message, hint }| {
        view! {
            <div class="notice" class:news=topic == "update">
                <p><strong>{sentence(&message)}</strong>" "{sentence(&hint)}</p>
                {(topic == "update").then(|| view! { <button on:click=update>"Update now"</button> })}
                <CloseButton close=move || app.dismiss(topic) />
            </div>
        }
    };
    view! { <div class="notices" role="alert">{move || app.notices.get().into_iter().map(notice).collect_view()}</div> }
}

/// The border between the panes, which moves by pointer or by arrow keys. `share` is a percentage.
#[component]
fn Splitter(share: RwSignal<f64>) -> impl IntoView {
    let move_to = move |percent: f64| share.set(percent.clamp(15.0, 75.0));
    let grab = |event: PointerEvent| {
        event.prevent_default();
        event_target::<Element>(&event).set_pointer_capture(event.pointer_id()).ok();
    };
    let drag = move |event: PointerEvent| {
        let width = window().inner_width().ok().and_then(|width| width.as_f64());
        if let (true, Some(width)) = (event_target::<Element>(&event).has_pointer_capture(event.pointer_id()), width) {
            move_to(100.0 * f64::from(event.client_x()) / width);
        }
    };
    let nudge = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowLeft" => move_to(share.get_untracked() - 4.0),
        "ArrowRight" => move_to(share.get_untracked() + 4.0),
        _ => {}
    };
    view! {
        <div class="splitter" role="separator" tabindex="0" aria-orientation="vertical" aria-label="Width of the editor"
            aria-valuenow=move || format!("{:.0}", share.get())
            on:pointerdown=grab on:pointermove=drag on:keydown=nudge />
    }
}
