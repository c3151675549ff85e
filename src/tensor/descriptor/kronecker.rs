//! A matrix on a set of states as a sum of Kronecker products that share their factors.
//!
//! This is an operator train with sparse cores whose rows and columns are the edges of a [`Layout`].
//! An entry is the sum, over the chains of links that spell its row and its column, of the products
//! of their values. Nothing is truncated: only channels that are multiples of each other are merged.

use rustc_hash::FxHashMap;

use super::diagram::{Forest, Node, Role};
use super::layout::{Edge, Layout, Numbering};
use crate::budget::{Budget, Refusal};

/// The links of each mode. The bonds at both ends have one channel, number 0.
///
/// All chains through a channel have their rows in one node of the layout, and their columns in one.
/// A function on the states is kept as a diagonal matrix.
#[derive(Clone)]
pub(super) struct Kronecker {
    pub links: Vec<Vec<Link>>,
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub left: usize,
    pub right: usize,
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// Ratios that differ only in this many last bits, by rounding, count as equal.
const NOISY_BITS: u32 = 6;

impl Kronecker {
    /// The part of a matrix diagram that lies in the given rows and columns.
    pub fn matrix(
        forest: &Forest,
        matrix: Node,
        rows: &Layout,
        columns: &Layout,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        Self::unfold(forest, &[matrix], rows, Some(columns), budget)
    }

    /// The sum of functions, which as one diagram could be exponentially larger.
    pub fn function(forest: &Forest, terms: &[Node], states: &Layout, budget: &Budget) -> Result<Self, Refusal> {
        Self::unfold(forest, terms, states, None, budget)
    }

    /// Also the function that is 1 everywhere.
    pub fn identity(states: &Layout) -> Self {
        let link = |(row, edge): (usize, &Edge)| Link { left: edge.from, right: edge.to, row, column: row, value: 1.0 };
        Self { links: states.modes.iter().map(|mode| mode.edges.iter().enumerate().map(link).collect()).collect() }
    }

    /// Walks the diagrams and the layouts together. With no `columns` the diagrams are functions.
    fn unfold(
        forest: &Forest,
        terms: &[Node],
        rows: &Layout,
        columns: Option<&Layout>,
        budget: &Budget,
    ) -> Result<Self, Refusal> {
        forest.check()?;
        let mut channels: Vec<_> = terms.iter().map(|&term| (0, 0, term)).collect();
        let (mut all_links, mut bytes) = (Vec::new(), 0);
        for (position, row_mode) in rows.modes.iter().enumerate() {
            let column_mode = &columns.unwrap_or(rows).modes[position];
            let (mut links, mut next) = (Vec::new(), Numbering::default());
            for (channel, &(row_node, column_node, node)) in channels.iter().enumerate() {
                for row in row_mode.leaving(row_node) {
                    for column in if columns.is_some() { column_mode.leaving(column_node) } else { row..row + 1 } {
                        let values = row_mode.values(row).zip(column_mode.values(column));
                        let rest = values.fold(node, |node, ((variable, source), (_, current))| {
                            let node = forest.child(node, Role::Source.level(variable), source);
                            forest.child(node, Role::Current.level(variable), current)
                        });
                        let (value, rest) = forest.value(rest).map_or((1.0, rest), |value| (value, Node::ONE));
                        if value != 0.0 {
                            let right = next.number((row_mode.edges[row].to, column_mode.edges[column].to, rest));
                            links.push(Link {
                                left: if position == 0 { 0 } else { channel },
                                right,
                                row,
                                column,
                                value,
                            });
                        }
                    }
                }
                if channel % 256 == 0 {
                    budget.check()?;
                    budget.check_memory(bytes + 4 * size_of_val(links.as_slice()), "the descriptor")?;
                }
            }
            bytes += size_of_val(links.as_slice());
            all_links.push(links);
            channels = next.items;
        }
        Ok(Self { links: all_links }.reduced())
    }

    /// The number of channels before mode `bond`.
    pub fn rank(&self, bond: usize) -> usize {
        self.links.get(bond).map_or(1, |links| links.iter().map(|link| link.left + 1).max().unwrap_or(0))
    }

    /// The function that sums each row.
    pub fn row_sums(mut self) -> Self {
        self.links.iter_mut().flatten().for_each(|link| link.column = link.row);
        self.reduced()
    }

    /// The matrix `self(row) · other(column)` of two functions.
    pub fn outer(&self, other: &Self) -> Self {
        let core = |position: usize| {
            let (before, after) = (other.rank(position), other.rank(position + 1));
            let pairs = self.links[position].iter().flat_map(|a| other.links[position].iter().map(move |b| (a, b)));
            let link = |(a, b): (&Link, &Link)| Link {
                left: a.left * before + b.left,
                right: a.right * after + b.right,
                row: a.row,
                column: b.row,
                value: a.value * b.value,
            };
            pairs.map(link).collect()
        };
        Self { links: (0..self.links.len()).map(core).collect() }
    }

    /// `self + factor · other`.
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        let last = self.links.len();
        let shifts: Vec<_> = (0..=last).map(|bond| if bond % last == 0 { 0 } else { self.rank(bond) }).collect();
        for (position, links) in self.links.iter_mut().enumerate() {
            links.extend(other.links[position].iter().map(|link| Link {
                left: link.left + shifts[position],
                right: link.right + shifts[position + 1],
                value: if position == 0 { factor * link.value } else { link.value },
                ..*link
            }));
        }
        self.reduced()
    }

    pub fn times(mut self, factor: f64) -> Self {
        self.links[0].iter_mut().for_each(|link| link.value *= factor);
        self
    }

    pub fn is_zero(&self) -> bool {
        self.links.iter().any(Vec::is_empty)
    }

    /// The same matrix with its modes in the opposite order.
    pub fn mirrored(mut self) -> Self {
        self.links.reverse();
        self.links.iter_mut().flatten().for_each(|link| (link.left, link.right) = (link.right, link.left));
        self
    }

    /// Merges from both ends until no link goes. Each bond's channels are then numbered without
    /// a gap, and each has links on both sides.
    fn reduced(mut self) -> Self {
        let size = |matrix: &Self| matrix.links.iter().map(Vec::len).sum::<usize>();
        loop {
            let before = size(&self);
            for _ in 0..2 {
                self.merge_equal_endings();
                self = self.mirrored();
            }
            if size(&self) == before {
                return self;
            }
        }
    }

    /// From the right, merges the channels whose links are proportional, and drops those with none.
    fn merge_equal_endings(&mut self) {
        for position in (0..self.links.len()).rev() {
            let links = summed(std::mem::take(&mut self.links[position]));
            if position == 0 {
                self.links[0] = links;
                return;
            }
            let (mut endings, mut fates) = (FxHashMap::default(), FxHashMap::default());
            for ending in links.chunk_by(|a, b| a.left == b.left) {
                let lead = ending[0].value;
                let rounded = |value: f64| ((value / lead).to_bits() + (1 << (NOISY_BITS - 1))) >> NOISY_BITS;
                let shape: Vec<_> =
                    ending.iter().map(|link| (link.row, link.column, link.right, rounded(link.value))).collect();
                let left = endings.len();
                let &mut (kept, kept_lead) = endings.entry(shape).or_insert_with(|| {
                    self.links[position].extend(ending.iter().map(|link| Link { left, ..*link }));
                    (left, lead)
                });
                fates.insert(ending[0].left, (kept, lead / kept_lead));
            }
            self.links[position - 1].retain_mut(|link| {
                let fate = fates.get(&link.right);
                fate.map(|&(kept, factor)| (link.right, link.value) = (kept, link.value * factor)).is_some()
            });
        }
    }
}

/// The links in order, with parallel ones added up.
fn summed(mut links: Vec<Link>) -> Vec<Link> {
    let place = |link: &Link| (link.left, link.row, link.column, link.right);
    links.sort_by_key(place);
    let sum = |parallel: &[Link]| Link { value: parallel.iter().map(|link| link.value).sum(), ..parallel[0] };
    links.chunk_by(|a, b| place(a) == place(b)).map(sum).filter(|link| link.value != 0.0).collect()
}
