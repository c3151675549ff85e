//! The transition system of a net or an AltaRica model.
//!
//! Each state variable gets as few bits as its `layout` can prove enough; one with no known bound gets a
//! guess, and the work starts again with more if it proves too few. Guards and actions are compiled to
//! operations on whole words where they are plain, and otherwise evaluated on a `mirror` of the state.

mod action;
mod compiled;
mod layout;
mod mirror;
mod test;
mod weight;

use super::transition_system::TransitionSystem;
use crate::budget::{Cause, Refusal};
use crate::model::system::{GuardedSystem, Target};
use compiled::Compiled;
use layout::Layout;

/// Runs `work` on the system, again if the packing of its states had to widen.
pub(crate) fn with_system<T>(
    system: &GuardedSystem,
    target: &Target,
    work: &mut dyn FnMut(&mut dyn TransitionSystem) -> Result<T, Refusal>,
) -> Result<T, Refusal> {
    Packing::new(system).run(system, target, &mut |packed, _| work(packed))
}

/// How one system's states are packed, which is worth keeping from one question to the next.
pub(crate) struct Packing {
    layout: Layout,
    /// Every bit that was set in a state explored with this layout.
    seen: Vec<u64>,
}

/// Work on a system. States of runs with the same number are packed alike.
pub(crate) type Work<'a, T> = dyn FnMut(&mut dyn TransitionSystem, usize) -> Result<T, Refusal> + 'a;

impl Packing {
    pub fn new(system: &GuardedSystem) -> Self {
        Self { layout: Layout::new(system), seen: Vec::new() }
    }

    pub fn run<T>(&mut self, system: &GuardedSystem, target: &Target, work: &mut Work<T>) -> Result<T, Refusal> {
        loop {
            let mut compiled = Compiled::new(system, target, &self.layout);
            let result = work(&mut compiled, self.layout.widenings);
            let (outgrown, mut seen) = compiled.into_traces();
            let Some(variable) = outgrown else {
                seen.iter_mut().zip(&self.seen).for_each(|(now, before)| *now |= before);
                self.seen = seen;
                return result;
            };
            self.seen.clear();
            if !self.layout.widen(system, variable) {
                let variable = &system.variables[variable];
                let message = format!("`{}` grows past the whole numbers that can be held exactly", variable.name);
                return Err(Refusal::new(Cause::Model, message, "Bound it with a guard.").at(variable.span));
            }
        }
    }

    /// Of the variables with no known bound, the one that has grown most, and a value that it has reached.
    pub fn most_grown(&self, system: &GuardedSystem) -> Option<(usize, f64)> {
        const NOTABLE: f64 = 8.0;
        let reached = |variable: usize| {
            let field = &self.layout.fields[variable];
            let highest_bit = (self.seen.get(field.word)? >> field.shift & field.mask).checked_ilog2()?;
            let value = field.value(1 << highest_bit);
            (value >= NOTABLE + 2.0 * system.variables[variable].initial.abs()).then_some((variable, value))
        };
        let is_open =
            |&variable: &usize| self.layout.ranges[variable].0.is_finite() && self.layout.is_open(system, variable);
        (0..system.state_variables).filter(is_open).filter_map(reached).max_by(|one, other| one.1.total_cmp(&other.1))
    }
}
