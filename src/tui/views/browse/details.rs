//! Everything that is known about one call, and the objects that it leads to.

use super::Walk;
use crate::base::text::count;
use crate::trace::{Outcome, Row, Trace, Value};
use crate::tui::component::{Outbox, Request, Target};
use crate::tui::look::{Rich, Role};
use crate::tui::shared::marks::slice_mark;
use crate::tui::widgets::{Dialog, Item, Page};
use crate::workspace::Workspace;

/// The call's values, each with its role in it.
fn values(trace: &Trace, row: Row) -> Vec<(String, Value)> {
    let call = &trace[row];
    let name =
        |slot: usize| if slot == 0 { "receiver".to_owned() } else { format!("argument {slot}") };
    let mut values: Vec<_> =
        trace.values(call).iter().enumerate().map(|(slot, &value)| (name(slot), value)).collect();
    values.retain(|(name, value)| name != "receiver" || *value != Value::Null);
    if let Outcome::Returned(Some(value)) = call.outcome {
        values.push(("result".to_owned(), value));
    }
    values
}

fn field(name: &str, role: Role, text: impl AsRef<str>) -> Rich {
    Rich::marked(Role::Faint, format!("{name:11}")).text(role, text)
}

/// A line for each slice, other than the current, of the objects of the call under the cursor.
fn objects(workspace: &Workspace, walk: &Walk) -> Vec<Item<Request>> {
    let (trace, row) = (walk.trace(workspace), walk.tree.row());
    let mut seen = vec![walk.at];
    let slices = |(name, value): (String, Value)| {
        let Value::Object(object) = value else { return Vec::new() };
        // An object can fill its roles in thousands of ways; the list of slices has them all.
        let mut slices = workspace.slices_of(walk.source, object);
        slices.dedup_by_key(|at| at.group);
        slices.into_iter().map(|at| (name.clone(), object, at)).collect()
    };
    let item = |(name, object, at): (String, _, _)| {
        if seen.contains(&Some(at)) {
            return None;
        }
        seen.push(Some(at));
        let (steps, (role, mark)) = (&workspace.slice(at).steps, slice_mark(workspace, at));
        let step = steps.iter().take_while(|step| step.tick(trace) < trace[row].began).count() + 1;
        let line =
            Rich::marked(role, mark).join(field(&name, Role::Value, trace.object_text(object)));
        let line = line
            .extra(Role::Text, format!("  {}", workspace.short_name(at.group)))
            .aside()
            .fixed(Role::Faint, count(steps.len(), "step"));
        Some(line.to(Target::Step(at, step).into()))
    };
    values(trace, row).into_iter().flat_map(slices).filter_map(item).collect()
}

/// Goes to the slice of an object of the call under the cursor; asks which, if there are several.
pub fn follow(workspace: &Workspace, walk: &Walk, out: &mut Outbox) {
    let objects = objects(workspace, walk);
    match &objects[..] {
        [] => out.say("This call has no other object with a slice."),
        [only] => out.requests.extend(only.lead.clone()),
        _ => {
            let mut page = Page::default();
            objects.into_iter().for_each(|object| page.line(object));
            out.show(Dialog::new("Follow which object?", page));
        }
    }
}

pub fn page(workspace: &Workspace, walk: &Walk) -> Page<Request> {
    let (trace, row) = (walk.trace(workspace), walk.tree.row());
    let (call, mut page) = (&trace[row], Page::default());
    let mut add = |name: &str, role, text: &str| {
        if !text.is_empty() {
            page.hanging(11, field(name, role, text));
        }
    };
    let method = &trace[call.method];
    let params: Vec<&str> = method.params.iter().map(|&param| &trace[param]).collect();
    match &trace[method.class] {
        "" => add("name", Role::Text, &trace[method.name]),
        class => add(
            "method",
            Role::Text,
            &format!("{class}.{}({})", &trace[method.name], params.join(", ")),
        ),
    }
    for (name, value) in values(trace, row) {
        let text = match value {
            Value::Object(object) => format!(
                "{}@{}, of type {}",
                &trace[trace[object].class],
                &trace[trace[object].label],
                &trace[trace[object].framework_type]
            ),
            _ => trace.value_text(value),
        };
        add(&name, Role::Value, &text);
    }
    if !matches!(call.outcome, Outcome::Returned(_)) {
        add("outcome", Role::Exception, &trace.outcome_text(call).unwrap_or_default());
    }
    add("called", Role::Text, &trace.site_text(call).unwrap_or_default());
    add("thread", Role::Text, &trace[call.thread]);
    add(
        "position",
        Role::Text,
        &format!("{} in {}", call.position, workspace.sources[walk.source].name),
    );
    page
}
