//! Matrix products. A library's set-up costs more than a whole small product, above all on WebAssembly,
//! so these have a kernel of their own, whose fixed-width tiles compile to vector instructions.

use std::array;

use faer::{Accum, MatMut, MatRef, Par};

use super::{Matrix, Target, View};

/// The most multiplications for which the kernel is used.
const SMALL: usize = if cfg!(target_arch = "wasm32") { 20_000 } else { 1_500 };

pub(crate) fn product(left: View, right: View) -> Matrix {
    let mut result = Matrix::zeros(left.rows, right.columns);
    result.add_product(1.0, left, right);
    result
}

impl Target<'_> {
    /// Adds `factor · left · right`.
    pub fn add_product(&mut self, factor: f64, left: View, right: View) {
        debug_assert_eq!(left.columns, right.rows);
        if (left.rows * left.columns).saturating_mul(right.columns) > SMALL {
            let sums =
                MatMut::from_column_major_slice_with_stride_mut(self.data, right.columns, left.rows, self.row_stride);
            let (left, right) = (left.to_faer(), right.to_faer());
            faer::linalg::matmul::matmul(sums, Accum::Add, right.transpose(), left.transpose(), factor, Par::Seq);
            return;
        }
        let mut column = 0;
        while column < right.columns {
            column += match right.columns - column {
                1 => self.add_panel::<1>(factor, left, right, column),
                2 => self.add_panel::<2>(factor, left, right, column),
                3 => self.add_panel::<3>(factor, left, right, column),
                _ => self.add_panel::<4>(factor, left, right, column),
            };
        }
    }

    /// Does `WIDTH` columns, two rows at a time, and returns `WIDTH`.
    #[inline(always)]
    fn add_panel<const WIDTH: usize>(&mut self, factor: f64, left: View, right: View, column: usize) -> usize {
        for upper in (0..left.rows).step_by(2) {
            let lower = (upper + 1).min(left.rows - 1);
            let mut tile = [[0.0; WIDTH]; 2];
            for inner in 0..left.columns {
                let strip: [f64; WIDTH] = if right.column_stride == 1 {
                    let run = &right.data[inner * right.row_stride + column..][..WIDTH];
                    array::from_fn(|lane| run[lane])
                } else {
                    array::from_fn(|lane| right.get(inner, column + lane))
                };
                for (sums, weight) in tile.iter_mut().zip([left.get(upper, inner), left.get(lower, inner)]) {
                    *sums = array::from_fn(|lane| sums[lane] + weight * strip[lane]);
                }
            }
            for (row, sums) in (upper..lower + 1).zip(&tile) {
                super::add_scaled(&mut self.data[row * self.row_stride + column..][..WIDTH], factor, sums);
            }
        }
        WIDTH
    }
}

impl<'a> View<'a> {
    pub(super) fn to_faer(self) -> MatRef<'a, f64> {
        if self.column_stride == 1 && self.row_stride >= self.columns {
            MatRef::from_column_major_slice_with_stride(self.data, self.columns, self.rows, self.row_stride).transpose()
        } else {
            MatRef::from_column_major_slice_with_stride(self.data, self.rows, self.columns, self.column_stride)
        }
    }
}
