//! Blocks of whole lines, for several threads to work on. The lines are those of [`super::lines`].

use std::io::{self, Read};

use super::lines::check_length;

const READ_BYTES: usize = 64 << 10;

pub struct Blocks<R> {
    reader: R,
    /// A block ends with the first read that brings it to this size and to the end of a line.
    size: usize,
    /// What was read beyond the last block.
    rest: Vec<u8>,
    after_carriage_return: bool,
    at_end: bool,
    /// Why the line after the last block could not be read.
    pub failure: Option<io::Error>,
}

impl<R: Read> Blocks<R> {
    /// `reader` gives UTF-8, as from [`super::decode::to_utf8`].
    pub fn new(reader: R, size: usize) -> Self {
        let rest = Vec::new();
        Self { reader, size, rest, after_carriage_return: false, at_end: false, failure: None }
    }

    pub fn at_end(&self) -> bool {
        self.at_end
    }

    /// The next lines with their line ends, read into `buffer`. There may be none.
    pub fn next<'a>(&mut self, buffer: &'a mut Vec<u8>) -> &'a str {
        let length = self.fill(buffer);
        let mut block = &buffer[..length];
        if std::mem::replace(&mut self.after_carriage_return, block.ends_with(b"\r")) {
            block = block.strip_prefix(b"\n").unwrap_or(block);
        }
        std::str::from_utf8(block).unwrap_or_else(|error| {
            let (good, bad) = block.split_at(whole_lines(&block[..error.valid_up_to()]));
            let line = &bad[..line_end(bad).unwrap_or(bad.len())];
            self.fail(io::Error::other(std::str::from_utf8(line).err().unwrap_or(error)));
            std::str::from_utf8(good).unwrap_or_default()
        })
    }

    /// Returns how much of `buffer` is the block.
    fn fill(&mut self, buffer: &mut Vec<u8>) -> usize {
        let (mut whole, mut filled) = (0, self.rest.len());
        grow(buffer, filled)[..filled].copy_from_slice(&self.rest);
        while !self.at_end && (whole == 0 || filled < self.size) {
            let end = filled + READ_BYTES.min(self.size);
            match self.reader.read(&mut grow(buffer, end)[filled..end]) {
                Ok(0) => (whole, self.at_end) = (filled, true),
                Ok(read) => {
                    // A read is far shorter than the limit, so only its first line can pass that.
                    let new = &buffer[filled..filled + read];
                    let first_end = line_end(new);
                    match check_length(filled - whole + first_end.unwrap_or(read)) {
                        Err(error) => self.fail(error),
                        Ok(()) if first_end.is_some() => whole = filled + whole_lines(new),
                        Ok(()) => {}
                    }
                    filled += read;
                }
                Err(error) => self.fail(error),
            }
        }
        self.rest.clear();
        if !self.at_end {
            self.rest.extend_from_slice(&buffer[whole..filled]);
        }
        whole
    }

    fn fail(&mut self, error: io::Error) {
        (self.failure, self.at_end) = (Some(error), true);
    }
}

/// A buffer keeps its length from block to block, so that it is zeroed only once.
fn grow(buffer: &mut Vec<u8>, length: usize) -> &mut [u8] {
    buffer.resize(length.max(buffer.len()), 0);
    buffer
}

fn line_end(bytes: &[u8]) -> Option<usize> {
    memchr::memchr2(b'\n', b'\r', bytes)
}

/// The length up to and with the last line end.
fn whole_lines(bytes: &[u8]) -> usize {
    memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |end| end + 1)
}

/// The first line of a block, and what follows its line end.
pub fn split_line(block: &str) -> (&str, &str) {
    let (line, rest) = block.split_at(line_end(block.as_bytes()).unwrap_or(block.len()));
    (super::lines::without_marks(line), after_line_end(rest).unwrap_or_default())
}

/// What follows the line end that `text` starts with. The end of a block is one too.
pub fn after_line_end(text: &str) -> Option<&str> {
    match text.as_bytes() {
        [] => Some(text),
        [b'\r', b'\n', ..] => Some(&text[2..]),
        [b'\n' | b'\r', ..] => Some(&text[1..]),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::base::{limits, lines::Lines};
    use crate::testing::seeded;

    type Outcome = (Vec<String>, Option<String>);

    fn by_blocks(reader: impl Read, size: usize) -> Outcome {
        let (mut blocks, mut buffer, mut lines) = (Blocks::new(reader, size), vec![], vec![]);
        while !blocks.at_end() {
            let mut rest = blocks.next(&mut buffer);
            while !rest.is_empty() {
                let line;
                (line, rest) = split_line(rest);
                lines.push(line.to_owned());
            }
        }
        (lines, blocks.failure.map(|error| error.to_string()))
    }

    fn by_lines(reader: impl Read) -> Outcome {
        let (mut reader, mut lines) = (Lines::new(reader), Vec::new());
        loop {
            match reader.next() {
                Ok(Some((_, line))) => lines.push(line.to_owned()),
                last => return (lines, last.err().map(|error| error.to_string())),
            }
        }
    }

    /// Ends with an error if it holds true.
    struct End(bool);

    impl Read for End {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            if self.0 { Err(io::Error::other("broken")) } else { Ok(0) }
        }
    }

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn blocks_hold_the_same_lines_and_fail_at_the_same_one(
            text in "[ab\r\né\u{feff}]{0,30}", cut in 0..60usize, size in 1..12usize, fails: bool
        ) {
            let mut bytes = text.into_bytes();
            if cut < bytes.len() {
                bytes.remove(cut);
            }
            let reader = || bytes.as_slice().chain(End(fails));
            prop_assert_eq!(by_blocks(reader(), size), by_lines(reader()));
        }
    }

    #[test]
    fn a_line_may_reach_the_limit_but_not_pass_it() {
        let read = |length: usize| {
            let long = io::repeat(b'x').take(length as u64);
            let (lines, failure) = by_blocks(b"a\n".chain(long).chain(&b"\nb"[..]), 1 << 18);
            (lines.len(), failure)
        };
        assert_eq!(read(limits::LINE_BYTES), (3, None));
        let refusal = (1, Some("the line passes the limit of 16 MiB".to_owned()));
        assert_eq!(read(limits::LINE_BYTES + 1), refusal);
        assert_eq!(read(usize::MAX), refusal);
    }
}
