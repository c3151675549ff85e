//! Krylov solvers for systems that are given by their action. Both start from zero, and return the
//! solution with whether it met the goal.

use super::{add_scaled, dot, norm};
use crate::budget::Refusal;

/// Writes the matrix times its first argument into its second.
type Action<'a> = dyn FnMut(&[f64], &mut [f64]) -> Result<(), Refusal> + 'a;

/// GMRES without restarts, until the residual's norm is at most `goal`.
pub(crate) fn gmres(
    multiply: &mut Action,
    right_side: &[f64],
    goal: f64,
    steps: usize,
) -> Result<(Vec<f64>, bool), Refusal> {
    let (size, mut length) = (right_side.len(), norm(right_side));
    let (mut basis, mut next) = (Vec::new(), right_side.to_vec());
    let mut hessenberg = Hessenberg::new(length);
    for step in 0..steps.min(size) {
        if hessenberg.residual() <= goal || !length.is_normal() {
            break;
        }
        basis.extend(next.iter().map(|entry| entry / length));
        multiply(&basis[step * size..], &mut next)?;
        for vector in basis.chunks_exact(size) {
            let overlap = dot(vector, &next);
            add_scaled(&mut next, -overlap, vector);
            hessenberg.push(overlap);
        }
        length = norm(&next);
        hessenberg.end_column(length);
    }
    let mut solution = vec![0.0; size];
    for (vector, weight) in basis.chunks_exact(size).zip(hessenberg.weights()) {
        add_scaled(&mut solution, weight, vector);
    }
    Ok((solution, hessenberg.residual() <= goal))
}

/// Conjugate gradients, preconditioned by `inverse_diagonal`, until the norm of the preconditioned
/// residual is at most `goal`.
pub(crate) fn conjugate_gradients(
    multiply: &mut Action,
    inverse_diagonal: &[f64],
    mut residual: Vec<f64>,
    goal: f64,
    steps: usize,
) -> Result<(Vec<f64>, bool), Refusal> {
    let [mut solution, mut direction, mut work] = std::array::from_fn(|_| vec![0.0; residual.len()]);
    let mut last_energy = f64::INFINITY;
    for _ in 0..steps {
        work.iter_mut().zip(&residual).zip(inverse_diagonal).for_each(|((entry, r), d)| *entry = r * d);
        if norm(&work) <= goal {
            return Ok((solution, true));
        }
        let energy = dot(&residual, &work);
        let inertia = energy / std::mem::replace(&mut last_energy, energy);
        direction.iter_mut().zip(&work).for_each(|(entry, descent)| *entry = descent + inertia * *entry);
        multiply(&direction, &mut work)?;
        let length = energy / dot(&direction, &work);
        if !(length.is_finite() && length > 0.0) {
            break;
        }
        add_scaled(&mut solution, length, &direction);
        add_scaled(&mut residual, -length, &work);
    }
    Ok((solution, false))
}

/// The least-squares problem of GMRES, kept triangular by Givens rotations.
pub(crate) struct Hessenberg {
    /// The columns of the triangle, one after the other.
    entries: Vec<f64>,
    rotations: Vec<(f64, f64)>,
    right_side: Vec<f64>,
}

impl Hessenberg {
    pub fn new(residual: f64) -> Self {
        Self { entries: Vec::new(), rotations: Vec::new(), right_side: vec![residual] }
    }

    /// Appends to the current column the new vector's overlap with the next vector of the basis.
    pub fn push(&mut self, overlap: f64) {
        self.entries.push(overlap);
    }

    /// Ends the column with the length of what is left of the new vector.
    pub fn end_column(&mut self, length: f64) {
        let step = self.rotations.len();
        let column = &mut self.entries[step * (step + 1) / 2..];
        for (row, &(cosine, sine)) in self.rotations.iter().enumerate() {
            let (upper, lower) = (column[row], column[row + 1]);
            (column[row], column[row + 1]) = (cosine * upper + sine * lower, cosine * lower - sine * upper);
        }
        let radius = column[step].hypot(length);
        let (cosine, sine) = if radius > 0.0 { (column[step] / radius, length / radius) } else { (0.0, 1.0) };
        column[step] = if radius > 0.0 { radius } else { 1.0 };
        self.rotations.push((cosine, sine));
        self.right_side.push(-sine * self.right_side[step]);
        self.right_side[step] *= cosine;
    }

    pub fn residual(&self) -> f64 {
        self.right_side[self.rotations.len()].abs()
    }

    /// The best combination of the basis.
    pub fn weights(&self) -> Vec<f64> {
        let mut weights = self.right_side[..self.rotations.len()].to_vec();
        for step in (0..weights.len()).rev() {
            let column = &self.entries[step * (step + 1) / 2..];
            let weight = weights[step] / column[step];
            weights[step] = weight;
            add_scaled(&mut weights[..step], -weight, column);
        }
        weights
    }
}
