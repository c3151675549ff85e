//! A Markov chain as the solvers see it: numbered states and sparse rows of rates.

use std::ops::Range;

use rustc_hash::FxHashMap;

/// The state that stands for all failed states, where the first failure ends the run.
pub(super) const FAILED: usize = 0;
/// The state that stands for all that a partial chain has not explored.
pub(super) const SINK: usize = 1;
/// The first state that belongs to the model. The two before it always exist, and absorb.
pub(super) const FIRST_STATE: usize = 2;

/// A continuous-time Markov chain, or with choices a Markov automaton.
#[derive(Default)]
pub(super) struct Graph {
    /// The rates out of each timed state, without self-loops; the options of each choice, end to end.
    pub rows: Rows,
    pub initial: Vec<(u32, f64)>,
    /// For each state that is a choice, the lengths of its options. An option is a distribution.
    pub choices: FxHashMap<u32, Vec<u32>>,
}

/// Which outcome of the choices is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    Least,
    Greatest,
}

impl Graph {
    pub fn states(&self) -> usize {
        self.rows.len()
    }

    pub fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    #[inline]
    pub fn is_choice(&self, state: usize) -> bool {
        self.has_choices() && self.choices.contains_key(&(state as u32))
    }

    /// The total rate out of each state; 0 for a choice.
    pub fn exit_rates(&self) -> Vec<f64> {
        (0..self.states()).map(|state| if self.is_choice(state) { 0.0 } else { self.rows.sum(state) }).collect()
    }

    /// The least or greatest mean of `values` among the options of a choice.
    pub fn choose(&self, state: usize, values: &[f64], sense: Sense) -> f64 {
        let mut row = self.rows.row(state);
        let means = self.choices[&(state as u32)]
            .iter()
            .map(|&length| row.by_ref().take(length as usize).map(|(to, chance)| chance * values[to]).sum::<f64>());
        match sense {
            Sense::Least => means.fold(f64::INFINITY, f64::min),
            Sense::Greatest => means.fold(f64::NEG_INFINITY, f64::max),
        }
    }

    /// The mean of `values` over the initial states.
    pub fn at_start(&self, values: &[f64]) -> f64 {
        self.initial.iter().map(|&(state, chance)| chance * values[state as usize]).sum()
    }

    /// The initial probability of every state.
    pub fn initial_vector(&self) -> Vec<f64> {
        let mut vector = vec![0.0; self.states()];
        for &(state, chance) in &self.initial {
            vector[state as usize] += chance;
        }
        vector
    }
}

/// A sparse matrix that grows by rows.
pub(super) struct Rows {
    starts: Vec<u32>,
    columns: Vec<u32>,
    weights: Vec<f64>,
}

impl Default for Rows {
    fn default() -> Self {
        Self { starts: vec![0], columns: Vec::new(), weights: Vec::new() }
    }
}

impl Rows {
    /// The most entries that the offsets can address, with room for one more row.
    pub const MOST_ENTRIES: usize = (u32::MAX / 2) as usize;

    pub fn with_capacity(entries: usize) -> Self {
        Self { starts: vec![0], columns: Vec::with_capacity(entries), weights: Vec::with_capacity(entries) }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn entries(&self) -> usize {
        self.columns.len()
    }

    /// The work of one pass over the matrix.
    pub fn size(&self) -> usize {
        self.len() + self.entries()
    }

    pub fn bytes(&self) -> usize {
        4 * self.starts.capacity() + 12 * self.columns.capacity()
    }

    /// Adds an entry to the row that is being written.
    #[inline]
    pub fn push(&mut self, column: usize, weight: f64) {
        if self.columns.len() == self.columns.capacity() {
            // Doubling would waste hundreds of megabytes, which a browser never gets back.
            let more = self.columns.len() / 2 + 16;
            self.columns.reserve_exact(more);
            self.weights.reserve_exact(more);
        }
        self.columns.push(column as u32);
        self.weights.push(weight);
    }

    pub fn end_row(&mut self) {
        self.starts.push(self.columns.len() as u32);
    }

    pub fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        entries.into_iter().for_each(|(column, weight)| self.push(column, weight));
        self.end_row();
    }

    pub fn shrink_to_fit(&mut self) {
        self.columns.shrink_to_fit();
        self.weights.shrink_to_fit();
    }

    #[inline]
    pub fn columns(&self, row: usize) -> &[u32] {
        &self.columns[self.span(row)]
    }

    #[inline]
    pub fn weights(&self, row: usize) -> &[f64] {
        &self.weights[self.span(row)]
    }

    #[inline]
    pub fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.columns(row).iter().zip(self.weights(row)).map(|(&column, &weight)| (column as usize, weight))
    }

    /// A row with its zeros.
    pub fn dense(&self, row: usize, columns: usize) -> Vec<f64> {
        let mut dense = vec![0.0; columns];
        self.row(row).for_each(|(column, weight)| dense[column] = weight);
        dense
    }

    #[inline]
    pub fn sum(&self, row: usize) -> f64 {
        self.weights(row).iter().fold(0.0, |sum, weight| sum + weight)
    }

    #[inline]
    pub fn dot(&self, row: usize, values: &[f64]) -> f64 {
        self.row(row).fold(0.0, |sum, (column, weight)| sum + weight * values[column])
    }

    #[inline]
    fn span(&self, row: usize) -> Range<usize> {
        self.starts[row] as usize..self.starts[row + 1] as usize
    }
}

/// Rounds to 0 what is about to become subnormal, which processors handle a hundred times slower.
#[inline]
pub(super) fn flush(value: f64) -> f64 {
    if value < 1e-290 { 0.0 } else { value }
}
