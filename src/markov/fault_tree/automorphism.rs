//! Finds blocks of cells whose exchange leaves a circuit as it is.
//!
//! Colour refinement suggests which inputs of a gate are alike, and a walk from two of them pairs up their
//! surroundings. That guess is then checked on every rule, rate and connection, so that a wrong guess can only
//! lose a reduction. Exchanging subtrees that merely look alike is unsound once dependencies lead into them.

use std::collections::{BTreeMap, VecDeque};
use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::circuit::{CellId, Circuit, Rule};

/// Cells that the search may visit, for each cell of the circuit, before it settles for what it has.
const EFFORT: usize = 400;
const REFINEMENTS: usize = 12;

/// Families of disjoint blocks; within a family, any two can be exchanged cell by cell.
pub(super) fn exchangeable_blocks(circuit: &Circuit) -> Vec<Vec<Vec<CellId>>> {
    let graph = Graph::new(circuit);
    let mut search = Search {
        graph: &graph,
        families: Vec::new(),
        effort: EFFORT * circuit.cells.len(),
        places: FxHashMap::default(),
    };
    for gate in circuit.cells.iter().filter(|cell| !is_ordered(cell.rule) && !cell.is_event()) {
        let mut alike: BTreeMap<u64, Vec<CellId>> = BTreeMap::new();
        gate.inputs.iter().for_each(|&input| alike.entry(graph.colours[input]).or_default().push(input));
        alike.values().for_each(|inputs| search.among(inputs));
    }
    search.families
}

fn is_ordered(rule: Rule) -> bool {
    use crate::model::tree::GateKind::Imply;
    matches!(rule, Rule::PriorityAnd { .. } | Rule::PriorityOr { .. } | Rule::Spare | Rule::Logic(Imply))
}

/// The circuit as a labelled graph.
struct Graph {
    /// Equal exactly where two cells behave alike, their connections aside.
    kinds: Vec<usize>,
    /// For each cell, its sorted connections in both directions, as a label and the other end.
    edges: Vec<Vec<(usize, CellId)>>,
    /// Equal for any two cells that can be exchanged.
    colours: Vec<u64>,
}

impl Graph {
    fn new(circuit: &Circuit) -> Self {
        let mut edges = vec![Vec::new(); circuit.cells.len()];
        for (id, cell) in circuit.cells.iter().enumerate() {
            let label = |place: usize| if is_ordered(cell.rule) { 3 + place } else { 3 };
            let inputs = cell.inputs.iter().enumerate().map(|(place, &input)| (label(place), input));
            let restrictions =
                cell.after.bits().map(|other| (1, other)).chain(cell.excluded_by.bits().map(|other| (2, other)));
            for (label, other) in inputs.chain(restrictions).chain(cell.waking.map(|waking| (0, waking))) {
                edges[id].push((2 * label, other));
                edges[other].push((2 * label + 1, id));
            }
        }
        edges.iter_mut().for_each(|edges| edges.sort_unstable());
        let kinds = kinds(circuit);
        let colours = refine(&kinds, &edges);
        Self { kinds, edges, colours }
    }

    /// Whether `swap`, which holds each of its pairs both ways round, preserves the graph.
    fn is_preserved_by(&self, swap: &FxHashMap<CellId, CellId>) -> bool {
        swap.iter().all(|(&cell, &image)| {
            let moved = |&(label, other): &(usize, CellId)| (label, swap.get(&other).copied().unwrap_or(other));
            let mut edges: Vec<_> = self.edges[cell].iter().map(moved).collect();
            edges.sort_unstable();
            self.kinds[cell] == self.kinds[image] && edges == self.edges[image]
        })
    }
}

fn kinds(circuit: &Circuit) -> Vec<usize> {
    let mut traits: Vec<String> =
        circuit.cells.iter().map(|cell| format!("{:?} {}", cell.rule, cell.reversible)).collect();
    for clock in &circuit.clocks {
        traits[clock.cell] +=
            &format!(" {:?}", ([clock.rate, clock.dormant_rate, clock.repair].map(f64::to_bits), clock.phases));
    }
    for (place, &output) in circuit.outputs.iter().enumerate() {
        traits[output] += &format!(" output {place}");
    }
    let mut known = FxHashMap::default();
    traits.iter().enumerate().map(|(id, traits)| *known.entry(traits).or_insert(id)).collect()
}

fn refine(kinds: &[usize], edges: &[Vec<(usize, CellId)>]) -> Vec<u64> {
    let mix = |label: usize, colour: u64| {
        let hash = FxBuildHasher.hash_one((label, colour));
        (hash ^ hash >> 31).wrapping_mul(hash | 1)
    };
    let mut colours: Vec<u64> = kinds.iter().map(|&kind| kind as u64).collect();
    let mut count = 0;
    for _ in 0..REFINEMENTS {
        let around = |id: CellId| edges[id].iter().map(|&(label, other)| mix(label, colours[other]));
        colours = (0..kinds.len()).map(|id| around(id).fold(mix(usize::MAX, colours[id]), u64::wrapping_add)).collect();
        let before = std::mem::replace(&mut count, colours.iter().collect::<FxHashSet<_>>().len());
        if count == before || count == kinds.len() {
            break;
        }
    }
    colours
}

struct Search<'a> {
    graph: &'a Graph,
    families: Vec<Vec<Vec<CellId>>>,
    /// The families, and the blocks within them, that a cell is in.
    places: FxHashMap<CellId, Vec<(usize, usize)>>,
    effort: usize,
}

impl Search<'_> {
    fn among(&mut self, inputs: &[CellId]) {
        for (place, &pivot) in inputs.iter().enumerate() {
            let own_families = self.families.len();
            for &other in &inputs[place + 1..] {
                let Some(effort) = self.effort.checked_sub(1) else { return };
                self.effort = effort;
                if !self.are_exchanged(pivot, other)
                    && let Some(pairs) = self.pair_up(pivot, other)
                {
                    self.record(&pairs, own_families);
                }
            }
            if self.families[own_families..].iter().any(|family| family.len() == inputs.len()) {
                return;
            }
        }
    }

    fn are_exchanged(&self, first: CellId, second: CellId) -> bool {
        let places = |cell| self.places.get(&cell).into_iter().flatten();
        places(first).any(|one| places(second).any(|other| one.0 == other.0 && one.1 != other.1))
    }

    /// Adds an exchange to the family, from `start` on, that has the same first block, or else to a new one.
    fn record(&mut self, pairs: &[(CellId, CellId)], start: usize) {
        let images: FxHashMap<CellId, CellId> = pairs.iter().copied().collect();
        let fits = |&family: &usize| {
            let first = &self.families[family][0];
            let is_taken =
                |cell| self.places.get(cell).is_some_and(|places| places.iter().any(|place| place.0 == family));
            first.len() == pairs.len()
                && first.iter().all(|cell| images.get(cell).is_some_and(|image| !is_taken(image)))
        };
        let family = (start..self.families.len()).find(fits).unwrap_or_else(|| {
            self.families.push(Vec::new());
            self.add_block(self.families.len() - 1, pairs.iter().map(|pair| pair.0).collect());
            self.families.len() - 1
        });
        self.add_block(family, self.families[family][0].iter().map(|cell| images[cell]).collect());
    }

    fn add_block(&mut self, family: usize, block: Vec<CellId>) {
        let place = (family, self.families[family].len());
        block.iter().for_each(|&cell| self.places.entry(cell).or_default().push(place));
        self.families[family].push(block);
    }

    /// A proven exchange that swaps these two cells, as pairs with the side of `first` on the left.
    fn pair_up(&mut self, first: CellId, second: CellId) -> Option<Vec<(CellId, CellId)>> {
        let mut swap = FxHashMap::from_iter([(first, second), (second, first)]);
        let mut pairs = vec![(first, second)];
        // A pair with several candidates for a neighbour waits, since others may yet force the answer.
        let (mut next, mut waiting) = (0, VecDeque::new());
        loop {
            let may_guess = next == pairs.len();
            let Some(pair) = (if may_guess { waiting.pop_front() } else { Some(pairs[next]) }) else { break };
            next += usize::from(!may_guess);
            self.effort = self.effort.checked_sub(self.graph.edges[pair.0].len())?;
            let mut is_open = false;
            for (left, right) in self.unpaired_neighbours(pair, &swap).into_values() {
                if left.len() != right.len() {
                    return None;
                }
                let may_pair = left.len() == 1 || (may_guess && !is_open);
                is_open |= left.len() > 1;
                if may_pair && !swap.contains_key(&left[0]) && !swap.contains_key(&right[0]) {
                    swap.extend([(left[0], right[0]), (right[0], left[0])]);
                    pairs.push((left[0], right[0]));
                }
            }
            if is_open {
                waiting.push_back(pair);
            }
        }
        self.graph.is_preserved_by(&swap).then_some(pairs)
    }

    /// The neighbours that the two do not have in common, by label and colour.
    fn unpaired_neighbours(
        &self,
        (first, second): (CellId, CellId),
        swap: &FxHashMap<CellId, CellId>,
    ) -> BTreeMap<(usize, u64), (Vec<CellId>, Vec<CellId>)> {
        let edges = &self.graph.edges;
        let own = |cell: CellId, other: CellId| {
            edges[cell]
                .iter()
                .filter(move |edge| !swap.contains_key(&edge.1) && edges[other].binary_search(edge).is_err())
        };
        let mut sides: BTreeMap<_, (Vec<_>, Vec<_>)> = BTreeMap::new();
        own(first, second)
            .for_each(|&(label, cell)| sides.entry((label, self.graph.colours[cell])).or_default().0.push(cell));
        own(second, first)
            .for_each(|&(label, cell)| sides.entry((label, self.graph.colours[cell])).or_default().1.push(cell));
        sides
    }
}
