//! The lines of the call tree.

use ratatui::layout::Rect;

use super::Walk;
use super::tree::Line;
use crate::base::text::count;
use crate::trace::{Kind, Outcome, Row, Trace, java::simple_name};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::{file_name, grade_mark};
use crate::tui::widgets::{Sheet, layout::text_area};
use crate::workspace::Workspace;

/// How many members of a fold are looked at, and named.
const SAMPLED: usize = 64;
const NAMED: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Full,
    /// For a call that only passes through.
    Quiet,
}

/// Kind, name and arguments; then, as room allows, result, receiver, site and thread.
pub fn call(trace: &Trace, row: Row, tone: Tone) -> Rich {
    let (call, is_quiet) = (&trace[row], tone == Tone::Quiet);
    let (class, name) = (&trace[trace[call.method].class], trace.method_name(call));
    let role = match call.kind {
        _ if is_quiet => Role::Faint,
        Kind::Callin => Role::Callin,
        Kind::Event | Kind::Callback => Role::Event,
        Kind::Heading => Role::Heading,
    };
    let mut line = Rich::default();
    if call.kind != Kind::Heading {
        line = line.fixed(Role::Faint, format!("{} ", trace.kind_word(call)));
    }
    if !class.is_empty() {
        line = line.qualifier(
            if is_quiet { Role::Faint } else { Role::Text },
            format!("{}.", simple_name(class)),
        );
    }
    line = line.text(role, name);
    if let Some(arguments) =
        trace.arguments(call).strip_prefix('(').and_then(|text| text.strip_suffix(')'))
    {
        line = line.params(Role::Value, arguments);
    }
    if let Some(outcome) = trace.outcome_text(call) {
        let role = match call.outcome {
            Outcome::Returned(_) => Role::Value,
            Outcome::Threw(_) => Role::Exception,
            Outcome::Unfinished => Role::Warning,
        };
        line = line.extra(role, format!(" {outcome}"));
    }
    let remarks = [
        trace.thread_text(call).filter(|_| call.depth == 0),
        trace.receiver_text(call),
        trace.site_text(call).filter(|_| call.kind == Kind::Callin),
    ];
    remarks
        .into_iter()
        .flatten()
        .fold(line, |line, remark| line.extra(Role::Faint, format!("  {remark}")))
}

/// The tree's pane.
pub fn sheet(workspace: &Workspace, walk: &mut Walk, area: Rect) -> Sheet {
    let text = text_area(area);
    let window = walk.tree.window(text.height.into());
    let cursor = window.iter().position(|&line| line == walk.tree.line());
    let (trace, row) = (walk.trace(workspace), walk.tree.row());
    let predicted = trace.predicted_run(row);
    let mut title = Rich::marked(
        Role::Text,
        match (predicted.is_some(), walk.narrowing.slice_only) {
            (true, true) => "Predicted run · slice only",
            (true, false) => "Predicted run",
            (false, true) => "Slice only",
            (false, false) => "Call tree",
        },
    );
    if let Some(&fork) = predicted.and_then(|run| run.moved.first()) {
        title = title.text(Role::Text, format!(" · fork at {}", trace[fork].position));
    }
    if let Some(filter) = &walk.narrowing.filter {
        title = title.text(Role::Text, format!(" · filter {}", filter.text));
    }
    let name = file_name(&workspace.sources[walk.source].name);
    let (passed, all) = (row + 1, trace.rows().end);
    Sheet {
        area,
        title: title.extra(Role::Text, format!(" · {name}")),
        lines: window
            .iter()
            .map(|&shown| line(workspace, walk, shown, text.width.into()))
            .collect(),
        cursor: cursor.map_or(0..0, |index| index..index + 1),
        extent: Some(format!("{}%", u64::from(passed) * 100 / u64::from(all))),
        is_active: false,
        has_bar: true,
    }
}

fn line(workspace: &Workspace, walk: &Walk, line: Line, width: usize) -> Rich {
    let (trace, outline) = (walk.trace(workspace), walk.tree.outline());
    let (row, is_open) = (outline[line.first].row, walk.tree.folds.shows_children(line));
    let hidden = row..if is_open { row + 1 } else { trace[outline[line.last].row].end };
    let steps = walk.steps_within(hidden.clone());
    let finding = walk.finding.as_ref();
    let cause = finding.and_then(|finding| finding.why.fired()).map(|(_, step)| step);
    // A call's start and its end can both be steps.
    let own_steps = steps.iter().take_while(|&&(step_row, _)| step_row == row && !line.is_fold());
    let own_step = own_steps.map(|&(_, number)| number as usize).min_by_key(|&number| {
        (
            finding.is_none_or(|finding| finding.number != number),
            cause != Some(number),
            number != walk.step,
        )
    });

    let is_crash = !line.is_fold() && workspace.findings().is_unexplained(walk.source, trace, row);
    let (role, mark) = match own_step {
        _ if is_crash => (Role::Violation, "? "),
        Some(number) if finding.is_some_and(|finding| finding.number == number) => {
            grade_mark(finding.map(|finding| finding.grade))
        }
        Some(_) if own_step == cause => (Role::Stuck, "◆ "),
        Some(_) => (Role::Step, "● "),
        None => (Role::Step, if steps.is_empty() { "  " } else { "○ " }),
    };
    let digits = trace[trace.rows().end - 1].position.max(trace[row].position).to_string().len();
    let (depth, room) = (trace[row].depth as usize, width / 8);
    let indent = if depth <= room {
        "  ".repeat(depth)
    } else {
        format!("{:>1$} ", format!("+{depth}"), (2 * room).saturating_sub(1))
    };
    let handle = match (is_open, line.is_fold() || outline.has_children(line.first)) {
        (true, _) => "▾ ",
        (false, true) => "▸ ",
        (false, false) => "  ",
    };
    let start = Rich::marked(role, mark)
        .fixed(Role::Faint, format!("{:digits$} {indent}{handle}", trace[row].position));
    if line.is_fold() {
        return start.join(fold(trace, walk, line));
    }
    let tone = if outline[line.first].is_pass_through { Tone::Quiet } else { Tone::Full };
    let mut text = start.join(call(trace, row, tone));
    // An event's name may be a mere code; its first callback says more.
    if trace[row].kind == Kind::Event && hidden.len() > 1 {
        text = text.text(Role::Text, format!(" → {}", trace.method_name(&trace[row + 1])));
    }
    if let Some(note) = move_note(trace, row) {
        return text.aside().fixed(Role::Warning, note);
    }
    match own_step {
        Some(number) => text.aside().fixed(Role::Step, format!("step {number}")),
        None if hidden.len() > 1 => {
            text.aside().fixed(Role::Faint, count(hidden.len() - 1, "call"))
        }
        None => text,
    }
}

/// For an event that a prediction has moved.
fn move_note(trace: &Trace, row: Row) -> Option<String> {
    let origin = Some(trace.moved_from(row)?).filter(|&origin| origin != trace[row].position);
    let is_first = trace.predicted_run(row)?.moved.first() == Some(&row);
    let from = origin.map(|position| format!(" from {position}")).unwrap_or_default();
    Some(format!("{}moved{from}", if is_first { "fork: " } else { "" }))
}

fn fold(trace: &Trace, walk: &Walk, line: Line) -> Rich {
    let outline = walk.tree.outline();
    let (first, last) = (&outline[line.first], &outline[line.last]);
    let loud = last.loud_ordinal - first.loud_ordinal + u32::from(!last.is_pass_through);

    let mut names: Vec<&str> = Vec::new();
    for node in outline
        .members(line)
        .filter(|&node| loud == 0 || !outline[node].is_pass_through)
        .take(SAMPLED)
    {
        let row = outline[node].row;
        let named =
            if trace[row].kind == Kind::Event && trace[row].end > row + 1 { row + 1 } else { row };
        let name = trace.method_name(&trace[named]);
        if !names.contains(&name) && names.len() <= NAMED {
            names.push(if names.len() < NAMED { name } else { "…" });
        }
    }
    let calls = (trace[last.row].end - first.row) as usize;
    match loud {
        0 => Rich::marked(Role::Faint, format!("×{} ", last.ordinal - first.ordinal + 1))
            .text(Role::Faint, format!("pass-through: {}", names.join(", "))),
        _ => Rich::marked(Role::Heading, format!("×{loud} "))
            .text(Role::Text, names.join(", "))
            .aside()
            .fixed(Role::Faint, count(calls, "call")),
    }
}
