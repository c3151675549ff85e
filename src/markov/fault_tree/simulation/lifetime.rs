//! The laws of events as cumulative hazards, so that one way of sampling and of biasing serves them all.

use crate::budget::Refusal;
use crate::model::law::Law;
use crate::model::tree::Node;
use crate::numeric::special::{normal, normal_quantile};

/// An event as the simulator sees it.
#[derive(Clone, Copy)]
pub(super) struct Lifetime {
    /// The probability of being failed from the start.
    pub on_demand: f64,
    /// The law of each stage.
    pub stage: Stage,
    pub stages: u32,
    pub repair: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stage {
    Endless,
    Exponential { rate: f64 },
    Weibull { scale: f64, shape: f64, delay: f64 },
    LogNormal { mean: f64, deviation: f64 },
}

impl Lifetime {
    pub const ENDLESS: Self = Self { on_demand: 0.0, stage: Stage::Endless, stages: 1, repair: 0.0 };

    pub fn of(node: &Node) -> Result<Self, Refusal> {
        let Some(event) = node.event() else { return Ok(Self::ENDLESS) };
        Self::of_law(&event.law).ok_or_else(|| {
            let message = format!("the simulator cannot draw a lifetime for `{}`", node.name);
            Refusal::unsupported(message, "It takes constant, exponential, Erlang, Weibull and log-normal events.")
                .at(node.span)
        })
    }

    fn of_law(law: &Law) -> Option<Self> {
        let exponential = |rate| if rate > 0.0 { Stage::Exponential { rate } } else { Stage::Endless };
        let plain = Self::ENDLESS;
        match *law {
            Law::Constant(on_demand) => Some(Self { on_demand, ..plain }),
            Law::Exponential { rate, phases, repair } => {
                Some(Self { stage: exponential(rate), stages: phases, repair, ..plain })
            }
            Law::Glm { on_demand, rate, repair } => Some(Self { on_demand, stage: exponential(rate), repair, ..plain }),
            Law::Weibull { scale, shape, delay } => {
                Some(Self { stage: Stage::Weibull { scale, shape, delay }, ..plain })
            }
            Law::LogNormal { mean, deviation } => Some(Self { stage: Stage::LogNormal { mean, deviation }, ..plain }),
            Law::Scaled { factor, ref base } => Self::of_law(base)
                .filter(|base| base.stage == Stage::Endless && base.repair == 0.0)
                .map(|base| Self { on_demand: factor * base.on_demand, ..plain }),
            Law::PeriodicTest(_) | Law::OfTime(_) => None,
        }
    }
}

impl Stage {
    /// The cumulative hazard at an age.
    pub fn hazard(self, age: f64) -> f64 {
        match self {
            Self::Endless => 0.0,
            Self::Exponential { rate } => rate * age,
            Self::Weibull { scale, shape, delay } => ((age - delay).max(0.0) / scale).powf(shape),
            Self::LogNormal { .. } if age <= 0.0 => 0.0,
            Self::LogNormal { mean, deviation } => {
                let failed = normal((age.ln() - mean) / deviation);
                if failed.p < 0.5 { -(-failed.p).ln_1p() } else { -failed.q.ln() }
            }
        }
    }

    /// The age at which the cumulative hazard reaches a value.
    pub fn age(self, hazard: f64) -> f64 {
        match self {
            Self::Endless => f64::INFINITY,
            Self::Exponential { rate } => hazard / rate,
            Self::Weibull { scale, shape, delay } => delay + scale * hazard.powf(shape.recip()),
            Self::LogNormal { mean, deviation } => {
                let failed = -(-hazard).exp_m1();
                let score = if failed < 0.5 { normal_quantile(failed) } else { -normal_quantile((-hazard).exp()) };
                (mean + deviation * score).exp()
            }
        }
    }
}
