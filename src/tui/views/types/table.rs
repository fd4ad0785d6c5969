//! The paper's data-set table, with the slices' statuses and the progress of triage.

use crate::slice::Summary;
use crate::triage::Verdict;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::Listing;
use crate::workspace::Workspace;

/// Heading, width, and the least width of the pane at which it is shown.
const COLUMNS: [(&str, usize, usize); 10] = [
    ("slices", 7, 0),
    ("len", 7, 60),
    ("evts", 5, 60),
    ("cis", 4, 60),
    ("space", 6, 70),
    ("rules", 6, 0),
    ("sound", 6, 50),
    ("viol", 5, 50),
    ("stuck", 6, 0),
    ("triaged", 8, 70),
];

pub fn listing<'a>(
    workspace: &'a Workspace,
    groups: &'a [usize],
    width: usize,
) -> Listing<'a, usize> {
    let row = move |name: Rich, cells: [(Role, String); 10]| {
        let shown = COLUMNS.iter().zip(cells).filter(|((.., least), _)| width >= *least);
        let cells = shown.fold(Rich::default(), |line, (&(_, width, _), (role, text))| {
            line.fixed(role, format!(" {text:>0$}", width - 1))
        });
        name.padded(width.saturating_sub(cells.width()).min(64)).join(cells)
    };
    let book = workspace.book();
    let header = row(
        Rich::new(Role::Heading, "type"),
        COLUMNS.map(|(heading, ..)| (Role::Heading, heading.to_owned())),
    );
    Listing::new(Rich::new(Role::Text, "Types"), groups.len(), move |index| {
        let check = workspace.check(groups[index]);
        let (data, tally) = (Summary::of(&check.group), check.tally);
        let candidates = || {
            check
                .protocol
                .links
                .iter()
                .map(|link| link.rule)
                .filter(|&rule| book.is_candidate(rule))
        };
        let decided = candidates().filter(|&rule| book.verdict(rule) != Verdict::Undecided).count();
        let number = |role, number: usize| {
            if number > 0 { (role, number.to_string()) } else { (Role::Faint, "·".to_owned()) }
        };
        let short = workspace.short_name(groups[index]);
        let full =
            format!("{}{}", data.r#type, short.find(['+', ' ']).map_or("", |at| &short[at..]));
        let name = if width < 100 { short } else { &full };
        let cells = [
            number(Role::Text, data.slices),
            if data.slices > 0 {
                (Role::Text, format!("{:.1}", data.mean_length))
            } else {
                number(Role::Text, 0)
            },
            number(Role::Text, data.events),
            number(Role::Text, data.callins),
            number(Role::Text, data.rule_space as usize),
            number(Role::Text, check.stepper.links().len()),
            number(Role::Sound, tally.sound),
            number(Role::Violation, tally.violations),
            number(Role::Stuck, tally.stuck + tally.in_doubt),
            if candidates().next().is_some() {
                (Role::Text, format!("{decided}/{}", candidates().count()))
            } else {
                number(Role::Text, 0)
            },
        ];
        row(Rich::default().type_name(Role::Text, name), cells).to(groups[index])
    })
    .with_header(header)
}
