//! The Kronecker sum of the components' generators, restricted to the working states.
//!
//! A channel is a node while the component that moves is still to come, and after it the pair of nodes
//! of the states before and after the move. Moves out of the set are followed in the same way, so the
//! rate of failure is a sum of positive terms, and never a difference.

use super::{Components, Targets};
use crate::budget::{Budget, Refusal};
use crate::tensor::{Link, Numbering, Operator, Train};

/// Every chain of arcs is a state, a component, and either its move or its share of the diagonal.
pub(super) struct Generator<'a> {
    system: &'a Components,
    arcs: Vec<Vec<Arc>>,
    /// The channels after the last mode.
    ends: Vec<Channel>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Channel {
    Before(usize),
    /// The target has no node once it is known to have failed.
    After {
        source: usize,
        target: Option<usize>,
    },
}

struct Arc {
    left: usize,
    right: usize,
    source: usize,
    target: Option<usize>,
    role: Role,
}

#[derive(Clone, Copy)]
enum Role {
    /// Another component moves.
    Idle,
    Diagonal,
    Move,
}

/// The factor of a mode's state in the scaling.
pub(super) type Scaling<'a> = dyn Fn(usize, usize) -> f64 + 'a;

impl<'a> Generator<'a> {
    pub fn new(system: &'a Components, budget: &Budget) -> Result<Self, Refusal> {
        let (mut all_arcs, mut channels, mut bytes) = (Vec::new(), vec![Channel::Before(0)], 0);
        for (mode, component) in system.working.modes().iter().zip(&system.components) {
            let (targets, leaving) = (Targets::new(mode, component), mode.leaving());
            let (mut arcs, mut next) = (Vec::new(), Numbering::default());
            for (left, &channel) in channels.iter().enumerate() {
                let (Channel::Before(node) | Channel::After { source: node, .. }) = channel;
                for &source in &leaving[node] {
                    let edge = mode.edges[source];
                    let after = |target: Option<usize>| Channel::After {
                        source: edge.to,
                        target: target.map(|target| mode.edges[target].to),
                    };
                    let mut add =
                        |right, target, role| arcs.push(Arc { left, right: next.number(right), source, target, role });
                    if let Channel::After { target, .. } = channel {
                        let target = target.and_then(|node| targets.edge(node, edge.state));
                        add(after(target), target, Role::Idle);
                        continue;
                    }
                    add(Channel::Before(edge.to), Some(source), Role::Idle);
                    let (state, rate) = component.next(edge.state);
                    if rate > 0.0 {
                        add(after(Some(source)), Some(source), Role::Diagonal);
                        add(after(targets.edge(node, state)), targets.edge(node, state), Role::Move);
                    }
                }
            }
            // The operators that are made from the arcs are copied and mirrored several times.
            bytes = (8 * size_of_val(arcs.as_slice())).saturating_add(bytes);
            budget.check_memory(bytes, "the generator's tensor train")?;
            budget.check()?;
            all_arcs.push(arcs);
            channels = next.items;
        }
        Ok(Self { system, arcs: all_arcs, ends: channels })
    }

    /// Minus the generator, scaled.
    pub fn matrix(&self, scaling: &Scaling) -> Operator {
        self.operator(Channel::After { source: 0, target: Some(0) }, &|mode, state, arc| {
            let (next, rate) = self.system.components[mode].next(state);
            let value = match arc.role {
                Role::Idle => 1.0,
                Role::Diagonal => rate,
                Role::Move => -rate * scaling(mode, state) / scaling(mode, next),
            };
            Some((arc.target?, value))
        })
    }

    /// The rate at which the system fails from each working state, scaled.
    pub fn exits(&self, scaling: &Scaling, budget: &Budget) -> Result<Train, Refusal> {
        let exits = self.operator(Channel::After { source: 0, target: None }, &|mode, state, arc| {
            let rate = match arc.role {
                Role::Idle => 1.0,
                Role::Diagonal => return None,
                Role::Move => self.system.components[mode].next(state).1,
            };
            Some((arc.source, rate * scaling(mode, state)))
        });
        budget.check_memory(exits.diagonal_bytes().saturating_mul(8), "the train of failure rates")?;
        Ok(exits.diagonal())
    }

    /// The chains that finish in `end`; `entry(mode, state, arc)` gives an arc's column and value.
    fn operator(&self, end: Channel, entry: &Entry) -> Operator {
        let mut all_links = Vec::new();
        for (position, (mode, arcs)) in self.system.working.modes().iter().zip(&self.arcs).enumerate() {
            let is_last = position + 1 == self.arcs.len();
            let link = |arc: &Arc| {
                let (column, value) = entry(position, mode.edges[arc.source].state, arc)?;
                let right = if is_last { (self.ends[arc.right] == end).then_some(0)? } else { arc.right };
                Some(Link { left: arc.left, right, row: arc.source, column, value })
            };
            all_links.push(arcs.iter().filter_map(link).collect());
        }
        Operator::new(&self.system.working, all_links)
    }
}

type Entry<'a> = dyn Fn(usize, usize, &Arc) -> Option<(usize, f64)> + 'a;
