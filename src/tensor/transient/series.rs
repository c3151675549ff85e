//! The terms of one time step, and what they say of the flux.

use crate::tensor::Train;
use crate::tensor::dense::dot;

/// The length of a step, in units of `γ`.
pub(super) const SPAN: f64 = 4.0;
/// Few `Lₙ(θ)` are greater within a step.
const ENVELOPE: f64 = 2.0;
/// The same for the polynomials of the damped sum, at the end of a step.
const DAMPED_ENVELOPE: f64 = 5.0;

pub(super) struct Series {
    /// `γ`.
    pub scale: f64,
    pub terms: Vec<Train>,
    /// The flux of each term.
    pub fluxes: Vec<f64>,
    /// The error that double precision leaves in a flux.
    pub noise: f64,
}

/// The flux, integrated from the start of the step.
pub(super) struct Outflow {
    pub value: f64,
    /// About what the terms that were left out would add.
    pub remainder: f64,
    pub noise: f64,
    /// The weight of each term in the distribution at that time.
    pub weights: Vec<f64>,
}

impl Series {
    /// Up to a time inside the step. Needs two terms or more.
    pub fn outflow(&self, elapsed: f64) -> Outflow {
        self.weighted(laguerre(elapsed / self.scale, self.terms.len()), ENVELOPE * self.last_difference(1), elapsed)
    }

    /// Over the whole step. Where fast modes are alive, it pays to give up two orders of accuracy for
    /// weights that make the sum a multiple of `Z³`, which wipes them out.
    pub fn whole_outflow(&self) -> Outflow {
        let (plain, count) = (self.outflow(SPAN * self.scale), self.terms.len());
        let remainder = DAMPED_ENVELOPE * self.last_difference(3);
        if count < 5 || plain.remainder <= self.scale * remainder {
            return plain;
        }
        let mut weights = laguerre(SPAN, count - 2);
        let (sum, sum_of_sums) =
            weights.iter().fold((0.0, 0.0), |(sum, sums), weight| (sum + weight, sums + sum + weight));
        weights.extend([-sum - sum_of_sums, sum_of_sums]);
        self.weighted(weights, remainder, SPAN * self.scale)
    }

    fn weighted(&self, weights: Vec<f64>, remainder: f64, elapsed: f64) -> Outflow {
        // Summed by parts, so that a mode too fast for the step still adds its whole integral.
        let integral = self.fluxes[0] + dot(&weights[1..], &differences(&self.fluxes));
        Outflow {
            value: self.scale * integral,
            remainder: self.scale * remainder,
            noise: elapsed * self.noise,
            weights,
        }
    }

    /// The size of the fluxes' last difference of this order. As that may be small by chance, the one before counts too.
    fn last_difference(&self, order: usize) -> f64 {
        let differences = (0..order).fold(self.fluxes.clone(), |values, _| differences(&values));
        differences.iter().rev().zip([1.0, 0.25]).map(|(rise, share)| share * rise.abs()).fold(0.0, f64::max)
    }
}

fn differences(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// The first `count` Laguerre polynomials, at least two.
fn laguerre(point: f64, count: usize) -> Vec<f64> {
    let mut values = vec![1.0, 1.0 - point];
    for degree in 1..count - 1 {
        let n = degree as f64;
        values.push(((2.0 * n + 1.0 - point) * values[degree] - n * values[degree - 1]) / (n + 1.0));
    }
    values
}
