//! altarica
