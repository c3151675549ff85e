//! Diagrams as operators: sums of Kronecker products, restricted to a set of states.
//!
//! A channel of the operator is a node of the diagram together with the nodes of the set in which
//! its rows and columns lie, so guards, priorities and rates need no masks of their own. A function
//! is kept as a diagonal matrix. Nothing is truncated: only proportional channels are merged.

use rustc_hash::FxHashMap;

use super::diagram::{Forest, Node, Role};
use super::layout::Layout;
use crate::budget::{Budget, Refusal};
use crate::tensor::{Link, Numbering, Operator};

/// Ratios that differ only in this many last bits, by rounding, count as equal.
const NOISY_BITS: u32 = 6;
const CHANNELS_BETWEEN_CHECKS: usize = 256;

/// Turns diagrams into operators on one set of states.
pub(super) struct Unfolding<'a> {
    pub forest: &'a Forest<'a>,
    pub rows: &'a Layout,
    pub budget: &'a Budget<'a>,
}

impl Unfolding<'_> {
    /// The part of a matrix whose rows and columns both lie in the set.
    pub fn matrix(&self, matrix: Node) -> Result<Operator, Refusal> {
        Ok(self.operator(self.links(&[matrix], Some(self.rows))?))
    }

    /// The sum of functions, which as one diagram could be exponentially larger.
    pub fn function(&self, terms: &[Node]) -> Result<Operator, Refusal> {
        Ok(self.operator(self.links(terms, None)?))
    }

    /// The function that sums each row of a matrix over the given columns.
    pub fn row_sums(&self, matrix: Node, columns: &Layout) -> Result<Operator, Refusal> {
        let mut links = self.links(&[matrix], Some(columns))?;
        links.iter_mut().flatten().for_each(|link| link.column = link.row);
        Ok(self.operator(links))
    }

    fn operator(&self, links: Vec<Vec<Link>>) -> Operator {
        Operator::new(&self.rows.shape, links).merged()
    }

    /// Walks the diagrams and the layouts together. With no `columns` the diagrams are functions.
    fn links(&self, terms: &[Node], columns: Option<&Layout>) -> Result<Vec<Vec<Link>>, Refusal> {
        self.forest.check()?;
        let column_layout = columns.unwrap_or(self.rows);
        let modes = self.rows.shape.modes().iter().zip(column_layout.shape.modes());
        let mut channels: Vec<_> = terms.iter().map(|&term| (0, 0, term)).collect();
        let (mut all_links, mut bytes) = (Vec::new(), 0);
        for (position, (row_mode, column_mode)) in modes.enumerate() {
            let (rows_from, columns_from) = (row_mode.leaving(), column_mode.leaving());
            let (mut links, mut next) = (Vec::new(), Numbering::default());
            for (channel, &(row_node, column_node, node)) in channels.iter().enumerate() {
                let left = if position == 0 { 0 } else { channel };
                for &row in &rows_from[row_node] {
                    for &column in
                        if columns.is_some() { &columns_from[column_node] } else { std::slice::from_ref(&row) }
                    {
                        let (value, rest) =
                            self.descend(node, self.rows.values(position, row), column_layout.values(position, column));
                        if value != 0.0 {
                            let right = next.number((row_mode.edges[row].to, column_mode.edges[column].to, rest));
                            links.push(Link { left, right, row, column, value });
                        }
                    }
                }
                if channel % CHANNELS_BETWEEN_CHECKS == 0 {
                    self.budget.check()?;
                    self.budget
                        .check_memory((bytes + size_of_val(links.as_slice())).saturating_mul(3), "the descriptor")?;
                }
            }
            bytes += size_of_val(links.as_slice());
            all_links.push(links);
            channels = next.items;
        }
        Ok(all_links)
    }

    /// A factor and a diagram whose product is what is left of `node` below a mode.
    fn descend(
        &self,
        node: Node,
        row: impl Iterator<Item = (usize, usize)>,
        column: impl Iterator<Item = (usize, usize)>,
    ) -> (f64, Node) {
        let rest = row.zip(column).fold(node, |node, ((variable, source), (_, current))| {
            let node = self.forest.child(node, Role::Source.level(variable), source);
            self.forest.child(node, Role::Current.level(variable), current)
        });
        self.forest.value(rest).map_or((1.0, rest), |value| (value, Node::ONE))
    }
}

impl Operator {
    pub(super) fn is_zero(&self) -> bool {
        self.links.iter().any(Vec::is_empty)
    }

    pub(super) fn scaled(mut self, factor: f64) -> Self {
        self.links[0].iter_mut().for_each(|link| link.value *= factor);
        self
    }

    /// The matrix `self(row) · other(column)` of two functions.
    pub(super) fn outer(&self, other: &Self) -> Self {
        let count = other.max_rank();
        let link = |a: &Link, b: &Link| Link {
            left: a.left * count + b.left,
            right: a.right * count + b.right,
            row: a.row,
            column: b.row,
            value: a.value * b.value,
        };
        let core = |(own, other): (&Vec<Link>, &Vec<Link>)| {
            own.iter().flat_map(|a| other.iter().map(move |b| link(a, b))).collect()
        };
        Self::new(&self.shape, self.links.iter().zip(&other.links).map(core).collect())
    }

    /// The same matrix with fewer channels.
    pub(super) fn merged(mut self) -> Self {
        for _ in 0..4 {
            merge_equal_endings(&mut self.links);
            self = self.mirrored();
        }
        Self::new(&self.shape, self.links)
    }
}

/// From the right, merges the channels whose links are proportional.
fn merge_equal_endings(all_links: &mut [Vec<Link>]) {
    for position in (1..all_links.len()).rev() {
        let links = summed(std::mem::take(&mut all_links[position]));
        let (mut endings, mut fates) = (FxHashMap::default(), FxHashMap::default());
        for ending in links.chunk_by(|a, b| a.left == b.left) {
            let Link { left, value: lead, .. } = ending[0];
            let rounded = |value: f64| ((value / lead).to_bits().wrapping_add(1 << (NOISY_BITS - 1))) >> NOISY_BITS;
            let pattern: Vec<_> =
                ending.iter().map(|link| (link.row, link.column, link.right, rounded(link.value))).collect();
            let &mut (kept, kept_lead) = endings.entry(pattern).or_insert_with(|| {
                all_links[position].extend(ending);
                (left, lead)
            });
            fates.insert(left, (kept, lead / kept_lead));
        }
        all_links[position - 1].retain_mut(|link| {
            let fate = fates.get(&link.right);
            fate.map(|&(kept, factor)| (link.right, link.value) = (kept, link.value * factor)).is_some()
        });
    }
    all_links[0] = summed(std::mem::take(&mut all_links[0]));
}

/// The links in order, with parallel ones added up.
fn summed(mut links: Vec<Link>) -> Vec<Link> {
    let place = |link: &Link| (link.left, link.row, link.column, link.right);
    links.sort_by_key(place);
    let sum = |parallel: &[Link]| Link { value: parallel.iter().map(|link| link.value).sum(), ..parallel[0] };
    links.chunk_by(|a, b| place(a) == place(b)).map(sum).filter(|link| link.value != 0.0).collect()
}
