//! The possible crashes, in the list and in detail.

use super::details::{add_code, add_rule};
use super::list::Entry;
use crate::base::{OrderedSet, text::count};
use crate::tui::component::Scene;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::file_name;
use crate::tui::widgets::Page;
use crate::workspace::{Landmark, Prediction};

/// The list ends after so many.
const MOST: usize = 100;

/// The first prediction of the crash with that index.
pub fn get(scene: &Scene, crash: usize) -> Option<&Prediction> {
    scene.forecast.as_ref()?.crashes.get(crash)?.first()
}

fn headline(prediction: &Prediction) -> Rich {
    Rich::marked(Role::Warning, "◇ ")
        .text(Role::Warning, &prediction.subject)
        .text(Role::Text, format!("{}.", prediction.predicate))
}

pub fn add_to_list(page: &mut Page<Entry>, scene: &Scene) {
    if scene.workspace.sources.iter().all(|source| source.is_slices()) {
        return;
    }
    page.gap();
    let Some(forecast) = &scene.forecast else {
        return page.prose(Rich::new(Role::Faint, "Trying other orders of the events…"));
    };
    if forecast.crashes.is_empty() || !forecast.search.is_complete() {
        let none = match (forecast.crashes.len(), scene.workspace.findings().all.len()) {
            (0, 0) => "No crash is predicted",
            (0, _) => "No other crash is predicted from what came before these",
            _ => "There may be more",
        };
        page.prose(Rich::new(Role::Faint, format!("{none}: {}.", forecast.extent())));
    }
    if !forecast.crashes.is_empty() {
        page.prose(Rich::new(
            Role::Warning,
            "Possible crashes: these have not happened, but could in another order",
        ));
    }
    for (crash, alike) in forecast.crashes.iter().enumerate().take(MOST) {
        let (first, entry) = (&alike[0], Entry::Prediction(crash));
        let names =
            OrderedSet::from_iter(alike.iter().map(|other| file_name(&other.account.trace)));
        let more = (names.len() > 1).then(|| format!(" and {} more", names.len() - 1));
        page.line(
            Rich::default()
                .qualifier(Role::Heading, names[0])
                .fixed(Role::Heading, more.unwrap_or_default()),
        );
        page.hanging(2, headline(first).to(entry));
        let mut add = |line: Rich| {
            page.hanging(2, Rich::marked(Role::Text, "  ").join(line).to(entry).continued())
        };
        add(Rich::new(Role::Text, &first.story));
        let site = first.account.site.as_ref();
        site.iter().for_each(|site| add(Rich::marked(Role::Faint, "at ").text(Role::Text, site)));
        if let Some(code) = site.and_then(|site| scene.code.files.line(site)) {
            add(Rich::marked(Role::Faint, "│ ").text(Role::Value, code));
        }
        first
            .remedies
            .iter()
            .take(1)
            .for_each(|remedy| add(Rich::new(Role::Sound, format!("To prevent it: {remedy}."))));
        first
            .doubts
            .iter()
            .take(1)
            .for_each(|doubt| add(Rich::new(Role::Faint, format!("But {doubt}."))));
    }
    if let Some(more @ 1..) = forecast.crashes.len().checked_sub(MOST) {
        let text = format!("`lifestate predict` lists {}.", count(more, "further possible crash"));
        page.prose(Rich::new(Role::Faint, text));
    }
}

pub fn details(scene: &Scene, prediction: &Prediction) -> Page<Entry> {
    let mut page = Page::default();
    page.hanging(2, headline(prediction));
    page.gap();
    page.heading("The schedule");
    let line = |event: &Landmark| {
        Rich::marked(Role::Faint, format!("{:6} ", event.position)).text(Role::Event, &event.title)
    };
    prediction
        .after
        .iter()
        .for_each(|after| page.line(line(after).extra(Role::Faint, "  so far as recorded")));
    prediction.schedule.iter().for_each(|event| page.line(line(event)));
    let call = Rich::marked(Role::Faint, format!("{:6}   ", prediction.account.position));
    page.line(call.text(Role::Violation, &prediction.subject));
    prediction.rule.iter().for_each(|&rule| add_rule(&mut page, scene, rule));
    for (heading, lines) in [("To prevent it", &prediction.remedies), ("But", &prediction.doubts)] {
        if !lines.is_empty() {
            page.gap();
            page.heading(heading);
            lines.iter().for_each(|line| page.hanging(2, Rich::new(Role::Text, line)));
        }
    }
    prediction.account.site.iter().for_each(|site| add_code(&mut page, scene, site));
    page
}
