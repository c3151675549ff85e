//! tensor_systems
