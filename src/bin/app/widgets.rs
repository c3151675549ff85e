//! Small parts that several components use.

use std::time::Duration;

use leptos::html;
use leptos::prelude::*;

/// A call to come, which dropping this calls off.
pub struct Timer(Option<TimeoutHandle>);

impl Timer {
    pub fn new(delay: Duration, call: impl FnOnce() + 'static) -> Self {
        Self(set_timeout_with_handle(call, delay).ok())
    }
}

impl Drop for Timer {
    fn drop(&mut self) {
        if let Some(handle) = self.0 {
            handle.clear();
        }
    }
}

/// Outlines on a grid of 24 by 24.
pub mod icons {
    pub const EXAMPLES: &str = "M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h6v6h-6z";
    pub const MODELS: &str = "M4 8l8-4 8 4-8 4zM4 12l8 4 8-4M4 16l8 4 8-4";
    pub const OPEN: &str = "M3 18V6h6l2 2h8v3M3 18l3-7h16l-3 7z";
    pub const SAVE: &str = "M12 4v11M7 10l5 5 5-5M5 19h14";
    pub const PRESENT: &str = "M3 5h18v11H3zM12 16v4M8 20h8";
    pub const THEME: &str = "M12 4a8 8 0 1 0 0 16 8 8 0 0 0 0-16v16M12 9l5-3M12 14l7.5-4.5M12 19l7.5-4.5";
    pub const SHARE: &str = "M10 14l4-4M11 7l2-2a4.2 4.2 0 0 1 6 6l-2 2M13 17l-2 2a4.2 4.2 0 0 1-6-6l2-2";
    pub const CLOSE: &str = "M6 6l12 12M18 6L6 18";
}

#[component]
pub fn Icon(outline: &'static str) -> impl IntoView {
    view! { <svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=outline /></svg> }
}

#[component]
pub fn CloseButton(close: impl Fn() + 'static) -> impl IntoView {
    view! { <button class="quiet close" aria-label="Close" on:click=move |_| close()><Icon outline=icons::CLOSE /></button> }
}

/// A modal dialog, whose content exists only while it is open.
#[component]
pub fn Dialog(title: &'static str, class: &'static str, open: RwSignal<bool>, children: ChildrenFn) -> impl IntoView {
    let element = NodeRef::<html::Dialog>::new();
    Effect::new(move |_| match element.get() {
        Some(dialog) if open.get() => dialog.show_modal().unwrap_or_default(),
        Some(dialog) => dialog.close(),
        None => {}
    });
    view! {
        <dialog node_ref=element class=class aria-label=title on:close=move |_| open.set(false)>
            <header><h2>{title}</h2><CloseButton close=move || open.set(false) /></header>
            {move || open.get().then(|| children())}
        </dialog>
    }
}

/// A message as a sentence, with what it quotes between backticks set as code.
pub fn sentence(message: &str) -> AnyView {
    let mut letters = message.chars();
    let mut sentence: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    if !sentence.is_empty() && !sentence.ends_with(['.', '?', '!', ':']) {
        sentence.push('.');
    }
    let piece = |(index, piece): (usize, &str)| match (index % 2, piece.to_owned()) {
        (0, words) => words.into_any(),
        (_, quoted) => view! { <code>{quoted}</code> }.into_any(),
    };
    sentence.split('`').enumerate().map(piece).collect_view().into_any()
}

/// Such as "1 error" or "2 errors".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
