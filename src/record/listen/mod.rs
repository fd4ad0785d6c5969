//! Receives the streams that apps instrumented by TraceRunner send.

mod runs;
mod sender;
mod stash;

use std::io::{self, ErrorKind};
use std::net::TcpListener;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};

use self::runs::Runs;
use self::sender::Sender;
use super::{Controls, Output};
use crate::base::{Place, Problem, problem::io_cause};

/// How soon a stop is noticed.
const MOMENT: Timespec = Timespec { tv_sec: 0, tv_nsec: 100_000_000 };
/// After a stop, what is on its way is still taken in for at most this long.
const LAST_CALL: Duration = Duration::from_secs(1);

/// Saves each connection as a run, until `controls` says stop. Returns how many bytes that was.
pub fn receive_stream(
    address: &str,
    output: &Output,
    controls: &mut Controls<'_>,
) -> Result<u64, Problem> {
    let failed = |error: io::Error| {
        Problem::new(address, Place::File, format!("cannot listen: {}", io_cause(&error)))
    };
    let listener = TcpListener::bind(address).map_err(failed)?;
    let bound = listener.set_nonblocking(true).and(listener.local_addr()).map_err(failed)?;
    (controls.report)(format!("listening on {bound}; Ctrl-C ends the recording"));

    let mut server = Server {
        listener,
        senders: Vec::new(),
        runs: Runs::new(output),
        cannot_accept: false,
        has_heard_anything: false,
    };
    let mut result = server.serve(controls);
    // Even if the file cannot be written, each connection accounts for what it sent.
    for sender in std::mem::take(&mut server.senders) {
        result = result.and(sender.finish("the recording ends", &mut server.runs, controls.report));
    }
    server.runs.report_unwritten(controls.report);
    result?;
    match (server.runs.bytes, server.has_heard_anything) {
        (0, true) => {
            Err(Problem::new(bound, Place::File, "what was sent is no TraceRunner stream"))
        }
        (0, false) => {
            Err(Problem::new(bound, Place::File, "no app sent anything, so nothing is saved")
                .hint(format!("for a device, run `adb reverse tcp:5050 tcp:{}`", bound.port())))
        }
        (bytes, _) => Ok(bytes),
    }
}

struct Server<'a> {
    listener: TcpListener,
    senders: Vec<Sender>,
    runs: Runs<'a>,
    cannot_accept: bool,
    has_heard_anything: bool,
}

impl Server<'_> {
    fn serve(&mut self, controls: &mut Controls<'_>) -> Result<(), Problem> {
        while !controls.stop.load(Ordering::Relaxed) {
            self.take_in(controls.report)?;
        }
        let stopped = Instant::now();
        while self.take_in(controls.report)? && stopped.elapsed() < LAST_CALL {}
        Ok(())
    }

    /// Takes what comes within a moment; false if nothing does.
    fn take_in(&mut self, report: &mut dyn FnMut(String)) -> Result<bool, Problem> {
        let mut sockets: Vec<_> =
            self.senders.iter().map(|sender| PollFd::new(&sender.socket, PollFlags::IN)).collect();
        // A connection that cannot be accepted yet would end every wait at once.
        sockets.extend((!self.cannot_accept).then(|| PollFd::new(&self.listener, PollFlags::IN)));
        let is_quiet = poll(&mut sockets, Some(&MOMENT)) == Ok(0);

        self.accept(report);
        let mut next = 0;
        while let Some(sender) = self.senders.get_mut(next) {
            let ending = sender.receive(&mut self.runs, report);
            self.has_heard_anything |= sender.has_spoken;
            match ending? {
                Some(why) => self.senders.remove(next).finish(&why, &mut self.runs, report)?,
                None => next += 1,
            }
        }
        Ok(!is_quiet)
    }

    fn accept(&mut self, report: &mut dyn FnMut(String)) {
        let error = loop {
            let accepted = self.listener.accept();
            match accepted.and_then(|(socket, peer)| Sender::new(socket, peer)) {
                Ok(sender) => self.senders.push(sender),
                Err(error) => break error,
            }
        };
        let could_not =
            std::mem::replace(&mut self.cannot_accept, error.kind() != ErrorKind::WouldBlock);
        if self.cannot_accept && !could_not {
            report(format!("a connection has to wait: {}", io_cause(&error)));
        }
    }
}
