//! One random history of a tree, event by event.
//!
//! Each stage of an event ends when its cumulative hazard reaches an exponential threshold. An event ages at full
//! speed while it is active, at the speed of its dormancy factor in a waiting spare, and not at all while a
//! restriction forbids its failure. Dependents fail in the order of the tree.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use rand::seq::IndexedRandom;
use rand_distr::{Distribution, Exp1};

use super::gates::Gates;
use super::lifetime::{Lifetime, Stage};
use crate::budget::{Budget, Refusal};
use crate::markov::fault_tree::part::Part;
use crate::markov::fault_tree::play::impossible_failure;
use crate::model::tree::{GateKind, NodeId};
use crate::numeric::Random;

/// Steps between two looks at the clock.
const STEPS_PER_CHECK: u64 = 1 << 13;

pub(super) struct History<'a> {
    part: &'a Part,
    pub lifetimes: Vec<Lifetime>,
    /// For each node, the factor on its hazard under importance sampling.
    bias: Vec<f64>,
    /// For each node, how its chances went in this history.
    exposures: Vec<Exposure>,
    /// The work done in all histories so far.
    pub steps: u64,
    gates: Gates<'a>,
    in_spare: Vec<bool>,
    restricted: Vec<NodeId>,
    active: Vec<bool>,
    ageing: Vec<Ageing>,
    /// Times, as bits, at which an event may be due.
    agenda: BinaryHeap<Reverse<(u64, NodeId)>>,
    dependents: BTreeSet<NodeId>,
    /// Dependencies whose coins have not been tossed, and nodes to activate.
    untossed: Vec<NodeId>,
    waking: Vec<NodeId>,
    pub time: f64,
    horizon: f64,
    random: Random,
}

/// The likelihood of a history is the product, over nodes, of `factor^fired * exp(-factor * hazard)`.
#[derive(Clone, Copy, Default)]
pub(super) struct Exposure {
    pub fired: f64,
    pub hazard: f64,
}

#[derive(Clone, Copy, Default)]
struct Ageing {
    stages_passed: u32,
    /// The age at time `since`, and the age and hazard at which the stage ends.
    age: f64,
    since: f64,
    end: f64,
    threshold: f64,
    speed: f64,
    /// When the stage or the repair ends.
    due: f64,
}

impl<'a> History<'a> {
    pub fn new(part: &'a Part, random: Random) -> Result<Self, Refusal> {
        let count = part.nodes.len();
        let gates = Gates::new(part);
        let is_spare_input =
            |id: NodeId| gates.readers(id).iter().any(|&reader| part.kind(reader) == Some(GateKind::Spare));
        let restricted = part.at_or_beneath(|id| matches!(part.kind(id), Some(GateKind::Sequence | GateKind::Mutex)));
        Ok(Self {
            part,
            lifetimes: part.nodes.iter().map(Lifetime::of).collect::<Result<_, _>>()?,
            bias: vec![1.0; count],
            exposures: vec![Exposure::default(); count],
            steps: 0,
            in_spare: part.at_or_beneath(is_spare_input),
            gates,
            restricted: (0..count).filter(|&id| restricted[id] && part.nodes[id].event().is_some()).collect(),
            active: vec![false; count],
            ageing: vec![Ageing::default(); count],
            agenda: BinaryHeap::new(),
            dependents: BTreeSet::new(),
            untossed: Vec::new(),
            waking: Vec::new(),
            time: 0.0,
            horizon: 0.0,
            random,
        })
    }

    /// Starts a new history under one of these sets of factors. It will not be followed beyond `horizon`.
    pub fn restart(&mut self, biases: &[Vec<f64>], horizon: f64, budget: &Budget) -> Result<(), Refusal> {
        match biases.choose(&mut self.random) {
            Some(bias) => self.bias.copy_from_slice(bias),
            None => self.bias.fill(1.0),
        }
        self.count_steps(1 + self.part.nodes.len() as u64 / 8, budget)?;
        (self.time, self.horizon) = (0.0, horizon);
        self.gates.reset();
        self.exposures.fill(Exposure::default());
        self.active.fill(false);
        self.agenda.clear();
        self.dependents.clear();
        let nodes = 0..self.part.nodes.len();
        for id in nodes.clone() {
            self.begin_stage(id, 0);
            if self.lifetimes[id].on_demand == 1.0 {
                self.dependents.insert(id);
            }
        }
        self.waking.extend(nodes.clone().filter(|&id| !self.in_spare[id] || self.part.awake[id]));
        self.wake();
        nodes.clone().for_each(|id| self.keep_pace(id));
        for &event in &self.part.history {
            while self.fail_a_dependent() {}
            if !self.gates.is_failed(event) && !self.fail(event) {
                return Err(impossible_failure(&self.part.nodes[event]));
            }
        }
        for id in nodes {
            if (0.0..1.0).contains(&self.lifetimes[id].on_demand) && self.toss(id, self.lifetimes[id].on_demand) {
                self.dependents.insert(id);
            }
        }
        self.end_instant();
        Ok(())
    }

    pub fn is_failed(&self) -> bool {
        self.gates.is_failed(self.part.outputs[0])
    }

    /// Goes on to the next change and returns true, or to time `end` if there is none before it.
    pub fn advance(&mut self, end: f64, budget: &Budget) -> Result<bool, Refusal> {
        while let Some(&Reverse((due, id))) = self.agenda.peek().filter(|next| f64::from_bits(next.0.0) <= end) {
            self.agenda.pop();
            if due != self.ageing[id].due.to_bits() {
                continue;
            }
            self.count_steps(1 + self.restricted.len() as u64, budget)?;
            self.time = f64::from_bits(due);
            let Ageing { stages_passed, threshold, .. } = self.ageing[id];
            if self.gates.is_failed(id) {
                self.gates.change(id, false);
                self.begin_stage(id, 0);
            } else {
                self.exposures[id].fired += 1.0;
                self.exposures[id].hazard += threshold;
                self.begin_stage(id, stages_passed + 1);
                if stages_passed + 1 == self.lifetimes[id].stages {
                    self.fail(id);
                }
            }
            self.keep_pace(id);
            self.end_instant();
            return Ok(true);
        }
        self.time = end;
        Ok(false)
    }

    /// Ends the history, and gives each node's exposure.
    pub fn finish(&mut self) -> &[Exposure] {
        (0..self.part.nodes.len()).for_each(|id| self.abandon_stage(id));
        &self.exposures
    }

    fn count_steps(&mut self, steps: u64, budget: &Budget) -> Result<(), Refusal> {
        self.steps += steps;
        if self.steps % STEPS_PER_CHECK < steps { budget.check() } else { Ok(()) }
    }

    fn threshold(&mut self, id: NodeId) -> f64 {
        Distribution::<f64>::sample(&Exp1, &mut self.random) / self.bias[id]
    }

    /// A coin is a clock that runs through its whole hazard at once.
    fn toss(&mut self, id: NodeId, probability: f64) -> bool {
        if probability == 0.0 {
            return false;
        }
        let (hazard, threshold) = (-(-probability).ln_1p(), self.threshold(id));
        self.exposures[id].fired += f64::from(u8::from(threshold < hazard));
        self.exposures[id].hazard += threshold.min(hazard);
        threshold < hazard
    }

    /// Draws the next stage, if there is one, and leaves it standing still.
    fn begin_stage(&mut self, id: NodeId, stages_passed: u32) {
        let Lifetime { stage, stages, .. } = self.lifetimes[id];
        let threshold =
            if stage == Stage::Endless || stages_passed == stages { f64::INFINITY } else { self.threshold(id) };
        let end = if threshold.is_finite() { stage.age(threshold) } else { f64::INFINITY };
        self.ageing[id] =
            Ageing { stages_passed, since: self.time, end, threshold, due: f64::INFINITY, age: 0.0, speed: 0.0 };
    }

    fn abandon_stage(&mut self, id: NodeId) {
        if self.ageing[id].end.is_finite() {
            self.set_speed(id, 0.0);
            self.exposures[id].hazard += self.lifetimes[id].stage.hazard(self.ageing[id].age);
            self.ageing[id].end = f64::INFINITY;
        }
    }

    /// Lets an event age as fast as it now should.
    fn keep_pace(&mut self, id: NodeId) {
        let Some(event) = self.part.nodes[id].event().filter(|_| self.ageing[id].end.is_finite()) else { return };
        let is_last_stage = self.ageing[id].stages_passed + 1 == self.lifetimes[id].stages;
        let is_held = is_last_stage && self.restricted.binary_search(&id).is_ok() && !self.gates.may_fail(id);
        let speed = if self.active[id] { 1.0 } else { event.dormancy };
        self.set_speed(id, if is_held { 0.0 } else { speed });
    }

    fn set_speed(&mut self, id: NodeId, speed: f64) {
        let ageing = &mut self.ageing[id];
        if ageing.speed != speed {
            if ageing.speed > 0.0 {
                ageing.age = ageing.end.min(ageing.age + ageing.speed * (self.time - ageing.since));
            }
            (ageing.since, ageing.speed) = (self.time, speed);
            let wait = if speed > 0.0 { (ageing.end - ageing.age) / speed } else { f64::INFINITY };
            self.schedule(id, wait);
        }
    }

    fn schedule(&mut self, id: NodeId, wait: f64) {
        let due = self.time + wait;
        self.ageing[id].due = due;
        if due <= self.horizon && due.is_finite() {
            self.agenda.push(Reverse((due.to_bits(), id)));
        }
    }

    /// Fails an event, unless a restriction forbids it, and notes what must follow.
    fn fail(&mut self, event: NodeId) -> bool {
        if !self.gates.change(event, true) {
            return false;
        }
        self.abandon_stage(event);
        let repair = self.lifetimes[event].repair;
        if repair > 0.0 {
            let wait = Distribution::<f64>::sample(&Exp1, &mut self.random) / repair;
            self.schedule(event, wait);
        }
        for &(id, _) in &self.gates.changed {
            for &reader in self.gates.readers(id) {
                match (self.part.kind(reader), self.part.nodes[reader].inputs()) {
                    (Some(GateKind::Dependency { probability: 1.0 }), [trigger, dependents @ ..]) if *trigger == id => {
                        self.dependents.extend(dependents)
                    }
                    (Some(GateKind::Dependency { .. }), [trigger, ..]) if *trigger == id => self.untossed.push(reader),
                    _ => {}
                }
            }
        }
        let active_gates = self.gates.switched.iter().filter(|(gate, _)| self.active[*gate]);
        self.waking.extend(active_gates.filter_map(|&(gate, _)| self.gates.in_use(gate)));
        self.wake();
        true
    }

    fn wake(&mut self) {
        while let Some(id) = self.waking.pop() {
            if !std::mem::replace(&mut self.active[id], true) {
                match self.part.kind(id) {
                    None => self.keep_pace(id),
                    Some(GateKind::Spare) => self.waking.extend(self.gates.in_use(id)),
                    // A trigger or a restriction that looks into a spare does not use it.
                    Some(_) if !self.in_spare[id] => {}
                    Some(_) => self.waking.extend(self.part.nodes[id].inputs()),
                }
            }
        }
    }

    fn fail_a_dependent(&mut self) -> bool {
        let mut from = 0;
        while let Some(&dependent) = self.dependents.range(from..).next() {
            if self.gates.is_failed(dependent) || self.fail(dependent) {
                return self.dependents.remove(&dependent);
            }
            from = dependent + 1;
        }
        false
    }

    fn end_instant(&mut self) {
        loop {
            if let Some(id) = self.untossed.pop() {
                if matches!(self.part.kind(id), Some(GateKind::Dependency { probability }) if self.toss(id, probability))
                {
                    self.dependents.extend(&self.part.nodes[id].inputs()[1..]);
                }
            } else if !self.fail_a_dependent() {
                break;
            }
        }
        (0..self.restricted.len()).for_each(|place| self.keep_pace(self.restricted[place]));
    }
}
