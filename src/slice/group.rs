//! Slices, grouped by the framework type of their object and the rules that cover it.

use std::sync::Arc;

use super::pattern::matches_name;
use super::{Block, Message, Pattern, Scope, Signature, SignatureId, Step, Steps, Track, Word};
use crate::base::{Map, OrderedMap, OrderedSet};
use crate::trace::java::simple_name;
use crate::trace::{ObjectId, Row};

/// One run of an app.
#[derive(Clone, Debug, Default)]
pub struct Recording {
    pub name: Arc<str>,
    /// The recorder leaves out callbacks that the app does not override.
    pub omits_callbacks: bool,
    /// Those that it sees all the same, on objects of the app's own classes; `*` is any text.
    pub inherited_callbacks: Arc<[Box<str>]>,
    /// By the row of a `dis`, as far as the file tells.
    pub(super) throws: Arc<Map<Row, Thrown>>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Thrown {
    /// The first row that shows this exception.
    pub first: Row,
    /// It ended its event, or its `.slices` file does not say that it was caught.
    pub is_fatal: bool,
}

impl Recording {
    pub fn is_fatal(&self, row: Row) -> bool {
        self.throws.get(&row).is_some_and(|thrown| thrown.is_fatal)
    }
}

/// One exception, however many steps show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Throw {
    pub source: usize,
    pub row: Row,
}

/// What is known of an object's type, besides its framework type.
#[derive(Debug, Default)]
pub struct Class {
    /// The dynamic class; empty if unknown.
    pub name: Arc<str>,
    /// Those that only the recording tells.
    pub supertypes: Vec<Arc<str>>,
}

impl Class {
    /// `Remover@4466`.
    pub fn title(&self, label: &str) -> String {
        match &*self.name {
            "" => label.to_owned(),
            class => format!("{}@{label}", simple_name(class)),
        }
    }
}

/// A role of a slice, and the object that fills it.
#[derive(Clone, Debug)]
pub struct Filler {
    pub role: Arc<str>,
    /// `HomeActivity@a`.
    pub title: Arc<str>,
    /// The object's class is not its framework type.
    pub is_app_class: bool,
    /// Absent in a `.slices` file.
    pub tie: Option<TyingCall>,
}

/// The call that ties an object to a role.
#[derive(Clone, Debug)]
pub struct TyingCall {
    pub object: ObjectId,
    /// As the `role` line has it.
    pub call: Pattern,
    pub row: Row,
}

#[derive(Clone, Debug, Default)]
pub struct Slice {
    /// The index of its file among those loaded.
    pub source: usize,
    /// Absent in a `.slices` file.
    pub object: Option<ObjectId>,
    pub label: Box<str>,
    pub class: Arc<Class>,
    pub recording: Arc<Recording>,
    pub fillers: Box<[Filler]>,
    pub steps: Steps,
}

impl Slice {
    pub fn title(&self) -> String {
        self.class.title(&self.label)
    }

    /// Equal for the slices of one object, among those of one framework type.
    pub fn identity(&self) -> (usize, &str, &str) {
        (self.source, &self.recording.name, &self.label)
    }

    /// The exception of the `dis` at `row`.
    pub fn throw(&self, row: Row) -> Throw {
        Throw {
            source: self.source,
            row: self.recording.throws.get(&row).map_or(row, |thrown| thrown.first),
        }
    }

    pub fn filler(&self, role: &str) -> Option<&Filler> {
        self.fillers.iter().find(|filler| &*filler.role == role)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GroupKey {
    pub name: Arc<str>,
    pub scope: Scope,
}

#[derive(Clone, Debug, Default)]
pub struct Group {
    /// The framework type.
    pub name: Arc<str>,
    pub scope: Scope,
    /// Each simple name in `scope`, with the full names that it was taken for.
    pub meanings: OrderedSet<(Arc<str>, Arc<str>)>,
    pub alphabet: OrderedSet<Signature>,
    pub slices: Vec<Slice>,
    pub tracks: Vec<Arc<Track>>,
}

impl Group {
    pub fn new(GroupKey { name, scope }: GroupKey) -> Self {
        Self { name, scope, ..Self::default() }
    }

    pub fn key(&self) -> GroupKey {
        GroupKey { name: self.name.clone(), scope: self.scope.clone() }
    }

    pub fn describe(&self, step: Step) -> String {
        step.describe(&self.alphabet[step.signature()])
    }

    pub fn step_count(&self) -> usize {
        self.slices.iter().map(|slice| slice.steps.len()).sum()
    }

    /// Its own type and its protocol, as a `type` line has them.
    pub fn block(&self) -> Block {
        Block { type_name: self.name.clone(), protocol: self.scope.protocol.clone() }
    }

    /// Whether the class of the object of `slice` is not its framework type.
    pub fn is_app_class(&self, slice: &Slice) -> bool {
        slice.class.name != self.name
    }

    /// Whether the recorder of `slice` may have left out `call`, which may have wildcards.
    pub fn may_lack(&self, slice: &Slice, call: &Signature) -> bool {
        let Recording { omits_callbacks, inherited_callbacks, .. } = &*slice.recording;
        let is_app_class = || match call.receiver() {
            Word::This => self.is_app_class(slice),
            other => slice.filler(other.text()).is_some_and(|filler| filler.is_app_class),
        };
        let is_inherited = inherited_callbacks.iter().any(|name| matches_name(name, call.method()));
        *omits_callbacks && call.message == Message::Event && !(is_inherited && is_app_class())
    }

    /// Only the slices in which a call may have thrown.
    pub fn throwing_part(&self) -> Self {
        let slices: Vec<Slice> =
            self.slices.iter().filter(|slice| slice.steps.may_have_throw()).cloned().collect();
        match slices.is_empty() {
            true => Self::default(),
            false => Self {
                slices,
                alphabet: self.alphabet.clone(),
                tracks: self.tracks.clone(),
                ..Self::new(self.key())
            },
        }
    }

    fn absorb(&mut self, other: Self) {
        let ids: Vec<SignatureId> = other
            .alphabet
            .into_iter()
            .map(|signature| self.alphabet.insert_full(signature).0)
            .collect();
        let renamed = |track: &Arc<Track>| {
            let steps = track.steps.iter().map(|step| step.renamed(ids[step.signature()]));
            (track.id(), Track::new(steps.collect()))
        };
        let tracks: OrderedMap<usize, Arc<Track>> = other.tracks.iter().map(renamed).collect();
        for mut slice in other.slices {
            slice.steps.rename(&ids, |track| tracks[&track.id()].clone());
            self.slices.push(slice);
        }
        self.tracks.extend(tracks.into_values());
        self.meanings.extend(other.meanings);
    }
}

/// In order of first appearance.
#[derive(Clone, Debug, Default)]
pub struct Groups(OrderedMap<GroupKey, Group>);

impl Groups {
    pub fn index_of(&mut self, key: GroupKey) -> usize {
        self.0
            .get_index_of(&key)
            .unwrap_or_else(|| self.0.insert_full(key.clone(), Group::new(key)).0)
    }

    pub(super) fn at(&mut self, index: usize) -> &mut Group {
        &mut self.0[index]
    }

    pub(super) fn slices_mut(&mut self) -> impl Iterator<Item = &mut Slice> {
        self.0.values_mut().flat_map(|group| &mut group.slices)
    }

    /// Drops the slices that have no steps, which must not count as sound.
    pub(super) fn drop_empty(&mut self) {
        self.0.values_mut().for_each(|group| group.slices.retain(|slice| !slice.steps.is_empty()));
        self.retain(|group| !group.slices.is_empty());
    }

    pub fn retain(&mut self, keep: impl Fn(&Group) -> bool) {
        self.0.retain(|_, group| keep(group));
    }

    pub fn iter(&self) -> impl Iterator<Item = &Group> + Clone {
        self.0.values()
    }

    pub fn into_groups(self) -> impl Iterator<Item = Group> {
        self.0.into_values()
    }

    /// Adds slices of the file with index `source`. Returns the index of their group, and of the
    /// first of them in it.
    pub fn add(&mut self, mut group: Group, source: usize) -> (usize, usize) {
        group.slices.iter_mut().for_each(|slice| slice.source = source);
        match self.0.get_full_mut(&group.key()) {
            Some((index, _, known)) => {
                let first = known.slices.len();
                known.absorb(group);
                (index, first)
            }
            None => (self.0.insert_full(group.key(), group).0, 0),
        }
    }

    pub fn absorb(&mut self, other: Self, source: usize) {
        for group in other.into_groups() {
            self.add(group, source);
        }
    }
}
