//! Offers the events that could come next.

use std::sync::Arc;

use crate::predict::Readiness;
use crate::tui::component::{Outbox, Request};
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Dialog, Page};
use crate::workspace::{Choice, Workspace};

/// Of each readiness, only so many are listed.
const MOST: usize = 500;

fn heading(readiness: Readiness) -> &'static str {
    match readiness {
        Readiness::Pending => "Pending: a step has enabled these",
        Readiness::Enabled => "Enabled from the start",
        Readiness::Unruled => "No rule says when these come",
    }
}

pub fn offer(choices: &[Choice], workspace: &Workspace, out: &mut Outbox) {
    let Some(first) = choices.first() else {
        return out.say("No recorded event could come next.");
    };
    let (trace, mut page) = (&workspace.sources[first.scenario.source].trace, Page::default());
    for alike in choices.chunk_by(|a, b| a.readiness == b.readiness) {
        page.gap();
        page.heading(heading(alike[0].readiness));
        for Choice { entry, title, has_new_receiver, scenario, .. } in alike.iter().take(MOST) {
            let call = &trace[*entry];
            let receiver = trace.receiver_text(call).map(|text| match has_new_receiver {
                true => "  on a new object".to_owned(),
                false => format!("  {text}"),
            });
            let line = Rich::new(Role::Event, title)
                .extra(Role::Faint, receiver.unwrap_or_default())
                .aside();
            let line = match scenario.schedule.crash {
                Some(crash) => {
                    let method = trace.method_name(&trace[crash.row]);
                    line.text(Role::Violation, format!("crashes at {method}"))
                }
                None => line.fixed(Role::Faint, call.position.to_string()),
            };
            page.line(line.to(Request::Play(Arc::new(scenario.clone()))));
        }
    }
    out.show(Dialog::new("Run which event next?", page));
}
