//! Offers the smallest changes to the rules that get a stuck slice past its step.

use crate::tui::component::{Outbox, RulingKind};
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Dialog, Page};
use crate::workspace::{Decision, Repair, SliceRef, Workspace, repairs};

pub fn offer(workspace: &Workspace, at: Option<SliceRef>, out: &mut Outbox) {
    let Some(at) = at.filter(|&at| workspace.status(at).is_some_and(|status| status.is_stuck()))
    else {
        return out.say("This slice is not stuck, so there is nothing to repair.");
    };
    let found = repairs(workspace.book(), workspace.checks(), at);
    let mut page = Page::of_prose(
        Role::Faint,
        match found.is_empty() {
            true => "No small change gets the slice past its step.",
            false => "If the rules are at fault, each of these gets the slice past its step.",
        },
    );
    let change = |decision: &Decision| {
        Rich::marked(Role::Key, format!("{:7}", Repair::verb(decision))).rule(&decision.key.rule)
    };
    for Repair { decisions, impact } in found {
        let request = RulingKind::Rewrite.of(decisions.clone());
        let role = if impact.sticks > 0 { Role::Removed } else { Role::Added };
        let figures = format!("frees {} · sticks {}", impact.frees, impact.sticks);
        page.line(change(&decisions[0]).aside().fixed(role, figures).to(request.clone()));
        for decision in &decisions[1..] {
            let line = Rich::marked(Role::Faint, "  and ").join(change(decision));
            page.line(line.to(request.clone()).continued());
        }
        let exported =
            workspace.exported().map(|checks| checks.impact(workspace.book(), &decisions));
        if let Some(exported) = exported.filter(|exported| exported.sticks > impact.sticks) {
            let line = Rich::new(Role::Removed, format!("  in the export, it {exported}"));
            page.line(line.to(request).continued());
        }
    }
    out.show(Dialog::new("Repairs", page));
}
