//! Lays a graph out across given layers, after Sugiyama, Tagawa and Toda (1981).
//!
//! An edge that skips layers gets a bend in each. Sweeps order each layer by the mean place of its neighbours, and
//! then move its members as near to those means as their spacing allows. No two members of a layer overlap.

use std::collections::VecDeque;

use super::spot::Point;
use crate::sorting::SharedSort;

const ORDERING_SWEEPS: usize = 6;
const SPACING_SWEEPS: usize = 12;
/// The room that a bend takes, where a node takes 1.
const BEND_ROOM: f64 = 0.35;

/// Each point is a layer and a place across it, from 0.
pub struct Layout {
    pub nodes: Vec<Point>,
    /// For each edge.
    pub bends: Vec<Vec<Point>>,
    /// The last layer, and the greatest place.
    pub extent: Point,
}

pub fn arrange(layers: &[usize], edges: &[(usize, usize)]) -> Layout {
    let mut graph = Graph { nodes: layers.len(), layer: layers.to_vec(), neighbours: vec![Vec::new(); layers.len()] };
    let bends: Vec<_> = edges.iter().map(|&(from, to)| graph.connect(from, to)).collect();
    let mut rows = vec![Vec::new(); layers.iter().max().map_or(0, |last| last + 1)];
    (0..graph.layer.len()).for_each(|member| rows[graph.layer[member]].push(member));
    let mut places = vec![0.0; graph.layer.len()];
    for sweep in 0..=ORDERING_SWEEPS + SPACING_SWEEPS {
        let is_downward = sweep % 2 == 0;
        for step in 0..rows.len() {
            let layer = if is_downward { step } else { rows.len() - 1 - step };
            let is_ordering = sweep <= ORDERING_SWEEPS;
            let counts = |other: usize| !is_ordering || (graph.layer[other] < layer) == is_downward;
            let mut wishes: Vec<_> =
                rows[layer].iter().map(|&member| (member, graph.mean(member, &places, counts))).collect();
            if is_ordering {
                wishes.shared_sort_by(|first, second| first.1.total_cmp(&second.1));
                rows[layer] = wishes.iter().map(|wish| wish.0).collect();
            }
            graph.space(&wishes, &mut places);
        }
    }
    let least = places.iter().copied().fold(f64::INFINITY, f64::min);
    let point = |member: usize| (graph.layer[member] as f64, places[member] - least);
    Layout {
        nodes: (0..layers.len()).map(point).collect(),
        bends: bends.into_iter().map(|members| members.map(point).collect()).collect(),
        extent: (rows.len().saturating_sub(1) as f64, places.iter().fold(0.0, |most, place| (place - least).max(most))),
    }
}

/// Each node's number of steps from the first of `starts` that reaches it.
pub fn distances(count: usize, edges: &[(usize, usize)], starts: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    edges.iter().for_each(|&(from, to)| successors[from].push(to));
    let mut distances = vec![None; count];
    for start in starts.chain(0..count) {
        let mut waiting = VecDeque::from([(start, 0)]);
        while let Some((node, distance)) = waiting.pop_front() {
            if distances[node].is_none() {
                distances[node] = Some(distance);
                waiting.extend(successors[node].iter().map(|&next| (next, distance + 1)));
            }
        }
    }
    distances.into_iter().flatten().collect()
}

/// Its members are the nodes and then the bends.
struct Graph {
    nodes: usize,
    layer: Vec<usize>,
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// Adds an edge, and returns its bends.
    fn connect(&mut self, from: usize, to: usize) -> std::ops::Range<usize> {
        let (first_bend, mut last) = (self.layer.len(), from);
        while self.layer[last] != self.layer[to] {
            let layer = if self.layer[last] < self.layer[to] { self.layer[last] + 1 } else { self.layer[last] - 1 };
            let next = if layer == self.layer[to] { to } else { self.layer.len() };
            if next != to {
                self.layer.push(layer);
                self.neighbours.push(Vec::new());
            }
            self.neighbours[last].push(next);
            self.neighbours[next].push(last);
            last = next;
        }
        first_bend..self.layer.len()
    }

    /// The mean place of the neighbours that count, or the member's own if none does.
    fn mean(&self, member: usize, places: &[f64], counts: impl Fn(usize) -> bool) -> f64 {
        let counted = self.neighbours[member].iter().filter(|&&other| counts(other));
        let (sum, count) = counted.fold((0.0, 0.0), |(sum, count), &other| (sum + places[other], count + 1.0));
        if count > 0.0 { sum / count } else { places[member] }
    }

    /// The places nearest to the wishes, in their order and with room between: pools of neighbours that would
    /// collide move as one, to the mean of their wishes.
    fn space(&self, wishes: &[(usize, f64)], places: &mut [f64]) {
        let room = |member: usize| if member < self.nodes { 1.0 } else { BEND_ROOM };
        let (mut used, mut pools) = (0.0, Vec::<(f64, usize)>::new());
        for &(member, wish) in wishes {
            places[member] = used + room(member) / 2.0;
            used += room(member);
            let mut pool = (wish - places[member], 1);
            while let Some(before) = pools.pop_if(|before| before.0 / before.1 as f64 > pool.0 / pool.1 as f64) {
                pool = (pool.0 + before.0, pool.1 + before.1);
            }
            pools.push(pool);
        }
        let shifts = pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f64, count));
        wishes.iter().zip(shifts).for_each(|(&(member, _), shift)| places[member] += shift);
    }
}
