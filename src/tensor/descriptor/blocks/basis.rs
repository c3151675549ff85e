//! The new bases of the nodes that a sweep passes: truncated, then enriched.
//!
//! A node's basis starts with the constant, whatever else is dropped, so that the projected
//! chain still conserves probability. Next come the leading singular vectors of the solution, and last those of a random
//! sketch of the terms of the residual. All nodes of a bond compete for the same ranks.

use super::stage::Stage;
use crate::budget::Refusal;
use crate::tensor::dense::{Matrix, norm, product};

/// Below this share of a sketch's norm, what is left of it after projection is rounding.
const NOISE: f64 = 1e-13;

/// For each far node, the blocks of the edges that arrive at it, one above the other.
pub(super) fn stack(stage: &Stage, blocks: &[Matrix]) -> Vec<Matrix> {
    let stacked = |arrivals: &Vec<(usize, f64)>| {
        let parts: Vec<_> = arrivals.iter().map(|&(edge, _)| &blocks[edge]).collect();
        let data = parts.iter().flat_map(|part| part.data.iter().copied()).collect();
        Matrix { rows: parts.iter().map(|part| part.rows).sum(), columns: parts[0].columns, data }
    };
    stage.arrivals.iter().map(stacked).collect()
}

/// Cuts each node's matrix into blocks with as many rows as those of `like`.
pub(super) fn unstack(stage: &Stage, stacks: &[Matrix], like: &[Matrix]) -> Vec<Matrix> {
    let mut blocks = vec![Matrix::zeros(0, 0); like.len()];
    for (arrivals, stack) in stage.arrivals.iter().zip(stacks) {
        let mut top = 0;
        for &(edge, _) in arrivals {
            blocks[edge] = Matrix::from_fn(like[edge].rows, stack.columns, |row, column| stack[(top + row, column)]);
            top += like[edge].rows;
        }
    }
    blocks
}

/// Each far node's first basis vector, for blocks with as many rows as those of `like`.
pub(super) fn constants(stage: &Stage, like: &[Matrix]) -> Vec<Matrix> {
    let constant = |arrivals: &Vec<(usize, f64)>| {
        let part =
            |&(edge, entry): &(usize, f64)| (0..like[edge].rows).map(move |row| if row == 0 { entry } else { 0.0 });
        let data: Vec<_> = arrivals.iter().flat_map(part).collect();
        Matrix { rows: data.len(), columns: 1, data }
    };
    stage.arrivals.iter().map(constant).collect()
}

/// Bases that span the constant and the blocks, with nothing dropped.
pub(super) fn spanning(stage: &Stage, blocks: &[Matrix]) -> Vec<Matrix> {
    let span = |(constant, stack): (&Matrix, Matrix)| joined(constant, &stack, stack.columns);
    constants(stage, blocks).iter().zip(stack(stage, blocks)).map(span).collect()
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
            rest.left_singular().ok_or_else(|| super::stalled())?
        };
        strengths.extend(values.into_iter().take(room).filter(|&value| value > least).map(|value| (value, node)));
        directions.push(vectors);
    }
    strengths.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut gains = vec![0; bases.len()];
    strengths.iter().take(count).for_each(|&(_, node)| gains[node] += 1);
    for ((basis, vectors), gain) in bases.iter_mut().zip(directions).zip(gains).filter(|&(_, gain)| gain > 0) {
        *basis = joined(basis, &vectors, gain);
    }
    Ok(())
}

/// The basis, unchanged, followed by orthonormal vectors that make it span the first `count` of `vectors`.
fn joined(basis: &Matrix, vectors: &Matrix, count: usize) -> Matrix {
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
