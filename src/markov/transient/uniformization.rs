//! Uniformization (Jensen 1953): the mean at time t is Σ Poisson(k; Λt) · π₀Pᵏf, with P = I + Q/Λ.
//!
//! All terms are positive, and the sum goes on until what is left is small *relative to it*.
//! If one step multiplies every moving state's probability by a factor between a and b, then j steps do
//! by one between aʲ and bʲ (Collatz and Wielandt). Once these agree for all the steps that remain, the
//! chain has settled and the rest of the series is geometric.

use crate::budget::Refusal;
use crate::markov::enclosure::Enclosure;
use crate::markov::graph::{Graph, Rows, flush};
use crate::markov::meter::Meter;

const STEPS_PER_LOOK: u64 = 32;
/// Operations between two reports of progress.
const WORK_PER_REPORT: u64 = 1 << 27;

/// A Poisson clock that is faster than every state.
pub(super) struct Clock {
    pub rate: f64,
    /// The probability that a tick leaves each state where it is.
    pub stays: Vec<f64>,
}

impl Clock {
    pub fn new(graph: &Graph) -> Self {
        let mut stays = graph.exit_rates();
        // The margin keeps every probability of staying accurate, and the chain aperiodic.
        let rate = (1.03 * stays.iter().fold(0.0, |most, &exit| exit.max(most))).max(1e-300);
        stays.iter_mut().for_each(|exit| *exit = 1.0 - *exit / rate);
        Self { rate, stays }
    }

    /// Sets `next` to the distribution one tick after `now`.
    pub fn tick(&self, graph: &Graph, now: &[f64], next: &mut [f64]) {
        next.iter_mut().zip(now).zip(&self.stays).for_each(|((next, now), stay)| *next = flush(now * stay));
        let period = self.rate.recip();
        for (state, &mass) in now.iter().enumerate().filter(|&(_, &mass)| flush(mass) > 0.0) {
            let mass = mass * period;
            graph.rows.row(state).for_each(|(to, rate)| next[to] += mass * rate);
        }
    }
}

/// The terms π₀Pᵏf of every output, made as they are needed.
pub(super) struct Uniformization {
    pub clock: Clock,
    tolerance: f64,
    now: Vec<f64>,
    before: Vec<f64>,
    steps: u64,
    /// Step by step, the term of each output.
    terms: Vec<f64>,
    /// The greatest value of each output.
    peaks: Vec<f64>,
    tail: Option<Tail>,
}

/// The series from some step on, if the moving states kept their proportions.
struct Tail {
    from: u64,
    /// The relative error that each further step may add.
    drift: f64,
    /// The share of the moving probability that a step absorbs.
    loss: f64,
    /// For each output: its mean on the moving states, on the absorbing ones, and the step's gain on those.
    parts: Vec<[f64; 3]>,
}

impl Uniformization {
    pub fn new(graph: &Graph, outputs: &Rows, tolerance: f64) -> Self {
        let now = graph.initial_vector();
        let each = || 0..outputs.len();
        Self {
            clock: Clock::new(graph),
            tolerance,
            before: vec![0.0; now.len()],
            steps: 0,
            terms: each().map(|output| outputs.dot(output, &now)).collect(),
            peaks: each()
                .map(|output| outputs.weights(output).iter().fold(0.0, |peak, &value| value.max(peak)))
                .collect(),
            now,
            tail: None,
        }
    }

    /// The mean of each output, or nothing if the chain neither ends nor settles within `allowance` steps.
    pub fn at(
        &mut self,
        graph: &Graph,
        outputs: &Rows,
        time: f64,
        allowance: u64,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Enclosure>>, Refusal> {
        if outputs.entries() == 0 {
            return Ok(Some(vec![Enclosure::point(0.0); outputs.len()]));
        }
        let mean = self.clock.rate * time;
        let can_settle = mean * 4.0 * f64::EPSILON <= self.tolerance;
        if !can_settle && mean > allowance.max(self.steps).min(1 << 40) as f64 {
            return Ok(None);
        }
        let mut wanted = (mean + 5.0 * mean.sqrt()) as u64 + 8;
        loop {
            while self.steps < wanted && self.drift_until(wanted) > self.tolerance {
                if self.steps >= allowance {
                    return Ok(None);
                }
                self.step(graph, outputs, wanted, meter)?;
            }
            let means: Option<Vec<_>> = (0..outputs.len()).map(|output| self.sum(output, mean, wanted)).collect();
            meter.spend(64 * outputs.len() * (1 + mean.sqrt() as usize))?;
            if means.is_some() {
                return Ok(means);
            }
            wanted += mean.sqrt() as u64 + 4;
        }
    }

    /// The relative error of the tail at a step.
    fn drift_until(&self, step: u64) -> f64 {
        self.tail.as_ref().map_or(f64::INFINITY, |tail| tail.drift * step.saturating_sub(tail.from) as f64)
    }

    fn step(&mut self, graph: &Graph, outputs: &Rows, wanted: u64, meter: &mut Meter) -> Result<(), Refusal> {
        std::mem::swap(&mut self.now, &mut self.before);
        self.clock.tick(graph, &self.before, &mut self.now);
        self.terms.extend((0..outputs.len()).map(|output| outputs.dot(output, &self.now)));
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_LOOK) {
            self.tail = self.settled_tail(graph, outputs);
            meter.budget.check_memory(self.terms.capacity().saturating_mul(16), "the series of uniformization")?;
        }
        if self.steps.is_multiple_of(1 + WORK_PER_REPORT / graph.rows.size() as u64) {
            meter.budget.stage("Stepping the Markov chain through time", Some(self.steps as f64 / wanted as f64));
        }
        meter.spend(graph.rows.size() + outputs.size())
    }

    fn settled_tail(&self, graph: &Graph, outputs: &Rows) -> Option<Tail> {
        let absorbs = |state: usize| graph.rows.columns(state).is_empty();
        let moving = || (0..graph.states()).filter(|&state| !absorbs(state));
        let factors = moving().map(|state| flush(self.now[state]) / flush(self.before[state]));
        let (least, greatest) = factors.fold((f64::INFINITY, 0.0), |(a, b), factor| (factor.min(a), factor.max(b)));
        let drift = if least > greatest { 0.0 } else { (greatest - least) / least + 2.0 * f64::EPSILON };
        if drift.is_nan() || drift > self.tolerance {
            return None;
        }
        let mut gains = vec![0.0; graph.states()];
        for state in moving() {
            let absorbed = graph.rows.row(state).filter(|&(to, _)| absorbs(to));
            absorbed.for_each(|(to, rate)| gains[to] += self.now[state] * rate / self.clock.rate);
        }
        let mass: f64 = moving().map(|state| self.now[state]).sum();
        let parts = |output| {
            outputs.row(output).fold([0.0; 3], |mut parts, (state, value)| {
                parts[usize::from(absorbs(state))] += value * self.now[state];
                parts[2] += value * gains[state];
                parts
            })
        };
        let loss = if mass > 0.0 { gains.iter().sum::<f64>() / mass } else { 0.0 };
        Some(Tail { from: self.steps, drift, loss, parts: (0..outputs.len()).map(parts).collect() })
    }

    fn term(&self, output: usize, step: u64) -> f64 {
        match &self.tail {
            Some(tail) if step > self.steps => {
                let [moving, absorbed, gain] = tail.parts[output];
                let later = (step - tail.from) as f64;
                let decay = later * (-tail.loss).ln_1p();
                let gains = if tail.loss > 0.0 { -decay.exp_m1() / tail.loss } else { later };
                moving * decay.exp() + absorbed + gain * gains
            }
            _ => self.terms[step as usize * self.peaks.len() + output],
        }
    }

    /// Sums outwards from the likeliest step; nothing if steps beyond `last` still matter.
    fn sum(&self, output: usize, mean: f64, last: u64) -> Option<Enclosure> {
        let (peak, cut) = (self.peaks[output], self.tolerance / 64.0);
        if peak == 0.0 {
            return Some(Enclosure::point(0.0));
        }
        let (last, mode) = (last.max(self.steps), mean as u64);
        let (mut sum, mut total) = (self.term(output, mode), 1.0);
        let (mut omitted, mut latest) = (0.0, mode);
        for is_rising in [false, true] {
            let (mut step, mut weight) = (mode, 1.0);
            loop {
                let ratio = if is_rising { mean / (step + 1) as f64 } else { step as f64 / mean.max(1.0) };
                weight = flush(weight * ratio);
                // The later ratios are smaller, so the rest is below a geometric series.
                let rest = peak * weight / (1.0 - ratio);
                let is_at_end = is_rising && step == last;
                if weight == 0.0 || rest <= sum * if is_at_end { cut } else { f64::EPSILON } {
                    omitted += if weight == 0.0 { 0.0 } else { rest / sum };
                    break;
                }
                if is_at_end {
                    return None;
                }
                step = if is_rising { step + 1 } else { step - 1 };
                (sum, total) = (sum + weight * self.term(output, step), total + weight);
            }
            latest = step;
        }
        let drift = if latest > self.steps { self.drift_until(latest) } else { 0.0 };
        let rounding = 2.0 * f64::EPSILON * latest.min(self.steps) as f64;
        Some(Enclosure::around(sum / total, omitted + drift + rounding))
    }
}
