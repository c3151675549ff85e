//! Whole chains that are kept from one question to the next.

use super::Task;
use crate::analysis::request::Measure;
use crate::budget::{Budget, Cause, Refusal};
use crate::markov::WholeChain;

/// Chains with more transitions than this, together, are dropped before another is explored.
const SPARE_TRANSITIONS: usize = 2_000_000;

/// The chains that a planner has built, and those that proved too large.
#[derive(Default)]
pub(crate) struct Chains {
    kept: Vec<Kept>,
    /// With the limit on transitions under which they did.
    too_large: Vec<(Shape, u64, Refusal)>,
}

struct Kept {
    shape: Shape,
    /// The transition whose firings were counted, if any were.
    counted: Option<Option<String>>,
    chain: WholeChain,
    seconds: f64,
}

/// What decides a chain's states and rates.
#[derive(PartialEq)]
struct Shape {
    key: String,
    /// The failure that ends the run, if any does.
    failure: Option<Option<String>>,
}

impl Chains {
    /// The task's chain, and the seconds that an earlier question spent on it.
    pub(super) fn whole(
        &mut self,
        task: &mut Task,
        absorb_failure: bool,
        max_transitions: u64,
        budget: &Budget,
    ) -> Result<(&WholeChain, f64), Refusal> {
        let of = || task.question.of.map(str::to_owned);
        let shape = Shape { key: task.key.to_owned(), failure: absorb_failure.then(of) };
        let counted = (task.question.measure == Measure::Throughput).then(of);
        let serves = |kept: &Kept| kept.shape == shape && (counted.is_none() || kept.counted == counted);
        if let Some(place) = self.kept.iter().position(serves) {
            return Ok((&self.kept[place].chain, self.kept[place].seconds));
        }
        if let Some((.., refusal)) =
            self.too_large.iter().find(|(known, limit, _)| *known == shape && *limit >= max_transitions)
        {
            return Err(refusal.clone());
        }
        self.make_room();
        let started = budget.elapsed();
        match WholeChain::explore(task.system, absorb_failure, max_transitions, budget) {
            Ok(chain) => {
                self.kept.push(Kept { shape, counted, chain, seconds: budget.elapsed() - started });
                Ok((&self.kept[self.kept.len() - 1].chain, 0.0))
            }
            Err(refusal) => {
                if refusal.cause == Cause::Memory {
                    self.too_large.push((shape, max_transitions, refusal.clone()));
                }
                Err(refusal)
            }
        }
    }

    /// Frees the memory of large chains for another engine.
    pub(super) fn make_room(&mut self) {
        if self.kept.iter().map(|kept| kept.chain.transitions()).sum::<usize>() > SPARE_TRANSITIONS {
            self.kept.clear();
        }
    }
}
