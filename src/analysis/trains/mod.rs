//! trains

mod system;

pub(crate) use system::answer_system;
