//! The list of slices, by type, those that are not sound first.

use std::cmp::Reverse;

use super::slice_mark;
use crate::base::{OrderedMap, Set};
use crate::tui::list::{Item, Listing};
use crate::tui::look::{Rich, Role};
use crate::workspace::{Reason, SliceRef, Workspace};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SliceEntry {
    Type(usize),
    /// Heads the slices that fail as this one does, and says how many they are.
    Reason(SliceRef, usize),
    Slice(SliceRef),
}

#[derive(Default)]
pub struct SliceList {
    pub entries: Vec<SliceEntry>,
    open: Set<usize>,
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
    /// The types that have slices, in the list's order.
    pub fn types(workspace: &Workspace) -> Vec<usize> {
        let mut groups: Vec<usize> = (0..workspace.types().len())
            .filter(|&group| !workspace.check(group).group.slices.is_empty())
            .collect();
        groups.sort_by_cached_key(|&group| {
            let tally = workspace.check(group).tally;
            (
                tally.stuck == 0,
                tally.violations == 0,
                tally.in_doubt == 0,
                tally.checked() == 0,
                Reverse(workspace.check(group).group.alphabet.len()),
            )
        });
        groups
    }

    /// One type's slices, in the list's order.
    pub fn slices_of(workspace: &Workspace, group: usize) -> Vec<SliceRef> {
        let (failing, others) = by_reason(workspace, group);
        failing.into_iter().flatten().chain(others).collect()
    }

    /// Every slice, in the list's order.
    pub fn all(workspace: &Workspace) -> impl Iterator<Item = SliceRef> {
        Self::types(workspace).into_iter().flat_map(|group| Self::slices_of(workspace, group))
    }

    pub fn rebuild(&mut self, workspace: &Workspace) {
        self.entries.clear();
        for group in Self::types(workspace) {
            self.entries.push(SliceEntry::Type(group));
            if self.is_open(group) {
                let (failing, others) = by_reason(workspace, group);
                for alike in failing {
                    let heading = (workspace.check(group).tally.not_sound() > 1)
                        .then_some(SliceEntry::Reason(alike[0], alike.len()));
                    self.entries.extend(
                        heading.into_iter().chain(alike.into_iter().map(SliceEntry::Slice)),
                    );
                }
                self.entries.extend(others.into_iter().map(SliceEntry::Slice));
            }
        }
    }

    pub fn is_open(&self, group: usize) -> bool {
        self.open.contains(&group)
    }

    pub fn set_open(&mut self, workspace: &Workspace, group: usize, open: bool) {
        let has_changed = if open { self.open.insert(group) } else { self.open.remove(&group) };
        if has_changed {
            self.rebuild(workspace);
        }
    }

    pub fn index_of(&self, entry: SliceEntry) -> Option<usize> {
        self.entries.iter().position(|&known| known == entry)
    }

    pub fn listing<'a>(&'a self, workspace: &'a Workspace) -> Listing<'a> {
        Listing::new(Rich::new(Role::Text, "Slices"), self.entries.len(), move |index| {
            Item::from(match self.entries[index] {
                SliceEntry::Type(group) => self.type_line(workspace, group),
                SliceEntry::Reason(first, number) => reason_line(workspace, first, number),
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
    }

    fn type_line(&self, workspace: &Workspace, group: usize) -> Rich {
        let (tally, name) = (workspace.check(group).tally, workspace.short_name(group));
        let role = if tally.checked() > 0 { Role::Heading } else { Role::Text };
        let line = Rich::marked(Role::Faint, if self.is_open(group) { "▾ " } else { "▸ " })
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
