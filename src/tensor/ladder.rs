//! Solves linear systems at ever lower cutoffs, until a measure that is read from them stands still.
//!
//! Sweeps at one cutoff agree with each other long before they are right, and a small residual is
//! not a small error. So the error is estimated from the measure's change between cutoffs. It is
//! never put below the energy that truncation has dropped, nor below the rounding error.

use super::Train;
use super::solver::{self, Iteration, Pass, Settings, System, stall};
use crate::budget::{Budget, Refusal, Signal};
use crate::numeric::Sweep;

const FIRST_CUTOFF: f64 = 1e-2;
pub(super) const LAST_CUTOFF: f64 = 1e-15;
/// The factor between two cutoffs.
const RUNG: f64 = 10.0;
/// Where the tolerance cannot be met, a figure with up to this error is still better than none.
pub(super) const USABLE_ERROR: f64 = 1e-3;
const UNSETTLED: &str = "the tensor solver's figure did not settle, as happens when the rates and the lifetime are too far apart for double precision";

/// A measure of a tensor solve, and how it came about.
pub(crate) struct Solved {
    pub value: f64,
    /// Relative, and an estimate. It exceeds the tolerance if time, memory or precision ran out.
    pub error: f64,
    pub trace: Trace,
}

pub(crate) struct Trace {
    pub sweeps: Vec<Sweep>,
    pub solution: Train,
}

/// The measure, as the present iterates give it.
pub(super) struct Reading {
    pub value: f64,
    /// The relative error that one unit of dropped energy causes.
    pub sensitivity: f64,
    /// The relative error that the iterates may have although they have settled at their cutoff.
    pub doubt: f64,
    /// The relative error that double precision causes.
    pub rounding: f64,
}

/// Reads the measure from one solution for each system, and their cutoff.
type Reader<'a> = dyn Fn(&[Train], f64) -> Reading + 'a;

/// The trace shows the solution of the first system.
pub(super) fn climb(
    systems: Vec<System>,
    read: &Reader,
    settings: &Settings,
    budget: &Budget,
) -> Result<Solved, Refusal> {
    let solvers =
        systems.into_iter().map(|system| solver::start(system, settings, budget)).collect::<Result<_, _>>()?;
    let mut ladder = Ladder { solvers, read, sweeps: Vec::new(), values: Vec::new(), latest: None };
    let ending = ladder.run(settings.tolerance, budget);
    match ladder.latest {
        Some((value, error, solution)) if error <= USABLE_ERROR.max(settings.tolerance) => {
            Ok(Solved { value, error, trace: Trace { sweeps: ladder.sweeps, solution } })
        }
        _ => Err(ending.err().unwrap_or_else(|| stall(UNSETTLED))),
    }
}

struct Ladder<'a> {
    solvers: Vec<Box<dyn Iteration>>,
    read: &'a Reader<'a>,
    sweeps: Vec<Sweep>,
    /// The measure at each cutoff so far.
    values: Vec<f64>,
    /// The last of them, with its error and the first solution.
    latest: Option<(f64, f64, Train)>,
}

impl Ladder<'_> {
    fn run(&mut self, tolerance: f64, budget: &Budget) -> Result<(), Refusal> {
        let mut cutoff = FIRST_CUTOFF;
        while cutoff > LAST_CUTOFF / 2.0 {
            let (reading, energy, solution) = self.settle(cutoff, budget)?;
            self.values.push(reading.value);
            let unsettled = drift(&self.values).max(reading.sensitivity * energy).max(reading.doubt);
            self.latest = Some((reading.value, unsettled.max(reading.rounding), solution));
            if unsettled <= tolerance.max(reading.rounding) {
                break;
            }
            cutoff /= RUNG;
        }
        Ok(())
    }

    /// Iterates at one cutoff. Returns the measure, the dropped energy and the first solution.
    fn settle(&mut self, cutoff: f64, budget: &Budget) -> Result<(Reading, f64, Train), Refusal> {
        let mut passes = vec![Pass::default(); self.solvers.len()];
        loop {
            for (solver, pass) in self.solvers.iter_mut().zip(&mut passes).filter(|(_, pass)| !pass.is_settled) {
                *pass = solver.step(cutoff, budget)?;
            }
            let mut solutions: Vec<_> = self.solvers.iter().map(|solver| solver.solution()).collect();
            let reading = (self.read)(&solutions, cutoff);
            let sweep = Sweep {
                residual: passes.iter().fold(0.0, |most, pass| pass.residual.max(most)),
                rank: solutions.iter().map(Train::max_rank).fold(1, usize::max),
                value: Some(reading.value).filter(|value| value.is_finite() && *value > 0.0),
            };
            budget.signal(Signal::Sweep(sweep.clone()));
            self.sweeps.push(sweep);
            if passes.iter().all(|pass| pass.is_settled) {
                let energy = passes.iter().fold(0.0, |most, pass| pass.dropped_energy.max(most));
                return Ok((reading, energy, solutions.swap_remove(0)));
            }
        }
    }
}

/// The relative change that led to the value `back` places before the last; infinite if there is none.
fn change(values: &[f64], back: usize) -> f64 {
    match values[..values.len().saturating_sub(back)] {
        [.., earlier, later] if earlier > 0.0 && later > 0.0 && later.is_finite() => (later - earlier).abs() / later,
        _ => f64::INFINITY,
    }
}

/// The error of the last value. Its change is the error of the one before, and so is generous, unless
/// two values agree by chance, or the values creep.
fn drift(values: &[f64]) -> f64 {
    let (last, earlier) = (change(values, 0), change(values, 1));
    if last > earlier / 2.0 { 5.0 * last.max(earlier) } else { last.max(earlier / (RUNG * RUNG)) }
}
