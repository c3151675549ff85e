//! The flows of a state.
//!
//! Flows that read one another form a group, and groups are solved in the order of their dependence.
//! Within a group all flows start unknown; a rule with a true condition and a known value sets its flow,
//! until none can. The flows still unknown take their reset values, and then every rule must hold.

use super::components::Components;
use super::{Assignment, GuardedSystem};
use crate::budget::{Cause, Refusal};
use crate::sorting::SharedSort;

/// A strongly connected group of flows, with the rules that assign them.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlowGroup {
    pub flows: Vec<usize>,
    pub rules: Vec<Assignment>,
    /// Whether some rule reads a flow of the group. If not, the group has one flow.
    pub cyclic: bool,
    /// The variables outside the group that its rules read, in increasing order.
    pub inputs: Vec<usize>,
}

impl FlowGroup {
    pub fn can_contradict(&self) -> bool {
        self.cyclic || self.rules.len() > 1
    }
}

/// Sorts the rules for the `flows` into groups, each after those that it reads.
pub(crate) fn group_flows(flows: std::ops::Range<usize>, mut rules: Vec<Assignment>) -> Vec<FlowGroup> {
    let mut reads = vec![Vec::new(); flows.end];
    for rule in &rules {
        let mut note = |variable| reads[rule.variable].push(variable);
        rule.condition.visit_variables(&mut note);
        rule.value.visit_variables(&mut note);
    }
    let Components { of_node: group_of, count, order } = Components::of(&reads, flows.start);
    let mut groups = vec![FlowGroup::default(); count];
    for flow in flows {
        let group = &mut groups[group_of[flow]];
        group.flows.push(flow);
        for &read in &reads[flow] {
            if group_of[read] == group_of[flow] { group.cyclic = true } else { group.inputs.push(read) }
        }
    }
    // Neighbours then follow one another, and a loop settles in few passes however it was written.
    rules.shared_sort_by_key(|rule| order[rule.variable]);
    for rule in rules {
        groups[group_of[rule.variable]].rules.push(rule);
    }
    for group in &mut groups {
        group.inputs.sort_unstable();
        group.inputs.dedup();
    }
    groups
}

impl GuardedSystem {
    /// Derives every flow in `values` from the state variables there.
    pub fn settle(&self, values: &mut [f64]) -> Result<(), Refusal> {
        self.assertion.iter().try_for_each(|group| self.settle_group(group, values))
    }

    /// Derives the flows of one group, whose inputs must be up to date.
    pub fn settle_group(&self, group: &FlowGroup, values: &mut [f64]) -> Result<(), Refusal> {
        if !group.cyclic {
            return self.settle_lone(group, values);
        }
        group.flows.iter().for_each(|&flow| values[flow] = f64::NAN);
        let fire = |values: &mut [f64], rule: &Assignment| {
            let fires = values[rule.variable].is_nan() && rule.condition.holds(values);
            if fires {
                values[rule.variable] = rule.value.evaluate(values);
            }
            fires && !values[rule.variable].is_nan()
        };
        // Passes alternate in direction, so that a line of `:=:` settles at once from either end.
        while group.rules.iter().filter(|rule| fire(values, rule)).count() > 0
            && group.rules.iter().rev().filter(|rule| fire(values, rule)).count() > 0
        {}
        for &flow in &group.flows {
            if values[flow].is_nan() {
                values[flow] = self.variables[flow].initial;
            }
        }
        for rule in &group.rules {
            let value = self.assigned(rule, values)?;
            if let Some(value) = value.filter(|&value| value != values[rule.variable]) {
                return Err(self.contradiction(rule.variable, values[rule.variable], value, values));
            }
        }
        Ok(())
    }

    fn settle_lone(&self, group: &FlowGroup, values: &mut [f64]) -> Result<(), Refusal> {
        let (flow, mut found) = (group.flows[0], None);
        for rule in &group.rules {
            match (found, self.assigned(rule, values)?) {
                (Some(first), Some(second)) if first != second => {
                    return Err(self.contradiction(flow, first, second, values));
                }
                (_, value) => found = found.or(value),
            }
        }
        values[flow] = found.unwrap_or(self.variables[flow].initial);
        Ok(())
    }

    fn contradiction(&self, flow: usize, first: f64, second: f64, values: &[f64]) -> Refusal {
        let variable = &self.variables[flow];
        let (first, second) = (self.show(&variable.kind, first), self.show(&variable.kind, second));
        let message = format!(
            "the assertion makes `{}` both {first} and {second} in the state {}",
            variable.name,
            self.describe(values)
        );
        let hint = "Let only one rule apply. A source that feeds `:=:` is written `if up then flow := true;`.";
        Refusal::new(Cause::Model, message, hint).at(variable.span)
    }
}
