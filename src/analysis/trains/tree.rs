//! The measures of a static fault tree, with or without repair, by tensor trains.

use super::attempts::Attempts;
use super::working::{Working, working_states};
use crate::analysis::detail::Step;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method, Solver};
use crate::analysis::static_tree::event_probability;
use crate::budget::{Budget, Cause, Refusal};
use crate::model::tree::{FaultTree, NodeId};
use crate::numeric::special::erlang;
use crate::numeric::{Figure, Probability};
use crate::tensor::{Components, Reversible, Scaled, Transient};

/// Reads neither the question's `of`, nor gates without output that are not beneath `top`.
pub(crate) fn answer_tree(
    tree: &FaultTree,
    top: NodeId,
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    let answer = match question.measure {
        Measure::Mttf | Measure::TtfStddev => Subject::lifetime,
        Measure::Unreliability => Subject::unreliability,
        Measure::Unavailability => Subject::unavailability,
        _ => {
            let message = "tensor trains give only a tree's unreliability, unavailability, mttf and ttf-stddev";
            return Err(Refusal::unsupported(message, "Use the method `auto`."));
        }
    };
    let part = &tree.nodes[top].name;
    budget.stage("Building the tensor trains", None);
    match working_states(tree, top, budget)? {
        Working::Constant { is_failed } => Ok(constant(is_failed, part, question)),
        Working::Varying(system, events) => answer(&Subject { tree, part, system, events, question }, budget),
    }
}

/// The answer for a top event that never changes.
fn constant(is_failed: bool, part: &str, question: &Question) -> Answer {
    let value = match question.measure {
        Measure::Mttf | Measure::TtfStddev => {
            if is_failed {
                0.0
            } else {
                f64::INFINITY
            }
        }
        _ => f64::from(is_failed),
    };
    exact(vec![value; question.times.len().max(1)], part, "The top event never changes.")
}

fn exact(values: Vec<f64>, part: &str, why: &str) -> Answer {
    Answer::new(values.into_iter().map(Figure::Exact).collect(), Step::new(part, Method::Tensor, why))
}

struct Subject<'a> {
    tree: &'a FaultTree,
    part: &'a str,
    system: Components,
    /// The event of each mode.
    events: Vec<NodeId>,
    question: &'a Question<'a>,
}

impl Subject<'_> {
    fn lifetime(&self, budget: &Budget) -> Result<Answer, Refusal> {
        let Self { system, part, question, .. } = self;
        if system.initial_unavailability().q == 0.0 {
            return Ok(exact(vec![0.0], part, "The top event is true from the start."));
        }
        if !system.must_fail() {
            return self.endless_life();
        }
        // Only in the general form are the partial sums of a Neumann series lower bounds.
        let is_series = matches!(question.request.solver, Some(Solver::Neumann | Solver::NeumannSquared));
        if !is_series && let Some(Scaled { chain, exits, .. }) = &system.symmetric(budget)? {
            let problem = Reversible { chain, exits, renewal_rate: system.fastest_move() };
            let how = "Every event is repaired, so the symmetric form was solved";
            let solve = |settings: &_| problem.lifetime(super::moment(question), settings, budget);
            match Attempts::new(chain, question, part).lifetime(how, &solve) {
                Err(refusal) if refusal.cause == Cause::NoConvergence => {}
                outcome => return outcome,
            }
        }
        super::lifetime(&system.general(f64::INFINITY, budget)?.chain, question, part, budget)
    }

    /// For a tree with working states from which it cannot fail. If it is monotone, it starts in one of them.
    fn endless_life(&self) -> Result<Answer, Refusal> {
        if self.system.is_monotone {
            return Ok(exact(vec![f64::INFINITY], self.part, "The top event may never occur."));
        }
        let message = "the tree has negations, and working states that it may never leave";
        Err(Refusal::unsupported(message, "Use the method `chain`, which finds out whether they are reached."))
    }

    fn unavailability(&self, budget: &Budget) -> Result<Answer, Refusal> {
        let times = if self.question.times.is_empty() { &[f64::INFINITY] } else { self.question.times };
        let values = times.iter().map(|&time| budget.check().and_then(|()| self.failed_at(time)));
        let why =
            "The events are independent, so their distribution is a train of rank 1, summed over the failed states.";
        Ok(exact(values.collect::<Result<_, _>>()?, self.part, why))
    }

    fn unreliability(&self, budget: &Budget) -> Result<Answer, Refusal> {
        let Self { system, part, question, .. } = self;
        let Some(&horizon) = question.times.last() else { return self.eventual_failure() };
        let initially = system.initial_unavailability();
        if horizon == 0.0 || initially.q == 0.0 || system.fastest_move() == 0.0 {
            return Ok(exact(vec![initially.p; question.times.len()], part, "Nothing happens after time 0."));
        }
        let Scaled { chain, exits, is_symmetric } = &match system.symmetric(budget)? {
            Some(symmetric) => symmetric,
            None => system.general(horizon, budget)?,
        };
        let (times, asked) = (question.times, question.asked);
        let problem = Transient { chain, exits, is_symmetric: *is_symmetric, initially_out: initially.p, times, asked };
        Attempts::new(chain, question, part).run("The distribution was stepped through time", &|settings| {
            let curve = problem.solve(settings, budget)?;
            let figures = times.iter().zip(curve.points).map(|(&time, (value, error))| self.figure(time, value, error));
            Ok((figures.collect::<Result<_, _>>()?, curve.trace))
        })
    }

    fn eventual_failure(&self) -> Result<Answer, Refusal> {
        if self.system.must_fail() {
            return Ok(exact(vec![1.0], self.part, "The top event is sure to occur."));
        }
        let message = "the top event may never occur, and tensor trains do not give the chance that it does";
        Err(Refusal::unsupported(message, "Give a mission time, or use the method `auto`."))
    }

    /// The estimate, or where it misses the tolerance and they are closer, simple bounds: the tree has
    /// failed if it is failed now, and has not if it would work even without any repair.
    fn figure(&self, time: f64, value: f64, error: f64) -> Result<Figure, Refusal> {
        if error <= self.question.request.tolerance() {
            return Ok(Figure::Estimated { value: value.clamp(0.0, 1.0), error });
        }
        let unrepaired = |mode: usize| {
            let component = &self.system.components[mode];
            component.initially.or(erlang(component.phases as u32, component.rate * time))
        };
        let upper = if self.system.is_monotone { self.system.unavailability(&unrepaired) } else { Probability::ALWAYS };
        let lower = self.failed_at(time)?;
        let upper = upper.p.max(lower);
        let value = value.clamp(lower, upper);
        let is_closer = error > 0.1 || upper - lower < error * value;
        Ok(if is_closer { Figure::Bounded { value, lower, upper } } else { Figure::Estimated { value, error } })
    }

    fn failed_at(&self, time: f64) -> Result<f64, Refusal> {
        let events = self.events.iter().map(|&event| event_probability(&self.tree.nodes[event], time));
        let events: Vec<_> = events.collect::<Result<_, _>>()?;
        Ok(self.system.unavailability(&|mode| events[mode]).p)
    }
}
