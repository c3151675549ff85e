//! Boolean engines.
