//! Stepping by hand through the states that the rules imply.

use crate::rules::{History, Route, State, route};
use crate::slice::SignatureId;
use crate::tui::look::{Rich, Role};
use crate::tui::widgets::Page;
use crate::workspace::{SliceRef, TypeCheck, Workspace};

/// What the user can choose while stepping by hand.
#[derive(Clone, Debug)]
pub enum Move {
    Take(Vec<SignatureId>),
    /// Shows the shortest way to make it permitted.
    RouteTo(SignatureId),
}

/// The state after that step of that slice.
pub fn state_after(workspace: &Workspace, (at, step): (SliceRef, usize)) -> State {
    let steps = Vec::from_iter(workspace.slice(at).steps.iter().take(step));
    History::new(&steps).state(&workspace.check(at.group).stepper, step)
}

/// `+onClick −onDraw`.
pub fn difference(check: &TypeCheck, before: &State, after: &State) -> Rich {
    before.symmetric_difference(after).take(20).fold(Rich::default(), |line, id| {
        let (role, sign) = if after[id] { (Role::Added, '+') } else { (Role::Removed, '−') };
        line.extra(role, format!(" {sign}{}", check.protocol.signatures[id].method()))
    })
}

pub const GOALS_TITLE: &str = "The shortest way to permit";
pub const ROUTE_TITLE: &str = "The shortest way";

/// What `state` does not permit; an error if there is nothing.
pub fn goals(check: &TypeCheck, state: &State) -> Result<Page<Move>, &'static str> {
    let mut page = Page::default();
    for id in state.zeroes() {
        page.line(Rich::default().message(&check.protocol.signatures[id]).to(Move::RouteTo(id)));
    }
    if page.has_leads() { Ok(page) } else { Err("Everything is permitted here.") }
}

/// The shortest way from `start` to a state that permits `target`. Enter takes it.
pub fn route_page(check: &TypeCheck, start: &State, target: SignatureId) -> Page<Move> {
    let name = check.protocol.signatures[target].brief();
    let steps = match route(&check.stepper, start, target) {
        Route::Shortest(steps) if steps.is_empty() => {
            return Page::of_prose(Role::Text, format!("{name} is permitted already."));
        }
        Route::Shortest(steps) => steps,
        Route::Impossible => {
            return Page::of_prose(
                Role::Warning,
                format!("From here, no steps make {name} permitted."),
            );
        }
        Route::CutOff(states) => {
            return Page::of_prose(
                Role::Warning,
                format!("No way to {name} was found; the search was cut off at {states} states."),
            );
        }
    };
    let mut page = Page::of_prose(Role::Text, format!("{name} is permitted after:"));
    for (number, &id) in (1..).zip(&steps) {
        page.line(
            Rich::marked(Role::Faint, format!("{number:3} "))
                .message(&check.protocol.signatures[id]),
        );
    }
    page.gap();
    page.line(Rich::new(Role::Key, "Take these steps").to(Move::Take(steps)));
    page
}
