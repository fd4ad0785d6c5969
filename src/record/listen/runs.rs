//! Puts runs that arrive side by side into the file one after the other.
//!
//! One run at a time is live, and goes straight into the file. The others wait in stashes.

use std::io::{self, Write};
use std::net::SocketAddr;

use super::stash::Stash;
use crate::base::Problem;
use crate::record::Output;
use crate::trace::tracerunner::run_separator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RunId(u64);

struct Waiting {
    id: RunId,
    peer: SocketAddr,
    records: Stash,
    is_over: bool,
}

pub struct Runs<'a> {
    output: &'a Output,
    /// Made with the first record.
    file: Option<Box<dyn Write>>,
    has_failed: bool,
    live: Option<RunId>,
    waiting: Vec<Waiting>,
    begun: u64,
    /// How many the file has.
    pub bytes: u64,
}

impl<'a> Runs<'a> {
    pub fn new(output: &'a Output) -> Self {
        Self {
            output,
            file: None,
            has_failed: false,
            live: None,
            waiting: Vec::new(),
            begun: 0,
            bytes: 0,
        }
    }

    pub fn begin(&mut self, peer: SocketAddr) -> RunId {
        self.begun += 1;
        let id = RunId(self.begun);
        self.waiting.push(Waiting { id, peer, records: Stash::new(".trace"), is_over: false });
        id
    }

    pub fn add(
        &mut self,
        id: RunId,
        records: &[u8],
        report: &mut dyn FnMut(String),
    ) -> Result<(), Problem> {
        let advanced = self.advance(report);
        if self.live == Some(id) {
            return self.write(|file| file.write_all(records).map(|()| records.len() as u64));
        }
        if let Some(run) = self.waiting.iter_mut().find(|run| run.id == id) {
            let is_first = run.records.bytes == 0;
            run.records.add(records);
            if is_first {
                let (peer, place) = (run.peer, run.records.place());
                report(format!("receiving from {peer} too; until its turn, its run is {place}"));
            }
        }
        advanced
    }

    pub fn end(&mut self, id: RunId, report: &mut dyn FnMut(String)) -> Result<(), Problem> {
        self.live.take_if(|live| *live == id);
        self.waiting.iter_mut().for_each(|run| run.is_over |= run.id == id);
        self.advance(report)
    }

    /// If no run is live, writes those that are over, and makes the oldest of the others live.
    fn advance(&mut self, report: &mut dyn FnMut(String)) -> Result<(), Problem> {
        while self.live.is_none() && !self.waiting.is_empty() && !self.has_failed {
            let next = self.waiting.iter().position(|run| run.is_over).unwrap_or(0);
            let run = self.waiting.remove(next);
            let separator = if self.bytes > 0 { run_separator() } else { Vec::new() };
            let written = self.write(|file| {
                file.write_all(&separator)?;
                run.records.copy_to(file).map(|()| separator.len() as u64 + run.records.bytes)
            });
            if written.is_err() {
                self.waiting.insert(next, run);
                return written;
            }
            let doing = if run.is_over { "saved the run of" } else { "receiving from" };
            report(format!("{doing} {}", run.peer));
            self.live = (!run.is_over).then_some(run.id);
            run.records.delete();
        }
        Ok(())
    }

    /// `fill` returns how many bytes it wrote.
    fn write(
        &mut self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<u64>,
    ) -> Result<(), Problem> {
        if std::mem::replace(&mut self.has_failed, true) {
            return Ok(());
        }
        let file = match &mut self.file {
            Some(file) => file,
            none => none.insert(self.output.create()?),
        };
        let written = fill(file).and_then(|bytes| file.flush().map(|()| bytes));
        self.bytes += written.map_err(|error| self.output.failed(&error))?;
        self.has_failed = false;
        Ok(())
    }

    /// Tells of the runs that are left over because the file could not be written.
    pub fn report_unwritten(&self, report: &mut dyn FnMut(String)) {
        for run in &self.waiting {
            report(format!(
                "the run of {} is not in the file, and is {}",
                run.peer,
                run.records.place()
            ));
        }
    }
}
