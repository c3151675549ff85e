//! The page: text on the left, its meaning on the right. It draws; its workers parse and analyse.

mod address;
mod advanced;
mod editor;
mod fields;
mod files;
mod gallery;
mod glue;
mod guide;
mod language;
mod library;
mod pool;
mod problems;
mod question;
mod results;
mod runner;
mod session;
mod share;
mod shell;
mod state;
mod status;
mod store;
mod toolbar;
mod views;
mod widgets;

fn main() {
    console_error_panic_hook::set_once();
    leptos::mount::mount_to_body(shell::Shell);
}
