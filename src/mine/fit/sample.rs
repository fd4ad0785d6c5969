//! The lives of one type, over an alphabet of their own.

use crate::base::{OrderedMap, OrderedSet, Set};
use crate::mine::observed::{Callers, Life, Observed, Purpose, Seen};
use crate::mine::support::Support;
use crate::slice::{Message, Moment, Signature, SignatureId, Word};
use crate::trace::java::{OBJECT, simple_name};

/// A callback that follows itself in more than one of this many cases can come at will.
const REPEATS_ONE_IN: usize = 10;
/// More whole recordings of objects than this are preferred to any number of partial ones.
const ENOUGH_WHOLE: usize = 20;
/// The most steps of a walk that chance repeats.
const SHORT_WALK: usize = 4;

/// What a signature can be in a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Nature {
    /// It says nothing of the object's state: its constructor, an idle callback, or a `null` that
    /// is the only result of its call.
    Ignored,
    /// A callback that mostly comes inside another step of the object.
    Inner,
    /// A callback that can come again at once, and so marks no change of state.
    Repeating,
    /// Any other callback.
    Transition,
    Callin,
    Result,
}

/// Lives that one witness led in the same way.
#[derive(Clone, Debug)]
pub struct Walk {
    pub steps: Vec<Seen>,
    pub copies: usize,
    pub kind: usize,
    pub app: u32,
    pub recording: u32,
    pub witness: u32,
    pub is_cut_off: bool,
    omits_callbacks: bool,
}

impl Walk {
    /// How many random tests it stands for. Chance repeats a short walk, but a long one comes
    /// again only as a copy, which is no new trial.
    pub fn trials(&self) -> f64 {
        if self.steps.len() <= SHORT_WALK { self.copies as f64 } else { 1.0 }
    }

    pub fn vouch_for(&self, support: &mut Support) {
        support.apps.insert(self.app);
        support.kinds.insert(self.kind);
        support.objects += self.copies;
    }
}

/// Signatures and walks are sorted.
pub struct Sample<'a> {
    pub observed: &'a Observed,
    pub callers: Callers,
    pub signatures: Vec<Signature>,
    pub natures: Vec<Nature>,
    /// By signature: whether it is made for its result.
    pub asks: Vec<bool>,
    /// By signature: whether it always comes inside another step of the object.
    pub is_nested: Vec<bool>,
    pub callbacks: usize,
    /// The callins on the object itself, without getters.
    pub commands: usize,
    /// By signature, the types that its calls declare for the object.
    declared: Vec<Set<&'a str>>,
    framework_types: Set<&'a str>,
    prefers_whole: bool,
    pub walks: Vec<Walk>,
}

impl<'a> Sample<'a> {
    /// A recording that omits callbacks would refute true rules. Where enough objects that get
    /// callbacks were recorded whole, it counts only for its exceptions.
    pub fn of_lives(observed: &'a Observed, lives: &[usize]) -> Self {
        let lives = || lives.iter().map(|&life| &observed.lives[life]);
        let has_callback = |life: &&Life| {
            let signature = |step: &Seen| &observed.signatures[step.signature as usize];
            life.steps.iter().any(|step| signature(step).message == Message::Event)
        };
        let (partial, whole): (Vec<&Life>, Vec<&Life>) =
            lives().filter(has_callback).partition(|life| life.omits_callbacks);
        let prefers_whole = whole.len() > partial.len().min(ENOUGH_WHOLE);
        let kept =
            lives().filter(|life| !(prefers_whole && life.omits_callbacks) || life.has_thrown());
        let signature = |id: u32| &observed.signatures[id as usize];
        Self {
            prefers_whole,
            ..Self::new(observed, kept.map(|life| (life, &life.steps[..])), signature)
        }
    }

    /// The walks that tell which callbacks come.
    pub fn walks_for_callbacks(&self) -> Vec<&Walk> {
        self.walks.iter().filter(|walk| !(self.prefers_whole && walk.omits_callbacks)).collect()
    }

    /// `signature` says what the numbers in the steps stand for.
    pub fn new<'s>(
        observed: &'a Observed,
        lives: impl Iterator<Item = (&'s Life, &'s [Seen])>,
        signature: impl Fn(u32) -> &'s Signature,
    ) -> Self {
        let lives = Vec::from_iter(lives);
        let callers = observed.callers(lives.iter().map(|&(life, _)| life));
        let mut copies = OrderedMap::<_, (&Life, usize)>::default();
        for (life, steps) in lives {
            let key = (steps, life.recording, life.witness, life.is_cut_off);
            copies.entry(key).or_insert((life, 0)).1 += 1;
        }
        let mut used =
            OrderedSet::from_iter(copies.keys().flat_map(|key| key.0).map(|step| step.signature));
        used.sort_by(|&a, &b| signature(a).cmp(signature(b)));
        let renamed = |id: u32| used.get_index_of(&id).map(|index| index as u32);
        let step = |step: &Seen| Seen {
            signature: renamed(step.signature).expect("it is used"),
            inside: step.inside.and_then(renamed),
            ..*step
        };
        let mut walks: Vec<Walk> = (copies.into_iter())
            .map(|((steps, ..), (life, copies))| {
                let &Life { kind, app, recording, witness, is_cut_off, omits_callbacks, .. } = life;
                let steps = steps.iter().map(step).collect();
                Walk { steps, copies, kind, app, recording, witness, is_cut_off, omits_callbacks }
            })
            .collect();
        walks.sort_by(|a, b| a.steps.cmp(&b.steps));
        let signatures: Vec<Signature> = used.iter().map(|&id| signature(id).clone()).collect();
        let counts = counts(signatures.len(), &walks);
        let kinds: Set<usize> = walks.iter().map(|walk| walk.kind).collect();
        let kinds = || kinds.iter().map(|&kind| &observed.kinds[kind]);
        let declared = |&id: &u32| {
            let types = kinds().filter_map(|kind| kind.declared.get(&(id as SignatureId)));
            types.flatten().map(|name| &**name).collect()
        };
        let callbacks = signatures.iter().filter(|signature| signature.message == Message::Event);
        let is_command = |(signature, counts): &(&Signature, &Counts)| {
            signature.is_callin() && *signature.receiver() == Word::This && counts.asks == 0
        };
        Self {
            callbacks: callbacks.count(),
            commands: signatures.iter().zip(&counts).filter(is_command).count(),
            natures: natures(&signatures, &counts, callers),
            asks: counts.iter().map(|counts| counts.asks > 0).collect(),
            is_nested: counts.iter().map(|counts| counts.inner == counts.all).collect(),
            declared: used.iter().map(declared).collect(),
            framework_types: kinds().map(|kind| &*kind.framework_type).collect(),
            observed,
            callers,
            prefers_whole: false,
            signatures,
            walks,
        }
    }

    pub fn size(&self) -> usize {
        self.signatures.len()
    }

    /// How many apps could have borne a rule out. Any program may use any type, but a random test
    /// is made for its own.
    pub fn apps(&self) -> usize {
        match self.callers {
            Callers::Programs => self.observed.apps,
            _ => Set::from_iter(self.walks.iter().map(|walk| walk.app)).len(),
        }
    }

    pub fn is_own(&self, signature: SignatureId) -> bool {
        *self.signatures[signature].receiver() == Word::This
    }

    /// Whether the call `trigger` gives the framework the receiver of the callback `target`, and
    /// as a type that has this callback. A collection, which takes anything, does not.
    pub fn hands_over(&self, trigger: SignatureId, target: SignatureId) -> bool {
        let (call, receiver) = (&self.signatures[trigger], self.signatures[target].receiver());
        let has_callback = |name: &&str| {
            *name != OBJECT
                && (self.declared[target].contains(name) || self.framework_types.contains(name))
        };
        call.is_callin()
            && call.method() != "<init>"
            && receiver.text() != simple_name(OBJECT)
            && call.params().any(|word| word == receiver)
            && (*receiver != Word::This || self.declared[trigger].iter().any(has_callback))
    }

    /// The end of `call` with the result `value`, if that occurs.
    pub fn answer(&self, call: &Signature, value: bool) -> Option<SignatureId> {
        let result = Moment::Result(Word::Value(value.to_string().into()).into());
        self.signatures.binary_search(&call.at(result)).ok()
    }

    pub fn nature(&self, step: &Seen) -> Nature {
        self.natures[step.signature as usize]
    }
}

pub fn is_constructor(signature: &Signature) -> bool {
    signature.method() == "<init>" && *signature.receiver() == Word::This
}

#[derive(Clone, Copy, Default)]
struct Counts {
    all: usize,
    thrown: usize,
    inner: usize,
    idle: usize,
    asks: usize,
    repeats: usize,
}

fn counts(size: usize, walks: &[Walk]) -> Vec<Counts> {
    let mut counts = vec![Counts::default(); size];
    for walk in walks {
        let mut previous = None;
        for step in &walk.steps {
            let known = &mut counts[step.signature as usize];
            known.all += 1;
            known.thrown += usize::from(step.thrown.is_some());
            known.inner += usize::from(step.inside.is_some());
            known.idle += usize::from(step.purpose == Purpose::Idle);
            known.asks += usize::from(step.purpose == Purpose::Asks);
            if step.inside.is_none() && step.purpose != Purpose::Idle {
                known.repeats +=
                    usize::from(previous.replace(step.signature) == Some(step.signature));
            }
        }
    }
    counts
}

fn natures(signatures: &[Signature], counts: &[Counts], callers: Callers) -> Vec<Nature> {
    let nature = |(signature, own): (&Signature, &Counts)| {
        let is_only_null = signature.parts().result().is_some_and(|result| {
            let start = signatures
                .binary_search(&signature.at(Moment::Start))
                .ok()
                .map(|start| counts[start]);
            !result.shown.is_boolean()
                && start.is_none_or(|start| start.all - start.thrown == own.all)
        });
        // A call that the recording cuts off shows no result.
        let is_idle = own.asks == 0 && own.thrown == 0 && 2 * own.idle > own.all;
        match signature.message {
            _ if is_constructor(signature) || is_only_null || is_idle => Nature::Ignored,
            _ if signature.is_end() => Nature::Result,
            Message::Callin => Nature::Callin,
            _ if callers != Callers::Programs => Nature::Transition,
            _ if 2 * own.inner > own.all => Nature::Inner,
            _ if own.repeats * REPEATS_ONE_IN > own.all => Nature::Repeating,
            _ => Nature::Transition,
        }
    };
    signatures.iter().zip(counts).map(nature).collect()
}
