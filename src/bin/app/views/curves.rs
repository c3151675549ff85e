//! The measures over time.

use leptos::prelude::*;
use treefall::workbench::chart::{self, Plot, Spacing};
use treefall::workbench::wording;

use super::Marks;
use super::chart::Chart;
use super::controls::{Choice, Segments, names};
use crate::state::App;

#[component]
pub fn Curves() -> impl IntoView {
    let (app, marks) = (App::get(), expect_context::<Marks>());
    let measures = Memo::new(move |_| {
        app.results.get().map(|results| chart::of::measures_with_curves(results.outcomes())).unwrap_or_default()
    });
    let titles =
        Memo::new(move |_| measures.get().into_iter().map(|measure| wording::measure(measure).to_owned()).collect());
    let (chosen, axes) = (RwSignal::new(0), RwSignal::new(0));
    let plot = Memo::new(move |_| {
        let measure = measures.with(|measures| measures.get(chosen.get()).or(measures.first()).copied());
        let (Some(results), Some(measure), pinned) = (app.results.get(), measure, marks.pinned.get()) else {
            return Plot::default();
        };
        let pinned = pinned.as_ref().map_or(&[][..], |pinned| pinned.outcomes());
        let mut plot = chart::of::curves(measure, results.outcomes(), pinned, &app.unit.read());
        for axis in [&mut plot.y, &mut plot.x].into_iter().take(axes.get()) {
            axis.spacing = Spacing::Logarithmic;
        }
        plot
    });
    view! {
        <Show when=move || !measures.read().is_empty()>
            <section class="panel curves" aria-label="Curves">
                <header>
                    <h2>"Over time"</h2>
                    <Show when=move || { measures.read().len() > 1 }><Choice label="Curve" names=titles chosen /></Show>
                    <Segments label="Axes" names=names(&["Linear", "Log", "Log-log"]) chosen=axes />
                </header>
                <Chart plot height=320.0 />
            </section>
        </Show>
    }
    .into_any()
}
