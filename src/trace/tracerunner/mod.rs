//! Reads TraceRunner recordings: length-prefixed protobuf records, or their JSON form.

mod assemble;
mod bodies;
mod framing;
mod joining;
mod json;
mod order;
mod wire;

use self::assemble::Assembler;
use self::framing::Frames;
use super::{Builder, Trace, json_array};
use crate::base::{Place, Problem, stream::Stream, text::count};

pub use self::framing::recognise;
pub use self::joining::{Flow, run_separator, sift};

pub(super) fn read_binary(builder: Builder, stream: Stream) -> Result<Trace, Problem> {
    let mut assembler = Assembler::new(builder);
    let mut frames = Frames::new(stream);
    while let Some(record) = frames.next(&mut assembler.builder.warnings)? {
        if !assembler.record(record)? {
            frames.reject_last(&mut assembler.builder.warnings)?;
        }
    }
    assembler.finish()
}

pub(super) fn read_json(builder: Builder, stream: Stream) -> Result<Trace, Problem> {
    let mut assembler = Assembler::new(builder);
    let mut records = 0;
    let result = json_array::for_each(stream, "", &mut |element| {
        records += 1;
        if !assembler.record(&json::encode(element))? {
            let cause =
                format!("element {records} of the array is no TraceRunner record, and is left out");
            assembler.builder.warnings.add(Place::File, cause);
        }
        Ok(())
    })?;
    if let Err(error) = result {
        json_array::report(error, &count(records, "record"), &mut assembler.builder.warnings)?;
    }
    assembler.finish()
}

#[cfg(test)]
pub fn framed(record: &serde_json::Value) -> Vec<u8> {
    let (record, mut frame) = (json::encode(record), Vec::new());
    wire::put_varint(&mut frame, record.len() as u64);
    [frame, record].concat()
}
