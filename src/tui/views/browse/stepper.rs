//! The stepper's pane: what this step did, and what is permitted after it.

use super::crash::CrashNotes;
use super::why::Explainer;
use super::{Lead, Walk};
use crate::base::text::clip;
use crate::rules::{Cause, RuleId, Standing};
use crate::slice::SignatureId;
use crate::tui::component::Target;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::grade_mark;
use crate::tui::widgets::{Listing, Page};
use crate::workspace::{Diagnosis, Grade, TypeCheck, Workspace};

const RULES_SHOWN: usize = 6;

/// `at_hand` is marked as the rule that a verdict would be about.
pub fn listing<'a>(
    workspace: &Workspace,
    walk: &Walk,
    at_hand: Option<RuleId>,
    width: usize,
) -> Listing<'a, Lead> {
    let mut page = head(workspace, walk, at_hand, width);
    let Some(at) = walk.at else { return page.listing("Stepper", width) };
    let (slice, check) = (workspace.slice(at), workspace.check(at.group));
    if check.status(at.slice).is_some() {
        sets(&mut page, check, walk);
    }
    let is_on_step = walk.step_at_cursor().is_some();
    let place = match (walk.step, is_on_step) {
        (0, _) => "init".to_owned(),
        (step, true) => format!("step {step}/{}", slice.steps.len()),
        (step, false) => format!("after {step}/{}", slice.steps.len()),
    };
    let protocol = check.group.scope.protocol.as_ref().map(|name| format!(" as {name}"));
    page.listing(
        Rich::new(Role::Text, slice.title())
            .extra(Role::Text, protocol.unwrap_or_default())
            .fixed(Role::Text, format!(" · {place}")),
        width,
    )
}

/// What there is to say about the step, above the permitted sets.
pub fn head(
    workspace: &Workspace,
    walk: &Walk,
    at_hand: Option<RuleId>,
    width: usize,
) -> Page<Lead> {
    let Some(at) = walk.at else {
        let mut page = Page::default();
        walk.crash.iter().for_each(|crash| page.hanging(2, crash_headline(crash)));
        page.prose(Rich::from(
            "No object is being followed, so there is no slice to step through.",
        ));
        return page;
    };
    let mut out = Explainer { workspace, at, at_hand, page: Page::default() };
    let is_here =
        |finding: &&Diagnosis| finding.number == walk.step && walk.step_at_cursor().is_some();
    match (&walk.crash, walk.finding.as_ref().filter(is_here)) {
        (Some(crash), _) => unexplained(&mut out, crash),
        (None, Some(finding)) => failure(&mut out, walk, finding, width),
        (None, None) => current_step(&mut out, walk),
    }
    out.page
}

fn failure(out: &mut Explainer<'_, Lead>, walk: &Walk, finding: &Diagnosis, width: usize) {
    let (role, mark) = grade_mark(Some(finding.grade));
    out.page.hanging(2, Rich::marked(role, mark).text(role, finding.headline()));
    if let Some(thrown) = walk.trace(out.workspace).exception_text(walk.tree.row()) {
        // A long message must leave room for the rule; the call's details have all of it.
        let text = clip(thrown.trim_start_matches("it threw "), (2 * width).saturating_sub(20));
        out.page.hanging(2, Rich::new(Role::Exception, format!("  {text}")));
    }
    out.cause(format!("  {}", finding.since()), &finding.why);
    roles(out);
    out.alternatives(&finding.why, 3);
    for remark in &finding.remarks {
        out.page.hanging(2, Rich::new(Role::Text, format!("  {remark}")));
    }
}

/// How each role is tied. Its line leads to the call that ties it.
fn roles(out: &mut Explainer<'_, Lead>) {
    let fillers = &out.workspace.slice(out.at).fillers;
    for alike in fillers.chunk_by(|a, b| a.title == b.title).rev() {
        let (filler, roles) = (&alike[0], Vec::from_iter(alike.iter().map(|filler| &*filler.role)));
        let line = Rich::new(Role::Keyword, format!("  {} ", roles.join(", ")))
            .text(Role::Value, &*filler.title);
        match &filler.tie {
            Some(tie) => out.page.hanging(
                4,
                line.text(Role::Text, " by ")
                    .signature(tie.call.shape())
                    .to(Target::Call(tie.row).into()),
            ),
            None => out.page.hanging(4, line),
        }
    }
}

fn crash_headline(crash: &CrashNotes) -> Rich {
    Rich::marked(Role::Violation, "? ").text(Role::Violation, &crash.headline)
}

fn unexplained(out: &mut Explainer<'_, Lead>, crash: &CrashNotes) {
    out.page.hanging(2, crash_headline(crash));
    let last = if crash.suspects.is_empty() { "Last steps" } else { "Other last steps" };
    for (title, steps) in [("Suspects", &crash.suspects), (last, &crash.last_steps)] {
        if !steps.is_empty() {
            out.page.heading(title);
        }
        for &number in steps {
            let line = Rich::marked(Role::Faint, format!("{number:5} ")).join(out.step(number));
            out.page.line(line.to(out.to_step(number)));
        }
    }
    crash.basis.iter().for_each(|basis| out.page.prose(Rich::new(Role::Faint, basis)));
}

fn current_step(out: &mut Explainer<'_, Lead>, walk: &Walk) {
    let (workspace, is_on_step) = (out.workspace, walk.step_at_cursor().is_some());
    match walk.step {
        0 => out.page.line(Rich::new(Role::Text, "init: before the first step")),
        step => out.page.line(
            Rich::marked(Role::Step, if is_on_step { "● " } else { "after " })
                .join(out.step(step))
                .to(out.to_step(step)),
        ),
    }
    let check = workspace.check(out.at.group);
    if check.status(out.at.slice).is_none() {
        let text = match check.group.scope.protocol {
            Some(_) => "Not checked: no rule of this protocol is in force.".to_owned(),
            None => format!(
                "Not checked: no rule outside a named protocol is in force for {}.",
                check.group.name
            ),
        };
        return out.page.prose(Rich::new(Role::Faint, text));
    }
    if let Some(&Diagnosis { grade, number, .. }) = walk.finding.as_ref() {
        let word = match grade {
            Grade::Violation => "violation",
            Grade::InDoubt => "in doubt",
            Grade::Stuck | Grade::Sound => "stuck",
        };
        let past = if grade != Grade::Violation && number < walk.step {
            "; later steps count as taken"
        } else {
            ""
        };
        let (role, mark) = grade_mark(Some(grade));
        let line = Rich::marked(role, mark)
            .text(role, format!("{word} at step {number}"))
            .text(Role::Faint, past);
        out.page.hanging(2, line.to(out.to_step(number)));
    }
    let fired = walk.fired(workspace);
    if !fired.is_empty() {
        out.page.heading("Rules fired");
        out.rules(&fired, RULES_SHOWN);
    }
    if let Some(why) =
        walk.why(workspace).filter(|why| why.fired().is_some() || !why.standing.permitted)
    {
        out.cause(format!("This step is {} {}", why.word(), why.since()), &why);
    }
    if !workspace.slice(out.at).fillers.is_empty() {
        out.page.heading("Roles");
        roles(out);
    }
}

/// Changes first, then what rules decide, then what they leave alone.
fn sets(page: &mut Page<Lead>, check: &TypeCheck, walk: &Walk) {
    let now = walk.history.standings(&check.stepper, walk.step);
    let before = walk.history.standings(&check.stepper, walk.step.saturating_sub(1));
    let has_changed = |id: SignatureId| now[id].permitted != before[id].permitted;
    let mut order: Vec<SignatureId> = (0..now.len()).collect();
    order.sort_by_key(|&id| (!has_changed(id), !check.stepper.targets(id)));
    let line = |id: SignatureId| {
        let Standing { permitted, cause } = now[id];
        let (role, mark) = match (has_changed(id), permitted) {
            (true, true) => (Role::Added, "+ "),
            (true, false) => (Role::Removed, "− "),
            (false, _) => (Role::Text, "  "),
        };
        let since = match cause {
            Cause::Rule { step: 0, .. } => "init".to_owned(),
            Cause::Rule { step, .. } => format!("step {step}"),
            Cause::Start => String::new(),
        };
        Rich::marked(role, mark)
            .signature(&check.protocol.signatures[id])
            .aside()
            .fixed(Role::Faint, since)
            .to(Lead::Explain(id))
    };
    let is_default = |id: SignatureId| now[id].permitted && !check.stepper.targets(id);
    let those = |wanted: &dyn Fn(SignatureId) -> bool| -> Vec<SignatureId> {
        order.iter().copied().filter(|&id| wanted(id)).collect()
    };
    let heading = |text: &str, number: String| {
        Rich::new(Role::Heading, text).aside().fixed(Role::Faint, number)
    };
    for (title, is_callin) in [("Enabled events", false), ("Allowed callins", true)] {
        let listed = those(&|id| {
            check.protocol.signatures[id].is_callin() == is_callin
                && (now[id].permitted || has_changed(id))
        });
        let (by_default, ruled): (Vec<_>, Vec<_>) =
            listed.into_iter().partition(|&id| is_default(id));
        let number = match (ruled.iter().filter(|&&id| now[id].permitted).count(), by_default.len())
        {
            (ruled, 0) => ruled.to_string(),
            (0, by_default) => format!("{by_default} by default"),
            (ruled, by_default) => format!("{ruled} + {by_default} by default"),
        };
        page.line(heading(title, number));
        ruled.into_iter().for_each(|id| page.line(line(id)));
    }
    let prohibited = those(&|id| !now[id].permitted && !has_changed(id));
    for (title, listed) in
        [("Disabled or disallowed", prohibited), ("Permitted by default", those(&is_default))]
    {
        if !listed.is_empty() {
            page.line(heading(title, listed.len().to_string()));
        }
        listed.into_iter().for_each(|id| page.line(line(id)));
    }
}
