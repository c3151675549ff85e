//! 95% confidence intervals for what simulations count and average.

use crate::numeric::Figure;

/// The probability on each side of the interval.
const TAIL: f64 = 0.025;
/// The standard normal deviate that leaves it.
const NORMAL_QUANTILE: f64 = 1.959_963_984_540_054;
/// Hits from which the score interval is as good as the exact one.
const MANY_HITS: u64 = 2_000;

/// The probability of an event that occurred in `hits` of `samples` independent runs.
///
/// With few hits or few misses, none included, this is Clopper and Pearson's exact interval.
pub(crate) fn proportion(hits: u64, samples: u64) -> Figure {
    let (count, misses) = (samples.max(1) as f64, samples - hits);
    let value = hits as f64 / count;
    let (lower, upper) = if hits.min(misses) >= MANY_HITS {
        let pull = NORMAL_QUANTILE * NORMAL_QUANTILE / count;
        let spread = (pull * value * (1.0 - value) + 0.25 * pull * pull).sqrt() + 0.5 / count;
        ((value + 0.5 * pull - spread) / (1.0 + pull), (value + 0.5 * pull + spread) / (1.0 + pull))
    } else if hits <= misses {
        exact_interval(hits, samples)
    } else {
        let (lower, upper) = exact_interval(misses, samples);
        (1.0 - upper, 1.0 - lower)
    };
    Figure::Statistical { value, lower: lower.min(value), upper: upper.max(value) }
}

fn exact_interval(hits: u64, samples: u64) -> (f64, f64) {
    let lower = if hits == 0 { 0.0 } else { chance_with_tail(hits - 1, samples, 1.0 - TAIL) };
    (lower, if hits == samples { 1.0 } else { chance_with_tail(hits, samples, TAIL) })
}

/// The chance for which at most `hits` occur with probability `tail`, by bisection on its logarithm.
fn chance_with_tail(hits: u64, samples: u64, tail: f64) -> f64 {
    let count = samples as f64;
    let at_most = |chance: f64| {
        let (log_miss, mut sum) = ((-chance).ln_1p(), 0.0);
        let mut log_term = count * log_miss;
        for hit in 0..=hits {
            sum += log_term.exp();
            log_term += ((count - hit as f64) / (hit + 1) as f64 * chance).ln() - log_miss;
        }
        sum
    };
    let (mut low, mut high) = (1e-3 / count, 1.0_f64);
    for _ in 0..36 {
        let middle = (low * high).sqrt();
        *if at_most(middle) > tail { &mut low } else { &mut high } = middle;
    }
    (low * high).sqrt()
}

/// The running mean and central moments of independent samples (Welford 1962, Pébay 2008).
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    count: u64,
    mean: f64,
    /// The sums of the second, third and fourth powers of the deviations.
    powers: [f64; 3],
}

impl Tally {
    pub fn add(&mut self, sample: f64) {
        self.count += 1;
        let count = self.count as f64;
        let shift = (sample - self.mean) / count;
        let gain = shift * shift * count * (count - 1.0);
        let [second, third, fourth] = self.powers;
        self.mean += shift;
        self.powers = [
            second + gain,
            third + shift * (gain * (count - 2.0) - 3.0 * second),
            fourth + shift * (shift * (gain * (count * count - 3.0 * count + 3.0) + 6.0 * second) - 4.0 * third),
        ];
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn mean(&self) -> f64 {
        self.mean
    }

    /// (Σx)² / Σx²: the number of equal hits that would tell as much. Below about 30, trust no interval.
    pub fn effective_hits(&self) -> f64 {
        let sum = self.count as f64 * self.mean;
        if sum == 0.0 { 0.0 } else { sum * sum / (self.powers[0] + sum * self.mean) }
    }

    /// The number of samples that carry the variance. If it is small, the variance is itself a guess.
    pub fn effective_deviations(&self) -> f64 {
        if self.powers[2] > 0.0 { self.powers[0] * self.powers[0] / self.powers[2] } else { 0.0 }
    }

    /// Half the width of the interval for the mean.
    pub fn margin(&self) -> f64 {
        if self.count < 2 {
            return f64::INFINITY;
        }
        let count = self.count as f64;
        student_quantile(count - 1.0) * (self.powers[0] / (count - 1.0) / count).sqrt()
    }

    /// The mean, with Student's interval cut to the range in which it is known to lie.
    pub fn figure(&self, range: (f64, f64)) -> Figure {
        interval(self.mean, self.margin(), range)
    }

    /// The standard deviation, with an interval from the fourth moment.
    pub fn deviation_figure(&self) -> Figure {
        let count = self.count as f64;
        let variance = self.powers[0] / (count - 1.0).max(1.0);
        let value = variance.sqrt();
        if self.count < 30 || variance == 0.0 {
            return interval(value, f64::INFINITY, (0.0, f64::INFINITY));
        }
        // On a logarithmic scale, which allows for the skew of a sample's variance. A small sample
        // underrates its fourth moment, hence the allowance.
        let spread = ((self.powers[2] / count / (variance * variance) - 1.0).max(0.0) / count).sqrt();
        let allowance = 1.0 + 4.0 / count.sqrt();
        let factor = (0.5 * student_quantile(count - 1.0) * allowance * spread).exp();
        Figure::Statistical { value, lower: value / factor, upper: value * factor }
    }
}

/// `value` give or take `margin`, cut to `range`.
pub(super) fn interval(value: f64, margin: f64, (least, greatest): (f64, f64)) -> Figure {
    let [value, lower, upper] = [value, value - margin, value + margin].map(|end| end.clamp(least, greatest));
    Figure::Statistical { value, lower, upper }
}

/// Tabulated for the fewest degrees of freedom, and Fisher's expansion beyond.
fn student_quantile(freedom: f64) -> f64 {
    let expansion = || NORMAL_QUANTILE + (2.372_3 + (2.822_5 + 2.9 / freedom) / freedom) / freedom;
    [12.706, 4.303, 3.182, 2.776].get(freedom as usize - 1).copied().unwrap_or_else(expansion)
}
