//! The symbols and short forms that mean the same in every view.

use crate::base::Problem;
use crate::rules::RuleId;
use crate::triage::Verdict;
use crate::tui::look::{Rich, Role};
use crate::workspace::{Grade, Rulebook, SliceRef, Workspace};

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

/// A rule's verdict as a symbol. An undecided candidate has `?`, as in its file.
pub fn verdict_mark(book: &Rulebook, rule: RuleId) -> (Role, &'static str) {
    match book.verdict(rule) {
        Verdict::Accepted => (Role::Sound, "✓"),
        Verdict::Direct => (Role::Sound, "★"),
        Verdict::Rejected => (Role::Stuck, "✗"),
        Verdict::Undecided => (Role::Faint, if book.is_candidate(rule) { "?" } else { " " }),
    }
}

/// A problem on one line, where the file's path gives way before the cause does.
pub fn problem_line(problem: &Problem) -> Rich {
    let headline = problem.headline();
    let (place, cause) = headline.split_at(headline.len() - problem.cause.len());
    Rich::default().qualifier(Role::Warning, place).text(Role::Warning, cause)
}

/// A path without its folders.
pub fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}
