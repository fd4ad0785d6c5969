//! Turns a thread's events into calls: the paper's instrumented semantics, with a stack of
//! crossings for each thread.
//!
//! Each app method has a breakpoint at its start. While a thread runs app code, it also reports
//! entries into the framework. While it runs framework code, it reports only what could be the
//! end of the current callin. So the framework's own calls are filtered inside the JVM.

use super::classes::Jvm;
use super::events::Event;
use super::flight::Flight;
use super::implicit::is_implicit;
use super::log::{Entry, Log};
use super::operands::{self, Frame};
use super::packet::{Answer, Id, Location, Tagged, optional};
use super::thread::{Crossing, Thread};
use super::values;
use crate::trace::java::simple_name;
use crate::trace::writer::Op;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Side {
    App,
    Framework,
}

/// The work on one thread, while it is suspended.
pub struct Calls<'w, 'a> {
    pub jvm: &'w mut Jvm<'a>,
    pub log: &'w mut Log,
    pub thread: &'w mut Thread,
}

impl Calls<'_, '_> {
    /// Takes up a thread that was running already. The calls that it is in are not recorded.
    pub fn adopt(&mut self) -> Answer<()> {
        for (depth, at) in (1..).zip(self.jvm.stack(self.thread.id)?) {
            let is_app = self.jvm.class(at.class)?.is_app;
            if is_app != self.thread.is_in_app() {
                self.thread.crossings.push(Crossing::new(is_app, depth, at));
            }
        }
        Ok(())
    }

    pub fn handle(&mut self, event: Event) -> Answer<()> {
        self.follow_exception(event)?;
        match event {
            Event::Breakpoint(at) if self.jvm.class(at.class)?.is_app => {
                self.thread.last_result = None;
                if !self.thread.is_in_app() {
                    self.cross(Side::App)?;
                }
            }
            Event::Breakpoint(_) => {
                // If this is the callin's own return instruction, the next return is the one.
                let depth = self.jvm.depth(self.thread.id)?;
                if let Some(top) = self.thread.crossings.last_mut().filter(|top| top.depth == depth)
                {
                    top.is_long = false;
                }
            }
            Event::Entered(at) => self.entered(at)?,
            Event::Returned(at, value) => self.returned(at, value)?,
            Event::Thrown { exception, caught_at } => self.thrown(exception, caught_at)?,
            Event::Started | Event::ClassPrepared { .. } => {}
        }
        Ok(())
    }

    fn entered(&mut self, at: Location) -> Answer<()> {
        let is_app = self.jvm.class(at.class)?.is_app;
        if let Some(bridge) =
            self.thread.crossings.last_mut().and_then(|top| top.unwritten.as_mut())
        {
            let method = self.jvm.method(at)?;
            let (frames, depth) = self.jvm.top_frames(self.thread.id)?;
            if let Some(&frame) = frames.first()
                && method.name == bridge.method.name
                && method.params().len() == bridge.operands.args.len()
            {
                bridge.operands.args = operands::of_frame(self.jvm, frame, &method)?.args;
                if !(method.is_bridge() && bridge.operands.lacks_arguments()) {
                    self.log.open(self.jvm, self.thread)?;
                }
            } else if !is_app {
                // The JVM is loading a class for one of the bridge's casts.
                self.thread.crossings.push(Crossing::new(false, depth, at));
            } else {
                self.log.open(self.jvm, self.thread)?;
            }
        }
        if self.thread.is_in_app() && !is_app { self.cross(Side::Framework) } else { Ok(()) }
    }

    fn returned(&mut self, at: Location, value: Tagged) -> Answer<()> {
        let Some(top) = self.thread.crossings.last_mut() else { return Ok(()) };
        if !top.at.is_in(at) || self.jvm.depth(self.thread.id)? > top.depth {
            top.note_false_return();
            return Ok(());
        }
        let (depth, value) = (top.depth, Some(value).filter(|value| value.tag != b'V'));
        if let Some(called_at) = top.called_at {
            self.thread.last_result = top.constructs.or(value).map(|value| (called_at, value));
        }
        self.log.returned(self.jvm, self.thread, depth - 1, value)
    }

    fn thrown(&mut self, exception: Id, caught_at: Option<Location>) -> Answer<()> {
        let Some(top) = self.thread.crossings.last_mut() else { return Ok(()) };
        let stack = self.jvm.stack(self.thread.id)?;
        // If even the outermost frame that could catch it is inside the crossing, no call ends.
        let outermost = caught_at.and_then(|catch| stack.iter().position(|&at| catch.is_in(at)));
        let is_contained = outermost.is_some_and(|below| below + 1 >= top.depth);
        // But the JVM silently turns this one into an error, which other handlers catch.
        let class = self.jvm.class_of(exception)?;
        let is_replaced = self.jvm.class(class)?.name == "java.lang.ClassNotFoundException";
        top.flight = match is_contained && !is_replaced {
            true => None,
            false => Some(Flight::new(values::thrown(self.jvm, exception)?, stack)),
        };
        Ok(())
    }

    /// Ends the calls that an exception has left since the thread's last event.
    fn follow_exception(&mut self, event: Event) -> Answer<()> {
        let Some(mut flight) = self.thread.crossings.last_mut().and_then(|top| top.flight.take())
        else {
            return Ok(());
        };
        let mut now = self.jvm.stack(self.thread.id)?;
        // A new frame can look just like one that has thrown.
        if matches!(event, Event::Entered(_)) {
            now.pop();
        }
        let left = flight.advance(&now, matches!(event, Event::Returned(..)));
        if self.thread.crossings.last().is_some_and(|top| top.depth > left) {
            if let Some(successor) = flight.successor.take() {
                flight.ending =
                    optional(values::thrown(self.jvm, successor))?.unwrap_or(flight.ending);
            }
            self.log.close(self.jvm, self.thread, left, &flight.ending)?;
        }
        if let Event::Entered(at) = event
            && now.len() == left
            && !flight.is_over()
        {
            flight.successor = self.exception_being_made(at)?.or(flight.successor);
        }
        if let Some(top) = self.thread.crossings.last_mut() {
            top.flight = Some(flight).filter(|flight| !flight.is_over());
        }
        Ok(())
    }

    /// The receiver, if the method just entered at `at` is an exception's constructor.
    fn exception_being_made(&mut self, at: Location) -> Answer<Option<Id>> {
        let method = self.jvm.method(at)?;
        if method.name != "<init>"
            || !self.jvm.supertype_names(at.class)?.iter().any(|name| name == values::THROWABLE)
        {
            return Ok(None);
        }
        let Some(&frame) = self.jvm.top_frames(self.thread.id)?.0.first() else { return Ok(None) };
        Ok(operands::of_frame(self.jvm, frame, &method)?.receiver().map(|this| this.bits))
    }

    /// The thread has just entered the code of `side`.
    fn cross(&mut self, side: Side) -> Answer<()> {
        let is_app = side == Side::App;
        let (frames, depth) = self.jvm.top_frames(self.thread.id)?;
        let (Some(&frame), caller) = (frames.first(), frames.get(1).copied()) else {
            return Ok(());
        };
        // Native code can end a call without an event.
        self.log.close(self.jvm, self.thread, depth - 1, &Op::Ret { value: None })?;
        self.thread.crossings.push(Crossing::new(is_app, depth, frame.at));
        let caller_class = caller.map(|caller| self.jvm.class(caller.at.class)).transpose()?;
        let entry = match (side, caller, caller_class.is_some_and(|class| class.is_app)) {
            (Side::App, _, false) => self.callback(frame, caller)?,
            (Side::Framework, Some(caller), true) if !is_implicit(self.jvm, frame, caller.at)? => {
                self.callin(frame, caller)?
            }
            _ => {
                // While an exception is under way the JVM may report no return, which this needs.
                if let [.., outer, _] = &self.thread.crossings[..]
                    && outer.flight.is_some()
                {
                    self.thread.crossings.pop();
                }
                return Ok(());
            }
        };
        // A bridge method may not show its arguments, but the method that it calls does.
        let must_wait = entry.method.is_bridge() && entry.operands.lacks_arguments();
        if let Some(top) = self.thread.crossings.last_mut() {
            top.called_at = caller.filter(|_| !is_app).map(|caller| caller.at);
            top.constructs = entry.operands.receiver().filter(|_| entry.method.name == "<init>");
            top.unwritten = Some(entry);
        }
        if must_wait { Ok(()) } else { self.log.open(self.jvm, self.thread) }
    }

    fn callback(&mut self, frame: Frame, caller: Option<Frame>) -> Answer<Entry> {
        let method = self.jvm.method(frame.at)?;
        let operands = operands::of_frame(self.jvm, frame, &method)?;
        let receiver_class = match operands.receiver() {
            Some(this) => self.jvm.class_of(this.bits)?,
            None => frame.at.class,
        };
        // An event is named after the framework method that dispatches it.
        let event = match caller {
            Some(caller) => format!(
                "{}.{}",
                simple_name(&self.jvm.class(caller.at.class)?.name),
                self.jvm.method(caller.at)?.name
            ),
            None => method.name.clone(),
        };
        let class = self.jvm.declarer(frame.at, receiver_class)?;
        Ok(Entry { class, method, operands, site: None, event: Some(event) })
    }

    fn callin(&mut self, frame: Frame, caller: Frame) -> Answer<Entry> {
        let (method, last_result) = (self.jvm.method(frame.at)?, self.thread.last_result.take());
        let operands = match method.has_code() {
            true => operands::of_frame(self.jvm, frame, &method)?,
            false => operands::of_native(self.jvm, caller, &method, last_result)?,
        };
        let (class, site) = (self.jvm.class(frame.at.class)?, self.jvm.site(caller.at)?);
        Ok(Entry { class, method, operands, site: Some(site), event: None })
    }
}
