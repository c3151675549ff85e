//! The most probable sets of a family, without looking at the others.
//!
//! Each node knows the cost `-ln P` of its best set. A walk that always takes the better branch finds the
//! best set of all, and each branch that it passes over becomes a candidate, with its exact cost.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::family::{EMPTY_SET, Family, NO_SETS};
use crate::budget::{Budget, Refusal};

/// The cost of an impossible leaf: more than any probability that can be written, and still finite.
const IMPOSSIBLE: f64 = 1e6;

impl Family {
    /// Up to `count` sets, the most probable first, given the probability of each leaf.
    pub fn most_probable(&self, count: usize, leaves: &[f64], budget: &Budget) -> Result<Vec<Vec<usize>>, Refusal> {
        let mut best = vec![f64::INFINITY, 0.0];
        best.extend(leaves.iter().map(|probability| (-probability.ln()).min(IMPOSSIBLE)));
        for branch in &self.branches {
            let [rest, factor, cofactor] = branch.children().map(|child| best[child]);
            best.push(rest.min(factor + cofactor));
        }
        let mut search = Search { family: self, best, links: vec![(NO_SETS, 0)], candidates: BinaryHeap::new() };
        search.offer(Candidate { cost: 0.0, nodes: [self.root, EMPTY_SET], waiting: 0, chosen: 0 });
        let (mut sets, mut listed) = (Vec::new(), 0usize);
        while let Some(candidate) = search.candidates.pop().filter(|_| sets.len() < count) {
            let set = search.complete(candidate);
            listed += set.len();
            sets.push(set);
            search.trim(count - sets.len());
            // Every listed event becomes a name of its own in the report.
            let bytes = listed.saturating_mul(64).saturating_add(search.links.len() * size_of::<(u32, u32)>());
            budget.check().and(budget.check_memory(bytes, "the list of cut sets"))?;
        }
        Ok(sets)
    }
}

/// The sets made of the chosen leaves, and of one set from each of `nodes` and from each waiting node.
#[derive(Clone, Copy)]
struct Candidate {
    cost: f64,
    nodes: [u32; 2],
    waiting: u32,
    chosen: u32,
}

struct Search<'a> {
    family: &'a Family,
    best: Vec<f64>,
    /// Lists with shared tails: a node, and the place of the next link. Place 0 ends them.
    links: Vec<(u32, u32)>,
    candidates: BinaryHeap<Candidate>,
}

impl Search<'_> {
    /// The candidate's best set. Its other sets are offered as new candidates.
    fn complete(&mut self, Candidate { cost, mut nodes, mut waiting, mut chosen }: Candidate) -> Vec<usize> {
        loop {
            if nodes[1] != EMPTY_SET {
                waiting = self.link(std::mem::replace(&mut nodes[1], EMPTY_SET), waiting);
            }
            if let Some(branch) = self.family.at(nodes[0]) {
                let [rest, factor, cofactor] = branch.children().map(|child| self.best[child]);
                let options = [[branch.factor, branch.cofactor], [branch.rest, EMPTY_SET]];
                let taken = usize::from(rest < factor + cofactor);
                self.offer(Candidate {
                    cost: cost + (rest - (factor + cofactor)).abs(),
                    nodes: options[1 - taken],
                    waiting,
                    chosen,
                });
                nodes = options[taken];
                continue;
            }
            if nodes[0] != EMPTY_SET {
                chosen = self.link(nodes[0], chosen);
            }
            if waiting == 0 {
                let places = std::iter::successors(Some(chosen), |&place| Some(self.links[place as usize].1));
                return places.map_while(|place| self.family.leaf(self.links[place as usize].0)).collect();
            }
            (nodes[0], waiting) = self.links[waiting as usize];
        }
    }

    fn offer(&mut self, candidate: Candidate) {
        if candidate.nodes[0] != NO_SETS {
            self.candidates.push(candidate);
        }
    }

    /// Forgets candidates that cannot be among the next `wanted`.
    fn trim(&mut self, wanted: usize) {
        if self.candidates.len() > 2 * wanted + 1_000 {
            let mut candidates = std::mem::take(&mut self.candidates).into_vec();
            candidates.select_nth_unstable_by(wanted, |left, right| right.cmp(left));
            candidates.truncate(wanted);
            self.candidates = candidates.into();
        }
    }

    fn link(&mut self, node: u32, next: u32) -> u32 {
        self.links.push((node, next));
        self.links.len() as u32 - 1
    }
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |candidate: &Self| (candidate.nodes, candidate.waiting, candidate.chosen);
        other.cost.total_cmp(&self.cost).then_with(|| key(self).cmp(&key(other)))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other) == Ordering::Equal
    }
}

impl Eq for Candidate {}
