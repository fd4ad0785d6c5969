//! The parts that screens are made of. They know nothing of traces and rules.

mod canvas;
mod deck;
mod dialog;
mod history;
pub mod layout;
mod list;
mod prompt;
mod scroll;
mod sheet;

pub use canvas::{Canvas, Frame};
pub use deck::Deck;
pub use dialog::{Dialog, Reply};
pub use history::PromptHistory;
pub use list::{Cursor, Item, Listing, Page};
pub use prompt::{Advice, Answer, Completion, Prompt, Typed};
pub use scroll::{Motion, Scroll, Seek};
pub use sheet::Sheet;
