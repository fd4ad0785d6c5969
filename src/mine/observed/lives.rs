//! Reads each slice beside its trace.

use std::sync::Arc;

use super::apps::Marks;
use super::{Complaint, Kind, Life, Making, Observed, Purpose, SOURCE, Seen, apps};
use crate::base::{Map, OrderedMap, OrderedSet, Set, scanner::quote};
use crate::slice::{
    Group, Hierarchy, Message, Moment, Parts, Pattern, Signature, Slice, Slot, Step, Word,
};
use crate::trace::java::simple_name;
use crate::trace::{self, MethodId, ObjectId, Outcome, Row, Trace, Value};

/// A life is cut off if its run has fewer ticks left than this, and less than a tenth of them all.
const LAST_TICKS: u32 = 40;

/// One run of one file.
#[derive(Default)]
struct Run<'a> {
    marks: Marks<'a>,
    ticks: Option<(u32, u32)>,
}

type RunKey<'a> = (usize, &'a str);

fn run_of(slice: &Slice) -> RunKey<'_> {
    (slice.source, &slice.recording.name)
}

fn runs<'a>(traces: &[&'a Trace], groups: &'a [Group]) -> OrderedMap<RunKey<'a>, Run<'a>> {
    let (mut runs, mut known_sites) = (OrderedMap::<_, Run<'_>>::default(), Set::default());
    for group in groups {
        for slice in &group.slices {
            let (trace, entry) = (traces[slice.source], runs.entry(run_of(slice)));
            let (index, run) = (entry.index(), entry.or_default());
            // In a trace, only the app's classes get callbacks. A `.slices` file may lack those.
            let mut is_of_app = slice.object.is_none();
            for step in slice.steps.own() {
                let signature = &group.alphabet[step.signature()];
                is_of_app |=
                    signature.message == Message::Event && *signature.receiver() == Word::This;
                if known_sites.insert((index, trace[step.row].site)) {
                    run.marks.sites.extend(trace.callin_site(step.row));
                }
                let tick = step.tick(trace).get();
                let (first, last) = run.ticks.unwrap_or((tick, tick));
                run.ticks = Some((first.min(tick), last.max(tick)));
            }
            let steps_start = slice.steps.own().first().map_or(0, |step| step.row);
            if is_of_app && group.is_app_class(slice) && !slice.class.name.is_empty() {
                run.marks.add_class(&slice.class.name, steps_start);
            }
        }
    }
    runs
}

pub fn observe(traces: &[&Trace], groups: &[Group], hierarchy: &Hierarchy) -> Observed {
    let mut runs = runs(traces, groups);
    let apps =
        apps::number(&Vec::from_iter(runs.values_mut().map(|run| std::mem::take(&mut run.marks))));
    let mut observed = Observed {
        signatures: OrderedSet::default(),
        exceptions: OrderedSet::default(),
        kinds: Vec::new(),
        lives: Vec::new(),
        apps: apps.iter().max().map_or(0, |&last| last as usize + 1),
        routines: Vec::new(),
        by_start: Map::default(),
    };
    let readers: Vec<Reader<'_>> = traces.iter().map(|trace| Reader::new(trace)).collect();
    let (mut sites, mut witnesses) = (OrderedSet::default(), OrderedSet::default());
    let mut by_object = Map::default();
    for group in groups {
        let ids: Vec<usize> = (group.alphabet.iter())
            .map(|signature| observed.signatures.insert_full(signature.clone()).0)
            .collect();
        let (mut kinds, mut declarations) = (Map::default(), Set::default());
        for slice in &group.slices {
            let (reader, steps) = (&readers[slice.source], slice.steps.own());
            let trace = reader.trace;
            let (run, _, Run { ticks, .. }) = runs.get_full(&run_of(slice)).expect("it was read");
            let (app, (first_tick, last_tick)) = (apps[run], ticks.unwrap_or_default());
            let class = (&slice.class.name, &slice.class.supertypes);
            let kind = *kinds.entry(class).or_insert_with(|| {
                let told = [&group.name].into_iter().chain(&slice.class.supertypes);
                let mut types = hierarchy.closure(told.cloned());
                types.extend(hierarchy.closure([class.0.clone()]).into_iter().skip(1));
                let framework_type = group.name.clone();
                observed.kinds.push(Kind {
                    framework_type,
                    types,
                    declared: Map::default(),
                    lives: Vec::new(),
                });
                observed.kinds.len() - 1
            });
            let (mut seen, mut open) = (Vec::with_capacity(steps.len()), Vec::<Step>::new());
            let mut event = None;
            for &step in steps {
                let (signature, method) = (ids[step.signature()], trace[step.row].method);
                if declarations.insert((kind, signature, slice.source, method)) {
                    let declared = reader.declared_type(method, &group.alphabet[step.signature()]);
                    observed.kinds[kind].declared.entry(signature).or_default().extend(declared);
                }
                while open.last().is_some_and(|&outer| !reader.is_inside(step.row, outer.row)) {
                    open.pop();
                }
                let thrown = step.is_dis().then(|| reader.complaint(step.row));
                seen.push(Seen {
                    signature: signature as u32,
                    site: (slice.object.and_then(|_| reader.site(step.row)))
                        .map(|site| sites.insert_full((app, site)).0 as u32),
                    thrown: thrown.map(|thrown| observed.exceptions.insert_full(thrown).0 as u32),
                    inside: open.last().map(|outer| ids[outer.signature()] as u32),
                    is_in_new_event: slice.object.is_none() && open.is_empty()
                        || event.replace(reader.roots[step.row as usize])
                            != Some(reader.roots[step.row as usize]),
                    purpose: reader.purpose(step.row, slice.object),
                });
                open.extend((!step.is_end()).then_some(step));
            }
            let ticks: Vec<_> = steps.iter().map(|step| step.tick(trace)).collect();
            let left = last_tick - ticks.last().map_or(0, |tick| tick.get());
            let witness = (app, kind, seen.iter().find_map(|step| step.site));
            let index = observed.lives.len();
            observed.kinds[kind].lives.push(index);
            by_object.extend(slice.object.map(|object| ((slice.source, object), index)));
            observed.by_start.extend(
                steps.first().map(|first| ((slice.source, group.name.clone(), first.row), index)),
            );
            observed.lives.push(Life {
                steps: seen,
                ticks,
                kind,
                app,
                recording: run as u32,
                witness: witnesses.insert_full(witness).0 as u32,
                omits_callbacks: slice.recording.omits_callbacks,
                is_cut_off: slice.object.is_some()
                    && left < LAST_TICKS.min((last_tick - first_tick) / 10),
                makings: Vec::new(),
                source: slice.source,
                has_class: !slice.class.name.is_empty(),
                routine: Default::default(),
            });
        }
    }
    for (source, reader) in readers.iter().enumerate() {
        reader.add_makings(&mut observed.lives, |object| by_object.get(&(source, object)).copied());
    }
    observed
}

struct Reader<'a> {
    trace: &'a Trace,
    /// Some recorders give `null` as the result of a method that has none.
    tells_void: bool,
    /// Some tell an object's class apart from its framework type.
    tells_classes: bool,
    /// By row, the call around it that is inside no other.
    roots: Vec<Row>,
}

#[derive(PartialEq, Eq, Hash)]
enum Site<'a> {
    Named(&'a str),
    /// The class and the method of the callback, and the method that it calls.
    Within([&'a str; 3]),
}

impl<'a> Reader<'a> {
    fn new(trace: &'a Trace) -> Self {
        let tells_void = trace.calls().iter().any(|call| {
            call.kind == trace::Kind::Callback && call.outcome == Outcome::Returned(None)
        });
        let tells_classes = trace.objects().iter().any(|object| object.is_app_class());
        let roots = trace.roots().flat_map(|root| (root..trace[root].end).map(move |_| root));
        Self { trace, tells_void, tells_classes, roots: roots.collect() }
    }

    fn site(&self, row: Row) -> Option<Site<'a>> {
        let (trace, call) = (self.trace, &self.trace[row]);
        if let Some(site) = trace.callin_site(row) {
            return Some(Site::Named(site));
        }
        let parent = &trace[call.parent().filter(|_| call.kind == trace::Kind::Callin)?];
        let receiver = trace.receiver(parent).and_then(Value::object);
        let class = receiver.map_or("", |object| &trace[trace[object].class]);
        Some(Site::Within([class, trace.method_name(parent), trace.method_name(call)]))
    }

    fn complaint(&self, row: Row) -> Complaint {
        let trace = self.trace;
        let message = match trace[trace.exception_origin(row)].outcome {
            Outcome::Threw(exception) => &trace[trace[exception].message],
            _ => "",
        };
        let first_word = message.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        Complaint { class: trace.thrown_class(row).into(), first_word: first_word.into() }
    }

    fn is_inside(&self, row: Row, outer: Row) -> bool {
        outer < row && row < self.trace[outer].end
    }

    /// The type that the sliced object has in the declaration of `method`.
    fn declared_type(&self, method: MethodId, signature: &Signature) -> Option<Arc<str>> {
        let method = &self.trace[method];
        let name = match signature.params().position(|word| *word == Word::This) {
            Some(param) if *signature.receiver() != Word::This => *method.params.get(param)?,
            _ => method.class,
        };
        Some(self.trace[name].into())
    }

    /// Of the call at `row`, in the slice of `object`.
    fn purpose(&self, row: Row, object: Option<ObjectId>) -> Purpose {
        let (trace, call) = (self.trace, &self.trace[row]);
        let row = call.parent().filter(|_| trace.is_super_call(call)).unwrap_or(row);
        if trace[row].kind != trace::Kind::Callback {
            // A call that does something returns nothing, its receiver, or whether it has done it.
            let is_fetched = |value: Value| {
                !matches!(value, Value::Null | Value::Bool(_))
                    && Some(value) != trace.receiver(call)
            };
            return if trace.result(call).is_some_and(is_fetched) {
                Purpose::Asks
            } else {
                Purpose::Tells
            };
        }
        let receiver = trace.receiver(&trace[row]).and_then(Value::object);
        let is_on_plain_class =
            object.is_some_and(|object| receiver == Some(object) && !trace[object].is_app_class());
        let has_value = |row: Row| {
            trace.result(&trace[row]).is_some_and(|value| self.tells_void || value != Value::Null)
        };
        let is_super = |&inner: &Row| trace.is_super_call(&trace[inner]);
        let asks = has_value(row) || trace.children(row).filter(is_super).any(has_value);
        let is_frameworks =
            |inner: Row| is_super(&inner) || trace[inner].kind != trace::Kind::Callin;
        let only_relays = trace[row].end > row + 1 && trace.children(row).all(is_frameworks);
        match asks {
            _ if is_on_plain_class && self.tells_classes => Purpose::Idle,
            true if only_relays => Purpose::Idle,
            true => Purpose::Asks,
            false => Purpose::Tells,
        }
    }

    fn add_makings(&self, lives: &mut [Life], life_of: impl Fn(ObjectId) -> Option<usize>) {
        let (trace, mut patterns) = (self.trace, Map::default());
        for call in trace.calls().iter().filter(|call| call.kind == trace::Kind::Callin) {
            let life = |value: &Value| life_of(value.object()?);
            let values = trace.values(call);
            let (made, sources) = match trace.method_name(call) {
                "<init>" => (values.first().and_then(life), 1..values.len()),
                _ => (trace.result(call).as_ref().and_then(life), 0..values.len().min(1)),
            };
            let Some((made, at)) = made.zip(call.ended) else { continue };
            // A call that returns an object which is in use already has not made it.
            if lives[made].ticks[0] < call.began || !lives[made].makings.is_empty() {
                continue;
            }
            for slot in sources.filter(|&slot| slot <= trace[call.method].params.len()) {
                if let Some(source) = life(&values[slot]).filter(|&source| source != made) {
                    let call = patterns
                        .entry((call.method, slot))
                        .or_insert_with(|| self.tying_call(call.method, slot));
                    lives[made].makings.push(Making { call: call.clone(), source, at });
                }
            }
        }
    }

    /// `source.m(..) = this`, or `this.<init>(.., source, ..)` for a later slot than the receiver.
    fn tying_call(&self, method: MethodId, slot: usize) -> Pattern {
        let (trace, source) = (self.trace, || Word::Name(SOURCE.into()));
        let param = |(index, &param): (usize, &trace::Symbol)| match index + 1 == slot {
            true => Slot::from(source()),
            false => Word::of_type(simple_name(&trace[param])).into(),
        };
        let parts = Parts {
            receiver: if slot == 0 { source() } else { Word::This }.into(),
            method: quote(&trace[trace[method].name]).into(),
            params: trace[method].params.iter().enumerate().map(param).collect(),
            moment: if slot == 0 { Moment::Result(Word::This.into()) } else { Moment::Start },
        };
        Pattern::from(&Signature::new(Message::Callin, parts))
    }
}
