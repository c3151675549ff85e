//! Sums and products of operators, rounded.
//!
//! An operator is rounded as the vector of its entries, whose shape has a node for each pair of a row
//! node and a column node that a channel joins. A product is truncated while it is formed (the zip-up
//! of Stoudenmire and White 2010), so that the product of the ranks is never stored.

use super::dense::Matrix;
use super::operator::{Link, Operator};
use super::shape::{Edge, Numbering, Shape};
use super::train::{Train, Truncation};
use crate::budget::{Budget, Refusal};

/// Truncation on the way sees the rest of the product only roughly, so it is this much more careful.
const ZIP_MARGIN: f64 = 0.1;

impl Operator {
    /// The Kronecker product of one matrix for each mode, restricted to the shape.
    pub fn kronecker_product(shape: &Shape, factors: &[Matrix], budget: &Budget) -> Result<Self, Refusal> {
        let (mut all_links, mut channels, mut bytes) = (Vec::new(), vec![(0, 0)], 0);
        for (mode, factor) in shape.modes().iter().zip(factors) {
            let (leaving, mut links, mut next) = (mode.leaving(), Vec::new(), Numbering::default());
            for (left, &(row_node, column_node)) in channels.iter().enumerate() {
                for &row in &leaving[row_node] {
                    for &column in &leaving[column_node] {
                        let (source, target) = (mode.edges[row], mode.edges[column]);
                        let value = factor[(source.state, target.state)];
                        if value != 0.0 {
                            links.push(Link { left, right: next.number((source.to, target.to)), row, column, value });
                        }
                    }
                }
                budget.check_memory(bytes + 4 * size_of_val(links.as_slice()), "an operator train")?;
            }
            budget.check()?;
            bytes += 4 * size_of_val(links.as_slice());
            all_links.push(links);
            channels = next.items;
        }
        Ok(Self::new(shape, all_links))
    }

    /// `diagonal · self`, exactly and still sparse. Only the diagonal of `diagonal` is read.
    pub(super) fn with_rows_scaled(&self, diagonal: &Self, budget: &Budget) -> Result<Self, Refusal> {
        let (mut all_links, mut before, mut bytes) = (Vec::new(), Numbering::default(), 0_usize);
        for ((mode, own), factors) in self.shape.modes().iter().zip(&self.links).zip(&diagonal.links) {
            let mut on_edge = vec![Vec::new(); mode.edges.len()];
            factors.iter().for_each(|factor| on_edge[factor.row].push(factor));
            let count: usize = own.iter().map(|link| on_edge[link.row].len()).sum();
            bytes = count.saturating_mul(4 * size_of::<Link>()).saturating_add(bytes);
            budget.check_memory(bytes, "the preconditioned operator")?;
            budget.check()?;
            let (mut links, mut after) = (Vec::with_capacity(count), Numbering::default());
            for link in own {
                links.extend(on_edge[link.row].iter().map(|factor| Link {
                    left: before.number((link.left, factor.left)),
                    right: after.number((link.right, factor.right)),
                    value: link.value * factor.value,
                    ..*link
                }));
            }
            all_links.push(links);
            before = after;
        }
        Ok(Self::new(&self.shape, all_links))
    }

    /// Nearly the same matrix, in the Frobenius norm, with fewer channels and dense cores.
    pub fn rounded(&self, truncation: Truncation, budget: &Budget) -> Result<Self, Refusal> {
        if self.max_rank() == 0 {
            return Ok(self.clone());
        }
        let (pairs, entries) = Pairs::of(self);
        Ok(pairs.operator(&self.shape, &entries.rounded(truncation, budget)?))
    }

    /// `self · other`, rounded.
    pub fn times(&self, other: &Self, truncation: Truncation, budget: &Budget) -> Result<Self, Refusal> {
        let careful = Truncation::at(ZIP_MARGIN * truncation.cutoff);
        let first = self.rounded(careful, budget)?;
        if first.max_rank() == 0 || other.max_rank() == 0 {
            return Ok(Self::zero(&self.shape));
        }
        let (other_pairs, entries) = Pairs::of(other);
        let (mut lifted, ends) = first.lifted(&other_pairs, budget)?;
        if lifted.max_rank() == 0 {
            return Ok(lifted);
        }
        let pairs = Pairs::new(&self.shape, &mut lifted.links, &mut |position, link| ends[position].items[link.row]);
        lifted.shape = pairs.shape.clone();
        let product = lifted.zip(&entries.rounded(careful, budget)?, careful.cutoff, budget)?;
        Ok(pairs.operator(&self.shape, &product.truncated(truncation, budget)?))
    }

    /// The matrix that takes the entries of an operator on `pairs` to those of its product with this
    /// one. Its rows number the pairs of a row and a column that are listed beside it.
    fn lifted(&self, pairs: &Pairs, budget: &Budget) -> Result<(Self, Vec<Numbering<Pair>>), Refusal> {
        let (mut all_links, mut all_ends, mut bytes) = (Vec::new(), Vec::new(), 0);
        let mut before = Numbering::default();
        before.number((0, 0));
        for (position, mode) in pairs.shape.modes().iter().enumerate() {
            let mut with_row = vec![Vec::new(); self.shape.modes()[position].edges.len()];
            pairs.ends[position].iter().enumerate().for_each(|(edge, &(row, _))| with_row[row].push(edge));
            let count: usize = self.links[position].iter().map(|link| with_row[link.column].len()).sum();
            bytes = count.saturating_mul(3 * size_of::<Link>()).saturating_add(bytes);
            budget.check_memory(bytes, "a product of operator trains")?;
            budget.check()?;
            let (mut links, mut ends, mut after) = (Vec::new(), Numbering::default(), Numbering::default());
            for link in &self.links[position] {
                links.extend(with_row[link.column].iter().map(|&edge| Link {
                    left: before.number((link.left, mode.edges[edge].from)),
                    right: after.number((link.right, mode.edges[edge].to)),
                    row: ends.number((link.row, pairs.ends[position][edge].1)),
                    column: edge,
                    value: link.value,
                }));
            }
            all_links.push(links);
            all_ends.push(ends);
            before = after;
        }
        Ok((Self::new(&self.shape, all_links), all_ends))
    }
}

/// A row edge and a column edge.
type Pair = (usize, usize);

/// The shape of an operator's entries.
struct Pairs {
    shape: Shape,
    /// For each mode, the pair that each edge stands for.
    ends: Vec<Vec<Pair>>,
}

impl Pairs {
    /// Collects the pairs of the links, and makes each link's row the number of its pair.
    fn new(states: &Shape, all_links: &mut [Vec<Link>], pair: &mut dyn FnMut(usize, &Link) -> Pair) -> Self {
        let (mut edges, mut ends, mut before) = (Vec::new(), Vec::new(), Numbering::default());
        for (position, (mode, links)) in states.modes().iter().zip(all_links).enumerate() {
            let (mut pairs, mut after) = (Numbering::default(), Numbering::default());
            links.iter_mut().for_each(|link| link.row = pairs.number(pair(position, link)));
            let edge = |&(row, column): &Pair| {
                let (row, column) = (mode.edges[row], mode.edges[column]);
                Edge { from: before.number((row.from, column.from)), to: after.number((row.to, column.to)), state: 0 }
            };
            edges.push(pairs.items.iter().map(edge).collect());
            ends.push(pairs.items);
            before = after;
        }
        Self { shape: Shape::new(edges), ends }
    }

    /// The shape of the entries of an operator that is not zero, and the entries.
    fn of(operator: &Operator) -> (Self, Train) {
        let mut renumbered = operator.clone();
        let pairs = Self::new(&operator.shape, &mut renumbered.links, &mut |_, link| (link.row, link.column));
        let entries = renumbered.entries(&pairs.shape, &|_, link| link.row);
        (pairs, entries)
    }

    fn operator(&self, states: &Shape, entries: &Train) -> Operator {
        Operator::from_entries(states, entries, &|position, edge| self.ends[position][edge])
    }
}
