//! The bar at the top: the model's name, and what can be done with the model as a whole.

use leptos::prelude::*;
use leptos::{ev, html};

use crate::files::Files;
use crate::gallery::Gallery;
use crate::library::Library;
use crate::session::{Keeping, Session};
use crate::share::Share;
use crate::state::{App, Layout};
use crate::widgets::{Icon, icons};
use crate::{address, glue};

#[component]
pub fn Toolbar() -> impl IntoView {
    let app = App::get();
    let is_embedded = Memo::new(move |_| app.layout.get() == Layout::Embed);
    view! {
        <header class="toolbar">
            <h1><img src="icon.svg" alt="" /><span>"Treefall"</span></h1>
            <Show when=move || !is_embedded.get() fallback=WayOut>
                <Name />
                <Actions />
                <Share />
            </Show>
        </header>
    }
}

/// From the embed view to the whole page.
#[component]
fn WayOut() -> impl IntoView {
    let (app, session) = (App::get(), expect_context::<Session>());
    let address = move || {
        app.request.track();
        address::with_fragment(&address::fragment(&session.work()).unwrap_or_default())
    };
    view! { <a class="way-out" href=address target="_blank" rel="noopener">"Open in Treefall"</a> }
}

#[component]
fn Name() -> impl IntoView {
    let (app, session) = (App::get(), expect_context::<Session>());
    let keeping = move || match session.keeping.get() {
        Keeping::Unedited => "",
        Keeping::Saved => "Saved in this browser",
        Keeping::Failed(_) => "Not saved",
    };
    view! {
        <div class="name">
            <input aria-label="Model name" maxlength="120" spellcheck="false" bind:value=app.name />
            <span class="keeping" class:failed=move || matches!(session.keeping.get(), Keeping::Failed(_))>{keeping}</span>
        </div>
    }
}

#[component]
fn Actions() -> impl IntoView {
    let (app, files) = (App::get(), expect_context::<Files>());
    let (gallery, library) = (RwSignal::new(false), RwSignal::new(false));
    let picker = NodeRef::<html::Input>::new();
    let picked = move |event| glue::take_file(&event_target(&event)).map_or((), |file| files.open(file));
    let is_presenting = move || app.layout.get() == Layout::Presentation;
    let present = move |on: bool| app.layout.set(if on { Layout::Presentation } else { Layout::Workbench });
    let escape = window_event_listener(ev::keydown, move |event| {
        let is_covered = || matches!(document().query_selector("dialog[open], :popover-open"), Ok(Some(_)));
        if event.key() == "Escape" && untrack(is_presenting) && !is_covered() {
            present(false);
        }
    });
    on_cleanup(move || escape.remove());
    view! {
        <nav aria-label="Model">
            <Action label="Examples" icon=icons::EXAMPLES on:click=move |_| gallery.set(true) />
            <Action label="Models" icon=icons::MODELS on:click=move |_| library.set(true) />
            <Action label="Open" icon=icons::OPEN on:click=move |_| picker.get().map_or((), |input| input.click()) />
            <Action label="Save" icon=icons::SAVE on:click=move |_| files.save() />
            <Action label="Present" icon=icons::PRESENT attr:aria-pressed=move || is_presenting().to_string()
                on:click=move |_| present(!is_presenting()) />
            <button class="quiet" aria-label="Switch between light and dark" title="Light or dark" on:click=|_| glue::switch_theme()>
                <Icon outline=icons::THEME />
            </button>
            <input type="file" hidden node_ref=picker on:change=picked />
        </nav>
        <Gallery open=gallery />
        <Library open=library />
    }
}

#[component]
fn Action(label: &'static str, icon: &'static str) -> impl IntoView {
    view! { <button class="quiet" title=label><Icon outline=icon /><span class="label">{label}</span></button> }
}
