//! A slider and a field for each parameter. They override the text's value, and leave the text alone.

use leptos::html;
use leptos::prelude::*;
use treefall::workbench::Parameter;
use treefall::workbench::chart::Travel;

use crate::fields::plain;
use crate::state::App;

const MOST_SLIDERS: usize = 12;

#[component]
pub fn Sliders() -> impl IntoView {
    let app = App::get();
    let filter = RwSignal::new(String::new());
    let count = Memo::new(move |_| app.summary.read().parameters.len());
    let shown = move || {
        let (summary, filter) = (app.summary.read(), filter.read().to_lowercase());
        let names = summary.parameters.iter().map(|parameter| &parameter.name);
        let matching = names.filter(|name| count.get() <= MOST_SLIDERS || name.to_lowercase().contains(&filter));
        matching.take(MOST_SLIDERS).map(|name| (app.opened.get(), name.clone())).collect::<Vec<_>>()
    };
    view! {
        <p class="muted note" hidden=move || count.get() != 0>
            "Each parameter of the model gets a slider here. In a fault tree, write "<code>"param rate = 1e-4;"</code>
            " and then "<code>"lambda=rate"</code>"."
        </p>
        <label class="field" hidden=move || count.get() <= MOST_SLIDERS>
            <span>{move || format!("Find among {} parameters", count.get())}</span>
            <input type="search" bind:value=filter />
        </label>
        <div class="sliders"><For each=shown key=Clone::clone children=move |(_, name)| slider(app, name) /></div>
    }
    .into_any()
}

fn slider(app: App, name: String) -> AnyView {
    let key = StoredValue::new(name.clone());
    let parameter: Memo<Option<Parameter>> =
        Memo::new(move |_| app.summary.read().parameters.iter().find(|known| known.name == *key.read_value()).cloned());
    let setting = Memo::new(move |_| app.request.read().set.get(&*key.read_value()).cloned());
    // The travel stays around the text's value while a setting overrides it.
    let travel = Memo::new(move |before: Option<&Travel>| {
        let now = parameter
            .get()
            .map_or(Travel::around(1.0, false), |known| Travel::around(known.value.unwrap_or(1.0), known.integer));
        before.copied().filter(|_| setting.read_untracked().is_some()).unwrap_or(now)
    });
    let shown = Memo::new(move |_| setting.get().or_else(|| parameter.get()?.value.map(plain)).unwrap_or_default());
    let set = move |value: String| {
        let mut request = app.request.write();
        match value.trim() {
            "" => request.set.remove(&*key.read_value()),
            value => request.set.insert(key.get_value(), value.to_owned()),
        };
    };
    let range = NodeRef::<html::Input>::new();
    Effect::new(move |_| {
        let (Some(range), Ok(value), travel) = (range.get(), shown.read().parse::<f64>(), travel.get()) else { return };
        range.set_max(&travel.steps().to_string());
        range.set_value(&travel.position(value).to_string());
    });
    let slide = move |event| set(plain(travel.get().value(event_target_value(&event).parse().unwrap_or(0))));
    view! {
        <div class="slider" class:changed=move || setting.read().is_some()>
            <code title=name.clone()>{name.clone()}</code>
            <input node_ref=range type="range" min="0" aria-label=name.clone() aria-valuetext=shown on:input=slide />
            <input aria-label=format!("Value of {name}") spellcheck="false" autocomplete="off" prop:value=shown
                on:change=move |event| set(event_target_value(&event)) />
            <button class="quiet" aria-label=format!("Reset {name}") disabled=move || setting.read().is_none()
                on:click=move |_| set(String::new())>"Reset"</button>
        </div>
    }
    .into_any()
}
