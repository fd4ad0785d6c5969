//! Callback-driven slicing: one pass over a trace gives the plain slice of every object. Named
//! protocols then get slices of their own.

use std::rc::Rc;
use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::call_index::Indices;
use super::classes::Classes;
use super::group::Thrown;
use super::observer::{Observer, View, message, objects_of};
use super::roles::Weaver;
use super::{Cover, Filler, Group, GroupKey, Groups, Lens, Plan, Recording, Scope, Slice, Steps};
use crate::base::{Map, OrderedMap, Problem, Set, limits};
use crate::trace::{ObjectId, Row, Trace, Value};

/// The slices of one file.
#[derive(Default)]
pub struct Sliced {
    pub groups: Groups,
    /// What could not be sliced as the rules ask, and so is not checked.
    pub warnings: Vec<Problem>,
    /// The objects whose plain slices the plan has left out, as no rule covers those.
    pub skipped: FixedBitSet,
}

/// A group that is being filled.
struct Draft {
    group: Group,
    view: View,
}

/// The drafts that the objects of one class go to. None for a type that is not wanted.
#[derive(Default)]
struct ClassDrafts {
    plain: Option<usize>,
    named: Vec<usize>,
}

struct Slicer<'a> {
    trace: &'a Trace,
    plan: &'a Plan,
    observer: Observer<'a>,
    /// By run.
    recordings: Vec<Arc<Recording>>,
    lenses: Map<Scope, Rc<Lens>>,
    drafts: OrderedMap<GroupKey, Draft>,
    drafts_of_class: Vec<ClassDrafts>,
    /// The drafts that have a slice, in the order that they got their first.
    order: Vec<usize>,
}

/// Slices the objects of the `wanted` types. `name` is the trace's, and names the recording.
pub fn slice(
    trace: &Trace,
    name: &str,
    plan: &Plan,
    wanted: &dyn Fn(&str) -> bool,
) -> Result<Sliced, Problem> {
    let classes = Classes::of(trace, plan);
    let mut slicer = Slicer {
        trace,
        plan,
        observer: Observer::new(trace, &classes, &plan.hierarchy),
        recordings: recordings(trace, name),
        lenses: Map::default(),
        drafts: OrderedMap::default(),
        drafts_of_class: Vec::new(),
        order: Vec::new(),
    };
    for class in &classes.all {
        let mut drafts = ClassDrafts::default();
        for cover in class.covers.iter().filter(|_| wanted(&class.framework_type)) {
            if cover.scope.protocol.is_some() {
                drafts.named.push(slicer.draft(&class.framework_type, cover)?);
            } else if !(plan.skips_unruled && cover.scope.types.is_empty()) {
                drafts.plain = Some(slicer.draft(&class.framework_type, cover)?);
            }
        }
        slicer.drafts_of_class.push(drafts);
    }
    let skipped = slicer.slice_plainly();
    let warnings = slicer.slice_protocols(name)?;
    let mut groups = Groups::default();
    for index in slicer.order {
        let Draft { group, view } = &mut slicer.drafts[index];
        group.alphabet = std::mem::take(&mut view.alphabet);
        groups.add(std::mem::take(group), 0);
    }
    Ok(Sliced { groups, warnings, skipped })
}

fn recordings(trace: &Trace, name: &str) -> Vec<Arc<Recording>> {
    let fatal: Set<Row> = trace.crashes().iter().map(|crash| crash.origin).collect();
    let mut throws = Map::<Row, Thrown>::default();
    for row in trace.dis_rows() {
        let thrown =
            *throws.entry(row).or_insert(Thrown { first: row, is_fatal: fatal.contains(&row) });
        throws.extend(trace.relayed_dis(row).map(|inner| (inner, thrown)));
    }
    let (throws, inherited_callbacks) = (Arc::new(throws), Arc::from(&*trace.inherited_callbacks));
    let title = |run: u32| {
        let number = if run == 0 { String::new() } else { format!(" (run {})", run + 1) };
        let mark = if trace.is_predicted(run as usize) { " (predicted)" } else { "" };
        format!("{name}{number}{mark}")
    };
    let recording = |run: u32| Recording {
        name: title(run).into(),
        omits_callbacks: trace.omits_callbacks,
        inherited_callbacks: Arc::clone(&inherited_callbacks),
        throws: throws.clone(),
    };
    let last_run = trace.objects().last().map_or(0, |object| object.run);
    (0..=last_run).map(recording).map(Arc::new).collect()
}

impl Slicer<'_> {
    fn draft(&mut self, name: &Arc<str>, cover: &Cover) -> Result<usize, Problem> {
        if !self.lenses.contains_key(&cover.scope) {
            self.lenses.insert(cover.scope.clone(), Rc::new(self.plan.lens(cover)?));
        }
        let key = GroupKey { name: name.clone(), scope: cover.scope.clone() };
        let entry = self.drafts.entry(key.clone());
        let (index, lens) = (entry.index(), &self.lenses[&cover.scope]);
        let draft = entry
            .or_insert_with(|| Draft { group: Group::new(key), view: View::new(lens.clone()) });
        draft.group.meanings.extend(cover.meanings.iter().cloned());
        Ok(index)
    }

    fn drafts_of(&self, object: ObjectId) -> &ClassDrafts {
        &self.drafts_of_class[self.observer.classes.id_of(object)]
    }

    /// Returns the slice's index in its draft.
    fn add_slice(
        &mut self,
        draft: usize,
        object: ObjectId,
        fillers: Box<[Filler]>,
        steps: Steps,
    ) -> usize {
        let (trace, slices) = (self.trace, &mut self.drafts[draft].group.slices);
        self.order.extend(slices.is_empty().then_some(draft));
        slices.push(Slice {
            source: 0,
            object: Some(object),
            label: trace[trace[object].label].into(),
            class: self.observer.classes.facts(object).class.clone(),
            recording: self.recordings[trace[object].run as usize].clone(),
            fillers,
            steps,
        });
        slices.len() - 1
    }

    /// Returns the objects that have a step, but whose slices the plan leaves out.
    fn slice_plainly(&mut self) -> FixedBitSet {
        let trace = self.trace;
        let mut slice_of: Vec<Option<u32>> = vec![None; trace.objects().len()];
        let mut skipped = FixedBitSet::with_capacity(trace.objects().len());
        for row in trace.rows_by_entry() {
            for object in objects_of(trace, &trace[row]) {
                let Some(draft) = self.drafts_of(object).plain else {
                    let is_step = || {
                        message(trace, &trace[row], self.plan.slicing).is_some()
                            && trace.values(&trace[row]).contains(&Value::Object(object))
                    };
                    if self.plan.skips_unruled && !skipped[object.0 as usize] && is_step() {
                        skipped.insert(object.0 as usize);
                    }
                    continue;
                };
                let steps = self.observer.steps(&mut self.drafts[draft].view, &[Some(object)], row);
                for step in steps.into_iter().flatten() {
                    let slice = *slice_of[object.0 as usize].get_or_insert_with(|| {
                        self.add_slice(draft, object, Box::default(), Steps::default()) as u32
                    });
                    self.drafts[draft].group.slices[slice as usize].steps.push(step);
                }
            }
        }
        for draft in self.drafts.values_mut().filter(|draft| draft.view.has_ends) {
            draft.group.slices.iter_mut().for_each(|slice| slice.steps.sort(trace));
        }
        skipped
    }

    /// Roles that pass a limit are an error, but only a warning if they are built in.
    fn slice_protocols(&mut self, name: &str) -> Result<Vec<Problem>, Problem> {
        let (trace, mut warnings) = (self.trace, Vec::new());
        let lenses = self.lenses.values().filter(|lens| lens.is_selective);
        let Some(indices) = Indices::new(trace, lenses.map(|lens| &**lens)) else {
            return Ok(warnings);
        };
        let mut budget = limits::ROLE_STEPS + limits::ROLE_STEPS_PER_CALL * trace.calls().len();
        let mut weavers = OrderedMap::<usize, Weaver<'_>>::default();
        let mut slices = Vec::new();
        for object in (0..trace.objects().len() as u32).map(ObjectId) {
            for nth in 0..self.drafts_of(object).named.len() {
                let draft = self.drafts_of(object).named[nth];
                let Draft { group, view } = &mut self.drafts[draft];
                let weaver =
                    weavers.entry(draft).or_insert_with(|| Weaver::new(&view.lens, &indices));
                slices.clear();
                match weaver.slices(&mut self.observer, view, object, &mut budget, &mut slices) {
                    Ok(()) => {
                        for (fillers, steps) in slices.drain(..) {
                            self.add_slice(draft, object, fillers, steps);
                        }
                    }
                    Err(excess) => {
                        let (tie, protocol) = (&view.lens.ties[0], group.scope.protocol.clone());
                        let subject = format!("{} in {name}", trace.object_text(object));
                        let cause = excess.cause(&protocol.unwrap_or_default(), &subject);
                        if tie.written_at.is_some() {
                            return Err(tie
                                .problem(cause)
                                .hint("tie each role by a call that fewer objects make"));
                        }
                        if warnings.is_empty() {
                            warnings.push(Problem::general(format!(
                                "{cause}; such objects are not checked by it"
                            )));
                        }
                    }
                }
            }
        }
        for (draft, weaver) in weavers {
            self.drafts[draft].group.tracks = weaver.into_tracks();
        }
        Ok(warnings)
    }
}
