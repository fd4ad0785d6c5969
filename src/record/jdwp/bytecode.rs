//! Cuts a method's JVM bytecode into instructions.

use crate::base::Set;

#[derive(Clone, Copy)]
pub struct Instruction<'a> {
    pub offset: u64,
    /// The opcode and its operands.
    pub bytes: &'a [u8],
}

impl Instruction<'_> {
    pub fn opcode(self) -> u8 {
        self.bytes[0]
    }

    /// Its first two bytes of operands, which for many are an index into the constant pool.
    pub fn index(self) -> Option<u16> {
        self.bytes[1..].first_chunk().copied().map(u16::from_be_bytes)
    }

    /// Where an `if` or a `goto` leads.
    fn target(self) -> Option<u64> {
        let distance = match self.opcode() {
            0x99..=0xa8 | 0xc6 | 0xc7 => i64::from(self.index()? as i16),
            0xc8 | 0xc9 => i64::from(i32::from_be_bytes(*self.bytes[1..].first_chunk()?)),
            _ => return None,
        };
        self.offset.checked_add_signed(distance)
    }
}

pub struct Code {
    bytes: Vec<u8>,
    /// The offset of each instruction, and last that of the end.
    offsets: Vec<usize>,
    targets: Set<u64>,
}

impl Code {
    /// `None` if the code does not decode.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (mut offsets, mut at) = (vec![0], 0);
        while at < bytes.len() {
            at += length(bytes, at)?;
            offsets.push(at);
        }
        let code = (at == bytes.len()).then(|| Self {
            bytes: bytes.to_vec(),
            offsets,
            targets: Set::default(),
        })?;
        Some(Self {
            targets: code.instructions().filter_map(Instruction::target).collect(),
            ..code
        })
    }

    fn instructions(&self) -> impl Iterator<Item = Instruction<'_>> {
        (0..).map_while(|number| self.instruction(number))
    }

    fn instruction(&self, number: usize) -> Option<Instruction<'_>> {
        let &[start, end] = self.offsets.get(number..)?.first_chunk()?;
        Some(Instruction { offset: start as u64, bytes: &self.bytes[start..end] })
    }

    fn number_at(&self, offset: u64) -> Option<usize> {
        self.offsets.binary_search(&usize::try_from(offset).ok()?).ok()
    }

    /// The offsets of the return instructions.
    pub fn returns(&self) -> impl Iterator<Item = u64> {
        self.instructions()
            .filter(|one| (0xac..=0xb1).contains(&one.opcode()))
            .map(|one| one.offset)
    }

    /// The constant that names the method which the instruction at `offset` calls, if it calls one.
    pub fn called_at(&self, offset: u64) -> Option<u16> {
        let instruction = self.instruction(self.number_at(offset)?)?;
        instruction.index().filter(|_| (0xb6..=0xb9).contains(&instruction.opcode()))
    }

    /// The instructions before `offset`, backwards, as far as no jump leads in between.
    pub fn straight_before(&self, offset: u64) -> impl Iterator<Item = Instruction<'_>> {
        (0..self.number_at(offset).unwrap_or(0))
            .rev()
            .take_while(|&number| !self.targets.contains(&(self.offsets[number + 1] as u64)))
            .filter_map(|number| self.instruction(number))
    }
}

fn length(code: &[u8], at: usize) -> Option<usize> {
    // The operands of a switch start at the next multiple of four.
    let operands = (at + 4) & !3;
    let operand = |index: usize| {
        Some(i64::from(i32::from_be_bytes(*code.get(operands + 4 * index..)?.first_chunk()?)))
    };
    let switch = |words: i64| Some(operands - at + 4 * usize::try_from(words).ok()?);
    match code[at] {
        0x10 | 0x12 | 0x15..=0x19 | 0x36..=0x3a | 0xa9 | 0xbc => Some(2),
        0x11
        | 0x13
        | 0x14
        | 0x84
        | 0x99..=0xa8
        | 0xb2..=0xb8
        | 0xbb
        | 0xbd
        | 0xc0
        | 0xc1
        | 0xc6
        | 0xc7 => Some(3),
        0xc5 => Some(4),
        0xb9 | 0xba | 0xc8 | 0xc9 => Some(5),
        0xaa => switch(3 + operand(2)? - operand(1)? + 1),
        0xab => switch(2 + 2 * operand(1)?),
        // `wide`, whose longer form is that of `iinc`.
        0xc4 => Some(if *code.get(at + 1)? == 0x84 { 6 } else { 4 }),
        0xca.. => None,
        _ => Some(1),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operands_that_look_like_returns_are_passed_over() {
        let returns = |bytes: &[u8]| Some(Code::decode(bytes)?.returns().collect::<Vec<_>>());
        let push = [0x11, 0xb1, 0xb1];
        let table_switch =
            [[0xaa].as_slice(), &[0, 0, 0, 0xb1], &[0; 8], &[0, 0, 0, 0xb0]].concat();
        assert_eq!(
            returns(&[&push[..], &table_switch, &[0xac, 0xc4, 0x84, 0, 0xb1, 0, 1, 0xb1]].concat()),
            Some(vec![20, 27])
        );
        assert_eq!(returns(&push[..2]), None);
    }
}
