//! Everything between a user's bytes and a model: readers, links, editing, and the command line.

mod command_line;
mod conversion;
mod editing;
mod files;
mod formats;
mod galileo;
mod limits;
mod links;
mod open_psa;
mod support;
