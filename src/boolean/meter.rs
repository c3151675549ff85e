//! Counts the steps of the inner loops, and looks at the clock only now and then.

use crate::budget::{Budget, Cause, Refusal};

/// Why work on a diagram has ended early. It is small enough to pass through the inner loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    /// The steps allowed for now are spent. What was built stays valid.
    Steps,
    Nodes,
    Time,
}

pub(super) struct Meter<'a> {
    budget: Budget<'a>,
    pub steps: u64,
    /// The count of steps at which work stops.
    pub limit: u64,
}

const STEPS_BETWEEN_CHECKS: u64 = 1 << 14;

impl<'a> Meter<'a> {
    pub fn new(budget: &Budget<'a>) -> Self {
        Self { budget: *budget, steps: 0, limit: u64::MAX }
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps > self.limit {
            Err(Stop::Steps)
        } else if self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) && self.budget.check().is_err() {
            Err(Stop::Time)
        } else {
            Ok(())
        }
    }
}

impl Stop {
    /// The refusal of `what`, such as "the decision diagram".
    pub fn refusal(self, what: &str) -> Refusal {
        match self {
            Self::Time => {
                let hint = "Raise the time limit, or analyse a part of the tree.";
                Refusal::new(Cause::Time, format!("the time limit ran out before {what} was complete"), hint)
            }
            Self::Steps | Self::Nodes => {
                let hint = "Analyse a part of the tree, or use the command line with a higher --memory-limit.";
                Refusal::new(Cause::Memory, format!("{what} outgrows the room allowed"), hint)
            }
        }
    }
}
