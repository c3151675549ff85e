//! tensor_trees
