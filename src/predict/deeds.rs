//! What each event needs of the state before it, read off the slices.

use std::sync::Arc;

use super::cells::{Cell, SliceSignature};
use super::{EventId, Events, Ruled};
use crate::base::{Map, OrderedMap, OrderedSet};
use crate::rules::State;
use crate::slice::{Message, Piece, Slice, Step};
use crate::trace::{Kind, ObjectId, Row, Tick, Trace};

/// The first time that an event needs a cell to hold.
#[derive(Clone, Copy)]
pub struct Need {
    pub tick: Tick,
    /// The callin that needs it, if it is one that was not refused. The app makes that whether or
    /// not the cell holds.
    pub callin: Option<Row>,
}

#[derive(Default)]
pub struct Deed {
    pub needs: OrderedMap<Cell, Need>,
    /// The cells of its outermost callbacks. While one of them is pending, so is the event.
    pub cues: Vec<Cell>,
    /// A rule says when one of those callbacks comes. It has no cell if its object is new.
    pub is_ruled: bool,
    /// The moment of a step that fails whatever came before the event.
    pub blocked_at: Option<Tick>,
}

impl Deed {
    /// `cell` decides whether `step` is permitted, unless the event itself does.
    fn add(&mut self, step: Step, cell: Option<Cell>, trace: &Trace) {
        let (call, tick, is_start) = (&trace[step.row], step.tick(trace), !step.is_end());
        let is_outermost = call.parent().is_none_or(|outer| trace[outer].kind == Kind::Event);
        if is_start && is_outermost && call.kind == Kind::Callback {
            self.is_ruled = true;
            self.cues.extend(cell);
        }
        if let Some(cell) = cell {
            let callin =
                (is_start && call.kind == Kind::Callin && !step.is_dis()).then_some(step.row);
            let first = self.needs.entry(cell).or_insert(Need { tick, callin });
            if tick < first.tick {
                *first = Need { tick, callin };
            }
        }
    }
}

#[derive(Default)]
pub struct Deeds {
    /// Only of the events that have a step with a rule.
    pub by_event: OrderedMap<EventId, Deed>,
    /// By a group and the objects in its roles: the first slice that has them.
    first_with_roles: Map<(usize, Roles), usize>,
}

type Roles = Vec<(Arc<str>, ObjectId)>;

fn roles(slice: &Slice) -> Roles {
    let each = slice.fillers.iter();
    each.filter_map(|filler| Some((filler.role.clone(), filler.tie.as_ref()?.object))).collect()
}

impl Deeds {
    /// Reads the slices of the trace that has the index `source`.
    pub fn new(events: &Events<'_>, groups: &[Ruled<'_>], source: usize) -> Self {
        let mut deeds = Self::default();
        for (index, &ruled) in groups.iter().enumerate() {
            if !ruled.stepper.links().is_empty() {
                deeds.add_group(events, index, ruled, source);
            }
        }
        deeds.by_event.sort_unstable_keys();
        deeds
    }

    /// The cell that the slice of `site` would have with a new object; `None` if it has no roles.
    pub fn newborn(&self, ruled: Ruled<'_>, site: SliceSignature) -> Option<Cell> {
        let slice =
            Some(&ruled.group.slices[site.slice]).filter(|slice| !slice.fillers.is_empty())?;
        let &slice = self.first_with_roles.get(&(site.group, roles(slice)))?;
        Some(Cell::Newborn(SliceSignature { slice, ..site }))
    }

    fn add_group(&mut self, events: &Events<'_>, group: usize, ruled: Ruled<'_>, source: usize) {
        let slices = &ruled.group.slices;
        let end_of = |source| slices.partition_point(|slice| slice.source < source);
        let (mut is_track_judged, mut judged) = (Map::default(), OrderedSet::default());
        let own = end_of(source)..end_of(source + 1);
        for (index, slice) in own.clone().zip(&slices[own]) {
            let fillers =
                slice.fillers.iter().filter_map(|filler| Some(filler.tie.as_ref()?.object));
            let mut showings =
                slice.object.into_iter().chain(fillers).flat_map(|it| events.showing(it));
            let is_judged = |step: &Step| ruled.judges(step.signature());
            // What lives in one event is the same each time that the event runs, and needs no cell.
            if !showings.any(|showing| showing.is_shared) {
                let is_callback =
                    |step: &Step| ruled.group.alphabet[step.signature()].message == Message::Event;
                for step in slice.steps.own().iter().copied().filter(is_callback).filter(is_judged)
                {
                    self.by_event.entry(events.around(step.row)).or_default().add(
                        step,
                        None,
                        events.trace,
                    );
                }
                continue;
            }
            if !slice.fillers.is_empty() {
                self.first_with_roles.entry((group, roles(slice))).or_insert(index);
            }
            let matters = |piece: &Piece<'_>| match piece {
                Piece::Own(_) => true,
                Piece::Shared(track, _) => *is_track_judged
                    .entry(track.id())
                    .or_insert_with(|| track.steps.iter().any(is_judged)),
            };
            let steps = slice.steps.pieces().filter(matters).flat_map(|piece| piece.steps());
            judged.extend(steps.copied().filter(is_judged).map(|step| events.around(step.row)));
            for event in judged.drain(..) {
                self.add_steps(events, event, ruled, (group, index));
            }
        }
    }

    /// Adds the needs of the steps that one slice has in `event`.
    fn add_steps(
        &mut self,
        events: &Events<'_>,
        event: EventId,
        ruled: Ruled<'_>,
        (group, index): (usize, usize),
    ) {
        let (trace, slice, stepper) = (events.trace, &ruled.group.slices[index], ruled.stepper);
        let is_new = slice.object.is_some_and(|object| events.is_origin(event, object));
        // What the event itself permits shows in a state that began empty, and what it prohibits in
        // one that began full.
        let mut from_empty = State::with_capacity(stepper.initial().len());
        let mut from_full = from_empty.clone();
        from_full.insert_range(..);
        for step in steps_in(events, event, slice) {
            let (signature, tick) = (step.signature(), step.tick(trace));
            if ruled.judges(signature) && (step.is_dis() || !from_empty[signature]) {
                let site = SliceSignature { group, slice: index, signature };
                let cell =
                    if is_new { self.newborn(ruled, site) } else { Some(Cell::Permitted(site)) };
                let is_settled = from_empty[signature] || !from_full[signature];
                let is_hopeless =
                    !from_full[signature] || (cell.is_none() && !stepper.initial()[signature]);
                let deed = self.by_event.entry(event).or_default();
                // Before the first finding, what fails is only in doubt, and may fail again.
                if (step.is_dis() || is_hopeless) && tick >= events.limit(events.run_of(event)) {
                    deed.blocked_at = Some(deed.blocked_at.map_or(tick, |other| other.min(tick)));
                    return;
                }
                deed.add(step, cell.filter(|_| !is_settled), trace);
            }
            if !step.is_dis() {
                stepper.fire(&mut from_empty, signature);
                stepper.fire(&mut from_full, signature);
            }
        }
    }
}

fn steps_in(events: &Events<'_>, event: EventId, slice: &Slice) -> impl Iterator<Item = Step> {
    let (trace, call, rows) = (events.trace, events.call(event), events.rows(event));
    let first = slice.steps.count_before(call.began, trace) + 1;
    let later = (first..=slice.steps.len()).map(|number| slice.steps.at(number));
    // Other threads can have steps meanwhile.
    later
        .take_while(move |step| call.ended.is_none_or(|end| step.tick(trace) <= end))
        .filter(move |step| rows.contains(&step.row))
}
