//! The address bar: the work that a link holds, and the link that holds some work.

use leptos::prelude::window;
use treefall::Request;
use treefall::workbench::job::Problem;
use treefall::workbench::link::{self, LARGEST_LINK, Opened, Shared, Source};
use wasm_bindgen::JsValue;

use crate::store::Work;
use crate::views::examples::{EXAMPLES, Example};

/// Chromium opens no longer address.
const LONGEST_FRAGMENT: usize = 2_000_000;
pub const DEFAULT_UNIT: &str = "h";

/// The work in the address, if it holds any, and whether it asks for the embed view.
pub fn read() -> Result<Option<(Work, bool)>, Problem> {
    let fragment = window().location().hash().unwrap_or_default();
    let Some(opened) = link::decode(&fragment)? else { return Ok(None) };
    let embed = opened.embed;
    Ok(Some((resolve(opened)?, embed)))
}

/// The fragment that holds this work, unless it is too large for one.
pub fn fragment(work: &Work) -> Option<String> {
    let shared = Shared { text: work.text.clone(), request: work.request.clone(), unit: work.unit.clone() };
    // Escapes can double a text on its way into a link.
    (2 * work.text.len() < LARGEST_LINK)
        .then(|| link::encode(&shared))
        .filter(|encoded| encoded.len() < LONGEST_FRAGMENT)
}

/// The page's address with this fragment, or with none if it is empty.
pub fn with_fragment(fragment: &str) -> String {
    let address = window().location().href().unwrap_or_default();
    let page = address.split('#').next().unwrap_or_default();
    if fragment.is_empty() { page.to_owned() } else { format!("{page}#{fragment}") }
}

/// Changes the fragment without opening it, and without a step in the history.
pub fn replace(fragment: &str) {
    let address = with_fragment(fragment);
    if let (Ok(history), false) = (window().history(), window().location().href().as_ref() == Ok(&address)) {
        history.replace_state_with_url(&JsValue::NULL, "", Some(&address)).ok();
    }
}

/// An example with its own options.
pub fn example(example: &Example) -> Work {
    let options = link::decode(&format!("example={}&{}", example.name, example.options));
    let Opened { request, unit, .. } = options.ok().flatten().expect("every example's options are valid");
    let unit = if unit.is_empty() { DEFAULT_UNIT.to_owned() } else { unit };
    Work { name: example.title.to_owned(), text: example.text.to_owned(), request, unit }
}

fn resolve(Opened { source, request, unit, .. }: Opened) -> Result<Work, Problem> {
    let base = match source {
        Source::Text(text) => {
            let name = EXAMPLES.iter().find(|example| example.text == text).map_or("Linked model", |known| known.title);
            Work { name: name.to_owned(), text, unit: DEFAULT_UNIT.to_owned(), ..Work::default() }
        }
        Source::Example(name) => example(find_example(&name)?),
    };
    Ok(Work { request: overlay(base.request, request), unit: if unit.is_empty() { base.unit } else { unit }, ..base })
}

fn find_example(name: &str) -> Result<&'static Example, Problem> {
    EXAMPLES.iter().find(|example| example.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
        let names: Vec<&str> = EXAMPLES.iter().map(|example| example.name).collect();
        Problem::error(format!("there is no example `{name}`"), format!("Choose from {}.", names.join(", ")))
    })
}

/// The link's request, with the example's question and method where the link names none.
fn overlay(example: Request, mut linked: Request) -> Request {
    if linked.measures.is_empty() {
        linked.measures = example.measures;
        linked.of = linked.of.or(example.of);
    }
    if linked.times.is_empty() {
        linked.times = example.times;
    }
    if (linked.method, linked.solver) == Default::default() {
        (linked.method, linked.solver) = (example.method, example.solver);
    }
    linked.tolerance = linked.tolerance.or(example.tolerance);
    linked.max_transitions = linked.max_transitions.or(example.max_transitions);
    linked.time_limit = linked.time_limit.or(example.time_limit);
    linked.samples = linked.samples.or(example.samples);
    linked.set = example.set.into_iter().chain(linked.set).collect();
    linked
}
