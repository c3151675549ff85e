//! static_trees
