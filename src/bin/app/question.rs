//! The bar above the figures: when, of what, and which measures.

use leptos::prelude::*;
use treefall::Measure;
use treefall::workbench::{Language, wording};

use crate::advanced::Advanced;
use crate::fields::{Menu, Setting, TextField, plain};
use crate::state::App;

const TIME: Setting = Setting {
    label: "Mission time",
    key: "time",
    placeholder: "long run",
    separators: &[' ', ';'],
    show: |request| request.times.iter().map(|&time| plain(time)).collect::<Vec<_>>().join(" "),
    clear: |request| request.times.clear(),
};

const OF: Setting = Setting {
    label: "Target",
    key: "of",
    placeholder: "top event",
    separators: &[],
    show: |request| request.of.clone().unwrap_or_default(),
    clear: |request| request.of = None,
};

const UNITS: [&str; 7] = ["s", "min", "h", "days", "years", "cycles", "km"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fold {
    Measures,
    Advanced,
}

#[component]
pub fn Question() -> impl IntoView {
    let app = App::get();
    let unfolded = RwSignal::new(None);
    let is_open = move |fold: Fold| unfolded.get() == Some(fold);
    let toggle = move |fold: Fold, label: Signal<String>| {
        let flip = move |_| unfolded.set((!is_open(fold)).then_some(fold));
        view! { <button class="fold" aria-expanded=move || is_open(fold).to_string() on:click=flip>{label}</button> }
    };
    let measures = Signal::derive(move || match app.request.read().measures.len() {
        0 => "Measures".to_owned(),
        count => format!("Measures · {count}"),
    });
    let advanced = Signal::derive(move || {
        let request = app.request.read();
        let forced = request.solver.map(|solver| solver.name()).unwrap_or(request.method.name());
        if forced == "auto" { "Advanced".to_owned() } else { format!("Advanced · {forced}") }
    });
    view! {
        <div class="question">
            <div class="fields">
                <TextField setting=TIME />
                <label class="field" data-key="unit" title="The unit that the model's rates are written in. Nothing is converted.">
                    <span>"Time unit"</span>
                    <input list="units" maxlength="16" autocomplete="off" autocapitalize="off" bind:value=app.unit />
                </label>
                <datalist id="units">{UNITS.map(|unit| view! { <option value=unit /> })}</datalist>
                <Subject />
                <div class="folds">{toggle(Fold::Measures, measures)}{toggle(Fold::Advanced, advanced)}</div>
            </div>
            <div class="unfolded" hidden=move || !is_open(Fold::Measures)><Measures /></div>
            <div class="unfolded" hidden=move || !is_open(Fold::Advanced)><Advanced /></div>
            <Overrides />
        </div>
    }
}

/// What the measures are about, and which net of a project.
#[component]
fn Subject() -> impl IntoView {
    let app = App::get();
    let placeholder = Memo::new(move |_| match app.summary.read().language {
        Language::Galileo | Language::OpenPsa => OF.placeholder,
        Language::AltaRica => "observer or condition",
        Language::Net | Language::GreatSpn | Language::Pnml => "#Down>0, or a transition",
    });
    let names = Memo::new(move |_| {
        let summary = app.summary.read();
        // A place's bare name is no condition.
        let is_net = matches!(summary.language, Language::Net | Language::GreatSpn | Language::Pnml);
        if is_net { vec!["deadlock".to_owned()] } else { summary.names.clone() }
    });
    let pages = Memo::new(move |_| app.summary.read().pages.clone());
    let page_menu = move || {
        let named = pages.get().into_iter().map(|page| (page.clone(), page));
        let options: Vec<_> = std::iter::once((String::new(), "default".to_owned())).chain(named).collect();
        (pages.read().len() > 1).then(|| {
            view! {
                <Menu label="Net" options show=|request| request.net.clone().unwrap_or_default()
                    choose=|request, page| request.net = Some(page).filter(|page| !page.is_empty()) />
            }
        })
    };
    view! {
        {move || view! { <TextField setting=Setting { placeholder: placeholder.get(), ..OF } suggestions="names" /> }}
        <datalist id="names">{move || names.get().into_iter().map(|name| view! { <option value=name /> }).collect_view()}</datalist>
        {page_menu}
    }
}

#[component]
fn Measures() -> impl IntoView {
    let app = App::get();
    let choice = move |&measure: &Measure| {
        let flip = move |event| {
            let mut request = app.request.write();
            request.measures.retain(|&other| other != measure);
            request.measures.extend(event_target_checked(&event).then_some(measure));
        };
        let is_chosen = move || app.request.read().measures.contains(&measure);
        view! { <label class="check"><input type="checkbox" prop:checked=is_chosen on:change=flip />{wording::measure(measure)}</label> }
    };
    view! {
        <div class="checks" role="group" aria-label="Measures">{Measure::ALL.iter().map(choice).collect_view()}</div>
        <p class="muted">"With none ticked, Treefall shows the measures that suit the model."</p>
    }
}

/// Says so whenever the figures rest on other values than the text's.
#[component]
fn Overrides() -> impl IntoView {
    let app = App::get();
    let values = Memo::new(move |_| {
        let values: Vec<_> = app.request.read().set.iter().map(|(name, value)| format!("{name} = {value}")).collect();
        values.join(", ")
    });
    view! {
        <Show when=move || !values.read().is_empty()>
            <p class="overrides">
                <span>"In place of the text's values: "<code>{values}</code></span>
                <button class="quiet" on:click=move |_| app.request.write().set.clear()>"Use the text's values"</button>
            </p>
        </Show>
    }
}
