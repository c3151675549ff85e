//! One mode's core of the matrix, arranged so that it multiplies blocks with the fewest products.

use std::collections::BTreeMap;

use super::super::kronecker::Link;
use super::super::layout::Numbering;
use super::weights::{far, given};
use crate::tensor::dense::{Matrix, add_scaled, product};

/// A mode as a sweep in one direction sees it: *near* is where the sweep has been, *far* where it goes.
pub(super) struct Stage {
    pub ends: Vec<(usize, usize)>,
    pub links: Vec<Link>,
    /// The constant vector, which has just the first entry of each block.
    pub constant: Vec<f64>,
    /// For each far node, the edges that arrive at it, with their entries in its first basis vector.
    pub arrivals: Vec<Vec<(usize, f64)>>,
    /// The far channel and the row edge of each result of [`Stage::spread`].
    pub slots: Vec<(usize, usize)>,
    /// For a near channel and a column edge, the slots to which their product is added, and how often.
    uses: BTreeMap<(usize, usize), Vec<(usize, f64)>>,
}

/// One channel's part of the matrix on one side of a mode, in the bases of its row and column nodes.
#[derive(Clone)]
pub(super) struct Projection {
    pub matrix: Matrix,
    /// Set if the matrix is this multiple of the identity, as it is where nothing happens on that side.
    pub multiple: Option<f64>,
}

impl Projection {
    pub fn new(matrix: Matrix) -> Self {
        let (first, size) = (matrix[(0, 0)], matrix.columns);
        let fits = |(at, entry): (usize, &f64)| {
            (entry - if at % (size + 1) == 0 { first } else { 0.0 }).abs() <= 1e-14 * first.abs()
        };
        let is_multiple = matrix.rows == size && matrix.data.iter().enumerate().all(fits);
        Self { multiple: is_multiple.then_some(first), matrix }
    }

    /// What lies beyond either end of a train.
    pub fn boundary() -> Vec<Self> {
        vec![Self::new(Matrix::from_fn(1, 1, |_, _| 1.0))]
    }
}

impl Stage {
    pub fn new(ends: &[(usize, usize)], shares: &[f64], links: &[Link]) -> Self {
        let mut arrivals = vec![Vec::new(); ends.iter().map(|&(_, far)| far + 1).max().unwrap_or(0)];
        for (edge, share) in given(ends, shares, far).into_iter().enumerate() {
            arrivals[ends[edge].1].push((edge, share.sqrt()));
        }
        let (mut slots, mut uses) = (Numbering::default(), BTreeMap::<_, Vec<_>>::new());
        for link in links {
            uses.entry((link.left, link.column)).or_default().push((slots.number((link.right, link.row)), link.value));
        }
        let constant = shares.iter().map(|share| share.sqrt()).collect();
        Self { ends: ends.to_vec(), links: links.to_vec(), constant, arrivals, slots: slots.items, uses }
    }

    /// Applies the near projections and this core to the blocks, and leaves the far channels open.
    pub fn spread(&self, near: &[Projection], blocks: &[Matrix]) -> Vec<Matrix> {
        let mut slots: Vec<Option<Matrix>> = vec![None; self.slots.len()];
        for (&(channel, column), uses) in &self.uses {
            let computed;
            let (factor, block) = match near[channel].multiple {
                Some(multiple) => (multiple, &blocks[column]),
                None => {
                    computed = product(near[channel].matrix.view(), blocks[column].view());
                    (1.0, &computed)
                }
            };
            for &(slot, value) in uses {
                let sum = slots[slot].get_or_insert_with(|| Matrix::zeros(block.rows, block.columns));
                add_scaled(&mut sum.data, factor * value, &block.data);
            }
        }
        slots.into_iter().flatten().collect()
    }

    /// The near projections of the next mode, for a matrix between the trains with these blocks.
    pub fn project(&self, near: &[Projection], rows: &[Matrix], columns: &[Matrix]) -> Vec<Projection> {
        let mut sums: Vec<Option<Matrix>> = vec![None; self.slots.iter().map(|slot| slot.0 + 1).max().unwrap_or(0)];
        for (&(channel, row), slot) in self.slots.iter().zip(self.spread(near, columns)) {
            let sum = sums[channel].get_or_insert_with(|| Matrix::zeros(rows[row].columns, slot.columns));
            sum.add_product(1.0, rows[row].view().transpose(), slot.view());
        }
        sums.into_iter().flatten().map(Projection::new).collect()
    }
}
