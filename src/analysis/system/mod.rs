//! Chooses engines for a net or an AltaRica model.

mod engines;
mod suggestions;

use std::collections::BTreeMap;

use super::chain::Chains;
use super::question::{Answer, Planner, Question, Suggestion};
use super::request::{Measure, Request};
use crate::budget::{Budget, Cause, Refusal};
use crate::diagnostic::{Diagnostic, did_you_mean};
use crate::markov::guarded::Packing;
use crate::model::expression::Expression;
use crate::model::system::{GuardedSystem, Target};
use engines::Engines;

/// Reads a request's `of` in the model's own language.
pub(crate) type ParseTarget = fn(&GuardedSystem, &str) -> Result<Target, Diagnostic>;

pub(crate) struct SystemPlanner<'a> {
    system: &'a GuardedSystem,
    parse_target: ParseTarget,
    chains: Chains,
    /// By the key of the part of the system that they pack.
    packings: BTreeMap<String, Packing>,
}

impl<'a> SystemPlanner<'a> {
    pub fn new(system: &'a GuardedSystem, parse_target: ParseTarget) -> Self {
        Self { system, parse_target, chains: Chains::default(), packings: BTreeMap::new() }
    }

    /// What the question is about.
    fn target(&self, measure: Measure, of: Option<&str>) -> Result<Target, Refusal> {
        let refuse = |message: String, hint: &str| Err(Refusal::new(Cause::Request, message, hint));
        let target = match (measure, of) {
            (Measure::States, _) => return Ok(Target::Condition(Expression::FALSE)),
            (Measure::Throughput, Some(of)) => return self.fired(of),
            (Measure::Throughput, None) => {
                return refuse("no transition or event is named".into(), "Name one with --of.");
            }
            (_, Some(of)) => (self.parse_target)(self.system, of)
                .map_err(|fault| Refusal::new(Cause::Request, format!("in `{of}`, {}", fault.message), fault.hint))?,
            (_, None) => match (self.system.failure, &self.system.observers[..]) {
                (None, [only]) if measure == Measure::Mean => only.target.clone(),
                (Some(failure), observers) => observers[failure].target.clone(),
                (None, _) => {
                    return refuse("nothing says what to measure, or what failure is".into(), self.how_to_name());
                }
            },
        };
        match target {
            Target::Number(_) | Target::Firings(_) if measure != Measure::Mean => refuse(
                format!("`{}` is no condition", of.unwrap_or_default()),
                "Compare it with a number, or ask for its mean.",
            ),
            target => Ok(target),
        }
    }

    fn fired(&self, of: &str) -> Result<Target, Refusal> {
        let named = self.system.transitions_named(of.trim());
        if !named.is_empty() {
            return Ok(Target::Firings(named));
        }
        if let Ok(fired @ Target::Firings(_)) = (self.parse_target)(self.system, of) {
            return Ok(fired);
        }
        let (noun, otherwise) = match self.system.net {
            Some(_) => ("transition", "Check its spelling."),
            None => ("event that fires on its own called", "A hidden event fires only inside another: name that one."),
        };
        let names = self.system.transitions.iter().map(|transition| transition.name.as_str());
        Err(Refusal::new(Cause::Request, format!("there is no {noun} `{of}`"), did_you_mean(of, names, otherwise)))
    }

    fn how_to_name(&self) -> &'static str {
        match self.system.net {
            Some(_) => {
                "Give --of a condition such as \"#Up == 0\", or deadlock. A net in text can say `failure #Up == 0;`."
            }
            None => "Give --of an observer or a condition, or add a Boolean observer that is false at the start.",
        }
    }

    /// Says which observer is taken for the failure, where the request names none and the model has several.
    fn choice_of_failure(&self, question: &Question) -> Option<Diagnostic> {
        let is_open = question.of.is_none() && self.system.net.is_none() && question.measure != Measure::States;
        let failure = self.system.failure.filter(|_| is_open && self.system.observers.len() > 1)?;
        let message = format!("of the model's observers, `{}` is analysed", self.system.observers[failure].name);
        Some(Diagnostic::warning(message, "Name another with --of."))
    }

    /// Says why the report that suits the model has no long run for some measures.
    fn omissions(&self, request: &Request) -> Option<Diagnostic> {
        if !request.measures.is_empty() || !request.times.is_empty() || request.of.is_some() {
            return None;
        }
        let variable = &self.system.variables[self.system.unbounded_variable(&Expression::FALSE)?];
        let message = format!("`{}` grows without bound, so long runs that depend on it are left out", variable.name);
        let hint = "Limit it with a capacity or a guard, or give a time.";
        Some(Diagnostic::warning(message, hint).at(variable.span))
    }
}

impl Planner for SystemPlanner<'_> {
    fn suggestions(&mut self, request: &Request) -> Vec<Suggestion> {
        suggestions::of(self, request)
    }

    fn answer(&mut self, question: &Question, budget: &Budget) -> Result<Answer, Refusal> {
        if !question.request.after.is_empty() {
            let hint = "Change the first marking or the initial values instead.";
            return Err(Refusal::new(
                Cause::Request,
                "only a fault tree has events that can have failed already",
                hint,
            ));
        }
        if matches!(question.measure, Measure::CutSets | Measure::Importance | Measure::Uncertainty) {
            let hint =
                "Nets and AltaRica models give unreliability, unavailability, mttf, frequency, mean and throughput.";
            return Err(Refusal::unsupported("only a fault tree has that measure", hint));
        }
        let target = self.target(question.measure, question.of)?;
        let measure = if matches!(target, Target::Firings(_)) { Measure::Throughput } else { question.measure };
        let idle = if measure == Measure::States { Vec::new() } else { self.system.idle_variables(&target) };
        let sliced = (!idle.is_empty()).then(|| self.system.without(&idle, &target));
        // Slicing keeps a counted transition even if it changes nothing else.
        let counted = if let (Target::Firings(fired), Some(_)) = (&target, &sliced) { fired.as_slice() } else { &[] };
        let (system, key) = (sliced.as_ref().unwrap_or(self.system), format!("{idle:?}{counted:?}"));
        let packing = self.packings.entry(key.clone()).or_insert_with(|| Packing::new(system));
        let mut engines = Engines { system, target: &target, key, packing, chains: &mut self.chains };
        let mut answer = engines.answer(&Question { measure, ..*question }, budget)?;
        if let Some(step) = answer.steps.last_mut().filter(|_| !idle.is_empty()) {
            step.why += " Variables that cannot affect the result were left out.";
        }
        answer.warnings.extend(self.choice_of_failure(question));
        answer.warnings.extend(self.omissions(question.request));
        Ok(answer)
    }
}
