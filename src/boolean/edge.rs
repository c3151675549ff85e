//! A reference to a node that may negate it. Circuits, diagrams and programs all use it.

use std::ops::Not;

/// A node's index and one bit for negation. Node 0 is always the constant false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Edge(pub u32);

impl Edge {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);

    #[inline]
    pub fn to(node: usize) -> Self {
        Self((node as u32) << 1)
    }

    /// In circuits and programs, the variables follow the constant.
    #[inline]
    pub fn variable(variable: usize) -> Self {
        Self::to(variable + 1)
    }

    #[inline]
    pub fn node(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// A place in a table that has one entry for a node and the next for its negation.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 < 2
    }

    #[inline]
    pub fn negated_if(self, negate: bool) -> Self {
        Self(self.0 ^ u32::from(negate))
    }

    /// The edge with the same sign to what has taken its node's place.
    #[inline]
    pub fn through(self, replacements: &[Self]) -> Self {
        replacements[self.node()].negated_if(self.is_negated())
    }
}

impl Not for Edge {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
