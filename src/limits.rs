//! Every limit on input and work. docs/limits.md tabulates them, and a test keeps the two in step.

/// Bytes in a model's text.
pub const TEXT_BYTES: usize = 32 << 20;
/// Bytes that a share link may inflate to.
pub const LINK_BYTES: usize = 4 << 20;
/// Depth of brackets, formulas, blocks and XML elements. Only this depth is ever recursed on.
pub const NESTING: usize = 200;
/// Gates and events, places and transitions, or variables and transitions after expansion.
pub const ELEMENTS: usize = 1_000_000;
/// Terms in a formula of time, once its parameters are put in.
pub const FORMULA_TERMS: usize = 10_000;
/// Terms in a net or an AltaRica model, once its classes, operators and synchronisations are expanded.
pub const SYSTEM_TERMS: usize = 5_000_000;
/// Bytes in the dotted path of an Open-PSA container, which every name inside it repeats.
pub const PATH_BYTES: usize = 1_000;
/// Phases of one Erlang event.
pub const PHASES: usize = 1_000;
/// Periodic tests of one event in a mission that is averaged over.
pub const TESTS: usize = 100_000;
/// Instantaneous states that one timed move may lead through.
pub const INSTANT_STATES: usize = 4_000_000;
/// Events in one common-cause group; all but the beta model expand into `2^n - 1` events.
pub const COMMON_CAUSE_MEMBERS: usize = 12;
/// State variables on which a measure of a net or an AltaRica model may depend in the tensor engine.
pub const DESCRIPTOR_VARIABLES: usize = 1_000;
/// Values that one of them may take there.
pub const DESCRIPTOR_VALUES: usize = 256;
/// Closed classes, dead states aside, in which the tensor engine follows a chain into the long run.
pub const DESCRIPTOR_CLASSES: usize = 256;
/// Immediate transitions that the tensor engine follows within one instant.
pub const DESCRIPTOR_INSTANT: usize = 10_000;
/// Diagnostics reported for one text.
pub const DIAGNOSTICS: usize = 200;
/// Times in one request, and points on one curve.
pub const TIMES: usize = 2_000;
/// The tightest relative tolerance that double precision lets the engines honour.
pub const TOLERANCE: f64 = 1e-12;
/// Seconds after which a request with no time limit of its own is given up.
pub const SECONDS: f64 = 600.0;
/// Seconds for which such a request goes on tightening bounds that it already has.
pub const PATIENCE_SECONDS: f64 = 45.0;
/// Bytes that the engines may hold, unless the request says otherwise.
pub const MEMORY_BYTES: usize = if usize::BITS == 32 { 1_500 << 20 } else { 4_000 << 20 };
/// Nodes of the decision diagram from which a tree's tensor trains are built.
pub const TRAIN_DIAGRAM_NODES: usize = 2_000_000;
/// Rank of a tensor train at one node of a bond.
pub const TRAIN_RANK: usize = 500;
