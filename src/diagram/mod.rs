//! Rules drawn as a lifecycle diagram: a column of boxes, arrows between them, and words beside them.
//!
//! `subjects` names the messages, `boxing` gives them boxes in the `order` from top to bottom, and
//! `model` adds arrows and `notes`. Of the arrows, `spine` runs some straight down and `lanes` routes
//! others around. `wrap` sets the words, `layout` gives all their rows and columns, and `paint` draws.

mod boxing;
mod canvas;
mod drawing;
mod lanes;
mod layout;
mod marks;
mod model;
mod notes;
mod order;
mod paint;
mod spine;
mod subjects;
#[cfg(test)]
mod tests;
mod wrap;

pub use boxing::GivenRule;
pub use drawing::{BoxKind, Drawing, Part, Span};
pub use layout::LEAST_WIDTH;
pub use marks::{LEGEND, to_ascii};
pub use model::Diagram;

impl Diagram {
    /// No line is wider than `width`, which counts as at least [`LEAST_WIDTH`]. With a `height`, it
    /// is the roomiest form that fits. If none does it has to be scrolled, so it is the roomiest.
    pub fn draw(&self, width: usize, height: Option<usize>) -> Drawing {
        paint::paint(self, &layout::Layout::new(self, width, height))
    }
}
