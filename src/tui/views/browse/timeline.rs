//! One lane for each signature, which shows when it is permitted along the slice.

use super::{Lead, Walk};
use crate::rules::State;
use crate::slice::SignatureId;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::{Listing, Page};
use crate::workspace::Workspace;

/// Each column is one step, over the state in which it is taken; a last column has the final state.
pub fn listing<'a>(workspace: &'a Workspace, walk: &'a Walk, width: usize) -> Listing<'a, Lead> {
    let Some(check) = walk
        .at
        .map(|at| workspace.check(at.group))
        .filter(|check| !check.stepper.links().is_empty())
    else {
        return Page::of_prose(
            Role::Faint,
            "No rule is in force for this type, so there are no lanes.",
        )
        .listing(Rich::new(Role::Text, "Timeline"), width);
    };
    let steps = &walk.steps;
    let name_width = (width / 3).min(30);
    let room = width.saturating_sub(name_width).max(1);
    let cell = (room / (steps.len() + 1)).clamp(1, 3);
    // Whole pages, so that most steps change only the cursor's column.
    let first = walk.step.saturating_sub(1) / (room / cell) * (room / cell);
    let shown = &steps[first..steps.len().min(first + room / cell)];
    let mut states: Vec<State> = vec![walk.history.state(&check.stepper, first)];
    for step in shown {
        let mut state = states[states.len() - 1].clone();
        if !step.is_dis() {
            check.stepper.fire(&mut state, step.signature());
        }
        states.push(state);
    }
    states.truncate(room / cell);

    let named = check.stepper.named();
    let occurs = |id: SignatureId| {
        !walk.history.occurrences(id).is_empty() || shown.iter().any(|step| step.signature() == id)
    };
    let mut lanes: Vec<SignatureId> =
        (0..named.len()).filter(|&id| named[id] || occurs(id)).collect();
    lanes.sort_by_key(|&id| {
        (
            !check.stepper.targets(id),
            !named[id],
            walk.history.occurrences(id).first().copied().unwrap_or(u32::MAX),
        )
    });

    let title = Rich::new(Role::Text, "Timeline")
        .extra(Role::Text, " · ━ permitted  · not  ● taken  ✗ stuck  ! threw");
    let pointer = if walk.step == 0 {
        String::new()
    } else {
        format!("{:1$}▼", "", (walk.step - 1 - first) * cell)
    };
    let range = Rich::new(Role::Faint, format!("steps {}-{}", first + 1, first + shown.len()))
        .padded(name_width);
    Listing::new(title, lanes.len(), move |lane| {
        let id = lanes[lane];
        let mut line = Rich::default().signature(&check.protocol.signatures[id]).padded(name_width);
        for (column, state) in states.iter().enumerate() {
            let (role, background) =
                if state[id] { (Role::Sound, "━") } else { (Role::Faint, "·") };
            let mark = match shown.get(column).filter(|step| step.signature() == id) {
                Some(step) if step.is_dis() => (Role::Violation, "!"),
                Some(_) if state[id] => (Role::Step, "●"),
                Some(_) => (Role::Stuck, "✗"),
                None => (role, background),
            };
            line = line
                .fixed(if first + column + 1 == walk.step { Role::Found } else { mark.0 }, mark.1)
                .fixed(role, background.repeat(cell - 1));
        }
        line.to(Lead::Explain(id))
    })
    .with_header(range.fixed(Role::Step, pointer))
}
