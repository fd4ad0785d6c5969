//! Where exceptions start, and which of them end an event.

use super::{Kind, Outcome, Row, Symbol, Trace};

impl Trace {
    /// Marks each callin that threw an exception which did not start in app code.
    pub(super) fn mark_dis(&mut self) {
        if self.exceptions.is_empty() {
            return;
        }
        // Backwards, so that the calls inside one are marked before it.
        for row in self.rows().rev() {
            if self[row].kind == Kind::Callin && self[row].threw() {
                self.calls[row as usize].is_dis =
                    self.last_throwing_child(row).is_none() || self.relayed_dis(row).is_some();
            }
        }
    }

    pub fn dis_rows(&self) -> impl Iterator<Item = Row> {
        let rows = if self.exceptions.is_empty() { 0..0 } else { self.rows() };
        rows.filter(|&row| self[row].is_dis)
    }

    fn last_throwing_child(&self, row: Row) -> Option<Row> {
        self.children(row).filter(|&child| self[child].threw()).last()
    }

    /// The `dis` whose exception left `row` through an override that only calls its super method.
    pub fn relayed_dis(&self, row: Row) -> Option<Row> {
        let callback = self.last_throwing_child(row)?;
        let inner = self.children(callback).next()?;
        let is_only_call = self[inner].end == self[callback].end;
        (is_only_call && self[inner].is_dis && self.is_super_call(&self[inner])).then_some(inner)
    }

    /// The call directly inside `row` whose exception went on to leave `row` too.
    fn passed_on(&self, row: Row) -> Option<Row> {
        let call = &self[row];
        if call.open_at_exit {
            // The app lived to the end, so it caught whatever was thrown in here.
            return None;
        }
        let last = self.children(row).last()?;
        if call.outcome == Outcome::Unfinished {
            // The app died before the recorder could close the call.
            return (!matches!(self[last].outcome, Outcome::Returned(_))).then_some(last);
        }
        let child = self.last_throwing_child(row)?;
        let (Outcome::Threw(outer), Outcome::Threw(inner)) = (call.outcome, self[child].outcome)
        else {
            return None;
        };
        let (outer, inner) = (&self[outer], &self[inner]);
        // A callback that throws something else has caught the first exception, unless it wraps
        // that: it only makes the new one, or the new one's message names the old.
        let mut later = self.children(row).filter(|&later| later > child).peekable();
        let is_other = match outer.class == inner.class {
            true => {
                ![inner.message, Symbol::EMPTY].contains(&outer.message) && later.peek().is_some()
            }
            false => !self[outer.class].is_empty(),
        };
        let wraps = match later.peek() {
            Some(_) => later.all(|later| self[self[later].method].class == outer.class),
            None => self[outer.message].contains(&self[inner.class]),
        };
        let was_caught = call.kind == Kind::Callback && is_other && !wraps;
        (!was_caught).then_some(child)
    }

    /// The exceptions that nothing caught, in the order of their events.
    pub fn crashes(&self) -> Vec<Crash> {
        if self.exceptions.is_empty() {
            return Vec::new();
        }
        let crash = |event: Row| {
            let mut origin = event;
            while let Some(inner) = self.passed_on(origin).filter(|_| !self[origin].is_dis) {
                origin = inner;
            }
            self[origin].threw().then_some(Crash { event, origin })
        };
        self.roots()
            .filter(|&row| !matches!(self[row].outcome, Outcome::Returned(_)))
            .filter_map(crash)
            .collect()
    }

    /// The innermost call that shows the exception of `row`. A recorder can replace an exception
    /// on its way out.
    pub fn exception_origin(&self, row: Row) -> Row {
        let inwards = std::iter::successors(Some(row), |&row| self.passed_on(row));
        inwards.take_while(|&row| self[row].threw()).last().unwrap_or(row)
    }

    /// What the call at `row` threw.
    pub fn exception_text(&self, row: Row) -> Option<String> {
        let origin = Some(self.exception_origin(row)).filter(|_| self[row].threw())?;
        let subject = if origin == row { "it" } else { "a call inside it" };
        Some(format!("{subject} {}", self.outcome_text(&self[origin])?))
    }

    /// The class of the exception that the `dis` at `row` started with; empty if it is not known.
    pub fn thrown_class(&self, row: Row) -> &str {
        let origin = std::iter::successors(Some(row), |&row| self.relayed_dis(row)).last();
        match self[origin.unwrap_or(row)].outcome {
            Outcome::Threw(exception) => &self[self[exception].class],
            _ => "",
        }
    }
}

/// An exception that ended an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Crash {
    pub event: Row,
    /// A `dis`, or else the app code or the event in which the exception started.
    pub origin: Row,
}
