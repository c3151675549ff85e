//! The drawing under a camera, which pointer, wheel, fingers and keys move.

use leptos::ev::{KeyboardEvent, PointerEvent, WheelEvent};
use leptos::html::Div;
use leptos::prelude::*;
use treefall::workbench::diagram::{Action, Area, Fold};
use treefall::workbench::svg;

use super::Board;
use super::camera::{Camera, Point};
use crate::glue;
use crate::views::controls::{magnification, pointer_in, size_of};
use crate::widgets::{Icon, sentence};

const ZOOM_STEP: f64 = 1.4;
const PAN_STEP: f64 = 80.0;
/// A press that travels fewer pixels than this is a click.
const CLICK_SLACK: f64 = 5.0;
const KEYS: &str = "Arrow keys go from node to node, and with Shift they pan. Enter chooses, Space folds, plus and minus zoom, 0 fits.";

const ZOOM_IN: &str = "M12 6v12M6 12h12";
const ZOOM_OUT: &str = "M6 12h12";
const FIT: &str = "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5M9 9h6v6H9z";
const FOLD: &str = "M8 4l4 4 4-4M8 20l4-4 4 4M5 12h14";
const ENLARGE: &str = "M14 4h6v6M20 4l-6 6M10 20H4v-6M4 20l6-6";

#[derive(Clone, Copy)]
struct Viewport {
    board: Board,
    element: NodeRef<Div>,
    size: Memo<Point>,
    /// Where the user has put the camera. Until then it follows the drawing.
    placed: RwSignal<Option<Camera>>,
    camera: Memo<Camera>,
    /// The pointers that are down, and where each was last.
    pressed: StoredValue<Vec<(i32, Point)>>,
    /// How far they have moved since the first went down.
    travelled: StoredValue<f64>,
}

#[component]
pub fn Canvas(board: Board) -> impl IntoView {
    let port = Viewport::new(board);
    port.follow_the_drawing();
    let drawing = board.drawing;
    let markup = Memo::new(move |_| svg::themed(&drawing.read().markup));
    let picture = NodeRef::<leptos::svg::G>::new();
    Effect::new(move |_| picture.get().map(|group| glue::show_markup(&group, &markup.read())));
    let selected = move || {
        let (drawing, name) = (drawing.read(), board.app.selection.get()?);
        let spots = drawing.spots.iter().filter(|spot| spot.name == name && !matches!(spot.action, Action::Fold(_)));
        Some(spots.map(|spot| ring(spot.area, "selected")).collect_view())
    };
    let pointed = move || Some(ring(drawing.read().spots.get(board.cursor.get()?)?.area, "pointed"));
    let is_far = Memo::new(move |_| port.camera.get().is_far());
    let has_picture = move || !markup.read().is_empty();
    view! {
        <div class="stage">
            <div class="canvas" node_ref=port.element tabindex="0" role="application" aria-roledescription="diagram"
                aria-label=move || format!("{}. {KEYS}", drawing.read().title)
                class:far=is_far class:pointing=move || board.cursor.get().is_some()
                on:pointerdown=move |event| port.press(&event) on:pointermove=move |event| port.drag(&event)
                on:pointerup=move |event| port.release(&event) on:pointercancel=move |_| port.pressed.set_value(Vec::new())
                on:pointerleave=move |_| board.cursor.set(None) on:blur=move |_| board.cursor.set(None)
                on:wheel=move |event| port.turn(&event) on:keydown=move |event| port.key(&event)>
                <svg aria-hidden="true">
                    <g transform=move || port.camera.get().transform()><g node_ref=picture />{selected}{pointed}</g>
                </svg>
            </div>
            <p class="absent muted" role="status">{move || (!has_picture()).then(|| sentence(&drawing.read().caption))}</p>
            {buttons(port)}
        </div>
    }
    .into_any()
}

fn buttons(port: Viewport) -> AnyView {
    let board = port.board;
    let is_collapsed = move || board.view.read().folds.last() == Some(&Fold::CloseAll);
    let collapse = move |_| {
        let folds = if is_collapsed() { Vec::new() } else { vec![Fold::CloseAll] };
        board.view.write().folds = folds;
        port.placed.set(None);
    };
    let plain = |name: &'static str, outline: &'static str, act: fn(Viewport)| {
        view! { <button aria-label=name title=name on:click=move |_| act(port)><Icon outline /></button> }
    };
    view! {
        <div class="camera">
            {plain("Zoom in", ZOOM_IN, |port| port.zoom(ZOOM_STEP))}
            {plain("Zoom out", ZOOM_OUT, |port| port.zoom(ZOOM_STEP.recip()))}
            {plain("Fit", FIT, Viewport::fit)}
            <button aria-label="Collapse all" title="Collapse all" aria-pressed=move || is_collapsed().to_string()
                hidden=move || !board.shows_tree() on:click=collapse><Icon outline=FOLD /></button>
            <button aria-label="Fill the window" title="Fill the window" aria-pressed=move || board.is_enlarged.get().to_string()
                on:click=move |_| board.is_enlarged.update(|is_enlarged| *is_enlarged ^= true)><Icon outline=ENLARGE /></button>
        </div>
    }
    .into_any()
}

fn ring(Area { centre, reach }: Area, class: &'static str) -> AnyView {
    view! { <rect class=class x=centre.0 - reach.0 y=centre.1 - reach.1 width=2.0 * reach.0 height=2.0 * reach.1 rx="6" /> }.into_any()
}

impl Viewport {
    fn new(board: Board) -> Self {
        let (element, placed) = (NodeRef::new(), RwSignal::new(None));
        let size = size_of(element);
        let opening = move || Camera::opening(&board.drawing.read(), size.get(), largest_fit(board));
        let camera = Memo::new(move |_| placed.get().unwrap_or_else(opening));
        Self {
            board,
            element,
            size,
            placed,
            camera,
            pressed: StoredValue::default(),
            travelled: StoredValue::default(),
        }
    }

    fn follow_the_drawing(self) {
        let board = self.board;
        let subject = Memo::new(move |_| (board.app.opened.get(), board.view.read().sheet, board.is_enlarged.get()));
        Effect::new(move |_| {
            subject.track();
            self.placed.set(None);
        });
        Effect::new(move |_| {
            let drawing = board.drawing.read();
            let Some(before) = board.anchor.write_value().take() else { return };
            if let (Some(index), Some(camera)) = (drawing.spot_of(&before.name), self.placed.get_untracked()) {
                let (from, to) = (before.area.centre, drawing.spots[index].area.centre);
                self.placed.set(Some(camera.moved((camera.scale * (from.0 - to.0), camera.scale * (from.1 - to.1)))));
            }
        });
        Effect::new(move |_| {
            let Some(name) = board.sought.get().filter(|_| board.is_current.get()) else { return };
            let (drawing, reveal) = (board.drawing.get(), Fold::Reveal(name.clone()));
            match drawing.spot_of(&name) {
                Some(index) => self.show(drawing.spots[index].area),
                None if drawing.is_folded && board.view.read_untracked().folds.last() != Some(&reveal) => {
                    board.is_current.set(false);
                    return board.view.write().folds.push(reveal);
                }
                None => {}
            }
            board.sought.set(None);
        });
    }

    fn show(self, area: Area) {
        if let Some(camera) = self.camera.get_untracked().showing(area, self.size.get_untracked()) {
            self.placed.set(Some(camera));
        }
    }

    fn zoom(self, factor: f64) {
        let (width, height) = self.size.get();
        self.placed.set(Some(self.camera.get().zoomed(factor, (width / 2.0, height / 2.0))));
    }

    fn fit(self) {
        let whole = Camera::fitting(&self.board.drawing.read(), self.size.get(), largest_fit(self.board));
        self.placed.set(None);
        if self.camera.get() != whole {
            self.placed.set(Some(whole));
        }
    }

    fn activate(self, index: usize) {
        let Some(spot) = self.board.drawing.read().spots.get(index).cloned() else { return };
        if matches!(spot.action, Action::Fold(_)) {
            self.placed.set(Some(self.camera.get()));
        }
        self.board.activate(spot);
    }

    fn spot_under(self, event: &PointerEvent) -> Option<usize> {
        self.board.drawing.read().spot_at(self.camera.get().in_drawing(pointer_in(self.element, event)))
    }

    fn press(self, event: &PointerEvent) {
        let Some(element) = self.element.get().filter(|_| event.button() == 0) else { return };
        element.set_pointer_capture(event.pointer_id()).ok();
        let mut pressed = self.pressed.write_value();
        self.travelled.set_value(if pressed.is_empty() { 0.0 } else { CLICK_SLACK });
        pressed.push((event.pointer_id(), pointer_in(self.element, event)));
    }

    fn drag(self, event: &PointerEvent) {
        let (now, mut pressed) = (pointer_in(self.element, event), self.pressed.write_value());
        let Some(own) = pressed.iter().position(|(id, _)| *id == event.pointer_id()) else {
            let under = self.spot_under(event);
            return self.board.cursor.maybe_update(|cursor| std::mem::replace(cursor, under) != under);
        };
        let before = std::mem::replace(&mut pressed[own].1, now);
        let apart = |first: Point, second: Point| (first.0 - second.0).hypot(first.1 - second.1);
        *self.travelled.write_value() += apart(before, now);
        let other = pressed.iter().find(|(id, _)| *id != event.pointer_id()).map(|&(_, other)| other);
        match other {
            Some(other) => self
                .placed
                .set(Some(self.camera.get().zoomed(apart(now, other).max(1.0) / apart(before, other).max(1.0), other))),
            None if self.travelled.get_value() >= CLICK_SLACK => {
                self.placed.set(Some(self.camera.get().moved((now.0 - before.0, now.1 - before.1))));
            }
            None => {}
        }
    }

    fn release(self, event: &PointerEvent) {
        let was_down = self.pressed.write_value().extract_if(.., |(id, _)| *id == event.pointer_id()).count() > 0;
        if let Some(index) = self.spot_under(event).filter(|_| was_down && self.travelled.get_value() < CLICK_SLACK) {
            self.activate(index);
        }
    }

    /// The wheel scrolls the page as usual until the diagram has the focus.
    fn turn(self, event: &WheelEvent) {
        let has_focus = self.element.get().is_some_and(|element| element.matches(":focus").unwrap_or(false));
        if has_focus || event.ctrl_key() || self.board.is_enlarged.get() {
            event.prevent_default();
            let pixels = event.delta_y() * if event.delta_mode() == WheelEvent::DOM_DELTA_PIXEL { 1.0 } else { 30.0 };
            let factor = (-pixels.clamp(-30.0, 30.0) / 120.0).exp();
            self.placed.set(Some(self.camera.get().zoomed(factor, pointer_in(self.element, event))));
        }
    }

    fn key(self, event: &KeyboardEvent) {
        let (drawing, cursor) = (self.board.drawing.get(), self.board.cursor.get());
        match event.key().as_str() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "ArrowLeft" => self.step((-1.0, 0.0), event.shift_key()),
            "ArrowRight" => self.step((1.0, 0.0), event.shift_key()),
            "ArrowUp" => self.step((0.0, -1.0), event.shift_key()),
            "ArrowDown" => self.step((0.0, 1.0), event.shift_key()),
            "Enter" => cursor.into_iter().for_each(|index| self.activate(index)),
            " " => {
                // A gate's handle follows the gate.
                let handle = cursor
                    .map(|index| index + 1)
                    .filter(|&next| drawing.spots.get(next).is_some_and(|spot| spot.is_handle()));
                handle.or(cursor).into_iter().for_each(|index| self.activate(index));
            }
            "+" | "=" => self.zoom(ZOOM_STEP),
            "-" => self.zoom(ZOOM_STEP.recip()),
            "0" => self.fit(),
            _ => return,
        }
        event.prevent_default();
    }

    fn step(self, direction: Point, pans: bool) {
        if pans {
            return self.placed.set(Some(self.camera.get().moved((-PAN_STEP * direction.0, -PAN_STEP * direction.1))));
        }
        let drawing = self.board.drawing.get();
        let start = || self.board.app.selection.get().and_then(|name| drawing.spot_of(&name)).unwrap_or(0);
        let next =
            self.board.cursor.get().map_or_else(start, |index| drawing.neighbour(index, direction).unwrap_or(index));
        if let Some(spot) = drawing.spots.get(next) {
            self.board.cursor.set(Some(next));
            self.show(spot.area);
        }
    }
}

/// How far a small drawing is magnified to fill the canvas.
fn largest_fit(board: Board) -> f64 {
    if board.is_enlarged.get() { 2.0 } else { 1.15 * magnification(board.app) }
}
