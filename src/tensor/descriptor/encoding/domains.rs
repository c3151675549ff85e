//! The values that the diagrams allow each variable: a guess, widened until no reached state leaves it.

use super::selection::Selection;
use crate::budget::{Cause, Refusal};
use crate::limits;
use crate::model::system::{GuardedSystem, Kind, Variable};
use crate::sorting::SharedSort;

/// The increasing values of each selected variable. They include its first value.
pub(super) fn first_guess(system: &GuardedSystem, selection: &Selection) -> Vec<Vec<f64>> {
    let mut bounds = vec![f64::INFINITY; system.state_variables];
    for invariant in &selection.invariants {
        let total: f64 =
            invariant.iter().map(|(&place, &weight)| weight as f64 * system.variables[place].initial).sum();
        invariant.iter().for_each(|(&place, &weight)| bounds[place] = bounds[place].min(total / weight as f64));
    }
    let domain = |&index: &usize| {
        let variable = &system.variables[index];
        let mut values = match &variable.kind {
            Kind::Symbol(symbols) => symbols.iter().map(|&symbol| symbol as f64).collect(),
            Kind::Count if bounds[index] < limits::DESCRIPTOR_VALUES as f64 => {
                (0..=bounds[index] as u32).map(f64::from).collect()
            }
            _ => vec![0.0, 1.0],
        };
        values.push(variable.initial);
        tidy(&mut values);
        values
    };
    selection.variables.iter().map(domain).collect()
}

/// Adds values that the variable was seen to take, and as many again as it had in the same stride.
pub(super) fn widen(domain: &mut Vec<f64>, variable: &Variable, mut escaped: Vec<f64>) -> Result<(), Refusal> {
    let known = domain.len();
    tidy(&mut escaped);
    if known + escaped.len() > limits::DESCRIPTOR_VALUES {
        let message = format!("`{}` can take more than {} values", variable.name, limits::DESCRIPTOR_VALUES);
        let hint = "It may grow without bound. Bound it, or try the method `partial` or `simulation`.";
        return Err(Refusal::new(Cause::Memory, message, hint).at(variable.span));
    }
    let distance = |from: f64, to: &f64| (to - from).abs();
    let from = escaped[0];
    let nearest = domain.iter().min_by(|a, b| distance(from, a).total_cmp(&distance(from, b)));
    let stride = from - nearest.unwrap_or(&0.0);
    domain.extend(escaped);
    let room = known.min(limits::DESCRIPTOR_VALUES - domain.len());
    let further = std::iter::successors(Some(from + stride), |value| Some(value + stride));
    domain.extend(further.take(room).filter(|&value| variable.kind.admits(value)));
    tidy(domain);
    Ok(())
}

fn tidy(values: &mut Vec<f64>) {
    values.shared_sort_by(f64::total_cmp);
    values.dedup();
}
