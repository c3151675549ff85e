//! Turns dependencies into static gates: a dependent `d` of a trigger `t` becomes `d or t`.
//!
//! That makes `d` fail together with `t` and not just after it, so it is done only where no gate above `d` can tell.
//! A probabilistic dependency gives `d or (t and coin)`. A trigger that takes every input of a spare gate is
//! put above the gate in the same way. Dependencies that feed one another are unrolled to their least fixed point:
//! each round makes at least one more trigger fail, or is the last.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::constant;
use crate::budget::{Budget, Refusal};
use crate::limits;
use crate::markov::fault_tree::part::Part;
use crate::model::tree::{Gate, GateKind, NodeId, NodeKind};

/// The part with dependencies rewritten; none if there is nothing to gain, or if it would grow too large.
pub(super) fn make_static(part: &Part, budget: &Budget) -> Result<Option<Part>, Refusal> {
    let plans = plans(part);
    if plans.iter().all(|plan| plan.targets.is_empty()) {
        return Ok(None);
    }
    let mut causes = vec![Vec::new(); part.nodes.len()];
    let mut unrolling =
        Unrolling { part: part.clone(), values: (0..part.nodes.len()).collect(), made: FxHashMap::default() };
    for plan in &plans {
        let is_tossed = plan.probability < 1.0 && !plan.targets.is_empty();
        let coin = is_tossed.then(|| unrolling.part.push(&part.nodes[plan.gate], constant(plan.probability)));
        plan.targets.iter().for_each(|&target| causes[target].push((plan.trigger, coin)));
    }
    let affected = part.at_or_above(|id| !causes[id].is_empty());
    let region: Vec<NodeId> = (0..part.nodes.len()).filter(|&id| affected[id] && !part.is_dependency(id)).collect();
    let mut rounds = plans.len() + 1;
    while rounds > 0 {
        budget.check()?;
        let before = unrolling.values.clone();
        unrolling.round(part, &region, &causes, &before);
        if unrolling.part.nodes.len() > limits::ELEMENTS {
            return Ok(None);
        }
        let changing = plans.iter().filter(|plan| unrolling.values[plan.trigger] != before[plan.trigger]).count();
        rounds = if changing == 0 { 0 } else { (rounds - 1).min(changing + 1) };
    }
    let Unrolling { part: mut rewritten, values, .. } = unrolling;
    for plan in plans {
        rewritten.vacate(plan.gate);
        if !plan.kept.is_empty() {
            let inputs = [values[plan.trigger]].into_iter().chain(plan.kept).collect();
            let kind = GateKind::Dependency { probability: plan.probability };
            rewritten.push(&part.nodes[plan.gate], NodeKind::Gate(Gate { kind, inputs }));
        }
    }
    rewritten.outputs = part.outputs.iter().map(|&output| values[output]).collect();
    Ok(Some(rewritten))
}

/// What becomes of one dependency.
struct Plan {
    gate: NodeId,
    trigger: NodeId,
    probability: f64,
    /// The events and spare gates that get an OR above them.
    targets: Vec<NodeId>,
    /// The dependents that stay.
    kept: Vec<NodeId>,
}

fn plans(part: &Part) -> Vec<Plan> {
    let watches_order = |id: NodeId| part.is_dynamic_gate(id) && !part.is_dependency(id);
    let readers = part.readers();
    let ordered = part.at_or_beneath(watches_order);
    let is_free = |id: NodeId| readers[id].iter().all(|&reader| !ordered[reader]);
    // The spare gate that is alone in reading an event.
    let owner = |event: NodeId| {
        let is_dependent = |&reader: &NodeId| part.is_dependency(reader) && part.nodes[reader].inputs()[0] != event;
        let mut others = readers[event].iter().copied().filter(|reader| !is_dependent(reader));
        let gate = others.next().filter(|&gate| part.kind(gate) == Some(GateKind::Spare) && is_free(gate));
        gate.filter(|_| others.next().is_none() && !part.outputs.contains(&event))
    };
    let mut plans = Vec::new();
    for (gate, node) in part.nodes.iter().enumerate() {
        let Some(GateKind::Dependency { probability }) = part.kind(gate) else { continue };
        let mut plan = Plan { gate, trigger: node.inputs()[0], probability, targets: Vec::new(), kept: Vec::new() };
        let mut dependents = node.inputs()[1..].to_vec();
        dependents.sort_unstable();
        dependents.dedup();
        let mut owned: BTreeMap<NodeId, Vec<NodeId>> = BTreeMap::new();
        for dependent in dependents {
            match owner(dependent) {
                Some(spare) => owned.entry(spare).or_default().push(dependent),
                None if is_free(dependent) => plan.targets.push(dependent),
                None => plan.kept.push(dependent),
            }
        }
        for (spare, dependents) in owned {
            if dependents.len() == part.nodes[spare].inputs().len() {
                plan.targets.push(spare);
            } else {
                plan.kept.extend(dependents);
            }
        }
        plans.push(plan);
    }
    keep_costly_coins(part, &mut plans);
    plans
}

/// A coin that is tossed at time 0 doubles a chain until its trigger fails, so none may end up in one.
fn keep_costly_coins(part: &Part, plans: &mut [Plan]) {
    if plans.iter().all(|plan| plan.kept.is_empty()) {
        return;
    }
    let mut is_trigger = vec![false; part.nodes.len()];
    plans.iter().for_each(|plan| is_trigger[plan.trigger] = true);
    let feeds_trigger = part.at_or_beneath(|id| is_trigger[id]);
    for plan in plans.iter_mut().filter(|plan| plan.probability < 1.0) {
        if !plan.kept.is_empty() || plan.targets.iter().any(|&target| feeds_trigger[target]) {
            plan.targets.clear();
            plan.kept = part.nodes[plan.gate].inputs()[1..].to_vec();
        }
    }
}

struct Unrolling {
    part: Part,
    /// For each of the old nodes, the node that stands for it after the rounds so far.
    values: Vec<NodeId>,
    /// The gates that have been added, by the old node that each belongs to and by its inputs.
    made: FxHashMap<(NodeId, Role, Vec<NodeId>), NodeId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Copy,
    Either,
    Both,
}

impl Unrolling {
    fn round(&mut self, old: &Part, region: &[NodeId], causes: &[Vec<(NodeId, Option<NodeId>)>], before: &[NodeId]) {
        for &id in region {
            self.values[id] = if causes[id].is_empty() {
                let inputs = old.nodes[id].inputs().iter().map(|&input| self.values[input]).collect();
                self.gate(old, id, Role::Copy, inputs)
            } else {
                let mut inputs = vec![id];
                for &(trigger, coin) in &causes[id] {
                    let cause = before[trigger];
                    inputs.push(coin.map_or(cause, |coin| self.gate(old, trigger, Role::Both, vec![cause, coin])));
                }
                self.gate(old, id, Role::Either, inputs)
            };
        }
    }

    fn gate(&mut self, old: &Part, like: NodeId, role: Role, inputs: Vec<NodeId>) -> NodeId {
        let kind = match (role, old.kind(like)) {
            (Role::Copy, Some(kind)) => kind,
            (Role::Both, _) => GateKind::And,
            _ => GateKind::Or,
        };
        let make = || self.part.push(&old.nodes[like], NodeKind::Gate(Gate { kind, inputs: inputs.clone() }));
        *self.made.entry((like, role, inputs.clone())).or_insert_with(make)
    }
}
