//! Applies keys and actions to the app. Nothing here knows a terminal.

mod bookmark;
mod browsing;
mod deciding;
mod dispatch;
mod editing;
mod finding;
mod gathering;
mod input;
mod jumping;
mod mining;
mod mouse;
mod moving;
mod protocols;
mod reloading;
mod starting;
mod typing;

pub use starting::Launch;
