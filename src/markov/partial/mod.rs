//! Bounds from the most relevant part of a chain, tightened round by round.

mod bounds;
mod frontier;

use super::meter::Meter;
use super::quantity::Query;
use super::transition_system::TransitionSystem;
use super::whole::enclose;
use crate::budget::{Budget, Refusal, Signal};
use crate::numeric::Figure;
use bounds::{Bound, bounds};
use frontier::{Frontier, Growth};

const FIRST_TRANSITIONS: u64 = 2_000;
/// How much larger each round's chain is, so that all rounds cost little more than the last.
const GROWTH: f64 = 3.0;
/// Growth below this is not worth a solve.
const LEAST_GROWTH: f64 = 1.15;
/// Transitions after which a long run that always ends in the sink is given up.
const HOPELESS_TRANSITIONS: u64 = 1_000_000;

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
    let horizon = query.asked.last().or(query.times.last()).copied().unwrap_or(f64::INFINITY);
    let frontier = Frontier::new(system, query.quantity, horizon, &mut Meter::new(budget))?;
    let mut rounds = Rounds { system, query, frontier, max_transitions, count: 0, is_unbounded: false };
    let mut quota = FIRST_TRANSITIONS.min(max_transitions.div_ceil(4));
    let mut started = budget.elapsed();
    let (mut answer, mut ending) = rounds.run(quota, budget)?;
    while ending.is_none() {
        // As much time again as the round takes is left for the point estimate.
        let growth = GROWTH.min(budget.patience_left() / (1.6 * (budget.elapsed() - started).max(1e-6)));
        if growth < LEAST_GROWTH || (rounds.is_unbounded && quota > HOPELESS_TRANSITIONS) {
            break;
        }
        if !rounds.is_unbounded {
            budget.signal(Signal::Interim(answer.figures.clone()));
        }
        (quota, started) = (max_transitions.min((growth * quota as f64).ceil() as u64), budget.elapsed());
        match rounds.run(quota, &budget.at_most(budget.patience_left())) {
            Ok(round) => (answer, ending) = round,
            Err(refusal) if refusal.allows_fallback() => ending = Some(Ending::from(&refusal)),
            Err(refusal) => return Err(refusal),
        }
    }
    if rounds.is_unbounded {
        let message = "a partial chain gives no bounds on the long run, in which all its probability sinks";
        return Err(Refusal::unsupported(message, "Give a time, or try the method `chain` or `simulation`."));
    }
    answer.ending = ending.unwrap_or(Ending::Time);
    if !matches!(answer.ending, Ending::Complete | Ending::Settled) && answer.states == rounds.frontier.states() {
        // Without the better guess the figures are just as true.
        _ = rounds.estimate(&mut answer.figures, &budget.at_most(budget.patience_left()));
    }
    Ok(answer)
}

impl From<&Refusal> for Ending {
    fn from(refusal: &Refusal) -> Self {
        match refusal.cause {
            crate::budget::Cause::Time => Self::Time,
            crate::budget::Cause::Memory => Self::Memory,
            _ => Self::Solver,
        }
    }
}

struct Rounds<'a> {
    system: &'a mut dyn TransitionSystem,
    query: &'a Query<'a>,
    frontier: Frontier,
    max_transitions: u64,
    count: usize,
    /// Whether the last round's bounds on a long-run mean say nothing.
    is_unbounded: bool,
}

impl Rounds<'_> {
    /// One round, and the ending if it is the last.
    fn run(&mut self, quota: u64, budget: &Budget) -> Result<(PartialAnswer, Option<Ending>), Refusal> {
        let (query, meter) = (self.query, &mut Meter::new(budget));
        if self.count > 0 {
            budget.stage(format!("Tightening the bounds beyond {} states", self.frontier.states()), None);
            self.frontier.steer(meter)?;
        }
        let growth = self.frontier.grow(self.system, quota, meter)?;
        let (graph, values) = (self.frontier.with_sink(), self.frontier.observe(self.system, query.quantity, meter)?);
        let (figures, ending) = if growth == Growth::Complete {
            let figures =
                enclose(&graph, &values, query, meter)?.into_iter().map(|found| found.figure(query.tolerance));
            self.is_unbounded = false;
            (figures.collect(), Some(Ending::Complete))
        } else {
            let bounds = bounds(&graph, &values, query.quantity.range(self.system), query, meter)?;
            self.is_unbounded =
                query.times.is_empty() && !query.quantity.absorbs_failure() && bounds[0].sunk > 1.0 - 1e-9;
            (
                bounds.iter().map(|bound| bound.enclosure.bounds(bound.guess)).collect(),
                self.ending(&bounds, growth, quota),
            )
        };
        self.count += 1;
        let (states, transitions) = (self.frontier.states(), self.frontier.transitions());
        Ok((PartialAnswer { figures, states, transitions, rounds: self.count, ending: Ending::Time }, ending))
    }

    fn ending(&self, bounds: &[Bound], growth: Growth, quota: u64) -> Option<Ending> {
        if self.query.asked_places().all(|place| bounds[place].is_settled) {
            Some(Ending::Settled)
        } else if growth == Growth::Memory {
            Some(Ending::Memory)
        } else {
            (quota == self.max_transitions).then_some(Ending::Transitions)
        }
    }

    /// Moves each figure's value to that of the chain without sink, which is mostly far nearer than the bounds are.
    fn estimate(&mut self, figures: &mut [Figure], budget: &Budget) -> Result<(), Refusal> {
        let Some(graph) = self.frontier.without_sink() else { return Ok(()) };
        let meter = &mut Meter::new(budget);
        let values = self.frontier.observe(self.system, self.query.quantity, meter)?;
        let query = Query { tolerance: self.query.tolerance.max(1e-4), ..*self.query };
        for (figure, estimate) in figures.iter_mut().zip(enclose(&graph, &values, &query, meter)?) {
            if let Figure::Bounded { value, lower, upper } = figure
                && estimate.middle().is_finite()
            {
                *value = estimate.middle().clamp(*lower, *upper);
            }
        }
        Ok(())
    }
}
