//! What a result holds beyond its figure: cut sets, importance, a spread, a SIL band, a tensor solve.

use leptos::prelude::*;
use treefall::Outcome;
use treefall::workbench::export::tables;
use treefall::workbench::{Detail, Sweep, chart, wording};

use super::chart::Chart;
use super::cut_sets::CutSets;
use super::importance::Importance;
use super::table::DataTable;
use crate::state::{App, Phase};

/// The result that a panel shows; none when there is no such result.
pub type Subject = Memo<Option<Outcome>>;

#[component]
pub fn Details() -> impl IntoView {
    let app = App::get();
    let panel = move |has: fn(&Detail) -> bool, draw: fn(Subject) -> AnyView| {
        let subject = latest(app, has);
        view! { <Show when=move || subject.read().is_some()>{draw(subject)}</Show> }
    };
    view! {
        {move || app.results.get().map(|results| results.outcomes().iter().filter_map(integrity_band).collect_view())}
        {panel(|detail| detail.sets.is_some(), |subject| view! { <CutSets subject /> }.into_any())}
        {panel(|detail| detail.events.is_some(), |subject| view! { <Importance subject /> }.into_any())}
        {panel(|detail| detail.distribution.is_some(), uncertainty)}
        <TensorSolve />
    }
    .into_any()
}

/// The last result that has some detail. While a run has yet to reach it, the one before stays, so that
/// a panel does not vanish under the pointer.
fn latest(app: App, has: fn(&Detail) -> bool) -> Subject {
    Memo::new(move |before: Option<&Option<Outcome>>| {
        let results = app.results.get()?;
        let found = results.outcomes().iter().rfind(|outcome| has(&outcome.detail)).cloned();
        found.or_else(|| before.filter(|_| app.phase.get() == Phase::Running)?.clone())
    })
}

/// Something that follows from the subject's detail.
pub fn derived<T: Default + PartialEq + Send + Sync + 'static>(
    subject: Subject,
    derive: impl Fn(&Detail) -> Option<T> + Send + Sync + 'static,
) -> Memo<T> {
    Memo::new(move |_| subject.read().as_ref().and_then(|outcome| derive(&outcome.detail)).unwrap_or_default())
}

/// A panel's heading. It says so while the panel still shows an earlier run's result.
pub fn heading(subject: Subject) -> AnyView {
    let app = App::get();
    let is_old = move || {
        let (results, subject) = (app.results.get(), subject.read());
        results.zip(subject.as_ref()).is_some_and(|(results, subject)| !results.outcomes().contains(subject))
    };
    view! {
        <h2>{move || subject.read().as_ref().map(wording::title)}</h2>
        {move || is_old().then(|| view! { <span class="muted outdated">"From the run before; updating…"</span> })}
    }
    .into_any()
}

fn integrity_band(outcome: &Outcome) -> Option<AnyView> {
    let reached = outcome.detail.sil?;
    let band = |(level, name, range): (u8, String, String)| {
        view! { <li aria-current=(level == reached).then_some("true")><strong>{name}</strong><span>{range}</span></li> }
    };
    let view = view! {
        <section class="panel" aria-label=format!("IEC 61508 band of {}", wording::title(outcome))>
            <header><h2>"IEC 61508 band"</h2><span class="muted">{wording::title(outcome)}</span></header>
            <ol class="bands">{tables::integrity_bands(outcome.measure).into_iter().map(band).collect_view()}</ol>
            <p class="muted note">{tables::integrity_caveat(outcome.measure)}</p>
        </section>
    };
    Some(view.into_any())
}

fn uncertainty(subject: Subject) -> AnyView {
    let plot = derived(subject, |detail| detail.distribution.as_ref().map(chart::of::histogram));
    let table = derived(subject, |detail| detail.distribution.as_ref().map(tables::quantiles));
    view! {
        <section class="panel" aria-label="Uncertainty">
            <header>{heading(subject)}</header>
            <div class="abreast wide-first"><Chart plot height=250.0 /><DataTable table /></div>
        </section>
    }
    .into_any()
}

/// Follows a solver while it runs, and then shows the whole solve.
#[component]
fn TensorSolve() -> impl IntoView {
    let app = App::get();
    let trace = Memo::new(move |_| {
        let results = app.results.get().filter(|_| !app.stale.get() || app.sweeps.read().is_empty())?;
        results.outcomes().iter().find_map(|outcome| outcome.detail.train.clone())
    });
    let sweeps: Memo<Vec<Sweep>> = Memo::new(move |_| match &*trace.read() {
        Some(trace) => trace.sweeps.clone(),
        None if matches!(app.phase.get(), Phase::Running | Phase::Idle) => app.sweeps.get(),
        None => Vec::new(),
    });
    let residuals = Memo::new(move |_| chart::of::residuals(&[("Residual", &sweeps.read())]));
    let largest = Memo::new(move |_| chart::of::largest_ranks(&[("Largest rank", &sweeps.read())]));
    let along =
        Memo::new(move |_| trace.read().as_ref().map(|trace| chart::of::ranks(&trace.ranks)).unwrap_or_default());
    let sizes = move || {
        let trace = trace.get()?;
        let (train, full) = tables::memory(&trace);
        let facts =
            [("Solver", trace.solver.to_string()), ("The solution as a train", train), ("As a full vector", full)];
        Some(facts.map(|(term, value)| view! { <div><dt>{term}</dt><dd>{value}</dd></div> }))
    };
    view! {
        <Show when=move || trace.read().is_some() || !sweeps.read().is_empty()>
            <section class="panel live" aria-label="Tensor solver">
                <header><h2>"Tensor solver"</h2></header>
                <dl class="facts">{sizes}</dl>
                <div class="abreast thirds">
                    <Chart plot=residuals height=200.0 />
                    <Chart plot=largest height=200.0 />
                    <Show when=move || trace.read().is_some()><Chart plot=along height=200.0 /></Show>
                </div>
            </section>
        </Show>
    }
    .into_any()
}
