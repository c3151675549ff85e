//! Orders variables so that those which act on each other lie close together.
//!
//! The places of a small invariant move as one group. The cost of an order is the summed span of the
//! couplings. The declared order, a Cuthill-McKee order and their FORCE refinements (Aloul, Markov
//! and Sakallah) compete, and the winner is polished by sifting.

use crate::sorting::SharedSort;

/// The most variables in a group.
const GROUP: usize = 12;
/// Couplings of more groups than this span nearly everything in any order, and are left out.
const COUPLING: usize = 32;
/// How far sifting moves a group each way.
const WINDOW: usize = 12;
const PASSES: usize = 8;
const FORCE_STEPS: usize = 30;

/// The numbers below `count` in a good order. Couplings and invariants are sets of such numbers.
pub(super) fn order(count: usize, couplings: &[Vec<usize>], invariants: &[Vec<usize>]) -> Vec<usize> {
    let groups = groups(count, invariants);
    let graph = Graph::new(count, &groups, couplings.iter().chain(invariants));
    let starts = [(0..groups.len()).collect(), graph.breadth_first()];
    let refined = starts.clone().map(|start| graph.force(start));
    let best = starts.into_iter().chain(refined).min_by_key(|order| graph.cost(order)).unwrap_or_default();
    graph.sift(best).into_iter().flat_map(|group| groups[group].clone()).collect()
}

/// Disjoint invariants, the small and closely declared first, and every other variable alone.
fn groups(count: usize, invariants: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut small: Vec<_> = invariants.iter().filter(|invariant| invariant.len() <= GROUP).collect();
    small.shared_sort_by_key(|invariant| (invariant.len(), span(invariant.iter().copied())));
    let (mut groups, mut taken) = (Vec::new(), vec![false; count]);
    for invariant in small {
        if invariant.iter().all(|&variable| !taken[variable]) {
            invariant.iter().for_each(|&variable| taken[variable] = true);
            groups.push(invariant.clone());
        }
    }
    groups.extend((0..count).filter(|&variable| !taken[variable]).map(|variable| vec![variable]));
    groups.shared_sort();
    groups
}

fn span(positions: impl Iterator<Item = usize>) -> usize {
    let (least, most) = positions.fold((usize::MAX, 0), |(least, most), at| (least.min(at), most.max(at)));
    most.saturating_sub(least)
}

fn positions(order: &[usize]) -> Vec<usize> {
    let mut positions = vec![0; order.len()];
    order.iter().enumerate().for_each(|(position, &group)| positions[group] = position);
    positions
}

/// The groups that each coupling joins, and the couplings of each group.
struct Graph {
    couplings: Vec<Vec<usize>>,
    touching: Vec<Vec<usize>>,
}

impl Graph {
    fn new<'a>(count: usize, groups: &[Vec<usize>], couplings: impl Iterator<Item = &'a Vec<usize>>) -> Self {
        let mut group_of = vec![0; count];
        for (group, variables) in groups.iter().enumerate() {
            variables.iter().for_each(|&variable| group_of[variable] = group);
        }
        let joined = |coupling: &Vec<usize>| {
            let mut members: Vec<_> = coupling.iter().map(|&variable| group_of[variable]).collect();
            members.sort_unstable();
            members.dedup();
            members
        };
        let mut couplings: Vec<_> = couplings.map(joined).filter(|set| (2..=COUPLING).contains(&set.len())).collect();
        couplings.shared_sort();
        couplings.dedup();
        let mut touching = vec![Vec::new(); groups.len()];
        for (coupling, members) in couplings.iter().enumerate() {
            members.iter().for_each(|&group| touching[group].push(coupling));
        }
        Self { couplings, touching }
    }

    fn span(&self, coupling: usize, positions: &[usize]) -> usize {
        span(self.couplings[coupling].iter().map(|&group| positions[group]))
    }

    fn cost(&self, order: &[usize]) -> usize {
        let positions = positions(order);
        (0..self.couplings.len()).map(|coupling| self.span(coupling, &positions)).sum()
    }

    /// Each connected part in turn, searched from one of its far ends.
    fn breadth_first(&self) -> Vec<usize> {
        let (mut scouted, mut placed) = (vec![false; self.touching.len()], vec![false; self.touching.len()]);
        let mut order = Vec::new();
        for group in 0..self.touching.len() {
            if let Some(&far_end) = self.search(group, &mut scouted).last() {
                order.extend(self.search(far_end, &mut placed));
            }
        }
        order
    }

    fn search(&self, start: usize, seen: &mut [bool]) -> Vec<usize> {
        let mut found = if std::mem::replace(&mut seen[start], true) { Vec::new() } else { vec![start] };
        let mut done = 0;
        while let Some(&group) = found.get(done) {
            let known = found.len();
            let neighbours = self.touching[group].iter().flat_map(|&coupling| &self.couplings[coupling]);
            found.extend(neighbours.filter(|&&neighbour| !std::mem::replace(&mut seen[neighbour], true)));
            found[known..].shared_sort_by_key(|&neighbour| self.touching[neighbour].len());
            done += 1;
        }
        found
    }

    /// Repeatedly moves each group to the mean centre of its couplings, the small ones pulling hardest.
    fn force(&self, mut order: Vec<usize>) -> Vec<usize> {
        for _ in 0..FORCE_STEPS {
            let positions = positions(&order);
            let centre = |members: &Vec<usize>| {
                members.iter().map(|&group| positions[group] as f64).sum::<f64>() / members.len() as f64
            };
            let centres: Vec<_> = self.couplings.iter().map(centre).collect();
            let target = |group: usize| {
                let (mut moment, mut weight) = (0.0, 0.0);
                for &coupling in &self.touching[group] {
                    let pull = 1.0 / self.couplings[coupling].len() as f64;
                    (moment, weight) = (moment + pull * centres[coupling], weight + pull);
                }
                if weight > 0.0 { moment / weight } else { positions[group] as f64 }
            };
            let targets: Vec<_> = (0..order.len()).map(target).collect();
            order.shared_sort_by(|&a, &b| targets[a].total_cmp(&targets[b]));
        }
        order
    }

    fn sift(&self, mut order: Vec<usize>) -> Vec<usize> {
        let mut positions = positions(&order);
        for _ in 0..PASSES {
            let before = order.clone();
            for &group in &before {
                let home = positions[group];
                let (mut cost, mut best) = (0, (0, home));
                for goal in [home.saturating_sub(WINDOW), (home + WINDOW).min(order.len() - 1)] {
                    while positions[group] != goal {
                        cost += self.step(group, goal, &mut order, &mut positions);
                        best = if cost < best.0 { (cost, positions[group]) } else { best };
                    }
                }
                while positions[group] != best.1 {
                    self.step(group, best.1, &mut order, &mut positions);
                }
            }
            if order == before {
                break;
            }
        }
        order
    }

    /// Moves a group one place towards `goal`, and returns the change in cost.
    fn step(&self, group: usize, goal: usize, order: &mut [usize], positions: &mut [usize]) -> isize {
        let here = positions[group];
        let there = if goal < here { here - 1 } else { here + 1 };
        let other = order[there];
        // A coupling of both groups is counted twice, but its span does not change.
        let spans = |positions: &[usize]| {
            let couplings = self.touching[group].iter().chain(&self.touching[other]);
            couplings.map(|&coupling| self.span(coupling, positions)).sum::<usize>() as isize
        };
        let before = spans(positions);
        order.swap(here, there);
        positions.swap(group, other);
        spans(positions) - before
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn straightens_a_shuffled_line() {
        let line: Vec<_> = (0..40).map(|step| step * 17 % 40).collect();
        let couplings: Vec<_> = line.windows(2).map(<[usize]>::to_vec).collect();
        let positions = positions(&order(40, &couplings, &[]));
        assert!(line.windows(2).all(|pair| positions[pair[0]].abs_diff(positions[pair[1]]) == 1));
    }

    #[test]
    fn keeps_an_invariant_together() {
        let order = order(5, &[vec![0, 1], vec![3, 4]], &[vec![0, 2, 4]]);
        assert!(order.windows(3).any(|run| run == [0, 2, 4]), "{order:?}");
    }
}
