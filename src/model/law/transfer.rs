//! Small stochastic matrices. Only products and sums of positive terms occur, so tiny entries keep their digits.

/// Row `i` is the distribution after a step from state `i`.
pub(super) struct Transfer {
    rows: Vec<Vec<f64>>,
}

impl Transfer {
    pub fn from_rows(rows: Vec<Vec<f64>>) -> Self {
        Self { rows }
    }

    /// The distribution one step after `before`, scaled to sum to 1 so that rounding cannot compound.
    pub fn apply(&self, before: &[f64]) -> Vec<f64> {
        let mut after = vec![0.0; before.len()];
        for (row, weight) in self.rows.iter().zip(before) {
            after.iter_mut().zip(row).for_each(|(sum, entry)| *sum += weight * entry);
        }
        normalised(after)
    }

    /// This step followed by `next`.
    pub fn then(&self, next: &Self) -> Self {
        Self { rows: self.rows.iter().map(|row| next.apply(row)).collect() }
    }

    /// The distribution `steps` steps after `states`, by repeated squaring.
    pub fn apply_repeatedly(mut self, mut states: Vec<f64>, mut steps: u64) -> Vec<f64> {
        while steps > 0 {
            if steps % 2 == 1 {
                states = self.apply(&states);
            }
            steps /= 2;
            self = self.then(&self);
        }
        states
    }
}

pub(super) fn normalised(mut weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}
