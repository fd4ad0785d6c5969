//! What lasts from one event to the next: the store and the two message stores.

use std::collections::{BTreeMap, BTreeSet};

use super::program::{ClassId, FunctionId, Value};
use crate::base::OrderedSet;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Thunk {
    pub function: FunctionId,
    pub arguments: Vec<Value>,
}

#[derive(Clone, Debug)]
pub struct Object {
    pub class: ClassId,
    pub fields: Vec<Value>,
}

/// A handle, and the index of a thunk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HandledThunk {
    pub handle: usize,
    pub thunk: usize,
}

#[derive(Clone, Debug, Default)]
pub struct State {
    pub objects: Vec<Object>,
    /// Each once, so that equal thunks have equal indices.
    pub thunks: OrderedSet<Thunk>,
    /// From handles to thunks.
    pub enabled: BTreeMap<usize, usize>,
    pub allowed: BTreeMap<usize, usize>,
    /// The thunk and the handle of each call that the program has allowed.
    granted: BTreeSet<(usize, usize)>,
    handles: usize,
}

impl State {
    pub fn fresh_handle(&mut self) -> usize {
        self.handles += 1;
        self.handles
    }

    pub fn allow(&mut self, handle: usize, thunk: usize) {
        self.allowed.insert(handle, thunk);
        self.granted.insert((thunk, handle));
    }

    /// The thunk that `handle` allowed.
    pub fn disallow(&mut self, handle: usize) -> Option<usize> {
        let thunk = self.allowed.remove(&handle)?;
        self.granted.remove(&(thunk, handle));
        Some(thunk)
    }

    /// The newest handle by which the program has allowed `thunk`.
    pub fn permission_for(&self, thunk: usize) -> Option<usize> {
        self.granted.range((thunk, 0)..(thunk + 1, 0)).next_back().map(|&(_, handle)| handle)
    }

    pub fn events(&self) -> impl Iterator<Item = HandledThunk> {
        self.enabled.iter().map(|(&handle, &thunk)| HandledThunk { handle, thunk })
    }
}
