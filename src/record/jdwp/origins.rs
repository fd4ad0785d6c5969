//! Where the operands of a call come from, by the instructions before it.
//!
//! JDWP shows neither a native method's frame nor its caller's operand stack. But an operand that
//! the caller has just loaded from a variable can be read there again.

use super::bytecode::{Code, Instruction};
use super::constants::{Constants, Member};
use super::packet::Tagged;
use crate::trace::java::descriptor_types;

/// How many fields in a row are followed, as in `a.b.c`.
const MOST_FIELDS: usize = 8;

pub enum Origin<'a> {
    Constant(Tagged),
    Text(&'a str),
    Local(u32),
    Static(Member<'a>),
    Field(Box<Origin<'a>>, Member<'a>),
    /// The result of the call at this offset, or the object that it constructed.
    Call(u64),
}

/// How many words of the stack a value of this type takes.
pub fn words(name: &str) -> usize {
    match name {
        "void" => 0,
        "long" | "double" => 2,
        _ => 1,
    }
}

/// The origin of the operand that has `above` words on top of it, at the instruction at `offset`.
pub fn origin<'a>(
    code: &Code,
    constants: &'a Constants,
    offset: u64,
    above: usize,
) -> Option<Origin<'a>> {
    let mut earlier = code.straight_before(offset);
    let (mut above, mut fields) = (above, Vec::new());
    let start = loop {
        let instruction = earlier.next()?;
        let member = instruction.index().and_then(|index| constants.member(index));
        let (pops, pushes) = effect(instruction, member.as_ref())?;
        match instruction.opcode() {
            // After `new`, `dup` and the constructor, the new object is on top.
            0xb7 if above == 0 && member.as_ref()?.name == "<init>" => {
                break Origin::Call(instruction.offset);
            }
            _ if above >= pushes => above = above - pushes + pops,
            // `dup` and `checkcast` pass a value on.
            0x59 | 0xc0 => above = 0,
            0xb4 if fields.len() < MOST_FIELDS => {
                fields.push(member?);
                above = 0;
            }
            0xb2 => break Origin::Static(member?),
            0xb6..=0xb9 => break Origin::Call(instruction.offset),
            _ => break loaded(instruction, constants)?,
        }
    };
    Some(fields.into_iter().rfold(start, |object, field| Origin::Field(Box::new(object), field)))
}

/// The constant or the variable that `instruction` loads.
fn loaded<'a>(instruction: Instruction<'_>, constants: &'a Constants) -> Option<Origin<'a>> {
    let constant = |tag, bits| Origin::Constant(Tagged { tag, bits });
    let int = |value: i32| constant(b'I', u64::from(value as u32));
    let pooled = |index| {
        constants.number(index).map(Origin::Constant).or(constants.text(index).map(Origin::Text))
    };
    Some(match *instruction.bytes {
        [0x01] => constant(b'L', 0),
        [opcode @ 0x02..=0x08] => int(i32::from(opcode) - 0x03),
        [opcode @ 0x09..=0x0a] => constant(b'J', u64::from(opcode - 0x09)),
        [opcode @ 0x0b..=0x0d] => constant(b'F', f32::from(opcode - 0x0b).to_bits().into()),
        [opcode @ 0x0e..=0x0f] => constant(b'D', f64::from(opcode - 0x0e).to_bits()),
        [0x10, value] => int((value as i8).into()),
        [0x11, high, low] => int(i16::from_be_bytes([high, low]).into()),
        [0x12, index] => pooled(index.into())?,
        [0x13 | 0x14, ..] => pooled(instruction.index()?)?,
        [0x15..=0x19, slot] => Origin::Local(slot.into()),
        [opcode @ 0x1a..=0x2d] => Origin::Local(u32::from(opcode - 0x1a) % 4),
        _ => return None,
    })
}

/// The words that an instruction pops and pushes. `None` for one that jumps, stores or shuffles,
/// since what was loaded before it may no longer be where it was.
fn effect(instruction: Instruction<'_>, member: Option<&Member<'_>>) -> Option<(usize, usize)> {
    let size = |types: &str| Some(descriptor_types(types)?.iter().map(|name| words(name)).sum());
    let opcode = instruction.opcode();
    // Arithmetic comes in the order int, long, float, double.
    let width = 1 + usize::from(opcode % 2);
    Some(match opcode {
        0x09 | 0x0a | 0x0e | 0x0f | 0x14 | 0x16 | 0x18 | 0x1e..=0x21 | 0x26..=0x29 => (0, 2),
        0x01..=0x2d | 0xbb => (0, 1),
        0x2f | 0x31 | 0x8a | 0x8f => (2, 2),
        0x2e..=0x35 | 0x88 | 0x89 | 0x8e | 0x90 => (2, 1),
        0x57 => (1, 0),
        0x59 | 0x85 | 0x87 | 0x8c | 0x8d => (1, 2),
        0x60..=0x73 | 0x7e..=0x83 => (2 * width, width),
        0x74..=0x77 => (width, width),
        0x78..=0x7d => (width + 1, width),
        0x86 | 0x8b | 0x91..=0x93 | 0xbc..=0xbe | 0xc0 | 0xc1 => (1, 1),
        0xb2 => (0, size(member?.descriptor)?),
        0xb4 => (1, size(member?.descriptor)?),
        0xb6..=0xba => {
            let (params, result) = member?.descriptor.strip_prefix('(')?.split_once(')')?;
            (size(params)? + usize::from(!matches!(opcode, 0xb8 | 0xba)), size(result)?)
        }
        _ => return None,
    })
}
