//! Draws the laws of the events whose parameters are uncertain.

use super::evaluate::Evaluator;
use super::{DeclaredTree, ElementKind, Formula, Function, Group, Operation, Parameter, order};
use crate::model::law::Law;
use crate::model::tree::NodeId;
use crate::numeric::Random;

/// The declarations that a sample changes.
#[derive(Debug)]
pub(crate) struct Uncertainty {
    parameters: Vec<Parameter>,
    events: Vec<(NodeId, Formula)>,
    /// Each group with its subsets, whose events are numbered from the node given.
    groups: Vec<(Group, Vec<Vec<usize>>, NodeId)>,
}

impl Uncertainty {
    /// None if no law is uncertain. `nodes` has each element's node, and `group_nodes` each group's first.
    pub(super) fn of(tree: &DeclaredTree, nodes: &[NodeId], group_nodes: &[NodeId]) -> Option<Self> {
        let mut uncertain = vec![false; tree.parameters.len()];
        for index in order::of_parameters(&tree.parameters, &mut Vec::new()) {
            uncertain[index] =
                tree.parameters[index].formula.as_ref().is_some_and(|formula| varies(formula, &uncertain));
        }
        let events: Vec<_> = (tree.elements.iter().zip(nodes))
            .filter_map(|(element, &node)| match &element.kind {
                ElementKind::Event { law, .. } if varies(law, &uncertain) => Some((node, law.clone())),
                _ => None,
            })
            .collect();
        let groups: Vec<_> = (tree.groups.iter().zip(group_nodes))
            .filter(|(group, _)| group.factors.iter().chain([&group.law]).any(|formula| varies(formula, &uncertain)))
            .filter_map(|(group, &first)| Some((group.clone(), group.subsets().ok()?, first)))
            .collect();
        (events.len() + groups.len() > 0).then(|| Self { parameters: tree.parameters.clone(), events, groups })
    }

    /// One sample; none if it makes some formula undefined. A parameter is drawn once for all its uses.
    pub fn sample(&self, random: &mut Random) -> Option<Vec<(NodeId, Law)>> {
        let mut evaluator = Evaluator::new(&self.parameters, Some(random), &mut Vec::new());
        let mut laws = Vec::with_capacity(self.events.len());
        for (node, formula) in &self.events {
            laws.push((*node, evaluator.law(formula).ok()?));
        }
        for (group, subsets, first) in &self.groups {
            laws.extend((*first..).zip(group.laws(subsets, &mut evaluator).ok()?));
        }
        Some(laws)
    }
}

fn varies(formula: &Formula, uncertain: &[bool]) -> bool {
    formula.operations().any(|operation| match operation {
        Operation::Call(Function::Deviate(_), _) => true,
        Operation::Parameter(index) => uncertain[index],
        _ => false,
    })
}
