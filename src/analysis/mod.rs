//! From a request to a report: planners choose engines, and the dispatcher collects their answers.

pub(crate) mod chain;
pub(crate) mod detail;
mod dispatch;
mod number;
pub(crate) mod progress;
pub(crate) mod question;
pub(crate) mod report;
pub(crate) mod request;
pub(crate) mod static_tree;
pub(crate) mod system;
pub(crate) mod trains;
pub(crate) mod tree;

use crate::diagnostic::{self, Diagnostic};
use crate::model::Model;
use crate::syntax;
use progress::Progress;
use question::Planner;
use report::Report;
use request::Request;

/// Analyses a model, whose language is told from its text, and tells `progress` how it is going.
///
/// It does not panic on bad input: whatever is wrong with the model or the request is in the report.
pub fn analyze(text: &str, request: &Request, progress: &dyn Fn(Progress)) -> Report {
    let parsed = syntax::parse(text, &request.syntax_options());
    let mut diagnostics = parsed.diagnostics;
    diagnostics.extend(request.faults());
    let results = match &parsed.model {
        Some(model) if !diagnostics.iter().any(Diagnostic::is_error) => {
            diagnostics.extend(choice_of_top(model, request));
            dispatch::answer_all(planner(model).as_mut(), request, progress, &mut diagnostics)
        }
        _ => Vec::new(),
    };
    diagnostic::locate(&mut diagnostics, text);
    Report::new(results, diagnostics)
}

/// Says which top event is analysed, where the model has several and the request names none.
fn choice_of_top(model: &Model, request: &Request) -> Option<Diagnostic> {
    let Model::Tree(tree) = model else { return None };
    let [first, second, ..] = tree.tops[..] else { return None };
    (request.of.is_none() && !request.measures.is_empty()).then(|| {
        let (first, second) = (&tree.nodes[first], &tree.nodes[second]);
        let message = format!("of the model's {} top events, `{}` is analysed", tree.tops.len(), first.name);
        Diagnostic::warning(message, format!("Name another, as in --of {}.", second.name)).at(first.span)
    })
}

fn planner(model: &Model) -> Box<dyn Planner + '_> {
    match model {
        Model::Tree(tree) => Box::new(tree::TreePlanner::new(tree)),
        Model::System(system) => Box::new(system::SystemPlanner::new(system, syntax::parse_target)),
    }
}
