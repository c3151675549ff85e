//! The equations of one core, with the bases on both sides of it held fixed.
//!
//! GMRES solves them, preconditioned by an exact solve on the leading corner of every block, where
//! the slow modes of a stiff chain lie, and by the diagonal elsewhere. A generator's equations hold
//! only up to a constant on either side, so they are solved at right angles to the constant vector.

use super::stage::{Projection, Stage};
use crate::budget::{Budget, Refusal};
use crate::tensor::dense::{Lu, Matrix, add_scaled, dot, gmres, norm};

/// The unknowns that are solved for exactly, unless the mode has more edges than this.
const CORNER_UNKNOWNS: usize = 96;
/// The most edges for which that is done at all.
const CORNER_EDGES: usize = 500;
pub(super) const GMRES_STEPS: usize = 40;
/// The share of its residual that a visit may leave: the bases will change anyway.
const REDUCTION: f64 = 0.05;

pub(super) struct Local<'a> {
    pub stage: &'a Stage,
    pub near: &'a [Projection],
    pub far: &'a [Projection],
    /// Whether the matrix is a generator, which takes constants to zero.
    pub singular: bool,
}

impl Local<'_> {
    /// Improves the blocks, unless they are within `accuracy` already, and returns the norm of their change.
    pub fn improve(
        &self,
        blocks: &mut [Matrix],
        right_side: &[Matrix],
        accuracy: f64,
        budget: &Budget,
    ) -> Result<f64, Refusal> {
        let starts = starts(blocks);
        let preconditioner = Preconditioner::new(self, blocks, &starts);
        let precondition = |mut vector: Vec<f64>| {
            self.remove_constant(&mut vector, &starts);
            preconditioner.apply(&mut vector);
            self.remove_constant(&mut vector, &starts);
            vector
        };
        let mut solution = flatten(blocks);
        self.remove_constant(&mut solution, &starts);
        fill(blocks, &solution);
        let mut residual = flatten(right_side);
        add_scaled(&mut residual, -1.0, &self.multiply(blocks));
        let residual = precondition(residual);
        let goal = (REDUCTION * norm(&residual)).max(accuracy);
        let mut apply = |vector: &[f64], image: &mut [f64]| {
            fill(blocks, vector);
            image.copy_from_slice(&precondition(self.multiply(blocks)));
            budget.check()
        };
        let (correction, _) = gmres(&mut apply, &residual, goal, GMRES_STEPS)?;
        budget.check()?;
        add_scaled(&mut solution, 1.0, &correction);
        fill(blocks, &solution);
        Ok(norm(&correction).max(norm(&residual)))
    }

    fn multiply(&self, blocks: &[Matrix]) -> Vec<f64> {
        let mut sums: Vec<_> = blocks.iter().map(|block| Matrix::zeros(block.rows, block.columns)).collect();
        for (&(channel, row), slot) in self.stage.slots.iter().zip(self.stage.spread(self.near, blocks)) {
            match self.far[channel].multiple {
                Some(multiple) => add_scaled(&mut sums[row].data, multiple, &slot.data),
                None => sums[row].add_product(1.0, slot.view(), self.far[channel].matrix.view().transpose()),
            }
        }
        flatten(&sums)
    }

    fn remove_constant(&self, vector: &mut [f64], starts: &[usize]) {
        if !self.singular {
            return;
        }
        let firsts: Vec<_> = starts.iter().map(|&start| vector[start]).collect();
        let amount = dot(&firsts, &self.stage.constant);
        starts.iter().zip(&self.stage.constant).for_each(|(&start, entry)| vector[start] -= amount * entry);
    }

    fn diagonal(&self, blocks: &[Matrix]) -> Vec<f64> {
        let mut sums: Vec<_> = blocks.iter().map(|block| Matrix::zeros(block.rows, block.columns)).collect();
        for link in self.stage.links.iter().filter(|link| link.row == link.column) {
            let (near, far, sum) = (&self.near[link.left].matrix, &self.far[link.right].matrix, &mut sums[link.row]);
            let far_diagonal: Vec<_> = (0..far.rows).map(|at| far[(at, at)]).collect();
            for (at, row) in sum.data.chunks_mut(far.rows).enumerate() {
                add_scaled(row, link.value * near[(at, at)], &far_diagonal);
            }
        }
        flatten(&sums)
    }

    /// The matrix on the given corner of each block, with `shift` in place of its eigenvalue zero.
    fn corner_matrix(&self, corners: &[Matrix], shift: f64) -> Matrix {
        let starts = starts(corners);
        let size = corners.iter().map(|corner| corner.data.len()).sum();
        let mut matrix = Matrix::zeros(size, size);
        for link in &self.stage.links {
            let (near, far) = (&self.near[link.left].matrix, &self.far[link.right].matrix);
            let (rows, columns) = (&corners[link.row], &corners[link.column]);
            for (place, _) in rows.data.iter().enumerate() {
                let row = &mut matrix.data[(starts[link.row] + place) * size + starts[link.column]..];
                let far_row = &far.data[place % rows.columns * far.columns..][..columns.columns];
                for (at, part) in row.chunks_mut(columns.columns).take(columns.rows).enumerate() {
                    add_scaled(part, link.value * near[(place / rows.columns, at)], far_row);
                }
            }
        }
        for (&row, a) in starts.iter().zip(&self.stage.constant) {
            starts.iter().zip(&self.stage.constant).for_each(|(&column, b)| matrix[(row, column)] += shift * a * b);
        }
        matrix
    }
}

struct Preconditioner {
    diagonal: Vec<f64>,
    /// The places of the corners' unknowns, and the factors of the matrix on them.
    corner: Option<(Vec<usize>, Lu)>,
}

impl Preconditioner {
    fn new(local: &Local, blocks: &[Matrix], starts: &[usize]) -> Self {
        let diagonal = local.diagonal(blocks);
        let usable = |entry: f64| if entry.is_normal() { entry.abs() } else { 1.0 };
        let shift = starts.iter().zip(&local.stage.constant).map(|(&start, entry)| entry * entry * diagonal[start]);
        let shift = if local.singular { usable(shift.sum()) } else { 0.0 };
        let unknowns = |side: usize| blocks.iter().map(|b| b.rows.min(side) * b.columns.min(side)).sum::<usize>();
        let most = CORNER_UNKNOWNS;
        let side = (2..=most).take_while(|&side| unknowns(side) <= most).last().unwrap_or(1);
        let corner = (blocks.len() <= CORNER_EDGES).then(|| {
            let corners: Vec<_> = blocks.iter().map(|b| Matrix::zeros(b.rows.min(side), b.columns.min(side))).collect();
            let mut places = Vec::new();
            for ((block, corner), start) in blocks.iter().zip(&corners).zip(starts) {
                let place = |at| start + at / corner.columns * block.columns + at % corner.columns;
                places.extend((0..corner.data.len()).map(place));
            }
            (places, Lu::new(&local.corner_matrix(&corners, shift)))
        });
        Self { diagonal: diagonal.into_iter().map(usable).collect(), corner }
    }

    fn apply(&self, vector: &mut [f64]) {
        let solved = self.corner.as_ref().map(|(places, factors)| {
            let mut part: Vec<_> = places.iter().map(|&place| vector[place]).collect();
            factors.solve(&mut part);
            (places, part)
        });
        vector.iter_mut().zip(&self.diagonal).for_each(|(entry, diagonal)| *entry /= diagonal);
        if let Some((places, part)) = solved.filter(|(_, part)| part.iter().all(|entry| entry.is_finite())) {
            places.iter().zip(part).for_each(|(&place, entry)| vector[place] = entry);
        }
    }
}

/// Where each block starts once they are flattened.
fn starts(blocks: &[Matrix]) -> Vec<usize> {
    blocks.iter().scan(0, |next, block| Some(std::mem::replace(next, *next + block.data.len()))).collect()
}

fn flatten(blocks: &[Matrix]) -> Vec<f64> {
    blocks.iter().map(|block| block.data.as_slice()).collect::<Vec<_>>().concat()
}

fn fill(blocks: &mut [Matrix], mut vector: &[f64]) {
    for block in blocks {
        let (own, rest) = vector.split_at(block.data.len());
        block.data.copy_from_slice(own);
        vector = rest;
    }
}
