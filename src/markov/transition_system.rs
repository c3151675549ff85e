//! What a model must tell the explorer and the simulator. Trees, nets and AltaRica all implement it.

use crate::budget::Refusal;

/// A stochastic transition system whose states are packed into a fixed number of 64-bit words.
///
/// Two states are the same exactly when their words are. A system is built for one question, so
/// "failed", the reward and the counted moves are already chosen.
pub(crate) trait TransitionSystem {
    /// Words in a state; at least 1.
    fn words(&self) -> usize;

    /// Pushes the initial states with their probabilities.
    fn initial(&mut self, moves: &mut Moves) -> Result<(), Refusal>;

    /// Whether the failure holds. First-passage measures ask this of instantaneous states too.
    fn is_failed(&mut self, state: &[u64]) -> Result<bool, Refusal>;

    /// The quantity whose mean is asked for. Only timed states are asked.
    fn reward(&mut self, state: &[u64]) -> Result<f64, Refusal> {
        Ok(f64::from(u8::from(self.is_failed(state)?)))
    }

    /// The least and greatest reward of any state, possibly infinite, for bounds on a partial chain.
    fn reward_range(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    /// Pushes the moves out of `state` onto `moves`, which the caller has cleared.
    fn successors(&mut self, state: &[u64], moves: &mut Moves) -> Result<Pace, Refusal>;

    /// Whether `state` is left after a delay. Every new state is asked, so a quicker way pays.
    fn is_timed(&mut self, state: &[u64], scratch: &mut Moves) -> Result<bool, Refusal> {
        scratch.clear();
        Ok(self.successors(state, scratch)? == Pace::Timed)
    }

    /// The state in the model's own words, for messages and drawings.
    fn describe(&mut self, state: &[u64]) -> String;
}

/// How a state is left, and so what the weights of its moves mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// After a delay; the weights are rates. With no moves, the state is absorbing.
    Timed,
    /// At once, by chance, in proportion to the weights.
    Instant,
    /// At once, by a free choice; the weights mean nothing. Results become a least and a greatest outcome.
    Choice,
}

/// A reusable list of moves. Targets may repeat, and may equal the source.
#[derive(Default)]
pub(crate) struct Moves {
    /// The targets' words, one after another.
    pub targets: Vec<u64>,
    /// Positive and finite.
    pub weights: Vec<f64>,
    /// Which moves are firings of the transition whose throughput is asked for.
    pub counted: Vec<bool>,
}

impl Moves {
    pub fn clear(&mut self) {
        self.targets.clear();
        self.weights.clear();
        self.counted.clear();
    }

    /// Adds a move, and returns its copy of `target` so that the caller can change it in place.
    #[inline]
    pub fn push(&mut self, target: &[u64], weight: f64, counted: bool) -> &mut [u64] {
        let start = self.targets.len();
        self.targets.extend_from_slice(target);
        self.weights.push(weight);
        self.counted.push(counted);
        &mut self.targets[start..]
    }
}
