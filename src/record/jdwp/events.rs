//! The events that the JVM reports.

use super::packet::{Answer, Data, Fault, Id, IdKind, Location, Tagged};

/// The command that carries a set of events.
pub const COMPOSITE: u16 = 0x4064;

pub const BREAKPOINT: u8 = 2;
pub const EXCEPTION: u8 = 4;
pub const CLASS_PREPARE: u8 = 8;
pub const METHOD_ENTRY: u8 = 40;
pub const METHOD_EXIT_WITH_VALUE: u8 = 42;
const VM_START: u8 = 90;
const VM_DEATH: u8 = 99;

pub const SUSPEND_THREAD: u8 = 1;
pub const SUSPEND_ALL: u8 = 2;

#[derive(Clone, Copy, Debug)]
pub enum Event {
    Started,
    ClassPrepared { class_tag: u8, class: Id },
    Breakpoint(Location),
    Entered(Location),
    Returned(Location, Tagged),
    Thrown { exception: Id, caught_at: Option<Location> },
}

/// Events that happened together, on one thread.
pub struct EventSet {
    pub suspended: u8,
    pub thread: Id,
    pub events: Vec<Event>,
}

pub fn parse(mut data: Data) -> Answer<EventSet> {
    let (suspended, mut thread) = (data.byte()?, 0);
    let events = data.list(|data| {
        let (kind, _request) = (data.byte()?, data.int()?);
        if kind == VM_DEATH {
            return Err(Fault::Ended);
        }
        thread = data.id(IdKind::Object)?;
        Ok(match kind {
            VM_START => Event::Started,
            BREAKPOINT => Event::Breakpoint(data.location()?),
            METHOD_ENTRY => Event::Entered(data.location()?),
            METHOD_EXIT_WITH_VALUE => Event::Returned(data.location()?, data.tagged()?),
            EXCEPTION => {
                let (_thrown_at, exception, caught_at) =
                    (data.location()?, data.tagged()?.bits, data.location()?);
                Event::Thrown { exception, caught_at: Some(caught_at).filter(|at| at.class != 0) }
            }
            CLASS_PREPARE => {
                let (class_tag, class, _signature, _status) =
                    (data.byte()?, data.id(IdKind::Class)?, data.string()?, data.int()?);
                Event::ClassPrepared { class_tag, class }
            }
            _ => return Err(Fault::Garbled("it reports an event that was not asked for")),
        })
    })?;
    Ok(EventSet { suspended, thread, events })
}
