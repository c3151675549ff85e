//! Models, valid by construction. They know neither the text they came from nor any engine.

pub(crate) mod declared;
pub(crate) mod expression;
pub(crate) mod law;
pub(crate) mod net;
pub(crate) mod system;
pub(crate) mod tree;

/// A model of any language.
pub(crate) enum Model {
    Tree(tree::FaultTree),
    /// A Petri net or an AltaRica model.
    System(Box<system::GuardedSystem>),
}
