//! Scaling and squaring for tiny chains: exp(Qt) is the product of exp(Qh·2ʲ) over the binary digits of t/h.
//!
//! The first matrix comes from uniformization, so no entry is ever negative. Each square's rows are
//! scaled to sum to 1; otherwise rounding on the diagonal would double at every level and drown the small rates.

use super::uniformization::Clock;
use crate::budget::Refusal;
use crate::markov::enclosure::Enclosure;
use crate::markov::graph::{Graph, Rows, flush};
use crate::markov::meter::Meter;

/// The matrices for 1, 2, 4, … mean ticks of the clock, row by row.
#[derive(Default)]
pub(super) struct Squaring {
    powers: Vec<Vec<f64>>,
}

impl Squaring {
    /// The mean of each output.
    pub fn at(
        &mut self,
        graph: &Graph,
        clock: &Clock,
        outputs: &Rows,
        time: f64,
        meter: &mut Meter,
    ) -> Result<Vec<Enclosure>, Refusal> {
        let states = graph.states();
        let ticks = (clock.rate * time).min(f64::MAX);
        let mut now = advance(graph, clock, graph.initial_vector(), ticks.fract());
        let mut next = vec![0.0; states];
        let (mut digits, mut level) = (ticks.floor(), 0);
        while digits > 0.0 {
            if level == self.powers.len() {
                self.add_power(graph, clock);
                meter.spend(states.pow(3))?;
            }
            let half = (0.5 * digits).floor();
            if digits > 2.0 * half {
                multiply(&now, &self.powers[level], &mut next);
                std::mem::swap(&mut now, &mut next);
            }
            (digits, level) = (half, level + 1);
        }
        meter.spend(level * states * states)?;
        let rounding = 8.0 * f64::EPSILON * (level + states) as f64;
        Ok((0..outputs.len()).map(|output| Enclosure::around(outputs.dot(output, &now), rounding)).collect())
    }

    fn add_power(&mut self, graph: &Graph, clock: &Clock) {
        let states = graph.states();
        let mut power = vec![0.0; states * states];
        for (state, row) in power.chunks_exact_mut(states).enumerate() {
            if let Some(half) = self.powers.last() {
                multiply(&half[state * states..][..states], half, row);
            } else {
                row[state] = 1.0;
                row.copy_from_slice(&advance(graph, clock, row.to_vec(), 1.0));
            }
        }
        self.powers.push(power);
    }
}

/// The distribution at most one mean tick later, converged in every state.
fn advance(graph: &Graph, clock: &Clock, mut term: Vec<f64>, ticks: f64) -> Vec<f64> {
    let (mut sum, mut next) = (term.clone(), vec![0.0; term.len()]);
    let mut order = 0.0;
    while term.iter().zip(&sum).any(|(&term, sum)| term > 0.01 * f64::EPSILON * sum) {
        order += 1.0;
        clock.tick(graph, &term, &mut next);
        for ((term, sum), next) in term.iter_mut().zip(&mut sum).zip(&next) {
            *term = next * ticks / order;
            *sum += *term;
        }
    }
    normalise(&mut sum);
    sum
}

fn multiply(vector: &[f64], matrix: &[f64], product: &mut [f64]) {
    product.fill(0.0);
    for (&mass, row) in vector.iter().zip(matrix.chunks_exact(vector.len())).filter(|(mass, _)| **mass > 0.0) {
        product.iter_mut().zip(row).for_each(|(product, chance)| *product += mass * chance);
    }
    normalise(product);
}

fn normalise(distribution: &mut [f64]) {
    let total: f64 = distribution.iter().sum();
    distribution.iter_mut().for_each(|mass| *mass = flush(*mass / total));
}
