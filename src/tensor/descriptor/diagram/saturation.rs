//! Reachability by saturation (Ciardo, Lüttgen and Siminiceanu), constrained to a set.
//!
//! A node is saturated when no transition that starts at or below its variable adds a state to it.
//! Nodes are saturated from the bottom up, so the diagram stays near its final size throughout.

use rustc_hash::FxHashMap;

use super::{Forest, Node, Role};

/// Whether transitions are followed or traced back.
#[derive(Clone, Copy)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

impl Forest<'_> {
    /// The states that `start` reaches, or that reach it, by paths that lie wholly in `within`.
    pub fn closure(&mut self, start: Node, transitions: &[Node], direction: Direction, within: Node) -> Node {
        let mut by_variable = vec![Vec::new(); self.variables() + 1];
        for &transition in transitions {
            by_variable[self.top_variable(transition)].push(transition);
        }
        let start = self.product(start, within);
        Saturation { forest: self, by_variable: &by_variable, direction, known: FxHashMap::default() }.fire(
            0,
            start,
            Node::ONE,
            within,
        )
    }
}

struct Saturation<'f, 'a> {
    forest: &'f mut Forest<'a>,
    by_variable: &'f [Vec<Node>],
    direction: Direction,
    known: FxHashMap<(usize, Node, Node, Node), Node>,
}

impl Saturation<'_, '_> {
    /// The saturated image of `set`, from `variable` down. The transition `Node::ONE` changes nothing.
    fn fire(&mut self, variable: usize, set: Node, transition: Node, within: Node) -> Node {
        if set == Node::ZERO || within == Node::ZERO || self.forest.refusal.is_some() {
            return Node::ZERO;
        }
        if variable == self.forest.variables() {
            return Node::ONE;
        }
        let key = (variable, set, transition, within);
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let level = Role::Current.level(variable);
        let before: Vec<Node> =
            (0..self.forest.size(variable)).map(|index| self.forest.child(set, level, index)).collect();
        let mut children = vec![Node::ZERO; before.len()];
        for (from, to, rest) in self.steps(transition, variable) {
            self.add(variable, before[from], rest, within, to, &mut children);
        }
        self.saturate(variable, within, &mut children);
        let result = self.forest.build(level, |_, index| children[index]);
        // The table is only a cache, and must not outgrow the diagrams, which the budget watches.
        if self.known.len() > self.forest.cache.len().max(1 << 20) {
            self.known.clear();
        }
        self.known.insert(key, result);
        self.known.insert((variable, result, Node::ONE, within), result);
        result
    }

    fn saturate(&mut self, variable: usize, within: Node, children: &mut [Node]) {
        let transitions = &self.by_variable[variable];
        let mut steps: Vec<_> = transitions.iter().flat_map(|&transition| self.steps(transition, variable)).collect();
        loop {
            let before = children.to_vec();
            for &(from, to, rest) in &steps {
                self.add(variable, children[from], rest, within, to, children);
            }
            if before == children || self.forest.refusal.is_some() {
                return;
            }
            // Tokens may flow either way along the order.
            steps.reverse();
        }
    }

    fn add(&mut self, variable: usize, below: Node, rest: Node, within: Node, to: usize, children: &mut [Node]) {
        let allowed = self.forest.child(within, Role::Current.level(variable), to);
        let reached = self.fire(variable + 1, below, rest, allowed);
        children[to] = self.forest.union(children[to], reached);
    }

    /// The transition's changes of one variable in the direction of the search, each with the rest of it.
    fn steps(&mut self, transition: Node, variable: usize) -> Vec<(usize, usize, Node)> {
        let mut steps = Vec::new();
        for from in 0..self.forest.size(variable) {
            steps.extend(self.forest.moves(transition, variable, from).into_iter().map(
                |(to, rest)| match self.direction {
                    Direction::Forward => (from, to, rest),
                    Direction::Backward => (to, from, rest),
                },
            ));
        }
        self.forest.spend(steps.len());
        steps
    }
}
