//! Builds the tree from records, and works out each class's framework type.

use super::bodies::{AppMethod, Bodies, HeaderId};
use super::joining::NEW_RUN_FIELD;
use super::order::Reorder;
use super::wire::{self, Field};
use crate::base::{Map, Place, Problem, Set};
use crate::trace::{Builder, Entry, Kind, Outcome, Symbol, Trace, Value};

/// A decoded record.
struct Decoded {
    thread: Symbol,
    action: Action,
}

enum Action {
    Enter(Entry, HeaderId),
    Exit(Kind, Outcome),
    Throw(Kind, Outcome, AppMethod),
    Nothing,
}

#[derive(Default)]
struct Envelope<'a> {
    kind: Option<u64>,
    id: Option<u64>,
    thread: u64,
    body: &'a [u8],
    starts_run: bool,
    names_ui_thread: bool,
}

impl<'a> Envelope<'a> {
    fn open(record: &'a [u8]) -> Option<Self> {
        let mut message = None;
        wire::fields(record, |number, field| {
            if let (1, Field::Bytes(bytes)) = (number, field) {
                message = Some(bytes);
            }
        })?;
        let mut envelope = Self::default();
        wire::fields(message?, |number, field| match (number, field) {
            (1, Field::Number(kind)) => envelope.kind = Some(kind),
            (2, Field::Number(id)) => envelope.id = Some(id),
            (3, Field::Number(thread)) => envelope.thread = thread,
            // The body's number tells the kind, should the kind itself be absent.
            (4..=10, Field::Bytes(body)) if number > 4 || envelope.body.is_empty() => {
                envelope.kind = envelope.kind.or((number > 4).then_some(number - 3));
                envelope.body = body;
            }
            (NEW_RUN_FIELD, _) => envelope.starts_run = true,
            (11, _) => envelope.names_ui_thread = true,
            _ => {}
        })?;
        Some(envelope)
    }
}

/// Whether `record` is a message of a known kind. Its body is not looked into.
pub fn is_record(record: &[u8]) -> bool {
    Envelope::open(record).is_some_and(|envelope| matches!(envelope.kind, Some(1..=7)))
}

pub struct Assembler {
    pub builder: Builder,
    bodies: Bodies,
    order: Reorder<Decoded>,
    last_id: Option<u64>,
    seen_id_zero: bool,
    last_thread: Option<(u64, Symbol)>,
    names_ui_thread: bool,
    /// For each dynamic class: field 10, the first `<init>` callin's class, the first interface.
    type_evidence: Map<Symbol, [Symbol; 3]>,
    /// The headers from which each dynamic class has learnt already.
    learnt: Set<(Symbol, HeaderId)>,
    /// By row: the header of each call.
    headers: Vec<HeaderId>,
    /// The threads on which an exception has just left an app method that is no callback.
    leaving_helper: Set<Symbol>,
}

impl Assembler {
    pub fn new(builder: Builder) -> Self {
        Self {
            builder,
            bodies: Bodies::default(),
            order: Reorder::default(),
            last_id: None,
            seen_id_zero: false,
            last_thread: None,
            names_ui_thread: false,
            type_evidence: Map::default(),
            learnt: Set::default(),
            headers: Vec::new(),
            leaving_helper: Set::default(),
        }
    }

    /// Takes one record; false if it is malformed.
    pub fn record(&mut self, record: &[u8]) -> Result<bool, Problem> {
        let Some(envelope) = Envelope::open(record) else { return Ok(false) };
        let Some(kind @ 1..=7) = envelope.kind else { return Ok(false) };
        if envelope.starts_run {
            (self.last_id, self.seen_id_zero) = (None, false);
            return self.next_run().map(|()| true);
        }
        if kind == 1 && envelope.id.unwrap_or(0) == 0 {
            return Ok(true);
        }
        if envelope.id == Some(0) && std::mem::replace(&mut self.seen_id_zero, true) {
            self.restart()?;
        }
        let id =
            envelope.id.unwrap_or_else(|| self.last_id.map_or(0, |last| last.saturating_add(1)));
        let (builder, body) = (&mut self.builder, envelope.body);
        let call_kind = if kind < 5 { Kind::Callin } else { Kind::Callback };
        let action = match kind {
            2 | 5 => self
                .bodies
                .entry(builder, call_kind, id, body)?
                .map(|(entry, header)| Action::Enter(entry, header)),
            3 | 6 => {
                self.bodies.exit(builder, body).map(|outcome| Action::Exit(call_kind, outcome))
            }
            4 | 7 => Bodies::exception(builder, body)
                .map(|(outcome, seen_in)| Action::Throw(call_kind, outcome, seen_in)),
            _ => Some(Action::Nothing),
        };
        let Some(action) = action else { return Ok(false) };
        let thread = match self.last_thread {
            Some((number, symbol)) if number == envelope.thread => symbol,
            _ => self.builder.symbol(&envelope.thread.to_string()),
        };
        self.last_thread = Some((envelope.thread, thread));
        self.names_ui_thread |= envelope.names_ui_thread;
        self.last_id = Some(id);
        if let Some((id, decoded)) = self.order.push(id, Decoded { thread, action }) {
            self.apply(id, decoded)?;
        }
        while let Some((id, decoded)) = self.order.pop_due() {
            self.apply(id, decoded)?;
        }
        Ok(true)
    }

    fn next_run(&mut self) -> Result<(), Problem> {
        self.end_run()?;
        self.builder.abandon_open_calls();
        self.builder.next_run();
        self.bodies.forget_objects();
        self.leaving_helper.clear();
        Ok(())
    }

    /// The app was started again, or two files were joined. Sorting across that would mix them.
    fn restart(&mut self) -> Result<(), Problem> {
        self.next_run()?;
        let cause = "ids start again at 0 after this; what follows is read as another recording";
        self.builder.warnings.add(Place::Position(self.last_id.unwrap_or(0)), cause);
        Ok(())
    }

    fn end_run(&mut self) -> Result<(), Problem> {
        while let Some((id, decoded)) = self.order.pop_earliest() {
            self.apply(id, decoded)?;
        }
        std::mem::take(&mut self.order).report(&mut self.builder.warnings);
        Ok(())
    }

    fn apply(&mut self, id: u64, Decoded { thread, action }: Decoded) -> Result<(), Problem> {
        let left_helper = !self.leaving_helper.is_empty() && self.leaving_helper.remove(&thread);
        match action {
            Action::Enter(entry, header) => {
                let row = self.builder.enter(thread, id, entry)?;
                self.headers.push(header);
                let trace = self.builder.trace();
                if let Some(Value::Object(receiver)) = trace.receiver(&trace[row]) {
                    self.learn_about(trace[receiver].class, header);
                }
            }
            // The recorder logs an exception in every app method that it passes: once as it leaves
            // the method, and once at the call of that method. Only a callback has an open call.
            Action::Throw(Kind::Callback, _, seen_in) if self.is_helper(thread, seen_in) => {
                self.leaving_helper.insert(thread);
            }
            Action::Throw(Kind::Callin, ..) if left_helper => {}
            Action::Exit(kind, outcome) | Action::Throw(kind, outcome, _) => {
                self.builder.exit(thread, id, Some(kind), outcome)
            }
            Action::Nothing => {}
        }
        Ok(())
    }

    /// Whether `method` is other than the innermost callback that is open on `thread`.
    fn is_helper(&self, thread: Symbol, method: AppMethod) -> bool {
        let innermost = self.builder.innermost(thread, Kind::Callback);
        let running =
            innermost.and_then(|row| self.bodies.header(self.headers[row as usize]).app_method);
        running.is_some_and(|running| !running.may_be(method))
    }

    fn learn_about(&mut self, class: Symbol, id: HeaderId) {
        let header = self.bodies.header(id);
        let says_nothing = header.hints == [Symbol::EMPTY; 3] && header.supertypes.is_empty();
        if says_nothing || !self.learnt.insert((class, id)) {
            return;
        }
        let known = self.type_evidence.entry(class).or_insert(header.hints);
        for (known, hint) in known.iter_mut().zip(header.hints) {
            if *known == Symbol::EMPTY {
                *known = hint;
            }
        }
        for &supertype in &header.supertypes {
            self.builder.state_supertype(class, supertype);
        }
    }

    pub fn finish(mut self) -> Result<Trace, Problem> {
        self.end_run()?;
        for object in self.builder.objects_mut() {
            let evidence = self.type_evidence.get(&object.class).into_iter().flatten();
            object.framework_type =
                evidence.copied().find(|&class| class != Symbol::EMPTY).unwrap_or(object.class);
        }
        // The recorder gained field 11 together with the callbacks that the app leaves alone.
        self.builder.set_omits_callbacks(!self.names_ui_thread);
        Ok(self.builder.finish())
    }
}
