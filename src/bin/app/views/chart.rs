//! A chart that fits its place, and tells its values to the pointer and the keyboard.

use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::prelude::*;
use treefall::workbench::chart::{Frame, Plot, Point};
use treefall::workbench::svg;

use super::controls::{Downloads, Format, magnification, pointer_in, size_of};
use super::paint;
use crate::state::App;

#[component]
pub fn Chart(plot: Memo<Plot>, height: f64) -> impl IntoView {
    let app = App::get();
    let element = NodeRef::new();
    let size = size_of(element);
    let frame = Memo::new(move |_| {
        let plot = plot.read();
        Frame::new(&plot, (size.get().0 / magnification(app)).max(200.0), paint::height(&plot, height))
    });
    let stops = Memo::new(move |_| plot.read().stops());
    let cursor = RwSignal::new(None::<usize>);
    let pointed = Memo::new(move |_| stops.read().get(cursor.get()?).copied());
    let point = move |event: PointerEvent| {
        let ((x, y), scale) = (pointer_in(element, &event), magnification(app));
        cursor.set(frame.read().nearest(&stops.read(), (x / scale, y / scale)));
    };
    let step = move |event: KeyboardEvent| {
        let last = stops.read().len().saturating_sub(1);
        cursor.set(match (event.key().as_str(), cursor.get()) {
            ("ArrowRight" | "ArrowDown", Some(index)) => Some(last.min(index + 1)),
            ("ArrowLeft" | "ArrowUp", Some(index)) => Some(index.saturating_sub(1)),
            ("Home" | "ArrowRight" | "ArrowDown", _) => Some(0),
            ("End" | "ArrowLeft" | "ArrowUp", _) => Some(last),
            ("Escape", Some(_)) => None,
            _ => return,
        });
        event.prevent_default();
    };
    let title = Signal::derive(move || plot.read().title.clone());
    let write = move |format| if format == Format::Csv { plot.read().table().csv() } else { paint::file(&plot.read()) };
    view! {
        <figure class="chart">
            <div class="plot" node_ref=element tabindex="0" role="application" aria-roledescription="chart"
                aria-label=move || format!("{}. The arrow keys read its values.", title.read())
                style:height=move || format!("{}px", frame.read().height * magnification(app))
                on:pointermove=point on:pointerdown=point on:keydown=step on:blur=move |_| cursor.set(None)
                on:pointerleave=move |event| if event.pointer_type() == "mouse" { cursor.set(None) }>
                <svg aria-hidden="true" viewBox=move || format!("0 0 {} {}", frame.read().width, frame.read().height)>
                    <g inner_html=move || svg::themed(&paint::markup(&plot.read(), &frame.read())) />
                    {move || pointed.get().map(|x| crosshair(&plot.read(), &frame.read(), x))}
                </svg>
                <div aria-live="polite">{move || pointed.get().map(|x| readout(&plot.read(), &frame.read(), x))}</div>
            </div>
            <Downloads title formats=&[Format::Svg, Format::Png, Format::Csv] write=Callback::new(write) />
        </figure>
    }
    .into_any()
}

fn crosshair(plot: &Plot, frame: &Frame, x: f64) -> AnyView {
    let dot = |(number, point): (usize, Point)| {
        let (across, down) = frame.place(point.x, point.y);
        view! { <circle cx=across cy=down r="4" fill=paint::series_paint(number).themed() /> }
    };
    let rule = (!frame.sideways).then(|| format!("M{} {}V{}", frame.place(x, 0.0).0, frame.top, frame.bottom));
    view! { <g class="crosshair"><path d=rule />{plot.at(x).into_iter().map(dot).collect_view()}</g> }.into_any()
}

fn readout(plot: &Plot, frame: &Frame, x: f64) -> AnyView {
    let line = |(number, point): (usize, Point)| {
        view! {
            <p>
                <i style:background=paint::series_paint(number).themed() />
                <span>{svg::shortened(&plot.series[number].name, 28)}</span>" "<strong>{point.reading()}</strong>
            </p>
        }
    };
    // It keeps to the side that the cursor is not on.
    let is_left = !frame.sideways && frame.x.share(x) > 0.5;
    view! {
        <div class="readout" class:left=is_left class:low=frame.sideways>
            <p class="muted">{plot.heading(x)}</p>
            {plot.at(x).into_iter().map(line).collect_view()}
        </div>
    }
    .into_any()
}
