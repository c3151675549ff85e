//! Matrices as trains with sparse cores: sums of Kronecker products that share their factors.
//!
//! An entry is the sum, over the chains of links that spell its row and its column, of the products of
//! their values. Links meet in the *channels* of a bond. All chains through a channel have their rows
//! in one node of the shape and their columns in one, so a restriction to the set costs nothing.

use super::core::{Core, Places, bytes_for, coordinates, unit};
use super::dense::{Matrix, product};
use super::frame::{Frame, Side};
use super::shape::{Mode, Shape};
use super::train::{Train, Truncation};
use crate::budget::{Budget, Refusal};

#[derive(Clone)]
pub(crate) struct Operator {
    /// Of the rows. That of the columns is the same, except inside a product of operators.
    pub(super) shape: Shape,
    /// The links of each mode, sorted by their right channel. The bonds at both ends have one channel.
    pub(super) links: Vec<Vec<Link>>,
}

/// One entry of a core: from channel `left` to channel `right`, between the edges `row` and `column`.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub left: usize,
    pub right: usize,
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

impl Operator {
    /// Drops the links that lie on no chain from end to end, and numbers the channels anew.
    pub fn new(shape: &Shape, mut links: Vec<Vec<Link>>) -> Self {
        for _ in 0..2 {
            drop_unreached(&mut links);
            mirror(&mut links);
        }
        links.iter_mut().for_each(|links| links.sort_by_key(|link| (link.right, link.row)));
        Self { shape: shape.clone(), links }
    }

    /// The diagonal matrix of a vector.
    pub fn from_diagonal(vector: &Train) -> Self {
        Self::from_entries(&vector.shape, vector, &|_, edge| (edge, edge))
    }

    pub fn zero(shape: &Shape) -> Self {
        Self { shape: shape.clone(), links: vec![Vec::new(); shape.modes().len()] }
    }

    pub fn identity(shape: &Shape) -> Self {
        Self::from_diagonal(&Train::product(shape, |_, _| 1.0))
    }

    /// The matrix whose entries are those of a vector; `place(mode, edge)` gives an edge's row and column.
    pub(super) fn from_entries(shape: &Shape, vector: &Train, place: &dyn Fn(usize, usize) -> (usize, usize)) -> Self {
        let (mut all_links, mut before) = (Vec::new(), vec![0]);
        for (position, (mode, core)) in vector.shape.modes().iter().zip(&vector.cores).enumerate() {
            let (after, _) = offsets(core.ranks().into_iter().map(|rank| (0, rank)), 1);
            let mut links = Vec::new();
            for (number, edge) in mode.edges.iter().enumerate() {
                let (block, (row, column)) = (core.block(number).to_matrix(), place(position, number));
                links.extend(block.data.iter().enumerate().map(|(at, &value)| {
                    let (left, right) = (before[edge.from] + at / block.columns, after[edge.to] + at % block.columns);
                    Link { left, right, row, column, value }
                }));
            }
            all_links.push(links);
            before = after;
        }
        Self::new(shape, all_links)
    }

    pub fn transposed(&self) -> Self {
        let mut transposed = self.clone();
        transposed.links.iter_mut().flatten().for_each(|link| (link.row, link.column) = (link.column, link.row));
        transposed
    }

    /// The same matrix with its modes in the opposite order, and the same numbers for its channels.
    pub(super) fn mirrored(&self) -> Self {
        let mut links = self.links.clone();
        mirror(&mut links);
        links.iter_mut().for_each(|links| links.sort_by_key(|link| (link.right, link.row)));
        Self { shape: self.shape.mirrored(), links }
    }

    /// `self + factor · other`.
    pub fn plus(&self, factor: f64, other: &Self) -> Self {
        let (mut all_links, mut left_shift) = (self.links.clone(), 0);
        for (position, links) in all_links.iter_mut().enumerate() {
            let is_last = position + 1 == self.links.len();
            let right_shift = if is_last { 0 } else { self.channels(position) };
            links.extend(other.links[position].iter().map(|link| Link {
                left: link.left + left_shift,
                right: link.right + right_shift,
                value: if is_last { factor * link.value } else { link.value },
                ..*link
            }));
            left_shift = right_shift;
        }
        Self::new(&self.shape, all_links)
    }

    /// The matrix without its entries off the diagonal.
    pub fn diagonal_part(&self) -> Self {
        let keep = |links: &Vec<Link>| links.iter().filter(|link| link.row == link.column).copied().collect();
        Self::new(&self.shape, self.links.iter().map(keep).collect())
    }

    /// The diagonal, exactly.
    pub fn diagonal(&self) -> Train {
        self.diagonal_part().entries(&self.shape, &|_, link| link.row)
    }

    /// No less than the memory that [`Self::diagonal`] takes for a diagonal matrix.
    pub(super) fn diagonal_bytes(&self) -> usize {
        let (mut bytes, mut before) = (0_usize, vec![1]);
        for (mode, links) in self.shape.modes().iter().zip(&self.links) {
            let (_, after) = offsets(by_channel(links).map(|links| (mode.edges[links[0].row].to, 1)), mode.targets);
            bytes = bytes.saturating_add(bytes_for(&Places::new(mode, &before).heights, &after));
            before = after;
        }
        bytes
    }

    /// The entries as a vector on another shape, in which `edge(mode, link)` stands for a link's row and column.
    pub(super) fn entries(&self, shape: &Shape, edge: &dyn Fn(usize, &Link) -> usize) -> Train {
        let (mut cores, mut before) = (Vec::new(), (vec![0], vec![1]));
        for (position, (mode, links)) in shape.modes().iter().zip(&self.links).enumerate() {
            let nodes = by_channel(links).map(|links| (mode.edges[edge(position, &links[0])].to, 1));
            let after = offsets(nodes, mode.targets);
            let mut core = Core::zeros(mode, &before.1, &after.1);
            for link in links {
                *core.entry(edge(position, link), before.0[link.left], after.0[link.right]) += link.value;
            }
            cores.push(core);
            before = after;
        }
        Train { shape: shape.clone(), cores }
    }

    /// `leftᵀ · self · right`.
    pub fn form(&self, left: &Train, right: &Train) -> f64 {
        let mut frame = Frame::boundary(false);
        for ((links, test), trial) in self.links.iter().zip(&left.cores).zip(&right.cores) {
            frame = Side::across(&frame, links, &test.places, &trial.places, Vec::new())
                .project(&test.stacks, &trial.stacks);
        }
        frame.channels.first().map_or(0.0, |channel| channel.matrix.data[0])
    }

    /// The product with a vector, rounded.
    pub fn apply(&self, vector: &Train, truncation: Truncation, budget: &Budget) -> Result<Train, Refusal> {
        self.zip(vector, 0.0, budget)?.truncated(truncation, budget)
    }

    /// `right_side − self · vector`, rounded only after it has cancelled.
    pub(super) fn residual(
        &self,
        vector: &Train,
        right_side: &Train,
        truncation: Truncation,
        budget: &Budget,
    ) -> Result<Train, Refusal> {
        right_side.plus(-1.0, &self.zip(vector, 0.0, budget)?).rounded(truncation, budget)
    }

    /// The product with a vector, orthonormal up to its last core. A `cutoff` above 0 truncates on the
    /// way, which is sound only if both factors are orthonormal from the far end.
    pub(super) fn zip(&self, vector: &Train, cutoff: f64, budget: &Budget) -> Result<Train, Refusal> {
        let (mut cores, mut carried, mut before, mut bytes) = (Vec::new(), unit(), vec![0], 0_usize);
        for ((mode, links), factor) in self.shape.modes().iter().zip(&self.links).zip(&vector.cores) {
            let width = |link: &Link| factor.stacks[factor.places.edges[link.column].0].columns;
            let parts = by_channel(links).map(|links| (mode.edges[links[0].row].to, width(&links[0])));
            let (after, widths) = offsets(parts, mode.targets);
            let ranks: Vec<_> = carried.iter().map(|matrix| matrix.rows).collect();
            let needed = bytes_for(&Places::new(mode, &ranks).heights, &widths).saturating_mul(3);
            budget.check_memory(bytes.saturating_add(needed), "a product of tensor trains")?;
            budget.check()?;
            let mut core = Core::zeros(mode, &ranks, &widths);
            spread(&mut core, mode, links, factor, &carried, [&before, &after]);
            if cores.len() + 1 < self.links.len() {
                let bases = match cutoff {
                    0.0 => core.stacks.iter().map(Matrix::orthonormal).collect(),
                    _ => Truncation::at(cutoff).bases(&core.stacks),
                };
                carried = coordinates(&bases, &core.stacks);
                core.stacks = bases;
            }
            bytes += core.bytes();
            cores.push(core);
            before = after;
        }
        Ok(Train { shape: self.shape.clone(), cores })
    }

    /// The number of channels after a mode.
    fn channels(&self, position: usize) -> usize {
        self.links[position].last().map_or(0, |link| link.right + 1)
    }

    pub(super) fn bytes(&self) -> usize {
        self.links.iter().map(|links| size_of_val(links.as_slice())).sum()
    }

    /// The most channels at any bond.
    pub fn max_rank(&self) -> usize {
        (0..self.links.len()).map(|position| self.channels(position)).fold(0, usize::max)
    }
}

/// Adds up one core of a product. `starts` gives each channel's first column, before and after the mode.
fn spread(core: &mut Core, mode: &Mode, links: &[Link], factor: &Core, carried: &[Matrix], starts: [&[usize]; 2]) {
    let mut links = links.to_vec();
    links.sort_by_key(|link| (link.left, link.column));
    for sharing in links.chunk_by(|a, b| (a.left, a.column) == (b.left, b.column)) {
        let Link { left, row, column, .. } = sharing[0];
        let (start, height) = (starts[0][left], factor.places.edges[column].1.len());
        let shared = product(carried[mode.edges[row].from].view().columns(start..start + height), factor.block(column));
        sharing.iter().for_each(|link| core.at(link.row, 0, starts[1][link.right]).add(link.value, shared.view()));
    }
}

/// A mode's links, one slice for each channel after it.
pub(super) fn by_channel(links: &[Link]) -> impl Iterator<Item = &[Link]> {
    links.chunk_by(|a, b| a.right == b.right)
}

/// Lays parts, each a node and a size, side by side in their nodes: where each starts, and each node's
/// total, which is at least 1.
fn offsets(parts: impl Iterator<Item = (usize, usize)>, nodes: usize) -> (Vec<usize>, Vec<usize>) {
    let (mut starts, mut totals) = (Vec::new(), vec![0; nodes]);
    for (node, size) in parts {
        starts.push(totals[node]);
        totals[node] += size;
    }
    (starts, totals.into_iter().map(|total| total.max(1)).collect())
}

fn mirror(links: &mut [Vec<Link>]) {
    links.reverse();
    links.iter_mut().flatten().for_each(|link| (link.left, link.right) = (link.right, link.left));
}

fn drop_unreached(all_links: &mut [Vec<Link>]) {
    let mut numbers = vec![Some(0)];
    for links in all_links {
        let (mut next, mut count) = (vec![None; links.iter().map(|link| link.right + 1).max().unwrap_or(0)], 0);
        links.retain_mut(|link| {
            let Some(&Some(left)) = numbers.get(link.left).filter(|_| link.value != 0.0) else { return false };
            link.left = left;
            link.right = *next[link.right].get_or_insert_with(|| {
                count += 1;
                count - 1
            });
            true
        });
        numbers = next;
    }
}
