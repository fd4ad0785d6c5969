//! The slices of a named protocol: one for each way to fill its roles.

use std::rc::Rc;
use std::sync::Arc;

use super::group::TyingCall;
use super::observer::{Members, Observer, View, objects_of};
use super::{Filler, Lens, Pattern, Step, Steps, Tie, Track, Word, means};
use crate::base::{Map, OrderedMap, Set, limits, scanner::quote};
use crate::trace::{MethodId, ObjectId, Row, Trace};

/// A role with more calls than this has its steps stored once, instead of in each slice.
const BUSY: usize = if cfg!(test) { 3 } else { 48 };
/// What a slice takes from the budget besides its steps: about its size in memory.
const SLICE_COST: usize = 32;

/// For each object, its calls that some named protocol may be about, in order of entry.
pub struct CallIndex {
    starts: Vec<usize>,
    rows: Vec<Row>,
}

impl CallIndex {
    /// `None` if there is no such call.
    pub fn new<'a>(trace: &Trace, lenses: impl Iterator<Item = &'a Lens>) -> Option<Self> {
        let of_lens =
            |lens: &'a Lens| lens.patterns.iter().chain(lens.ties.iter().map(|tie| &tie.call));
        let (mut names, mut wildcards) = (Set::default(), Map::<&str, &Pattern>::default());
        for pattern in lenses.flat_map(of_lens) {
            match pattern.exact_method() {
                Some(name) => drop(names.insert(name)),
                None => drop(wildcards.insert(pattern.shape().method(), pattern)),
            }
        }
        let is_named = |id: MethodId| {
            let name = quote(&trace[trace[id].name]);
            names.contains(&*name)
                || wildcards.values().any(|pattern| pattern.matches_method(&name))
        };
        let named: Vec<bool> = trace.method_ids().map(is_named).collect();
        let mut uses = Vec::new();
        for row in trace.rows_by_entry().filter(|&row| named[trace[row].method.0 as usize]) {
            uses.extend(objects_of(trace, &trace[row]).map(|object| (object.0, row)));
        }
        let uses = || uses.iter().map(|&(object, row)| (object as usize, row));
        // A counting sort. While it fills, the entry after an object's own is its next free place.
        let mut starts = vec![0; trace.objects().len() + 2];
        uses().for_each(|(object, _)| starts[object + 2] += 1);
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut rows = vec![0; starts[starts.len() - 1]];
        for (object, row) in uses() {
            rows[starts[object + 1]] = row;
            starts[object + 1] += 1;
        }
        (!rows.is_empty()).then_some(Self { starts, rows })
    }

    fn calls_of(&self, object: ObjectId) -> &[Row] {
        &self.rows[self.starts[object.0 as usize]..self.starts[object.0 as usize + 1]]
    }
}

/// The limit that an object's roles pass.
pub enum Excess {
    Fillings,
    Steps,
}

impl Excess {
    pub fn cause(&self, protocol: &str, object: &str) -> String {
        match self {
            Self::Fillings => format!(
                "the roles of {protocol} can be filled in more than {} ways for {object}, which is the limit",
                limits::FILLINGS
            ),
            Self::Steps => format!(
                "the roles of {protocol} can be filled in too many ways: at {object}, the slices pass the limit of {} million steps, and {} more for each call",
                limits::ROLE_STEPS / 1_000_000,
                limits::ROLE_STEPS_PER_CALL
            ),
        }
    }
}

/// An object that can fill a role, by the lens's tie with that index, made at that row.
#[derive(Clone, Copy)]
struct Candidate {
    object: ObjectId,
    tie: usize,
    row: Row,
}

/// Finds the objects that one `role` line ties.
struct TieFinder {
    view: View,
    filler_type: Option<Arc<str>>,
    /// Indices of members: the role, and the others that the line names.
    member: usize,
    anchors: Vec<usize>,
    /// By the anchors, for those that are busy.
    known: Map<Box<Members>, Rc<[(ObjectId, Row)]>>,
}

/// What fills the roles of a slice, and its steps.
type Woven = (Box<[Filler]>, Steps);

/// Makes the slices of one group.
pub struct Weaver<'a> {
    index: &'a CallIndex,
    finders: Vec<TieFinder>,
    /// By member: whether its calls are steps, as those of `this` and of the roles that a rule names.
    is_stepping: Vec<bool>,
    /// By the busy members whose steps they hold.
    tracks: OrderedMap<Box<Members>, Arc<Track>>,
    titles: Map<ObjectId, Arc<str>>,
}

impl<'a> Weaver<'a> {
    pub fn new(lens: &Lens, index: &'a CallIndex) -> Self {
        let names = |pattern: &Pattern, member: usize| match member.checked_sub(1) {
            Some(role) => pattern.mentions(&lens.roles[role]),
            None => pattern.words().any(|word| *word == Word::This),
        };
        let members = || 0..=lens.roles.len();
        let finder = |tie: &Tie| {
            let member = 1 + lens.roles.iter().take_while(|&role| *role != tie.role).count();
            TieFinder {
                view: View::new(Rc::new(lens.for_tie(tie))),
                member,
                filler_type: tie.filler_type.clone(),
                anchors: members()
                    .filter(|&other| other != member && names(&tie.call, other))
                    .collect(),
                known: Map::default(),
            }
        };
        let is_stepping = |member: usize| {
            member == 0 || lens.patterns.iter().any(|pattern| names(pattern, member))
        };
        Self {
            index,
            finders: lens.ties.iter().map(finder).collect(),
            is_stepping: members().map(is_stepping).collect(),
            tracks: OrderedMap::default(),
            titles: Map::default(),
        }
    }

    pub fn into_tracks(self) -> Vec<Arc<Track>> {
        self.tracks.into_values().collect()
    }

    /// The slices of `object` that have a step. Those with roles are paid from `budget`.
    pub fn slices(
        &mut self,
        observer: &mut Observer<'_>,
        view: &mut View,
        object: ObjectId,
        budget: &mut usize,
    ) -> Result<Vec<Woven>, Excess> {
        let mut slices = Vec::new();
        if self.index.calls_of(object).is_empty() {
            return Ok(slices);
        }
        for filling in self.fillings(observer, object, view.lens.roles.len())? {
            let members = members_of(object, &filling).into_iter().zip(&self.is_stepping);
            let members: Vec<_> =
                members.map(|(member, &is_stepping)| member.filter(|_| is_stepping)).collect();
            let (steps, cost) = self.weave(observer, view, &members);
            if !filling.is_empty() {
                *budget = budget.checked_sub(cost + SLICE_COST).ok_or(Excess::Steps)?;
            }
            if !steps.is_empty() {
                let filler = |Candidate { object, tie, row }| Filler {
                    role: view.lens.ties[tie].role.clone(),
                    title: self
                        .titles
                        .entry(object)
                        .or_insert_with(|| observer.trace.object_text(object).into())
                        .clone(),
                    tie: Some(TyingCall { object, call: view.lens.ties[tie].call.clone(), row }),
                };
                slices.push((filling.into_iter().flatten().map(filler).collect(), steps));
            }
        }
        Ok(slices)
    }

    fn fillings(
        &mut self,
        observer: &mut Observer<'_>,
        object: ObjectId,
        roles: usize,
    ) -> Result<Vec<Vec<Option<Candidate>>>, Excess> {
        let mut fillings = vec![vec![None; roles]];
        for role in 0..roles {
            let mut longer = Vec::new();
            for filling in fillings {
                let members = members_of(object, &filling);
                let mut candidates = OrderedMap::<ObjectId, Candidate>::default();
                for (tie, finder) in self
                    .finders
                    .iter_mut()
                    .enumerate()
                    .filter(|(_, finder)| finder.member == role + 1)
                {
                    for &(object, row) in finder.find(observer, self.index, &members).iter() {
                        candidates.entry(object).or_insert(Candidate { object, tie, row });
                    }
                }
                let unfilled = candidates.is_empty().then_some(None);
                for choice in candidates.into_values().map(Some).chain(unfilled) {
                    let mut filling = filling.clone();
                    filling[role] = choice;
                    longer.push(filling);
                }
                if longer.len() > limits::FILLINGS {
                    return Err(Excess::Fillings);
                }
            }
            fillings = longer;
        }
        Ok(fillings)
    }

    /// The steps of one slice, and how many calls were read for them.
    fn weave(
        &mut self,
        observer: &mut Observer<'_>,
        view: &mut View,
        members: &Members,
    ) -> (Steps, usize) {
        let (trace, index) = (observer.trace, self.index);
        let mut busy = vec![None; members.len()];
        let (mut own_rows, mut cost) = (Vec::new(), 0);
        for (member, object) in
            members.iter().enumerate().filter_map(|(member, &object)| Some((member, object?)))
        {
            match index.calls_of(object) {
                calls if member > 0 && calls.len() > BUSY => busy[member] = Some(object),
                calls => own_rows.extend_from_slice(calls),
            }
        }
        let own = steps_at(observer, view, members, &mut own_rows);
        if busy.iter().all(Option::is_none) {
            return (own.into(), own_rows.len());
        }
        let track = self.tracks.entry(busy[..].into()).or_insert_with(|| {
            let mut rows: Vec<Row> =
                busy.iter().flatten().flat_map(|&object| index.calls_of(object)).copied().collect();
            cost = rows.len();
            Track::new(steps_at(observer, view, &busy, &mut rows))
        });
        // The track knows only the busy members, so where a call has another too, it gives way.
        let mut ticks: Vec<_> = own_rows
            .iter()
            .flat_map(|&row| [Some(trace[row].began), trace[row].ended])
            .flatten()
            .collect();
        ticks.sort_unstable();
        let (mut steps, mut own, mut taken) = (Steps::default(), own.into_iter().peekable(), 0);
        for tick in ticks {
            let before = track.steps.partition_point(|step| step.tick(trace) < tick);
            steps.share(track, taken..before);
            let is_replaced = track.steps.get(before).is_some_and(|step| step.tick(trace) == tick);
            taken = before + usize::from(is_replaced);
            if let Some(step) = own.next_if(|step| step.tick(trace) == tick) {
                steps.push(step);
            }
        }
        steps.share(track, taken..track.steps.len());
        (steps, cost + own_rows.len())
    }
}

fn members_of(object: ObjectId, filling: &[Option<Candidate>]) -> Vec<Option<ObjectId>> {
    let roles = filling.iter().map(|choice| choice.map(|candidate| candidate.object));
    [Some(object)].into_iter().chain(roles).collect()
}

/// The steps that the calls at `rows` give, in order. Leaves each row in `rows` once.
fn steps_at(
    observer: &mut Observer<'_>,
    view: &mut View,
    members: &Members,
    rows: &mut Vec<Row>,
) -> Vec<Step> {
    rows.sort_unstable();
    rows.dedup();
    let mut steps: Vec<Step> =
        rows.iter().flat_map(|&row| observer.steps(view, members, row)).flatten().collect();
    steps.sort_by_key(|step| step.tick(observer.trace));
    steps
}

impl TieFinder {
    /// Each object that the line ties to `members`, with the first call that does. Past the limit
    /// on fillings, the rest are left out.
    fn find(
        &mut self,
        observer: &mut Observer<'_>,
        index: &CallIndex,
        members: &Members,
    ) -> Rc<[(ObjectId, Row)]> {
        let anchors: Box<Members> = self.anchors.iter().map(|&anchor| members[anchor]).collect();
        if let Some(known) = self.known.get(&anchors) {
            return known.clone();
        }
        let calls_of =
            |anchor: &Option<ObjectId>| anchor.map_or(&[][..], |object| index.calls_of(object));
        let calls =
            anchors.iter().map(calls_of).min_by_key(|calls| calls.len()).unwrap_or_default();
        let mut tried = vec![None; members.len()];
        self.anchors.iter().for_each(|&anchor| tried[anchor] = members[anchor]);
        let (trace, mut found) = (observer.trace, OrderedMap::<ObjectId, Row>::default());
        let classes = observer.classes;
        let has_type = |&object: &ObjectId| {
            self.filler_type
                .as_ref()
                .is_none_or(|name| classes.facts(object).types.iter().any(|full| means(name, full)))
        };
        for &row in calls {
            for object in objects_of(trace, &trace[row]).filter(has_type) {
                tried[self.member] = Some(object);
                if found.len() <= limits::FILLINGS
                    && observer.steps(&mut self.view, &tried, row) != [None; 2]
                {
                    found.entry(object).or_insert(row);
                }
            }
        }
        let found: Rc<[_]> = found.into_iter().collect();
        if calls.len() > BUSY {
            self.known.insert(anchors, found.clone());
        }
        found
    }
}
