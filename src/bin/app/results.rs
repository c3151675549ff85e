//! The figures as cards, and how each was computed.

use leptos::prelude::*;
use treefall::workbench::{Step, wording};
use treefall::{Guarantee, Measure, Outcome};
use web_sys::HtmlDetailsElement;

use crate::advanced::method_title;
use crate::fields::plain;
use crate::state::App;
use crate::widgets::sentence;

/// A tree with thousands of modules has as many steps; the JSON holds them all.
const MOST_STEPS: usize = 50;

#[component]
pub fn Cards() -> impl IntoView {
    let app = App::get();
    let cards = move || {
        let (results, unit) = (app.results.get()?, app.unit.get());
        let card = |(index, outcome)| card(app, outcome, index < results.finished, &unit);
        Some(results.outcomes().iter().enumerate().map(card).collect_view())
    };
    view! { <ul class="cards" aria-label="Results">{cards}</ul> }
}

#[component]
pub fn Badge(guarantee: Guarantee) -> impl IntoView {
    view! { <span class=format!("badge {}", guarantee.name()) title=wording::guarantee(guarantee)>{guarantee.name()}</span> }
}

fn card(app: App, outcome: &Outcome, is_final: bool, time_unit: &str) -> AnyView {
    let full = |number: Option<f64>| number.map(plain);
    let has_unit = outcome.value.is_some_and(f64::is_finite);
    let unit = has_unit.then(|| wording::unit(outcome.measure, time_unit));
    let figure = wording::figure(outcome);
    let mut title = wording::title(outcome);
    if outcome.time.is_some() && outcome.measure != Measure::CutSets {
        title = format!("{title}\u{a0}{time_unit}");
    }
    let is_long = figure.chars().count() > 14;
    view! {
        <li class="card" data-measure=outcome.measure.name() data-time=full(outcome.time) data-of=outcome.of.clone()
            data-value=full(outcome.value) data-lower=full(outcome.lower) data-upper=full(outcome.upper)
            data-guarantee=outcome.guarantee.name() data-method=outcome.method.name() data-seconds=plain(outcome.seconds)
            data-stale=move || app.stale.get().then_some("true")>
            <h2>{title}</h2>
            <p class="figure" class:long=is_long><strong>{figure}</strong>" "<span>{unit}</span></p>
            <p class="remarks">
                <Badge guarantee=outcome.guarantee />
                <span>{remarks(outcome, is_final).join(" · ")}</span>
            </p>
        </li>
    }
    .into_any()
}

fn remarks(outcome: &Outcome, is_final: bool) -> Vec<String> {
    let band = |level: u8| if level == 0 { "below SIL 1".to_owned() } else { format!("SIL {level}") };
    let error = outcome.error.map(|error| format!("relative error about {}", wording::number(error, 1)));
    let basis = (outcome.measure == Measure::Importance).then(|| "P(top event)".to_owned());
    [(!is_final).then(|| "so far".to_owned()), basis, error, outcome.detail.sil.map(band)]
        .into_iter()
        .flatten()
        .collect()
}

/// "How it was computed": the engines, their parts and sizes, and the time.
#[component]
pub fn Method() -> impl IntoView {
    let app = App::get();
    let open = RwSignal::new(false);
    let accounts = move || {
        let results = open.get().then(|| app.results.get()).flatten()?;
        Some(results.outcomes().iter().map(account).collect_view())
    };
    view! {
        <details class="method" hidden=move || app.results.read().is_none()
            on:toggle=move |event| open.set(event_target::<HtmlDetailsElement>(&event).open())>
            <summary>"How it was computed"</summary>
            {accounts}
        </details>
    }
}

fn account(outcome: &Outcome) -> AnyView {
    let duration = match outcome.seconds {
        seconds if seconds < 1.0 => format!("{:.1} ms", 1e3 * seconds),
        seconds => format!("{seconds:.2} s"),
    };
    let left_out = outcome.steps.len().checked_sub(MOST_STEPS).filter(|&count| count > 0);
    view! {
        <section>
            <h3>{wording::title(outcome)}<span>{format!("{} · {duration}", method_title(outcome.method))}</span></h3>
            <p class="muted"><Badge guarantee=outcome.guarantee />" "{wording::guarantee(outcome.guarantee)}</p>
            <ol>
                {outcome.steps.iter().take(MOST_STEPS).map(step).collect_view()}
                {left_out.map(|count| view! { <li class="muted">{format!("{count} more steps stand in the JSON.")}</li> })}
            </ol>
        </section>
    }
    .into_any()
}

fn step(step: &Step) -> AnyView {
    let sizes: Vec<_> = step.sizes.iter().map(|(what, &count)| format!("{what} {}", plain(count))).collect();
    view! {
        <li>
            <strong>{format!("{} on {}. ", method_title(step.method), step.part)}</strong>
            {sentence(&step.why)}" "<span class="sizes">{sizes.join(" · ")}</span>
        </li>
    }
    .into_any()
}
