//! Reads the project's own format, JSON Lines.
//!
//! Each thread reads a block of lines, parses it into records, and waits for its turn to add them
//! to the trace. So the trace is built in the order of the file, whatever the number of threads.

mod assemble;
mod general;
mod heads;
mod plain;
mod record;
#[cfg(test)]
mod tests;

use std::sync::Mutex;
use std::thread;

use bumpalo::{Bump, collections::Vec as BumpVec};

use self::assemble::Assembler;
use self::heads::Heads;
use self::plain::PlainParser;
use self::record::{Op, Record};
use super::{Builder, Trace};
use crate::base::blocks::{Blocks, split_line};
use crate::base::{Problem, relay::Relay, stream::Stream};

pub const VERSION: u64 = 1;

/// A block and its records fit the cache of one core.
const BLOCK_BYTES: usize = 256 << 10;
/// More would only wait for their turn.
const MOST_THREADS: usize = 4;

pub fn is_comment(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("//")
}

/// What the threads share. They get a block and its turn together.
struct Work {
    blocks: Blocks<Stream>,
    relay: Relay<Result<Assembler, Problem>>,
}

pub fn read(builder: Builder, stream: Stream) -> Result<Trace, Problem> {
    let threads = rayon::current_num_threads().min(MOST_THREADS);
    read_blocks(builder, Blocks::new(stream, BLOCK_BYTES), threads)
}

fn read_blocks(builder: Builder, blocks: Blocks<Stream>, threads: usize) -> Result<Trace, Problem> {
    let work = Mutex::new(Work { blocks, relay: Relay::new(Ok(Assembler::new(builder))) });
    let mut own = Worker::default();
    // A file of one block is not worth a thread.
    if own.read_block(&work) {
        // These are not rayon's threads, which would start on other files while they wait.
        thread::scope(|scope| {
            for _ in 1..threads {
                let helper = || Worker::default().read_rest(&work);
                // If there is no thread to be had, the others do its share.
                drop(thread::Builder::new().spawn_scoped(scope, helper));
            }
            own.read_rest(&work);
        });
    }
    let Work { blocks, relay } = work.into_inner().expect("no thread has panicked");
    relay.finish().expect("every turn was taken")?.finish(blocks.failure)
}

/// What one thread keeps from block to block.
#[derive(Default)]
struct Worker {
    buffer: Vec<u8>,
    arena: Bump,
    heads: Heads,
}

impl Worker {
    fn read_rest(&mut self, work: &Mutex<Work>) {
        while self.read_block(work) {}
    }

    /// Returns whether to go on.
    fn read_block(&mut self, work: &Mutex<Work>) -> bool {
        let Ok(mut work) = work.lock() else { return false };
        let block = work.blocks.next(&mut self.buffer);
        let (turn, has_more) = (work.relay.next_turn(), !work.blocks.at_end());
        drop(work);
        self.arena.reset();
        let (mut records, mut new_calls) = (BumpVec::new_in(&self.arena), Vec::new());
        for record in parse(block, &self.arena) {
            if let Record::Op { op: Op::Call(call), .. } = record
                && !self.heads.recall(call)
            {
                new_calls.push(call);
            }
            records.push(record);
        }
        let is_ok = turn.take(|state| {
            if let Ok(assembler) = state
                && let Err(problem) = records.iter().try_for_each(|record| assembler.line(record))
            {
                *state = Err(problem);
            }
            state.is_ok()
        });
        if has_more {
            new_calls.into_iter().for_each(|call| self.heads.learn(call));
        }
        has_more && is_ok == Some(true)
    }
}

/// A record for each line of `block`.
fn parse<'a>(mut block: &'a str, arena: &'a Bump) -> impl Iterator<Item = Record<'a>> {
    let mut plain = PlainParser::new(arena);
    std::iter::from_fn(move || {
        if block.is_empty() {
            return None;
        }
        let (record, rest) = plain.line(block).unwrap_or_else(|| {
            let (line, rest) = split_line(block);
            (general::parse(line, arena), rest)
        });
        block = rest;
        Some(record)
    })
}
