//! What it takes to join several streams in one file: whole records, and a mark between runs.

use super::assemble::is_record;
use super::framing::{HEADER_BYTES, header};
use super::wire::{Field, put_field, put_varint, varint};
use crate::base::limits;

/// A field of a message that TraceRunner does not use. Ids alone cannot tell where a run starts:
/// threads race for the socket, so id 0 need not come first.
pub(super) const NEW_RUN_FIELD: u64 = 1000;

/// A record that starts a new run, and is otherwise empty.
pub fn run_separator() -> Vec<u8> {
    let (mut message, mut record, mut frame) = (Vec::new(), Vec::new(), Vec::new());
    put_field(&mut message, 1, Field::Number(1));
    put_field(&mut message, NEW_RUN_FIELD, Field::Number(1));
    put_field(&mut record, 1, Field::Bytes(&message));
    put_varint(&mut frame, record.len() as u64);
    [frame, record].concat()
}

/// Whether more bytes can follow those that are received.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flow {
    Open,
    Ended,
}

/// Takes the whole records out of `received`, and the bytes that are none. What may still become a
/// record stays, unless the stream has ended.
pub fn sift(received: &mut Vec<u8>, flow: Flow) -> (Vec<u8>, Vec<u8>) {
    let (mut records, mut rejects, mut rest) = (Vec::new(), Vec::new(), &received[..]);
    let mut is_after_damage = false;
    while let [first, others @ ..] = rest {
        // Like the reader, this asks more of a record that follows damage.
        let start = if is_after_damage && header(rest).is_none() {
            no_record(rest)
        } else {
            start_of(rest)
        };
        match start {
            Start::Record(size) => {
                is_after_damage = false;
                records.extend(&rest[..size]);
                rest = &rest[size..];
            }
            Start::TooShortToTell if flow == Flow::Open => break,
            _ => {
                is_after_damage = true;
                rejects.push(*first);
                rest = others;
            }
        }
    }
    received.drain(..received.len() - rest.len());
    (records, rejects)
}

enum Start {
    /// Of this size, with its length prefix.
    Record(usize),
    TooShortToTell,
    Damage,
}

fn start_of(bytes: &[u8]) -> Start {
    let mut body = bytes;
    let length = varint(&mut body).and_then(|length| usize::try_from(length).ok());
    let is_likely = body.first() == Some(&0x0a);
    match length {
        Some(length @ 1..=limits::RECORD_BYTES) if is_likely => match body.get(..length) {
            Some(record) if is_record(record) => Start::Record(bytes.len() - body.len() + length),
            Some(_) => Start::Damage,
            None => Start::TooShortToTell,
        },
        _ => no_record(bytes),
    }
}

/// For `bytes` that do not begin like a record, as far as they go.
fn no_record(bytes: &[u8]) -> Start {
    if bytes.len() < HEADER_BYTES { Start::TooShortToTell } else { Start::Damage }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::framed;
    use super::*;

    #[test]
    fn records_are_sifted_out_however_the_stream_is_cut() {
        let record = |id: u64| framed(&json!({"msg": {"type": "CALLIN_EXIT", "messageId": id}}));
        let (noise, torn) = (b"GET / HTTP/1.1\r\n\r\n", &record(3)[..4]);
        let stream = [&record(0), &noise[..], &record(1), &record(2), torn].concat();
        for size in 1..=stream.len() {
            let (mut received, mut records, mut rejects) = (Vec::new(), Vec::new(), Vec::new());
            for chunk in stream.chunks(size).chain([&[][..]]) {
                received.extend(chunk);
                let flow = if chunk.is_empty() { Flow::Ended } else { Flow::Open };
                let (good, bad) = sift(&mut received, flow);
                records.extend(good);
                rejects.extend(bad);
            }
            assert_eq!(records, [record(0), record(1), record(2)].concat());
            assert_eq!(rejects, [noise, torn].concat());
        }
    }
}
