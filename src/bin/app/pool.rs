//! Typed access to the pool of workers in www/glue/pool.ts.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_wasm_bindgen::{Serializer, from_value};
use treefall::workbench::job::{Analysis, Job, News, Problem};
use treefall::{Report, Request};
use wasm_bindgen::prelude::*;

use crate::glue;

/// A job on the pool. Dropping it stops the job, and nothing more is heard of it.
#[must_use]
pub struct Task {
    submission: glue::Submission,
    _hear: Closure<dyn Fn(JsValue)>,
    _end: Closure<dyn FnMut(JsValue, Option<String>)>,
}

impl Drop for Task {
    fn drop(&mut self) {
        self.submission.cancel();
    }
}

/// Runs a job at once. An error says why its worker gave no reply.
pub fn ask<T: DeserializeOwned>(job: &Job, end: impl FnOnce(Result<T, String>) + 'static) -> Task {
    submit(job, true, Box::new(|_| {}), typed(end))
}

/// Runs the page's main analysis at once, and follows its progress.
pub fn watch(
    text: &str,
    request: &Request,
    hear: impl Fn(News) + 'static,
    end: impl FnOnce(Result<Option<Analysis>, String>) + 'static,
) -> Task {
    let job = Job::Follow { text: text.to_owned(), request: request.clone() };
    submit(&job, true, Box::new(move |news| from_value(news).map_or((), &hear)), typed(end))
}

/// Queues a further analysis behind the urgent jobs.
pub fn analyze(text: &str, request: &Request, end: impl FnOnce(Report) + 'static) -> Task {
    let job = Job::Analyze { text: text.to_owned(), request: request.clone() };
    let end = |reply: Result<Analysis, String>| match reply {
        Ok(analysis) => end(analysis.report),
        Err(cause) => end(vec![fault(cause).diagnostic].into()),
    };
    submit(&job, false, Box::new(|_| {}), typed(end))
}

/// What to tell the user when a worker gave no reply.
pub fn fault(cause: String) -> Problem {
    Problem::error(cause, "Your text is safe. Try another method, or the command line, which can use more memory.")
}

type End = Box<dyn FnOnce(Result<JsValue, String>)>;

fn typed<T: DeserializeOwned>(end: impl FnOnce(Result<T, String>) + 'static) -> End {
    Box::new(|reply| end(reply.and_then(|reply| from_value(reply).map_err(|error| error.to_string()))))
}

fn submit(job: &Job, urgent: bool, hear: Box<dyn Fn(JsValue)>, end: End) -> Task {
    // A seed may need all 64 bits.
    let serializer = Serializer::new().serialize_large_number_types_as_bigints(true);
    let job = job.serialize(&serializer).expect("every job has a form in JavaScript");
    let hear = Closure::<dyn Fn(JsValue)>::new(hear);
    let end = Closure::once(move |reply: JsValue, fault: Option<String>| end(fault.map_or(Ok(reply), Err)));
    Task { submission: glue::submit(job, urgent, hear.as_ref(), end.as_ref()), _hear: hear, _end: end }
}
