//! Folds instantaneous states into the moves that lead to them (Brameret 2015, section 4.2.3).
//!
//! A depth-first search gives each instantaneous state its outcome: a distribution over timed states,
//! and the mean number of counted firings on the way. An outcome may name states that are still open
//! on the search's stack. When such a state closes, its own share is struck out and the rest is scaled
//! up, which is Gaussian elimination without subtraction, so loops are solved to full relative accuracy.
//! A choice whose options all have one outcome is no choice; any other becomes a state of the chain.

use std::ops::Range;

use super::store::StateStore;
use crate::budget::{Cause, Refusal};
use crate::limits;
use crate::markov::graph::{FAILED, FIRST_STATE, SINK};
use crate::markov::meter::Meter;
use crate::markov::transition_system::{Moves, Pace, TransitionSystem};

/// Marks the number of an instantaneous state.
const INSTANT: u32 = 1 << 31;
/// Outcomes are remembered from one timed state to the next until they fill about a processor's cache.
const REMEMBERED_INSTANTS: usize = 1 << 15;
/// The relative difference that rounding can make between equal outcomes.
const ROUNDING: f64 = 1e-13;
/// The cost of generating one move, in multiplications.
const MOVE_WORK: usize = 100;

/// Numbers the states of a system, and finds where their moves lead once time passes again.
pub(super) struct Folder {
    /// The timed states and the real choices.
    pub states: StateStore,
    /// The weights by which the latest moves lead to each state, in the order of the states.
    pub targets: Vec<(u32, f64)>,
    absorb_failure: bool,
    instants: StateStore,
    progress: Vec<Instant>,
    outcomes: Vec<(u32, f64)>,
    open: Vec<Frame>,
    /// The moves of the state that is being expanded, then those of each open instant.
    edges: Vec<Edge>,
    moves: Moves,
    scratch: Moves,
    other_targets: Vec<(u32, f64)>,
}

#[derive(Clone)]
enum Instant {
    Unvisited,
    Open,
    Closed { outcome: Range<usize>, firings: f64, depth: usize },
}

struct Frame {
    instant: u32,
    pace: Pace,
    first_edge: usize,
    next_edge: usize,
}

#[derive(Clone, Copy)]
struct Edge {
    target: u32,
    weight: f64,
    counted: bool,
}

impl Folder {
    pub fn new(words: usize, absorb_failure: bool) -> Self {
        Self {
            states: StateStore::new(words, FIRST_STATE),
            targets: Vec::new(),
            absorb_failure,
            instants: StateStore::new(words, 0),
            progress: Vec::new(),
            outcomes: Vec::new(),
            open: Vec::new(),
            edges: Vec::new(),
            moves: Moves::default(),
            scratch: Moves::default(),
            other_targets: Vec::new(),
        }
    }

    /// Lists the moves out of `state`, or with none the initial moves.
    pub fn list(&mut self, system: &mut dyn TransitionSystem, state: Option<usize>) -> Result<Pace, Refusal> {
        if self.instants.len() > REMEMBERED_INSTANTS || self.outcomes.len() > 16 * REMEMBERED_INSTANTS {
            self.instants.clear();
            self.progress.clear();
            self.outcomes.clear();
        }
        self.edges.clear();
        self.moves.clear();
        match state {
            Some(state) => system.successors(self.states.get(state), &mut self.moves),
            None => system.initial(&mut self.moves).map(|()| Pace::Instant),
        }
    }

    /// Sends the listed moves that are slower than a threshold to the sink, if they are the great majority.
    /// Returns the fastest of them. The threshold is a function of the total rate.
    pub fn defer(&mut self, threshold: &dyn Fn(f64) -> f64) -> Option<f64> {
        let Moves { targets, weights, counted } = &mut self.moves;
        let threshold = threshold(weights.iter().sum());
        let slow = || weights.iter().filter(|&&rate| rate < threshold);
        if slow().count() < 8.max(weights.len() / 3 * 2) {
            return None;
        }
        let fastest = slow().fold(0.0, |fastest, &rate| rate.max(fastest));
        self.edges.push(Edge { target: SINK as u32, weight: slow().sum(), counted: false });
        let (words, mut kept) = (targets.len() / weights.len(), 0);
        for place in 0..weights.len() {
            if weights[place] >= threshold {
                targets.copy_within(place * words..(place + 1) * words, kept * words);
                (weights[kept], counted[kept]) = (weights[place], counted[place]);
                kept += 1;
            }
        }
        targets.truncate(kept * words);
        weights.truncate(kept);
        counted.truncate(kept);
        Some(fastest)
    }

    /// Finds the outcomes of the listed moves, and counts them.
    pub fn follow(&mut self, system: &mut dyn TransitionSystem, meter: &mut Meter) -> Result<usize, Refusal> {
        self.number_moves(system, meter)?;
        for edge in 0..self.edges.len() {
            self.search(system, self.edges[edge].target, meter)?;
        }
        Ok(self.edges.len())
    }

    /// Sets `targets` for some of the moves just followed, and returns their counted firings by weight.
    pub fn fold(&mut self, moves: Range<usize>) -> f64 {
        self.targets.clear();
        let mut firings = 0.0;
        for place in moves {
            let Edge { target, weight, counted } = self.edges[place];
            firings += if counted { weight } else { 0.0 } + self.add_outcome(target, weight);
        }
        merge(&mut self.targets);
        // An outcome can name an instant that has closed since. It in turn names only shallower ones.
        while let Some(place) = self.deepest_closed_target() {
            let (target, weight) = self.targets.remove(place);
            firings += self.add_outcome(target, weight);
            merge(&mut self.targets);
        }
        firings
    }

    /// As `fold`, for one option of a choice.
    pub fn fold_option(&mut self, option: usize) -> f64 {
        self.edges[option].weight = 1.0;
        self.fold(option..option + 1)
    }

    fn add_outcome(&mut self, target: u32, weight: f64) -> f64 {
        let Some(Instant::Closed { outcome, firings, .. }) = self.instant(target).cloned() else {
            self.targets.push((target, weight));
            return 0.0;
        };
        self.targets.extend(self.outcomes[outcome].iter().map(|&(to, chance)| (to, weight * chance)));
        weight * firings
    }

    fn instant(&self, target: u32) -> Option<&Instant> {
        (target >= INSTANT).then(|| &self.progress[(target - INSTANT) as usize])
    }

    fn deepest_closed_target(&self) -> Option<usize> {
        let instants = self.targets.iter().enumerate().rev().take_while(|(_, (target, _))| *target >= INSTANT);
        let closed = instants.filter_map(|(place, &(target, _))| match self.instant(target) {
            Some(&Instant::Closed { depth, .. }) => Some((depth, place)),
            _ => None,
        });
        closed.max().map(|(_, place)| place)
    }

    /// Turns `moves` into edges.
    fn number_moves(&mut self, system: &mut dyn TransitionSystem, meter: &mut Meter) -> Result<(), Refusal> {
        let words = system.words();
        self.states.prefetch(&self.moves.targets);
        for (place, state) in self.moves.targets.chunks_exact(words).enumerate() {
            let hash = StateStore::hash(state);
            let target = if let Some(known) = self.states.find(state, hash) {
                known
            } else if let Some(known) = self.instants.find(state, hash) {
                INSTANT + known
            } else if self.absorb_failure && system.is_failed(state)? {
                FAILED as u32
            } else if system.is_timed(state, &mut self.scratch)? {
                self.states.insert(state, hash)
            } else {
                self.progress.push(Instant::Unvisited);
                INSTANT + self.instants.insert(state, hash)
            };
            self.edges.push(Edge { target, weight: self.moves.weights[place], counted: self.moves.counted[place] });
        }
        meter.spend(MOVE_WORK + (MOVE_WORK + words) * self.moves.weights.len())
    }

    /// Closes `root`, if it is an unvisited instant, and all instants behind it.
    fn search(&mut self, system: &mut dyn TransitionSystem, root: u32, meter: &mut Meter) -> Result<(), Refusal> {
        let mut target = root;
        loop {
            if matches!(self.instant(target), Some(Instant::Unvisited)) {
                self.open_instant(system, target - INSTANT, meter)?;
            }
            while let Some(frame) = self.open.pop_if(|frame| frame.next_edge == self.edges.len()) {
                self.close_instant(system, &frame)?;
                meter.spend((1 + self.edges.len() - frame.first_edge) * self.targets.len())?;
                self.edges.truncate(frame.first_edge);
            }
            let Some(frame) = self.open.last_mut() else { return Ok(()) };
            target = self.edges[frame.next_edge].target;
            frame.next_edge += 1;
        }
    }

    fn open_instant(
        &mut self,
        system: &mut dyn TransitionSystem,
        instant: u32,
        meter: &mut Meter,
    ) -> Result<(), Refusal> {
        let state = self.instants.get(instant as usize);
        let bytes = self.instants.bytes() + self.states.bytes() + 16 * self.outcomes.capacity();
        if self.instants.len() > limits::INSTANT_STATES || bytes > meter.budget.memory() / 2 {
            let message = format!("too many states, such as {}, are passed in one instant", system.describe(state));
            let hint = "Check that immediate transitions come to an end, or try the method `simulation`.";
            return Err(Refusal::new(Cause::Memory, message, hint));
        }
        self.moves.clear();
        let pace = system.successors(state, &mut self.moves)?;
        self.progress[instant as usize] = Instant::Open;
        self.open.push(Frame { instant, pace, first_edge: self.edges.len(), next_edge: self.edges.len() });
        self.number_moves(system, meter)
    }

    fn close_instant(&mut self, system: &mut dyn TransitionSystem, frame: &Frame) -> Result<(), Refusal> {
        let moves = frame.first_edge..self.edges.len();
        let firings = match frame.pace {
            Pace::Choice => self.fold_choice(system, frame.instant, moves)?,
            Pace::Instant | Pace::Timed => self.fold(moves),
        };
        self.targets.retain(|&(target, _)| target != INSTANT + frame.instant);
        if self.targets.is_empty() {
            return Err(endless_instant(&system.describe(self.instants.get(frame.instant as usize))));
        }
        let total: f64 = self.targets.iter().map(|(_, weight)| weight).sum();
        let start = self.outcomes.len();
        self.outcomes.extend(self.targets.iter().map(|&(target, weight)| (target, weight / total)));
        let (outcome, depth) = (start..self.outcomes.len(), self.open.len());
        self.progress[frame.instant as usize] = Instant::Closed { outcome, firings: firings / total, depth };
        Ok(())
    }

    /// Sets `targets` to the outcome that all options share, or else to the choice itself.
    fn fold_choice(
        &mut self,
        system: &mut dyn TransitionSystem,
        instant: u32,
        options: Range<usize>,
    ) -> Result<f64, Refusal> {
        let (mut firings, mut matters) = (0.0, false);
        self.targets.clear();
        for option in options.clone() {
            std::mem::swap(&mut self.targets, &mut self.other_targets);
            let other_firings = std::mem::replace(&mut firings, self.fold_option(option));
            if self.targets.last().is_some_and(|&(target, _)| target >= INSTANT) {
                let state = system.describe(self.instants.get(instant as usize));
                let message = format!("a free choice at {state} can come back in the same instant");
                return Err(Refusal::new(Cause::Model, message, "Break the loop with a delay."));
            }
            let same = are_close(firings, other_firings) && are_same(&self.targets, &self.other_targets);
            matters |= option > options.start && !same;
        }
        if !matters {
            return Ok(firings);
        }
        let state = self.instants.get(instant as usize);
        self.targets.clear();
        self.targets.push((self.states.insert(state, StateStore::hash(state)), 1.0));
        Ok(0.0)
    }
}

/// The fault of a model in which time stands still from some state on.
pub(in crate::markov) fn endless_instant(state: &str) -> Refusal {
    let message = format!("immediate transitions fire for ever from {state}, so that time never passes");
    Refusal::new(Cause::Model, message, "Give the loop of immediate transitions a way out, or a delay.")
}

/// Sorts by target, and adds up the weights of each.
pub(in crate::markov) fn merge(targets: &mut Vec<(u32, f64)>) {
    targets.sort_unstable_by_key(|&(target, _)| target);
    targets.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 += later.1;
        }
        same
    });
}

fn are_same(left: &[(u32, f64)], right: &[(u32, f64)]) -> bool {
    left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a.0 == b.0 && are_close(a.1, b.1))
}

fn are_close(left: f64, right: f64) -> bool {
    (left - right).abs() <= ROUNDING * left
}
