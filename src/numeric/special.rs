//! Distribution functions, each with both tails to full relative accuracy.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use super::Probability;

/// That a standard normal variable is at most `z`.
pub(crate) fn normal(z: f64) -> Probability {
    Probability { p: 0.5 * libm::erfc(-z * FRAC_1_SQRT_2), q: 0.5 * libm::erfc(z * FRAC_1_SQRT_2) }
}

pub(crate) fn normal_density(z: f64) -> f64 {
    (-0.5 * z * z).exp() / TAU.sqrt()
}

/// The `z` at which [`normal`] reaches `level`, which must lie strictly between 0 and 1.
pub(crate) fn normal_quantile(level: f64) -> f64 {
    let tail = level.min(1.0 - level);
    // The logarithm of the tail is concave, so Newton's method converges from this overestimate.
    let mut z = (-2.0 * tail.ln()).sqrt();
    for _ in 0..8 {
        let beyond = normal(z).q;
        z += (beyond / tail).ln() * beyond / normal_density(z);
    }
    z.copysign(level - 0.5)
}

/// That a Poisson variable with this mean equals `count`.
pub(crate) fn poisson(count: u32, mean: f64) -> f64 {
    match count {
        _ if mean.is_infinite() => 0.0,
        0 => (-mean).exp(),
        _ => (f64::from(count) * mean.ln() - mean - libm::lgamma(f64::from(count) + 1.0)).exp(),
    }
}

/// That `phases` stages of rate 1, at least one, are over by `time`. The smaller Poisson tail is summed.
pub(crate) fn erlang(phases: u32, time: f64) -> Probability {
    let series = |first: f64, ratios: &mut dyn Iterator<Item = f64>| {
        let terms = ratios.scan(1.0, |term, ratio| {
            *term *= ratio;
            (*term > 1e-18).then_some(*term)
        });
        first * (1.0 + terms.sum::<f64>())
    };
    if time < f64::from(phases) {
        Probability::given(series(poisson(phases, time), &mut (phases + 1..).map(|count| time / f64::from(count))))
    } else {
        let ratios = &mut (1..phases).rev().map(|count| f64::from(count) / time);
        Probability::given(series(poisson(phases - 1, time), ratios)).complement()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quantile_inverts_the_distribution() {
        assert!((normal_quantile(0.95) - 1.644_853_626_951_472_2).abs() < 1e-14);
        for level in [1e-200, 1e-9, 0.01, 0.4999, 0.5, 0.7, 0.999_999] {
            assert!((normal(normal_quantile(level)).p / level - 1.0).abs() < 1e-12, "{level}");
        }
    }

    #[test]
    fn erlang_tails_keep_their_digits() {
        assert!((erlang(3, 1e-20).p / (1e-60 / 6.0) - 1.0).abs() < 1e-12);
        assert!((erlang(3, 200.0).q / (20_201.0 * (-200f64).exp()) - 1.0).abs() < 1e-12);
        assert_eq!((erlang(3, 0.0), erlang(3, f64::INFINITY)), (Probability::NEVER, Probability::ALWAYS));
    }
}
