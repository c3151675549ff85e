//! From a static fault tree to its components and the shape of the states in which it works.

use crate::boolean::PlainDiagram;
use crate::budget::{Budget, Refusal};
use crate::limits;
use crate::model::law::Law;
use crate::model::tree::{FaultTree, Node, NodeId};
use crate::numeric::Probability;
use crate::tensor::{Component, Components, Edge, Numbering, Shape};

/// The diagram's terminal on which the top event has not occurred.
const WORKING: usize = 0;

pub(super) enum Working {
    /// The top event is true from the start and for ever, or never is.
    Constant { is_failed: bool },
    /// With the event of each mode.
    Varying(Components, Vec<NodeId>),
}

pub(super) fn working_states(tree: &FaultTree, top: NodeId, budget: &Budget) -> Result<Working, Refusal> {
    let diagram = PlainDiagram::new(tree, top, limits::TRAIN_DIAGRAM_NODES, budget)?;
    let components: Vec<_> =
        diagram.events.iter().map(|&event| component(&tree.nodes[event])).collect::<Result<_, _>>()?;
    let can_work = can_work(&diagram, &components);
    if components.is_empty() || !can_work[diagram.root] {
        return Ok(Working::Constant { is_failed: !can_work[diagram.root] });
    }
    let (mut modes, mut nodes, mut bytes) = (Vec::new(), vec![diagram.root], 0_usize);
    for (level, component) in components.iter().enumerate() {
        bytes = nodes.len().saturating_mul(8 * size_of::<Edge>() * (component.phases + 1)).saturating_add(bytes);
        budget.check_memory(bytes, "the diagram of the working states")?;
        budget.check()?;
        let (mut edges, mut next) = (Vec::new(), Numbering::default());
        for (from, &node) in nodes.iter().enumerate() {
            let children =
                component.states().map(|state| (state, diagram.child(node, level, state == component.failed())));
            let working = children.filter(|&(_, child)| can_work[child]);
            edges.extend(working.map(|(state, child)| Edge { from, to: next.number(child), state }));
        }
        modes.push(edges);
        nodes = next.items;
    }
    Ok(Working::Varying(
        Components { components, working: Shape::new(modes), is_monotone: diagram.monotone },
        diagram.events,
    ))
}

/// For each node, whether states that the components can be in lead from it to the working terminal.
fn can_work(diagram: &PlainDiagram, components: &[Component]) -> Vec<bool> {
    let mut can_work = vec![false; diagram.nodes.len()];
    can_work[WORKING] = true;
    for (node, decision) in diagram.nodes.iter().enumerate() {
        if let Some(component) = components.get(decision.level) {
            let child = |state| if state == component.failed() { decision.high } else { decision.low };
            can_work[node] = component.states().any(|state| can_work[child(state)]);
        }
    }
    can_work
}

fn component(event: &Node) -> Result<Component, Refusal> {
    let (phases, rate, repair, initially) = match event.event().map(|event| &event.law) {
        Some(&Law::Constant(probability)) => (1, 0.0, 0.0, probability),
        Some(&Law::Exponential { rate, phases, repair }) => (phases as usize, rate, repair, 0.0),
        Some(&Law::Glm { on_demand, rate, repair }) => (1, rate, repair, on_demand),
        Some(law)
            if !law.is_timed()
                && let Some(probability) = law.probability(0.0) =>
        {
            (1, 0.0, 0.0, probability.p)
        }
        _ => {
            let message = format!("tensor trains need constant rates, which `{}` does not have", event.name);
            return Err(Refusal::unsupported(message, "Use the method `auto`.").at(event.span));
        }
    };
    Ok(Component { phases, rate, repair, initially: Probability::given(initially) })
}
