//! What the explorer is put together from. A [`View`] is a screen, and only reads the workspace.
//! A [`Tool`] works in every view, and may change it. Each keeps its state to itself, and reaches
//! the others by a [`Request`].

mod bookmark;
mod outbox;
pub mod paned;
mod request;
mod scene;
mod stage;
mod tool;
mod view;

pub use bookmark::{Bookmark, Places, Whereabouts};
pub use outbox::{Errand, Job, Offer, Outbox, Popup};
pub use paned::Paned;
pub use request::{Request, Ruling, RulingKind, Target};
pub use scene::Scene;
pub use stage::Stage;
pub use tool::{Fact, Tool};
pub use view::{Arrival, Door, Mover, Pointer, Selection, Surface, Update, View};
