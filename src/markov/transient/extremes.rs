//! The least and greatest mean at a time, over all ways to make the choices, which may depend on the clock.
//!
//! After uniformization, a chooser who counts the ticks so far does no better than the best one, and a
//! chooser who is told how many are still to come does no worse (Butkova, Hatefi, Hermanns and Krčál 2015).
//! The two are marched backwards over pieces of time that are shortened until they agree. The second is
//! reported, so the result holds every outcome even if they never do.

use super::Accuracy;
use super::implicit::Implicit;
use super::uniformization::Clock;
use crate::budget::Refusal;
use crate::markov::enclosure::Enclosure;
use crate::markov::graph::{Graph, Rows, Sense, flush};
use crate::markov::meter::Meter;
use crate::markov::solve::Components;

/// The Poisson weight below which ticks are left out.
const CUT: f64 = 1e-40;
/// Operations beyond which a march is not repeated with shorter pieces, and stiff chains take implicit steps.
const AFFORDABLE_WORK: f64 = 2e8;
/// Ticks from which implicit steps are fewer.
const STIFF_TICKS: f64 = 2_000.0;
/// The most ticks in one piece, which limits the table of weights.
const PIECE_TICKS: f64 = 1e5;

/// For each of the increasing times, the least and greatest mean of each output.
pub(in crate::markov) fn extremes(
    graph: &Graph,
    outputs: &Rows,
    times: &[f64],
    tolerance: f64,
    meter: &mut Meter,
) -> Result<Vec<Vec<Enclosure>>, Refusal> {
    let clock = Clock::new(graph);
    let can_step_implicitly = !Components::of(graph).iter().any(|component| component.repeats_choice(graph));
    let most_ticks = STIFF_TICKS.max(AFFORDABLE_WORK / 16.0 / graph.rows.size() as f64);
    let marched = times.partition_point(|time| !can_step_implicitly || clock.rate * time <= most_ticks);
    let mut means = vec![vec![Enclosure::point(0.0); outputs.len()]; times.len()];
    let choices = choices_in_order(graph);
    for sense in [Sense::Least, Sense::Greatest] {
        let mut record = |place: usize, output: usize, found: Enclosure| match sense {
            Sense::Least => means[place][output].lower = found.lower,
            Sense::Greatest => means[place][output].upper = found.upper,
        };
        let march = March { graph, clock: &clock, choices: &choices, sense };
        for output in (0..outputs.len()).filter(|&output| !outputs.columns(output).is_empty()) {
            let found = march.refined(&outputs.dense(output, graph.states()), &times[..marched], tolerance, meter)?;
            found.into_iter().enumerate().for_each(|(place, found)| record(place, output, found));
        }
        if marched < times.len() {
            let mut implicit =
                Implicit::new(graph, clock.rate, sense, Accuracy { relative: tolerance, negligible: CUT });
            for place in (marched..times.len()).rev() {
                let found = implicit.compared(graph, outputs, times[place], meter)?;
                found.into_iter().enumerate().for_each(|(output, found)| record(place, output, found));
            }
        }
    }
    Ok(means)
}

/// Each choice after those that its options lead to.
fn choices_in_order(graph: &Graph) -> Vec<usize> {
    let successors = |state| if graph.is_choice(state) { graph.rows.columns(state) } else { &[] };
    let components = Components::along(graph.states(), successors);
    components.iter().map(|component| component.members[0] as usize).filter(|&state| graph.is_choice(state)).collect()
}

struct March<'a> {
    graph: &'a Graph,
    clock: &'a Clock,
    choices: &'a [usize],
    sense: Sense,
}

impl March<'_> {
    /// The prophet's mean of `values` at each time, widened by its rounding.
    fn refined(
        &self,
        values: &[f64],
        times: &[f64],
        tolerance: f64,
        meter: &mut Meter,
    ) -> Result<Vec<Enclosure>, Refusal> {
        let Some(&horizon) = times.last() else { return Ok(Vec::new()) };
        let mut piece = horizon.min(PIECE_TICKS / self.clock.rate);
        loop {
            let (prophet, ticks) = self.run(values, times, piece, Self::foreseeing, meter)?;
            let mut is_final = 4.0 * ticks * self.graph.rows.size() as f64 > AFFORDABLE_WORK;
            if !is_final {
                let (counter, _) = self.run(values, times, piece, Self::counting, meter)?;
                is_final = prophet
                    .iter()
                    .zip(counter)
                    .all(|(prophet, counter)| (prophet - counter).abs() <= tolerance * prophet);
            }
            if is_final {
                let omitted = CUT * ticks * values.iter().fold(0.0, |peak, &value| value.max(peak));
                let widened = |mean| {
                    let rounded = Enclosure::around(mean, 2.0 * f64::EPSILON * ticks);
                    Enclosure { lower: (rounded.lower - omitted).max(0.0), upper: rounded.upper + omitted }
                };
                return Ok(prophet.into_iter().map(widened).collect());
            }
            piece /= 4.0;
        }
    }

    /// The mean at each time, and the ticks that were taken.
    fn run(
        &self,
        values: &[f64],
        times: &[f64],
        piece: f64,
        chooser: Chooser<Self>,
        meter: &mut Meter,
    ) -> Result<(Vec<f64>, f64), Refusal> {
        let mut values = values.to_vec();
        self.choose(&mut values);
        let (mut means, mut reached, mut ticks) = (Vec::new(), 0.0, 0.0);
        for &time in times {
            if time > reached {
                let pieces = ((time - reached) / piece).ceil();
                let weights = poisson_weights(self.clock.rate * (time - reached) / pieces);
                for _ in 0..pieces as u64 {
                    values = chooser(self, values, &weights, meter)?;
                    self.choose(&mut values);
                }
                (reached, ticks) = (time, ticks + pieces * weights.len() as f64);
            }
            means.push(self.graph.at_start(&values));
        }
        Ok((means, ticks))
    }

    /// Σ wₖ Tᵏv: the best choices for each number of ticks on its own.
    fn foreseeing(&self, mut values: Vec<f64>, weights: &[f64], meter: &mut Meter) -> Result<Vec<f64>, Refusal> {
        let (mut sum, mut next) = (vec![0.0; values.len()], vec![0.0; values.len()]);
        for weight in weights {
            sum.iter_mut().zip(&values).for_each(|(sum, value)| *sum += weight * value);
            self.tick(&values, &mut next, meter)?;
            self.choose(&mut next);
            std::mem::swap(&mut values, &mut next);
        }
        Ok(sum)
    }

    /// w₀v + T(w₁v + T(…)): one choice for each count of past ticks.
    fn counting(&self, values: Vec<f64>, weights: &[f64], meter: &mut Meter) -> Result<Vec<f64>, Refusal> {
        let (mut sum, mut next) = (vec![0.0; values.len()], vec![0.0; values.len()]);
        for weight in weights.iter().rev() {
            self.tick(&sum, &mut next, meter)?;
            sum.iter_mut().zip(&next).zip(&values).for_each(|((sum, next), value)| *sum = next + weight * value);
            self.choose(&mut sum);
        }
        Ok(sum)
    }

    /// Leaves nonsense in the choices, for `choose` to replace.
    fn tick(&self, later: &[f64], earlier: &mut [f64], meter: &mut Meter) -> Result<(), Refusal> {
        for (state, earlier) in earlier.iter_mut().enumerate() {
            *earlier =
                flush(self.clock.stays[state] * later[state] + self.graph.rows.dot(state, later) / self.clock.rate);
        }
        meter.spend(self.graph.rows.size())
    }

    fn choose(&self, values: &mut [f64]) {
        self.choices.iter().for_each(|&state| values[state] = self.graph.choose(state, values, self.sense));
    }
}

/// Takes values back over one piece of time, whose ticks have these weights.
type Chooser<M> = fn(&M, Vec<f64>, &[f64], &mut Meter) -> Result<Vec<f64>, Refusal>;

/// The probabilities of 0, 1, 2, … ticks.
fn poisson_weights(mean: f64) -> Vec<f64> {
    let mode = mean as usize;
    let mut weights = vec![1.0; mode + 1];
    (0..mode).rev().for_each(|count| weights[count] = flush(weights[count + 1] * (count + 1) as f64 / mean));
    let mut weight = 1.0;
    while weight > CUT {
        weight *= mean / weights.len() as f64;
        weights.push(weight);
    }
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}
