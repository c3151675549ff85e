//! Numbers and numerical methods that several engines share. Nothing here knows of models.

mod figure;
mod probability;
pub(crate) mod quadrature;
pub(crate) mod special;
mod sweep;

pub(crate) use figure::Figure;
pub(crate) use probability::Probability;
pub use sweep::Sweep;

/// The one random generator: seeded, and the same on every platform.
pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;
