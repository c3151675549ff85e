//! An approximate inverse of one core's equations.
//!
//! It is exact on the leading corner of every block, where the slow modes of a stiff chain lie, and
//! uses the diagonal elsewhere. For a small core the corners are everything.

use super::local::{Block, Local};
use crate::tensor::dense::{Lu, Matrix, add_scaled};

/// The unknowns that are solved for exactly, unless the mode has more edges than this.
const CORNER_UNKNOWNS: usize = 96;
/// The most edges for which that is done at all.
const CORNER_EDGES: usize = 500;

pub(super) struct Preconditioner {
    diagonal: Vec<f64>,
    /// The places of the corners' unknowns, and the factors of the matrix on them.
    corners: Option<(Vec<usize>, Lu)>,
}

impl Preconditioner {
    pub fn new(local: &Local) -> Self {
        let diagonal = diagonal(local);
        let corners = (local.blocks.len() <= CORNER_EDGES).then(|| {
            let (corners, places) = corners(&local.blocks);
            let mut matrix = corner_matrix(local, &corners, places.len());
            if let Some(null_vector) = &local.null_vector {
                // A typical rate takes the place of the eigenvalue zero.
                let rate = local.blocks.iter().zip(null_vector).map(|(block, a)| a * a * diagonal[block.start]).sum();
                let entries = corners.iter().map(|corner| corner.start).zip(null_vector);
                for (row, a) in entries.clone() {
                    entries.clone().for_each(|(column, b)| matrix[(row, column)] += usable(rate) * a * b);
                }
            }
            (places, Lu::new(&matrix))
        });
        Self { diagonal: diagonal.into_iter().map(usable).collect(), corners }
    }

    pub fn apply(&self, vector: &mut [f64]) {
        let solved = self.corners.as_ref().map(|(places, factors)| {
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

fn usable(rate: f64) -> f64 {
    if rate.is_normal() { rate.abs() } else { 1.0 }
}

fn diagonal(local: &Local) -> Vec<f64> {
    let mut diagonal = vec![0.0; local.size()];
    for link in local.links.iter().filter(|link| link.row == link.column) {
        let (near, far) = (&local.near.channels[link.left].matrix, &local.far.channels[link.right].matrix);
        let Block { start, rows, columns } = local.blocks[link.row];
        let far_diagonal: Vec<_> = (0..columns).map(|at| far[(at, at)]).collect();
        for (at, row) in diagonal[start..].chunks_mut(columns).take(rows).enumerate() {
            add_scaled(row, link.value * near[(at, at)], &far_diagonal);
        }
    }
    diagonal
}

/// The corners, packed one after another, and where their entries lie among all the unknowns.
fn corners(blocks: &[Block]) -> (Vec<Block>, Vec<usize>) {
    let unknowns =
        |side: usize| blocks.iter().map(|block| block.rows.min(side) * block.columns.min(side)).sum::<usize>();
    let side = (2..=CORNER_UNKNOWNS).take_while(|&side| unknowns(side) <= CORNER_UNKNOWNS).last().unwrap_or(1);
    let mut places = Vec::new();
    let corner = |block: &Block| {
        let corner = Block { start: places.len(), rows: block.rows.min(side), columns: block.columns.min(side) };
        for row in 0..corner.rows {
            places.extend((0..corner.columns).map(|column| block.start + row * block.columns + column));
        }
        corner
    };
    (blocks.iter().map(corner).collect(), places)
}

fn corner_matrix(local: &Local, corners: &[Block], size: usize) -> Matrix {
    let mut matrix = Matrix::zeros(size, size);
    for link in local.links {
        let (near, far) = (&local.near.channels[link.left].matrix, &local.far.channels[link.right].matrix);
        let (rows, columns) = (&corners[link.row], &corners[link.column]);
        let far = far.view().rows(0..rows.columns).columns(0..columns.columns);
        for (row, column) in (0..rows.rows).flat_map(|row| (0..columns.rows).map(move |column| (row, column))) {
            let mut part = matrix.at(rows.start + row * rows.columns, columns.start + column * columns.columns);
            part.add(link.value * near[(row, column)], far);
        }
    }
    matrix
}
