//! The lines of the list of findings.

use super::predictions;
use crate::base::{Set, text::count};
use crate::tui::component::Scene;
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::{file_name, recording_name};
use crate::tui::widgets::Page;
use crate::workspace::{Chapter, Gravity, Incident, Telling, Trouble, Workspace};

/// The list ends after so many troubles, and a trouble after so many of its incidents.
const MOST_TROUBLES: usize = 300;
const MOST_REPEATS: usize = 200;
/// A heading names so many recordings.
const NAMED: usize = 3;

/// What a line of the list belongs to. Troubles are numbered through all chapters.
#[derive(Clone, Copy, Debug)]
pub enum Entry {
    Error(usize),
    /// The index of a possible crash.
    Prediction(usize),
    Trouble {
        number: usize,
        gravity: Gravity,
        first: Incident,
    },
    Repeat {
        number: usize,
        gravity: Gravity,
        incident: Incident,
    },
}

impl Entry {
    pub fn incident(self) -> Option<Incident> {
        match self {
            Self::Error(_) | Self::Prediction(_) => None,
            Self::Trouble { first: incident, .. } | Self::Repeat { incident, .. } => Some(incident),
        }
    }
}

pub fn gravity_mark(gravity: Gravity) -> (Role, &'static str) {
    match gravity {
        Gravity::Violation => (Role::Violation, "! "),
        Gravity::Unexplained => (Role::Violation, "? "),
        Gravity::StuckThrow | Gravity::Stuck | Gravity::StuckByCandidate => (Role::Stuck, "✗ "),
        Gravity::InDoubt | Gravity::MaybeRecorder => (Role::Warning, "~ "),
    }
}

pub fn sentence(telling: &Telling, gravity: Gravity) -> Rich {
    let (role, mark) = gravity_mark(gravity);
    Rich::marked(role, mark).text(role, &telling.subject).text(Role::Text, &telling.predicate)
}

pub fn title(scene: &Scene) -> Rich {
    let (workspace, book) = (&scene.workspace, scene.workspace.book());
    let rules = Vec::from_iter(book.file_names().map(file_name)).join(", ");
    let rules = if rules.is_empty() { "the built-in rules" } else { &rules };
    Rich::from("What went wrong")
        .text(Role::Text, format!(" in {}", count(workspace.sources.len(), "recording")))
        .extra(Role::Text, format!(" · by {rules}"))
}

pub fn page(scene: &Scene, unfolded: &Set<usize>) -> Page<Entry> {
    let (mut page, workspace) = (Page::default(), &scene.workspace);
    for (index, error) in scene.errors.iter().enumerate() {
        let line = Rich::marked(Role::Violation, "error: ").text(Role::Text, error.headline());
        page.hanging(2, line.to(Entry::Error(index)));
    }
    let (overview, mut part, mut numbers) =
        (workspace.overview(), Gravity::Stuck, 0..MOST_TROUBLES);
    if overview.troubles().next().is_none_or(|first| first.gravity > Gravity::Stuck) {
        page.gap();
        all_clear(&mut page, scene);
    }
    for chapter in &overview.chapters {
        if numbers.is_empty() {
            break;
        }
        let now = chapter.troubles[0].gravity.part();
        if part == Gravity::Stuck && now != part {
            predictions::add_to_list(&mut page, scene);
        }
        page.gap();
        if std::mem::replace(&mut part, now) != now {
            page.prose(Rich::new(Role::Warning, part_heading(now)));
        }
        page.line(chapter_heading(workspace, chapter));
        for (trouble, number) in chapter.troubles.iter().zip(numbers.by_ref()) {
            add_trouble(&mut page, scene, trouble, number);
            if unfolded.contains(&number) {
                add_repeats(&mut page, workspace, trouble, number);
            }
        }
    }
    if part == Gravity::Stuck {
        predictions::add_to_list(&mut page, scene);
    }
    if let Some(more @ 1..) = overview.troubles().count().checked_sub(MOST_TROUBLES) {
        let key = scene.key(Action::NextStuck);
        page.gap();
        page.prose(Rich::new(
            Role::Faint,
            format!("{more} more are not listed; {key} in Browse visits all."),
        ));
    }
    page
}

/// Says only of what was checked that it is sound.
fn all_clear(page: &mut Page<Entry>, scene: &Scene) {
    let (workspace, tally) = (&scene.workspace, scene.workspace.tally());
    let [browse, mine] = [Action::ShowBrowse, Action::Mine].map(|action| scene.key(action));
    if workspace.sources.is_empty() {
        return page
            .prose(Rich::from("No trace is loaded. Name one beside the rules to check it."));
    }
    match tally.checked() {
        0 => page.prose(Rich::new(
            Role::Warning,
            format!("Nothing crashed, but {}.", workspace.book().nothing_checked()),
        )),
        checked => page.hanging(
            2,
            Rich::marked(Role::Sound, "✓ ").text(
                Role::Text,
                format!(
                    "Nothing crashed, and {} of the {} that have rules are sound.",
                    tally.sound,
                    count(checked, "slice")
                ),
            ),
        ),
    }
    page.hanging(
        2,
        Rich::new(
            Role::Faint,
            format!("  {browse} browses the calls, and {mine} there mines rules for a type."),
        ),
    );
}

fn part_heading(part: Gravity) -> &'static str {
    match part {
        Gravity::StuckByCandidate => "Stuck only under undecided candidates, which may be at fault",
        Gravity::MaybeRecorder => "Perhaps caused by the recorder, which leaves out some callbacks",
        _ => "In doubt: these may be no misuse",
    }
}

fn chapter_heading(workspace: &Workspace, chapter: &Chapter) -> Rich {
    let name = |&source: &usize| {
        let path = &*workspace.sources[source].name;
        let namesakes =
            workspace.sources.iter().filter(|other| file_name(&other.name) == file_name(path));
        if namesakes.count() > 1 { path } else { file_name(path) }
    };
    let marked = |source: &usize| match workspace.sources[*source].trace.predicted.is_empty() {
        true => name(source).to_owned(),
        false => format!("{} (predicted)", name(source)),
    };
    let names = Vec::from_iter(chapter.sources.iter().take(NAMED).map(marked)).join(", ");
    let line = Rich::default().qualifier(Role::Heading, names);
    match chapter.sources.len().saturating_sub(NAMED) {
        0 => line,
        more => line.fixed(Role::Heading, format!(" and {more} more")),
    }
}

fn add_trouble(page: &mut Page<Entry>, scene: &Scene, trouble: &Trouble, number: usize) {
    let (first, gravity) = (trouble.incidents[0], trouble.gravity);
    let (telling, entry) =
        (Telling::new(&scene.workspace, first, gravity), Entry::Trouble { number, gravity, first });
    page.hanging(2, sentence(&telling, gravity).to(entry));
    let mut add =
        |line: Rich| page.line(Rich::marked(Role::Text, "  ").join(line).to(entry).continued());
    telling
        .exception
        .iter()
        .for_each(|text| add(Rich::new(Role::Exception, text.trim_start_matches("it threw "))));
    let mut place = whereabouts(&scene.workspace, &telling, first);
    if trouble.incidents.len() > 1 {
        place = place.aside().fixed(Role::Heading, format!("×{}", trouble.incidents.len()));
    }
    add(place);
    if let Some(code) = telling.site.and_then(|site| scene.code.files.line(&site)) {
        add(Rich::marked(Role::Faint, "│ ").text(Role::Value, code));
    }
}

/// The source line, or as near to one as the recording gets.
fn whereabouts(workspace: &Workspace, telling: &Telling, incident: Incident) -> Rich {
    let position = workspace.sources[incident.source].trace[incident.row].position;
    let inside = telling.inside.as_ref().map(|callback| format!("inside {callback}"));
    match (&telling.site, inside) {
        (Some(site), inside) => Rich::marked(Role::Faint, "at ")
            .qualifier(Role::Text, site)
            .extra(Role::Faint, inside.map(|text| format!(", {text}")).unwrap_or_default()),
        (None, Some(inside)) => {
            Rich::new(Role::Text, inside).extra(Role::Faint, format!(", at position {position}"))
        }
        (None, None) => Rich::new(Role::Faint, format!("at position {position}")),
    }
}

fn add_repeats(page: &mut Page<Entry>, workspace: &Workspace, trouble: &Trouble, number: usize) {
    for &incident in trouble.incidents.iter().take(MOST_REPEATS) {
        let source = &workspace.sources[incident.source];
        let recording = incident.step.and_then(|(at, _)| recording_name(workspace, at));
        let object = incident.step.map(|(at, _)| format!("  {}", workspace.slice(at).title()));
        let line = Rich::marked(Role::Text, "    ")
            .qualifier(Role::Text, recording.unwrap_or(file_name(&source.name)))
            .fixed(Role::Text, format!(":{}", source.trace[incident.row].position))
            .extra(Role::Faint, object.unwrap_or_default());
        page.line(line.to(Entry::Repeat { number, gravity: trouble.gravity, incident }));
    }
    if let Some(more @ 1..) = trouble.incidents.len().checked_sub(MOST_REPEATS) {
        page.line(Rich::new(Role::Faint, format!("    and {more} more")));
    }
}
