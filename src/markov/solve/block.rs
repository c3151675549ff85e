//! One component with cycles, solved by elimination or by iteration, whichever proves cheaper.

use super::components::Component;
use super::elimination::Factors;
use super::iteration::Iteration;
use crate::budget::{Cause, Refusal};
use crate::markov::graph::{Graph, Rows};
use crate::markov::meter::Meter;

/// Elimination is tried first, for this many operations, unless reading the component takes more.
const FREE_WORK: u64 = 600_000;
/// Sweeps after which iteration has proved slow, and elimination may have half as much work.
const PATIENT_SWEEPS: usize = 800;
/// Sweeps after which iteration is given up, if elimination has had its share of that work too.
const MOST_SWEEPS: usize = 2_000_000;

/// The rates within a component, and out of it.
pub(super) struct Block {
    rates: Rows,
    exits: Vec<f64>,
    factors: Option<Factors>,
    /// Over all solves so far.
    sweeps: usize,
    next_elimination: usize,
}

impl Block {
    /// `shift` is a further rate at which every state is left.
    pub fn new(graph: &Graph, component: Component, shift: f64, meter: &mut Meter) -> Result<Self, Refusal> {
        if component.repeats_choice(graph) {
            let message = "the order of simultaneous events is open, matters, and is met again and again";
            return Err(Refusal::unsupported(message, "Ask for a figure at a finite time."));
        }
        let mut rates = Rows::with_capacity(component.states().map(|state| graph.rows.columns(state).len()).sum());
        let mut exits = vec![shift; component.members.len()];
        for (state, exit) in component.states().zip(&mut exits) {
            for (to, rate) in graph.rows.row(state) {
                match component.place(to) {
                    Some(place) => rates.push(place, rate),
                    None => *exit += rate,
                }
            }
            rates.end_row();
        }
        let is_small = 32 * rates.size() as u64 <= FREE_WORK;
        let factors = if is_small { Factors::of(&rates, &exits, FREE_WORK, meter)? } else { None };
        Ok(Self { rates, exits, factors, sweeps: 0, next_elimination: PATIENT_SWEEPS })
    }

    pub fn bytes(&self) -> usize {
        512 + self.rates.bytes() + 8 * self.exits.len() + self.factors.as_ref().map_or(0, |factors| 18 * factors.size())
    }

    /// Turns a source that is not negative into the solution, and returns the relative error beyond rounding.
    /// In a closed component it turns rewards into their long-run mean.
    pub fn solve(&mut self, values: &mut [f64], tolerance: f64, meter: &mut Meter) -> Result<f64, Refusal> {
        if let Some(&value) = values.iter().find(|value| !value.is_finite()) {
            values.fill(value);
            return Ok(0.0);
        }
        if values.iter().all(|&value| value == 0.0) {
            return Ok(0.0);
        }
        let mut iteration = None;
        loop {
            if let Some(factors) = &self.factors {
                if self.exits.iter().all(|&exit| exit == 0.0) {
                    values.fill(factors.mean(values));
                } else {
                    factors.solve(values);
                }
                return meter.spend(factors.size()).map(|()| 0.0);
            }
            if self.sweeps >= self.next_elimination {
                self.next_elimination = 3 * self.sweeps;
                let allowance = self.sweeps as u64 * self.rates.size() as u64 / 2;
                self.factors = Factors::of(&self.rates, &self.exits, allowance, meter)?;
                continue;
            }
            let iteration = iteration.get_or_insert_with(|| Iteration::new(&self.rates, &self.exits, values));
            let earlier = iteration.sweeps;
            let error = iteration.run(self.next_elimination - self.sweeps, tolerance, values, meter)?;
            self.sweeps += iteration.sweeps - earlier;
            match error {
                Some(error) => return Ok(error),
                None if iteration.sweeps < MOST_SWEEPS => {}
                None => {
                    let message = format!("the iteration on {} states did not converge", values.len());
                    return Err(Refusal::new(
                        Cause::NoConvergence,
                        message,
                        "Try a looser tolerance, or another method.",
                    ));
                }
            }
        }
    }
}
