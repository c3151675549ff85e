//! How a basic event fails and is repaired.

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

/// Open-PSA's periodic test with all eleven parameters; the shorter forms are special cases.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PeriodicTest {
    /// Failure rate between tests.
    pub rate: f64,
    /// Failure rate during a test.
    pub rate_in_test: f64,
    /// Repair rate once a failure is found; infinite for a repair that takes no time.
    pub repair: f64,
    /// Time between the starts of two tests; positive.
    pub interval: f64,
    /// Time of the first test.
    pub first: f64,
    /// Probability that the start of a test causes a failure.
    pub caused_by_test: f64,
    /// Length of a test; at most `interval`.
    pub duration: f64,
    pub available_in_test: bool,
    /// Probability that a test finds a failure.
    pub coverage: f64,
    /// Probability of a bad restart after a test or a repair.
    pub bad_restart: f64,
}
