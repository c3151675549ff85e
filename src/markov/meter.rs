//! Counts work, so that the clock is read about once a millisecond however small the steps are.

use crate::budget::{Budget, Cause, Refusal};

/// Multiplications, or their like, between two looks at the clock.
const WORK_PER_CHECK: u64 = 1 << 19;

/// A [`Budget`] that tight loops can afford to consult.
pub(super) struct Meter<'a> {
    pub budget: Budget<'a>,
    spent: u64,
    next_check: u64,
    allowance: u64,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &Budget<'a>) -> Self {
        Self::allowing(budget, u64::MAX)
    }

    /// For a trial that is not worth more than so much work.
    pub fn allowing(budget: &Budget<'a>, allowance: u64) -> Self {
        Self { budget: *budget, spent: 0, next_check: WORK_PER_CHECK, allowance }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Fails once time is up, or the allowance.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Refusal> {
        self.spent += work as u64;
        if self.spent < self.next_check {
            return Ok(());
        }
        self.next_check = self.spent + WORK_PER_CHECK;
        if self.spent > self.allowance {
            return Err(Refusal::new(Cause::NoConvergence, "a trial took too much work", "Try another method."));
        }
        self.budget.check()
    }
}
