//! The controls above the diagram.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use treefall::workbench::diagram::{Labels, Sheet, View};

use super::Board;
use crate::views::Marks;
use crate::views::controls::{Choice, Segments, names};
use crate::widgets::Icon;

const SHEETS: [Sheet; 3] = [Sheet::Model, Sheet::Chain, Sheet::Decisions];
const LABELS: [Labels; 3] = [Labels::Probability, Labels::Importance, Labels::None];
const PLAY: &str = "M8 5v14l11-7z";
/// A drawing with fewer spots than this needs no search.
const FEWEST_SEARCHED: usize = 30;

#[component]
pub fn Tools(board: Board, title: Signal<String>) -> impl IntoView {
    let cut_set = expect_context::<Marks>().cut_set;
    let sheet = bound(board, &SHEETS, |view| &mut view.sheet);
    let labels = bound(board, &LABELS, |view| &mut view.labels);
    let sheets =
        Memo::new(move |_| names(if board.is_tree() { &["Tree", "Chain", "BDD"] } else { &["Model", "Chain"] }));
    let is_playing = move || board.view.read().play.is_some();
    let toggle = move |_| {
        let play = (!is_playing()).then(Vec::new);
        cut_set.set(Vec::new());
        board.view.write().play = play;
    };
    view! {
        <header>
            <h2 class="visually-hidden">{title}</h2>
            <Segments label="Picture" names=sheets chosen=sheet />
            <Search board />
            <Show when=move || board.shows_tree()>
                <Choice label="Figures on the nodes" names=names(&["Probability", "Importance", "No figures"]) chosen=labels />
            </Show>
            <button aria-pressed=move || is_playing().to_string() hidden=move || sheet.get() != 0 on:click=toggle>
                <Icon outline=PLAY />"Play"
            </button>
        </header>
        <p class="chips lit" hidden=move || cut_set.read().is_empty()>
            <span>"Cut set: "<strong>{move || cut_set.read().join(" · ")}</strong></span>
            <button class="chip" on:click=move |_| cut_set.set(Vec::new())>"Show all"</button>
        </p>
    }
    .into_any()
}

/// The index among `options` of a field of the view; a change to either reaches the other.
fn bound<T: Copy + PartialEq>(board: Board, options: &'static [T], field: fn(&mut View) -> &mut T) -> RwSignal<usize> {
    let chosen = RwSignal::new(0);
    Effect::new(move |_| {
        let value = *field(&mut board.view.get());
        let index = options.iter().position(|&option| option == value).unwrap_or(0);
        chosen.maybe_update(|chosen| std::mem::replace(chosen, index) != index);
    });
    Effect::new(move |_| {
        let value = options[chosen.get()];
        board.view.maybe_update(|view| std::mem::replace(field(view), value) != value);
    });
    chosen
}

/// Goes to the closest match while the user types, and to the next on Enter.
#[component]
fn Search(board: Board) -> impl IntoView {
    let matches = Memo::new(move |_| board.drawing.read().matches.clone());
    let (typed, shown) = (Memo::new(move |_| board.view.read().search.clone()), RwSignal::new(0));
    let go_to = move |index: usize| {
        shown.set(index);
        matches.read_untracked().get(index).into_iter().for_each(|name| board.app.selection.set(Some(name.clone())));
    };
    Effect::new(move |_| {
        matches.track();
        go_to(0);
    });
    let next = move |event: SubmitEvent| {
        event.prevent_default();
        go_to((shown.get() + 1) % matches.read().len().max(1));
    };
    let count = move || match matches.read().len() {
        _ if typed.read().trim().is_empty() => String::new(),
        0 => "none".to_owned(),
        count => format!("{}/{count}", shown.get() + 1),
    };
    let is_needed = move || board.drawing.with(|drawing| drawing.is_folded || drawing.spots.len() >= FEWEST_SEARCHED);
    view! {
        <form class="search" hidden=move || !is_needed() && typed.read().is_empty() on:submit=next>
            <input aria-label="Find in the diagram" placeholder="Find" autocomplete="off" spellcheck="false" prop:value=typed
                on:input=move |event| board.view.write().search = event_target_value(&event) />
            <span class="muted" role="status">{count}</span>
        </form>
    }
    .into_any()
}
