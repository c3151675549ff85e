//! Nets and AltaRica models as tensor trains.
//!
//! A model becomes decision diagrams (`encoding`), on which its states are found and its vanishing
//! states eliminated (`chain`). The diagram of a set of states is cut into modes (`layout`), and the
//! generator on that set becomes a sum of Kronecker products (`kronecker`). Every measure is then
//! a long-run mean (`limit`, `passage`) or a function of time (`curve`), which `sweeps` solves.

mod chain;
mod classes;
mod curve;
mod diagram;
mod encoding;
mod export;
mod kronecker;
mod layout;
mod limit;
mod passage;
mod sweeps;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::budget::{Budget, Cause, Refusal};
use crate::model::expression::Expression;
use crate::model::system::{GuardedSystem, Timing};
use crate::tensor::{Operator, Train};
use chain::Flow;
use diagram::Node;
use encoding::{Encoding, Focus};
use kronecker::Unfolding;
use layout::Layout;

pub(crate) use curve::Times;
pub(crate) use sweeps::{Course, Estimate};

/// The depths of the shapes that are tried in turn.
const DEPTHS: [usize; 3] = [0, 3, 12];
/// The ratio of rates beyond which the plainest shape is not trusted.
const STIFF: f64 = 1e3;

/// The number of reachable tangible states.
pub(crate) fn count_states(system: &GuardedSystem, budget: &Budget) -> Result<f64, Refusal> {
    let encoding = Encoding::new(system, Focus::Everything, budget)?;
    let count = encoding.forest.total(encoding.space.running);
    if count.is_finite() {
        return Ok(count);
    }
    Err(Refusal::new(Cause::Memory, "there are more than 1e308 states", "Other measures may still be computed."))
}

/// What a descriptor is built to measure.
#[derive(Clone, Copy)]
pub(crate) enum Subject<'a> {
    /// The first time that a condition holds.
    Passage(&'a Expression),
    /// The value of an expression.
    Value(&'a Expression),
    /// How often a condition comes to hold, from one tangible state to the next.
    Entries(&'a Expression),
    /// How often these transitions fire.
    Firings(&'a [usize]),
}

/// The Markov chain of a model, and the reward that its subject stands for.
pub(crate) struct Descriptor<'a> {
    encoding: Encoding<'a>,
    flow: Flow,
    reward: Reward,
    modes: Vec<Range<usize>>,
    /// Every state that a firing can lead to.
    targets: Layout,
    /// Up to how many modes the nodes of a part count that are not as they were at the start.
    depth: usize,
    budget: Budget<'a>,
    /// How the solvers have fared.
    pub course: Course,
}

/// What a state earns in a unit of time. For a passage it is the rate of failing.
enum Reward {
    /// The sum of the encoding's terms.
    Terms,
    /// The sum of the state's row in this matrix.
    RowSums(Node),
}

/// The chain within one set of tangible states.
struct Part {
    layout: Layout,
    /// The rate at which each state is left.
    exits: Operator,
    /// Minus the generator. Its rows add up to the rate of leaving the set.
    negated: Operator,
}

impl<'a> Descriptor<'a> {
    pub fn new(system: &GuardedSystem, subject: Subject, budget: &Budget<'a>) -> Result<Self, Refusal> {
        if let Some(free) =
            system.transitions.iter().find(|transition| matches!(transition.timing, Timing::Free { .. }))
        {
            let message = format!("`{}` fires by a free choice, which a tensor train cannot express", free.name);
            return Err(Refusal::unsupported(message, "Give it a weight, or try the method `chain`.").at(free.span));
        }
        let focus = match subject {
            Subject::Passage(condition) => Focus::Failure(condition),
            Subject::Value(value) | Subject::Entries(value) => Focus::Value(value),
            Subject::Firings(transitions) => Focus::Firings(transitions),
        };
        let mut encoding = Encoding::new(system, focus, budget)?;
        budget.stage("Building the descriptor", None);
        let Encoding { forest, rules, space, terms, .. } = &mut encoding;
        let flow = rules.flow(forest, space, space.running)?;
        let reward = match subject {
            Subject::Passage(_) => Reward::RowSums(forest.product(flow.rates, rules.stop)),
            Subject::Value(_) => Reward::Terms,
            Subject::Firings(_) => Reward::RowSums(flow.firings),
            Subject::Entries(_) => {
                let holding = forest.select(terms[0], &|value| value == 1.0);
                let before = forest.without(space.running, holding);
                let rates = rules.flow(forest, space, before)?.rates;
                Reward::RowSums(forest.product(rates, holding))
            }
        };
        let stopped = forest.product(space.reached, rules.stop);
        let lasting = forest.union(space.running, stopped);
        forest.check()?;
        let modes = layout::group(forest, lasting);
        let targets = Layout::new(forest, space.reached, &modes);
        Ok(Self { encoding, flow, reward, modes, targets, depth: 0, budget: *budget, course: Course::default() })
    }

    /// Runs a solver on ever finer shapes, until it settles.
    ///
    /// A rare common cause, or a cascade, makes states with many changes far likelier than any product
    /// of probabilities says, and truncation in such a norm is blind to them. Nodes that count the
    /// changes give those states weights and bases of their own. Rates that lie far apart call for that at once.
    pub fn persevere<T>(&mut self, solve: &dyn Fn(&mut Self) -> Result<T, Refusal>) -> Result<T, Refusal> {
        for &depth in &DEPTHS[usize::from(self.stiffness() > STIFF)..] {
            self.depth = depth;
            match solve(self) {
                Err(refusal) if refusal.cause == Cause::NoConvergence && depth < self.modes.len() => {}
                outcome => return outcome,
            }
        }
        Err(sweeps::stalled())
    }

    /// The number of tangible states before the failure, if the subject has one.
    pub fn states(&self) -> f64 {
        self.encoding.forest.total(self.encoding.space.running)
    }

    /// The number of state variables that can change.
    pub fn variables(&self) -> usize {
        self.encoding.variables.len()
    }

    pub fn modes(&self) -> usize {
        self.modes.len()
    }

    /// The ratio of the fastest rate to the slowest.
    fn stiffness(&self) -> f64 {
        let rates = self.encoding.forest.values(self.flow.rates);
        let fastest = rates.iter().copied().fold(0.0, f64::max);
        rates.iter().map(|rate| fastest / rate).fold(1.0, f64::max)
    }

    /// `set` must not be empty.
    fn part(&self, set: Node) -> Result<Part, Refusal> {
        self.encoding.forest.check()?;
        let start = self.encoding.forest.member(self.flow.initial).unwrap_or_default();
        let is_changed = |variables: &Range<usize>, values: &[usize]| start.get(variables.clone()) != Some(values);
        let layout = Layout::counting(&self.encoding.forest, set, &self.modes, &is_changed, self.depth);
        let rates: Vec<_> = self.encoding.rules.timed.iter().map(|rule| rule.weight).collect();
        let exits = self.onto(&layout).function(&rates)?;
        let inside = self.onto(&layout).matrix(self.flow.rates)?;
        Ok(Part { negated: exits.plus(-1.0, &inside).merged(), exits, layout })
    }

    fn onto<'b>(&'b self, rows: &'b Layout) -> Unfolding<'b> {
        Unfolding { forest: &self.encoding.forest, rows, budget: &self.budget }
    }

    fn reward(&self, part: &Part) -> Result<Operator, Refusal> {
        match self.reward {
            Reward::Terms => self.onto(&part.layout).function(&self.encoding.terms),
            Reward::RowSums(matrix) => self.row_sums(matrix, part),
        }
    }

    fn row_sums(&self, matrix: Node, part: &Part) -> Result<Operator, Refusal> {
        self.onto(&part.layout).row_sums(matrix, &self.targets)
    }

    /// The probability of starting in a set.
    fn starting_in(&mut self, set: Node) -> Result<f64, Refusal> {
        let forest = &mut self.encoding.forest;
        let within = forest.product(self.flow.initial, set);
        forest.check().map(|()| forest.total(within))
    }

    /// The initial distribution on a part, given that the chain starts there, as it does with probability `mass`.
    fn initial(&self, part: &Part, mass: f64) -> Result<Operator, Refusal> {
        Ok(self.onto(&part.layout).function(&[self.flow.initial])?.scaled(mass.recip()))
    }
}

impl Part {
    /// The function with one value.
    fn constant(&self, value: f64) -> Train {
        Train::product(&self.layout.shape, |mode, _| if mode == 0 { value } else { 1.0 })
    }

    /// Minus the generator of the chain that starts afresh at the rate `leaving`.
    fn restarted(&self, leaving: &Operator, initial: &Operator) -> Operator {
        self.negated.plus(-1.0, &leaving.outer(initial)).merged()
    }
}
