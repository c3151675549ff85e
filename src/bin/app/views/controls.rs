//! Controls that several views use.

use leptos::ev::MouseEvent;
use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::Element;

use crate::glue;
use crate::state::App;
use crate::widgets::{Icon, icons};

/// Buttons of which one is pressed.
#[component]
pub fn Segments(
    label: &'static str,
    #[prop(into)] names: Signal<Vec<String>>,
    chosen: RwSignal<usize>,
) -> impl IntoView {
    let segment = move |(index, name): (usize, String)| {
        let is_pressed = move || (chosen.get() == index).to_string();
        view! { <button aria-pressed=is_pressed on:click=move |_| chosen.set(index)>{name}</button> }
    };
    view! {
        <div class="segmented" role="group" aria-label=label>
            {move || names.get().into_iter().enumerate().map(segment).collect_view()}
        </div>
    }
}

/// A menu, whose label is shown only if `labelled`.
#[component]
pub fn Choice(
    label: &'static str,
    #[prop(into)] names: Signal<Vec<String>>,
    chosen: RwSignal<usize>,
    #[prop(optional)] labelled: bool,
) -> impl IntoView {
    Effect::new(move |_| {
        if (1..=chosen.get_untracked()).contains(&names.read().len()) {
            chosen.set(0);
        }
    });
    let option = move |(index, name): (usize, String)| {
        view! { <option value=index.to_string() prop:selected=move || chosen.get() == index>{name}</option> }
    };
    view! {
        <label class="field">
            <span class:visually-hidden=!labelled>{label}</span>
            <select on:change=move |event| chosen.set(event_target_value(&event).parse().unwrap_or(0))>
                {move || names.get().into_iter().enumerate().map(option).collect_view()}
            </select>
        </label>
    }
}

pub fn names(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.to_owned()).collect()
}

/// The kinds of file that a picture or a table is saved as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Svg,
    Png,
    Csv,
}

/// A button for each format. `write` gives the text of the file; for a PNG, that of the SVG.
#[component]
pub fn Downloads(
    #[prop(into)] title: Signal<String>,
    formats: &'static [Format],
    write: Callback<Format, String>,
) -> impl IntoView {
    let app = App::get();
    let button = move |&format: &Format| {
        let (name, media_type) = match format {
            Format::Svg => ("SVG", "image/svg+xml"),
            Format::Png => ("PNG", "image/png"),
            Format::Csv => ("CSV", "text/csv"),
        };
        let save = move |_| {
            let words = title.get_untracked().replace(|letter: char| !letter.is_alphanumeric(), "-");
            let file_name = app.file_name(&format!("-{words}.{name}").to_lowercase());
            match format {
                Format::Png => glue::download_png(&file_name, &write.run(format)),
                _ => glue::download(&file_name, media_type, &write.run(format)),
            }
        };
        view! { <button class="quiet" aria-label=move || format!("{} as {name}", title.read()) on:click=save>{name}</button> }
    };
    view! { <div class="downloads"><Icon outline=icons::SAVE />{formats.iter().map(button).collect_view()}</div> }
}

#[wasm_bindgen]
extern "C" {
    type ResizeObserver;
    #[wasm_bindgen(constructor)]
    fn new(resized: &JsValue) -> ResizeObserver;
    #[wasm_bindgen(method)]
    fn observe(this: &ResizeObserver, element: &Element);
    #[wasm_bindgen(method)]
    fn disconnect(this: &ResizeObserver);
}

struct Watch {
    observer: ResizeObserver,
    _resized: Closure<dyn Fn()>,
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

/// The width and height of an element, as they change; zero until it is shown.
pub fn size_of(element: NodeRef<Div>) -> Memo<(f64, f64)> {
    let size = RwSignal::new((0.0, 0.0));
    let watch = StoredValue::new_local(None);
    Effect::new(move |_| {
        let Some(element) = element.get() else { return };
        let measured = element.clone();
        let resized = Closure::<dyn Fn()>::new(move || {
            size.try_set((f64::from(measured.client_width()), f64::from(measured.client_height())));
        });
        let observer = ResizeObserver::new(resized.as_ref());
        observer.observe(&element);
        watch.set_value(Some(Watch { observer, _resized: resized }));
    });
    Memo::new(move |_| size.get())
}

/// Where a pointer is, from the top left corner of an element.
pub fn pointer_in(element: NodeRef<Div>, event: &MouseEvent) -> (f64, f64) {
    let bounds = element.get_untracked().map(|element| element.get_bounding_client_rect());
    let (left, top) = bounds.map_or((0.0, 0.0), |bounds| (bounds.left(), bounds.top()));
    (f64::from(event.client_x()) - left, f64::from(event.client_y()) - top)
}

/// How much larger than usual pictures are drawn.
pub fn magnification(app: App) -> f64 {
    if app.layout.get() == crate::state::Layout::Presentation { 1.35 } else { 1.0 }
}
