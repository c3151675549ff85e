//! Orthonormal bases, eigenvectors and linear solves.
//!
//! Truncation is a Householder QR with column pivoting that stops at the threshold, so that its cost
//! follows the rank that is kept. Larger ranks are then trimmed by an SVD of the triangular factor.
//! If that SVD does not converge, the pivoted basis stands: it is as accurate, and only a little larger.

use faer::linalg::solvers::{PartialPivLu, Solve};
use faer::{MatMut, MatRef, Side};

use super::{Matrix, add_scaled, dot, norm, product};

/// Up to this size, rotations and reflections written here beat the library's decompositions.
const SMALL: usize = 10;

impl Matrix {
    /// Orthonormal columns whose first `k` span the first `k` columns of this matrix.
    pub fn orthonormal(&self) -> Self {
        let mut reflections = Reflections::new(self);
        while reflections.count < self.rows.min(self.columns) {
            reflections.reflect(reflections.count);
        }
        reflections.basis()
    }

    /// From 1 to `max_rank` orthonormal columns that leave at most `threshold` of the matrix, in the
    /// Frobenius norm, outside their span, unless `max_rank` is too low for that.
    pub fn dominant_basis(&self, threshold: f64, max_rank: usize) -> Self {
        let mut reflections = Reflections::new(self);
        let mut left_out = 0.0;
        while reflections.count < self.rows.min(self.columns).min(max_rank) {
            let (pivot, rest) = reflections.pivot();
            let allowed = if reflections.count > SMALL { 0.5 * threshold } else { threshold };
            if reflections.count > 0 && rest <= allowed {
                left_out = rest;
                break;
            }
            reflections.reflect(pivot);
        }
        let basis = reflections.basis();
        if basis.columns <= SMALL || threshold == 0.0 {
            return basis;
        }
        let Some((vectors, values)) = product(basis.view().transpose(), self.view()).left_singular() else {
            return basis;
        };
        let is_needed = |&value: &f64| {
            left_out = left_out.hypot(value);
            left_out > threshold
        };
        let rank = values.iter().rposition(is_needed).map_or(1, |last| last + 1);
        product(basis.view(), vectors.view().columns(0..rank))
    }

    /// The left singular vectors and the decreasing singular values, unless the iteration fails.
    pub fn left_singular(&self) -> Option<(Self, Vec<f64>)> {
        let svd = self.view().to_faer().thin_svd().ok()?;
        let (vectors, values) = (copy(svd.U()), svd.S().column_vector().iter().copied().collect::<Vec<_>>());
        vectors.data.iter().chain(&values).all(|entry| entry.is_finite()).then_some((vectors, values))
    }

    /// An orthogonal matrix that makes the symmetric part of this one diagonal, or nearly so.
    pub fn symmetric_eigenvectors(&self) -> Self {
        let size = self.rows;
        let mut matrix = Self::from_fn(size, size, |row, column| self[(row, column)] + self[(column, row)]);
        if size > SMALL {
            let eigen = matrix.view().to_faer().self_adjoint_eigen(Side::Lower);
            return eigen.map_or_else(|_| Self::identity(size), |eigen| copy(eigen.U()));
        }
        let mut vectors = Self::identity(size);
        for _ in 0..4 {
            for first in 0..size {
                (first + 1..size).for_each(|second| matrix.annihilate(first, second, &mut vectors));
            }
        }
        vectors
    }

    /// One rotation of Jacobi's eigenvalue method, unless the entry is small beside its diagonal.
    fn annihilate(&mut self, first: usize, second: usize, vectors: &mut Self) {
        let (a, b, coupling) = (self[(first, first)], self[(second, second)], self[(first, second)]);
        if coupling * coupling <= 1e-3 * (a * b).abs() {
            return;
        }
        let cotangent = (b - a) / (2.0 * coupling);
        let tangent = cotangent.signum() / (cotangent.abs() + (cotangent * cotangent + 1.0).sqrt());
        let cosine = (tangent * tangent + 1.0).sqrt().recip();
        let rotate = |matrix: &mut Self, p: (usize, usize), q: (usize, usize)| {
            let (x, y) = (matrix[p], matrix[q]);
            (matrix[p], matrix[q]) = (cosine * (x - tangent * y), cosine * (y + tangent * x));
        };
        for other in 0..self.rows {
            rotate(self, (other, first), (other, second));
            rotate(vectors, (other, first), (other, second));
        }
        (0..self.rows).for_each(|other| rotate(self, (first, other), (second, other)));
    }
}

fn copy(matrix: MatRef<f64>) -> Matrix {
    Matrix::from_fn(matrix.nrows(), matrix.ncols(), |row, column| matrix[(row, column)])
}

/// A Householder QR under way.
struct Reflections {
    /// The matrix's columns, as rows. The first `count` hold the reflections `I - v·vᵀ` from their diagonal on.
    columns: Matrix,
    count: usize,
    /// What the matrix was divided by, so that squares neither overflow nor underflow.
    scale: f64,
}

impl Reflections {
    fn new(matrix: &Matrix) -> Self {
        let scale = matrix.data.iter().fold(f64::MIN_POSITIVE, |most, entry| most.max(entry.abs()));
        let mut columns = matrix.transposed();
        columns.scale(scale.recip());
        Self { columns, count: 0, scale }
    }

    /// The column of which most is left, and the norm of all that is left.
    fn pivot(&self) -> (usize, f64) {
        let (mut pivot, mut most, mut total) = (self.count, 0.0, 0.0);
        for (index, column) in self.columns.data.chunks_exact(self.columns.columns).enumerate().skip(self.count) {
            let weight = dot(&column[self.count..], &column[self.count..]);
            total += weight;
            if weight > most {
                (pivot, most) = (index, weight);
            }
        }
        (pivot, self.scale * total.sqrt())
    }

    fn reflect(&mut self, pivot: usize) {
        let (step, height) = (self.count, self.columns.columns);
        let (own, later) = self.columns.data[step * height..].split_at_mut(height);
        if pivot > step {
            own.swap_with_slice(&mut later[(pivot - step - 1) * height..][..height]);
        }
        let vector = &mut own[step..];
        let length = norm(vector);
        // A column too short to square counts as zero, and needs no reflection.
        let factor = if length > 1e-140 { (length * (length + vector[0].abs())).sqrt().recip() } else { 0.0 };
        vector[0] += length.copysign(vector[0]);
        vector.iter_mut().for_each(|entry| *entry *= factor);
        later.chunks_exact_mut(height).for_each(|column| mirror(&mut column[step..], vector));
        self.count += 1;
    }

    fn basis(&self) -> Matrix {
        let height = self.columns.columns;
        let mut vectors = Matrix::zeros(self.count, height);
        for (index, vector) in vectors.data.chunks_exact_mut(height).enumerate() {
            vector[index] = 1.0;
            for step in (0..=index).rev() {
                mirror(&mut vector[step..], &self.columns.data[step * height + step..(step + 1) * height]);
            }
        }
        vectors.transposed()
    }
}

fn mirror(vector: &mut [f64], normal: &[f64]) {
    let amount = dot(vector, normal);
    add_scaled(vector, -amount, normal);
}

/// The LU factors of a square matrix. If it is singular, solutions are not finite.
pub(crate) struct Lu(PartialPivLu<f64>);

impl Lu {
    pub fn new(matrix: &Matrix) -> Self {
        Self(matrix.view().to_faer().partial_piv_lu())
    }

    /// Replaces the right side by the solution.
    pub fn solve(&self, vector: &mut [f64]) {
        let size = vector.len();
        self.0.solve_in_place(MatMut::from_column_major_slice_mut(vector, size, 1));
    }
}
