//! How a basic event fails and is repaired.

mod periodic_test;
mod renewal;
mod transfer;

use crate::numeric::Probability;
use crate::numeric::special::{erlang, normal, normal_density, poisson};
pub(crate) use periodic_test::PeriodicTest;

/// The law of one basic event, with every parameter finite and in its range.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Law {
    /// Failed from time 0 with this probability, and otherwise never. House events are 0 or 1.
    Constant(f64),
    /// Fails after `phases` stages of `rate` each (0: never); then a `repair` rate (0: none) makes it new.
    Exponential { rate: f64, phases: u32, repair: f64 },
    /// Failed at time 0 with probability `on_demand`; then fails at `rate` and is repaired at `repair`.
    Glm { on_demand: f64, rate: f64, repair: f64 },
    /// `1 - exp(-((t - delay) / scale)^shape)` after `delay`.
    Weibull { scale: f64, shape: f64, delay: f64 },
    /// The logarithm of the lifetime is normal with these parameters.
    LogNormal { mean: f64, deviation: f64 },
    /// Failures stay hidden until the next test.
    PeriodicTest(PeriodicTest),
    /// `factor` (at most 1) times the probability of `base`: a common-cause event.
    Scaled { factor: f64, base: Box<Law> },
    /// Any other formula of time. It gives a probability at each time, and nothing more.
    OfTime(super::declared::TimeFormula),
}

/// The expected numbers of an event's failures and of its repairs per unit of time, whatever its state.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Intensity {
    pub failure: f64,
    pub repair: f64,
}

impl Law {
    /// That the event is failed at `time`; an infinite time gives the long run.
    ///
    /// None if there is no such limit, if a formula gives no probability, or if the work is out of reach.
    pub fn probability(&self, time: f64) -> Option<Probability> {
        Some(match *self {
            Self::Constant(probability) => Probability::given(probability),
            Self::Exponential { rate: 0.0, .. } => Probability::NEVER,
            Self::Exponential { rate, phases: 1, repair } => two_states(0.0, rate, repair, time),
            Self::Exponential { rate, phases, repair: 0.0 } => erlang(phases, rate * time),
            Self::Exponential { rate, phases, repair } => {
                let states = renewal::distribution(rate, phases as usize, repair, time)?;
                let (failed, working) = states.split_last()?;
                Probability { p: *failed, q: working.iter().sum() }
            }
            Self::Glm { on_demand, rate, repair } => two_states(on_demand, rate, repair, time),
            Self::Weibull { scale, shape, delay } => {
                Probability::from_hazard(((time - delay).max(0.0) / scale).powf(shape))
            }
            Self::LogNormal { mean, deviation } => normal((time.ln() - mean) / deviation),
            Self::PeriodicTest(ref test) => test.state(time)?.0,
            Self::Scaled { factor, ref base } => Probability::given(factor).and(base.probability(time)?),
            Self::OfTime(ref formula) => {
                Probability::given(Some(formula.at(time)).filter(|p| (0.0..=1.0).contains(p))?)
            }
        })
    }

    /// How often the event fails and is repaired at `time`, leaving out what happens at single instants.
    pub fn intensity(&self, time: f64) -> Option<Intensity> {
        let unrepaired = |failure| Intensity { failure, repair: 0.0 };
        Some(match *self {
            Self::Constant(_) | Self::Exponential { rate: 0.0, .. } => Intensity::default(),
            Self::Exponential { rate, phases: 1, repair } | Self::Glm { rate, repair, .. } => {
                let now = self.probability(time)?;
                Intensity { failure: rate * now.q, repair: repair * now.p }
            }
            Self::Exponential { rate, phases, repair: 0.0 } => unrepaired(rate * poisson(phases - 1, rate * time)),
            Self::Exponential { rate, phases, repair } => {
                let states = renewal::distribution(rate, phases as usize, repair, time)?;
                let [last_phase, failed] = states.last_chunk()?;
                Intensity { failure: rate * last_phase, repair: repair * failed }
            }
            Self::Weibull { scale, shape, delay } => {
                let surviving = self.probability(time)?.q;
                let hazard = shape / scale * ((time - delay) / scale).powf(shape - 1.0);
                unrepaired(if time < delay || surviving == 0.0 { 0.0 } else { hazard * surviving })
            }
            Self::LogNormal { .. } if time == 0.0 => Intensity::default(),
            Self::LogNormal { mean, deviation } => {
                unrepaired(normal_density((time.ln() - mean) / deviation) / deviation / time)
            }
            Self::PeriodicTest(ref test) => test.state(time)?.1,
            Self::Scaled { factor, ref base } => {
                let base = base.intensity(time)?;
                Intensity { failure: factor * base.failure, repair: factor * base.repair }
            }
            Self::OfTime(_) => return None,
        })
    }

    /// Whether the model gives the event no probability at all.
    pub fn is_missing(&self) -> bool {
        matches!(self, Self::OfTime(formula) if formula.is_undefined())
    }

    /// Whether the event's state can change after time 0.
    pub fn is_timed(&self) -> bool {
        matches!(self, Self::OfTime(_)) || self.time_scales().is_some()
    }

    /// Whether the event, once failed, may work again. A formula of time is not known not to.
    pub fn is_repaired(&self) -> bool {
        match self {
            Self::Exponential { repair, .. } | Self::Glm { repair, .. } => *repair > 0.0 && self.is_timed(),
            Self::PeriodicTest(_) | Self::OfTime(_) => true,
            Self::Scaled { base, .. } => base.is_repaired() && self.is_timed(),
            Self::Constant(_) | Self::Weibull { .. } | Self::LogNormal { .. } => false,
        }
    }

    /// The shortest time in which the probability changes much, and a time beyond the bulk of the
    /// lifetime's second moment. None for a constant, and for a formula.
    pub fn time_scales(&self) -> Option<(f64, f64)> {
        match *self {
            Self::Constant(_) | Self::OfTime(_) | Self::Scaled { factor: 0.0, .. } => None,
            Self::Exponential { rate: 0.0, .. } | Self::Glm { rate: 0.0, repair: 0.0, .. } => None,
            Self::Exponential { rate, phases, repair } => Some((1.0 / (rate + repair), f64::from(phases + 1) / rate)),
            Self::Glm { rate, repair, .. } => {
                Some((1.0 / (rate + repair), 2.0 / if rate > 0.0 { rate } else { repair }))
            }
            Self::Weibull { scale, shape, delay } => {
                Some((scale, delay + scale * (1.0 + 2.0 / shape).powf(1.0 / shape)))
            }
            Self::LogNormal { mean, deviation } => {
                Some(((mean - deviation).exp(), (mean + deviation + 2.0 * deviation * deviation).exp()))
            }
            Self::PeriodicTest(ref test) => Some((test.interval.min(1.0 / test.rate), test.first + test.interval)),
            Self::Scaled { ref base, .. } => base.time_scales(),
        }
    }

    /// The times before `end` at which the law jumps or bends, and some around a narrow peak of its
    /// density, which quadrature could otherwise miss. None if there are more than the limit.
    pub fn breakpoints(&self, end: f64) -> Option<Vec<f64>> {
        const SPREADS: [f64; 5] = [-30.0, -6.0, 0.0, 6.0, 30.0];
        let peak = |delay: f64, centre: f64, width: f64| {
            let around = SPREADS.iter().filter(|_| width < 0.2).map(|spread| delay + centre * (spread * width).exp());
            around.chain([delay]).filter(|&time| time > 0.0 && time < end).collect()
        };
        Some(match *self {
            Self::Exponential { rate, phases, .. } => peak(0.0, f64::from(phases) / rate, f64::from(phases).powf(-0.5)),
            Self::Weibull { scale, shape, delay } => peak(delay, scale, 1.0 / shape),
            Self::LogNormal { mean, deviation } => peak(0.0, mean.exp(), deviation),
            Self::PeriodicTest(ref test) => test.instants(end)?,
            Self::Scaled { ref base, .. } => base.breakpoints(end)?,
            Self::Constant(_) | Self::Glm { .. } | Self::OfTime(_) => Vec::new(),
        })
    }

    /// The law without the factor of a common cause.
    pub fn unscaled(&self) -> &Self {
        match self {
            Self::Scaled { base, .. } => base.unscaled(),
            _ => self,
        }
    }
}

/// The initial state is forgotten at the rate `rate + repair`, and the stationary one takes its place.
fn two_states(on_demand: f64, rate: f64, repair: f64, time: f64) -> Probability {
    let (initial, total) = (Probability::given(on_demand), rate + repair);
    if total == 0.0 {
        return initial;
    }
    Probability::from_hazard(total * time).select(Probability { p: rate / total, q: repair / total }, initial)
}
