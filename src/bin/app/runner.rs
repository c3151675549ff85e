//! Keeps the results in step with the text and the request: read, analyse, publish.
//!
//! There is one run at a time. A new one drops the old one's task and timers, so a late reply to an
//! earlier text can never be taken for the current one.

use std::sync::Arc;
use std::time::Duration;

use leptos::prelude::*;
use treefall::workbench::job::{Analysis, News, Problem, Reading, Summary};
use treefall::{Outcome, Progress, Report, Request};

use crate::pool::{self, Task};
use crate::state::{App, Phase, Results, ValidModel};
use crate::widgets::Timer;

/// Steps on a curve, unless the request has its own number.
const CURVE_STEPS: usize = 40;
/// After a run slower than this, the next waits for a pause in the typing.
const BRISK: Duration = Duration::from_millis(150);
/// For this long, a run neither dims the last figures nor shares the processor with the diagram.
const UNNOTICED: Duration = Duration::from_millis(300);
const TYPING_PAUSE: Duration = Duration::from_millis(250);
/// Interim figures are drawn no more often than this, and a quick run is drawn only once.
const REDRAW: Duration = Duration::from_millis(120);

/// Starts, follows and stops the page's main analysis.
#[derive(Clone, Copy)]
pub struct Runner {
    app: App,
    run: StoredValue<Run, LocalStorage>,
    /// Counts from when the figures were last current, however many runs have begun since.
    lingering: StoredValue<Option<Timer>, LocalStorage>,
    /// The bytes that the worker held at the end of the last analysis.
    pub memory: RwSignal<Option<u32>>,
}

#[derive(Default)]
struct Run {
    /// The value of `App::opened` that it belongs to.
    opened: u32,
    task: Option<Task>,
    delay: Option<Timer>,
    redraw: Option<Timer>,
    /// Milliseconds since the epoch.
    started: f64,
    /// Whether this run, or the one before it while this one is young, has been slow.
    slow: bool,
    /// What reading the text had to say.
    warnings: Vec<Problem>,
    partial: Option<Results>,
}

impl Runner {
    /// Offers the runner to all components below the caller.
    pub fn provide(app: App) -> Self {
        let (run, lingering) = (StoredValue::new_local(Run::default()), StoredValue::new_local(None));
        let runner = Self { app, run, lingering, memory: RwSignal::default() };
        provide_context(runner);
        runner
    }

    /// From now on, every change starts the analysis again.
    pub fn follow(self) {
        let app = self.app;
        Effect::new(move |_| {
            app.text.track();
            app.request.track();
            app.objections.track();
            untrack(|| self.restart());
        });
    }

    pub fn restart(self) {
        let app = self.app;
        let opened = app.opened.get_untracked();
        let (is_edit, slow) = self.run.with_value(|run| (run.opened == opened, run.is_slow()));
        self.run.set_value(Run { opened, ..Run::default() });
        if !app.stale.get_untracked() {
            app.is_brisk.set(true);
            self.lingering.set_value(Some(Timer::new(UNNOTICED, move || app.is_brisk.set(false))));
        }
        app.stale.set(true);
        app.stage.set(None);
        app.sweeps.maybe_update(|sweeps| !std::mem::take(sweeps).is_empty());
        let objections: Vec<Problem> = app.objections.read_untracked().values().cloned().collect();
        if !objections.is_empty() {
            return self.end(Phase::Invalid, objections);
        }
        app.phase.set(Phase::Running);
        if is_edit && slow {
            let delay = Timer::new(TYPING_PAUSE, move || self.read(is_edit));
            self.run.update_value(|run| (run.delay, run.slow) = (Some(delay), true));
        } else {
            self.read(is_edit);
        }
    }

    /// Ends the run now. The figures that it has reached stay, as their guarantees hold.
    pub fn stop(self) {
        self.publish_partial();
        self.end(Phase::Idle, self.run.with_value(|run| run.warnings.clone()));
    }

    fn read(self, is_edit: bool) {
        let (text, request) = (self.app.text.get_untracked(), self.app.request.get_untracked());
        let mut with_curves = request.clone();
        with_curves.curve.get_or_insert(CURVE_STEPS);
        let source = text.clone();
        let hear = move |news| match news {
            News::Read(reading) if is_edit && self.forget_lost_settings(&reading.summary) => {}
            News::Read(reading) => self.accept(source.clone(), request.clone(), reading),
            News::Progress(progress) => self.hear(progress),
        };
        let task = pool::watch(&text, &with_curves, hear, move |reply| self.finish(reply));
        self.run.update_value(|run| (run.task, run.started, run.slow) = (Some(task), js_sys::Date::now(), false));
    }

    /// Drops the settings for parameters and pages that an edit has just removed; true if there were any.
    fn forget_lost_settings(self, now: &Summary) -> bool {
        let before = self.app.summary.get_untracked();
        let defines = |summary: &Summary, name: &str| summary.parameters.iter().any(|known| known.name == name);
        let mut request = self.app.request.get_untracked();
        request.set.retain(|name, _| defines(now, name) || !defines(&before, name));
        request.net.take_if(|page| before.pages.contains(page) && !now.pages.contains(page));
        let changed = *self.app.request.read_untracked() != request;
        if changed {
            self.app.request.set(request);
        }
        changed
    }

    fn accept(self, text: Arc<str>, request: Request, reading: Reading) {
        let app = self.app;
        if *app.summary.read_untracked() != reading.summary {
            app.summary.set(reading.summary.clone());
        }
        if !reading.valid {
            return self.end(Phase::Invalid, reading.problems);
        }
        let model = Arc::new(ValidModel { text, request, summary: reading.summary });
        // A quick run replaces the last one's messages in one step, so that the page does not jump.
        let warn = Timer::new(REDRAW, move || app.problems.set(self.run.with_value(|run| run.warnings.clone())));
        self.run.update_value(|run| (run.warnings, run.delay) = (reading.problems, Some(warn)));
        app.model.set(Some(model.clone()));
        let partial = Results { model, report: Report::from(Vec::new()), finished: 0 };
        // The wait for a worker, or for the page itself, does not make a model slow.
        let started = js_sys::Date::now() - 1e3 * reading.seconds;
        self.run.update_value(|run| (run.partial, run.started) = (Some(partial), started));
    }

    fn hear(self, progress: Progress) {
        match progress {
            Progress::Stage { text, fraction } => self.app.stage.set(Some((text, fraction))),
            Progress::Sweep(sweep) => self.app.sweeps.write().push(sweep),
            Progress::Interim { index, outcome } => self.record(index, *outcome, false),
            Progress::Finished { index, outcome } => self.record(index, *outcome, true),
            _ => {}
        }
    }

    fn record(self, index: usize, outcome: Outcome, is_final: bool) {
        self.run.update_value(|run| {
            let Some(partial) = &mut run.partial else { return };
            match partial.report.results.get_mut(index) {
                Some(earlier) => *earlier = outcome,
                None => partial.report.results.push(outcome),
            }
            if is_final {
                partial.finished = index + 1;
            }
            run.redraw.get_or_insert_with(|| Timer::new(REDRAW, move || self.publish_partial()));
        });
    }

    fn publish_partial(self) {
        let unpublished = self.run.try_update_value(|run| run.redraw.take().and_then(|_| run.partial.clone()));
        if let Some(partial) = unpublished.flatten() {
            self.publish(partial);
        }
    }

    fn publish(self, results: Results) {
        self.app.results.set(Some(Arc::new(results)));
        self.app.stale.set(false);
    }

    fn finish(self, reply: Result<Option<Analysis>, String>) {
        let model = self.run.with_value(|run| run.partial.as_ref().map(|partial| partial.model.clone()));
        match (reply, model) {
            (Ok(Some(Analysis { report, problems, .. })), _) if report.results.is_empty() => {
                self.app.stale.set(true);
                self.end(Phase::Invalid, problems);
            }
            (Ok(Some(Analysis { report, problems, memory })), Some(model)) => {
                self.memory.set(Some(memory));
                self.publish(Results { model, finished: report.results.len(), report });
                self.end(Phase::Done, problems);
            }
            // The reading was not accepted, and has ended the run or begun another.
            (Ok(_), _) => {}
            (Err(cause), _) => {
                self.publish_partial();
                self.end(Phase::Idle, vec![pool::fault(cause)]);
            }
        }
    }

    fn end(self, phase: Phase, problems: Vec<Problem>) {
        self.run.update_value(|run| *run = Run { opened: run.opened, slow: run.is_slow(), ..Run::default() });
        self.app.problems.set(problems);
        self.app.stage.set(None);
        self.app.phase.set(phase);
        self.app.is_brisk.maybe_update(std::mem::take);
    }
}

impl Run {
    fn is_slow(&self) -> bool {
        self.slow || self.task.is_some() && js_sys::Date::now() - self.started > BRISK.as_millis() as f64
    }
}
