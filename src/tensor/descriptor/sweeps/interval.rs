//! One step of `u' = -A u + s` by the discontinuous Galerkin scheme, which is L-stable.
//!
//! On the interval, `u` is a polynomial whose Legendre coefficients form a first mode of the train, as
//! in Dolgov's tAMEn. With `φ` the polynomials and `T[i][j] = ∫ φᵢ φⱼ' + φᵢ(0) φⱼ(0)`, they solve
//! `(T / length ⊗ I + I ⊗ A) U = φ(0) / length ⊗ u(0) + e₀ ⊗ s`.

use super::sweeper::{Equations, Sweeper};
use super::weights::Weights;
use crate::budget::{Budget, Refusal};
use crate::tensor::core::Core;
use crate::tensor::dense::{Matrix, product};
use crate::tensor::{Edge, Link, Operator, Shape, Train};

const COEFFICIENTS: usize = 14;
const SWEEPS: usize = 14;
/// An interval is solved when a sweep changes a core by no more than this many cutoffs.
const LAG: f64 = 100.0;

/// The equations of all intervals, in one norm.
pub(super) struct Stepper {
    /// The states, with the mode of the coefficients before them.
    shape: Shape,
    weights: Weights,
    /// `T ⊗ I`, `I ⊗ A` and `e₀ ⊗ s`.
    derivative: Operator,
    negated: Operator,
    source: Train,
}

/// The solution on one interval.
pub(super) struct Polynomial {
    coefficients: Train,
    states: Shape,
    /// The relative change in the last sweep.
    pub change: f64,
}

impl Stepper {
    pub fn new(negated: &Operator, source: &Train, weights: &Weights) -> Self {
        let first = (0..COEFFICIENTS).map(|state| Edge { from: 0, to: 0, state }).collect();
        let rest = negated.shape.modes().iter().map(|mode| mode.edges.clone());
        let shape = Shape::new(std::iter::once(first).chain(rest).collect());
        let link = |row, column, value| Link { left: 0, right: 0, row, column, value };
        let (at_start, at_end) = (legendre(0.0), legendre(1.0));
        let derivative = (0..COEFFICIENTS * COEFFICIENTS).map(|at| {
            let (row, column) = (at / COEFFICIENTS, at % COEFFICIENTS);
            let values = if column > row { &at_end } else { &at_start };
            link(row, column, values[row] * values[column])
        });
        let before =
            |first: Vec<Link>, rest: &Operator| Operator::new(&shape, [&[first], rest.links.as_slice()].concat());
        Self {
            derivative: before(derivative.collect(), &Operator::identity(&negated.shape)),
            negated: before((0..COEFFICIENTS).map(|degree| link(degree, degree, 1.0)).collect(), negated),
            source: spread(&shape, &[1.0], source),
            weights: weights.with_first_mode(COEFFICIENTS),
            shape,
        }
    }

    pub fn step(&self, state: &Train, length: f64, cutoff: f64, budget: &Budget) -> Result<Polynomial, Refusal> {
        let matrix = self.negated.plus(length.recip(), &self.derivative).merged();
        let right_side = self.source.plus(length.recip(), &spread(&self.shape, &legendre(0.0), state));
        let equations = Equations { matrix: &matrix, right_side: &right_side, singular: false };
        let mut sweeper = Sweeper::new(&equations, &spread(&self.shape, &[1.0], state), &self.weights);
        let mut change = f64::INFINITY;
        for sweep in 0..SWEEPS {
            change = sweeper.sweep(cutoff * sweeper.norm(), budget)? / sweeper.norm().max(f64::MIN_POSITIVE);
            if sweep > 0 && change <= LAG * cutoff {
                break;
            }
        }
        Ok(Polynomial { coefficients: sweeper.solution(), states: state.shape.clone(), change })
    }
}

impl Polynomial {
    /// The solution after this share of the interval.
    pub fn at(&self, share: f64) -> Train {
        let values = Matrix { rows: 1, columns: COEFFICIENTS, data: legendre(share) };
        let carried = product(values.view(), self.coefficients.cores[0].stacks[0].view());
        let mut cores = self.coefficients.cores[1..].to_vec();
        cores[0] = cores[0].after(&self.states.modes()[0], &[carried]);
        Train { shape: self.states.clone(), cores }
    }
}

/// The function times the polynomial with these first coefficients.
fn spread(shape: &Shape, coefficients: &[f64], function: &Train) -> Train {
    let mut first = Core::zeros(&shape.modes()[0], &[1], &[1]);
    first.stacks[0].data[..coefficients.len()].copy_from_slice(coefficients);
    Train { shape: shape.clone(), cores: [&[first], function.cores.as_slice()].concat() }
}

/// The Legendre polynomials that are orthonormal from 0 to 1.
fn legendre(at: f64) -> Vec<f64> {
    let (mut before, mut current) = (0.0, 1.0);
    let next = |degree: usize| {
        let (n, value) = (degree as f64, current);
        (before, current) = (current, ((2.0 * n + 1.0) * (2.0 * at - 1.0) * current - n * before) / (n + 1.0));
        value * (2.0 * n + 1.0).sqrt()
    };
    (0..COEFFICIENTS).map(next).collect()
}
