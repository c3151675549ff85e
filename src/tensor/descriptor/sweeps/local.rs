//! The equations of one core, with the bases on both sides of it held fixed.
//!
//! GMRES solves them. A generator's equations hold only up to a constant on either side, so they are
//! solved at right angles to the constant vector, which has just the first entry of each block.

use super::preconditioner::Preconditioner;
use crate::budget::{Budget, Refusal};
use crate::tensor::Link;
use crate::tensor::core::Core;
use crate::tensor::dense::{Matrix, Target, View, add_scaled, gmres, norm};
use crate::tensor::frame::{Frame, Side};

pub(super) const GMRES_STEPS: usize = 40;
/// The share of its residual that a visit may leave: the bases will change anyway.
const REDUCTION: f64 = 0.05;

/// The unknowns are the stacks of the core, one after another.
pub(super) struct Local<'a> {
    pub links: &'a [Link],
    pub near: &'a Frame,
    pub far: &'a Frame,
    /// The near frame together with the mode.
    pub side: Side<'a>,
    /// Where each edge's block lies among the unknowns.
    pub blocks: Vec<Block>,
    /// The constant vector's entry in each block, if the matrix takes that vector to zero.
    pub null_vector: Option<Vec<f64>>,
    /// Where each node's stack starts, and at last where they end.
    starts: Vec<usize>,
    /// The rank of each far node.
    ranks: Vec<usize>,
}

pub(super) struct Block {
    pub start: usize,
    pub rows: usize,
    pub columns: usize,
}

impl<'a> Local<'a> {
    /// `sources` are the right side's stacks in the near bases.
    pub fn new(links: &'a [Link], [near, far]: [&'a Frame; 2], core: &Core, sources: Vec<Matrix>) -> Self {
        let (mut starts, ranks) = (vec![0], core.ranks());
        core.stacks.iter().for_each(|stack| starts.push(starts[starts.len() - 1] + stack.data.len()));
        let blocks = core.places.edges.iter().map(|(node, rows)| Block {
            start: starts[*node] + rows.start * ranks[*node],
            rows: rows.len(),
            columns: ranks[*node],
        });
        let side = Side::across(near, links, &core.places, &core.places, sources);
        Self { links, near, far, side, blocks: blocks.collect(), null_vector: None, starts, ranks }
    }

    /// Improves the core, unless it is within `accuracy` already, and returns the norm of its change.
    pub fn improve(&self, core: &mut Core, accuracy: f64, budget: &Budget) -> Result<f64, Refusal> {
        let preconditioner = Preconditioner::new(self);
        let precondition = |vector: &mut [f64]| {
            self.remove_constant(vector);
            preconditioner.apply(vector);
            self.remove_constant(vector);
        };
        let mut solution = unknowns(core);
        self.remove_constant(&mut solution);
        let mut residual = vec![0.0; solution.len()];
        self.add_product(-1.0, &solution, &mut residual);
        for (node, (source, far)) in self.side.right_side.iter().zip(&self.far.right_side).enumerate() {
            self.stack(&mut residual, node).add_product(1.0, source.view(), far.view().transpose());
        }
        precondition(&mut residual);
        let mut apply = |vector: &[f64], image: &mut [f64]| {
            image.fill(0.0);
            self.add_product(1.0, vector, image);
            precondition(image);
            budget.check()
        };
        let (correction, _) = gmres(&mut apply, &residual, accuracy.max(REDUCTION * norm(&residual)), GMRES_STEPS)?;
        add_scaled(&mut solution, 1.0, &correction);
        for (stack, &start) in core.stacks.iter_mut().zip(&self.starts) {
            stack.data.copy_from_slice(&solution[start..][..stack.rows * stack.columns]);
        }
        let change = norm(&correction).max(norm(&residual));
        if norm(&solution).is_finite() && change.is_finite() {
            budget.check().map(|()| change)
        } else {
            Err(super::stalled())
        }
    }

    /// For each far node, as many random combinations of the near factors of the residual's terms as `widths` says.
    ///
    /// The far factors are left out but for their size, so directions that the far bases lack are found too.
    pub fn sketch_residual(&self, core: &Core, widths: &[usize], random: &mut dyn FnMut() -> f64) -> Vec<Matrix> {
        let mut sketches: Vec<_> =
            core.stacks.iter().zip(widths).map(|(stack, &width)| Matrix::zeros(stack.rows, width)).collect();
        let mut add = |node: usize, near: View, far: &Matrix| {
            let size = norm(&far.data) / (far.columns.min(far.rows) as f64).sqrt();
            sketches[node].add_product(size, near, Matrix::from_fn(far.columns, widths[node], |_, _| random()).view());
        };
        for (node, (source, far)) in self.side.right_side.iter().zip(&self.far.right_side).enumerate() {
            add(node, source.view(), far);
        }
        for (lane, far) in self.side.lanes.iter().zip(&self.far.channels) {
            let stack = &core.stacks[lane.column_node];
            let mut near = Matrix::zeros(self.side.heights[lane.row_node], stack.columns);
            self.side.multiply(lane, &stack.data, stack.columns, &mut near.data);
            add(lane.row_node, near.view(), &far.matrix);
        }
        sketches
    }

    pub fn size(&self) -> usize {
        self.starts[self.ranks.len()]
    }

    /// Adds `factor` times the matrix times `vector` to `sums`.
    fn add_product(&self, factor: f64, vector: &[f64], sums: &mut [f64]) {
        let mut half = Vec::new();
        for (lane, far) in self.side.lanes.iter().zip(&self.far.channels) {
            let (height, width) = (self.side.heights[lane.row_node], self.ranks[lane.column_node]);
            half.clear();
            half.resize(height * width, 0.0);
            self.side.multiply(lane, &vector[self.starts[lane.column_node]..], width, &mut half);
            if far.is_identity {
                add_scaled(&mut sums[self.starts[lane.row_node]..], factor, &half);
            } else {
                let half = View::new(&half, height, width);
                self.stack(sums, lane.row_node).add_product(factor, half, far.matrix.view().transpose());
            }
        }
    }

    fn stack<'v>(&self, vector: &'v mut [f64], node: usize) -> Target<'v> {
        Target::new(&mut vector[self.starts[node]..], self.ranks[node])
    }

    fn remove_constant(&self, vector: &mut [f64]) {
        let entries = self.blocks.iter().zip(self.null_vector.iter().flatten());
        let amount: f64 = entries.clone().map(|(block, entry)| vector[block.start] * entry).sum();
        entries.for_each(|(block, entry)| vector[block.start] -= amount * entry);
    }
}

fn unknowns(core: &Core) -> Vec<f64> {
    core.stacks.iter().flat_map(|stack| stack.data.iter().copied()).collect()
}
