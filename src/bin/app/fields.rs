//! Controls that each edit one part of the request.

use leptos::html;
use leptos::prelude::*;
use treefall::Request;
use treefall::workbench::job::Problem;
use treefall::workbench::link;

use crate::state::App;

/// A part of the request that is typed as text.
#[derive(Clone, Copy)]
pub struct Setting {
    pub label: &'static str,
    /// Its key in a link, whose rules for reading a value hold here too.
    pub key: &'static str,
    /// What holds while the field is empty.
    pub placeholder: &'static str,
    /// Whether the field holds several values, and what parts them.
    pub separators: &'static [char],
    pub show: fn(&Request) -> String,
    pub clear: fn(&mut Request),
}

impl Setting {
    fn apply(&self, typed: &str, request: &mut Request) -> Result<(), Problem> {
        (self.clear)(request);
        // A comma may end an item, but parts none: "0,5" and "1,000" must be refused, not misread.
        let items = typed.split(self.separators).map(|item| item.trim().trim_end_matches(','));
        for item in items.filter(|item| !item.is_empty()) {
            link::set_option(request, self.key, item)?;
        }
        Ok(())
    }
}

/// What cannot be read becomes an objection, so that no figure seems to answer it.
#[component]
pub fn TextField(setting: Setting, #[prop(optional)] suggestions: Option<&'static str>) -> impl IntoView {
    let app = App::get();
    let input = NodeRef::<html::Input>::new();
    let shown = Memo::new(move |_| (app.opened.get(), (setting.show)(&app.request.read())));
    Effect::new(move |_| {
        let (Some(input), (_, shown)) = (input.get(), shown.get()) else { return };
        // Text that already means the same is left as it was typed.
        let mut meant = Request::default();
        if setting.apply(&input.value(), &mut meant).is_err() || (setting.show)(&meant) != shown {
            input.set_value(&shown);
            app.object(setting.key, None);
        }
    });
    let typed = move |event| {
        let mut request = app.request.get_untracked();
        let read = setting.apply(&event_target_value(&event), &mut request);
        if read.is_ok() && request != *app.request.read_untracked() {
            app.request.set(request);
        }
        app.object(setting.key, read.err());
    };
    let is_invalid = move || app.objections.read().contains_key(setting.key).to_string();
    view! {
        <label class="field" data-key=setting.key>
            <span>{setting.label}</span>
            <input node_ref=input placeholder=setting.placeholder list=suggestions spellcheck="false" autocomplete="off"
                autocapitalize="off" aria-invalid=is_invalid on:input=typed />
        </label>
    }
}

/// A menu of `options`, which are pairs of a value and its label.
#[component]
pub fn Menu(
    label: &'static str,
    options: Vec<(String, String)>,
    show: fn(&Request) -> String,
    choose: fn(&mut Request, String),
) -> impl IntoView {
    let app = App::get();
    let chosen = Memo::new(move |_| show(&app.request.read()));
    let option = move |(value, label): (String, String)| {
        view! { <option value=value.clone() prop:selected=move || *chosen.read() == value>{label}</option> }
    };
    view! {
        <label class="field">
            <span>{label}</span>
            <select on:change=move |event| choose(&mut app.request.write(), event_target_value(&event))>
                {options.into_iter().map(option).collect_view()}
            </select>
        </label>
    }
}

/// The shortest text that reads back as this number.
pub fn plain(number: f64) -> String {
    if number == 0.0 || (1e-3..1e9).contains(&number.abs()) { number.to_string() } else { format!("{number:e}") }
}
