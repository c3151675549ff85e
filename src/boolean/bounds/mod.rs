//! Sound bounds on the probability of a top event whose diagram is out of reach.
//!
//! The states are split into cases by fixing one variable after another: `P(f) = p P(f | x) + q P(f | ¬x)`.
//! In each case, gates whose own diagrams are cheap are exact, and inequalities bound the gates above them.
//! The case with the widest gap is improved next: by solving the gates to blame for it, with an effort
//! that grows with the work done, or else by a split. Cases share their equal gates, and what is known of them.

mod cone;
mod remainder;
mod survey;

use std::collections::BinaryHeap;

use super::bdd::{self, Race};
use super::circuit::{Builder, Circuit};
use super::edge::Edge;
use super::preprocess::{self, Preprocessing};
use super::table::BYTES_PER_NODE;
use crate::budget::{Budget, Refusal};
use crate::numeric::Probability;
use cone::Cone;
pub(crate) use remainder::Remainder;
use survey::Survey;

/// The relative amount by which each end is moved outwards, to cover rounding.
const SLACK: f64 = 1e-10;
/// The steps that a gate's diagram may take at first, and how many times that the work so far must be later on.
const FIRST_EFFORT: u64 = 5_000;
const WORK_PER_EFFORT: u64 = 6;
/// A variable that carries this share of a case's gap is fixed at once; a gate with this share is worth solving.
const DOMINANT: f64 = 0.4;
const NOTABLE: f64 = 0.03;
/// With fewer edges than this, a diagram takes less time than preprocessing would.
const SMALL_CIRCUIT: usize = 24;
/// Roughly what a gate takes in the shared circuit, with what is known of it.
const BYTES_PER_GATE: usize = 256;

pub(crate) struct Bounds {
    /// The gates of all cases: conjunctions only.
    gates: Builder,
    inputs: Vec<Probability>,
    /// By node of `gates`.
    known: Vec<Knowledge>,
    /// The cases that are not exact.
    open: BinaryHeap<Case>,
    /// What the others add up to.
    settled: f64,
    /// The tightest ends so far. A split may loosen the sum for a while.
    best: (f64, f64),
    cases: usize,
    /// Steps of diagrams so far, and the like for other work.
    work: u64,
}

#[derive(Clone, Copy)]
enum Knowledge {
    Exact(Probability),
    /// The diagram was given up after this many steps; 0 if it has not been tried.
    HarderThan(u64),
}

/// The numbers are held as bits, which order as they do.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    /// Between the bounds on the probability that this case and the top event both hold.
    gap: u64,
    lower: u64,
    weight: u64,
    /// The top event in this case.
    top: Edge,
}

impl Bounds {
    fn new(circuit: &Circuit, inputs: Vec<Probability>) -> Self {
        let mut gates = Builder::new(circuit.variables);
        let top = gates.embed(circuit, (0..circuit.variables).map(Edge::variable).collect());
        let known = [Probability::NEVER].iter().chain(&inputs).copied().map(Knowledge::Exact).collect();
        let mut bounds =
            Self { gates, inputs, known, open: BinaryHeap::new(), settled: 0.0, best: (0.0, 1.0), cases: 1, work: 0 };
        bounds.add(top, 1.0);
        bounds.add_up();
        bounds
    }

    /// The lower and the upper bound.
    pub fn interval(&self) -> (f64, f64) {
        self.best
    }

    pub fn cases(&self) -> usize {
        self.cases
    }

    /// Improves the widest case. False if the bounds are within `tolerance`, or no room is left.
    pub fn tighten(&mut self, tolerance: f64, budget: &Budget) -> bool {
        let (lower, upper) = self.interval();
        let has_room = self.known.len() - self.inputs.len() < budget.memory() / 2 / BYTES_PER_GATE;
        let is_wanted = has_room && upper - lower > tolerance * lower;
        let Some(Case { top, weight, .. }) = is_wanted.then(|| self.open.pop()).flatten() else { return false };
        let (cone, weight) = (self.cone(top), f64::from_bits(weight));
        let survey = Survey::new(&cone, &self.known);
        let blame = survey.blame(&cone.circuit);
        let culprit = (1..cone.circuit.first_gate()).max_by(|&left, &right| blame[left].total_cmp(&blame[right]));
        match culprit.filter(|_| !survey.is_exact()) {
            Some(culprit) if blame[culprit] > DOMINANT || !self.solve_notable(&cone, &blame, budget) => {
                self.split(&cone, culprit, weight);
            }
            _ => self.add(top, weight),
        }
        self.add_up();
        true
    }

    fn add_up(&mut self) {
        let sum = |part: fn(&Case) -> u64| self.open.iter().map(|case| f64::from_bits(part(case))).sum::<f64>();
        let lower = self.settled + sum(|case| case.lower);
        let upper = lower + sum(|case| case.gap);
        self.best = (self.best.0.max(lower * (1.0 - SLACK)), self.best.1.min(upper * (1.0 + SLACK)));
    }

    fn cone(&mut self, top: Edge) -> Cone {
        let cone = Cone::new(self.gates.circuit(), top);
        self.work += 4 * cone.circuit.edges() as u64;
        cone
    }

    fn add(&mut self, top: Edge, weight: f64) {
        self.known.resize(self.gates.circuit().len(), Knowledge::HarderThan(0));
        let survey = Survey::new(&self.cone(top), &self.known);
        let [lower, upper] = survey.output().map(|end| weight * end.p);
        if upper > lower {
            self.open.push(Case {
                gap: (upper - lower).to_bits(),
                lower: lower.abs().to_bits(),
                weight: weight.to_bits(),
                top,
            });
        } else {
            self.settled += lower;
        }
    }

    fn split(&mut self, cone: &Cone, variable: usize, weight: f64) {
        let input = self.inputs[cone.nodes[variable] - 1];
        for (state, share) in [(Edge::TRUE, input.p), (Edge::FALSE, input.q)] {
            let mut variables: Vec<Edge> =
                cone.nodes[1..cone.circuit.first_gate()].iter().copied().map(Edge::to).collect();
            variables[variable - 1] = state;
            let top = self.gates.embed(&cone.circuit, variables);
            self.add(top, weight * share);
        }
        self.cases += 1;
    }

    /// Tries the gates that matter from the bottom up, but none above one that is too hard. Tells whether any was solved.
    fn solve_notable(&mut self, cone: &Cone, blame: &[f64], budget: &Budget) -> bool {
        let effort = FIRST_EFFORT.max(self.work / WORK_PER_EFFORT);
        let (mut is_too_hard, mut has_solved) = (vec![false; cone.circuit.len()], false);
        for (node, gate) in cone.circuit.numbered_gates() {
            let Knowledge::HarderThan(tried) = self.known[cone.nodes[node]] else { continue };
            is_too_hard[node] = 3 * tried > effort || gate.inputs.iter().any(|input| is_too_hard[input.node()]);
            if !is_too_hard[node] && blame[node] > NOTABLE && budget.check().is_ok() {
                let solved = self.solve(Edge::to(cone.nodes[node]), effort, budget).ok();
                self.known[cone.nodes[node]] = solved.map_or(Knowledge::HarderThan(effort), Knowledge::Exact);
                is_too_hard[node] = solved.is_none();
                has_solved |= solved.is_some();
            }
        }
        has_solved
    }

    /// A gate's probability from diagrams of its own, under the orders that suit it.
    fn solve(&mut self, gate: Edge, effort: u64, budget: &Budget) -> Result<Probability, Refusal> {
        let Cone { circuit, nodes } = self.cone(gate);
        let mut values: Vec<_> = nodes[1..circuit.first_gate()].iter().map(|node| self.inputs[node - 1]).collect();
        let preprocessing = if circuit.edges() < SMALL_CIRCUIT { Preprocessing::Off } else { Preprocessing::On };
        for module in preprocess::modules(circuit, preprocessing, budget)? {
            let mut race = Race::limited(effort);
            let diagram = bdd::build(&mut race, &module.circuit, budget.memory() / 2 / BYTES_PER_NODE, budget);
            self.work += race.steps + 20 * module.circuit.edges() as u64;
            let (diagram, inputs) = (diagram?, module.sources.iter().map(|&source| values[source]).collect::<Vec<_>>());
            values.push(diagram.values(&inputs).of(diagram.output()));
        }
        Ok(values[values.len() - 1].tidied())
    }
}
