//! A trace in memory.

use std::num::NonZeroU32;
use std::ops::{Index, Range};

use string_interner::{StringInterner, backend::StringBackend};

use super::PredictedRun;
use crate::base::{OrderedSet, Problem};

/// The index of a call. Rows are in pre-order, so a call and all inside it are one range.
pub type Row = u32;

/// A moment of a trace. Each start and each end of a call has its own, across all threads.
pub type Tick = NonZeroU32;

/// A string that its trace stores once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Symbol(pub(super) u32);

impl Symbol {
    pub const EMPTY: Self = Self(0);
}

impl string_interner::Symbol for Symbol {
    fn try_from_usize(index: usize) -> Option<Self> {
        index.try_into().ok().map(Self)
    }

    fn to_usize(self) -> usize {
        self.0 as usize
    }
}

/// All the strings of a trace, in one buffer.
#[derive(Debug)]
pub(super) struct Symbols(StringInterner<StringBackend<Symbol>, foldhash::fast::RandomState>);

impl Default for Symbols {
    fn default() -> Self {
        Self(StringInterner::from_iter([""]))
    }
}

impl Symbols {
    pub fn intern(&mut self, text: &str) -> Symbol {
        self.0.get_or_intern(text)
    }

    #[cfg(test)]
    pub fn texts(&self) -> Vec<String> {
        self.0.iter().map(|(_, text)| text.to_owned()).collect()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct MethodId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ObjectId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExceptionId(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An event that the recorder named. Elsewhere a callback at the top stands for its event.
    Event,
    Callback,
    Callin,
    /// Holds calls but is none: DroidLife's `init`, or one slice of a `.slices` file.
    Heading,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Null,
    Bool(bool),
    Number(Symbol),
    Text(Symbol),
    /// Known only by a description: an array, or a placeholder.
    Opaque(Symbol),
    Object(ObjectId),
}

impl Value {
    pub fn object(self) -> Option<ObjectId> {
        if let Self::Object(object) = self { Some(object) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// The recording has no end for this call.
    Unfinished,
    Returned(Option<Value>),
    Threw(ExceptionId),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Method {
    /// The framework class that declares it.
    pub class: Symbol,
    pub name: Symbol,
    pub params: Vec<Symbol>,
}

#[derive(Clone, Copy, Debug)]
pub struct Object {
    /// Its identity in the recording.
    pub label: Symbol,
    pub class: Symbol,
    pub framework_type: Symbol,
    /// Which of the recordings joined in this file it lives in, from 0.
    pub run: u32,
}

impl Object {
    pub fn is_app_class(&self) -> bool {
        self.class != self.framework_type
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Exception {
    pub class: Symbol,
    pub message: Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub kind: Kind,
    pub method: MethodId,
    pub outcome: Outcome,
    /// A callin that threw, where the exception did not start in app code that it called back.
    pub is_dis: bool,
    /// It was still open when its run ended in good order, so it is unfinished without a fault.
    pub open_at_exit: bool,
    pub position: u64,
    pub thread: Symbol,
    /// Where it was called from; empty if unknown.
    pub site: Symbol,
    /// Its rank in order of entry, which differs from its row where threads interleave.
    pub entered: u32,
    pub began: Tick,
    /// `None` if it is still open when the recording ends.
    pub ended: Option<Tick>,
    pub depth: u32,
    /// One past the last row inside it.
    pub end: Row,
    pub(super) parent: Row,
    pub(super) values_start: u32,
    pub(super) values_len: u16,
}

impl Call {
    pub fn parent(&self) -> Option<Row> {
        (self.depth > 0).then_some(self.parent)
    }

    pub fn threw(&self) -> bool {
        matches!(self.outcome, Outcome::Threw(_))
    }

    pub fn is_event(&self) -> bool {
        self.kind == Kind::Event || (self.kind == Kind::Callback && self.depth == 0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    pub events: usize,
    pub callbacks: usize,
    pub callins: usize,
}

#[derive(Debug, Default)]
pub struct Trace {
    pub(super) calls: Vec<Call>,
    pub(super) values: Vec<Value>,
    pub(super) symbols: Symbols,
    pub(super) methods: OrderedSet<Method>,
    pub(super) exceptions: OrderedSet<Exception>,
    pub(super) objects: Vec<Object>,
    /// Rows in order of entry; empty when that is their own order.
    pub(super) entry_order: Vec<Row>,
    /// When each run but the first starts.
    pub(super) run_starts: Vec<Tick>,
    /// What the recording states: a class, and one of its supertypes.
    pub supertypes: OrderedSet<(Symbol, Symbol)>,
    pub threads: Vec<Symbol>,
    pub warnings: Vec<Problem>,
    /// The recorder leaves out callbacks that the app does not override.
    pub omits_callbacks: bool,
    /// The callbacks that it sees all the same, on objects of the app's own classes. These are
    /// method names, in which `*` stands for any text.
    pub inherited_callbacks: Vec<Box<str>>,
    /// In the order of the runs.
    pub predicted: Vec<PredictedRun>,
}

impl Trace {
    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    pub fn objects(&self) -> &[Object] {
        &self.objects
    }

    pub fn run_at(&self, tick: Tick) -> usize {
        self.run_starts.partition_point(|&start| start <= tick)
    }

    pub fn method_ids(&self) -> impl Iterator<Item = MethodId> {
        (0..self.methods.len() as u32).map(MethodId)
    }

    pub fn rows(&self) -> Range<Row> {
        0..self.calls.len() as Row
    }

    /// The calls that are inside no other.
    pub fn roots(&self) -> impl Iterator<Item = Row> {
        let next = |&row: &Row| Some(self[row].end).filter(|end| self.rows().contains(end));
        std::iter::successors(self.rows().next(), next)
    }

    pub fn rows_by_entry(&self) -> impl Iterator<Item = Row> {
        self.rows().map(|rank| self.entry_order.get(rank as usize).copied().unwrap_or(rank))
    }

    /// The receiver (null when static), then the arguments. Empty where none were recorded.
    pub fn values(&self, call: &Call) -> &[Value] {
        &self.values[call.values_start as usize..][..usize::from(call.values_len)]
    }

    pub fn receiver(&self, call: &Call) -> Option<Value> {
        self.values(call).first().copied()
    }

    /// The value that the call returned, if one was recorded.
    pub fn result(&self, call: &Call) -> Option<Value> {
        if let Outcome::Returned(value) = call.outcome { value } else { None }
    }

    pub fn method_name(&self, call: &Call) -> &str {
        &self[self[call.method].name]
    }

    pub fn children(&self, row: Row) -> impl Iterator<Item = Row> {
        let end = self[row].end;
        let inside = move |child: Row| (child < end).then_some(child);
        std::iter::successors(inside(row + 1), move |&child| inside(self[child].end))
    }

    /// `row`, then each call around it, outwards.
    pub fn ancestry(&self, row: Row) -> impl Iterator<Item = Row> {
        std::iter::successors(Some(row), |&row| self[row].parent())
    }

    /// The innermost callback around the call at `row`.
    pub fn callback_around(&self, row: Row) -> Option<Row> {
        self.ancestry(row).skip(1).find(|&outer| self[outer].kind == Kind::Callback)
    }

    /// The line of the app that made the call at `row`, if that is a callin and the trace tells.
    pub fn callin_site(&self, row: Row) -> Option<&str> {
        Some(&self[self[row].site])
            .filter(|site| self[row].kind == Kind::Callin && !site.is_empty())
    }

    /// A callin directly under a callback with the same receiver and method name.
    pub fn is_super_call(&self, call: &Call) -> bool {
        call.kind == Kind::Callin
            && call.parent().map(|parent| &self[parent]).is_some_and(|parent| {
                parent.kind == Kind::Callback
                    && self[parent.method].name == self[call.method].name
                    && self.receiver(parent) == self.receiver(call)
            })
    }

    pub fn counts(&self) -> Counts {
        let mut counts = Counts::default();
        for call in &self.calls {
            counts.events += usize::from(call.is_event());
            counts.callbacks += usize::from(call.kind == Kind::Callback);
            counts.callins += usize::from(call.kind == Kind::Callin);
        }
        counts
    }
}

impl Index<Row> for Trace {
    type Output = Call;
    fn index(&self, row: Row) -> &Call {
        &self.calls[row as usize]
    }
}

impl Index<Symbol> for Trace {
    type Output = str;
    fn index(&self, symbol: Symbol) -> &str {
        self.symbols.0.resolve(symbol).expect("the symbol is one of this trace")
    }
}

macro_rules! index_by_id {
    ($($id:ty => $table:ident: $output:ty),*) => {$(
        impl Index<$id> for Trace {
            type Output = $output;
            fn index(&self, id: $id) -> &$output {
                &self.$table[id.0 as usize]
            }
        }
    )*};
}

index_by_id!(
    MethodId => methods: Method,
    ObjectId => objects: Object,
    ExceptionId => exceptions: Exception
);
