//! The Browse view: the slices, the call tree and the stepper, around one cursor.

mod crash;
pub mod details;
mod filter;
pub mod rows;
mod slices;
mod source;
pub mod stepper;
pub mod timeline;
mod walk;
pub mod why;

pub use filter::{CallFilter, Matcher};
pub use slices::{SliceEntry, SliceList};
pub use source::{SourceRoot, Sources};
pub use walk::{Outlines, Walk};

use super::look::Role;
use crate::workspace::{Grade, SliceRef, Workspace};

/// A slice's grade as a symbol; one that is not checked has none.
pub fn grade_mark(grade: Option<Grade>) -> (Role, &'static str) {
    match grade {
        Some(Grade::Stuck) => (Role::Stuck, "✗ "),
        Some(Grade::Violation) => (Role::Violation, "! "),
        Some(Grade::InDoubt) => (Role::Warning, "~ "),
        Some(Grade::Sound) => (Role::Sound, "✓ "),
        None => (Role::Faint, "· "),
    }
}

pub fn slice_mark(workspace: &Workspace, at: SliceRef) -> (Role, &'static str) {
    grade_mark(workspace.check(at.group).grade(at.slice))
}
