//! The explorer. A module imports only from those above it in this list.
//!
//! - `look`, `keys`, `settings`, `terminal`: colours, the key table, and the real terminal
//! - `widgets`: lists, dialogs and the prompt
//! - `shared`: what several views say in the same way
//! - `component`: what a view and a tool are, and how they reach each other
//! - `views`: one folder for each screen
//! - `tools`: what works in every view, such as verdicts and search
//! - `app`: routes keys and requests
//! - `memory`, `launch`, `loading`, `run`: join the app to the files and the terminal

mod app;
mod component;
mod keys;
mod launch;
mod loading;
mod look;
mod memory;
mod run;
mod settings;
mod shared;
mod terminal;
#[cfg(test)]
mod tests;
mod tools;
mod views;
mod widgets;

pub use launch::Launch;
pub use run::run;
pub use settings::Settings;
