//! One failure of one tree, in the forms that the engines take.

use std::borrow::Cow;
use std::rc::Rc;

use super::modules::Modules;
use crate::analysis::question::{Answer, Question};
use crate::analysis::static_tree::StaticAnalysis;
use crate::budget::{Budget, Refusal};
use crate::diagnostic::Diagnostic;
use crate::markov::fault_tree::{Part, Reductions, is_repaired, stranded_gates};
use crate::model::law::Law;
use crate::model::tree::{FaultTree, GateKind, Node, NodeId, NodeKind};

pub(super) struct Subject<'a> {
    tree: &'a FaultTree,
    top: NodeId,
    history: Vec<NodeId>,
    pub reductions: Reductions,
    /// Whether any dynamic gate can influence the failure.
    pub is_dynamic: bool,
    /// Cut only when needed, as a large static tree never needs it.
    part: Option<Rc<Part>>,
    statics: StaticAnalysis<'a>,
    pub modules: Modules,
}

impl<'a> Subject<'a> {
    pub fn new(
        tree: &'a FaultTree,
        top: NodeId,
        history: Vec<NodeId>,
        reductions: Reductions,
    ) -> Result<Self, Refusal> {
        let (statics, modules) = (StaticAnalysis::new(tree, top), Modules::new(reductions));
        let mut subject = Self { tree, top, history, reductions, is_dynamic: false, part: None, statics, modules };
        if tree.nodes.iter().filter_map(Node::gate).any(|gate| gate.kind.is_dynamic()) {
            subject.is_dynamic = subject.part()?.is_dynamic();
        }
        Ok(subject)
    }

    pub fn is_about(&self, top: NodeId, history: &[NodeId]) -> bool {
        self.top == top && self.history == history
    }

    pub fn name(&self) -> &'a str {
        &self.tree.nodes[self.top].name
    }

    /// Tells this subject's chains from those of any other.
    pub fn key(&self) -> String {
        format!("{} {:?}", self.top, self.history)
    }

    /// All that can influence the failure.
    pub fn part(&mut self) -> Result<Rc<Part>, Refusal> {
        let part = match self.part.take() {
            Some(part) => part,
            None => Rc::new(Part::of(self.tree, &[self.top], &self.history)?),
        };
        Ok(Rc::clone(self.part.insert(part)))
    }

    /// Whether a diagram gives the time of the first failure.
    pub fn diagram_has_first_failure(&mut self) -> bool {
        !self.is_dynamic && self.statics.first_passage_obstacle().is_none()
    }

    pub fn answer_statically(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        match self.static_tree(budget)? {
            (Cow::Borrowed(_), _) => self.statics.answer(question, budget),
            (Cow::Owned(tree), top) => StaticAnalysis::new(&tree, top).answer(question, budget),
        }
    }

    /// A tree and its top for the engines that know nothing of order, or why there is none.
    pub fn static_tree(&mut self, budget: &Budget) -> Result<(Cow<'a, FaultTree>, NodeId), Refusal> {
        if self.is_dynamic {
            let part = self.part()?;
            let rewritten =
                part.as_static(budget)?.filter(|_| !self.tree.is_uncertain()).ok_or_else(|| order_matters(&part))?;
            let Part { mut nodes, outputs, history, .. } = rewritten;
            fail_at_start(&mut nodes, &history)?;
            return Ok((Cow::Owned(FaultTree::new(nodes, outputs.clone())), outputs[0]));
        }
        let mut tree = Cow::Borrowed(self.tree);
        if !self.history.is_empty() {
            // Drawing the uncertain parameters anew would undo the failures.
            tree.to_mut().uncertainty = None;
            fail_at_start(&mut tree.to_mut().nodes, &self.history)?;
        }
        Ok((tree, self.top))
    }

    /// What the user should know about how the tree was read.
    pub fn warnings(&self) -> Vec<Diagnostic> {
        let Some(part) = self.part.as_ref().filter(|_| self.is_dynamic) else { return Vec::new() };
        let sleeps = part.at_or_above(|id| part.nodes[id].event().is_some_and(|event| event.dormancy != 1.0));
        let gates = part.nodes.iter().filter_map(Node::gate).filter(|gate| gate.kind == GateKind::Spare);
        let awake = gates.flat_map(|gate| &gate.inputs[1..]).filter(|&&id| part.awake[id] && sleeps[id]);
        let stranded = stranded_gates(self.tree).into_iter().map(|id| &self.tree.nodes[id]);
        let matters = |gate: &&Node| part.nodes.iter().any(|node| node.name == gate.name);
        awake.map(|&id| always_active(&part.nodes[id])).chain(stranded.filter(matters).map(never_active)).collect()
    }
}

fn always_active(spare: &Node) -> Diagnostic {
    let message =
        format!("the spare `{}` is active from the start, as the top event also uses it directly", spare.name);
    let hint = "Its dormancy has no effect. To keep it dormant, use it only through spare gates.";
    Diagnostic::warning(message, hint).at(spare.span)
}

fn never_active(gate: &Node) -> Diagnostic {
    let message = format!(
        "the spare gate `{}` is never activated, so even its primary stays dormant: as in Storm, gates outside the top \
         event that read both it and one of its inputs make it part of that input's module",
        gate.name
    );
    let hint =
        "If it should run from the start, let those gates read an event of their own, and fail that with an `fdep`.";
    Diagnostic::warning(message, hint).at(gate.span)
}

/// Why an engine for static trees does not apply.
pub(super) fn order_matters(part: &Part) -> Refusal {
    let hint = "Ask for the unreliability or the MTTF, by the method `auto`, `chain`, `partial` or `simulation`.";
    let dynamic = part.nodes.iter().filter_map(|node| Some((node, node.gate().filter(|gate| gate.kind.is_dynamic())?)));
    match dynamic.min_by_key(|(_, gate)| matches!(gate.kind, GateKind::Dependency { .. })) {
        Some((node, gate)) => {
            let message = format!("the {} `{}` makes the order of failures matter", gate.kind.noun(), node.name);
            Refusal::unsupported(message, hint).at(node.span)
        }
        None => Refusal::unsupported("the order of failures matters", hint),
    }
}

/// Gives these events, which no dynamic gate reads, the laws of events that are failed at time 0.
pub(super) fn fail_at_start(nodes: &mut [Node], events: &[NodeId]) -> Result<(), Refusal> {
    for &id in events {
        let (is_repaired, Node { name, span, kind }) = (is_repaired(&nodes[id]), &mut nodes[id]);
        let NodeKind::Event(event) = kind else { continue };
        event.law = match event.law {
            _ if !is_repaired => Law::Constant(1.0),
            Law::Exponential { rate, phases: 1, repair } | Law::Glm { rate, repair, .. } => {
                Law::Glm { on_demand: 1.0, rate, repair }
            }
            _ => {
                let message = format!("the law of `{name}` cannot start in the failed state");
                return Err(Refusal::unsupported(message, "Give it a failure rate and a repair rate.").at(*span));
            }
        };
    }
    Ok(())
}
