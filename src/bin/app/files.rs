//! Models from and to files, and from one language to another.

use leptos::prelude::*;
use leptos::task::spawn_local;
use treefall::workbench::job::{Job, Rewritten};
use treefall::workbench::{LARGEST_FILE, Language};
use treefall::{Diagnostic, Request};

use crate::glue::File;
use crate::language::traits;
use crate::pool::{self, Task};
use crate::session::Session;
use crate::state::{App, Phase};
use crate::store::Work;
use crate::views::examples::EXAMPLES;
use crate::{address, glue};

#[derive(Clone, Copy)]
pub struct Files {
    app: App,
    session: Session,
    task: StoredValue<Option<Task>, LocalStorage>,
    /// Whether a new text is on its way, which the figures on the page are not about.
    busy: RwSignal<bool>,
}

impl Files {
    /// Offers files to all components below the caller, and opens those dropped on the page.
    pub fn provide(app: App, session: Session) -> Self {
        let files = Self { app, session, task: StoredValue::new_local(None), busy: RwSignal::new(false) };
        provide_context(files);
        glue::watch_drops(glue::callback(move |file: File| files.open(file)));
        files
    }

    /// The analysis's phase, with the wait for a new text counted as running.
    pub fn phase(self) -> Phase {
        if self.busy.get() { Phase::Running } else { self.app.phase.get() }
    }

    pub fn open(self, file: File) {
        self.busy.set(true);
        spawn_local(async move {
            let name = file.name();
            let failure = format!("`{name}` was not opened");
            // One byte past the limit is enough for the worker to refuse it.
            let Ok(bytes) = glue::read_file(&file, LARGEST_FILE + 1).await else {
                self.busy.set(false);
                return self.app.notify("file", failure, "The browser could not read it. Is it a folder?");
            };
            let stem = name.rsplit_once('.').map(|(stem, _)| stem).filter(|stem| !stem.is_empty()).unwrap_or(&name);
            let work = Work { name: stem.to_owned(), request: self.request_for_file(), ..self.session.work() };
            self.rewrite(&Job::Decode { bytes: js_sys::Uint8Array::new(&bytes).to_vec() }, work, failure);
        });
    }

    pub fn save(self) {
        let extension = traits(self.app.summary.read_untracked().language).extension;
        glue::download(&self.app.file_name(extension), "text/plain;charset=utf-8", &self.app.text.read_untracked());
    }

    /// Opens the model in another language as a new model, and leaves the original as it is.
    pub fn convert(self, language: Language) {
        let mut work = self.session.work();
        let job = Job::Convert { text: std::mem::take(&mut work.text), request: work.request.clone(), language };
        work.name = format!("{} ({})", work.name, traits(language).title);
        // The new text has the values and the page built in.
        work.request.set.clear();
        work.request.net = None;
        self.busy.set(true);
        self.rewrite(&job, work, "The model was not converted".to_owned());
    }

    /// The user's options carry over to a file, but not an example's, nor the last model's names.
    fn request_for_file(self) -> Request {
        let mut request = self.app.request.get_untracked();
        let text = self.app.text.get_untracked();
        let example = EXAMPLES.iter().find(|example| *example.text == *text);
        if example.is_some_and(|example| address::example(example).request == request) {
            let times = std::mem::take(&mut request).times;
            request.times = times;
        }
        (request.of, request.net) = (None, None);
        request.set.clear();
        request.containing.clear();
        request.after.clear();
        request
    }

    fn rewrite(self, job: &Job, work: Work, failure: String) {
        let app = self.app;
        let task = pool::ask(job, move |reply: Result<Rewritten, String>| {
            self.busy.set(false);
            match reply.unwrap_or_else(|cause| Err(vec![pool::fault(cause).diagnostic])) {
                Ok((text, warnings)) => {
                    self.session.open_and_keep(Work { text, ..work });
                    if let Some((message, hint)) = digest(&warnings) {
                        app.notify("file", message, hint);
                    }
                }
                Err(errors) => {
                    let (message, hint) = digest(&errors).unwrap_or_default();
                    app.notify("file", format!("{failure}: {message}"), hint);
                }
            }
        });
        self.task.set_value(Some(task));
    }
}

/// The first few messages as one, and the first hint.
fn digest(diagnostics: &[Diagnostic]) -> Option<(String, String)> {
    const MOST: usize = 5;
    let mut messages: Vec<String> = diagnostics.iter().take(MOST).map(|found| found.message.clone()).collect();
    if diagnostics.len() > MOST {
        messages.push(format!("and {} more", diagnostics.len() - MOST));
    }
    Some((messages.join("; "), diagnostics.first()?.hint.clone()))
}
