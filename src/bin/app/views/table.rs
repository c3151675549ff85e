//! A table that sorts, and whose rows can point at the model.

use leptos::prelude::*;
use treefall::workbench::export::Table;

use super::controls::{Downloads, Format};

/// Only this many rows are laid out until the reader scrolls, so that a long list does not stall the page.
const ROWS_AT_ONCE: usize = 16;

/// A column, and whether it descends.
pub type Sorting = Option<(usize, bool)>;

/// What a row's first cell does, by the row's index in the table.
#[derive(Clone, Copy)]
pub struct Picking {
    pub pick: Callback<usize>,
    pub picked: Memo<Option<usize>>,
}

#[component]
pub fn DataTable(
    table: Memo<Table>,
    #[prop(optional)] sorting: Option<RwSignal<Sorting>>,
    #[prop(optional)] picking: Option<Picking>,
) -> impl IntoView {
    let shown = RwSignal::new(ROWS_AT_ONCE);
    let columns = Memo::new(move |_| {
        let table = table.read();
        table
            .columns
            .iter()
            .enumerate()
            .map(|(column, name)| (name.clone(), table.is_numeric(column)))
            .collect::<Vec<_>>()
    });
    let headings = move || {
        columns
            .get()
            .into_iter()
            .enumerate()
            .map(|(column, (name, numeric))| heading(column, name, numeric, sorting))
            .collect_view()
    };
    let rows = move || {
        let (table, columns) = (table.read(), columns.read());
        let order = match sorting.and_then(|sorting| sorting.get()) {
            Some((column, descending)) if column < columns.len() => table.order_by(column, descending),
            _ => (0..table.rows.len()).collect(),
        };
        order.into_iter().take(shown.get()).map(|index| row(&table, &columns, index, picking)).collect_view()
    };
    let hidden = move || table.read().rows.len().saturating_sub(shown.get());
    let scrolled = move |event| {
        let scroller = event_target::<web_sys::Element>(&event);
        if scroller.scroll_top() + scroller.client_height() * 3 / 2 > scroller.scroll_height() && hidden() > 0 {
            *shown.write() += 2 * ROWS_AT_ONCE;
        }
    };
    let title = Signal::derive(move || table.read().title.clone());
    view! {
        <div class="data">
            <div class="scroller" tabindex="0" role="group" aria-label=title on:scroll=scrolled>
                <table><thead><tr>{headings}</tr></thead><tbody>{rows}</tbody></table>
                <button class="quiet" hidden=move || hidden() == 0 on:click=move |_| *shown.write() *= 3>
                    {move || format!("Show more of the other {}", hidden())}
                </button>
            </div>
            <Downloads title formats=&[Format::Csv] write=Callback::new(move |_| table.read().csv()) />
        </div>
    }
    .into_any()
}

fn heading(column: usize, name: String, numeric: bool, sorting: Option<RwSignal<Sorting>>) -> AnyView {
    let Some(sorting) = sorting else { return view! { <th scope="col" class:number=numeric>{name}</th> }.into_any() };
    let descends = move || sorting.get().filter(|sorted| sorted.0 == column).map(|sorted| sorted.1);
    let direction = move || descends().map(|descends| if descends { "descending" } else { "ascending" });
    let sort = move |_| sorting.set(Some((column, descends().map_or(numeric, |descends| !descends))));
    view! { <th scope="col" class:number=numeric aria-sort=direction><button on:click=sort>{name}</button></th> }
        .into_any()
}

fn row(table: &Table, columns: &[(String, bool)], index: usize, picking: Option<Picking>) -> AnyView {
    let is_picked = move || picking.is_some_and(|picking| picking.picked.get() == Some(index));
    let cell = |(column, (_, numeric)): (usize, &(String, bool))| {
        let text = table.rows[index][column].text.clone();
        match picking.filter(|_| column == 0) {
            Some(_) => {
                view! { <td><button aria-pressed=move || is_picked().to_string()>{text}</button></td> }.into_any()
            }
            None => view! { <td class:number=*numeric>{text}</td> }.into_any(),
        }
    };
    let pick = move |_| picking.into_iter().for_each(|picking| picking.pick.run(index));
    view! { <tr class:picked=is_picked on:click=pick>{columns.iter().enumerate().map(cell).collect_view()}</tr> }
        .into_any()
}
