//! Finds the calls of one object without a pass over the trace.

use super::observer::objects_of;
use super::{Lens, Pattern};
use crate::base::{Map, Set, scanner::quote};
use crate::trace::{MethodId, ObjectId, Row, Trace};

/// An object with more calls than this is busy: what is worked out for it is kept.
pub const BUSY: usize = if cfg!(test) { 3 } else { 48 };

/// For each object, its calls of some methods, in order of entry.
pub struct CallIndex {
    starts: Vec<usize>,
    rows: Vec<Row>,
}

/// The calls that named protocols may be about.
pub struct Indices {
    pub all: CallIndex,
    /// Only those that may tie a role, which are far fewer.
    pub tying: CallIndex,
}

impl Indices {
    /// `None` if there is no such call.
    pub fn new<'a>(trace: &Trace, lenses: impl Iterator<Item = &'a Lens> + Clone) -> Option<Self> {
        let in_rules = named_methods(trace, lenses.clone().flat_map(|lens| &lens.patterns));
        let in_ties = named_methods(trace, lenses.flat_map(|lens| &lens.ties).map(|tie| &tie.call));
        let (mut all, mut tying) = (Vec::new(), Vec::new());
        for row in trace.rows_by_entry() {
            let method = trace[row].method.0 as usize;
            if in_rules[method] || in_ties[method] {
                let first = all.len();
                objects_of(trace, &trace[row]).for_each(|object| all.push((object, row)));
                if in_ties[method] {
                    tying.extend_from_slice(&all[first..]);
                }
            }
        }
        let index = |uses| CallIndex::new(trace.objects().len(), uses);
        (!all.is_empty()).then(|| Self { all: index(&all), tying: index(&tying) })
    }
}

/// By method: whether one of `patterns` has its name.
fn named_methods<'a>(trace: &Trace, patterns: impl Iterator<Item = &'a Pattern>) -> Vec<bool> {
    let (mut names, mut wildcards) = (Set::default(), Map::<&str, &Pattern>::default());
    for pattern in patterns {
        match pattern.exact_method() {
            Some(name) => drop(names.insert(name)),
            None => drop(wildcards.insert(pattern.shape().method(), pattern)),
        }
    }
    let is_named = |id: MethodId| {
        let name = quote(&trace[trace[id].name]);
        names.contains(&*name) || wildcards.values().any(|pattern| pattern.matches_method(&name))
    };
    trace.method_ids().map(is_named).collect()
}

impl CallIndex {
    fn new(objects: usize, uses: &[(ObjectId, Row)]) -> Self {
        let uses = || uses.iter().map(|&(object, row)| (object.0 as usize, row));
        // A counting sort. While it fills, the entry after an object's own is its next free place.
        let mut starts = vec![0; objects + 2];
        uses().for_each(|(object, _)| starts[object + 2] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut rows = vec![0; starts[starts.len() - 1]];
        for (object, row) in uses() {
            rows[starts[object + 1]] = row;
            starts[object + 1] += 1;
        }
        Self { starts, rows }
    }

    pub fn calls_of(&self, object: ObjectId) -> &[Row] {
        &self.rows[self.starts[object.0 as usize]..self.starts[object.0 as usize + 1]]
    }
}
