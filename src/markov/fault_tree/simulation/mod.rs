//! Seeded Monte Carlo on the tree itself, with 95% confidence intervals.
//!
//! It needs no Markov property, so it takes Weibull and log-normal events under dynamic gates. The same seed and
//! settings give the same figures, unless time runs out first.

mod bias;
mod certainty;
mod gates;
mod history;
mod lifetime;

use rand::SeedableRng;

use super::part::Part;
use crate::budget::{Budget, Cause, Refusal, Signal};
use crate::markov::statistics::{self, Tally};
use crate::numeric::{Figure, Random};
use bias::Bias;
use history::History;

/// The fewest histories from which an interval is given.
const LEAST_HISTORIES: u64 = 100;
/// Weighted histories must be worth this many equal ones before their variance is believed.
const LEAST_EFFECTIVE: f64 = 30.0;
const FIRST_BATCH: u64 = 20_000;

/// What to estimate.
#[derive(Clone, Copy)]
pub(crate) enum Estimand<'a> {
    /// The probability of a failure by each of these increasing times.
    FailedBy(&'a [f64]),
    /// The probability of being failed at each of them.
    FailedAt(&'a [f64]),
    MeanLifetime,
    LifetimeDeviation,
}

/// When to stop.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    Histories(u64),
    /// Once the last interval's half-width is this share of its value, or after this many steps.
    Precision {
        relative: f64,
        most_steps: u64,
    },
}

pub(crate) struct Estimate {
    pub figures: Vec<Figure>,
    pub histories: u64,
    /// Whether importance sampling was used.
    pub is_biased: bool,
}

pub(crate) fn simulate(
    part: &Part,
    estimand: Estimand,
    effort: Effort,
    seed: u64,
    budget: &Budget,
) -> Result<Estimate, Refusal> {
    let mut history = History::new(part, Random::seed_from_u64(seed))?;
    let (bias, times) = match estimand {
        Estimand::FailedBy(times @ [.., last]) => (Bias::choose(&mut history, part, *last, budget)?, times.len()),
        Estimand::FailedAt(times) => (Bias::default(), times.len()),
        _ => (Bias::default(), 0),
    };
    let tallies = std::iter::repeat_with(Tally::default).take(times.max(1)).collect();
    let mut sample = Sample { history, estimand, bias, tallies, count: 0, is_endless: false };
    sample.grow(effort, budget)?;
    let figures = sample.figures().ok_or_else(|| {
        let hint = "Give more --samples, or try the method `partial`.";
        Refusal::new(
            Cause::NoConvergence,
            "too few simulated histories ended in failure for a confidence interval",
            hint,
        )
    })?;
    if times == 0 && !sample.is_endless && !certainty::must_fail(part, &sample.history.lifetimes) {
        let message =
            "no simulation can show that this tree is sure to fail, and otherwise its mean lifetime is infinite";
        return Err(Refusal::unsupported(message, "Ask for the unreliability at a time."));
    }
    Ok(Estimate { figures, histories: sample.count, is_biased: !sample.bias.is_none() })
}

struct Sample<'a> {
    history: History<'a>,
    estimand: Estimand<'a>,
    bias: Bias,
    /// One for each time, or one of lifetimes.
    tallies: Vec<Tally>,
    count: u64,
    /// Whether a history has come to rest without a failure.
    is_endless: bool,
}

impl Sample<'_> {
    fn grow(&mut self, effort: Effort, budget: &Budget) -> Result<(), Refusal> {
        let (most, precision, most_steps) = match effort {
            Effort::Histories(count) => (count.max(LEAST_HISTORIES), 0.0, u64::MAX),
            Effort::Precision { relative, most_steps } => (u64::MAX, relative, most_steps),
        };
        let (mut next_look, mut steps_at_clock) = (FIRST_BATCH, 0);
        while self.count < most && !self.is_endless {
            self.add_history(budget)?;
            if self.count >= LEAST_HISTORIES && self.history.steps > steps_at_clock + 10_000 {
                steps_at_clock = self.history.steps;
                if self.history.steps >= most_steps || budget.patience_left() == 0.0 {
                    break;
                }
            }
            if self.count == next_look {
                next_look += next_look / 2;
                let Some(figures) = self.figures() else { continue };
                let is_precise = |figure: &Figure| {
                    figure.interval().is_some_and(|(lower, upper)| upper - lower < 2.0 * precision * figure.value())
                };
                if figures.last().is_some_and(is_precise) {
                    break;
                }
                budget.signal(Signal::Interim(figures));
            }
        }
        Ok(())
    }

    fn add_history(&mut self, budget: &Budget) -> Result<(), Refusal> {
        let history = &mut self.history;
        match self.estimand {
            Estimand::FailedBy(times) => {
                let failure = self.bias.first_failure(history, times[times.len() - 1], budget)?;
                let weight = if failure.is_some() { self.bias.weight(history) } else { 0.0 };
                for (&time, tally) in times.iter().zip(&mut self.tallies) {
                    tally.add(if failure.is_some_and(|failure| failure <= time) { weight } else { 0.0 });
                }
            }
            Estimand::FailedAt(times) => {
                history.restart(&[], times[times.len() - 1], budget)?;
                for (&time, tally) in times.iter().zip(&mut self.tallies) {
                    while history.advance(time, budget)? {}
                    tally.add(f64::from(u8::from(history.is_failed())));
                }
            }
            Estimand::MeanLifetime | Estimand::LifetimeDeviation => {
                match self.bias.first_failure(history, f64::INFINITY, budget)? {
                    Some(time) => self.tallies[0].add(time),
                    None => self.is_endless = true,
                }
            }
        }
        self.count += 1;
        Ok(())
    }

    fn figures(&self) -> Option<Vec<Figure>> {
        let proportion =
            |tally: &Tally| statistics::proportion((tally.mean() * self.count as f64).round() as u64, self.count);
        Some(match self.estimand {
            // One history that never fails is a proof.
            _ if self.is_endless => vec![Figure::Exact(f64::INFINITY)],
            _ if !self.bias.is_none() => weighted_curve(&self.tallies)?,
            Estimand::MeanLifetime => vec![self.tallies[0].figure((0.0, f64::INFINITY))],
            Estimand::LifetimeDeviation => vec![self.tallies[0].deviation_figure()],
            Estimand::FailedAt(_) | Estimand::FailedBy(_) => self.tallies.iter().map(proportion).collect(),
        })
    }
}

/// Where an early time has too few failures of its own, a later time's upper limit holds for it too.
fn weighted_curve(tallies: &[Tally]) -> Option<Vec<Figure>> {
    let mut figures: Vec<Figure> = Vec::with_capacity(tallies.len());
    for tally in tallies.iter().rev() {
        figures.push(if tally.effective_hits() >= LEAST_EFFECTIVE {
            tally.figure((0.0, 1.0))
        } else {
            let (_, upper) = figures.last()?.interval()?;
            Figure::Statistical { value: tally.mean().min(upper), lower: 0.0, upper }
        });
    }
    figures.reverse();
    Some(figures)
}
