//! The lines above and below the panes.

use crate::base::text::count;
use crate::rules::Mode;
use crate::triage::Verdict;
use crate::tui::app::{App, Saving, problem_line};
use crate::tui::browse::rows;
use crate::tui::keys::{Action, BINDINGS};
use crate::tui::layout::View;
use crate::tui::look::{Rich, Role};
use crate::workspace::FindingKind;

pub fn header(app: &App) -> Rich {
    let line = app.tabs().into_iter().fold(Rich::default(), |line, (_, label)| line.join(label));
    let (book, tally) = (app.workspace.book(), app.workspace.tally());
    let candidates = || book.set().ids().filter(|&rule| book.is_candidate(rule));
    let (decided, total) = (
        candidates().filter(|&rule| book.verdict(rule) != Verdict::Undecided).count(),
        candidates().count(),
    );
    let problems = match (app.errors.len(), app.warnings.len()) {
        (0, 0) => None,
        (0, warnings) => Some(count(warnings, "warning")),
        (errors, _) => Some(count(errors, "error")),
    };
    let findings = app.workspace.findings();
    let number = |kind| Some(findings.count(kind)).filter(|&number| number > 0);
    let facts = [
        (Role::Stuck, number(FindingKind::Stuck).map(|number| format!("{number} stuck"))),
        (Role::Violation, number(FindingKind::Violation).map(|number| count(number, "violation"))),
        (
            Role::Violation,
            number(FindingKind::Unexplained).map(|number| format!("{number} unexplained")),
        ),
        (Role::Warning, (tally.in_doubt > 0).then(|| format!("{} in doubt", tally.in_doubt))),
        (
            Role::Sound,
            (findings.all.is_empty() && tally.sound > 0).then(|| format!("{} sound", tally.sound)),
        ),
        (Role::Faint, (tally.checked() == 0).then(|| "nothing checked".to_owned())),
        (Role::Heading, (book.policy.mode == Mode::Closed).then(|| "closed".to_owned())),
        (Role::Heading, book.policy.accepted_only.then(|| "accepted only".to_owned())),
        (Role::Text, (total > 0).then(|| format!("{decided} of {total} triaged"))),
        (Role::Warning, (app.saving != Saving::Expected).then(|| "not saving".to_owned())),
        (
            Role::Warning,
            problems.map(|problems| format!("{problems} ({})", app.key(Action::Messages))),
        ),
        (Role::Faint, app.reload.is_following.then(|| "following".to_owned())),
    ];
    // A fact is shown whole or not at all.
    let mut line = line.aside();
    for (index, (role, fact)) in
        facts.into_iter().filter_map(|(role, fact)| Some((role, fact?))).enumerate()
    {
        let fact = Rich::marked(Role::Faint, if index > 0 { " · " } else { "" }).fixed(role, fact);
        if line.width() + fact.width() <= app.screen.width.into() {
            line = line.join(fact);
        }
    }
    line
}

pub fn status(app: &App) -> Rich {
    let text = match (&app.notice, &app.saving, &app.walk) {
        (Some(notice), ..) => notice.clone(),
        _ if let Some(mining) = &app.mining => Rich::new(
            Role::Heading,
            format!("Mining {}: {}%", mining.name, mining.progress.percent()),
        )
        .text(Role::Text, format!("  {} cancels", app.key(Action::Escape))),
        (_, Saving::Blocked(problem), _) => {
            problem_line(problem).fixed(Role::Text, "; use --triage FILE")
        }
        (.., Some(walk)) if app.view == View::Browse && !walk.tree.line().is_fold() => {
            rows::call(walk.trace(&app.workspace), walk.tree.row(), false)
        }
        _ => Rich::default(),
    };
    Rich::marked(Role::Text, " ").join(text)
}

/// As many of the useful keys as fit; help and quit always do.
pub fn footer(app: &App, width: usize) -> Rich {
    let hint = |action: Action| {
        Rich::marked(Role::Key, format!(" {}", app.key(action)))
            .fixed(Role::Text, format!(" {} ", action.binding().hint))
    };
    let useful = BINDINGS
        .iter()
        .filter(|binding| !binding.hint.is_empty() && app.is_useful(binding.action))
        .map(|binding| binding.action);
    let (last, others): (Vec<Action>, Vec<Action>) =
        useful.partition(|action| matches!(action, Action::Help | Action::Quit));
    let ending = last.into_iter().map(hint).fold(Rich::default(), Rich::join);
    let mut room = width.saturating_sub(ending.width());
    let fitting = others
        .into_iter()
        .map(hint)
        .take_while(|hint| room.checked_sub(hint.width()).map(|left| room = left).is_some());
    fitting.fold(Rich::default(), Rich::join).join(ending)
}
