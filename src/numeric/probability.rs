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
}
