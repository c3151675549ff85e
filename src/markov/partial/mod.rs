//! Bounds from the most relevant part of a chain, tightened round by round.

mod bounds;
mod frontier;

use super::meter::Meter;
use super::quantity::Query;
use super::transition_system::TransitionSystem;
use super::whole::enclose;
use crate::budget::{Budget, Cause, Refusal, Signal};
use crate::numeric::Figure;
use bounds::{Bound, bounds};
use frontier::{Frontier, Growth};

const FIRST_TRANSITIONS: u64 = 2_000;
/// How much larger each round's chain is, so that all rounds cost little more than the last.
const GROWTH: u64 = 3;
/// How much slower than the last solve, for each transition, the next is allowed to be.
const CAUTION: f64 = 1.5;
/// Up to this many transitions it is cheap to go on in the hope of closing an infinite end.
const CHEAP_TRANSITIONS: u64 = 50_000;
/// Transitions after which a long run that always ends in the sink is given up.
const HOPELESS_TRANSITIONS: u64 = 1_000_000;
/// While the sink keeps the bounds far apart, the solver may add this share of their width, up to the loosest.
const SOLVER_SHARE: f64 = 1e-3;
const LOOSEST: f64 = 1e-4;

/// The figures of the last round that was completed.
pub(crate) struct PartialAnswer {
    pub figures: Vec<Figure>,
    pub states: usize,
    pub transitions: usize,
    pub rounds: usize,
    pub ending: Ending,
}

/// Why there was no further round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// No state is left.
    Complete,
    /// The bounds meet the tolerance, or are as close as they can come.
    Settled,
    Transitions,
    Memory,
    Time,
    /// The solver failed on a larger chain.
    Solver,
}

/// Explores and solves until the asked figures meet the tolerance, or a limit or the patience is reached.
pub(crate) fn refine(
    system: &mut dyn TransitionSystem,
    query: &Query,
    max_transitions: u64,
    budget: &Budget,
) -> Result<PartialAnswer, Refusal> {
    let mut rounds = Rounds::new(system, query, max_transitions, budget)?;
    let mut ending = rounds.run(budget)?;
    while ending.is_none() && rounds.is_worth_another(budget) {
        if !rounds.is_unbounded {
            budget.signal(Signal::Interim(rounds.answer.figures.clone()));
        }
        budget.stage(format!("Tightening the bounds beyond {} states", rounds.answer.states), None);
        // A solve that is nearly done may overrun the patience a little.
        ending = rounds.run(&budget.at_most(1.2 * budget.patience_left())).or_else(|refusal| match refusal.cause {
            Cause::Model | Cause::Request => Err(refusal),
            Cause::Time => Ok(Some(Ending::Time)),
            Cause::Memory => Ok(Some(Ending::Memory)),
            Cause::NoConvergence | Cause::Unsupported => Ok(Some(Ending::Solver)),
        })?;
    }
    if rounds.is_unbounded {
        let message = "a partial chain gives no bounds on the long run, in which all its probability sinks";
        return Err(Refusal::unsupported(message, "Give a time, or try the method `chain` or `simulation`."));
    }
    rounds.answer.ending = ending.unwrap_or(Ending::Time);
    if !matches!(ending, Some(Ending::Complete | Ending::Settled)) && budget.patience_left() > rounds.solve_seconds {
        // Without the better guess the figures are just as true.
        _ = rounds.estimate(&budget.at_most(budget.patience_left()));
    }
    Ok(rounds.answer)
}

struct Rounds<'a> {
    system: &'a mut dyn TransitionSystem,
    query: &'a Query<'a>,
    frontier: Frontier,
    max_transitions: u64,
    /// For the next round.
    quota: u64,
    solver_tolerance: f64,
    answer: PartialAnswer,
    /// What the last round's solve took.
    solve_seconds: f64,
    /// Whether the last round's bounds on a long-run mean say nothing.
    is_unbounded: bool,
}

impl<'a> Rounds<'a> {
    fn new(
        system: &'a mut dyn TransitionSystem,
        query: &'a Query,
        max_transitions: u64,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        let horizon = query.asked.last().or(query.times.last()).copied().unwrap_or(f64::INFINITY);
        Ok(Self {
            frontier: Frontier::new(system, query.quantity, horizon, &mut Meter::new(budget))?,
            system,
            query,
            max_transitions,
            quota: FIRST_TRANSITIONS.min(max_transitions.div_ceil(4)),
            solver_tolerance: query.solver_tolerance(),
            answer: PartialAnswer { figures: Vec::new(), states: 0, transitions: 0, rounds: 0, ending: Ending::Time },
            solve_seconds: 0.0,
            is_unbounded: false,
        })
    }

    fn is_worth_another(&self, budget: &Budget) -> bool {
        let is_hopeless = self.is_unbounded && self.quota > HOPELESS_TRANSITIONS;
        !is_hopeless && budget.patience_left() > 2.0 * CAUTION * self.solve_seconds
    }

    /// One round, and the ending if it is the last.
    fn run(&mut self, budget: &Budget) -> Result<Option<Ending>, Refusal> {
        let (query, meter) = (self.query, &mut Meter::new(budget));
        self.frontier.steer(meter)?;
        let reserve = CAUTION * self.solve_seconds / self.answer.transitions.max(FIRST_TRANSITIONS as usize) as f64;
        let growth = self.frontier.grow(self.system, self.quota, reserve, meter)?;
        let started = budget.elapsed();
        let (graph, values) = (self.frontier.with_sink(), self.frontier.observe(self.system, query.quantity, meter)?);
        let ending = if growth == Growth::Complete {
            let enclosures = enclose(&graph, &values, query, meter)?;
            self.answer.figures = enclosures.into_iter().map(|found| found.figure(query.tolerance)).collect();
            self.is_unbounded = false;
            Some(Ending::Complete)
        } else {
            let range = query.quantity.range(self.system);
            self.accept(
                &bounds(&graph, &values, range, query.quantity, query.times, self.solver_tolerance, meter)?,
                growth,
            )
        };
        self.solve_seconds = budget.elapsed() - started;
        self.quota = self.max_transitions.min(self.quota.saturating_mul(GROWTH));
        (self.answer.states, self.answer.transitions) = (self.frontier.states(), self.frontier.transitions());
        self.answer.rounds += 1;
        Ok(ending)
    }

    /// Takes a round's bounds as the answer, and tells whether it is the last.
    fn accept(&mut self, bounds: &[Bound], growth: Growth) -> Option<Ending> {
        let query = self.query;
        self.answer.figures = bounds.iter().map(|bound| bound.enclosure.bounds(bound.guess)).collect();
        self.is_unbounded = query.times.is_empty() && !query.quantity.absorbs_failure() && bounds[0].sunk > 1.0 - 1e-9;
        // An infinite end, or a free choice, keeps the ends apart however little sinks.
        let may_stay_apart = self.solver_tolerance == query.solver_tolerance()
            && (query.times.is_empty() || self.quota >= CHEAP_TRANSITIONS);
        let is_settled = |bound: Bound| {
            bound.enclosure.relative_width() <= query.tolerance
                || (may_stay_apart && bound.gap <= 0.01 * query.tolerance)
        };
        let gap = query.asked_places().map(|place| bounds[place].gap).fold(f64::INFINITY, f64::min);
        self.solver_tolerance = (SOLVER_SHARE * gap).min(LOOSEST).max(query.solver_tolerance());
        match growth {
            _ if query.asked_places().all(|place| is_settled(bounds[place])) => Some(Ending::Settled),
            Growth::Memory => Some(Ending::Memory),
            Growth::Time => Some(Ending::Time),
            _ => (self.quota == self.max_transitions).then_some(Ending::Transitions),
        }
    }

    /// Moves each figure's value to that of the chain without sink, which is mostly far nearer than the bounds are.
    fn estimate(&mut self, budget: &Budget) -> Result<(), Refusal> {
        let Some(graph) = self.frontier.without_sink() else { return Ok(()) };
        let meter = &mut Meter::new(budget);
        let values = self.frontier.observe(self.system, self.query.quantity, meter)?;
        let query = Query { tolerance: self.query.tolerance.max(self.solver_tolerance), ..*self.query };
        for (figure, estimate) in self.answer.figures.iter_mut().zip(enclose(&graph, &values, &query, meter)?) {
            if let Figure::Bounded { value, lower, upper } = figure
                && estimate.middle().is_finite()
            {
                *value = estimate.middle().clamp(*lower, *upper);
            }
        }
        Ok(())
    }
}
