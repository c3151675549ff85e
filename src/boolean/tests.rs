//! Every engine against the truth table of small random trees.

use rand::{Rng, SeedableRng};

use super::*;
use crate::budget::Budget;
use crate::diagnostic::Span;
use crate::model::law::Law;
use crate::model::tree::{Event, FaultTree, Gate, GateKind, Node, NodeKind};
use crate::numeric::{Probability, Random};

/// A random tree whose first nodes are its basic events, and what follows from trying all their states.
struct Sample {
    seed: u64,
    tree: FaultTree,
    top: usize,
    leaves: Vec<Probability>,
    /// Bit `i` of a state tells whether event `i` has failed.
    truth: Vec<bool>,
}

fn samples() -> impl Iterator<Item = Sample> {
    (0..600).map(Sample::new)
}

impl Sample {
    fn new(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let events = random.random_range(1..=10);
        let event = |law, house| NodeKind::Event(Event { law: Law::Constant(law), dormancy: 1.0, house });
        let mut kinds = vec![event(0.5, false); events];
        kinds.push(event(f64::from(random.random_range(0..2)), true));
        let mut unused: Vec<usize> = (0..kinds.len()).collect();
        while unused.len() > 1 {
            let sharing = if kinds.len() < 22 { [0.1, 0.3, 0.6][seed as usize % 3] } else { 0.0 };
            let input = |_| match random.random_bool(sharing) || unused.is_empty() {
                true => random.random_range(0..kinds.len()),
                false => unused.swap_remove(random.random_range(0..unused.len())),
            };
            let inputs = (0..2 + kinds.len() % 3).map(input).collect();
            unused.push(kinds.len());
            kinds.push(NodeKind::Gate(random_gate(random, inputs, seed.is_multiple_of(2))));
        }
        let top = kinds.len() - 1;
        let nodes = kinds.into_iter().map(|kind| Node { name: String::new(), span: Span::default(), kind }).collect();
        let tree = FaultTree::new(nodes, vec![top]);
        let leaf = |_| match random.random_range(0..12) {
            0 => Probability::NEVER,
            1..6 => Probability::given(random.random()),
            extreme => Probability::given(10f64.powf(-20.0 * random.random::<f64>())).complement_if(extreme > 9),
        };
        let leaves = (0..events).map(leaf).collect();
        let truth = (0..1 << events).map(|state| evaluate(&tree, state)[top]).collect();
        Self { seed, tree, top, leaves, truth }
    }

    fn decomposition(&self, preprocessing: Preprocessing) -> Decomposition {
        Decomposition::new(&self.tree, self.top, preprocessing, &Budget::unwatched()).unwrap()
    }

    fn structures(&self, engine: Engine) -> [Structure; 2] {
        [Preprocessing::On, Preprocessing::Off]
            .map(|mode| self.decomposition(mode).compile(engine, &Budget::unwatched()).unwrap())
    }

    fn chance(&self, holds: impl Fn(usize) -> bool) -> f64 {
        let weight = |state: usize| {
            self.leaves.iter().enumerate().map(move |(event, leaf)| leaf.complement_if(state >> event & 1 == 0).p)
        };
        (0..self.truth.len()).filter(|&state| holds(state)).map(|state| weight(state).product::<f64>()).sum()
    }

    fn minimal_sets(&self) -> Vec<usize> {
        let mut sets: Vec<usize> = Vec::new();
        for state in (0..self.truth.len()).filter(|&state| self.truth[state]) {
            if sets.iter().all(|set| set & !state != 0) {
                sets.push(state);
            }
        }
        sets
    }

    /// All sets of the family as states, in the order of its ranking.
    fn listed(&self, family: &Family, events: &[usize]) -> Vec<usize> {
        let failed: Vec<f64> = events.iter().map(|&event| self.leaves[event].p).collect();
        let sets = family.most_probable(10_000, &failed, &Budget::unwatched()).unwrap();
        let chances: Vec<f64> = sets.iter().map(|set| set.iter().map(|&leaf| failed[leaf]).product()).collect();
        assert!(chances.is_sorted_by(|first, second| first * (1.0 + 1e-9) >= *second), "seed {}", self.seed);
        sets.iter().map(|set| set.iter().map(|&leaf| 1 << events[leaf]).sum()).collect()
    }

    #[track_caller]
    fn assert_close(&self, got: f64, want: f64) {
        assert!((got - want).abs() <= 1e-9 * want.abs(), "seed {}: got {got:e}, want {want:e}", self.seed);
    }

    #[track_caller]
    fn assert_sets(&self, family: &Family, events: &[usize], keep: impl Fn(usize) -> bool) {
        let (mut got, want) = (self.listed(family, events), self.minimal_sets().into_iter().filter(|&set| keep(set)));
        got.sort_unstable();
        assert_eq!(got, want.collect::<Vec<_>>(), "seed {}", self.seed);
        let mut orders = vec![0.0; got.iter().map(|set| set.count_ones() as usize + 1).max().unwrap_or(0)];
        got.iter().for_each(|set| orders[set.count_ones() as usize] += 1.0);
        assert_eq!(family.orders(&Budget::unwatched()).unwrap(), orders, "seed {}", self.seed);
    }
}

fn random_gate(random: &mut Random, mut inputs: Vec<usize>, is_coherent: bool) -> Gate {
    let count = random.random_range(1..=inputs.len());
    let kind = match random.random_range(0..if is_coherent { 7 } else { 14 }) {
        0..3 => GateKind::And,
        3..6 => GateKind::Or,
        6 => GateKind::AtLeast(count),
        7 => GateKind::Not,
        8 => GateKind::Xor,
        9 => GateKind::Nand,
        10 => GateKind::Nor,
        11 => GateKind::Iff,
        12 => GateKind::Imply,
        _ => GateKind::Cardinality { min: random.random_range(0..=count), max: count },
    };
    match kind {
        GateKind::Not => inputs.truncate(1),
        GateKind::Imply => inputs.truncate(2),
        _ => {}
    }
    Gate { kind, inputs }
}

fn evaluate(tree: &FaultTree, state: usize) -> Vec<bool> {
    let mut values: Vec<bool> = Vec::new();
    for (id, node) in tree.nodes.iter().enumerate() {
        values.push(match &node.kind {
            NodeKind::Event(event) if event.house => event.law == Law::Constant(1.0),
            NodeKind::Event(_) => state >> id & 1 == 1,
            NodeKind::Gate(Gate { kind, inputs }) => {
                let failed = inputs.iter().filter(|&&input| values[input]).count();
                kind.static_output(failed, inputs.len(), values[inputs[0]]).unwrap()
            }
        });
    }
    values
}

#[test]
fn every_engine_gives_the_probability_and_its_complement() {
    for sample in samples() {
        let engines = [Engine::Diagrams, Engine::Polynomials, Engine::Cheaper];
        for structure in engines.into_iter().flat_map(|engine| sample.structures(engine)) {
            let leaf = |id: usize, point: usize| if point == 9 { sample.leaves[id] } else { Probability::given(0.5) };
            let in_lanes = structure.probabilities(11, &leaf, &Budget::unwatched()).unwrap()[9];
            assert_eq!(in_lanes, structure.probability(&|id| sample.leaves[id]));
            sample.assert_close(in_lanes.p, sample.chance(|state| sample.truth[state]));
            sample.assert_close(in_lanes.q, sample.chance(|state| !sample.truth[state]));
        }
    }
}

#[test]
fn derivatives_and_conditionals_keep_their_digits() {
    for sample in samples() {
        let (leaf, budget) = (|id: usize| sample.leaves[id], Budget::unwatched());
        for engine in [Engine::Diagrams, Engine::Polynomials] {
            for structure in sample.structures(engine) {
                let found = structure.sensitivities(&leaf, &budget).unwrap();
                let conditionals = structure.conditionals(&leaf, &budget).unwrap();
                for ((event, found), [if_working, if_failed]) in structure.leaves().iter().zip(found).zip(conditionals)
                {
                    let (down, up) = (
                        |state: usize| sample.truth[state | 1 << event],
                        |state: usize| sample.truth[state & !(1 << event)],
                    );
                    let rise = sample.chance(|state| down(state) && !up(state));
                    let fall = sample.chance(|state| up(state) && !down(state));
                    if engine == Engine::Diagrams {
                        sample.assert_close(found.rise, rise);
                        sample.assert_close(found.fall, fall);
                    }
                    assert!(
                        (found.birnbaum() - (rise - fall)).abs() <= found.doubt + 1e-9 * (rise + fall),
                        "seed {}",
                        sample.seed
                    );
                    sample.assert_close(if_working.p, sample.chance(up));
                    sample.assert_close(if_failed.p, sample.chance(down));
                }
            }
        }
    }
}

#[test]
fn cut_sets_are_the_minimal_failed_states() {
    for sample in samples() {
        for structure in sample.structures(Engine::Diagrams) {
            let (events, budget) = (structure.leaves(), Budget::unwatched());
            let family = CutSets::new(structure.clone(), &budget).unwrap().family();
            sample.assert_sets(&family, events, |_| true);
            let mut singles: Vec<usize> = family.single_leaves().iter().map(|&leaf| 1 << events[leaf]).collect();
            singles.sort_unstable();
            assert!(singles.into_iter().eq(sample.minimal_sets().into_iter().filter(|set| set.is_power_of_two())));
            let order = sample.seed as usize / 6 % 5;
            let wanted: Vec<usize> = (0..events.len()).skip(order).step_by(4).collect();
            let has_wanted = |set: usize| wanted.iter().all(|&leaf| set >> events[leaf] & 1 == 1);
            sample.assert_sets(&family.containing(&wanted), events, has_wanted);
            sample.assert_sets(&family.up_to_order(order, &budget).unwrap(), events, |set| {
                set.count_ones() as usize <= order
            });
        }
    }
}

#[test]
fn a_truncated_diagram_holds_every_small_cut_set() {
    for sample in samples() {
        let (order, budget) = (1 + sample.seed as usize / 6 % 3, Budget::unwatched());
        let structure = sample.decomposition(Preprocessing::On).truncated(order, &budget).unwrap();
        let family = CutSets::new(structure.clone(), &budget).unwrap().family().up_to_order(order, &budget).unwrap();
        sample.assert_sets(&family, structure.leaves(), |set| set.count_ones() as usize <= order);
    }
}

#[test]
fn unions_of_cut_sets_are_exact() {
    for sample in samples() {
        let sets = sample.minimal_sets();
        for structure in sample.structures(Engine::Diagrams) {
            let failed: Vec<f64> = structure.leaves().iter().map(|&event| sample.leaves[event].p).collect();
            let budget = Budget::unwatched();
            let unions = CutSets::new(structure.clone(), &budget).unwrap().unions(&failed, &failed, u64::MAX, &budget);
            for (event, union) in structure.leaves().iter().zip(unions) {
                let want = sample.chance(|state| sets.iter().any(|set| set >> event & 1 == 1 && set & !state == 0));
                sample.assert_close(union.unwrap(), want);
            }
        }
    }
}

#[test]
fn bounds_hold_at_every_stage_and_close_in() {
    for sample in samples() {
        let (want, budget) = (sample.chance(|state| sample.truth[state]), Budget::unwatched());
        for preprocessing in [Preprocessing::On, Preprocessing::Off] {
            let mut bounds =
                sample.decomposition(preprocessing).remainder(&budget).unwrap().bounds(&|id| sample.leaves[id]);
            let mut is_open = true;
            while is_open {
                let (lower, upper) = bounds.interval();
                assert!(
                    lower <= want * (1.0 + 1e-13) && want <= upper * (1.0 + 1e-13),
                    "seed {}: {lower:e} {want:e} {upper:e}",
                    sample.seed
                );
                is_open = bounds.tighten(1e-12, &budget);
            }
            sample.assert_close(bounds.interval().0, want);
            sample.assert_close(bounds.interval().1, want);
        }
    }
}

#[test]
fn the_plain_diagram_and_the_gates_follow_the_truth_table() {
    for sample in samples() {
        let diagram = PlainDiagram::new(&sample.tree, sample.top, 1 << 20, &Budget::unwatched()).unwrap();
        for (state, &want) in sample.truth.iter().enumerate() {
            let follow = |node, (level, event): (usize, &usize)| diagram.child(node, level, state >> event & 1 == 1);
            assert_eq!(diagram.events.iter().enumerate().fold(diagram.root, follow), usize::from(want));
            let is_mended = |event: usize| want && !sample.truth[state | 1 << event];
            assert!(!(diagram.monotone && (0..sample.leaves.len()).any(is_mended)), "seed {}", sample.seed);
        }
        let gates = gate_probabilities(&sample.tree, &|id| sample.leaves[id], &Budget::unwatched()).unwrap();
        let states: Vec<_> = (0..sample.truth.len()).map(|state| evaluate(&sample.tree, state)).collect();
        for (id, gate) in gates.into_iter().enumerate() {
            sample.assert_close(gate.unwrap().p, sample.chance(|state| states[state][id]));
        }
    }
}
