//! Runs the engine that is named, or for `auto` finds one that copes.
//!
//! `auto` takes the whole chain where that is small enough, since it is exact. A count of the states on a
//! decision diagram tells a chain that is merely large from a hopeless one, which goes to tensor trains.
//! Bounds and simulation come last, and first if a variable is known to grow without bound.

use crate::analysis::chain::Chains;
use crate::analysis::detail::Step;
use crate::analysis::question::{Answer, Question};
use crate::analysis::request::{Measure, Method};
use crate::analysis::trains::answer_system;
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::Diagnostic;
use crate::markov::guarded::Packing;
use crate::model::expression::Expression;
use crate::model::system::{GuardedSystem, Target};

const PART: &str = "the whole model";
/// A chain of this many transitions is built in a fraction of a second.
const SMALL_TRANSITIONS: u64 = 2_000_000;
/// A chain of this many states is still solved in seconds.
const LARGE_STATES: f64 = 2e6;
/// A partial chain this small is tried before tensor trains: a rare failure often needs no more.
const TRIAL_TRANSITIONS: u64 = 200_000;
const COUNTING_SECONDS: f64 = 10.0;
/// A trial whose bounds are closer than this has caught nearly all the probability, so that growing it pays.
const PROMISING_GAP: f64 = 0.05;

pub(super) struct Engines<'a> {
    pub system: &'a GuardedSystem,
    pub target: &'a Target,
    /// Names the system among those whose chains are kept.
    pub key: String,
    pub packing: &'a mut Packing,
    pub chains: &'a mut Chains,
}

impl Engines<'_> {
    pub fn answer(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let ends_at_failure = matches!(question.measure, Measure::Unreliability | Measure::Mttf | Measure::TtfStddev);
        let stop = self.target.expression().filter(|_| ends_at_failure).unwrap_or(&Expression::FALSE);
        let can_be_bounded = ends_at_failure || !question.times.is_empty();
        let unbounded = match question.method {
            Method::Bdd | Method::Sfpa => {
                let message = format!("the method `{}` works only on static fault trees", question.method);
                return Err(Refusal::unsupported(message, "Try the method `auto`."));
            }
            Method::Simulation => None,
            _ => self.system.unbounded_variable(stop),
        };
        match (question.method, unbounded) {
            (Method::Auto | Method::Partial, Some(variable)) if can_be_bounded => {
                let mut answer = self.chain(&Question { method: Method::Partial, ..*question }, None, budget)?;
                let Refusal { message, span, .. } = self.endless(variable);
                let hint = "The result comes from the most likely states. A capacity or a guard would make it exact.";
                answer.warnings.push(Diagnostic { span, ..Diagnostic::warning(message, hint) });
                Ok(answer)
            }
            (_, Some(variable)) => Err(self.endless(variable)),
            (Method::Auto, None) => self.auto(question, budget).map_err(|refusal| self.with_suspect(refusal)),
            (Method::Tensor, None) => answer_system(self.system, self.target, question, budget),
            _ => self.chain(question, None, budget).map_err(|refusal| self.with_suspect(refusal)),
        }
    }

    /// The engines of the chain; with a `cap` on transitions, only the whole chain.
    fn chain(&mut self, question: &Question, cap: Option<u64>, budget: &Budget) -> Result<Answer, Refusal> {
        self.packing.run(self.system, self.target, &mut |system, packing| {
            let key = format!("{}{packing}", self.key);
            match cap {
                Some(cap) => self.chains.answer_within(system, &key, PART, question, cap, budget),
                None => self.chains.answer(system, &key, PART, question, budget),
            }
        })
    }

    fn auto(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        let small = match self.chain(question, Some(SMALL_TRANSITIONS), &budget.share(0.7)) {
            Err(refusal) if refusal.allows_fallback() => refusal,
            settled => return settled,
        };
        let counting = Question { measure: Measure::States, times: &[], asked: &[], ..*question };
        let count = answer_system(self.system, self.target, &counting, &budget.share(0.2).at_most(COUNTING_SECONDS));
        let states = match count {
            Ok(count) if question.measure == Measure::States => return Ok(count),
            count => count.ok().map(|count| count.figures[0].value()),
        };
        let is_capped = question.request.max_transitions.is_some();
        if small.cause == Cause::Memory && !is_capped && states.is_some_and(|states| states <= LARGE_STATES) {
            return self.chain(question, None, budget);
        }
        match self.trial(question, &budget.share(0.1).heard_by(&|_| {})) {
            Some(bounds) if is_within(&bounds, question, |lower| question.request.tolerance() * lower.abs()) => {
                Ok(bounds)
            }
            trial => {
                let is_promising = trial
                    .is_some_and(|bounds| is_within(&bounds, question, |lower| PROMISING_GAP * lower.abs().max(1.0)));
                let fallback = if is_promising { Method::Partial } else { Method::Auto };
                // Where bounds will do, or even the count failed, tensor trains get one short try.
                let share = if is_promising || states.is_none() { 0.15 } else { 0.75 };
                self.tensor_or(fallback, question, &small, share, budget)
            }
        }
    }

    /// Tensor trains within a `share` of the patience, or else the `fallback` on the chain that was `refused` whole.
    fn tensor_or(
        &mut self,
        fallback: Method,
        question: &Question,
        refused: &Refusal,
        share: f64,
        budget: &Budget,
    ) -> Result<Answer, Refusal> {
        let given_up = |method, refusal: &Refusal| Step::new(PART, method, format!("Given up, because {refusal}."));
        let seconds = share * budget.patience_left().max(COUNTING_SECONDS);
        let (mut answer, step) =
            match answer_system(self.system, self.target, question, &budget.share(share).at_most(seconds)) {
                Ok(answer) => (answer, given_up(Method::Chain, refused)),
                Err(refusal) if refusal.allows_fallback() => (
                    self.chain(&Question { method: fallback, ..*question }, None, budget)?,
                    given_up(Method::Tensor, &refusal),
                ),
                Err(refusal) => return Err(refusal),
            };
        answer.steps.insert(0, step);
        Ok(answer)
    }

    /// Bounds from a small partial chain, for a measure at a time.
    fn trial(&mut self, question: &Question, budget: &Budget) -> Option<Answer> {
        if question.times.is_empty() {
            return None;
        }
        let mut request = question.request.clone();
        request.max_transitions = Some(request.max_transitions.unwrap_or(u64::MAX).min(TRIAL_TRANSITIONS));
        self.chain(&Question { method: Method::Partial, request: &request, ..*question }, None, budget).ok()
    }

    fn endless(&self, variable: usize) -> Refusal {
        let variable = &self.system.variables[variable];
        let noun = if self.system.net.is_some() { "the place" } else { "the variable" };
        let message = format!("{noun} `{}` grows without bound, so the states are endless", variable.name);
        let hint = "Limit it with a capacity or a guard. Or give a time, for bounds by the method `partial`; or try `simulation`.";
        Refusal::unsupported(message, hint).at(variable.span)
    }

    /// Names the variable that may be why the states never ended.
    fn with_suspect(&self, refusal: Refusal) -> Refusal {
        let is_size = matches!(refusal.cause, Cause::Memory | Cause::Time);
        let Some((variable, value)) = self.packing.most_grown(self.system).filter(|_| is_size) else { return refusal };
        let variable = &self.system.variables[variable];
        let message = format!("{refusal}; `{}` had reached {value}, and may grow without bound", variable.name);
        Refusal { message, ..refusal }.at(variable.span)
    }
}

/// Whether each figure that was asked for has its bounds within the `gap` allowed for its lower one.
fn is_within(answer: &Answer, question: &Question, gap: impl Fn(f64) -> f64) -> bool {
    let asked = question.times.iter().zip(&answer.figures).filter(|(time, _)| question.asked.contains(time));
    asked.filter_map(|(_, figure)| figure.interval()).all(|(lower, upper)| upper - lower <= gap(lower))
}
