//! The importance of the events, as a ranking and as a table.

use leptos::prelude::*;
use treefall::workbench::chart;
use treefall::workbench::export::importance::{self, LEADING_COLUMNS};

use super::chart::Chart;
use super::controls::Choice;
use super::details::{Subject, derived, heading};
use super::table::{DataTable, Picking};
use crate::state::App;

#[component]
pub fn Importance(subject: Subject) -> impl IntoView {
    let app = App::get();
    let (chosen, sorting) = (RwSignal::new(0), RwSignal::new(None));
    // The chart and the table rank by one measure, whichever of them it was chosen at.
    Effect::new(move |_| {
        let column = chosen.get() + LEADING_COLUMNS;
        if sorting.get_untracked().is_none_or(|(sorted, _)| sorted != column) {
            sorting.set(Some((column, true)));
        }
    });
    Effect::new(move |_| {
        let measure = sorting.get().and_then(|(column, _)| column.checked_sub(LEADING_COLUMNS));
        measure.into_iter().for_each(|measure| chosen.set(measure));
    });
    let names = derived(subject, |detail| {
        Some(importance::measures(detail).iter().map(|measure| measure.name.to_owned()).collect())
    });
    let plot = derived(subject, move |detail| {
        Some(chart::of::ranking(detail, importance::measures(detail).get(chosen.get())?))
    });
    let table = derived(subject, |detail| Some(importance::table(detail)));
    let definitions = move || {
        let measures = importance::measures(&subject.read().as_ref()?.detail);
        let define = |(index, measure): (usize, &importance::ImportanceMeasure)| {
            view! {
                <div class:chosen=move || chosen.get() == index>
                    <dt>{measure.name}</dt><dd>{measure.meaning}" "<code>{measure.formula}</code></dd>
                </div>
            }
        };
        Some(measures.into_iter().enumerate().map(define).collect_view())
    };
    let picked = Memo::new(move |_| {
        let selection = app.selection.get()?;
        table.read().rows.iter().position(|row| row[0].text == selection)
    });
    let pick = Callback::new(move |row: usize| app.select(&table.read().rows[row][0].text));
    view! {
        <section class="panel importance" aria-label="Importance">
            <header>{heading(subject)}<Choice label="Rank by" names chosen /></header>
            <div class="abreast"><Chart plot height=0.0 /><dl class="definitions">{definitions}</dl></div>
            <DataTable table sorting picking=Picking { pick, picked } />
        </section>
    }
    .into_any()
}
