//! Local rewrites: hot spares become AND gates, nested gates of one kind become one, and so do events that
//! only one gate reads. Nothing is merged that anything else can see.

use super::constant;
use crate::markov::fault_tree::compile::Rates;
use crate::markov::fault_tree::part::Part;
use crate::model::law::Law;
use crate::model::tree::{Event, Gate, GateKind, NodeId, NodeKind};

/// A law holds only a probability, so its complement would lose digits above this.
const LARGEST_MERGED_PROBABILITY: f64 = 0.999;

pub(super) fn merge(mut part: Part) -> Part {
    let uses = part.uses();
    replace_hot_spares(&mut part);
    flatten(&mut part, &uses);
    for id in 0..part.nodes.len() {
        if let Some(kind @ (GateKind::And | GateKind::Or)) = part.kind(id) {
            let inputs = merge_events(&mut part, id, kind, &uses);
            part.nodes[id].kind = match inputs[..] {
                [only] if uses[only] == 1 => part.vacate(only),
                _ => NodeKind::Gate(Gate { kind, inputs }),
            };
        }
    }
    part
}

fn replace_hot_spares(part: &mut Part) {
    let can_sleep = |event: &Event| event.dormancy != 1.0 && Rates::of(&event.law).is_none_or(|rates| rates.rate > 0.0);
    let sleeps = part.at_or_above(|id| part.nodes[id].event().is_some_and(can_sleep));
    let gates: Vec<NodeId> = (0..part.nodes.len()).filter(|&id| part.kind(id) == Some(GateKind::Spare)).collect();
    let mut claimants = vec![0; part.nodes.len()];
    gates.iter().flat_map(|&gate| part.nodes[gate].inputs()).for_each(|&input| claimants[input] += 1);
    for id in gates {
        let is_hot = |(place, &input): (usize, &NodeId)| {
            claimants[input] == 1 && (!sleeps[input] || (place == 0 && !part.awake[input]))
        };
        if part.nodes[id].inputs().iter().enumerate().all(is_hot)
            && let NodeKind::Gate(gate) = &mut part.nodes[id].kind
        {
            gate.kind = GateKind::And;
        }
    }
}

fn flatten(part: &mut Part, uses: &[usize]) {
    for id in (0..part.nodes.len()).rev() {
        let Some(kind @ (GateKind::And | GateKind::Or)) = part.kind(id) else { continue };
        let mut inputs = Vec::new();
        let mut stack: Vec<NodeId> = part.nodes[id].inputs().iter().rev().copied().collect();
        while let Some(input) = stack.pop() {
            let only_passes_on =
                |gate: &Gate| matches!(gate.kind, GateKind::And | GateKind::Or) && gate.inputs.len() == 1;
            if uses[input] == 1
                && part.nodes[input].gate().is_some_and(|gate| gate.kind == kind || only_passes_on(gate))
            {
                stack.extend(part.nodes[input].inputs().iter().rev());
                part.vacate(input);
            } else {
                inputs.push(input);
            }
        }
        part.nodes[id].kind = NodeKind::Gate(Gate { kind, inputs });
    }
}

/// The gate's inputs, once the first event of each sort has taken in the others.
fn merge_events(part: &mut Part, id: NodeId, kind: GateKind, uses: &[usize]) -> Vec<NodeId> {
    let (mut timed, mut on_demand) = (None, None);
    let mut inputs = part.nodes[id].inputs().to_vec();
    inputs.retain(|&input| {
        let Some(event) = part.nodes[input].event().filter(|_| uses[input] == 1) else { return true };
        let first = match Rates::of(&event.law) {
            Some(Rates { rate: 0.0, repair: 0.0, .. }) => &mut on_demand,
            Some(Rates { on_demand: 0.0, repair: 0.0, phases: 1, .. }) if kind == GateKind::Or => &mut timed,
            _ => return true,
        };
        let host = *first.get_or_insert(input);
        let merged = part.nodes[host].event().filter(|_| host != input).and_then(|host| join(host, event, kind));
        merged.map(|merged| part.nodes[host].kind = merged).is_none()
    });
    if let Some(never) = on_demand.filter(|&host| kind == GateKind::Or && inputs.len() > 1 && never_fails(part, host)) {
        inputs.retain(|&input| input != never);
    }
    inputs
}

fn never_fails(part: &Part, id: NodeId) -> bool {
    part.nodes[id].event().and_then(|event| Rates::of(&event.law)).is_some_and(|rates| rates.on_demand == 0.0)
}

/// One event for two of the same sort.
fn join(first: &Event, second: &Event, kind: GateKind) -> Option<NodeKind> {
    let (one, other) = (Rates::of(&first.law)?, Rates::of(&second.law)?);
    let rate = one.rate + other.rate;
    if rate == 0.0 {
        let (one, other) = (one.on_demand, other.on_demand);
        let probability = if kind == GateKind::And { one * other } else { one + other * (1.0 - one) };
        return (probability <= LARGEST_MERGED_PROBABILITY).then(|| constant(probability));
    }
    let mean = (first.dormancy * one.rate + second.dormancy * other.rate) / rate;
    let dormancy = if first.dormancy == second.dormancy { first.dormancy } else { mean };
    let law = Law::Exponential { rate, phases: 1, repair: 0.0 };
    rate.is_finite().then_some(NodeKind::Event(Event { law, dormancy, house: false }))
}
