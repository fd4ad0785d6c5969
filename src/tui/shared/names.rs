//! Names for the things in a workspace. Unlike their numbers, they outlive a reload and a restart.

use std::path::{self, Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::base::save::is_same_file;
use crate::rules::{RuleId, RuleKey, parse_rule};
use crate::slice::{Block, GroupKey, Scope, Slice};
use crate::trace::{Row, Trace};
use crate::workspace::{SliceRef, Workspace};

/// A call. An event may have the position of its first callback, so the depth counts too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

/// A trace, by a path that holds in any working folder.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceName(PathBuf);

impl SourceName {
    pub fn of(workspace: &Workspace, source: usize) -> Self {
        let name = &workspace.sources[source].name;
        Self(path::absolute(name).unwrap_or_else(|_| name.into()))
    }

    pub fn find(&self, workspace: &Workspace) -> Option<usize> {
        let sources = || 0..workspace.sources.len();
        let is_same =
            |&source: &usize| is_same_file(Path::new(&workspace.sources[source].name), &self.0);
        sources()
            .find(|&source| Self::of(workspace, source).0 == self.0)
            .or_else(|| sources().find(is_same))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GroupName {
    r#type: String,
    protocol: Option<String>,
    ruled_as: Vec<String>,
}

impl GroupName {
    pub fn of(workspace: &Workspace, group: usize) -> Self {
        let GroupKey { name, scope } = workspace.check(group).group.key();
        Self {
            r#type: name.to_string(),
            protocol: scope.protocol.as_deref().map(str::to_owned),
            ruled_as: scope.types.iter().map(Arc::to_string).collect(),
        }
    }

    pub fn find(&self, workspace: &Workspace) -> Option<usize> {
        let scope = Scope {
            protocol: self.protocol.as_deref().map(Arc::from),
            types: self.ruled_as.iter().map(|name| Arc::from(&**name)).collect(),
        };
        workspace.find_group(&GroupKey { name: self.r#type.as_str().into(), scope })
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SliceName {
    source: SourceName,
    group: GroupName,
    label: String,
    /// `None` if it is the source itself, and not one that a `.slices` file names.
    recording: Option<String>,
    /// Which of the slices with that label and recording it is.
    nth: usize,
}

impl SliceName {
    pub fn of(workspace: &Workspace, at: SliceRef) -> Self {
        let (group, slice) = (&workspace.check(at.group).group, workspace.slice(at));
        let is_namesake = |other: &&Slice| other.identity() == slice.identity();
        let recording = Some(slice.recording.name.to_string());
        Self {
            source: SourceName::of(workspace, slice.source),
            group: GroupName::of(workspace, at.group),
            label: slice.label.to_string(),
            recording: recording.filter(|name| *name != workspace.sources[slice.source].name),
            nth: group.slices[..at.slice].iter().filter(is_namesake).count(),
        }
    }

    pub fn find(&self, workspace: &Workspace) -> Option<SliceRef> {
        let source = self.source.find(workspace)?;
        let recording = self.recording.as_ref().unwrap_or(&workspace.sources[source].name);
        let in_group = |group: usize| {
            let slices = workspace.check(group).group.slices.iter().enumerate();
            let (slice, _) = slices
                .filter(|(_, slice)| slice.identity() == (source, recording, &self.label))
                .nth(self.nth)?;
            Some(SliceRef { group, slice })
        };
        // More of a recording can tell an object's type better.
        self.group.find(workspace).into_iter().chain(0..workspace.types().len()).find_map(in_group)
    }
}

/// A slice, and the last step taken in it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct StepName(SliceName, usize);

impl StepName {
    pub fn of(workspace: &Workspace, (at, number): (SliceRef, usize)) -> Self {
        Self(SliceName::of(workspace, at), number)
    }

    pub fn find(&self, workspace: &Workspace) -> Option<(SliceRef, usize)> {
        let at = self.0.find(workspace)?;
        Some((at, self.1.min(workspace.slice(at).steps.len())))
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct RuleName {
    r#type: String,
    protocol: Option<String>,
    rule: String,
}

impl RuleName {
    pub fn of(workspace: &Workspace, rule: RuleId) -> Self {
        let RuleKey { block, rule } = workspace.book().set().key(rule);
        Self {
            r#type: block.type_name.to_string(),
            protocol: block.protocol.as_deref().map(str::to_owned),
            rule: rule.to_string(),
        }
    }

    pub fn find(&self, workspace: &Workspace) -> Option<RuleId> {
        let block = Block {
            type_name: self.r#type.as_str().into(),
            protocol: self.protocol.as_deref().map(Arc::from),
        };
        workspace.book().set().find(&RuleKey { block, rule: parse_rule(&self.rule).ok()? })
    }
}
