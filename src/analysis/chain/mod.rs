//! Answers questions about any transition system: by its whole Markov chain, a part of it, or simulation.

mod kept;
mod ladder;
mod methods;

pub(crate) use kept::Chains;

use super::question::{Answer, Question};
use super::request::{Measure, Method};
use crate::budget::{Budget, Refusal};
use crate::markov::transition_system::TransitionSystem;
use crate::markov::{Quantity, Query};

/// Answers one question, and keeps nothing. `part` names the system in the report.
pub(crate) fn answer(
    system: &mut dyn TransitionSystem,
    part: &str,
    question: &Question,
    budget: &Budget,
) -> Result<Answer, Refusal> {
    Chains::default().answer(system, "", part, question, budget)
}

impl Chains {
    /// Answers by the question's method. Systems with one `key` must have the same states and moves;
    /// what is failed, rewarded and counted may differ with the question's `of`.
    pub fn answer(
        &mut self,
        system: &mut dyn TransitionSystem,
        key: &str,
        part: &str,
        question: &Question,
        budget: &Budget,
    ) -> Result<Answer, Refusal> {
        let task = &mut Task { system, key, part, question };
        let max_transitions = task.max_transitions();
        match question.method {
            Method::Auto => ladder::climb(self, task, budget),
            Method::Chain => methods::whole(self, task, max_transitions, budget),
            Method::Partial => methods::partial(task, max_transitions, budget).map(|(answer, _)| answer),
            Method::Simulation => methods::simulation(task, budget),
            other => {
                let message = format!("the method `{other}` does not work on a Markov chain");
                Err(Refusal::unsupported(message, "Try the method `auto`."))
            }
        }
    }

    /// Answers by the whole chain, if that has at most `max_transitions` and the request allows as many.
    pub fn answer_within(
        &mut self,
        system: &mut dyn TransitionSystem,
        key: &str,
        part: &str,
        question: &Question,
        max_transitions: u64,
        budget: &Budget,
    ) -> Result<Answer, Refusal> {
        let task = &mut Task { system, key, part, question };
        methods::whole(self, task, task.max_transitions().min(max_transitions), budget)
    }
}

/// A question about one system.
struct Task<'a> {
    system: &'a mut dyn TransitionSystem,
    key: &'a str,
    part: &'a str,
    question: &'a Question<'a>,
}

impl<'a> Task<'a> {
    fn max_transitions(&self) -> u64 {
        self.question.request.max_transitions.unwrap_or(u64::MAX)
    }

    /// The question in the engine's terms. A count of states has none.
    fn query(&self) -> Result<Query<'a>, Refusal> {
        let Question { measure, times, asked, request, .. } = *self.question;
        let quantity = match measure {
            Measure::Unreliability => Quantity::Unreliability,
            Measure::Mttf => Quantity::MeanTime,
            Measure::TtfStddev => Quantity::TimeDeviation,
            Measure::Unavailability => Quantity::Unavailability,
            Measure::Frequency => Quantity::Frequency,
            Measure::Mean => Quantity::Reward,
            Measure::Throughput => Quantity::Throughput,
            Measure::States => {
                return Err(Refusal::unsupported(
                    "only the whole chain can count its states",
                    "Try the method `chain`.",
                ));
            }
            other => {
                let hint = "A chain gives unreliability, unavailability, mttf, ttf-stddev, frequency, mean, throughput and states.";
                return Err(Refusal::unsupported(format!("a Markov chain does not give `{other}`"), hint));
            }
        };
        Ok(Query { quantity, times, asked, tolerance: request.tolerance() })
    }
}
