//! All slices, with what their traces add: who made each call, inside what, and what it threw.

mod apps;
mod lives;
mod pools;

use std::sync::Arc;

pub use self::pools::{Kinds, Pool};
use crate::base::{Map, OrderedSet, Set};
use crate::slice::{
    Block, Demand, Group, Hierarchy, Message, Moment, Parts, Pattern, Plan, Signature, SignatureId,
    Slice, Slot, Word,
};
use crate::trace::java::OBJECT;
use crate::trace::{Row, Tick, Trace};

/// Below this share of steps that go on as they did last time, the order of calls is random.
const PREDICTABLE: f64 = 0.5;
/// A few steps prove no randomness, so this many predictable ones are counted in advance.
const PRESUMED_PREDICTABLE: usize = 20;

/// What chose the order of the calls.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callers {
    /// Code, which does the same each time that it runs.
    Programs,
    /// Random tests, which try whatever is permitted.
    Random,
    /// The slices name no class and no recording. Each counts as a random test by itself.
    Anonymous,
}

/// What a step is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Purpose {
    Tells,
    /// A callback that has a result, or a callin that only fetches one.
    Asks,
    /// A callback that only hands back what the framework answers, or its super call. Also one on
    /// an object of no framework type, which no other app can have.
    Idle,
}

/// One step of one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Seen {
    pub signature: u32,
    /// Numbered across all apps. Where the recording names none, the calls of one method in one
    /// callback of one class count as one site. `None` for an event, and in a `.slices` file.
    pub site: Option<u32>,
    /// For a `dis`, an index into [`Observed::exceptions`].
    pub thrown: Option<u32>,
    /// The signature of the object's innermost step that this one is inside.
    pub inside: Option<u32>,
    /// The object's previous step was in another event.
    pub is_in_new_event: bool,
    pub purpose: Purpose,
}

/// What tells exceptions with different causes apart. Each part is empty where it is not recorded.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Complaint {
    pub class: Box<str>,
    /// Of the message. The rest often names the objects.
    pub first_word: Box<str>,
}

/// A call by which another object made this one, or was given to its constructor.
#[derive(Clone, Debug)]
pub struct Making {
    /// With [`SOURCE`] for the other object.
    pub call: Pattern,
    pub source: usize,
    pub at: Tick,
}

/// The name of the role that a [`Making`] fills.
pub const SOURCE: &str = "source";

/// One slice.
#[derive(Clone, Debug)]
pub struct Life {
    pub steps: Vec<Seen>,
    /// By step.
    pub ticks: Vec<Tick>,
    /// An index into [`Observed::kinds`].
    pub kind: usize,
    pub app: u32,
    pub recording: u32,
    /// Equal for the objects of one class that one place in one app uses first.
    pub witness: u32,
    pub omits_callbacks: bool,
    /// The recording stops soon after it, so its end tells nothing.
    pub is_cut_off: bool,
    pub makings: Vec<Making>,
    source: usize,
    has_class: bool,
    routine: Routine,
}

impl Life {
    pub fn has_thrown(&self) -> bool {
        self.steps.iter().any(|step| step.thrown.is_some())
    }
}

/// How many steps were what had come last time in their app after the step before them, and of how
/// many that can be said.
#[derive(Clone, Copy, Debug, Default)]
struct Routine {
    repeated: usize,
    known: usize,
}

impl Routine {
    fn is_random(parts: impl Iterator<Item = Self>) -> bool {
        let presumed = (PRESUMED_PREDICTABLE, PRESUMED_PREDICTABLE);
        let (repeated, known) =
            parts.fold(presumed, |sum, part| (sum.0 + part.repeated, sum.1 + part.known));
        (repeated as f64) < PREDICTABLE * known as f64
    }
}

/// What objects of one class and one framework type have in common.
#[derive(Clone, Debug)]
pub struct Kind {
    pub framework_type: Arc<str>,
    /// That type and all above it, the nearest first.
    pub types: OrderedSet<Arc<str>>,
    /// Each signature that they show, with the types that its calls declare for them.
    pub declared: Map<SignatureId, OrderedSet<Arc<str>>>,
    pub lives: Vec<usize>,
}

#[derive(Debug)]
pub struct Observed {
    pub signatures: OrderedSet<Signature>,
    pub exceptions: OrderedSet<Complaint>,
    pub kinds: Vec<Kind>,
    pub lives: Vec<Life>,
    pub apps: usize,
    /// By file.
    routines: Vec<Routine>,
    /// By a slice's file, type, and first row.
    by_start: Map<(usize, Arc<str>, Row), usize>,
}

impl Observed {
    /// The plan for [`Self::new`]: plain slices, and the results that a rule can name.
    pub fn plan(plain: &Plan) -> Plan {
        let result = |value: &str| {
            let parts = Parts {
                receiver: Word::This.into(),
                method: "*".into(),
                params: [Word::Rest.into()].into(),
                moment: Moment::Result(Slot::from(Word::Value(value.into()))),
            };
            Pattern::from(&Signature::new(Message::Callin, parts))
        };
        let patterns = ["true", "false", "null"].map(result).into();
        let demand = Demand { patterns, ..Demand::default() };
        plain.with_demands(vec![(Block::unnamed(OBJECT), demand)])
    }

    /// `traces` has the trace of each source that `groups` were sliced from.
    pub fn new(traces: &[&Trace], groups: &[Group], hierarchy: &Hierarchy) -> Self {
        let mut observed = lives::observe(traces, groups, hierarchy);
        observed.find_routines(traces.len());
        observed
    }

    /// What chose the order of the calls on `lives`. A program can use one type in many orders, so
    /// the order is random only if it is in the rest of their files too.
    pub fn callers<'a>(&self, lives: impl Iterator<Item = &'a Life> + Clone) -> Callers {
        let apps: Set<u32> = lives.clone().map(|life| life.app).collect();
        let files: Set<usize> = lives.clone().map(|life| life.source).collect();
        if apps.len() <= 1 && !lives.clone().any(|life| life.has_class) {
            return Callers::Anonymous;
        }
        let is_random = Routine::is_random(lives.map(|life| life.routine))
            && Routine::is_random(files.into_iter().map(|file| self.routines[file]));
        if is_random { Callers::Random } else { Callers::Programs }
    }

    /// The lives of some plain slices of `group`.
    pub fn lives_of<'a>(
        &self,
        group: &Group,
        slices: impl Iterator<Item = &'a Slice>,
    ) -> Vec<usize> {
        let life = |slice: &Slice| {
            self.by_start.get(&(slice.source, group.name.clone(), slice.steps.own().first()?.row))
        };
        slices.filter_map(life).copied().collect()
    }

    fn find_routines(&mut self, files: usize) {
        self.routines = vec![Routine::default(); files];
        let mut last_time = Map::default();
        let is_start: Vec<bool> = self.signatures.iter().map(|known| !known.is_end()).collect();
        for life in &mut self.lives {
            let mut before = None;
            for step in life.steps.iter().filter(|step| is_start[step.signature as usize]) {
                if let Some(expected) =
                    last_time.insert((life.app, life.kind, before), step.signature)
                {
                    for routine in [&mut life.routine, &mut self.routines[life.source]] {
                        routine.repeated += usize::from(expected == step.signature);
                        routine.known += 1;
                    }
                }
                before = Some((step.signature, step.site));
            }
        }
    }
}
