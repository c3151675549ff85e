//! One result against one parameter.

use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use treefall::workbench::chart::{self, Travel};
use treefall::workbench::export::compare;
use treefall::workbench::{Parameter, sweep};

use super::chart::Chart;
use super::controls::Choice;
use super::what_if::{Batch, narrowed, subjects};
use crate::fields::plain;
use crate::state::App;
use crate::widgets::sentence;

/// What a running or finished sweep varies.
#[derive(Clone, Default)]
struct Varied {
    parameter: String,
    values: Vec<f64>,
    logarithmic: bool,
}

/// The range, as it is typed.
#[derive(Clone, Copy, Default)]
struct Range {
    from: RwSignal<String>,
    to: RwSignal<String>,
    count: RwSignal<String>,
    logarithmic: RwSignal<bool>,
}

impl Range {
    fn suggest(self, parameter: &Parameter) {
        let travel = Travel::around(parameter.value.unwrap_or(1.0), parameter.integer);
        let (from, to) = travel.ends();
        self.from.set(plain(from));
        self.to.set(plain(to));
        self.count.set(if parameter.integer { travel.steps().min(20) + 1 } else { 21 }.to_string());
        self.logarithmic.set(travel.is_logarithmic());
    }

    fn read(self, parameter: &Parameter) -> Result<Varied, String> {
        let logarithmic = self.logarithmic.get();
        let range =
            [self.from, self.to, self.count].map(|part| part.get()).join(":") + if logarithmic { ":log" } else { "" };
        let mut values = sweep::values(&range).map_err(|fault| fault.message)?;
        if parameter.integer {
            values.iter_mut().for_each(|value| *value = value.round());
            values.dedup();
        }
        Ok(Varied { parameter: parameter.name.clone(), values, logarithmic })
    }
}

#[component]
pub fn Sweep() -> impl IntoView {
    let app = App::get();
    let (batch, range, varied, fault) =
        (Batch::new(app), Range::default(), RwSignal::<Varied>::default(), RwSignal::new(None));
    let (outcomes, titles) = subjects(app);
    let (subject, chosen) = (RwSignal::new(0), RwSignal::new(0));
    let parameters =
        Memo::new(move |_| app.summary.read().parameters.iter().map(|known| known.name.clone()).collect::<Vec<_>>());
    let parameter = Memo::new(move |_| app.summary.read().parameters.get(chosen.get()).cloned());
    Effect::new(move |_| parameter.read().iter().for_each(|parameter| range.suggest(parameter)));
    let start = move |event: SubmitEvent| {
        event.prevent_default();
        let (Some(results), Some(parameter)) = (app.results.get(), parameter.get()) else { return };
        let Some(question) = outcomes.read().get(subject.get()).map(|outcome| narrowed(&results.model, outcome)) else {
            return;
        };
        let read = range.read(&parameter);
        fault.set(read.as_ref().err().cloned());
        let Ok(read) = read else { return };
        let mut requests = vec![question; read.values.len()];
        for (request, &value) in requests.iter_mut().zip(&read.values) {
            request.set.insert(parameter.name.clone(), plain(value));
        }
        varied.set(read);
        batch.start(&results.model.text, &requests);
    };
    let plot = Memo::new(move |_| {
        let (varied, reports) = (varied.read(), batch.reports.read());
        let ended = varied.values.iter().zip(reports.iter());
        let results: Vec<_> =
            ended.filter_map(|(&value, report)| Some((value, report.as_ref()?.results.first()?))).collect();
        chart::of::sweep(&varied.parameter, &results, varied.logarithmic, &app.unit.read()).unwrap_or_default()
    });
    let field = |label: &'static str, value: RwSignal<String>| {
        view! { <label class="field short"><span>{label}</span><input autocomplete="off" bind:value=value /></label> }
    };
    view! {
        <p class="muted note" hidden=move || !parameters.read().is_empty()>"A sweep varies a parameter, and this model has none."</p>
        <form class="actions" hidden=move || parameters.read().is_empty() on:submit=start>
            <Choice label="Result" names=titles chosen=subject labelled=true />
            <Choice label="Against" names=parameters chosen labelled=true />
            {field("From", range.from)}{field("To", range.to)}{field("Points", range.count)}
            <label class="check"><input type="checkbox" bind:checked=range.logarithmic />"Logarithmic"</label>
            <button class="primary" disabled=app.stale>"Run the sweep"</button>
            <button type="button" hidden=move || !batch.is_running() on:click=move |_| batch.cancel()>"Cancel"</button>
        </form>
        <p class="note" role="status">{move || sentence(&fault.get().unwrap_or_else(|| progress(batch, &varied.read())))}</p>
        <Show when=move || !plot.read().series.is_empty()><Chart plot height=280.0 /></Show>
    }
    .into_any()
}

/// How far the sweep is, how good its figures are, and why any are missing.
fn progress(batch: Batch, varied: &Varied) -> String {
    let reports = batch.reports.read();
    let ended: Vec<_> = varied
        .values
        .iter()
        .zip(reports.iter())
        .filter_map(|(&value, report)| Some((value, report.as_ref()?)))
        .collect();
    let figure = |report: &treefall::Report| {
        report.results.first().and_then(|outcome| Some((outcome.value?, outcome.guarantee)))
    };
    let figures: Vec<_> = ended.iter().filter_map(|(_, report)| figure(report)).collect();
    let mut said = Vec::new();
    said.extend((!reports.is_empty()).then(|| format!("{} of {} points.", figures.len(), reports.len())));
    said.extend(
        figures
            .iter()
            .map(|figure| figure.1)
            .max()
            .map(|weakest| format!("The weakest guarantee is {}.", weakest.name())),
    );
    said.extend(
        figures.iter().any(|figure| figure.0.is_infinite()).then(|| "Infinite values are not drawn.".to_owned()),
    );
    let missing = ended.iter().find(|(_, report)| figure(report).is_none());
    said.extend(missing.map(|&(value, report)| format!("At {}: {}", plain(value), compare::reason(report))));
    said.join(" ")
}
