//! Bounds for a top event whose diagram is not ready in time, or does not fit.
//!
//! A rough answer comes early and is shown while the exact one is tried again; if that still fails, the
//! rest of the patience tightens the bounds.

use super::events::{Subject, event_probability, law};
use super::{StaticAnalysis, cut_sets};
use crate::analysis::detail::Step;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method};
use crate::boolean::{CutSets, Engine, Remainder};
use crate::budget::{Budget, Cause, Refusal, Signal};
use crate::diagnostic::Diagnostic;
use crate::model::tree::NodeId;
use crate::numeric::{Figure, Probability};

/// Seconds that a diagram may take before a rough answer is worked out, and seconds for that answer.
const SECONDS_UNANSWERED: f64 = 5.0;
const SECONDS_FOR_ROUGH: f64 = 0.5;
/// The share of the patience that the diagram gets.
const SHARE_FOR_EXACT: f64 = 0.65;
/// Seconds between two reports of tighter bounds.
const SECONDS_BETWEEN_REPORTS: f64 = 0.5;

impl StaticAnalysis<'_> {
    /// Nothing if the modules are compiled by the end; else bounds on a probability or on the count of cut sets.
    pub(super) fn compile_or_bound(
        &mut self,
        engine: Engine,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<Answer>, Refusal> {
        let exact = |seconds: f64| budget.at_most(seconds.min(SHARE_FOR_EXACT * budget.patience_left()));
        let mut obstacle = match self.compile(engine, &exact(SECONDS_UNANSWERED)) {
            Err(refusal) if matches!(refusal.cause, Cause::Time | Cause::Memory) => refusal,
            outcome => return outcome.map(|_| None),
        };
        if obstacle.cause == Cause::Time {
            if let Ok(rough) = self.bound(question, &obstacle, &budget.share(0.2).at_most(SECONDS_FOR_ROUGH)) {
                budget.signal(Signal::Interim(rough.figures));
            }
            let Err(refusal) = self.compile(engine, &exact(f64::INFINITY)) else { return Ok(None) };
            obstacle = refusal;
        }
        match self.bound(question, &obstacle, budget) {
            Err(refusal) if matches!(refusal.cause, Cause::Time | Cause::Memory) => Err(obstacle),
            outcome => outcome.map(Some),
        }
    }

    fn bound(&mut self, question: &Question, obstacle: &Refusal, budget: &Budget) -> Result<Answer, Refusal> {
        let mut answer = match question.measure {
            Measure::CutSets => self.small_cut_sets(question, budget)?,
            _ => self.probability_bounds(question, budget)?,
        };
        answer.warnings.push(Diagnostic::warning(format!("only bounds are known, because {obstacle}"), &obstacle.hint));
        Ok(answer)
    }

    fn probability_bounds(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let (tree, decomposition) = (self.tree, self.decomposition(budget)?);
        let remainder = decomposition.remainder(budget)?;
        let is_timed = decomposition.leaves().iter().any(|&id| law(&tree.nodes[id]).is_timed());
        let times = if question.times.is_empty() { &[f64::INFINITY] } else { question.times };
        let times = if is_timed { times } else { &times[..1] };
        let weight = |time: &f64| if question.asked.contains(time) { times.len() as f64 } else { 1.0 };
        let mut weight_left: f64 = times.iter().map(weight).sum();
        let (mut figures, mut cases) = (Vec::new(), 0);
        for time in times {
            let mut leaves = vec![Probability::NEVER; tree.nodes.len()];
            for &id in decomposition.leaves() {
                leaves[id] = event_probability(&tree.nodes[id], *time)?;
            }
            let seconds = budget.patience_left() * weight(time) / weight_left;
            weight_left -= weight(time);
            let report = |figure| {
                if times.len() == 1 {
                    budget.signal(Signal::Interim(vec![figure; question.times.len().max(1)]));
                }
            };
            let (figure, count) = tighten(&remainder, &|id| leaves[id], question, seconds, &report, budget);
            figures.push(figure);
            cases += count;
        }
        figures.resize(question.times.len().max(1), figures[0]);
        let why = "The diagram is out of reach, so the states are split into cases that are bounded one by one.";
        Ok(Answer::new(figures, Step::new(&tree.nodes[self.top].name, Method::Bdd, why).size("cases", cases)))
    }

    /// All cut sets up to the highest order that the patience and the memory allow.
    fn small_cut_sets(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let (tree, top, decomposition) = (self.tree, self.top, self.decomposition(budget)?);
        let within = |order: usize, budget: &Budget| {
            budget.stage(format!("Finding the cut sets of up to {order} events"), None);
            let structure = decomposition.truncated(order, budget)?;
            Ok((order, CutSets::new(structure.clone(), budget)?, structure))
        };
        let highest = question.request.max_order.unwrap_or(decomposition.leaves().len());
        let patient = budget.at_most(SHARE_FOR_EXACT * budget.patience_left());
        let first: Result<_, Refusal> = within(1, budget);
        let (order, sets, structure) =
            (2..=highest).map_while(|order| within(order, &patient).ok()).last().unwrap_or(first?);
        let subject = Subject { tree, top, structure };
        let family = sets.family().up_to_order(order, budget)?;
        let finding = cut_sets::list(&subject, family, question, budget)?;
        let value = finding.figures[0].value();
        let why = format!("The whole diagram is out of reach; this one holds every cut set of up to {order} events.");
        let step = Step::new(&tree.nodes[top].name, Method::Bdd, why)
            .size("nodes", subject.structure.size())
            .size("order", order);
        let mut answer = Answer::new(vec![Figure::Bounded { value, lower: value, upper: f64::INFINITY }], step);
        (answer.detail, answer.warnings) = (finding.detail, finding.warnings);
        let message = format!("only the cut sets of up to {order} events are counted and listed");
        answer.warnings.push(Diagnostic::warning(message, "A larger set may be more probable than those listed."));
        Ok(answer)
    }
}

/// Bounds for one time after `seconds` of work, and the number of cases behind them.
fn tighten(
    remainder: &Remainder,
    leaf: &dyn Fn(NodeId) -> Probability,
    question: &Question,
    seconds: f64,
    report: &dyn Fn(Figure),
    budget: &Budget,
) -> (Figure, usize) {
    let share = budget.at_most(seconds);
    let mut bounds = remainder.bounds(leaf);
    loop {
        let until = share.elapsed() + SECONDS_BETWEEN_REPORTS;
        let mut may_improve = true;
        while may_improve && share.elapsed() < until {
            may_improve = share.patience_left() > 0.0 && bounds.tighten(question.request.tolerance(), &share);
        }
        let (lower, upper) = bounds.interval();
        let figure = Figure::Bounded { value: lower.midpoint(upper), lower, upper };
        if !may_improve {
            return (figure, bounds.cases());
        }
        budget.stage("Tightening the bounds", None);
        report(figure);
    }
}
