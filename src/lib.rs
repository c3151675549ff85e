//! Reliability analysis of fault trees, Petri nets and AltaRica models.
//!
//! [`analyze`] takes a model's text and a [`Request`], and returns a [`Report`] in which every
//! figure carries its [`Guarantee`]. The library reads no file and starts no thread.
//!
//! ```
//! use treefall::{Measure, Request};
//!
//! let mut request = Request::default();
//! request.measures = vec![Measure::Mttf];
//! let report = treefall::analyze("toplevel Pump; Pump lambda=0.5;", &request, &|_| {});
//! let mttf = report.results[0].value.unwrap();
//! assert!((mttf - 2.0).abs() < 1e-9);
//! ```

mod analysis;
mod boolean;
mod budget;
mod diagnostic;
mod limits;
mod markov;
mod model;
mod numeric;
mod sorting;
mod syntax;
mod tensor;
#[doc(hidden)]
pub mod workbench;

pub use analysis::analyze;
pub use analysis::progress::Progress;
pub use analysis::report::{Guarantee, Outcome, Report, Status};
pub use analysis::request::{Measure, Method, Request, Solver};
pub use diagnostic::{Diagnostic, Severity};
