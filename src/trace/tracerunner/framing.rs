//! Cuts a stream into records, and finds the next record after damage.

use std::io::Read;

use super::wire::varint;
use crate::base::{Place, Problem, Warnings, limits, stream::Stream};

/// Enough for a record's length, its one field's key and length, and the first inner field.
pub const HEADER_BYTES: usize = 24;
const CHUNK_BYTES: usize = 128 << 10;

/// The sizes of the length prefix and of the record, if `bytes` start like a record: one field,
/// number 1, that fills it and itself starts with a kind, an id or a thread.
pub fn header(bytes: &[u8]) -> Option<(usize, usize)> {
    let mut rest = bytes;
    let length = usize::try_from(varint(&mut rest)?).ok()?;
    let record = rest;
    rest = rest.strip_prefix(&[0x0a])?;
    let inner = usize::try_from(varint(&mut rest)?).ok()?;
    let fills = inner.checked_add(record.len() - rest.len()) == Some(length);
    let starts_well = matches!(rest, [0x08, 1..=7, ..] | [0x10 | 0x18, ..]);
    (fills && starts_well).then_some((bytes.len() - record.len(), length))
}

/// Whether `head` starts with a record or, if its start is damaged, holds three in a row.
pub fn recognise(head: &[u8]) -> bool {
    let after = |at: usize| {
        let (prefix, length) = header(head.get(at..)?)?;
        at.checked_add(prefix)?.checked_add(length)
    };
    // A record's length takes at most four bytes, and the key of its one field follows.
    let mut starts = memchr::memchr_iter(0x0a, head).flat_map(|key| key.saturating_sub(4)..key);
    after(0).is_some() || starts.any(|at| after(at).and_then(after).and_then(after).is_some())
}

pub struct Frames {
    stream: Stream,
    buffer: Vec<u8>,
    /// The unread part of `buffer`.
    start: usize,
    end: usize,
    /// Where in the stream `buffer` starts.
    offset: u64,
    /// The size of the record last given out, which stays unread until the next is asked for.
    given: usize,
    at_end: bool,
}

impl Frames {
    pub fn new(stream: Stream) -> Self {
        Self {
            stream,
            buffer: vec![0; CHUNK_BYTES],
            start: 0,
            end: 0,
            offset: 0,
            given: 0,
            at_end: false,
        }
    }

    pub fn next(&mut self, warnings: &mut Warnings) -> Result<Option<&[u8]>, Problem> {
        self.start += std::mem::take(&mut self.given);
        loop {
            let unread = self.fill(HEADER_BYTES, warnings)?;
            if unread.is_empty() {
                return Ok(None);
            }
            let mut rest = unread;
            let length = varint(&mut rest).and_then(|length| usize::try_from(length).ok());
            let (prefix, is_record) = (unread.len() - rest.len(), rest.first() == Some(&0x0a));
            match length {
                Some(length) if length > limits::RECORD_BYTES && header(unread).is_some() => {
                    let most = limits::RECORD_BYTES >> 20;
                    let cause =
                        format!("a record of {length} bytes passes the limit of {most} MiB");
                    return Err(warnings.problem(Place::Byte(self.position()), cause));
                }
                Some(length @ 1..=limits::RECORD_BYTES)
                    if is_record
                        && self.fill(prefix + length, warnings)?.len() >= prefix + length =>
                {
                    self.given = prefix + length;
                    return Ok(Some(&self.buffer[self.start + prefix..][..length]));
                }
                _ => self.reject_last(warnings)?,
            }
        }
    }

    /// The bytes at hand are no record after all: skips to the next place where one starts.
    pub fn reject_last(&mut self, warnings: &mut Warnings) -> Result<(), Problem> {
        self.given = 0;
        let from = self.position();
        let found = loop {
            self.start += 1;
            let unread = self.fill(HEADER_BYTES, warnings)?;
            if unread.is_empty()
                || header(unread).is_some_and(|(_, length)| length <= limits::RECORD_BYTES)
            {
                break !unread.is_empty();
            }
        };
        let lost = self.position() - from;
        let cause = match found {
            true => format!("{lost} damaged bytes are skipped, and the records in them are lost"),
            false => format!("the trace ends inside a record; its last {lost} bytes are lost"),
        };
        warnings.add(Place::Byte(from), cause);
        Ok(())
    }

    fn position(&self) -> u64 {
        self.offset + self.start as u64
    }

    /// The unread bytes: at least `wanted`, unless the stream ends first.
    #[inline]
    fn fill(&mut self, wanted: usize, warnings: &mut Warnings) -> Result<&[u8], Problem> {
        if self.end - self.start < wanted && !self.at_end {
            self.read_more(wanted, warnings)?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn read_more(&mut self, wanted: usize, warnings: &mut Warnings) -> Result<(), Problem> {
        self.buffer.copy_within(self.start..self.end, 0);
        self.offset += self.start as u64;
        (self.start, self.end) = (0, self.end - self.start);
        if self.buffer.len() < wanted {
            self.buffer.resize(wanted * 2, 0);
        }
        while self.end < wanted && !self.at_end {
            match self.stream.read(&mut self.buffer[self.end..]) {
                Ok(read) => (self.end, self.at_end) = (self.end + read, read == 0),
                Err(error) => {
                    self.at_end = true;
                    warnings.read_failed(Place::Byte(self.offset + self.end as u64), &error)?;
                }
            }
        }
        Ok(())
    }
}
