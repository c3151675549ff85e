//! The state that all parts of the page share.

use std::collections::BTreeMap;
use std::sync::Arc;

use leptos::prelude::*;
use treefall::workbench::Sweep;
use treefall::workbench::job::{Problem, Summary};
use treefall::{Outcome, Report, Request};

use crate::glue;

/// Handles on the page's signals. The first four are the user's work; the rest follows from them.
#[derive(Clone, Copy)]
pub struct App {
    /// The model's name, in the list of models and for downloads.
    pub name: RwSignal<String>,
    /// The editor's text. Only the editor writes it.
    pub text: RwSignal<Arc<str>>,
    /// A change starts the analysis again.
    pub request: RwSignal<Request>,
    /// The user's unit of time, such as "h".
    pub unit: RwSignal<String>,
    /// What the latest text defines, even if it is broken.
    pub summary: RwSignal<Summary>,
    /// The latest text that was valid.
    pub model: RwSignal<Option<Arc<ValidModel>>>,
    /// The latest figures, interim ones included.
    pub results: RwSignal<Option<Arc<Results>>>,
    /// Whether `results` belong to an earlier text or request.
    pub stale: RwSignal<bool>,
    /// Whether a run is under way that may well end before anybody notices it.
    pub is_brisk: RwSignal<bool>,
    /// What is wrong with the latest text and request, and what the analysis had to say.
    pub problems: RwSignal<Vec<Problem>>,
    /// Input that could not become part of the request, by field. While there is any, nothing is analysed.
    pub objections: RwSignal<BTreeMap<&'static str, Problem>>,
    /// Counts the models that this tab has opened.
    pub opened: RwSignal<u32>,
    pub phase: RwSignal<Phase>,
    /// What the running analysis is doing, and the share of it that is done.
    pub stage: RwSignal<Option<(String, Option<f64>)>>,
    /// The iterations of the tensor solver that is running.
    pub sweeps: RwSignal<Vec<Sweep>>,
    /// The name under the editor's cursor, or the one last clicked in a view.
    pub selection: RwSignal<Option<String>>,
    pub layout: RwSignal<Layout>,
    /// Messages that belong to no place in the text.
    pub notices: RwSignal<Vec<Notice>>,
}

/// A text that a worker has read without error.
#[derive(PartialEq)]
pub struct ValidModel {
    pub text: Arc<str>,
    /// The request that it was read under, whose `set` and `net` bear on its meaning.
    pub request: Request,
    pub summary: Summary,
}

/// Figures, with the model and the request that they answer.
#[derive(Clone)]
pub struct Results {
    pub model: Arc<ValidModel>,
    pub report: Report,
    /// How many results are final; those after them are the best figures so far.
    pub finished: usize,
}

impl Results {
    pub fn outcomes(&self) -> &[Outcome] {
        &self.report.results
    }
}

/// How far the analysis of the latest text and request has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// It was stopped, or its worker died.
    Idle,
    Running,
    Done,
    Invalid,
}

impl Phase {
    /// The spelling in `<main data-state>`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Idle => "idle",
            Self::Running => "running",
            Self::Done => "done",
            Self::Invalid => "invalid",
        }
    }
}

/// The arrangements of the page.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    Workbench,
    /// Large figures and pictures, for a projector.
    Presentation,
    /// The compact view for a course page.
    Embed,
}

impl Layout {
    /// The spelling in `<html data-layout>`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Workbench => "workbench",
            Self::Presentation => "presentation",
            Self::Embed => "embed",
        }
    }
}

/// A message above the page's panes.
#[derive(Clone, PartialEq)]
pub struct Notice {
    /// A later notice on the same topic replaces this one.
    pub topic: &'static str,
    pub message: String,
    pub hint: String,
}

impl App {
    /// Creates the state, and offers it to all components below the caller.
    pub fn provide() -> Self {
        let app = Self {
            name: RwSignal::default(),
            text: RwSignal::default(),
            request: RwSignal::default(),
            unit: RwSignal::default(),
            summary: RwSignal::default(),
            model: RwSignal::default(),
            results: RwSignal::default(),
            stale: RwSignal::default(),
            is_brisk: RwSignal::default(),
            problems: RwSignal::default(),
            objections: RwSignal::default(),
            opened: RwSignal::default(),
            phase: RwSignal::new(Phase::Running),
            stage: RwSignal::default(),
            sweeps: RwSignal::default(),
            selection: RwSignal::default(),
            layout: RwSignal::new(Layout::Workbench),
            notices: RwSignal::default(),
        };
        provide_context(app);
        app
    }

    /// The state, from within a component.
    pub fn get() -> Self {
        expect_context()
    }

    /// Clears all that followed from the model that was open.
    pub fn forget_model(self) {
        self.summary.set(Summary::default());
        self.model.set(None);
        self.results.set(None);
        self.problems.set(Vec::new());
        self.objections.set(BTreeMap::new());
        self.selection.set(None);
        self.notices.write().retain(|notice| notice.topic == "update");
        self.phase.set(Phase::Running);
        *self.opened.write() += 1;
    }

    /// Selects a name, and shows its definition in the editor without taking the focus.
    pub fn select(self, name: &str) {
        self.selection.set(Some(name.to_owned()));
        glue::reveal_name(name);
    }

    /// Shows a message until the user closes it.
    pub fn notify(self, topic: &'static str, message: impl Into<String>, hint: impl Into<String>) {
        self.dismiss(topic);
        self.notices.write().push(Notice { topic, message: message.into(), hint: hint.into() });
    }

    pub fn dismiss(self, topic: &str) {
        self.notices.maybe_update(|notices| notices.extract_if(.., |notice| notice.topic == topic).count() > 0);
    }

    /// Raises or withdraws the objection to a field.
    pub fn object(self, field: &'static str, problem: Option<Problem>) {
        self.objections.maybe_update(|objections| match problem {
            Some(problem) => objections.insert(field, problem.clone()) != Some(problem),
            None => objections.remove(field).is_some(),
        });
    }

    /// The model's name with this ending, fit for a file system.
    pub fn file_name(self, ending: &str) -> String {
        let name = self.name.get_untracked();
        let words = name.split(|letter: char| !letter.is_alphanumeric() && !"_.".contains(letter));
        let stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-");
        format!("{}{ending}", if stem.is_empty() { "model" } else { &stem })
    }
}
