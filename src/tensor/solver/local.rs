//! The system projected on the bases on both sides of a bond: `Σ near · X · farᵀ = near · farᵀ`,
//! summed over the channels on the left and over the right side's ranks on the right.
//!
//! `X` is one matrix for each node of the bond. The Krylov solvers see them end to end.

use crate::budget::{Budget, Refusal};
use crate::tensor::core::bytes_for;
use crate::tensor::dense::{self, Lu, Matrix, Target, View, add_scaled, norm};
use crate::tensor::frame::{Lane, Side};

/// The share of the cutoff that the local residual may keep.
const MARGIN: f64 = 0.3;
const KRYLOV_STEPS: usize = 120;
/// The most unknowns that are solved for by elimination when the Krylov solver is too slow.
const DIRECT_UNKNOWNS: usize = 1_500;

pub(super) struct Local<'a> {
    near: &'a Side<'a>,
    far: &'a Side<'a>,
    /// Where each node's unknowns start, and their rows and columns.
    unknowns: Vec<(usize, usize, usize)>,
    /// Where each node's equations start, and last their count.
    equations: Vec<usize>,
    scratch: Vec<f64>,
}

/// What a solve found and did.
pub(super) struct Visit {
    /// The residual before it, relative to the right side.
    pub residual: f64,
    /// The correction, relative to the solution.
    pub change: f64,
    /// The size of the diagonal, for each unknown.
    pub diagonal: Vec<f64>,
}

impl<'a> Local<'a> {
    pub fn new(near: &'a Side<'a>, far: &'a Side<'a>, unknowns: &[Matrix]) -> Self {
        let place = |start: &mut usize, matrix: &Matrix| {
            *start += matrix.data.len();
            Some((*start - matrix.data.len(), matrix.rows, matrix.columns))
        };
        let mut equations = vec![0];
        for (node, (rows, columns)) in near.heights.iter().zip(&far.heights).enumerate() {
            equations.push(equations[node] + rows * columns);
        }
        Self { near, far, unknowns: unknowns.iter().scan(0, place).collect(), equations, scratch: Vec::new() }
    }

    /// The most memory that a solve between these sides takes.
    pub fn bytes(near: &Side, far: &Side, is_symmetric: bool) -> usize {
        bytes_for(&near.heights, &far.heights).saturating_mul(if is_symmetric { 12 } else { 12 + KRYLOV_STEPS })
    }

    /// For each node, the right side less the matrix times the unknowns.
    pub fn residual(&mut self, unknowns: &[Matrix]) -> Vec<Matrix> {
        let mut residual = self.right_side();
        self.subtract_product(&flatten(unknowns), &mut residual);
        let matrix = |(node, &start): (usize, &usize)| {
            View::new(&residual[start..], self.near.heights[node], self.far.heights[node]).to_matrix()
        };
        self.equations[..unknowns.len()].iter().enumerate().map(matrix).collect()
    }

    /// Solves the system, whose test and trial spaces must be one, starting from `unknowns`.
    pub fn improve(
        &mut self,
        unknowns: &mut [Matrix],
        is_symmetric: bool,
        cutoff: f64,
        budget: &Budget,
    ) -> Result<Visit, Refusal> {
        let (mut solution, right_side, diagonal) = (flatten(unknowns), self.right_side(), self.diagonal());
        let mut residual = right_side.clone();
        self.subtract_product(&solution, &mut residual);
        let inverse: Vec<_> = diagonal.iter().map(|entry| entry.recip()).collect();
        let steps = KRYLOV_STEPS.min(30 + solution.len() / 8);
        let (mut correction, has_converged) = if is_symmetric {
            let goal = (MARGIN * cutoff * weighted_norm(&right_side, &inverse)).max(f64::EPSILON * norm(&solution));
            let mut multiply = |vector: &[f64], image: &mut [f64]| self.multiply_in_time(vector, image, budget);
            dense::conjugate_gradients(&mut multiply, &inverse, residual.clone(), goal, steps)?
        } else {
            let goal = (MARGIN * cutoff * norm(&right_side)).max(f64::EPSILON * weighted_norm(&solution, &diagonal));
            self.gmres(&residual, &inverse, goal, steps, budget)?
        };
        if !has_converged && solution.len() <= DIRECT_UNKNOWNS {
            correction = self.eliminate(&residual, budget)?.unwrap_or(correction);
        }
        add_scaled(&mut solution, 1.0, &correction);
        for (matrix, &(start, rows, columns)) in unknowns.iter_mut().zip(&self.unknowns) {
            matrix.data.copy_from_slice(&solution[start..][..rows * columns]);
        }
        let relative = |part: &[f64], whole: &[f64]| norm(part) / norm(whole).max(norm(part)).max(f64::MIN_POSITIVE);
        Ok(Visit { residual: relative(&residual, &right_side), change: relative(&correction, &solution), diagonal })
    }

    fn gmres(
        &mut self,
        residual: &[f64],
        inverse_diagonal: &[f64],
        goal: f64,
        steps: usize,
        budget: &Budget,
    ) -> Result<(Vec<f64>, bool), Refusal> {
        let precondition = |vector: &mut [f64]| vector.iter_mut().zip(inverse_diagonal).for_each(|(v, d)| *v *= d);
        let mut scaled = residual.to_vec();
        let mut multiply = |vector: &[f64], image: &mut [f64]| {
            scaled.copy_from_slice(vector);
            precondition(&mut scaled);
            self.multiply_in_time(&scaled, image, budget)
        };
        let (mut correction, has_converged) = dense::gmres(&mut multiply, residual, goal, steps)?;
        precondition(&mut correction);
        Ok((correction, has_converged))
    }

    /// None if the projected matrix is singular.
    fn eliminate(&mut self, residual: &[f64], budget: &Budget) -> Result<Option<Vec<f64>>, Refusal> {
        let size = residual.len();
        let (mut columns, mut unit) = (Matrix::zeros(size, size), vec![0.0; size]);
        for (index, column) in columns.data.chunks_exact_mut(size).enumerate() {
            unit[index] = 1.0;
            self.multiply_in_time(&unit, column, budget)?;
            unit[index] = 0.0;
        }
        let mut correction = residual.to_vec();
        Lu::new(&columns.transposed()).solve(&mut correction);
        Ok(norm(&correction).is_finite().then_some(correction))
    }

    fn right_side(&self) -> Vec<f64> {
        let mut entries = vec![0.0; self.equations[self.unknowns.len()]];
        for ((near, far), &start) in self.near.right_side.iter().zip(&self.far.right_side).zip(&self.equations) {
            Target::new(&mut entries[start..], far.rows).add_product(1.0, near.view(), far.view().transpose());
        }
        entries
    }

    /// The sum of the sizes of the diagonal's terms, which unlike the diagonal cannot vanish by accident.
    fn diagonal(&self) -> Vec<f64> {
        let mut entries = vec![0.0; self.equations[self.unknowns.len()]];
        let (mut near_diagonal, mut far_diagonal) = (Vec::new(), Vec::new());
        for (near, far) in self.near.lanes.iter().zip(&self.far.lanes) {
            if near.row_node == near.column_node {
                lane_diagonal(self.near, near, &mut near_diagonal);
                lane_diagonal(self.far, far, &mut far_diagonal);
                let rows = entries[self.equations[near.row_node]..].chunks_mut(far_diagonal.len());
                rows.zip(&near_diagonal).for_each(|(row, &factor)| add_scaled(row, factor, &far_diagonal));
            }
        }
        let least = entries.iter().fold(1e-100, |most: f64, &entry| most.max(entry)) * 1e-30;
        entries.into_iter().map(|entry| entry.max(least)).collect()
    }

    fn subtract_product(&mut self, vector: &[f64], sums: &mut [f64]) {
        let mut image = vec![0.0; sums.len()];
        self.multiply(vector, &mut image);
        add_scaled(sums, -1.0, &image);
    }

    fn multiply_in_time(&mut self, vector: &[f64], image: &mut [f64], budget: &Budget) -> Result<(), Refusal> {
        self.multiply(vector, image);
        if vector.len() > 1_000 { budget.check() } else { Ok(()) }
    }

    fn multiply(&mut self, vector: &[f64], image: &mut [f64]) {
        image.fill(0.0);
        for (near, far) in self.near.lanes.iter().zip(&self.far.lanes) {
            let (start, _, width) = self.unknowns[near.column_node];
            let (vectors, height) = (&vector[start..], self.near.heights[near.row_node]);
            let sums = &mut image[self.equations[near.row_node]..];
            if far.is_identity {
                self.near.multiply(near, vectors, width, sums);
            } else if near.is_identity {
                self.far.multiply_rows(far, View::new(vectors, height, width), sums);
            } else {
                self.scratch.clear();
                self.scratch.resize(height * width, 0.0);
                self.near.multiply(near, vectors, width, &mut self.scratch);
                self.far.multiply_rows(far, View::new(&self.scratch, height, width), sums);
            }
        }
    }
}

fn lane_diagonal(side: &Side, lane: &Lane, diagonal: &mut Vec<f64>) {
    diagonal.clear();
    diagonal.resize(side.heights[lane.row_node], 0.0);
    for part in side.parts(lane).iter().filter(|part| part.row == part.column) {
        let matrix = &part.channel.matrix;
        (0..matrix.rows).for_each(|at| diagonal[part.row + at] += (part.weight * matrix[(at, at)]).abs());
    }
}

fn flatten(matrices: &[Matrix]) -> Vec<f64> {
    let mut entries = Vec::with_capacity(matrices.iter().map(|matrix| matrix.data.len()).sum());
    matrices.iter().for_each(|matrix| entries.extend_from_slice(&matrix.data));
    entries
}

fn weighted_norm(vector: &[f64], weights: &[f64]) -> f64 {
    vector.iter().zip(weights).map(|(entry, weight)| (entry * weight).powi(2)).sum::<f64>().sqrt()
}
