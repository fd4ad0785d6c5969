//! Places to come back to.

use std::collections::BTreeMap;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::tui::keys::ViewId;

/// A view's place, in a form that only it reads. It holds names, not indices, so it outlives a
/// reload.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bookmark(serde_json::Value);

impl Bookmark {
    pub fn of(place: impl Serialize) -> Self {
        Self(serde_json::to_value(place).unwrap_or_default())
    }

    pub fn read<T: DeserializeOwned>(&self) -> Option<T> {
        T::deserialize(&self.0).ok()
    }
}

/// A view, and a place in it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Whereabouts {
    pub view: ViewId,
    pub(super) bookmark: Bookmark,
}

/// All that is needed to take up work where it was left.
#[derive(Serialize, Deserialize)]
pub struct Places {
    /// One for each view, the one on screen last.
    pub(super) views: Vec<Whereabouts>,
    pub marks: BTreeMap<char, Whereabouts>,
}
