//! The Share button, and its panel with the link, a QR code and the code for a course page.

use std::fmt::Write;

use leptos::ev::FocusEvent;
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use qrcodegen::{QrCode, QrCodeEcc};
use web_sys::HtmlInputElement;

use crate::files::Files;
use crate::session::Session;
use crate::widgets::{CloseButton, Icon, icons};
use crate::{address, glue};

/// Mail and chat programs are known to cut longer links.
const TRAVELLING_LENGTH: usize = 8_000;
/// The blank border that a QR code needs, in modules.
const QUIET_ZONE: i32 = 4;

#[component]
pub fn Share() -> impl IntoView {
    let (session, files) = (expect_context::<Session>(), expect_context::<Files>());
    let panel = NodeRef::<html::Div>::new();
    // None until the first click, and then the link if the model fits in one.
    let link = RwSignal::new(None::<Option<String>>);
    let copied = RwSignal::new(false);
    let share = move |_| {
        let fragment = address::fragment(&session.work());
        let address = fragment.as_deref().map(address::with_fragment);
        copied.set(false);
        link.set(Some(address.clone()));
        if let Some((fragment, address)) = fragment.zip(address) {
            address::replace(&fragment);
            spawn_local(async move { copied.set(glue::copy_text(&address).await.is_ok()) });
        }
    };
    let instead = move |warning: &'static str| {
        view! { <div class="notice"><p>{warning}</p><button on:click=move |_| files.save()>"Download the file"</button></div> }
    };
    let content = move |link: Option<String>| {
        match link {
        None => instead("This model is too large for a link. Send it as a file.").into_any(),
        Some(link) => view! {
            {(link.len() > TRAVELLING_LENGTH).then(|| instead("This link is too long for many mail and chat programs. A file is safer."))}
            <Copyable label="Link" text=link.clone() />
            {qr_code(&link)}
            <Copyable label="For a course page" text=embedding(&link) />
            <p class="muted">"The link holds the whole model. Nothing is sent to a server."</p>
        }
        .into_any(),
    }
    };
    view! {
        <button class="primary share" popovertarget="sharing" popovertargetaction="show" on:click=share>
            <Icon outline=icons::SHARE />"Share"
        </button>
        <div id="sharing" popover="auto" role="dialog" aria-label="Link to this model" node_ref=panel>
            <header>
                <h2 aria-live="polite">{move || if copied.get() { "Link copied" } else { "Link to this model" }}</h2>
                <CloseButton close=move || panel.get().map_or((), |panel| panel.hide_popover().unwrap_or_default()) />
            </header>
            {move || link.get().map(content)}
        </div>
    }
}

#[component]
fn Copyable(label: &'static str, text: String) -> impl IntoView {
    let select = |event: FocusEvent| event_target::<HtmlInputElement>(&event).select();
    view! { <label class="field"><span>{label}</span><input readonly value=text on:focus=select /></label> }
}

fn embedding(link: &str) -> String {
    format!(r#"<iframe src="{link}&amp;embed=1" title="Treefall" width="100%" height="640"></iframe>"#)
}

fn qr_code(link: &str) -> AnyView {
    let Ok(code) = QrCode::encode_text(link, QrCodeEcc::Low) else {
        return view! { <p class="muted">"The link is too long for a QR code."</p> }.into_any();
    };
    let mut modules = String::new();
    for (x, y) in (0..code.size()).flat_map(|y| (0..code.size()).map(move |x| (x, y))) {
        if code.get_module(x, y) {
            write!(modules, "M{} {}h1v1h-1z", x + QUIET_ZONE, y + QUIET_ZONE).ok();
        }
    }
    let frame = format!("0 0 {0} {0}", code.size() + 2 * QUIET_ZONE);
    view! { <svg class="qr" role="img" aria-label="QR code of the link" viewBox=frame><path d=modules /></svg> }
        .into_any()
}
