//! The diagram panel. A worker draws; this asks for drawings, and turns clicks into the next question.

mod camera;
mod canvas;
mod play;
mod tools;

use std::sync::Arc;

use leptos::prelude::*;
use treefall::workbench::Language;
use treefall::workbench::diagram::{Action, Drawing, Fold, Sheet, Spot, View};
use treefall::workbench::job::Job;

use super::Marks;
use super::controls::{Downloads, Format};
use crate::pool::{self, Task};
use crate::state::{App, ValidModel};
use crate::widgets::sentence;
use canvas::Canvas;
use play::PlayBar;
use tools::Tools;

/// A drawing wider or higher than this gets a row of the page to itself.
const LARGE: (f64, f64) = (620.0, 460.0);

/// The state of the panel.
#[derive(Clone, Copy)]
struct Board {
    app: App,
    view: RwSignal<View>,
    drawing: RwSignal<Arc<Drawing>>,
    /// Whether `drawing` answers the latest model and view.
    is_current: RwSignal<bool>,
    /// The spot that the pointer or the keyboard is on.
    cursor: RwSignal<Option<usize>>,
    /// A name to bring into sight as soon as it is drawn.
    sought: RwSignal<Option<String>>,
    /// A gate that was just folded or unfolded, with where it was, so that it can stay there.
    anchor: StoredValue<Option<Spot>>,
    is_enlarged: RwSignal<bool>,
    task: StoredValue<Option<Task>, LocalStorage>,
}

#[component]
pub fn Diagram() -> impl IntoView {
    let board = Board::new(App::get());
    board.follow_the_page(expect_context());
    let drawing = board.drawing;
    // Folding must not move the panel, so it only ever grows while one model is open.
    let is_large = Memo::new(move |before: Option<&(u32, bool)>| {
        let (drawing, opened) = (drawing.read(), board.app.opened.get());
        (opened, before == Some(&(opened, true)) || drawing.width > LARGE.0 || drawing.height > LARGE.1)
    });
    let remark = move || {
        let drawing = drawing.read();
        board.cursor.get().and_then(|index| drawing.spots.get(index)).map(|spot| spot.about.clone())
    };
    let title = Signal::derive(move || {
        Some(drawing.read().title.clone()).filter(|title| !title.is_empty()).unwrap_or("Diagram".into())
    });
    let has_picture = move || !drawing.read().markup.is_empty();
    view! {
        <section class="panel diagram live" aria-label="Diagram" aria-busy=move || (!board.is_current.get()).to_string()
            class:large=move || is_large.get().1 class:enlarged=board.is_enlarged hidden=move || board.app.model.read().is_none()
            on:keydown=move |event| if event.key() == "Escape" { board.is_enlarged.set(false) }>
            <Tools board title />
            <Canvas board />
            <footer>
                <p class="muted">
                    <span class="caption" class:covered=move || remark().is_some()>
                        {move || has_picture().then(|| sentence(&drawing.read().caption))}
                    </span>
                    <span class="remark" aria-live="polite">{remark}</span>
                </p>
                <Show when=has_picture>
                    <Downloads title formats=&[Format::Svg, Format::Png] write=Callback::new(move |_| drawing.read().file()) />
                </Show>
            </footer>
            <Show when=move || board.view.read().play.is_some()><PlayBar board /></Show>
        </section>
    }
    .into_any()
}

impl Board {
    fn new(app: App) -> Self {
        Self {
            app,
            view: RwSignal::default(),
            drawing: RwSignal::default(),
            is_current: RwSignal::default(),
            cursor: RwSignal::default(),
            sought: RwSignal::default(),
            anchor: StoredValue::default(),
            is_enlarged: RwSignal::default(),
            task: StoredValue::new_local(None),
        }
    }

    fn follow_the_page(self, marks: Marks) {
        let app = self.app;
        Effect::new(move |_| {
            app.opened.track();
            self.view.set(View::default());
            self.drawing.set(Arc::default());
        });
        Effect::new(move |_| {
            let (model, view) = (app.model.get(), self.view.get());
            self.is_current.set(false);
            self.task.set_value(None);
            // A quick analysis goes first, and has the processor to itself.
            if app.is_brisk.get_untracked() {
                return app.is_brisk.track();
            }
            model.into_iter().for_each(|model| self.ask(model, view.clone()));
        });
        Effect::new(move |_| self.sought.set(app.selection.get()));
        Effect::new(move |_| {
            let events = marks.cut_set.get();
            if events != self.view.read_untracked().cut_set {
                let mut view = self.view.write();
                if !events.is_empty() {
                    (view.sheet, view.play) = (Sheet::Model, None);
                }
                view.folds.extend(events.iter().cloned().map(Fold::Reveal));
                self.sought.set(events.first().cloned());
                view.cut_set = events;
            }
        });
    }

    fn ask(self, model: Arc<ValidModel>, view: View) {
        let job = Job::Draw { text: model.text.to_string(), request: model.request.clone(), view: view.clone() };
        let task = pool::ask(&job, move |reply: Result<Drawing, String>| {
            let missing =
                |cause| Drawing { caption: format!("There is no picture, because {cause}."), ..Drawing::default() };
            let drawing = reply.unwrap_or_else(missing);
            if drawing.is_hurried {
                self.ask(model, View { patient: true, ..view });
            }
            // A sheet that only ran out of its first moment has nothing to say yet.
            if !drawing.is_hurried || !drawing.markup.is_empty() {
                self.show(drawing);
            }
        });
        self.task.set_value(Some(task));
    }

    fn show(self, drawing: Drawing) {
        let pointed =
            self.cursor.get_untracked().and_then(|index| self.drawing.read_untracked().spots.get(index).cloned());
        self.cursor.set(pointed.and_then(|before| {
            let same = drawing.spots.iter().position(|spot| spot.name == before.name && spot.area == before.area);
            same.or_else(|| drawing.spot_of(&before.name))
        }));
        // Steps that could not be taken are dropped, so that undo takes back one that was.
        if let (Some(played), Some(steps)) = (&drawing.played, &mut self.view.write_untracked().play) {
            steps.truncate(played.taken);
        }
        self.is_current.set(true);
        self.drawing.set(Arc::new(drawing));
    }

    fn activate(self, spot: Spot) {
        match spot.action.clone() {
            Action::Select | Action::Follow => self.app.select(&spot.name),
            Action::Fold(fold) => {
                self.view.write().folds.push(fold);
                let drawing = self.drawing.read_untracked();
                self.anchor.set_value(drawing.spot_of(&spot.name).map(|index| drawing.spots[index].clone()));
            }
            Action::Play(step) => self.view.write().play.get_or_insert_default().push(step),
            Action::None => {}
        }
    }

    fn is_tree(self) -> bool {
        let language = self.app.model.read().as_ref().map(|model| model.summary.language);
        matches!(language, None | Some(Language::Galileo | Language::OpenPsa))
    }

    /// Whether the drawing is of a tree itself, which has labels and folds.
    fn shows_tree(self) -> bool {
        self.is_tree() && self.view.read().sheet == Sheet::Model
    }
}
