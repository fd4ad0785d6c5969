//! One connection. Only its whole records go into its run, so that it cannot damage the next.

use std::io::{self, ErrorKind, Read};
use std::net::{SocketAddr, TcpStream};

use super::runs::{RunId, Runs};
use super::stash::Stash;
use crate::base::{Problem, problem::io_cause, text::count};
use crate::trace::tracerunner::{Flow, sift};

pub struct Sender {
    pub socket: TcpStream,
    peer: SocketAddr,
    /// A connection that says nothing was only a probe.
    pub has_spoken: bool,
    /// From its first record on.
    run: Option<RunId>,
    /// What may become a record.
    unsifted: Vec<u8>,
    rejects: Stash,
}

impl Sender {
    pub fn new(socket: TcpStream, peer: SocketAddr) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        let rejects = Stash::new(".rejected");
        Ok(Self { socket, peer, has_spoken: false, run: None, unsifted: Vec::new(), rejects })
    }

    /// Takes what has arrived. Returns why the connection has ended, if it has.
    pub fn receive(
        &mut self,
        runs: &mut Runs<'_>,
        report: &mut dyn FnMut(String),
    ) -> Result<Option<String>, Problem> {
        let mut buffer = [0; 64 << 10];
        match self.socket.read(&mut buffer) {
            Ok(0) => Ok(Some("it has closed the connection".to_owned())),
            Ok(length) => {
                self.has_spoken = true;
                self.unsifted.extend(&buffer[..length]);
                self.pass_on(Flow::Open, runs, report).map(|()| None)
            }
            Err(error)
                if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) =>
            {
                Ok(None)
            }
            Err(error) => Ok(Some(format!("the connection broke: {}", io_cause(&error)))),
        }
    }

    fn pass_on(
        &mut self,
        flow: Flow,
        runs: &mut Runs<'_>,
        report: &mut dyn FnMut(String),
    ) -> Result<(), Problem> {
        let (records, rejects) = sift(&mut self.unsifted, flow);
        self.rejects.add(&rejects);
        if records.is_empty() {
            return Ok(());
        }
        let run = *self.run.get_or_insert_with(|| runs.begin(self.peer));
        runs.add(run, &records, report)
    }

    /// Ends its run, and tells of all that is not in it.
    pub fn finish(
        mut self,
        why: &str,
        runs: &mut Runs<'_>,
        report: &mut dyn FnMut(String),
    ) -> Result<(), Problem> {
        let passed = self.pass_on(Flow::Ended, runs, report);
        let peer = self.peer;
        if self.run.is_some() {
            report(format!("the run of {peer} is over, as {why}"));
        }
        if self.rejects.bytes > 0 {
            let what = if self.run.is_some() {
                "torn or damaged records"
            } else {
                "no TraceRunner stream"
            };
            let (bytes, place) = (count(self.rejects.bytes as usize, "byte"), self.rejects.place());
            report(format!("{peer} sent {what}: {bytes} left out, {place}"));
        }
        passed.and(self.run.map_or(Ok(()), |run| runs.end(run, report)))
    }
}
