//! Checks a declared tree, and turns it into the numeric one.

use std::rc::Rc;

use super::evaluate::{Evaluator, Fault, TimeFormula};
use super::laws::Range;
use super::{DeclaredTree, Element, ElementKind, Group, Uncertainty, gates, order};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::model::law::Law;
use crate::model::tree::{Event, FaultTree, Gate, GateKind, Node, NodeId, NodeKind};

impl DeclaredTree {
    /// The tree, unless `diagnostics` holds an error by the end; and each parameter's value, if it is a number.
    pub fn build(&self, diagnostics: &mut Vec<Diagnostic>) -> (Option<FaultTree>, Vec<Option<f64>>) {
        let evaluator = Evaluator::new(&self.parameters, None, diagnostics);
        let values = evaluator.numbers();
        let order = order::of_elements(&self.elements, diagnostics);
        let count = self.elements.len();
        let (nodes, node_of, causes) = (Vec::with_capacity(count), vec![0; count], vec![Vec::new(); count]);
        let mut builder = Builder { elements: &self.elements, evaluator, diagnostics, nodes, node_of, causes };
        let group_nodes: Vec<NodeId> = self.groups.iter().map(|group| builder.add_group(group)).collect();
        for index in order {
            builder.add_element(index);
        }
        let Builder { nodes, node_of, .. } = builder;
        if nodes.len() > limits::ELEMENTS {
            let message = format!("the tree has more than {} gates and events", limits::ELEMENTS);
            diagnostics.push(Diagnostic::error(message, "Analyse its independent parts separately."));
        }
        if self.tops.is_empty() || diagnostics.iter().any(Diagnostic::is_error) {
            return (None, values);
        }
        let mut tree = FaultTree::new(nodes, self.tops.iter().map(|&top| node_of[top]).collect());
        tree.uncertainty = Uncertainty::of(self, &node_of, &group_nodes).map(Rc::new);
        (Some(tree), values)
    }
}

struct Builder<'a> {
    elements: &'a [Element],
    evaluator: Evaluator<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    nodes: Vec<Node>,
    node_of: Vec<NodeId>,
    /// For each member of a group, the events that fail it.
    causes: Vec<Vec<NodeId>>,
}

impl Builder<'_> {
    /// Adds the group's events, and gives the first.
    fn add_group(&mut self, group: &Group) -> NodeId {
        let first = self.nodes.len();
        if first > limits::ELEMENTS {
            return first;
        }
        let expanded =
            group.subsets().map_err(Some).and_then(|subsets| Ok((group.laws(&subsets, &mut self.evaluator)?, subsets)));
        let (laws, subsets) = self.or_report(expanded).unwrap_or_default();
        for (law, subset) in laws.into_iter().zip(subsets) {
            let members = subset.iter().map(|&place| group.members[place]);
            let names: Vec<&str> = members.clone().map(|member| self.elements[member].name.as_str()).collect();
            let span = if let [only] = subset[..] { self.elements[group.members[only]].span } else { group.span };
            members.for_each(|member| self.causes[member].push(self.nodes.len()));
            let kind = NodeKind::Event(Event { law, dormancy: 1.0, house: false });
            self.nodes.push(Node { name: format!("[{}]", names.join(" ")), span, kind });
        }
        first
    }

    fn add_element(&mut self, index: usize) {
        let element = &self.elements[index];
        let kind = self.node_kind(index);
        if let Some(kind) = self.or_report(kind) {
            self.node_of[index] = self.nodes.len();
            self.nodes.push(Node { name: element.name.clone(), span: element.span, kind });
        }
    }

    fn node_kind(&mut self, index: usize) -> Result<NodeKind, Fault> {
        let element = &self.elements[index];
        Ok(match &element.kind {
            ElementKind::Gate { kind, probability, .. } => {
                let inputs = gates::checked_inputs(element, *kind, self.elements, self.diagnostics);
                let kind = match probability {
                    Some(formula) => GateKind::Dependency {
                        probability: self.evaluator.constant(formula, "probability", Range::Probability)?,
                    },
                    None => *kind,
                };
                NodeKind::Gate(Gate { kind, inputs: inputs.into_iter().map(|input| self.node_of[input]).collect() })
            }
            ElementKind::Event { law, dormancy } => {
                let factor = |formula| self.evaluator.constant(formula, "dormancy factor", Range::Probability);
                let dormancy = dormancy.as_ref().map_or(Ok(1.0), factor);
                let dormancy = self.or_report(dormancy).unwrap_or(1.0);
                NodeKind::Event(Event { law: self.evaluator.law(law)?, dormancy, house: false })
            }
            ElementKind::Unquantified => {
                NodeKind::Event(Event { law: Law::OfTime(TimeFormula::undefined()), dormancy: 1.0, house: false })
            }
            ElementKind::House(state) => {
                NodeKind::Event(Event { law: Law::Constant(f64::from(u8::from(*state))), dormancy: 1.0, house: true })
            }
            ElementKind::Member => {
                NodeKind::Gate(Gate { kind: GateKind::Or, inputs: std::mem::take(&mut self.causes[index]) })
            }
            ElementKind::Broken => return Err(None),
        })
    }

    fn or_report<T>(&mut self, result: Result<T, Fault>) -> Option<T> {
        result.map_err(|fault| self.diagnostics.extend(fault)).ok()
    }
}
