//! The report: one HTML file that needs no script and no other file, and prints well.

use super::{Cell, Table, importance, tables};
use crate::sorting::SharedSort;
use crate::syntax::xml::escape;
use crate::workbench::chart::{self, Plot};
use crate::workbench::{Language, Parameter, link, wording};
use crate::{Guarantee, Outcome, Report, Request};

/// All that a report is made from.
pub struct Dossier<'a> {
    pub name: &'a str,
    pub date: &'a str,
    pub text: &'a str,
    pub language: Language,
    pub parameters: &'a [Parameter],
    pub request: &'a Request,
    pub time_unit: &'a str,
    pub report: &'a Report,
    /// Whether the analysis ran to its end.
    pub is_complete: bool,
    /// The model's diagram, as SVG.
    pub diagram: Option<&'a str>,
    /// Draws a chart as SVG.
    pub paint: &'a dyn Fn(&Plot) -> String,
}

/// The whole file.
pub fn report(dossier: &Dossier) -> String {
    let outcomes = &dossier.report.results;
    let mut body = element("h1", dossier.name);
    body +=
        &element("p", &format!("Reliability analysis by Treefall {}, {}.", env!("CARGO_PKG_VERSION"), dossier.date));
    if !dossier.is_complete {
        body += &element("p", "The analysis had not ended. These are the figures that it had reached.");
    }
    body += &section("Results", &(table(&tables::results(outcomes, dossier.time_unit)) + &guarantees(outcomes)));
    body += &section("Messages", &list(dossier.report.diagnostics.iter().map(message)));
    body += &section("Diagram", &dossier.diagram.map(figure).unwrap_or_default());
    for measure in chart::of::measures_with_curves(outcomes) {
        let plot = chart::of::curves(measure, outcomes, &[], dossier.time_unit);
        body += &section(&plot.title, &figure(&(dossier.paint)(&plot)));
    }
    body.extend(outcomes.iter().map(|outcome| section(&wording::title(outcome), &detail(outcome, dossier.paint))));
    body += &section("Assumptions", &assumptions(dossier));
    body += &section("Methods", &outcomes.iter().map(method).collect::<String>());
    body += &section("Model", &format!("<pre>\n{}</pre>", escape(dossier.text)));
    format!(
        "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         {}<style>\n{}</style></head>\n<body><main>\n{body}</main></body></html>\n",
        element("title", dossier.name),
        include_str!("report.css"),
    )
}

fn message(diagnostic: &crate::Diagnostic) -> String {
    let kind = if diagnostic.is_error() { "Error" } else { "Warning" };
    let place = diagnostic.line.map(|line| format!(" in line {line}")).unwrap_or_default();
    format!("{kind}{place}: {}. {}", diagnostic.message, diagnostic.hint)
}

fn guarantees(outcomes: &[Outcome]) -> String {
    let mut used: Vec<Guarantee> = outcomes.iter().map(|outcome| outcome.guarantee).collect();
    used.shared_sort();
    used.dedup();
    definitions(used.into_iter().map(|guarantee| (guarantee.name(), wording::guarantee(guarantee).to_owned())))
}

fn detail(outcome: &Outcome, paint: &dyn Fn(&Plot) -> String) -> String {
    let detail = &outcome.detail;
    let mut html = String::new();
    if let Some(points) = &detail.single_points {
        let named = if points.is_empty() { "none".to_owned() } else { points.join(", ") };
        html += &element("p", &format!("Single points of failure: {named}."));
    }
    html.extend(detail.orders.as_deref().map(|counts| table(&tables::orders(counts))));
    html.extend(detail.sets.as_ref().map(|_| element("h3", "The most probable") + &table(&tables::cut_sets(detail))));
    if detail.events.is_some() {
        let measures = importance::measures(detail);
        html.extend(measures.first().map(|measure| figure(&paint(&chart::of::ranking(detail, measure)))));
        html += &table(&importance::table(detail));
        html += &definitions(
            measures.iter().map(|measure| (measure.name, format!("{} {}", measure.meaning, measure.formula))),
        );
    }
    if let Some(distribution) = &detail.distribution {
        html += &(figure(&paint(&chart::of::histogram(distribution))) + &table(&tables::quantiles(distribution)));
    }
    if let Some((_, name, range)) =
        tables::integrity_bands(outcome.measure).iter().find(|band| Some(band.0) == detail.sil)
    {
        html +=
            &element("p", &format!("IEC 61508 band: {name} ({range}). {}", tables::integrity_caveat(outcome.measure)));
    }
    if let Some(trace) = &detail.train {
        let (train, full) = tables::memory(trace);
        html +=
            &element("p", &format!("The solution takes {train} as a tensor train; the full vector would take {full}."));
        html += &figure(&paint(&chart::of::residuals(&[(trace.solver.name(), &trace.sweeps)])));
    }
    html
}

fn assumptions(dossier: &Dossier) -> String {
    let of_language = match dossier.language {
        Language::Galileo | Language::OpenPsa => {
            "Basic events fail and are repaired independently, except where a common-cause group or a dynamic gate ties \
             them. Each repairable event has a crew of its own."
        }
        _ => "Delays are exponential, and instantaneous transitions fire before any timed one.",
    };
    let unit = if dossier.time_unit.is_empty() { "the model's own" } else { dossier.time_unit };
    let options: Vec<_> = link::options(dossier.request).iter().map(|(key, value)| format!("{key} {value}")).collect();
    let request = if options.is_empty() { "the defaults".to_owned() } else { options.join("; ") };
    let sentences = [
        of_language.to_owned(),
        format!("All rates and times are in one unit: {unit}."),
        format!("The relative tolerance is {:e}.", dossier.request.tolerance()),
        format!("The request: {request}."),
        "The guarantees cover the computation. They say nothing of whether the model and its data fit the system."
            .to_owned(),
    ];
    let mut parameters = Table::new("Parameters", &["Parameter", "Value", "From"]);
    for Parameter { name, value, .. } in dossier.parameters {
        let source =
            if dossier.request.set.contains_key(name) { "the request, in place of the text" } else { "the text" };
        let value = Cell { text: value.map(|value| wording::number(value, 12)).unwrap_or_default(), number: *value };
        parameters.rows.push(vec![Cell::text(name), value, Cell::text(source)]);
    }
    list(sentences.into_iter()) + &table(&parameters)
}

fn method(outcome: &Outcome) -> String {
    let step = |step: &crate::workbench::Step| {
        let sizes: String =
            step.sizes.iter().map(|(what, &count)| format!(" · {what} {}", wording::number(count, 15))).collect();
        format!("{} on {}: {}{sizes}", step.method, step.part, step.why)
    };
    let heading =
        format!("{} ({}, {} s)", wording::title(outcome), outcome.method, wording::number(outcome.seconds, 2));
    element("h3", &heading) + &list(outcome.steps.iter().map(step))
}

fn table(table: &Table) -> String {
    let classes: Vec<_> = (0..table.columns.len())
        .map(|column| if table.is_numeric(column) { " class=\"number\"" } else { "" })
        .collect();
    let row = |tag: &str, texts: Vec<&String>| {
        let cells = texts.iter().zip(&classes).map(|(text, class)| format!("<{tag}{class}>{}</{tag}>", escape(text)));
        format!("<tr>{}</tr>\n", cells.collect::<String>())
    };
    let rows: String =
        table.rows.iter().map(|cells| row("td", cells.iter().map(|cell| &cell.text).collect())).collect();
    if rows.is_empty() {
        return rows;
    }
    format!("<table><thead>{}</thead><tbody>\n{rows}</tbody></table>\n", row("th", table.columns.iter().collect()))
}

fn definitions(entries: impl Iterator<Item = (&'static str, String)>) -> String {
    wrapped("dl", &entries.map(|(term, meaning)| element("dt", term) + &element("dd", &meaning)).collect::<String>())
}

fn list(items: impl Iterator<Item = String>) -> String {
    wrapped("ul", &items.map(|item| element("li", &item)).collect::<String>())
}

fn section(heading: &str, html: &str) -> String {
    if html.is_empty() { String::new() } else { wrapped("section", &(element("h2", heading) + html)) }
}

fn figure(svg: &str) -> String {
    wrapped("figure", svg)
}

fn element(tag: &str, text: &str) -> String {
    wrapped(tag, &escape(text))
}

/// Nothing, if there is nothing to wrap.
fn wrapped(tag: &str, html: &str) -> String {
    if html.is_empty() { String::new() } else { format!("<{tag}>{html}</{tag}>\n") }
}
