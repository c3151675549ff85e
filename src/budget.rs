//! The time and memory that an engine may spend, its channel for progress, and why it may give up.

use web_time::Instant;

use crate::diagnostic::{Diagnostic, Span};
use crate::limits;
use crate::numeric::Figure;

/// What every long loop consults. Copies share one clock and one listener.
#[derive(Clone, Copy)]
pub(crate) struct Budget<'a> {
    started: Instant,
    /// Seconds since `started` at which work must end.
    deadline: f64,
    /// Seconds since `started` at which work that has a usable answer stops improving it.
    patience: f64,
    memory: usize,
    listener: &'a dyn Fn(Signal),
}

/// What an engine tells whoever waits for it.
pub(crate) enum Signal {
    /// What is going on, in words for the user, and the share of it that is done if that is known.
    Stage { text: String, fraction: Option<f64> },
    /// The best figures so far, one for each time of the question.
    Interim(Vec<Figure>),
    /// One iteration of a tensor solver has ended.
    Sweep(crate::numeric::Sweep),
}

impl<'a> Budget<'a> {
    /// Starts the clock.
    pub fn new(seconds: Option<f64>, memory: Option<usize>, listener: &'a dyn Fn(Signal)) -> Self {
        Self {
            started: Instant::now(),
            deadline: seconds.unwrap_or(limits::SECONDS),
            // Refinement ends a little early, to leave time for the last solve.
            patience: seconds.map_or(limits::PATIENCE_SECONDS, |seconds| 0.9 * seconds),
            memory: memory.unwrap_or(limits::MEMORY_BYTES),
            listener,
        }
    }

    /// The default limits, with nobody listening.
    pub fn unwatched() -> Budget<'static> {
        Budget::new(None, None, &|_| {})
    }

    /// The same limits with another listener.
    pub fn heard_by<'b>(&self, listener: &'b dyn Fn(Signal)) -> Budget<'b> {
        Budget {
            started: self.started,
            deadline: self.deadline,
            patience: self.patience,
            memory: self.memory,
            listener,
        }
    }

    /// A budget that ends after this fraction of the time, and of the patience, that is left.
    pub fn share(&self, fraction: f64) -> Self {
        let now = self.elapsed();
        let part = |end: f64| end.min(now + fraction * (end - now));
        Self { deadline: part(self.deadline), patience: part(self.patience), ..*self }
    }

    /// A budget that ends in `seconds` at the latest.
    pub fn at_most(&self, seconds: f64) -> Self {
        let end = self.elapsed() + seconds;
        Self { deadline: self.deadline.min(end), patience: self.patience.min(end), ..*self }
    }

    /// Seconds since the clock started.
    pub fn elapsed(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    /// Seconds for which it is still worth improving an answer that is already usable.
    pub fn patience_left(&self) -> f64 {
        (self.patience - self.elapsed()).max(0.0)
    }

    /// Fails once time is up. Reading the clock is slow in a browser: call this about once a millisecond.
    pub fn check(&self) -> Result<(), Refusal> {
        if self.elapsed() <= self.deadline {
            return Ok(());
        }
        Err(Refusal::new(Cause::Time, "the time limit ran out", "Raise the time limit, or try another method."))
    }

    /// Bytes that the engine may hold.
    pub fn memory(&self) -> usize {
        self.memory
    }

    /// Fails if `what` (such as "the decision diagram") would need more than the memory allowed.
    pub fn check_memory(&self, bytes: usize, what: &str) -> Result<(), Refusal> {
        if bytes <= self.memory {
            return Ok(());
        }
        let message = format!("{what} needs more than the {} MB allowed", self.memory >> 20);
        Err(Refusal::new(
            Cause::Memory,
            message,
            "Try another method, or the command line with a higher --memory-limit.",
        ))
    }

    /// Tells the listener.
    pub fn signal(&self, signal: Signal) {
        (self.listener)(signal);
    }

    /// Tells the listener what is going on.
    pub fn stage(&self, text: impl Into<String>, fraction: Option<f64>) {
        self.signal(Signal::Stage { text: text.into(), fraction });
    }
}

/// Why there is no figure. The message continues the words "cannot compute …, because".
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub(crate) struct Refusal {
    pub cause: Cause,
    pub message: String,
    /// A full sentence that says what to try.
    pub hint: String,
    pub span: Option<Span>,
}

/// The kinds of [`Refusal`]. A planner falls back on all but the last two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    Time,
    /// Bytes, nodes, states, transitions or rank.
    Memory,
    NoConvergence,
    /// This engine does not apply to this model or measure.
    Unsupported,
    /// Running the model showed a fault in it, such as a negative rate or an endless instant.
    Model,
    /// The request makes no sense for this model, such as an unknown name after `--of`.
    Request,
}

impl Refusal {
    pub fn new(cause: Cause, message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { cause, message: message.into(), hint: hint.into(), span: None }
    }

    pub fn unsupported(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Self::new(Cause::Unsupported, message, hint)
    }

    pub fn at(self, span: Span) -> Self {
        Self { span: Some(span), ..self }
    }

    /// Whether another engine might still answer.
    pub fn allows_fallback(&self) -> bool {
        !matches!(self.cause, Cause::Model | Cause::Request)
    }

    /// The error that tells the user why `what` is missing.
    pub fn explain(&self, what: &str) -> Diagnostic {
        let message = format!("cannot compute {what}, because {}", self.message);
        Diagnostic { span: self.span, ..Diagnostic::error(message, &self.hint) }
    }
}
