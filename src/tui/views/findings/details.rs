//! More about the selected finding, where the screen has room for it.

use super::list::{Entry, gravity_mark, sentence};
use super::predictions;
use crate::rules::RuleId;
use crate::tui::component::Scene;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::Page;
use crate::workspace::Telling;

const CODE_LINES: usize = 9;
const LAST_STEPS: usize = 4;

pub fn page(scene: &Scene, entry: Option<Entry>) -> Page<Entry> {
    let (workspace, mut page) = (&scene.workspace, Page::default());
    let (gravity, incident) = match entry {
        Some(
            Entry::Trouble { gravity, first: incident, .. }
            | Entry::Repeat { gravity, incident, .. },
        ) => (gravity, incident),
        Some(Entry::Error(index)) if let Some(error) = scene.errors.get(index) => {
            page.prose(Rich::new(Role::Text, error.headline()));
            error
                .hint
                .iter()
                .for_each(|hint| page.prose(Rich::new(Role::Faint, format!("hint: {hint}"))));
            return page;
        }
        Some(Entry::Prediction(crash)) if let Some(prediction) = predictions::get(scene, crash) => {
            return predictions::details(scene, prediction);
        }
        _ => return page,
    };
    let telling = Telling::new(workspace, incident, gravity);
    page.hanging(2, sentence(&telling, gravity));
    for (role, text) in (telling.exception.iter().map(|text| (Role::Exception, text)))
        .chain(telling.remarks.iter().map(|remark| (Role::Text, remark)))
    {
        page.hanging(2, Rich::new(role, format!("  {text}")));
    }
    telling.rule.iter().for_each(|&rule| add_rule(&mut page, scene, rule));
    if let Some((at, number)) = incident.step {
        let (group, slice) = (&workspace.check(at.group).group, workspace.slice(at));
        page.gap();
        page.heading(format!("The last steps of {}", slice.title()));
        let first = number.saturating_sub(LAST_STEPS).max(1);
        for shown in
            telling.cause_step.filter(|&cause| cause < first).into_iter().chain(first..=number)
        {
            let step = slice.steps.at(shown);
            let (role, mark) = match shown {
                _ if shown == number => gravity_mark(gravity),
                _ if Some(shown) == telling.cause_step => (Role::Stuck, "◆ "),
                _ => (Role::Text, "  "),
            };
            let line = Rich::marked(Role::Faint, format!("{shown:5} ")).fixed(role, mark);
            page.line(line.step(step, &group.alphabet[step.signature()]));
        }
    }
    telling.site.iter().for_each(|site| add_code(&mut page, scene, site));
    page
}

pub fn add_rule(page: &mut Page<Entry>, scene: &Scene, rule: RuleId) {
    let book = scene.workspace.book();
    page.gap();
    page.heading("The rule");
    page.prose(Rich::new(Role::Text, book.set().rule(rule).sentence()));
    page.hanging(2, Rich::default().rule(book.set().rule(rule)));
    let reason = Some(&book.set().info(rule).reason).filter(|reason| !reason.is_empty());
    reason
        .iter()
        .for_each(|reason| page.prose(Rich::new(Role::Faint, "Reason: ").text(Role::Text, reason)));
    page.prose(Rich::new(Role::Faint, book.origin_text(rule)));
}

pub fn add_code(page: &mut Page<Entry>, scene: &Scene, site: &str) {
    page.gap();
    page.heading(site);
    match scene.code.plain_excerpt(site, CODE_LINES) {
        Ok(lines) => lines.into_iter().for_each(|line| page.line(line)),
        Err(why) => page.prose(Rich::new(Role::Faint, why)),
    }
}
