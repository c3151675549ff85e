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

/// The inner product. It keeps four partial sums, so that the compiler may use vector instructions.
#[inline]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left_fours, left_rest), (right_fours, right_rest)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in left_fours.iter().zip(right_fours) {
        sums = [sums[0] + a[0] * b[0], sums[1] + a[1] * b[1], sums[2] + a[2] * b[2], sums[3] + a[3] * b[3]];
    }
    let rest: f64 = left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}
