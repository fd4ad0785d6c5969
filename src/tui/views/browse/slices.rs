//! The list of slices, by type, those that are not sound first.

use std::cmp::Reverse;

use regex::Regex;

use super::Lead;
use crate::base::{OrderedMap, Set};
use crate::slice::GroupKey;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::{
    marks::{recording_name, slice_mark},
    order::sliced_types,
};
use crate::tui::widgets::{Cursor, Item, Listing, Seek};
use crate::workspace::{Reason, SliceRef, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SliceEntry {
    Type(usize),
    /// Heads the slices that fail as this one does, and says how many they are.
    Reason(SliceRef, usize),
    /// Heads the slices that are from the recording of this one.
    Recording(SliceRef),
    Slice(SliceRef),
}

impl SliceEntry {
    pub fn group(self) -> usize {
        match self {
            Self::Type(group) => group,
            Self::Reason(at, _) | Self::Recording(at) | Self::Slice(at) => at.group,
        }
    }
}

pub struct SliceList {
    entries: Vec<SliceEntry>,
    open: Set<GroupKey>,
}

/// One type's slices: those that fail, by reason, the most common first; and the others.
fn by_reason(workspace: &Workspace, group: usize) -> (Vec<Vec<SliceRef>>, Vec<SliceRef>) {
    let (check, mut failing, mut others) =
        (workspace.check(group), OrderedMap::<Reason, Vec<_>>::default(), Vec::new());
    for slice in 0..check.group.slices.len() {
        check
            .reason(slice)
            .map_or(&mut others, |reason| failing.entry(reason).or_default())
            .push(SliceRef { group, slice });
    }
    failing.sort_by_cached_key(|reason, slices| (reason.is_violation, Reverse(slices.len())));
    (failing.into_values().collect(), others)
}

impl SliceList {
    pub fn new(workspace: &Workspace) -> Self {
        let mut list = Self { entries: Vec::new(), open: Set::default() };
        list.rebuild(workspace);
        list
    }

    /// One type's slices, in the list's order.
    pub fn slices_of(workspace: &Workspace, group: usize) -> Vec<SliceRef> {
        let (failing, others) = by_reason(workspace, group);
        failing.into_iter().flatten().chain(others).collect()
    }

    /// Every slice, in the list's order.
    pub fn all(workspace: &Workspace) -> impl Iterator<Item = SliceRef> {
        sliced_types(workspace).into_iter().flat_map(|group| Self::slices_of(workspace, group))
    }

    pub fn rebuild(&mut self, workspace: &Workspace) {
        self.entries.clear();
        for group in sliced_types(workspace) {
            self.entries.push(SliceEntry::Type(group));
            if self.is_open(workspace, group) {
                let (failing, others) = by_reason(workspace, group);
                for alike in failing {
                    let heading = (workspace.check(group).tally.not_sound() > 1)
                        .then_some(SliceEntry::Reason(alike[0], alike.len()));
                    self.entries.extend(heading);
                    self.add_slices(workspace, &alike);
                }
                self.add_slices(workspace, &others);
            }
        }
    }

    fn add_slices(&mut self, workspace: &Workspace, slices: &[SliceRef]) {
        let recording =
            |&at: &SliceRef| (workspace.slice(at).source, &workspace.slice(at).recording.name);
        for together in slices.chunk_by(|a, b| recording(a) == recording(b)) {
            self.entries.extend(
                recording_name(workspace, together[0]).map(|_| SliceEntry::Recording(together[0])),
            );
            self.entries.extend(together.iter().copied().map(SliceEntry::Slice));
        }
    }

    /// The next type or slice from `here` on whose name matches, whether or not its type is open.
    pub fn find(
        workspace: &Workspace,
        pattern: &Regex,
        here: Option<SliceEntry>,
        seek: Seek,
    ) -> Option<SliceEntry> {
        let entries_of = |group| {
            let slices = Self::slices_of(workspace, group).into_iter().map(SliceEntry::Slice);
            [SliceEntry::Type(group)].into_iter().chain(slices)
        };
        let all: Vec<SliceEntry> =
            sliced_types(workspace).into_iter().flat_map(entries_of).collect();
        let start = all.iter().position(|&entry| Some(entry) == here).unwrap_or(0);
        seek.around(start, all.len()).map(|index| all[index]).find(|&entry| match entry {
            SliceEntry::Slice(at) => {
                pattern.is_match(&workspace.slice(at).title())
                    || recording_name(workspace, at).is_some_and(|name| pattern.is_match(name))
            }
            _ => pattern.is_match(&workspace.check(entry.group()).group.name),
        })
    }

    pub fn is_open(&self, workspace: &Workspace, group: usize) -> bool {
        self.open.contains(&workspace.check(group).group.key())
    }

    pub fn open(&mut self, workspace: &Workspace, group: usize) {
        if self.open.insert(workspace.check(group).group.key()) {
            self.rebuild(workspace);
        }
    }

    pub fn close(&mut self, workspace: &Workspace, group: usize) {
        if self.open.remove(&workspace.check(group).group.key()) {
            self.rebuild(workspace);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn get(&self, index: usize) -> Option<SliceEntry> {
        self.entries.get(index).copied()
    }

    pub fn index_of(&self, entry: SliceEntry) -> Option<usize> {
        self.entries.iter().position(|&known| known == entry)
    }

    pub fn listing<'a>(&'a self, workspace: &'a Workspace) -> Listing<'a, Lead> {
        Listing::new(Rich::new(Role::Text, "Slices"), self.entries.len(), move |index| {
            Item::from(match self.entries[index] {
                SliceEntry::Type(group) => self.type_line(workspace, group),
                SliceEntry::Reason(first, number) => reason_line(workspace, first, number),
                SliceEntry::Recording(at) => Rich::marked(Role::Faint, " in ")
                    .text(Role::Faint, recording_name(workspace, at).unwrap_or_default()),
                SliceEntry::Slice(at) => {
                    let (slice, (role, mark)) = (workspace.slice(at), slice_mark(workspace, at));
                    let title = slice.title();
                    let (class, label) =
                        title.split_at((title.len() - slice.label.len()).saturating_sub(1));
                    let line = Rich::marked(role, format!(" {mark}"))
                        .detail(Role::Text, class)
                        .text(if class.is_empty() { Role::Text } else { Role::Faint }, label);
                    line.aside().fixed(Role::Faint, slice.steps.len().to_string())
                }
            })
        })
        .with_cursor(Cursor::Always)
    }

    fn type_line(&self, workspace: &Workspace, group: usize) -> Rich {
        let (tally, name) = (workspace.check(group).tally, workspace.short_name(group));
        let role = if tally.checked() > 0 { Role::Heading } else { Role::Text };
        let line =
            Rich::marked(Role::Faint, if self.is_open(workspace, group) { "▾ " } else { "▸ " })
                .type_name(role, name)
                .aside();
        match (tally.stuck, tally.violations, tally.sound) {
            (0, 0, _) if tally.in_doubt > 0 => {
                line.fixed(Role::Warning, format!("~{}", tally.in_doubt))
            }
            (0, 0, 0) => line.fixed(Role::Faint, tally.unchecked.to_string()),
            (0, 0, sound) => line.fixed(Role::Sound, format!("✓{sound}")),
            (0, violations, _) => line.fixed(Role::Violation, format!("!{violations}")),
            (stuck, ..) => line.fixed(Role::Stuck, format!("✗{stuck}")),
        }
    }
}

fn reason_line(workspace: &Workspace, first: SliceRef, number: usize) -> Rich {
    let check = workspace.check(first.group);
    let Some(reason) = check.reason(first.slice) else { return Rich::default() };
    let (role, _) = slice_mark(workspace, first);
    let method = |id: usize| check.protocol.signatures[id].method();
    let line =
        Rich::marked(role, format!(" {number} at ")).text(Role::Text, method(reason.signature));
    line.extra(
        Role::Faint,
        reason.after.map(|id| format!(" after {}", method(id))).unwrap_or_default(),
    )
}
