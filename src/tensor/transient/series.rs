//! The terms of one time step, and what they say of the flux.

use crate::tensor::Train;
use crate::tensor::dense::dot;

/// The length of a step, in units of `γ`.
pub(super) const SPAN: f64 = 4.0;
/// Few `Lₙ(θ)` are greater within a step.
const ENVELOPE: f64 = 2.0;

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
}

impl Series {
    /// Needs two terms or more.
    pub fn outflow(&self, elapsed: f64) -> Outflow {
        // Summed by parts, so that a mode too fast for the step still adds its whole integral.
        let rises: Vec<_> = self.fluxes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let integral = self.fluxes[0] + dot(&laguerre(elapsed / self.scale, self.terms.len())[1..], &rises);
        // The last rise may be small by chance.
        let last = rises.iter().rev().zip([1.0, 0.25]).map(|(rise, share)| share * rise.abs()).fold(0.0, f64::max);
        Outflow { value: self.scale * integral, remainder: self.scale * ENVELOPE * last, noise: elapsed * self.noise }
    }

    /// The terms with their weights at the end of the step, the smallest first.
    pub fn at_end(&self) -> impl Iterator<Item = (f64, &Train)> {
        laguerre(SPAN, self.terms.len()).into_iter().zip(&self.terms).rev()
    }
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
