//! The plain meaning of a system, one step at a time, on unpacked values.

use super::{Assignment, GuardedSystem, Kind, Transition};
use crate::budget::{Cause, Refusal};
use crate::diagnostic::Span;

impl GuardedSystem {
    /// The value of each variable at the start, flows included.
    pub fn initial_values(&self) -> Result<Vec<f64>, Refusal> {
        let mut values: Vec<f64> = self.variables.iter().map(|variable| variable.initial).collect();
        self.settle(&mut values)?;
        Ok(values)
    }

    /// The transitions that may fire next, with their rates or weights.
    pub fn enabled(&self, values: &[f64]) -> Result<Vec<(usize, f64)>, Refusal> {
        let mut enabled = Vec::new();
        for (index, transition) in self.transitions.iter().enumerate() {
            if self.truth(transition.guard.evaluate(values), values)? {
                enabled.push((index, self.checked_weight(transition, values)?));
            }
        }
        let level = |index: usize| self.transitions[index].timing.level();
        enabled.retain(|&(_, weight)| weight > 0.0);
        let highest = enabled.iter().map(|&(index, _)| level(index)).max();
        enabled.retain(|&(index, _)| Some(level(index)) == highest);
        Ok(enabled)
    }

    /// The values after an enabled transition has fired.
    pub fn fire(&self, values: &[f64], transition: usize) -> Result<Vec<f64>, Refusal> {
        let (mut after, mut changes) = (values.to_vec(), Vec::new());
        let transition = &self.transitions[transition];
        self.changes(transition, &transition.assignments, values, &mut changes)?;
        changes.into_iter().for_each(|(variable, value)| after[variable] = value);
        self.settle(&mut after)?;
        Ok(after)
    }

    /// Lists the new values that some of a transition's assignments give.
    pub fn changes(
        &self,
        transition: &Transition,
        assignments: &[Assignment],
        values: &[f64],
        changes: &mut Vec<(usize, f64)>,
    ) -> Result<(), Refusal> {
        changes.clear();
        for assignment in assignments {
            changes.extend(self.assigned(assignment, values)?.map(|value| (assignment.variable, value)));
        }
        changes.sort_unstable_by_key(|&(variable, _)| variable);
        let Some(clash) = changes.windows(2).find(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1) else {
            return Ok(());
        };
        let what = format!("`{}` gives `{}` two different values", transition.name, self.variables[clash[0].0].name);
        Err(self.fault(&what, "An action's assignments happen at once: keep one.", Some(transition.span), values))
    }

    /// The value that the assignment gives, if its condition holds.
    #[inline]
    pub(super) fn assigned(&self, assignment: &Assignment, values: &[f64]) -> Result<Option<f64>, Refusal> {
        if !self.truth(assignment.condition.evaluate(values), values)? {
            return Ok(None);
        }
        let (value, variable) = (assignment.value.evaluate(values), &self.variables[assignment.variable]);
        if variable.kind.admits(value) {
            return Ok(Some(value));
        }
        let what =
            format!("`{}` cannot hold the value {} that it gets", variable.name, self.show(&variable.kind, value));
        Err(self.fault(&what, "Check what is assigned to it, and guard any division.", Some(variable.span), values))
    }

    /// A condition's value, which must be known.
    #[inline]
    pub fn truth(&self, condition: f64, values: &[f64]) -> Result<bool, Refusal> {
        if condition.is_nan() {
            return Err(self.fault("a condition has no value", "Guard it against 0/0 and the like.", None, values));
        }
        Ok(condition != 0.0)
    }

    /// The transition's rate or weight, which must be finite and not negative.
    pub fn checked_weight(&self, transition: &Transition, values: &[f64]) -> Result<f64, Refusal> {
        let weight = transition.weight.evaluate(values);
        if weight.is_finite() && weight >= 0.0 {
            return Ok(weight);
        }
        let what = format!("the rate or weight of `{}` is {weight}", transition.name);
        Err(self.fault(&what, "Make it finite and not negative, or add a guard.", Some(transition.span), values))
    }

    /// A fault of the model that shows in one state.
    #[cold]
    pub fn fault(&self, what: &str, hint: &str, span: Option<Span>, values: &[f64]) -> Refusal {
        Refusal { span, ..Refusal::new(Cause::Model, format!("{what} in the state {}", self.describe(values)), hint) }
    }

    /// A value as the model would write it.
    pub fn show(&self, kind: &Kind, value: f64) -> String {
        match kind {
            Kind::Boolean if kind.admits(value) => (value == 1.0).to_string(),
            Kind::Symbol(_) if value >= 0.0 && (value as usize) < self.symbols.len() => {
                self.symbols[value as usize].clone()
            }
            _ => value.to_string(),
        }
    }

    /// A state in few words: the marked places, or the state variables that have changed since the start.
    pub fn describe(&self, values: &[f64]) -> String {
        const MOST_LISTED: usize = 12;
        let is_small = self.state_variables <= 4;
        let mut parts = self.variables[..self.state_variables].iter().zip(values).filter_map(|(variable, &value)| {
            let is_telling = if self.net.is_some() { value != 0.0 } else { is_small || value != variable.initial };
            is_telling.then(|| format!("{}={}", variable.name, self.show(&variable.kind, value)))
        });
        let mut listed: Vec<String> = parts.by_ref().take(MOST_LISTED).collect();
        listed.extend(parts.next().map(|_| "…".to_owned()));
        if listed.is_empty() {
            return if self.net.is_some() { "(no tokens)" } else { "(initial)" }.to_owned();
        }
        listed.join(", ")
    }
}
