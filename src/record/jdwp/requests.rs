//! What the JVM is asked to report. The filters run inside it, and cost no round trip.

use super::connection::{Command, Connection, Ticket};
use super::events::{
    BREAKPOINT, CLASS_PREPARE, EXCEPTION, METHOD_ENTRY, METHOD_EXIT_WITH_VALUE, SUSPEND_THREAD,
};
use super::packet::{Answer, Body, Id, IdKind, Location, optional};

const THREAD_ONLY: u8 = 3;
const CLASS_MATCH: u8 = 5;
const CLASS_EXCLUDE: u8 = 6;
const LOCATION_ONLY: u8 = 7;

fn request(connection: &Connection<'_>, kind: u8, filters: usize) -> Body {
    connection.body().byte(kind).byte(SUSPEND_THREAD).int(filters as u32)
}

pub fn watch_class_loading(connection: &mut Connection<'_>, pattern: &str) -> Answer<()> {
    connection
        .ask(
            Command::SetRequest,
            request(connection, CLASS_PREPARE, 1).byte(CLASS_MATCH).string(pattern),
        )
        .map(drop)
}

/// For all threads, and for as long as we are attached.
pub fn set_breakpoint(connection: &mut Connection<'_>, at: Location) -> Ticket {
    connection.send(
        Command::SetRequest,
        request(connection, BREAKPOINT, 1).byte(LOCATION_ONLY).location(at),
    )
}

/// Something to be told about one thread.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Watch {
    Exceptions,
    Entries,
    FrameworkEntries,
    /// Of any method, or of those of one class.
    Returns(Option<String>),
    Breakpoint(Location),
}

impl Watch {
    fn kind(&self) -> u8 {
        match self {
            Self::Exceptions => EXCEPTION,
            Self::Entries | Self::FrameworkEntries => METHOD_ENTRY,
            Self::Returns(_) => METHOD_EXIT_WITH_VALUE,
            Self::Breakpoint(_) => BREAKPOINT,
        }
    }
}

/// The requests in place for one thread.
#[derive(Default)]
pub struct Watches(Vec<(Watch, Ticket)>);

impl Watches {
    /// Makes `wanted` the requests for `thread`. `app` has the patterns of the app's classes.
    pub fn change_to(
        &mut self,
        wanted: Vec<Watch>,
        connection: &mut Connection<'_>,
        thread: Id,
        app: &[String],
    ) -> Answer<()> {
        // New ones first: with none in place, the JVM would switch the thread's mode back and forth.
        for watch in wanted.iter().cloned() {
            if self.0.iter().any(|(known, _)| *known == watch) {
                continue;
            }
            let start = |more: usize| {
                request(connection, watch.kind(), 1 + more)
                    .byte(THREAD_ONLY)
                    .id(IdKind::Object, thread)
            };
            let body = match &watch {
                Watch::Exceptions | Watch::Entries | Watch::Returns(None) => start(0),
                Watch::FrameworkEntries => app.iter().fold(start(app.len()), |body, pattern| {
                    body.byte(CLASS_EXCLUDE).string(pattern)
                }),
                Watch::Returns(Some(class)) => start(1).byte(CLASS_MATCH).string(class),
                Watch::Breakpoint(at) => start(1).byte(LOCATION_ONLY).location(*at),
            };
            self.0.push((watch, connection.send(Command::SetRequest, body)));
        }
        for (watch, ticket) in self.0.extract_if(.., |(watch, _)| !wanted.contains(watch)) {
            if let Some(mut reply) = optional(connection.reply(ticket))? {
                connection.tell(
                    Command::ClearRequest,
                    connection.body().byte(watch.kind()).int(reply.int()?),
                );
            }
        }
        Ok(())
    }
}
