//! Which model this tab has open, and keeping it safe.
//!
//! A link or an example opens beside the stored models, never over one, and joins them with its first
//! edit. A tab overwrites only the record that it last saw; if another tab has changed that, it forks.

use std::time::Duration;

use leptos::ev;
use leptos::prelude::*;

use crate::state::{App, Layout};
use crate::store::{self, Entry, Fault, Work};
use crate::views::examples::EXAMPLES;
use crate::widgets::Timer;
use crate::{address, glue};

/// Shorter texts are saved at every keystroke, and kept as soon as they are opened from a file.
const SHORT_TEXT_BYTES: usize = 200_000;
const SAVE_PAUSE: Duration = Duration::from_millis(600);
/// Browsers limit how often the address may change.
const ADDRESS_PAUSE: Duration = Duration::from_millis(200);

/// Where the open model is kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keeping {
    /// Its text is still that of the link, example or file that it came from.
    Unedited,
    Saved,
    Failed(Fault),
}

#[derive(Clone, Copy)]
pub struct Session {
    app: App,
    pub keeping: RwSignal<Keeping>,
    /// The open model's record, if it has one.
    pub entry: RwSignal<Option<Entry>>,
    /// The work as it was opened, or last saved.
    baseline: StoredValue<Work>,
    pending_save: StoredValue<Option<Timer>>,
    pending_address: StoredValue<Option<Timer>>,
}

impl Session {
    /// Offers the session to all components below the caller.
    pub fn provide(app: App) -> Self {
        let session = Self {
            app,
            keeping: RwSignal::new(Keeping::Unedited),
            entry: RwSignal::default(),
            baseline: StoredValue::default(),
            pending_save: StoredValue::default(),
            pending_address: StoredValue::default(),
        };
        provide_context(session);
        session
    }

    /// Opens what the address holds, and from then on saves every change. The editor must exist.
    pub fn start(self) {
        let app = self.app;
        self.open_address();
        window_event_listener(ev::hashchange, move |_| self.open_address());
        window_event_listener(ev::pagehide, move |_| self.flush());
        window_event_listener(ev::beforeunload, move |event| {
            if self.would_lose_text() {
                event.prevent_default();
            }
        });
        Effect::new(move |_| {
            app.name.track();
            app.request.track();
            app.unit.track();
            if app.text.read().len() < SHORT_TEXT_BYTES {
                untrack(|| self.save());
            } else {
                self.pending_save.set_value(Some(Timer::new(SAVE_PAUSE, move || self.save())));
            }
        });
    }

    pub fn work(self) -> Work {
        let app = self.app;
        Work {
            name: app.name.get_untracked(),
            text: app.text.read_untracked().to_string(),
            request: app.request.get_untracked(),
            unit: app.unit.get_untracked(),
        }
    }

    /// Opens work that this fragment, which may be empty, brings back after a reload.
    pub fn open_unstored(self, work: Work, fragment: &str) {
        if self.may_leave() {
            self.show(work, None);
            address::replace(fragment);
        }
    }

    /// Opens the user's own work, such as a file, and keeps it unless it would crowd the store.
    pub fn open_and_keep(self, work: Work) {
        if !self.may_leave() {
            return;
        }
        address::replace("");
        self.show(work, None);
        let work = self.work();
        if work.text.len() < SHORT_TEXT_BYTES {
            let twin =
                store::list().into_iter().find(|kept| kept.work.name == work.name && kept.work.text == work.text);
            self.entry.set(twin);
            self.write(work);
        }
    }

    pub fn open_stored(self, id: &str) {
        if let (true, Some(entry)) = (self.may_leave(), store::read(id)) {
            self.show(entry.work.clone(), Some(entry));
            address::replace("");
        }
    }

    /// Removes a record. If it is the open model's, the text stays in the editor.
    pub fn remove(self, id: &str) {
        store::remove(id);
        if self.entry.read_untracked().as_ref().is_some_and(|entry| entry.id == id) {
            self.entry.set(None);
            self.keeping.set(Keeping::Unedited);
        } else if matches!(self.keeping.get_untracked(), Keeping::Failed(_)) {
            self.write(self.work());
        }
    }

    fn open_address(self) {
        if !self.may_leave() {
            return;
        }
        let app = self.app;
        let linked = address::read();
        let embed = matches!(linked, Ok(Some((_, true))));
        app.layout.set(if embed { Layout::Embed } else { Layout::Workbench });
        match (linked, store::current()) {
            // A reload after Share comes back to the stored model, and makes no second one.
            (Ok(Some((work, false))), Some(entry))
                if work == (Work { name: work.name.clone(), ..entry.work.clone() }) =>
            {
                self.show(entry.work.clone(), Some(entry));
            }
            (Ok(Some((work, _))), _) => self.show(work, None),
            (Ok(None), Some(entry)) => self.show(entry.work.clone(), Some(entry)),
            (Ok(None), None) => self.show(address::example(&EXAMPLES[0]), None),
            (Err(problem), _) => {
                self.show(
                    Work { name: "Untitled".into(), unit: address::DEFAULT_UNIT.into(), ..Work::default() },
                    None,
                );
                app.object("link", Some(problem));
            }
        }
    }

    fn show(self, work: Work, entry: Option<Entry>) {
        let app = self.app;
        app.text.set(glue::set_text(&work.text).into());
        app.name.set(work.name);
        app.request.set(work.request);
        app.unit.set(work.unit);
        app.forget_model();
        self.baseline.set_value(self.work());
        self.pending_address.set_value(None);
        self.keeping.set(if entry.is_some() { Keeping::Saved } else { Keeping::Unedited });
        if let Some(entry) = &entry {
            store::set_current(&entry.id);
        }
        self.entry.set(entry);
    }

    fn flush(self) {
        if self.pending_save.with_value(Option::is_some) {
            self.save();
        }
    }

    fn would_lose_text(self) -> bool {
        self.flush();
        let is_edited = || self.baseline.with_value(|baseline| *baseline.text != **self.app.text.read_untracked());
        matches!(self.keeping.get_untracked(), Keeping::Failed(_)) && is_edited()
    }

    fn may_leave(self) -> bool {
        let question = "This browser could not keep your edits to the open model. Discard them?";
        !self.would_lose_text() || window().confirm_with_message(question).unwrap_or(false)
    }

    fn save(self) {
        self.pending_save.set_value(None);
        let (work, baseline) = (self.work(), self.baseline.get_value());
        let keeping = self.keeping.get_untracked();
        let is_unchanged = work == baseline && !matches!(keeping, Keeping::Failed(_));
        if is_unchanged || self.app.layout.get_untracked() == Layout::Embed {
            return;
        }
        if keeping == Keeping::Unedited && work.text == baseline.text && work.name == baseline.name {
            self.baseline.set_value(work.clone());
            self.keep_in_address(work);
        } else {
            self.write(work);
        }
    }

    fn write(self, mut work: Work) {
        let app = self.app;
        let seen = self.entry.get_untracked();
        let overtaken =
            seen.as_ref().is_some_and(|seen| store::read(&seen.id).is_some_and(|now| now.work != seen.work));
        if overtaken {
            work.name.push_str(" (copy)");
        }
        match store::write(seen.as_ref().filter(|_| !overtaken).map(|seen| seen.id.as_str()), &work) {
            Ok(entry) => {
                if overtaken {
                    app.name.set(work.name.clone());
                    app.notify("tabs", "Another tab has changed this model", "Both versions are kept under Models.");
                }
                store::set_current(&entry.id);
                self.entry.set(Some(entry));
                self.baseline.set_value(work);
                self.keeping.set(Keeping::Saved);
                self.pending_address.set_value(None);
                address::replace("");
                app.dismiss("store");
            }
            Err(fault) => {
                self.report(fault);
                self.keep_in_address(work);
            }
        }
    }

    fn report(self, fault: Fault) {
        if self.keeping.get_untracked() == Keeping::Failed(fault) {
            return;
        }
        self.keeping.set(Keeping::Failed(fault));
        let (state, remedy) = match fault {
            Fault::Blocked => ("blocked", "allow this site to store data"),
            Fault::Full => ("full", "delete some under Models"),
        };
        let message = format!("This model is not saved, because the browser's storage is {state}");
        self.app.notify("store", message, format!("Save it as a file, or {remedy}."));
    }

    /// Lets a reload bring back work that is not in the store.
    fn keep_in_address(self, work: Work) {
        let update = move || {
            let fragment = Some(work).filter(|work| work.text.len() < SHORT_TEXT_BYTES);
            address::replace(&fragment.and_then(|work| address::fragment(&work)).unwrap_or_default());
        };
        self.pending_address.set_value(Some(Timer::new(ADDRESS_PAUSE, update)));
    }
}
