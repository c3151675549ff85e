//! Multi-valued decision diagrams with real leaves: sets, functions and matrices over a model's variables.
//!
//! Each variable has three adjacent levels, one for each [`Role`]. A set or a function uses only the
//! current values; a matrix uses source and current; a transition uses current and next. A skipped
//! level does not matter, except that a skipped *next* level means that the variable keeps its value.
//!
//! Operations recurse on the levels, whose number `limits::DESCRIPTOR_VARIABLES` bounds.

mod image;
mod query;
mod saturation;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::budget::{Budget, Refusal};

pub(super) use saturation::Direction;

/// A diagram. Equal functions have equal nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Node(u32);

impl Node {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);
}

/// Which value of a variable a level tests.
#[derive(Clone, Copy)]
pub(super) enum Role {
    Source,
    Current,
    Next,
}

impl Role {
    pub fn level(self, variable: usize) -> u32 {
        3 * variable as u32 + self as u32
    }
}

/// The store of all diagrams over one list of variables.
///
/// Once the budget is spent, every operation returns at once with a meaningless node, so
/// [`Forest::check`] must pass before anything is concluded from a result.
pub(super) struct Forest<'a> {
    sizes: Vec<usize>,
    entries: Vec<Entry>,
    children: Vec<Node>,
    values: Vec<f64>,
    unique: HashTable<Node>,
    leaves: FxHashMap<u64, Node>,
    cache: Vec<CacheLine>,
    /// The children of the nodes that are being built, innermost last.
    pending: Vec<Node>,
    last_tag: u32,
    work: usize,
    budget: Budget<'a>,
    refusal: Option<Refusal>,
}

/// `start` indexes `children`, or `values` for a leaf.
#[derive(Clone, Copy)]
struct Entry {
    level: u32,
    start: u32,
}

type CacheKey = (u32, Node, Node);
type CacheLine = (CacheKey, Node);

const LEAF: u32 = u32::MAX;
const EMPTY_LINE: CacheLine = ((0, Node::ZERO, Node::ZERO), Node::ZERO);
const WORK_BETWEEN_CHECKS: usize = 1 << 16;

// Tags that tell operations apart in the cache.
const SUM: u32 = 1;
const PRODUCT: u32 = 2;
const UNION: u32 = 3;
const WITHOUT: u32 = 4;
const IMAGE: u32 = 5;

impl<'a> Forest<'a> {
    /// `sizes` holds each variable's number of values.
    pub fn new(sizes: Vec<usize>, budget: &Budget<'a>) -> Self {
        let mut forest = Self {
            sizes,
            entries: Vec::new(),
            children: Vec::new(),
            values: Vec::new(),
            unique: HashTable::new(),
            leaves: FxHashMap::default(),
            cache: vec![EMPTY_LINE; 1 << 12],
            pending: Vec::new(),
            last_tag: IMAGE,
            work: 0,
            budget: *budget,
            refusal: None,
        };
        forest.constant(0.0);
        forest.constant(1.0);
        forest
    }

    /// Fails if any operation so far has been cut short.
    pub fn check(&self) -> Result<(), Refusal> {
        self.refusal.clone().map_or(Ok(()), Err)
    }

    pub fn variables(&self) -> usize {
        self.sizes.len()
    }

    /// The number of values of a variable.
    pub fn size(&self, variable: usize) -> usize {
        self.sizes[variable]
    }

    pub fn constant(&mut self, value: f64) -> Node {
        // Adding zero turns -0 into 0.
        let value = if value.is_nan() { f64::NAN } else { value + 0.0 };
        *self.leaves.entry(value.to_bits()).or_insert_with(|| {
            self.entries.push(Entry { level: LEAF, start: self.values.len() as u32 });
            self.values.push(value);
            Node(self.entries.len() as u32 - 1)
        })
    }

    /// The function that is `values[i]` where the variable has its `i`th value.
    pub fn table(&mut self, role: Role, variable: usize, values: &[f64]) -> Node {
        self.build(role.level(variable), |forest, index| forest.constant(values[index]))
    }

    /// The value of a constant function.
    pub fn value(&self, node: Node) -> Option<f64> {
        let entry = self.entries[node.0 as usize];
        (entry.level == LEAF).then(|| self.values[entry.start as usize])
    }

    /// What is left of `node` once `level`, which must not lie below its top, has its `index`th value.
    pub fn child(&self, node: Node, level: u32, index: usize) -> Node {
        let entry = self.entries[node.0 as usize];
        if entry.level == level { self.children[entry.start as usize + index] } else { node }
    }

    pub fn sum(&mut self, left: Node, right: Node) -> Node {
        self.apply(SUM, &|a, b| a + b, left, right)
    }

    /// Also the intersection of sets. Zero times anything, even NaN, is zero.
    pub fn product(&mut self, left: Node, right: Node) -> Node {
        self.apply(PRODUCT, &|a, b| a * b, left, right)
    }

    pub fn union(&mut self, left: Node, right: Node) -> Node {
        self.apply(UNION, &f64::max, left, right)
    }

    /// `function` outside `set`, and zero in it.
    pub fn without(&mut self, function: Node, set: Node) -> Node {
        self.apply(WITHOUT, &|_, _| 0.0, function, set)
    }

    /// Any function of two functions' values.
    pub fn combine(&mut self, left: Node, right: Node, function: &dyn Fn(f64, f64) -> f64) -> Node {
        self.last_tag += 1;
        self.apply(self.last_tag, function, left, right)
    }

    /// The set where the function's value passes the test.
    pub fn select(&mut self, function: Node, test: &dyn Fn(f64) -> bool) -> Node {
        self.combine(function, Node::ZERO, &|value, _| f64::from(test(value)))
    }

    /// Joins the nodes in a balanced tree, which keeps the partial results small. None give zero.
    pub fn fold(&mut self, mut nodes: Vec<Node>, join: fn(&mut Self, Node, Node) -> Node) -> Node {
        while nodes.len() > 1 {
            let joined = |pair: &[Node]| if let [a, b] = *pair { join(self, a, b) } else { pair[0] };
            nodes = nodes.chunks(2).map(joined).collect();
        }
        nodes.pop().unwrap_or(Node::ZERO)
    }

    fn apply(&mut self, tag: u32, function: &dyn Fn(f64, f64) -> f64, left: Node, right: Node) -> Node {
        match (tag, left, right) {
            (SUM | UNION, Node::ZERO, other) | (SUM | UNION | WITHOUT, other, Node::ZERO) => return other,
            (PRODUCT, Node::ONE, other) | (PRODUCT, other, Node::ONE) => return other,
            (PRODUCT | WITHOUT, Node::ZERO, _) | (PRODUCT, _, Node::ZERO) => return Node::ZERO,
            (WITHOUT, _, _) if left == right || right == Node::ONE => return Node::ZERO,
            (UNION, _, _) if left == right => return left,
            _ => {}
        }
        if let (Some(a), Some(b)) = (self.value(left), self.value(right)) {
            return self.constant(function(a, b));
        }
        let key = (tag, left, right);
        if let Some(known) = self.recall(key) {
            return known;
        }
        let level = self.level(left).min(self.level(right));
        let result = self.build(level, |forest, index| {
            forest.apply(tag, function, forest.child(left, level, index), forest.child(right, level, index))
        });
        self.remember(key, result)
    }

    fn level(&self, node: Node) -> u32 {
        self.entries[node.0 as usize].level
    }

    /// The first variable that the node tests; for a leaf, the number of variables.
    pub fn top_variable(&self, node: Node) -> usize {
        (self.level(node) as usize / 3).min(self.variables())
    }

    /// The node at `level` whose children `child` gives.
    fn build(&mut self, level: u32, mut child: impl FnMut(&mut Self, usize) -> Node) -> Node {
        let start = self.pending.len();
        for index in 0..self.sizes[level as usize / 3] {
            let node = child(self, index);
            self.pending.push(node);
        }
        let node = self.intern(level, start);
        self.pending.truncate(start);
        node
    }

    fn intern(&mut self, level: u32, start: usize) -> Node {
        self.spend(self.pending.len() - start);
        let Self { pending, entries, children, sizes, unique, .. } = self;
        let wanted = &pending[start..];
        let may_be_skipped = level % 3 != Role::Next as u32 || wanted[0] == Node::ZERO;
        if may_be_skipped && wanted.iter().all(|&child| child == wanted[0]) {
            return wanted[0];
        }
        let contents = |node: &Node| {
            let Entry { level, start } = entries[node.0 as usize];
            (level, &children[start as usize..][..sizes[level as usize / 3]])
        };
        let hash = FxBuildHasher.hash_one((level, wanted));
        if let Some(&node) = unique.find(hash, |node| contents(node) == (level, wanted)) {
            return node;
        }
        let node = Node(entries.len() as u32);
        unique.insert_unique(hash, node, |node| FxBuildHasher.hash_one(contents(node)));
        entries.push(Entry { level, start: children.len() as u32 });
        children.extend_from_slice(wanted);
        if self.entries.len() > self.cache.len() {
            self.cache = vec![EMPTY_LINE; 2 * self.cache.len()];
        }
        node
    }

    fn spend(&mut self, work: usize) {
        self.work += work;
        if self.work >= WORK_BETWEEN_CHECKS && self.refusal.is_none() {
            self.work = 0;
            // A growing table briefly holds its old and its new storage.
            let bytes = (16 * self.entries.len() + 4 * self.children.len() + 32 * self.values.len())
                .saturating_mul(3)
                .saturating_add(size_of_val(self.cache.as_slice()));
            self.refusal = self.budget.check().and(self.budget.check_memory(bytes, "the diagram of the states")).err();
        }
    }

    fn line(&self, key: CacheKey) -> usize {
        FxBuildHasher.hash_one(key) as usize & (self.cache.len() - 1)
    }

    fn recall(&self, key: CacheKey) -> Option<Node> {
        if self.refusal.is_some() {
            return Some(Node::ZERO);
        }
        let (known, result) = self.cache[self.line(key)];
        (known == key).then_some(result)
    }

    fn remember(&mut self, key: CacheKey, result: Node) -> Node {
        let line = self.line(key);
        self.cache[line] = (key, result);
        result
    }
}
