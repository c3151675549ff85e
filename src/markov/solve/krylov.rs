//! BiCGStab (van der Vorst 1992). It promises nothing: its caller checks what it finds.

use crate::budget::Refusal;
use crate::numeric::dot;

/// Writes the product of a matrix and its first argument to its second.
pub(super) type Operator<'a> = dyn FnMut(&[f64], &mut [f64]) -> Result<(), Refusal> + 'a;

/// Seeks a solution whose residual is nowhere above `target`, and returns the best that it met, if
/// that is clearly better than 0.
pub(super) fn bicgstab(
    apply: &mut Operator,
    right_side: Vec<f64>,
    target: f64,
    steps: usize,
) -> Result<Option<Vec<f64>>, Refusal> {
    // Scaled to 1, so that products of tiny probabilities do not underflow.
    let unit = largest(&right_side);
    let mut residual = right_side;
    residual.iter_mut().for_each(|value| *value /= unit);
    let (shadow, mut direction) = (residual.clone(), residual.clone());
    let [mut solution, mut image, mut turned] = [(); 3].map(|()| vec![0.0; residual.len()]);
    let mut alignment = dot(&shadow, &residual);
    let (mut best, mut best_norm) = (Vec::new(), 0.5 * alignment);
    for _ in 0..steps {
        apply(&direction, &mut image)?;
        let stride = alignment / dot(&shadow, &image);
        add_multiple(&mut residual, -stride, &image);
        apply(&residual, &mut turned)?;
        let damping = dot(&turned, &residual) / dot(&turned, &turned).max(f64::MIN_POSITIVE);
        add_multiple(&mut solution, stride, &direction);
        add_multiple(&mut solution, damping, &residual);
        add_multiple(&mut residual, -damping, &turned);
        let norm = dot(&residual, &residual);
        if !norm.is_finite() {
            break;
        }
        let is_done = largest(&residual) * unit <= target;
        if norm < best_norm || is_done {
            best.clone_from(&solution);
            best_norm = norm;
        }
        if is_done {
            break;
        }
        let earlier = std::mem::replace(&mut alignment, dot(&shadow, &residual));
        let carry = alignment / earlier * stride / damping;
        for ((direction, residual), image) in direction.iter_mut().zip(&residual).zip(&image) {
            *direction = residual + carry * (*direction - damping * image);
        }
    }
    best.iter_mut().for_each(|value| *value *= unit);
    Ok((!best.is_empty()).then_some(best))
}

fn largest(vector: &[f64]) -> f64 {
    vector.iter().fold(0.0, |most, value| if value.abs() > most { value.abs() } else { most })
}

fn add_multiple(sum: &mut [f64], factor: f64, term: &[f64]) {
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += factor * term);
}
