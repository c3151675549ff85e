//! The engines through their one door, `analyze`. One binary, because each costs a link.

mod altarica;
mod chain;
mod dynamic;
mod languages;
mod nets;
mod static_trees;
mod support;
mod tensor_systems;
mod tensor_trees;
