//! Guarded transition systems.

pub(crate) struct GuardedSystem {}
