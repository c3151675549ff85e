//! One random run of a transition system, at its natural odds or biased towards its rare moves.
//!
//! The bias is balanced failure biasing (Shahabuddin 1994) that needs no labels: a move is rare if it is much
//! less likely than the likeliest. At least half of the draws are natural, so no step more than doubles a weight.

use rand::{Rng, SeedableRng};

use crate::budget::{Budget, Refusal};
use crate::limits;
use crate::markov::explore::{endless_instant, finite_reward};
use crate::markov::meter::Meter;
use crate::markov::quantity::Quantity;
use crate::markov::transition_system::{Moves, Pace, TransitionSystem};
use crate::numeric::Random;

/// A move is rare below this share of the weight of the likeliest.
const RARE: f64 = 0.2;

/// Always rests in a timed state, or at the failure if that ends the run.
pub(super) struct Walker<'a> {
    pub system: &'a mut dyn TransitionSystem,
    pub quantity: Quantity,
    pub meter: Meter<'a>,
    pub state: Vec<u64>,
    /// The total rate out of the state; 0 if the run is over.
    pub rate: f64,
    /// Whether the failure has ended the run.
    pub has_failed: bool,
    /// The moves drawn in all runs so far.
    pub draws: u64,
    /// Whether a free choice was ever settled by lot.
    pub has_chosen: bool,
    /// The odds, up to 1, that a biased draw is among the rare moves rather than natural.
    pub bias: f64,
    moves: Moves,
    random: Random,
    /// Whether any draw since the start of this run had more than one outcome.
    has_branched: bool,
}

/// One timed move and the instants after it.
pub(super) struct Jump {
    /// Its natural probability over the probability with which it was drawn.
    pub weight: f64,
    /// What it adds to a frequency or a throughput.
    pub count: f64,
}

impl<'a> Walker<'a> {
    pub fn new(system: &'a mut dyn TransitionSystem, quantity: Quantity, seed: u64, budget: &Budget<'a>) -> Self {
        Self {
            state: vec![0; system.words()],
            system,
            quantity,
            meter: Meter::new(budget),
            rate: 0.0,
            has_failed: false,
            draws: 0,
            has_chosen: false,
            bias: 1.0,
            moves: Moves::default(),
            random: Random::seed_from_u64(seed),
            has_branched: false,
        }
    }

    /// Begins a run.
    pub fn start(&mut self) -> Result<(), Refusal> {
        self.moves.clear();
        self.system.initial(&mut self.moves)?;
        self.has_branched = false;
        self.follow(false).map(drop)
    }

    /// The timed state in which every run begins, if there is just one.
    pub fn home(&mut self) -> Result<Option<Vec<u64>>, Refusal> {
        self.start()?;
        Ok((!self.has_branched && self.rate > 0.0).then(|| self.state.clone()))
    }

    /// Goes back to a timed state that it has been in.
    pub fn return_to(&mut self, state: &[u64]) -> Result<(), Refusal> {
        self.state.copy_from_slice(state);
        self.has_failed = false;
        self.look().map(drop)
    }

    /// Leaves the state, which must have a move.
    pub fn jump(&mut self, is_biased: bool) -> Result<Jump, Refusal> {
        if self.quantity != Quantity::Frequency {
            return self.follow(is_biased);
        }
        let was_failed = self.system.is_failed(&self.state)?;
        let weight = self.follow(is_biased)?.weight;
        Ok(Jump { weight, count: f64::from(!was_failed && self.system.is_failed(&self.state)?) })
    }

    /// What a unit of time in this state adds, apart from its jumps.
    pub fn level(&mut self) -> Result<f64, Refusal> {
        match self.quantity {
            Quantity::Unreliability => Ok(f64::from(self.has_failed)),
            Quantity::Unavailability => self.system.is_failed(&self.state).map(f64::from),
            Quantity::Reward => finite_reward(self.system, &self.state),
            _ => Ok(0.0),
        }
    }

    /// An unbiased sample of the quantity in this state. A rate of events is found by trying one jump.
    pub fn value(&mut self) -> Result<f64, Refusal> {
        if !matches!(self.quantity, Quantity::Frequency | Quantity::Throughput) || self.rate == 0.0 {
            return self.level();
        }
        let (state, rate) = (self.state.clone(), self.rate);
        let jump = self.jump(true)?;
        self.return_to(&state)?;
        Ok(rate * jump.weight * jump.count)
    }

    /// The time until the next jump; infinite if there is none.
    pub fn delay(&mut self) -> f64 {
        if self.rate > 0.0 { -libm::log1p(-self.uniform()) / self.rate } else { f64::INFINITY }
    }

    /// At least 0 and below 1.
    pub fn uniform(&mut self) -> f64 {
        self.random.random()
    }

    /// Draws one of `moves`, and goes on until time passes again.
    fn follow(&mut self, is_biased: bool) -> Result<Jump, Refusal> {
        let mut jump = Jump { weight: 1.0, count: 0.0 };
        for _ in 0..limits::INSTANT_STATES {
            if self.moves.weights.is_empty() {
                break;
            }
            let (drawn, weight) = self.draw(is_biased && jump.weight < 16.0);
            jump.weight *= weight;
            jump.count += f64::from(self.moves.counted[drawn] && self.quantity == Quantity::Throughput);
            let words = self.state.len();
            self.state.copy_from_slice(&self.moves.targets[drawn * words..][..words]);
            self.has_failed = self.quantity.absorbs_failure() && self.system.is_failed(&self.state)?;
            if self.has_failed {
                self.rate = 0.0;
                return self.meter.spend(100).map(|()| jump);
            }
            if self.look()? == Pace::Timed {
                return Ok(jump);
            }
        }
        Err(endless_instant(&self.system.describe(&self.state)))
    }

    /// Lists the moves out of the state.
    fn look(&mut self) -> Result<Pace, Refusal> {
        self.moves.clear();
        let pace = self.system.successors(&self.state, &mut self.moves)?;
        if pace == Pace::Choice {
            self.has_chosen |= self.moves.weights.len() > 1;
            self.moves.weights.fill(1.0);
        }
        self.rate = self.moves.weights.iter().fold(0.0, |sum, weight| sum + weight);
        self.meter.spend(100 + 50 * self.moves.weights.len())?;
        Ok(pace)
    }

    /// The place of a move, and the ratio of its natural odds to those it was drawn at.
    fn draw(&mut self, is_biased: bool) -> (usize, f64) {
        self.draws += 1;
        self.has_branched |= self.moves.weights.len() > 1;
        let (uniform, weights) = (self.uniform(), &self.moves.weights);
        let total: f64 = weights.iter().sum();
        let threshold = if is_biased { RARE * weights.iter().fold(0.0, |most, &weight| weight.max(most)) } else { 0.0 };
        let rare = weights.iter().filter(|&&weight| weight < threshold).count();
        let boost = if rare > 0 { self.bias * total / rare as f64 } else { 0.0 };
        let biased = |weight: f64| if weight < threshold { weight + boost } else { weight };
        let scale = if rare > 0 { 1.0 + self.bias } else { 1.0 };
        let mut rest = uniform * scale * total;
        let passes = |&weight: &f64| {
            rest -= biased(weight);
            rest < 0.0
        };
        let drawn = weights.iter().position(passes).unwrap_or(weights.len() - 1);
        (drawn, scale * weights[drawn] / biased(weights[drawn]))
    }
}
