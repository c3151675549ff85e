//! Recovers F(x) from its means aₖ = E F(Tₖ) at Erlang times Tₖ of k phases with mean 1 each.
//!
//! E Tₖʲ = k(k+1)…(k+j−1), so the linear map that sends this polynomial in k to xʲ undoes the blurring.
//! It acts as a mean over a formal variable k with the cumulants x, −x, x, −x, …. Here it is applied to
//! the polynomial through the aₖ at points about one deviation apart around k = x, in Newton's form. That
//! is exact where F is a polynomial, and the last terms of the form estimate the error where it is not.

/// Points on each side of the centre.
const REACH: usize = 7;
const POINTS: usize = 2 * REACH + 1;
/// The least x: the earliest point must be well clear of what fast rates do in the first steps.
pub(super) const LEAST_STEPS: f64 = 96.0;

/// A value of F.
#[derive(Clone, Copy)]
pub(super) struct Recovered {
    pub value: f64,
    /// An estimate of the absolute error.
    pub error: f64,
    pub is_dying: bool,
}

/// The weights for one x.
pub(super) struct Stencil {
    /// The k of each point, from the centre outwards.
    steps: [usize; POINTS],
    /// The same, less x, in units of their spacing.
    offsets: [f64; POINTS],
    /// The image of each Newton polynomial.
    weights: [f64; POINTS],
}

impl Stencil {
    pub fn new(x: f64) -> Self {
        let spacing = (0.9 * x.sqrt()).ceil();
        let side = |point: usize| if point.is_multiple_of(2) { 1.0 } else { -1.0 };
        let steps: [usize; POINTS] =
            std::array::from_fn(|point| (x.round() + side(point) * spacing * point.div_ceil(2) as f64) as usize);
        let offsets = steps.map(|step| (step as f64 - x) / spacing);
        // The moments of (k − x) / spacing, from its cumulants.
        let mut moments = [0.0; POINTS];
        moments[0] = 1.0;
        for order in 2..POINTS {
            let (mut binomial, mut cumulant) = (1.0, x / spacing);
            for part in 2..=order {
                binomial *= (order + 1 - part) as f64 / (part - 1) as f64;
                cumulant /= -spacing;
                moments[order] += binomial * cumulant * moments[order - part];
            }
        }
        // Multiplying by (offset − a point) turns the moments of one Newton polynomial into those of the next.
        let weights = offsets.map(|offset| {
            let weight = moments[0];
            (1..POINTS).for_each(|order| moments[order - 1] = moments[order] - offset * moments[order - 1]);
            weight
        });
        Self { steps, offsets, weights }
    }

    /// The greatest k that is read.
    pub fn last_step(&self) -> usize {
        self.steps[POINTS - 1]
    }

    pub fn recover(&self, blurred: &[f64]) -> Recovered {
        let mut differences = self.steps.map(|step| blurred[step]);
        let is_dying = differences[POINTS - 1] < differences[0];
        let rounding = 512.0 * f64::EPSILON * differences[0];
        for order in 1..POINTS {
            for point in (order..POINTS).rev() {
                let span = self.offsets[point] - self.offsets[point - order];
                differences[point] = (differences[point] - differences[point - 1]) / span;
            }
        }
        let terms: [f64; POINTS] = std::array::from_fn(|order| differences[order] * self.weights[order]);
        let error = 2.0 * terms[POINTS - 3..].iter().map(|term| term.abs()).sum::<f64>() + rounding;
        Recovered { value: terms.iter().rev().sum(), error, is_dying }
    }
}
