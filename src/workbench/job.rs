//! What the page asks of its workers, and what they answer.

use serde::{Deserialize, Serialize};

use super::assist::{Offsets, Question, Range};
use super::{Language, Parameter};
use crate::{Diagnostic, Progress, Report, Request};

/// The most names that a [`Summary`] lists.
const MOST_NAMES: usize = 500;

/// A piece of work. Whatever takes time that grows with a model is one, so that the page never freezes.
#[derive(Debug, Serialize, Deserialize)]
#[expect(missing_docs, reason = "the fields are the arguments of the function that each variant names")]
pub enum Job {
    /// Runs [`crate::analyze`]; the reply is an [`Analysis`].
    Analyze { text: String, request: Request },
    /// The same, with [`News`] on the way. The reply is none if the first news shows that nothing can be analysed.
    Follow { text: String, request: Request },
    /// Answers the editor; see [`Question`].
    Assist { text: String, question: Question },
    /// Turns a file's bytes into text; the reply is a [`Rewritten`].
    Decode {
        #[serde(with = "serde_bytes")]
        bytes: Vec<u8>,
    },
    /// Writes a model in another language; the reply is a [`Rewritten`].
    Convert { text: String, request: Request, language: Language },
    /// Draws a model; the reply is a [`Drawing`](super::diagram::Drawing).
    Draw { text: String, request: Request, view: super::diagram::View },
}

/// What a followed analysis tells before its reply.
#[derive(Debug, Serialize, Deserialize)]
pub enum News {
    /// It comes first, and once.
    Read(Reading),
    /// How the analysis is going.
    Progress(Progress),
}

/// A new text with the warnings about it, or the reasons why there is none.
pub type Rewritten = Result<(String, Vec<Diagnostic>), Vec<Diagnostic>>;

/// What parsing a text shows.
#[derive(Debug, Serialize, Deserialize)]
pub struct Reading {
    /// Whether the text and the request can be analysed.
    pub valid: bool,
    /// What the text defines.
    pub summary: Summary,
    /// What is wrong with either.
    pub problems: Vec<Problem>,
    /// The time that parsing took.
    pub seconds: f64,
}

impl Reading {
    /// Parses the text.
    pub fn new(text: &str, request: &Request) -> Self {
        let started = web_time::Instant::now();
        let inspection = super::inspect(text, request);
        let outline = inspection.outline;
        let names = outline.symbols.into_iter().take(MOST_NAMES).map(|symbol| symbol.name).collect();
        Self {
            valid: inspection.valid,
            seconds: started.elapsed().as_secs_f64(),
            summary: Summary {
                language: outline.language,
                parameters: outline.parameters,
                pages: outline.pages,
                names,
            },
            problems: Problem::all(&inspection.diagnostics, text),
        }
    }
}

/// The part of an outline that stays small however large the model is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Summary {
    /// What the text is written in.
    pub language: Language,
    /// The numeric parameters that a request can set.
    pub parameters: Vec<Parameter>,
    /// The names of the nets in a project.
    pub pages: Vec<String>,
    /// The first names that the text defines.
    pub names: Vec<String>,
}

/// A report, with its diagnostics placed for the editor.
#[derive(Debug, Serialize, Deserialize)]
pub struct Analysis {
    /// The report.
    pub report: Report,
    /// One for each of its diagnostics.
    pub problems: Vec<Problem>,
    /// The bytes that the worker's memory has grown to.
    pub memory: u32,
}

/// A diagnostic with the parts that its public form leaves out.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Problem {
    /// What is wrong.
    pub diagnostic: Diagnostic,
    /// Where, if it is about a place in the text.
    pub range: Option<Range>,
    /// Text that mends the fault when it replaces the range.
    pub fix: Option<String>,
}

impl Problem {
    /// An error that is about no place in the text.
    pub fn error(message: impl Into<String>, hint: impl Into<String>) -> Self {
        Diagnostic::error(message, hint).into()
    }

    /// Places the diagnostics in their text.
    pub fn all(diagnostics: &[Diagnostic], text: &str) -> Vec<Self> {
        let offsets = Offsets::new(text);
        let place = |found: &Diagnostic| Self {
            diagnostic: found.clone(),
            range: found.span.map(|span| offsets.range(span)),
            fix: found.fix.clone(),
        };
        diagnostics.iter().map(place).collect()
    }

    /// Whether it stands in the way of a result.
    pub fn is_error(&self) -> bool {
        self.diagnostic.is_error()
    }
}

impl From<Diagnostic> for Problem {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic, range: None, fix: None }
    }
}
