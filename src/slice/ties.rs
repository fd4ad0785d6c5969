//! The ways to fill the roles of a named protocol, for one object.

use std::rc::Rc;
use std::sync::Arc;

use super::call_index::{BUSY, CallIndex};
use super::classes::ClassId;
use super::observer::{Members, Observer, View, objects_of};
use super::{Lens, Tie, means};
use crate::base::{Map, OrderedMap, limits};
use crate::trace::{ObjectId, Row};

/// An object that can fill a role, by the lens's tie with that index, made at that row.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub object: ObjectId,
    pub tie: usize,
    pub row: Row,
}

/// What fills each role, if anything does.
pub type Filling = [Option<Candidate>];

/// `this`, and then the objects in the roles.
pub fn members_of(object: ObjectId, filling: &Filling) -> impl Iterator<Item = Option<ObjectId>> {
    let roles = filling.iter().map(|choice| choice.map(|candidate| candidate.object));
    [Some(object)].into_iter().chain(roles)
}

/// Fillings of one length, end to end.
#[derive(Default)]
pub struct Fillings {
    choices: Vec<Option<Candidate>>,
    roles: usize,
    count: usize,
}

impl Fillings {
    fn clear(&mut self, roles: usize) {
        self.choices.clear();
        (self.roles, self.count) = (roles, 0);
    }

    fn push(&mut self, start: &Filling, last: Option<Candidate>) {
        self.choices.extend_from_slice(start);
        self.choices.push(last);
        self.count += 1;
    }

    pub fn iter(&self) -> impl Iterator<Item = &Filling> {
        (0..self.count).map(|index| &self.choices[index * self.roles..][..self.roles])
    }
}

/// Fills the roles of one lens. It is asked for very many objects, so it keeps its memory.
#[derive(Default)]
pub struct RoleFinder {
    /// By role.
    finders: Vec<Vec<TieFinder>>,
    shorter: Fillings,
    members: Vec<Option<ObjectId>>,
    candidates: OrderedMap<ObjectId, Candidate>,
}

impl RoleFinder {
    pub fn new(lens: &Lens) -> Self {
        let of_role = |(role, name): (usize, &Arc<str>)| {
            let ties = lens.ties.iter().enumerate().filter(|(_, tie)| tie.role == *name);
            ties.map(|(index, tie)| TieFinder::new(lens, tie, index, role + 1)).collect()
        };
        Self { finders: lens.roles.iter().enumerate().map(of_role).collect(), ..Self::default() }
    }

    /// Puts those of `object` in `fillings`. Returns false if they pass the limit.
    pub fn fill(
        &mut self,
        observer: &mut Observer<'_>,
        index: &CallIndex,
        object: ObjectId,
        fillings: &mut Fillings,
    ) -> bool {
        // There is one way to fill no role.
        fillings.clear(0);
        fillings.count = 1;
        let roles = self.finders.len();
        for (role, finders) in self.finders.iter_mut().enumerate() {
            std::mem::swap(fillings, &mut self.shorter);
            fillings.clear(role + 1);
            for start in self.shorter.iter() {
                self.members.clear();
                self.members.extend(members_of(object, start));
                self.members.resize(1 + roles, None);
                self.candidates.clear();
                for finder in finders.iter_mut() {
                    let tie = finder.tie;
                    for (&object, &row) in finder.find(observer, index, &self.members) {
                        self.candidates.entry(object).or_insert(Candidate { object, tie, row });
                    }
                }
                self.candidates.values().for_each(|&found| fillings.push(start, Some(found)));
                if self.candidates.is_empty() {
                    fillings.push(start, None);
                }
                if fillings.count > limits::FILLINGS {
                    return false;
                }
            }
        }
        true
    }
}

/// Objects, each with the first call that ties it.
type Tied = OrderedMap<ObjectId, Row>;

/// Finds the objects that one `role` line ties.
struct TieFinder {
    /// The index of the line in its lens.
    tie: usize,
    view: View,
    filler_type: Option<Arc<str>>,
    has_filler_type: Map<ClassId, bool>,
    /// Indices of members: the role, and the others that the line names.
    member: usize,
    anchors: Vec<usize>,
    /// The members that the line sees.
    tried: Vec<Option<ObjectId>>,
    found: Tied,
    /// By the anchors in their places, for those that are busy.
    known: Map<Box<Members>, Tied>,
}

impl TieFinder {
    fn new(lens: &Lens, tie: &Tie, index: usize, member: usize) -> Self {
        let is_anchor = |&other: &usize| other != member && lens.names_member(&tie.call, other);
        Self {
            tie: index,
            view: View::new(Rc::new(lens.for_tie(tie))),
            filler_type: tie.filler_type.clone(),
            has_filler_type: Map::default(),
            member,
            anchors: (0..=lens.roles.len()).filter(is_anchor).collect(),
            tried: vec![None; 1 + lens.roles.len()],
            found: Tied::default(),
            known: Map::default(),
        }
    }

    /// What the line ties to `members`. Past the limit on fillings, the rest is left out.
    fn find(&mut self, observer: &mut Observer<'_>, index: &CallIndex, members: &Members) -> &Tied {
        self.anchors.iter().for_each(|&anchor| self.tried[anchor] = members[anchor]);
        let calls_of = |&anchor: &usize| members[anchor].map_or(&[][..], |it| index.calls_of(it));
        let calls =
            self.anchors.iter().map(calls_of).min_by_key(|calls| calls.len()).unwrap_or_default();
        if calls.len() <= BUSY {
            self.search(observer, calls);
            return &self.found;
        }
        if !self.known.contains_key(&self.tried[..]) {
            self.search(observer, calls);
            self.known.insert(self.tried[..].into(), std::mem::take(&mut self.found));
        }
        &self.known[&self.tried[..]]
    }

    fn search(&mut self, observer: &mut Observer<'_>, calls: &[Row]) {
        let (trace, classes) = (observer.trace, observer.classes);
        self.found.clear();
        for &row in calls {
            if !self.view.names_method(trace, trace[row].method) {
                continue;
            }
            for object in objects_of(trace, &trace[row]) {
                let has_type = self.filler_type.as_ref().is_none_or(|name| {
                    *self.has_filler_type.entry(classes.id_of(object)).or_insert_with(|| {
                        classes.facts(object).types.iter().any(|full| means(name, full))
                    })
                });
                self.tried[self.member] = Some(object);
                if has_type
                    && self.found.len() <= limits::FILLINGS
                    && observer.steps(&mut self.view, &self.tried, row) != [None; 2]
                {
                    self.found.entry(object).or_insert(row);
                }
            }
        }
        self.tried[self.member] = None;
    }
}
