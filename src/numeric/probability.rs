//! A probability carried beside its complement, so that neither is ever got by subtraction.

/// `p + q = 1`, each to full relative accuracy.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Probability {
    /// That the thing is true, or failed.
    pub p: f64,
    /// That it is not.
    pub q: f64,
}

impl Probability {
    pub const NEVER: Self = Self { p: 0.0, q: 1.0 };
    pub const ALWAYS: Self = Self { p: 1.0, q: 0.0 };

    /// For a probability that the user wrote; a computed one should bring its own complement.
    pub fn given(p: f64) -> Self {
        Self { p, q: 1.0 - p }
    }

    /// `1 - exp(-hazard)`, for a cumulative hazard.
    pub fn from_hazard(hazard: f64) -> Self {
        Self { p: -(-hazard).exp_m1(), q: (-hazard).exp() }
    }

    pub fn complement(self) -> Self {
        Self { p: self.q, q: self.p }
    }

    pub fn complement_if(self, negate: bool) -> Self {
        if negate { self.complement() } else { self }
    }

    /// That `if_true` holds where this does, and `if_false` where it does not, both being independent of it.
    pub fn select(self, if_true: Self, if_false: Self) -> Self {
        Self { p: self.p * if_true.p + self.q * if_false.p, q: self.p * if_true.q + self.q * if_false.q }
    }

    /// That this and an independent `other` both hold.
    pub fn and(self, other: Self) -> Self {
        self.select(other, Self::NEVER)
    }

    /// That this or an independent `other` holds.
    pub fn or(self, other: Self) -> Self {
        self.select(Self::ALWAYS, other)
    }

    /// The lesser and the greater term of the growth from this to `later`, on the side where least cancels.
    pub fn growth_terms(self, later: Self) -> (f64, f64) {
        if self.p < 0.5 { (self.p, later.p) } else { (later.q, self.q) }
    }

    /// Takes the greater of the two from the smaller, which removes the rounding that long sums gather near 1.
    pub fn tidied(self) -> Self {
        if self.p <= self.q { Self::given(self.p) } else { Self::given(self.q).complement() }
    }
}
