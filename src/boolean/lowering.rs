//! From a static fault tree to a circuit.

use super::circuit::{Builder, Circuit};
use super::edge::Edge;
use crate::budget::Refusal;
use crate::model::law::Law;
use crate::model::tree::{FaultTree, GateKind, NodeId, NodeKind};

/// The circuit of `top`, and the event that each of its variables stands for.
pub(super) fn lower(tree: &FaultTree, top: NodeId) -> Result<(Circuit, Vec<NodeId>), Refusal> {
    let beneath = tree.beneath(top);
    let is_dynamic = |&id: &NodeId| beneath[id] && tree.nodes[id].gate().is_some_and(|gate| gate.kind.is_dynamic());
    if let Some(node) = (0..=top).find(is_dynamic).map(|id| &tree.nodes[id]) {
        let message =
            format!("the gate `{}` depends on the order of failures, and this needs a static tree", node.name);
        return Err(
            Refusal::unsupported(message, "Ask for the unreliability or the MTTF, by the method `auto`.").at(node.span)
        );
    }
    let (builder, edges, events) = lower_nodes(tree, &beneath);
    Ok((builder.finish(edges[top].into_iter().collect()), events))
}

/// An edge for each wanted node with only static gates beneath it, and the event of each variable.
pub(super) fn lower_nodes(tree: &FaultTree, wanted: &[bool]) -> (Builder, Vec<Option<Edge>>, Vec<NodeId>) {
    let is_variable = |&id: &NodeId| wanted[id] && tree.nodes[id].event().is_some_and(|event| !event.house);
    let events: Vec<NodeId> = (0..tree.nodes.len()).filter(is_variable).collect();
    let mut builder = Builder::new(events.len());
    let mut variables = (0..events.len()).map(Edge::variable);
    let mut edges: Vec<Option<Edge>> = Vec::with_capacity(tree.nodes.len());
    for (node, &is_wanted) in tree.nodes.iter().zip(wanted) {
        edges.push(match &node.kind {
            _ if !is_wanted => None,
            NodeKind::Event(event) if event.house => Some(Edge::FALSE.negated_if(event.law == Law::Constant(1.0))),
            NodeKind::Event(_) => variables.next(),
            NodeKind::Gate(gate) => {
                let inputs: Option<Vec<Edge>> = gate.inputs.iter().map(|&input| edges[input]).collect();
                inputs.and_then(|inputs| lower_gate(&mut builder, gate.kind, inputs))
            }
        });
    }
    (builder, edges, events)
}

fn lower_gate(builder: &mut Builder, kind: GateKind, inputs: Vec<Edge>) -> Option<Edge> {
    Some(match kind {
        GateKind::And => builder.and(inputs),
        GateKind::Or => builder.or(inputs),
        GateKind::AtLeast(needed) => builder.at_least(needed, inputs),
        GateKind::Not | GateKind::Nor => !builder.or(inputs),
        GateKind::Nand => !builder.and(inputs),
        GateKind::Xor => builder.xor(inputs),
        GateKind::Iff => !builder.xor(inputs.into_iter().map(|input| !input).collect()),
        GateKind::Imply => builder.or(vec![!inputs[0], inputs[inputs.len() - 1]]),
        GateKind::Cardinality { min, max } => {
            let (enough, too_many) =
                (builder.at_least(min, inputs.clone()), builder.at_least(max.saturating_add(1), inputs));
            builder.and(vec![enough, !too_many])
        }
        _ => return None,
    })
}

/// Which ways a node's failure may move the top event, judging by the gates between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Polarity {
    pub positive: bool,
    pub negative: bool,
}

/// The polarity of every node. Dynamic gates count as monotone.
pub(crate) fn polarities(tree: &FaultTree, top: NodeId) -> Vec<Polarity> {
    let mut polarities = vec![Polarity::default(); tree.nodes.len()];
    polarities[top].positive = true;
    for id in (0..=top).rev() {
        let (Some(gate), above) = (tree.nodes[id].gate(), polarities[id]) else { continue };
        for (place, &input) in gate.inputs.iter().enumerate() {
            let (keeps, flips) = match gate.kind {
                GateKind::Not | GateKind::Nand | GateKind::Nor => (false, true),
                GateKind::Xor | GateKind::Iff => (true, gate.inputs.len() > 1),
                GateKind::Imply => (place > 0, place == 0),
                GateKind::Cardinality { min, max } => (min > 0, max < gate.inputs.len()),
                _ => (true, false),
            };
            polarities[input].positive |= keeps && above.positive || flips && above.negative;
            polarities[input].negative |= keeps && above.negative || flips && above.positive;
        }
    }
    polarities
}
