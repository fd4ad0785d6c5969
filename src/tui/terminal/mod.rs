//! The real terminal: its modes, its output, and the threads that listen to it.

mod decoder;
mod events;
mod keyboard;
mod modes;
mod screen;
mod watch;

pub use events::{Event, listen};
pub use modes::{Modes, is_usable};
pub use screen::Screen;
pub use watch::Watch;
