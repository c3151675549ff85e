//! Diagrams of a model, as SVG with the places that respond to a click. Workers draw them; the page only shows them.

mod automata;
mod chain;
mod decisions;
mod layered;
mod link;
mod net;
mod pen;
mod spot;
#[cfg(test)]
mod tests;
mod tree;

pub use spot::{Action, Area, Spot};
pub use tree::whole_layout;

use serde::{Deserialize, Serialize};

use super::play::{self, Played, Step};
use super::svg;
use crate::Request;
use crate::budget::{Budget, Refusal};
use crate::model::Model;
use crate::model::system::{GuardedSystem, Target};
use crate::sorting::SharedSort;
use crate::syntax;

/// What the figures of a drawing may cost: on a first try, which must not hold up typing, and with patience.
const QUICK_SECONDS: f64 = 0.04;
const PATIENT_SECONDS: f64 = 8.0;
const MEMORY_BYTES: usize = 80 << 20;
/// A search lists no more names than these.
const MOST_MATCHES: usize = 500;

/// How the user wants to see a model.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct View {
    pub sheet: Sheet,
    pub labels: Labels,
    /// In the order in which they were made.
    pub folds: Vec<Fold>,
    /// The events of a cut set whose path is lit.
    pub cut_set: Vec<String>,
    /// Part of the names to look for.
    pub search: String,
    /// The steps so far, while the model is being played.
    pub play: Option<Vec<Step>>,
    /// Whether the engines may take seconds.
    pub patient: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sheet {
    /// The tree, the net, or the components.
    #[default]
    Model,
    Chain,
    Decisions,
}

/// The figures on the nodes of a tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Labels {
    #[default]
    Probability,
    Importance,
    None,
}

/// A change to how much of a tree is shown.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Fold {
    Open(String),
    Close(String),
    /// Shows more inputs of a gate that has very many.
    Extend(String),
    /// Opens whatever hides a node.
    Reveal(String),
    /// Leaves only the inputs of the top events.
    CloseAll,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Drawing {
    pub title: String,
    /// How to read it; or, if there is no markup, why there is none.
    pub caption: String,
    pub width: f64,
    pub height: f64,
    /// SVG elements.
    pub markup: String,
    /// The first is where a reader starts. Later ones lie on top.
    pub spots: Vec<Spot>,
    /// Whether some nodes are folded away.
    pub is_folded: bool,
    /// Whether more patience would add something.
    pub is_hurried: bool,
    /// The names that the search finds, the closest first.
    pub matches: Vec<String>,
    pub played: Option<Played>,
}

/// Draws a model, whose language is told from its text.
pub fn draw(text: &str, request: &Request, view: &View) -> Drawing {
    let model = syntax::parse(text, &request.syntax_options()).model;
    let seconds = if view.patient { PATIENT_SECONDS } else { QUICK_SECONDS };
    let budget = Budget::new(Some(seconds), Some(MEMORY_BYTES), &|_| {});
    let drawn = match &model {
        Some(Model::Tree(tree)) => {
            let top = request.of.as_deref().and_then(|name| tree.find(name));
            let top = top.filter(|&id| tree.nodes[id].gate().is_none_or(|gate| gate.kind.has_output()));
            let top = top.unwrap_or(tree.tops[0]);
            match view.sheet {
                Sheet::Model => Ok(tree::draw(tree, top, request, view, &budget)),
                Sheet::Chain => chain::of_tree(tree, top, &budget),
                Sheet::Decisions => decisions::draw(tree, top, &budget),
            }
        }
        Some(Model::System(system)) => draw_system(system, request, view, &budget),
        None => Err(Refusal::unsupported("the text has errors", "")),
    };
    let mut drawing = drawn.unwrap_or_else(|refusal| Drawing {
        caption: format!("There is no picture, because {refusal}."),
        is_hurried: budget.check().is_err(),
        ..Drawing::default()
    });
    drawing.is_hurried &= !view.patient;
    drawing.matches = match &model {
        Some(Model::Tree(tree)) if view.sheet == Sheet::Model => {
            matches(tree.nodes.iter().map(|node| &node.name).collect(), &view.search)
        }
        _ => matches(drawing.spots.iter().map(|spot| &spot.name).collect(), &view.search),
    };
    drawing
}

impl Drawing {
    /// The drawing as an SVG file, with its caption.
    pub fn file(&self) -> String {
        let width = self.width.max(420.0);
        let mut pen = pen::Pen::default();
        let lines = pen::wrapped(&self.caption, (width / 6.0) as usize - 4);
        for (number, line) in lines.iter().enumerate() {
            pen.text((width / 2.0, self.height + 8.0 + 14.0 * number as f64), line, pen::SMALL, svg::MUTED);
        }
        let markup = format!(
            "<g transform=\"translate({:.0})\">{}</g>{}",
            (width - self.width) / 2.0,
            self.markup,
            pen.markup()
        );
        svg::document(&self.title, width, self.height + 12.0 + 14.0 * lines.len() as f64, &markup)
    }
}

fn draw_system(system: &GuardedSystem, request: &Request, view: &View, budget: &Budget) -> Result<Drawing, Refusal> {
    let named = request.of.as_deref().and_then(|of| syntax::parse_target(system, of).ok());
    let own = system.failure.map(|observer| system.observers[observer].target.clone());
    let failure = named.into_iter().chain(own).find(|target| matches!(target, Target::Condition(_)));
    if view.sheet != Sheet::Model {
        return chain::of_system(system, failure.as_ref(), budget);
    }
    let mut position = play::on_system(system, failure.as_ref(), view.play.as_deref().unwrap_or_default())?;
    if view.play.is_none() {
        position.steps.fill(None);
    }
    let drawing = match &system.net {
        Some(net) => net::draw(net, &position)?,
        None => automata::draw(system, &position),
    };
    Ok(Drawing { played: view.play.is_some().then_some(position.played), ..drawing })
}

/// The names that hold the text, in any case; the shortest, and so the closest, first.
fn matches(mut names: Vec<&String>, search: &str) -> Vec<String> {
    let search = search.trim().to_lowercase();
    names.retain(|name| !search.is_empty() && name.to_lowercase().contains(&search));
    names.shared_sort_by_key(|name| (name.len(), *name));
    names.dedup();
    names.into_iter().take(MOST_MATCHES).cloned().collect()
}
