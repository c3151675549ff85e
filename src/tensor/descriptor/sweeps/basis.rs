//! The new bases of the nodes that a sweep passes: truncated, then enriched.
//!
//! A node's basis starts with the constant, whatever else is dropped, so that the projected
//! chain still conserves probability. Next come the leading singular vectors of the solution, and last those of a random
//! sketch of the terms of the residual. All nodes of a bond compete for the same ranks.

use super::weights::{given, target};
use crate::budget::Refusal;
use crate::sorting::SharedSort;
use crate::tensor::core::Core;
use crate::tensor::dense::{Matrix, norm, product};
use crate::tensor::shape::Mode;

/// Below this share of a matrix's norm, what is left of it after a projection is rounding.
const NOISE: f64 = 1e-14;

/// The first basis vector of each node after a mode whose edges have these probabilities.
pub(super) fn constants(mode: &Mode, shares: &[f64], core: &Core) -> Vec<Matrix> {
    let mut constants: Vec<_> = core.stacks.iter().map(|stack| Matrix::zeros(stack.rows, 1)).collect();
    for ((node, rows), share) in core.places.edges.iter().zip(given(mode, shares, target)) {
        constants[*node].data[rows.start] = share.sqrt();
    }
    constants
}

/// Adds to the bases at most `count` directions of the `spans` that they lack, none weaker than `threshold`.
pub(super) fn extend(bases: &mut [Matrix], spans: &[Matrix], threshold: f64, count: usize) -> Result<(), Refusal> {
    let (mut directions, mut strengths) = (Vec::new(), Vec::new());
    for (node, (basis, span)) in bases.iter().zip(spans).enumerate() {
        let mut rest = span.clone();
        rest.add_product(-1.0, basis.view(), product(basis.view().transpose(), span.view()).view());
        let least = threshold.max(NOISE * norm(&span.data));
        let room = basis.rows - basis.columns;
        let (vectors, values) = if room == 0 || norm(&rest.data) <= least {
            (Matrix::zeros(0, 0), Vec::new())
        } else {
            rest.left_singular().ok_or_else(super::stalled)?
        };
        strengths.extend(values.into_iter().take(room).filter(|&value| value > least).map(|value| (value, node)));
        directions.push(vectors);
    }
    strengths.shared_sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut gains = vec![0; bases.len()];
    strengths.iter().take(count).for_each(|&(_, node)| gains[node] += 1);
    for ((basis, vectors), gain) in bases.iter_mut().zip(directions).zip(gains).filter(|&(_, gain)| gain > 0) {
        *basis = joined(basis, &vectors, gain);
    }
    Ok(())
}

/// The basis, unchanged, followed by orthonormal vectors that make it span the first `count` of `vectors`.
pub(super) fn joined(basis: &Matrix, vectors: &Matrix, count: usize) -> Matrix {
    let entry = |row, column: usize| match column.checked_sub(basis.columns) {
        None => basis[(row, column)],
        Some(column) => vectors[(row, column)],
    };
    let mut joined = Matrix::from_fn(basis.rows, basis.columns + count, entry).orthonormal();
    // The factorisation may flip signs, and keeps tiny entries only to an absolute accuracy.
    for (row, kept) in joined.data.chunks_mut(joined.columns).zip(basis.data.chunks(basis.columns)) {
        row[..kept.len()].copy_from_slice(kept);
    }
    joined
}
