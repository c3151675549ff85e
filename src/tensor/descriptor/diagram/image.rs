//! Matrices on diagrams: the diagonal of a function, and the product with a transition.

use rustc_hash::FxHashMap;

use super::{Forest, IMAGE, Node, Role};

impl Forest<'_> {
    /// `Σ_x weights(source, x) · transition(x, y)`, as a function of the source and of the current state `y`.
    pub fn image(&mut self, weights: Node, transition: Node) -> Node {
        if weights == Node::ZERO || self.value(transition).is_some() {
            return self.product(weights, transition);
        }
        let key = (IMAGE, weights, transition);
        if let Some(known) = self.recall(key) {
            return known;
        }
        let variable = self.top_variable(weights).min(self.top_variable(transition));
        let (source, current) = (Role::Source.level(variable), Role::Current.level(variable));
        let result = if self.level(weights) == source {
            self.build(source, |forest, index| forest.image(forest.child(weights, source, index), transition))
        } else {
            let mut sums = vec![Node::ZERO; self.size(variable)];
            for from in 0..sums.len() {
                let below = self.child(weights, current, from);
                if below == Node::ZERO {
                    continue;
                }
                for (to, rest) in self.moves(transition, variable, from) {
                    let moved = self.image(below, rest);
                    sums[to] = self.sum(sums[to], moved);
                }
            }
            self.build(current, |_, index| sums[index])
        };
        self.remember(key, result)
    }

    /// The matrix with `function` on its diagonal.
    pub fn diagonal(&mut self, function: Node) -> Node {
        self.diagonal_from(0, function, &mut FxHashMap::default())
    }

    fn diagonal_from(&mut self, variable: usize, function: Node, known: &mut FxHashMap<(usize, Node), Node>) -> Node {
        if function == Node::ZERO || variable == self.variables() || self.refusal.is_some() {
            return function;
        }
        if let Some(&matrix) = known.get(&(variable, function)) {
            return matrix;
        }
        let current = Role::Current.level(variable);
        let matrix = self.build(Role::Source.level(variable), |forest, row| {
            let below = forest.diagonal_from(variable + 1, forest.child(function, current, row), known);
            forest.build(current, |_, column| if column == row { below } else { Node::ZERO })
        });
        known.insert((variable, function), matrix);
        matrix
    }

    /// The values to which the transition takes a variable's value `from`, each with the rest of the transition.
    pub fn moves(&self, transition: Node, variable: usize, from: usize) -> Vec<(usize, Node)> {
        let rest = self.child(transition, Role::Current.level(variable), from);
        let next = Role::Next.level(variable);
        let targets = if self.level(rest) == next { 0..self.size(variable) } else { from..from + 1 };
        targets.map(|to| (to, self.child(rest, next, to))).filter(|&(_, rest)| rest != Node::ZERO).collect()
    }
}
