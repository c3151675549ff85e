//! The diagram of a fault tree.

mod figures;
mod painter;
mod symbol;
mod tidy;
mod unfold;

use figures::Figures;
use painter::{Emphasis, Painter};
use unfold::{Role, Unfolding};

use super::{Drawing, Labels, View};
use crate::Request;
use crate::budget::Budget;
use crate::model::Model;
use crate::model::law::Law;
use crate::model::tree::{FaultTree, GateKind, NodeId, NodeKind};
use crate::syntax;
use crate::workbench::play;

/// Symbols that a browser still moves smoothly. Deeper levels start folded.
const MOST_PLACES: usize = 2_000;

pub(super) fn draw(tree: &FaultTree, top: NodeId, request: &Request, view: &View, budget: &Budget) -> Drawing {
    let mut unfolding = Unfolding::new(tree, MOST_PLACES);
    unfolding.apply(&view.folds);
    let places = unfolding.places();
    let (mut request, mut played) = (request.clone(), None);
    let emphasis = match view.play.as_deref().map(|steps| play::on_tree(tree, top, steps)) {
        Some(Ok((play, outcome))) => {
            request.after.clone_from(&outcome.failed_events);
            let by_hand = played.insert(outcome).failed_events.clone();
            Emphasis::Play { play, by_hand }
        }
        Some(Err(refusal)) => {
            played = Some(play::Played { refusal: Some(refusal.message), ..Default::default() });
            Emphasis::None
        }
        None if view.cut_set.is_empty() => Emphasis::None,
        None => Emphasis::Path(path_of(tree, top, &view.cut_set)),
    };
    let drawn = places.iter().skip(1).filter(|place| !matches!(place.role, Role::More(_)));
    let wanted: Vec<NodeId> = drawn.map(|place| place.node).collect();
    let figures = match view.labels {
        Labels::Probability => figures::probabilities(tree, &wanted, &request, budget),
        Labels::Importance => figures::importances(tree, top, &request, budget),
        Labels::None => Figures::default(),
    };
    let lacks_figures = figures.values.is_empty() || wanted.iter().any(|&id| figures.values[id].is_none());
    // An engine that was cut short has used at least its share of the time.
    let is_hurried = view.labels != Labels::None && lacks_figures && budget.elapsed() > 0.2 * super::QUICK_SECONDS;
    let is_folded = places.iter().any(|place| matches!(place.role, Role::Folded | Role::More(_)));
    let painter = Painter::new(tree, &places, &tidy::arrange(&places), &unfolding.uses, &figures, &emphasis);
    Drawing { is_folded, is_hurried, played, ..painter.paint() }
}

/// The column and the level of every symbol of a tree with nothing folded; none if the text is no valid tree.
pub fn whole_layout(text: &str) -> Option<Vec<(f64, usize)>> {
    let Model::Tree(tree) = syntax::parse(text, &syntax::Options::default()).model? else { return None };
    Some(tidy::arrange(&Unfolding::new(&tree, usize::MAX).places()).split_off(1))
}

/// The events of a cut set, and the gates that they fail on the way to the top.
fn path_of(tree: &FaultTree, top: NodeId, events: &[String]) -> Vec<bool> {
    let mut failed = Vec::with_capacity(tree.nodes.len());
    for node in &tree.nodes {
        failed.push(match &node.kind {
            NodeKind::Event(event) => events.contains(&node.name) || event.house && event.law == Law::Constant(1.0),
            NodeKind::Gate(gate) => {
                let (count, first) =
                    (gate.inputs.iter().filter(|&&input| failed[input]).count(), failed[gate.inputs[0]]);
                let dynamic =
                    if matches!(gate.kind, GateKind::PriorityOr { .. }) { first } else { count == gate.inputs.len() };
                gate.kind.static_output(count, gate.inputs.len(), first).unwrap_or(dynamic)
            }
        });
    }
    let mut lit: Vec<bool> = tree.nodes.iter().map(|node| events.contains(&node.name)).collect();
    lit[top] |= failed[top];
    for id in (0..=top).rev() {
        if lit[id] {
            tree.nodes[id].inputs().iter().for_each(|&input| lit[input] |= failed[input]);
        }
    }
    lit
}
