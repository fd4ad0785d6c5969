//! What the stepper says about a crash that no rule explains.

use crate::trace::Row;
use crate::workspace::{Precedents, SliceRef, Workspace, crash_headline, earlier_steps};

const LAST_STEPS: usize = 3;
const SUSPECTS: usize = 5;

pub struct CrashNotes {
    pub row: Row,
    pub headline: String,
    /// Numbers of steps, the latest first.
    pub suspects: Vec<usize>,
    /// What makes a suspect, or why there is none.
    pub basis: Option<String>,
    pub last_steps: Vec<usize>,
}

impl CrashNotes {
    /// `step` is the call's step in the slice being walked, if it is one.
    pub fn new(
        workspace: &Workspace,
        source: usize,
        row: Row,
        step: Option<(SliceRef, usize)>,
    ) -> Self {
        let headline = crash_headline(&workspace.sources[source].trace, row);
        let mut notes =
            Self { row, headline, suspects: Vec::new(), basis: None, last_steps: Vec::new() };
        let Some((at, number)) = step else { return notes };
        let (group, slice) = (&workspace.check(at.group).group, workspace.slice(at));
        notes.last_steps = (number.saturating_sub(LAST_STEPS).max(1)..number).collect();
        let call = &group.alphabet[slice.steps.at(number).signature()];
        if call.is_callin() && number > 1 && group.scope.protocol.is_none() {
            let precedents =
                Precedents::of(workspace.types().map(|check| &*check.group), &group.name, call);
            let earlier = earlier_steps(slice, number).into_iter();
            let suspects =
                earlier.filter(|(_, step)| precedents.suspects(&group.alphabet[step.signature()]));
            notes.suspects = suspects.map(|(number, _)| number).take(SUSPECTS).collect();
            notes.last_steps.retain(|number| !notes.suspects.contains(number));
            notes.basis = Some(precedents.verdict_text(call.method(), notes.suspects.len()));
        }
        notes
    }
}
