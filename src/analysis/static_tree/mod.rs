//! static_tree
