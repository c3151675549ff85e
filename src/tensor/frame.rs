//! A linear system's modes on one side of a bond, projected on a test and a trial basis.

use std::ops::Range;

use super::core::{self, Places, coordinates};
use super::dense::{Matrix, Target, View};
use super::operator::{Link, by_channel};

/// The projections of everything between one end of the train and a bond.
pub(super) struct Frame {
    pub channels: Vec<Channel>,
    /// For each node, the right side's part in the test basis.
    pub right_side: Vec<Matrix>,
}

pub(super) struct Channel {
    pub row_node: usize,
    pub column_node: usize,
    pub matrix: Matrix,
    /// Set where nothing happens on this side and the two bases are one. Products then skip the matrix.
    pub is_identity: bool,
}

impl Frame {
    /// What lies beyond either end of a train. `one_basis` promises that the test and trial bases will
    /// be the same, and orthonormal.
    pub fn boundary(one_basis: bool) -> Self {
        let channel = Channel { row_node: 0, column_node: 0, matrix: Matrix::identity(1), is_identity: one_basis };
        Self { channels: vec![channel], right_side: core::unit() }
    }

    pub fn bytes(&self) -> usize {
        let matrices = self.channels.iter().map(|channel| size_of_val(channel.matrix.data.as_slice()));
        size_of_val(self.channels.as_slice()) + matrices.sum::<usize>() + core::bytes(&self.right_side)
    }
}

/// A frame, perhaps with one more mode that is not yet projected: for each channel, a block-sparse matrix.
pub(super) struct Side<'a> {
    pub lanes: Vec<Lane>,
    parts: Vec<Part<'a>>,
    /// For each node, the size of the test space.
    pub heights: Vec<usize>,
    pub right_side: Vec<Matrix>,
}

/// One channel of a [`Side`].
pub(super) struct Lane {
    pub row_node: usize,
    pub column_node: usize,
    pub is_identity: bool,
    parts: Range<usize>,
}

/// `weight` times a frame's matrix, with its corner at `row` and `column`.
pub(super) struct Part<'a> {
    pub row: usize,
    pub column: usize,
    pub weight: f64,
    pub channel: &'a Channel,
}

impl<'a> Side<'a> {
    /// The frame as it is.
    pub fn of(frame: &'a Frame) -> Self {
        let lane = |(number, channel): (usize, &Channel)| {
            let Channel { row_node, column_node, is_identity, .. } = *channel;
            Lane { row_node, column_node, is_identity, parts: number..number + 1 }
        };
        Self {
            lanes: frame.channels.iter().enumerate().map(lane).collect(),
            parts: frame.channels.iter().map(|channel| Part { row: 0, column: 0, weight: 1.0, channel }).collect(),
            heights: frame.right_side.iter().map(|part| part.rows).collect(),
            right_side: frame.right_side.clone(),
        }
    }

    /// The frame and the mode that follows it, whose stacks are laid out as in `test` and `trial`.
    pub fn across(frame: &'a Frame, links: &[Link], test: &Places, trial: &Places, right_side: Vec<Matrix>) -> Self {
        let (mut lanes, mut parts) = (Vec::new(), Vec::with_capacity(links.len()));
        for links in by_channel(links) {
            let (row_node, column_node) = (test.edges[links[0].row].0, trial.edges[links[0].column].0);
            let first = parts.len();
            parts.extend(links.iter().map(|link| Part {
                row: test.edges[link.row].1.start,
                column: trial.edges[link.column].1.start,
                weight: link.value,
                channel: &frame.channels[link.left],
            }));
            let is_identity = row_node == column_node && tile_identity(&parts[first..], test.heights[row_node]);
            lanes.push(Lane { row_node, column_node, is_identity, parts: first..parts.len() });
        }
        Self { lanes, parts, heights: test.heights.clone(), right_side }
    }

    pub fn parts(&self, lane: &Lane) -> &[Part<'a>] {
        &self.parts[lane.parts.clone()]
    }

    /// Adds the lane's matrix times `vectors` to `sums`; both have `width` columns.
    pub fn multiply(&self, lane: &Lane, vectors: &[f64], width: usize, sums: &mut [f64]) {
        for &Part { row, column, weight, channel } in self.parts(lane) {
            let (vectors, sums) = (&vectors[column * width..], &mut sums[row * width..]);
            if channel.is_identity {
                super::dense::add_scaled(sums, weight, &vectors[..channel.matrix.rows * width]);
            } else {
                let vectors = View::new(vectors, channel.matrix.columns, width);
                Target::new(sums, width).add_product(weight, channel.matrix.view(), vectors);
            }
        }
    }

    /// Adds `vectors` times the transpose of the lane's matrix to `sums`.
    pub fn multiply_rows(&self, lane: &Lane, vectors: View, sums: &mut [f64]) {
        for &Part { row, column, weight, channel } in self.parts(lane) {
            let vectors = vectors.columns(column..column + channel.matrix.columns);
            let mut sums = Target::new(&mut sums[row..], self.heights[lane.row_node]);
            if channel.is_identity {
                sums.add(weight, vectors);
            } else {
                sums.add_product(weight, vectors, channel.matrix.view().transpose());
            }
        }
    }

    /// The frame that these bases of the two spaces give.
    pub fn project(&self, test: &[Matrix], trial: &[Matrix]) -> Frame {
        let mut scratch = Vec::new();
        let channel = |lane: &Lane| {
            let Lane { row_node, column_node, is_identity, .. } = *lane;
            let (test, trial) = (&test[row_node], &trial[column_node]);
            let mut matrix =
                if is_identity { Matrix::identity(test.columns) } else { Matrix::zeros(test.columns, trial.columns) };
            if !is_identity {
                self.add_projection(lane, test, trial, &mut matrix, &mut scratch);
            }
            Channel { row_node, column_node, matrix, is_identity }
        };
        Frame { channels: self.lanes.iter().map(channel).collect(), right_side: coordinates(test, &self.right_side) }
    }

    /// Adds `testᵀ · lane · trial` to `sum`.
    pub fn add_projection(&self, lane: &Lane, test: &Matrix, trial: &Matrix, sum: &mut Matrix, scratch: &mut Vec<f64>) {
        scratch.clear();
        scratch.resize(test.rows * trial.columns, 0.0);
        self.multiply(lane, &trial.data, trial.columns, scratch);
        sum.add_product(1.0, test.view().transpose(), View::new(scratch, test.rows, trial.columns));
    }
}

/// Whether the parts are identities that follow each other down a diagonal of this length.
fn tile_identity(parts: &[Part], length: usize) -> bool {
    let follow = |reached: usize, part: &Part| {
        let fits = part.channel.is_identity && part.weight == 1.0 && (part.row, part.column) == (reached, reached);
        fits.then_some(reached + part.channel.matrix.rows)
    };
    parts.iter().try_fold(0, follow) == Some(length)
}
