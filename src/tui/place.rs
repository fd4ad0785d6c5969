//! Places to come back to. They name things, not indices, so that they outlive a reload.

use std::sync::Arc;

use super::layout::{Pane, View};
use super::list::Scroll;
use crate::base::Map;
use crate::rules::RuleKey;
use crate::slice::{GroupKey, Slice};
use crate::trace::{Row, Trace};
use crate::workspace::{SliceRef, Workspace};

const REMEMBERED: usize = 200;

/// A call. An event may have the position of its first callback, so the depth counts too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallName {
    row: Row,
    position: u64,
    depth: u32,
}

impl CallName {
    pub fn of(trace: &Trace, row: Row) -> Self {
        Self { row, position: trace[row].position, depth: trace[row].depth }
    }

    /// Its row now: the same if the trace has only grown, or else the nearest that is it.
    pub fn find(self, trace: &Trace) -> Option<Row> {
        let is_it =
            |&row: &Row| (trace[row].position, trace[row].depth) == (self.position, self.depth);
        let (start, end) = (self.row.min(trace.rows().end), trace.rows().end);
        (start..end).find(is_it).or_else(|| (0..start).rev().find(is_it))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct SliceName {
    group: GroupKey,
    label: Box<str>,
    recording: Arc<str>,
    /// Which of the slices with that label and recording it is.
    nth: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spot {
    pub source: String,
    slice: Option<SliceName>,
    pub call: CallName,
    pub is_at_init: bool,
}

impl Spot {
    pub fn new(
        workspace: &Workspace,
        source: usize,
        at: Option<SliceRef>,
        row: Row,
        is_at_init: bool,
    ) -> Self {
        let name = |at: SliceRef| {
            let (group, slice) = (&workspace.check(at.group).group, workspace.slice(at));
            let is_namesake = |other: &&Slice| other.identity() == slice.identity();
            SliceName {
                group: group.key(),
                label: slice.label.clone(),
                recording: slice.recording.name.clone(),
                nth: group.slices[..at.slice].iter().filter(is_namesake).count(),
            }
        };
        let file = &workspace.sources[source];
        Self {
            source: file.name.clone(),
            slice: at.map(name),
            call: CallName::of(&file.trace, row),
            is_at_init,
        }
    }

    /// The source and the slice, as they are numbered now.
    pub fn find(&self, workspace: &Workspace) -> Option<(usize, Option<SliceRef>)> {
        let source = workspace.sources.iter().position(|source| source.name == self.source)?;
        let Some(SliceName { group: key, label, recording, nth }) = &self.slice else {
            return Some((source, None));
        };
        let in_group = |group: usize| {
            let slices = workspace.check(group).group.slices.iter().enumerate();
            let (slice, _) = slices
                .filter(|(_, slice)| slice.identity() == (source, &**recording, &**label))
                .nth(*nth)?;
            Some(SliceRef { group, slice })
        };
        // More of a recording can tell an object's type better.
        let at = workspace
            .find_group(key)
            .into_iter()
            .chain(0..workspace.types().len())
            .find_map(in_group)?;
        Some((source, Some(at)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub view: View,
    pub focus: Pane,
    /// Of the focused pane.
    pub scroll: Scroll,
    pub spot: Option<Spot>,
    pub rule: Option<RuleKey>,
}

#[derive(Default)]
pub struct Places {
    behind: Vec<Place>,
    ahead: Vec<Place>,
    pub marks: Map<char, Place>,
}

impl Places {
    /// Notes the place that a jump leaves.
    pub fn leave(&mut self, place: Place) {
        self.ahead.clear();
        if self.behind.last() != Some(&place) {
            self.behind.drain(..self.behind.len().saturating_sub(REMEMBERED));
            self.behind.push(place);
        }
    }

    pub fn can_go_back(&self) -> bool {
        !self.behind.is_empty()
    }

    pub fn travel(&mut self, here: Place, backwards: bool) -> Option<Place> {
        let (from, to) = if backwards {
            (&mut self.behind, &mut self.ahead)
        } else {
            (&mut self.ahead, &mut self.behind)
        };
        from.pop().inspect(|_| to.push(here))
    }
}
