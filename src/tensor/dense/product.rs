//! Matrix products. A library's set-up costs more than a whole small product, above all on WebAssembly,
//! so these have a kernel of their own, whose fixed-width tiles compile to vector instructions.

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
        if right.column_stride == 1 {
            self.add_small::<true>(factor, left, right);
        } else {
            self.add_small::<false>(factor, left, right);
        }
    }

    fn add_small<const CONTIGUOUS: bool>(&mut self, factor: f64, left: View, right: View) {
        let mut column = 0;
        while column < right.columns {
            column += match right.columns - column {
                1 => self.add_panel::<1, CONTIGUOUS>(factor, left, right, column),
                2 => self.add_panel::<2, CONTIGUOUS>(factor, left, right, column),
                3 => self.add_panel::<3, CONTIGUOUS>(factor, left, right, column),
                5 => self.add_panel::<5, CONTIGUOUS>(factor, left, right, column),
                6 => self.add_panel::<6, CONTIGUOUS>(factor, left, right, column),
                _ => self.add_panel::<4, CONTIGUOUS>(factor, left, right, column),
            };
        }
    }

    /// Does `WIDTH` columns, two rows at a time, and returns `WIDTH`.
    #[inline(always)]
    fn add_panel<const WIDTH: usize, const CONTIGUOUS: bool>(
        &mut self,
        factor: f64,
        left: View,
        right: View,
        column: usize,
    ) -> usize {
        for upper in (0..left.rows).step_by(2) {
            let lower = (upper + 1).min(left.rows - 1);
            let (mut upper_sums, mut lower_sums) = ([0.0; WIDTH], [0.0; WIDTH]);
            for inner in 0..left.columns {
                let mut strip = [0.0; WIDTH];
                if CONTIGUOUS {
                    strip.copy_from_slice(&right.data[inner * right.row_stride + column..][..WIDTH]);
                } else {
                    for (lane, entry) in strip.iter_mut().enumerate() {
                        *entry = right.get(inner, column + lane);
                    }
                }
                add_lanes(&mut upper_sums, left.get(upper, inner), &strip);
                add_lanes(&mut lower_sums, left.get(lower, inner), &strip);
            }
            add_lanes(&mut self.data[upper * self.row_stride + column..], factor, &upper_sums);
            if lower > upper {
                add_lanes(&mut self.data[lower * self.row_stride + column..], factor, &lower_sums);
            }
        }
        WIDTH
    }
}

#[inline(always)]
fn add_lanes<const WIDTH: usize>(sums: &mut [f64], factor: f64, terms: &[f64; WIDTH]) {
    let sums = &mut sums[..WIDTH];
    for lane in 0..WIDTH {
        sums[lane] += factor * terms[lane];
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
