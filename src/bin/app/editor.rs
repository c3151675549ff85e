//! The left pane: the editor, its tools and its list of problems.

use leptos::html;
use leptos::prelude::*;
use treefall::workbench::conversions;
use web_sys::HtmlSelectElement;

use crate::files::Files;
use crate::glue;
use crate::guide::Guide;
use crate::language::traits;
use crate::problems::ProblemList;
use crate::state::App;

/// Calls `mounted` once the editor can take a text.
#[component]
pub fn Editor(mounted: impl FnOnce() + 'static) -> impl IntoView {
    let app = App::get();
    let host = NodeRef::<html::Div>::new();
    let owner = Owner::current().expect("a component has an owner");
    host.on_load(move |host| {
        let changed = glue::callback(move |text: String| {
            app.object("link", None);
            app.text.set(text.into());
        });
        glue::mount_editor(&host, changed, glue::callback(move |name: Option<String>| app.selection.set(name)));
        owner.with(|| {
            mounted();
            mirror(app);
        });
    });
    view! {
        <section class="source" aria-label="Editor">
            <Tools />
            <div class="editor" node_ref=host />
            <ProblemList />
        </section>
    }
}

/// Keeps the editor's colours and underlines in step with the latest reading.
fn mirror(app: App) {
    Effect::new(move |_| glue::set_language(traits(app.summary.read().language).is_xml));
    Effect::new(move |_| {
        glue::show_problems(serde_wasm_bindgen::to_value(&*app.problems.read()).unwrap_or_default());
    });
}

#[component]
fn Tools() -> impl IntoView {
    let (app, files) = (App::get(), expect_context::<Files>());
    let language = Memo::new(move |_| app.summary.read().language);
    let guide = RwSignal::new(false);
    let convert = move |event| {
        let menu: HtmlSelectElement = event_target(&event);
        if let Some(&target) = conversions(language.get()).iter().find(|&&target| traits(target).title == menu.value())
        {
            files.convert(target);
        }
        menu.set_selected_index(0);
    };
    let menu = move || {
        let targets = conversions(language.get());
        let options = targets.iter().map(|&target| view! { <option>{traits(target).title}</option> }).collect_view();
        (!targets.is_empty()).then(|| {
            view! { <select aria-label="Convert to" on:change=convert><option>"Convert…"</option>{options}</select> }
        })
    };
    let command = |label: &'static str, hint: &'static str, name: &'static str| {
        view! { <button class="quiet" title=hint on:click=move |_| glue::run_command(name)>{label}</button> }
    };
    view! {
        <div class="tools">
            <h2>{move || traits(language.get()).title}</h2>
            {command("Rename", "Rename what the cursor is on (F2)", "rename")}
            {command("Format", "Lay the text out afresh (Shift Alt F)", "format")}
            {menu}
            <button class="quiet" on:click=move |_| guide.set(true)>"Syntax"</button>
        </div>
        <Guide open=guide />
    }
}
