//! Minimal cut sets: the most probable, their count by order, and the single points of failure.

use leptos::prelude::*;
use treefall::workbench::export::tables;
use treefall::workbench::{chart, wording};

use super::Marks;
use super::chart::Chart;
use super::details::{Subject, derived, heading};
use super::table::{DataTable, Picking};
use crate::fields::{Setting, TextField};
use crate::state::App;

const MOST_SINGLE_POINTS: usize = 24;

const FILTERS: [Setting; 3] = [
    Setting {
        label: "List up to",
        key: "max-sets",
        placeholder: "100",
        separators: &[],
        show: |request| request.max_sets.map(|count| count.to_string()).unwrap_or_default(),
        clear: |request| request.max_sets = None,
    },
    Setting {
        label: "Highest order",
        key: "max-order",
        placeholder: "any",
        separators: &[],
        show: |request| request.max_order.map(|order| order.to_string()).unwrap_or_default(),
        clear: |request| request.max_order = None,
    },
    Setting {
        label: "With these events",
        key: "containing",
        placeholder: "any, or names parted by ;",
        separators: &[';'],
        show: |request| request.containing.join("; "),
        clear: |request| request.containing.clear(),
    },
];

#[component]
pub fn CutSets(subject: Subject) -> impl IntoView {
    let lit = expect_context::<Marks>().cut_set;
    let sets = derived(subject, |detail| detail.sets.clone());
    let table = derived(subject, |detail| Some(tables::cut_sets(detail)));
    let plot = derived(subject, |detail| detail.orders.as_deref().map(chart::of::orders));
    let points = derived(subject, |detail| Some(detail.single_points.clone()));
    let picked =
        Memo::new(move |_| sets.read().iter().position(|set| !set.events.is_empty() && set.events == *lit.read()));
    let pick = Callback::new(move |row: usize| {
        lit.set(if picked.get() == Some(row) { Vec::new() } else { sets.read()[row].events.clone() });
    });
    let listed = move || {
        let outcome = subject.get()?;
        let (listed, all) = (sets.read().len(), wording::figure(&outcome));
        let passing = outcome
            .detail
            .matching
            .map(|count| format!("the {} that pass the filters, out of ", wording::number(count, 15)));
        Some(format!(
            "Listed: {listed} of {}{all}. Choose one to light its path in the tree.",
            passing.unwrap_or_default()
        ))
    };
    view! {
        <section class="panel cut-sets" aria-label="Minimal cut sets">
            <header>{heading(subject)}</header>
            {move || points.get().map(single_points)}
            <div class="abreast wide-first">
                <div>
                    <div class="filters">{FILTERS.map(|setting| view! { <TextField setting /> })}</div>
                    <DataTable table sorting=RwSignal::new(None) picking=Picking { pick, picked } />
                    <p class="muted note">{listed}</p>
                </div>
                <Chart plot height=220.0 />
            </div>
        </section>
    }
    .into_any()
}

fn single_points(events: Vec<String>) -> AnyView {
    let app = App::get();
    let chip = move |name: &String| {
        let selected = name.clone();
        view! { <button class="chip" on:click=move |_| app.select(&selected)>{name.clone()}</button> }
    };
    let rest = match events.len() {
        0 => "none".to_owned(),
        1..=MOST_SINGLE_POINTS => String::new(),
        count => format!("and {} more", count - MOST_SINGLE_POINTS),
    };
    let chips = events.iter().take(MOST_SINGLE_POINTS).map(chip).collect_view();
    view! { <p class="chips single-points"><span class="muted">"Single points of failure"</span>{chips}<span>{rest}</span></p> }
        .into_any()
}
