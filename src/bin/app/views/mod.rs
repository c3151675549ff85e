//! All that the page shows of a model and its results, beyond the figures themselves.

mod chart;
mod controls;
mod cross_check;
mod curves;
mod cut_sets;
mod details;
mod diagram;
mod exports;
mod importance;
mod paint;
mod sliders;
mod sweep;
mod table;
mod what_if;

pub use curves::Curves;
pub use details::Details;
pub use diagram::Diagram;
pub use exports::Exports;
pub use treefall::workbench::examples;
pub use what_if::WhatIf;

use std::sync::Arc;

use leptos::prelude::*;

use crate::state::{App, Results};

/// What one view marks for the others.
#[derive(Clone, Copy)]
struct Marks {
    /// The results that later ones are compared with.
    pinned: RwSignal<Option<Arc<Results>>>,
    /// The events of the cut set whose path the diagram lights.
    cut_set: RwSignal<Vec<String>>,
}

/// Offers the views' own state to all components below the caller.
pub fn provide(app: App) {
    let marks = Marks { pinned: RwSignal::default(), cut_set: RwSignal::default() };
    provide_context(marks);
    Effect::new(move |_| {
        app.opened.track();
        marks.pinned.set(None);
    });
    // After an edit the events may be a cut set no longer.
    Effect::new(move |_| {
        app.text.track();
        marks.cut_set.maybe_update(|events| !std::mem::take(events).is_empty());
    });
}
