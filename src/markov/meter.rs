//! Counts work, so that the clock is read about once a millisecond however small the steps are.

use crate::budget::{Budget, Refusal};

/// Multiplications, or their like, between two looks at the clock.
const WORK_PER_CHECK: usize = 1 << 19;

/// A [`Budget`] that tight loops can afford to consult.
pub(super) struct Meter<'a> {
    pub budget: Budget<'a>,
    work: usize,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &Budget<'a>) -> Self {
        Self { budget: *budget, work: 0 }
    }

    /// Fails once time is up.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Refusal> {
        self.work += work;
        if self.work < WORK_PER_CHECK {
            return Ok(());
        }
        self.work = 0;
        self.budget.check()
    }
}
