//! Dense linear algebra for the blocks of a train, most of which have fewer than ten rows.
//!
//! Every call to `faer` is in this folder, behind functions that are not generic.

mod factor;
mod krylov;
mod product;

pub(crate) use crate::numeric::dot;
use std::ops::{Index, IndexMut, Range};

pub(crate) use factor::Lu;
pub(crate) use krylov::{Hessenberg, conjugate_gradients, gmres};
pub(crate) use product::product;

/// A matrix, stored row by row.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matrix {
    pub rows: usize,
    pub columns: usize,
    pub data: Vec<f64>,
}

/// A rectangle of a matrix, or its transpose.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    data: &'a [f64],
    rows: usize,
    columns: usize,
    row_stride: usize,
    column_stride: usize,
}

/// A rectangle of a matrix that is added to, from its top left corner. What is added gives its size.
pub(crate) struct Target<'a> {
    data: &'a mut [f64],
    row_stride: usize,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, data: vec![0.0; rows * columns] }
    }

    pub fn identity(size: usize) -> Self {
        let mut matrix = Self::zeros(size, size);
        matrix.data.iter_mut().step_by(size + 1).for_each(|entry| *entry = 1.0);
        matrix
    }

    pub fn from_fn(rows: usize, columns: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        let mut data = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            data.extend((0..columns).map(|column| entry(row, column)));
        }
        Self { rows, columns, data }
    }

    pub fn view(&self) -> View<'_> {
        View::new(&self.data, self.rows, self.columns)
    }

    /// The part of the matrix that starts at this entry.
    pub fn at(&mut self, row: usize, column: usize) -> Target<'_> {
        Target::new(&mut self.data[row * self.columns + column..], self.columns)
    }

    pub fn transposed(&self) -> Self {
        self.view().transpose().to_matrix()
    }

    /// Adds `factor · left · right`.
    pub fn add_product(&mut self, factor: f64, left: View, right: View) {
        debug_assert_eq!((self.rows, self.columns), (left.rows, right.columns));
        Target::new(&mut self.data, self.columns).add_product(factor, left, right);
    }

    pub fn scale(&mut self, factor: f64) {
        self.data.iter_mut().for_each(|entry| *entry *= factor);
    }
}

impl Index<(usize, usize)> for Matrix {
    type Output = f64;

    fn index(&self, (row, column): (usize, usize)) -> &f64 {
        &self.data[row * self.columns + column]
    }
}

impl IndexMut<(usize, usize)> for Matrix {
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut f64 {
        &mut self.data[row * self.columns + column]
    }
}

impl<'a> View<'a> {
    pub fn new(data: &'a [f64], rows: usize, columns: usize) -> Self {
        Self { data, rows, columns, row_stride: columns, column_stride: 1 }
    }

    pub fn transpose(self) -> Self {
        let (row_stride, column_stride) = (self.column_stride, self.row_stride);
        Self { data: self.data, rows: self.columns, columns: self.rows, row_stride, column_stride }
    }

    pub fn rows(self, range: Range<usize>) -> Self {
        Self { data: &self.data[range.start * self.row_stride..], rows: range.len(), ..self }
    }

    pub fn columns(self, range: Range<usize>) -> Self {
        Self { data: &self.data[range.start * self.column_stride..], columns: range.len(), ..self }
    }

    pub fn to_matrix(self) -> Matrix {
        Matrix::from_fn(self.rows, self.columns, |row, column| self.get(row, column))
    }

    #[inline]
    fn get(&self, row: usize, column: usize) -> f64 {
        self.data[row * self.row_stride + column * self.column_stride]
    }
}

impl<'a> Target<'a> {
    pub fn new(data: &'a mut [f64], row_stride: usize) -> Self {
        Self { data, row_stride }
    }

    /// Adds `factor · term`.
    pub fn add(&mut self, factor: f64, term: View) {
        for row in 0..term.rows {
            let sums = &mut self.data[row * self.row_stride..][..term.columns];
            if term.column_stride == 1 {
                add_scaled(sums, factor, &term.data[row * term.row_stride..]);
            } else {
                sums.iter_mut().enumerate().for_each(|(column, sum)| *sum += factor * term.get(row, column));
            }
        }
    }
}

pub(crate) fn norm(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

/// `sums += factor · terms`.
#[inline]
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}

/// The Frobenius norm of several matrices together.
pub(crate) fn joint_norm(matrices: &[Matrix]) -> f64 {
    matrices.iter().map(|matrix| dot(&matrix.data, &matrix.data)).sum::<f64>().sqrt()
}
