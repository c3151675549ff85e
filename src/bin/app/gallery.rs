//! The dialog of examples.

use leptos::prelude::*;

use crate::address;
use crate::session::Session;
use crate::views::examples::{EXAMPLES, Example};
use crate::widgets::Dialog;

#[component]
pub fn Gallery(open: RwSignal<bool>) -> impl IntoView {
    let session: Session = expect_context();
    let tile = move |example: &'static Example| {
        let choose = move |_| {
            session.open_unstored(address::example(example), &format!("example={}", example.name));
            open.set(false);
        };
        view! {
            <button class="tile" data-example=example.name on:click=choose>
                <strong>{example.title}</strong>
                <span>{example.notice}</span>
            </button>
        }
    };
    let group = move |topic: &'static str| {
        let tiles = EXAMPLES.iter().filter(|example| example.topic == topic).map(tile).collect_view();
        view! { <h3>{topic}</h3><div class="tiles">{tiles}</div> }
    };
    view! { <Dialog title="Examples" class="gallery" open>{topics().into_iter().map(group).collect_view()}</Dialog> }
}

/// In the order in which they first occur.
fn topics() -> Vec<&'static str> {
    let mut topics = Vec::new();
    for example in EXAMPLES {
        if !topics.contains(&example.topic) {
            topics.push(example.topic);
        }
    }
    topics
}
