//! Builds the call tree from entries and exits, with a stack for each thread.

use std::ops::{Index, IndexMut};

use super::model::{
    Call, Exception, ExceptionId, Kind, Method, MethodId, Object, ObjectId, Outcome, Row, Symbol,
    Tick, Trace, Value,
};
use super::{PredictedRun, Provenance};
use crate::base::{OrderedMap, Place, Problem, Set, Warnings, limits, text::count};

/// The start of a call.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub kind: Kind,
    pub method: MethodId,
    pub site: Symbol,
    pub values: Values,
}

/// A run of values that the builder already holds.
#[derive(Clone, Copy, Debug)]
pub struct Values {
    start: u32,
    len: u16,
}

#[derive(Default)]
struct Stack {
    open: Vec<Row>,
    /// How many of each [`Kind`] are open, so that a stray exit costs no search.
    open_counts: Counts,
}

#[derive(Default)]
struct Counts {
    events: u32,
    callbacks: u32,
    callins: u32,
    headings: u32,
}

impl Index<Kind> for Counts {
    type Output = u32;

    fn index(&self, kind: Kind) -> &u32 {
        match kind {
            Kind::Event => &self.events,
            Kind::Callback => &self.callbacks,
            Kind::Callin => &self.callins,
            Kind::Heading => &self.headings,
        }
    }
}

impl IndexMut<Kind> for Counts {
    fn index_mut(&mut self, kind: Kind) -> &mut u32 {
        match kind {
            Kind::Event => &mut self.events,
            Kind::Callback => &mut self.callbacks,
            Kind::Callin => &mut self.callins,
            Kind::Heading => &mut self.headings,
        }
    }
}

pub struct Builder {
    trace: Trace,
    stacks: OrderedMap<Symbol, Stack>,
    run: u32,
    clock: Tick,
    /// The method last asked for, whose memory serves the next.
    sought: Method,
    pub warnings: Warnings,
    /// How this format's positions are named in messages.
    pub place_of: fn(u64) -> Place,
}

impl Builder {
    pub fn new(warnings: Warnings) -> Self {
        Self {
            trace: Trace::default(),
            stacks: OrderedMap::default(),
            run: 0,
            clock: Tick::MIN,
            sought: Method { class: Symbol::EMPTY, name: Symbol::EMPTY, params: Vec::new() },
            warnings,
            place_of: Place::Position,
        }
    }

    /// What is built so far. Rows are still in order of entry.
    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub fn set_omits_callbacks(&mut self, omits: bool) {
        self.trace.omits_callbacks = omits;
    }

    /// Takes in what the current run states. The trace keeps the names that all its runs state.
    pub fn state_inherited_callbacks(&mut self, names: &[&str]) {
        if self.run == 0 {
            self.trace.inherited_callbacks = names.iter().map(|&name| name.into()).collect();
        } else {
            let names: Set<&str> = names.iter().copied().collect();
            self.trace.inherited_callbacks.retain(|name| names.contains(&**name));
        }
    }

    /// The recorder cannot see this callback on some class, so its absence proves nothing.
    pub fn doubt_inherited_callback(&mut self, name: &str) {
        self.trace.inherited_callbacks.retain(|listed| **listed != *name);
    }

    /// The current run is a predicted one.
    pub fn state_provenance(&mut self, provenance: Provenance) {
        let run = self.run as usize;
        self.trace.predicted.push(PredictedRun { provenance, run, moved: Vec::new() });
    }

    pub fn symbol(&mut self, text: &str) -> Symbol {
        self.trace.symbols.intern(text)
    }

    /// As [`Self::symbol`], but quicker where that is `likely`.
    pub fn symbol_like(&mut self, likely: Symbol, text: &str) -> Symbol {
        if &self.trace[likely] == text { likely } else { self.symbol(text) }
    }

    pub fn method<'a>(
        &mut self,
        class: &str,
        name: &str,
        params: impl IntoIterator<Item = &'a str>,
    ) -> MethodId {
        let symbols = &mut self.trace.symbols;
        self.sought.params.clear();
        self.sought.params.extend(params.into_iter().map(|param| symbols.intern(param)));
        (self.sought.class, self.sought.name) = (self.symbol(class), self.symbol(name));
        let methods = &mut self.trace.methods;
        let known = methods.get_index_of(&self.sought);
        MethodId(known.unwrap_or_else(|| methods.insert_full(self.sought.clone()).0) as u32)
    }

    /// A new object, whose framework type is its class until the reader knows better.
    pub fn object(&mut self, label: &str, class: &str) -> ObjectId {
        let label = self.symbol(label);
        self.labelled_object(label, class)
    }

    pub fn labelled_object(&mut self, label: Symbol, class: &str) -> ObjectId {
        let class = self.symbol(class);
        self.trace.objects.push(Object { label, class, framework_type: class, run: self.run });
        ObjectId(self.trace.objects.len() as u32 - 1)
    }

    pub fn state_supertype(&mut self, class: Symbol, supertype: Symbol) {
        if class != supertype && supertype != Symbol::EMPTY {
            self.trace.supertypes.insert((class, supertype));
        }
    }

    pub(super) fn objects_mut(&mut self) -> &mut [Object] {
        &mut self.trace.objects
    }

    pub fn thrown(&mut self, class: &str, message: &str) -> Outcome {
        let exception = Exception { class: self.symbol(class), message: self.symbol(message) };
        Outcome::Threw(ExceptionId(self.trace.exceptions.insert_full(exception).0 as u32))
    }

    pub fn values(&mut self, values: &[Value], position: u64) -> Result<Values, Problem> {
        let start = u32::try_from(self.trace.values.len() + values.len())
            .is_ok()
            .then_some(self.trace.values.len() as u32);
        let Some(start) = start.filter(|_| values.len() <= limits::CALL_VALUES) else {
            return Err(self.past_limit(position, limits::CALL_VALUES, "values in one call"));
        };
        self.trace.values.extend_from_slice(values);
        Ok(Values { start, len: values.len() as u16 })
    }

    /// Opens a call inside the innermost open one of `thread`.
    pub fn enter(&mut self, thread: Symbol, position: u64, entry: Entry) -> Result<Row, Problem> {
        let row = self.trace.calls.len() as Row;
        if row as usize >= limits::CALLS {
            return Err(self.past_limit(position, limits::CALLS, "calls in one trace"));
        }
        let stack = self.stacks.entry(thread).or_default();
        if stack.open.len() >= limits::CALL_DEPTH {
            return Err(self.past_limit(position, limits::CALL_DEPTH, "nested calls"));
        }
        self.trace.calls.push(Call {
            kind: entry.kind,
            method: entry.method,
            outcome: Outcome::Unfinished,
            is_dis: false,
            open_at_exit: false,
            position,
            thread,
            site: entry.site,
            entered: row,
            began: tick(&mut self.clock),
            ended: None,
            depth: stack.open.len() as u32,
            end: row + 1,
            parent: stack.open.last().copied().unwrap_or_default(),
            values_start: entry.values.start,
            values_len: entry.values.len,
        });
        stack.open.push(row);
        stack.open_counts[entry.kind] += 1;
        Ok(row)
    }

    /// Opens a row that has only a name.
    pub fn enter_named(
        &mut self,
        thread: Symbol,
        position: u64,
        kind: Kind,
        name: &str,
    ) -> Result<Row, Problem> {
        let (method, values) = (self.method("", name, []), self.values(&[], position)?);
        self.enter(thread, position, Entry { kind, method, site: Symbol::EMPTY, values })
    }

    /// The innermost call of `kind` that is open on `thread`.
    pub fn innermost(&self, thread: Symbol, kind: Kind) -> Option<Row> {
        let stack = self.stacks.get(&thread).filter(|stack| stack.open_counts[kind] > 0)?;
        stack.open.iter().rev().copied().find(|&row| self.trace[row].kind == kind)
    }

    /// Sets the receiver of the innermost open call of `thread`, if that is a constructor.
    pub fn correct_new_object(&mut self, thread: Symbol, object: Value) {
        let Some(&row) = self.stacks.get(&thread).and_then(|stack| stack.open.last()) else {
            return;
        };
        let call = self.trace[row];
        if self.trace.method_name(&call) == "<init>" && call.values_len > 0 {
            self.trace.values[call.values_start as usize] = object;
        }
    }

    /// Closes the innermost open call of `kind` (or of any kind), and all that is open inside it.
    pub fn exit(&mut self, thread: Symbol, position: u64, kind: Option<Kind>, outcome: Outcome) {
        let place = (self.place_of)(position);
        let stack = self.stacks.get_mut(&thread).filter(|stack| match kind {
            Some(kind) => stack.open_counts[kind] > 0,
            None => !stack.open.is_empty(),
        });
        let Some(stack) = stack else {
            let what =
                if matches!(outcome, Outcome::Threw(_)) { "an exception" } else { "a return" };
            return self
                .warnings
                .add(place, format!("{what} matches no open call, and is left out"));
        };
        let mut unclosed = Vec::new();
        while let Some(row) = stack.open.pop() {
            let call = &mut self.trace.calls[row as usize];
            stack.open_counts[call.kind] -= 1;
            call.ended = Some(tick(&mut self.clock));
            let is_match = kind.is_none_or(|kind| kind == call.kind);
            // An exception that leaves the outer call has passed through the inner ones.
            if is_match || matches!(outcome, Outcome::Threw(_)) {
                call.outcome = outcome;
            }
            if is_match {
                break;
            }
            unclosed.push(row);
        }
        if !unclosed.is_empty() {
            self.warn_unclosed(&unclosed, &format!("before its caller ends at {position}"));
        }
    }

    /// Objects made from here on belong to another recording in the same file.
    pub fn next_run(&mut self) {
        self.run += 1;
        self.trace.run_starts.push(self.clock);
    }

    /// Leaves every open call unfinished, as at the end of a recording.
    pub fn abandon_open_calls(&mut self) {
        let open = self.take_open_calls();
        self.warn_unclosed(&open, "before the recording ends");
    }

    /// Leaves every open call unfinished, because the run has ended in good order.
    pub fn end_run(&mut self) {
        for row in self.take_open_calls() {
            self.trace.calls[row as usize].open_at_exit = true;
        }
    }

    fn take_open_calls(&mut self) -> Vec<Row> {
        self.stacks.values_mut().flat_map(|stack| std::mem::take(stack).open).collect()
    }

    fn warn_unclosed(&mut self, rows: &[Row], when: &str) {
        let Some(&first) = rows.iter().min() else { return };
        let call = &self.trace[first];
        let others = match rows.len() - 1 {
            0 => String::new(),
            more => format!(", like {}", count(more, "later call")),
        };
        let cause = format!(
            "{} is never closed {when}{others}; its result is lost",
            self.trace.method_name(call)
        );
        self.warnings.add((self.place_of)(call.position), cause);
    }

    fn past_limit(&self, position: u64, limit: usize, what: &str) -> Problem {
        let cause = format!("the trace passes the limit of {limit} {what}");
        self.warnings.problem((self.place_of)(position), cause)
    }

    pub fn finish(mut self) -> Trace {
        self.abandon_open_calls();
        let mut trace = self.trace;
        trace.threads = self.stacks.into_keys().collect();
        trace.warnings = self.warnings.finish();
        arrange_in_preorder(&mut trace);
        trace.mark_dis();
        trace.find_moved_events();
        trace
    }
}

/// The limit on calls keeps the clock from running out.
fn tick(clock: &mut Tick) -> Tick {
    std::mem::replace(clock, clock.saturating_add(1))
}

/// Moves each call next to its parent, where other threads' calls came between, and sets `end`.
fn arrange_in_preorder(trace: &mut Trace) {
    let calls = &mut trace.calls;
    let mut sizes = vec![1; calls.len()];
    for (index, call) in calls.iter().enumerate().rev() {
        if let Some(parent) = call.parent() {
            sizes[parent as usize] += sizes[index];
        }
    }
    let mut rows: Vec<Row> = Vec::with_capacity(calls.len());
    // Once a call is placed its size is spent, and the slot holds the row for its next child.
    let mut next_child = sizes;
    let mut next_root = 0;
    for (index, call) in calls.iter_mut().enumerate() {
        let size = next_child[index];
        let next = call.parent().map_or(&mut next_root, |parent| &mut next_child[parent as usize]);
        let row = std::mem::replace(next, *next + size);
        next_child[index] = row + 1;
        rows.push(row);
        call.parent = rows[call.parent as usize];
        call.end = row + size;
    }
    if !rows.is_sorted() {
        for index in 0..calls.len() {
            while rows[calls[index].entered as usize] as usize != index {
                let home = rows[calls[index].entered as usize];
                calls.swap(index, home as usize);
            }
        }
        trace.entry_order = rows;
    }
}
