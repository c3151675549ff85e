//! The means of uncertain numbers, and samples of them.

use rand::Rng;
use rand_distr::{Beta, Distribution, Gamma, StandardNormal};

use super::function::Deviate;
use crate::numeric::Random;
use crate::numeric::special::normal_quantile;

impl Deviate {
    /// Fails with what the arguments must satisfy.
    pub(super) fn check(self, arguments: &[f64]) -> Result<(), &'static str> {
        let (first, second) = (arguments[0], arguments[1]);
        let (holds, rule) = match self {
            Self::Uniform => (first <= second, "Give the least value, then the greatest."),
            Self::Normal | Self::LogNormal => (second >= 0.0, "Give the mean, then a standard deviation of 0 or more."),
            Self::ErrorFactor => (
                first > 0.0 && second >= 1.0 && level(arguments) > 0.5 && level(arguments) < 1.0,
                "Give a positive mean, an error factor of 1 or more, and a level between 0.5 and 1.",
            ),
            Self::Gamma | Self::Beta => (first > 0.0 && second > 0.0, "Both parameters must be positive."),
            Self::Histogram => (
                bins(arguments).all(|(low, high, weight)| low < high && weight >= 0.0) && total_weight(arguments) > 0.0,
                "The bins' ends must increase, and their weights must be 0 or more and not all 0.",
            ),
        };
        if holds && arguments.iter().all(|argument| argument.is_finite()) { Ok(()) } else { Err(rule) }
    }

    pub(super) fn mean(self, arguments: &[f64]) -> f64 {
        let (first, second) = (arguments[0], arguments[1]);
        match self {
            Self::Uniform => first.midpoint(second),
            Self::Normal | Self::ErrorFactor => first,
            Self::LogNormal => (first + second * second / 2.0).exp(),
            Self::Gamma => first * second,
            Self::Beta => first / (first + second),
            Self::Histogram => {
                bins(arguments).map(|(low, high, weight)| weight * low.midpoint(high)).sum::<f64>()
                    / total_weight(arguments)
            }
        }
    }

    /// A sample, for arguments that pass [`Self::check`].
    pub(super) fn sample(self, arguments: &[f64], random: &mut Random) -> f64 {
        let (first, second) = (arguments[0], arguments[1]);
        let mut normal = || -> f64 { StandardNormal.sample(random) };
        match self {
            Self::Normal => first + second * normal(),
            Self::LogNormal => (first + second * normal()).exp(),
            Self::ErrorFactor => {
                let deviation = second.ln() / normal_quantile(level(arguments));
                first * (deviation * (normal() - deviation / 2.0)).exp()
            }
            Self::Uniform => first + (second - first) * random.random::<f64>(),
            Self::Gamma => Gamma::new(first, second).map_or(f64::NAN, |gamma| gamma.sample(random)),
            Self::Beta => Beta::new(first, second).map_or(f64::NAN, |beta| beta.sample(random)),
            Self::Histogram => {
                let mut left = total_weight(arguments) * random.random::<f64>();
                for (low, high, weight) in bins(arguments) {
                    if left < weight {
                        return low + (high - low) * left / weight;
                    }
                    left -= weight;
                }
                arguments[arguments.len() - 2]
            }
        }
    }
}

fn level(arguments: &[f64]) -> f64 {
    arguments.get(2).copied().unwrap_or(0.95)
}

/// Each bin's two ends and its weight.
fn bins(arguments: &[f64]) -> impl Iterator<Item = (f64, f64, f64)> + '_ {
    arguments[1..].chunks_exact(2).scan(arguments[0], |low, bin| Some((std::mem::replace(low, bin[0]), bin[0], bin[1])))
}

fn total_weight(arguments: &[f64]) -> f64 {
    bins(arguments).map(|(.., weight)| weight).sum()
}
