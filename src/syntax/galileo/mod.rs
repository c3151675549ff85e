//! galileo
