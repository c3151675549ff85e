//! Strongly connected components, by Tarjan's algorithm with an explicit stack.

use crate::markov::graph::Graph;

const UNSEEN: u32 = u32::MAX;

/// The components of a graph, each after all that it leads to.
pub(in crate::markov) struct Components {
    /// The states, component by component, and increasing within each.
    order: Vec<u32>,
    starts: Vec<u32>,
    /// Where each state stands in `order`.
    places: Vec<u32>,
}

impl Components {
    pub fn of(graph: &Graph) -> Self {
        Self::along(graph.states(), |state| graph.rows.columns(state))
    }

    pub fn along<'a>(states: usize, successors: impl Fn(usize) -> &'a [u32]) -> Self {
        let mut found = Self { order: Vec::with_capacity(states), starts: vec![0], places: vec![UNSEEN; states] };
        // The lowest place on `waiting` that each state is known to reach; above any, once it has its component.
        let mut lowest = vec![UNSEEN; states];
        let mut waiting: Vec<u32> = Vec::new();
        // A state, its place on `waiting`, and the number of its successors that are dealt with.
        let mut path: Vec<(u32, u32, u32)> = Vec::new();
        // Breadth-first numbers mostly rise along moves, so this order keeps memory accesses close together.
        for root in (0..states).rev() {
            let mut unseen = (lowest[root] == UNSEEN).then_some(root as u32);
            loop {
                if let Some(state) = unseen.take() {
                    lowest[state as usize] = waiting.len() as u32;
                    path.push((state, waiting.len() as u32, 0));
                    waiting.push(state);
                }
                let Some((state, place, done)) = path.last_mut() else { break };
                for &next in &successors(*state as usize)[*done as usize..] {
                    if lowest[next as usize] == UNSEEN {
                        unseen = Some(next);
                        break;
                    }
                    lowest[*state as usize] = lowest[*state as usize].min(lowest[next as usize]);
                    *done += 1;
                }
                if unseen.is_none() {
                    if lowest[*state as usize] == *place {
                        let members = &mut waiting[*place as usize..];
                        members.iter().for_each(|&member| lowest[member as usize] = UNSEEN - 1);
                        found.add(members);
                        waiting.truncate(*place as usize);
                    }
                    path.pop();
                }
            }
        }
        found
    }

    fn add(&mut self, members: &mut [u32]) {
        members.sort_unstable();
        for &member in &*members {
            self.places[member as usize] = self.order.len() as u32;
            self.order.push(member);
        }
        self.starts.push(self.order.len() as u32);
    }

    pub fn iter(&self) -> impl Iterator<Item = Component<'_>> {
        self.starts.windows(2).map(|ends| Component {
            members: &self.order[ends[0] as usize..ends[1] as usize],
            start: ends[0],
            places: &self.places,
        })
    }
}

/// States that can all reach one another.
#[derive(Clone, Copy)]
pub(in crate::markov) struct Component<'a> {
    pub members: &'a [u32],
    start: u32,
    places: &'a [u32],
}

impl Component<'_> {
    pub fn states(&self) -> impl Iterator<Item = usize> + '_ {
        self.members.iter().map(|&member| member as usize)
    }

    /// Where `state` stands among the members, if it is one.
    #[inline]
    pub fn place(&self, state: usize) -> Option<usize> {
        Some(self.places[state].wrapping_sub(self.start) as usize).filter(|&place| place < self.members.len())
    }

    /// Whether it is never left.
    pub fn is_closed(&self, graph: &Graph) -> bool {
        self.states().all(|state| graph.rows.row(state).all(|(to, _)| self.place(to).is_some()))
    }

    /// Whether a free choice can be met again and again.
    pub fn repeats_choice(&self, graph: &Graph) -> bool {
        self.members.len() > 1 && graph.has_choices() && self.states().any(|state| graph.is_choice(state))
    }
}
