//! The symbols and short forms that mean the same in every view.

use crate::base::{Problem, text::count};
use crate::rules::RuleId;
use crate::triage::{Consequence, Impact, Verdict};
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
    match workspace.check(at.group).grade(at.slice) {
        None | Some(Grade::Sound) if workspace.findings().has_unexplained(at) => {
            (Role::Violation, "? ")
        }
        grade => grade_mark(grade),
    }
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

/// Completes "Accepting …". What it does to the export comes first, since that is what lasts.
pub fn consequence_line(Consequence { exported, in_force }: Consequence) -> Rich {
    let told = |impact: Impact| match impact {
        Impact { frees: 0, sticks: 0 } => Rich::new(Role::Faint, "changes no slice"),
        Impact { frees: 0, sticks } => {
            Rich::new(Role::Removed, format!("sticks {}", count(sticks, "slice")))
        }
        Impact { frees, sticks: 0 } => {
            Rich::new(Role::Added, format!("frees {}", count(frees, "slice")))
        }
        _ if impact.sticks > impact.frees => Rich::new(Role::Removed, impact.to_string()),
        _ => Rich::new(Role::Added, impact.to_string()),
    };
    if exported == in_force {
        return told(exported);
    }
    let export = told(exported).text(Role::Text, " in the export");
    match in_force == Impact::default() {
        true => export,
        false => export.extra(
            Role::Text,
            format!(", and {} beside the undecided candidates", told(in_force).plain()),
        ),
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

/// The recording that a slice is from, if there are others that it could be from.
pub fn recording_name(workspace: &Workspace, at: SliceRef) -> Option<&str> {
    let name = &*workspace.slice(at).recording.name;
    let is_only = matches!(&workspace.sources[..], [only] if only.name == name);
    Some(file_name(name)).filter(|name| !is_only && !name.is_empty())
}

/// "2 of 5 triaged", if there are candidates.
pub fn progress(book: &Rulebook) -> Option<String> {
    let all = book.set().ids().filter(|&rule| book.is_candidate(rule)).count();
    (all > 0).then(|| format!("{} of {all} triaged", all - book.undecided_count()))
}
