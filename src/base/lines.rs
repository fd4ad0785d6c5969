//! Numbered lines of bounded length, whichever way they end.

use std::io::{self, BufRead, BufReader, Read};

use super::{Place, limits};

pub struct Lines<R> {
    reader: BufReader<R>,
    line: Vec<u8>,
    number: u64,
    after_carriage_return: bool,
}

impl<R: Read> Lines<R> {
    /// `reader` gives UTF-8, as from [`super::decode::to_utf8`].
    pub fn new(reader: R) -> Self {
        let reader = BufReader::with_capacity(64 << 10, reader);
        Self { reader, line: Vec::new(), number: 0, after_carriage_return: false }
    }

    /// The line last asked for.
    pub fn place(&self) -> Place {
        Place::Line(self.number)
    }

    pub fn next(&mut self) -> io::Result<Option<(u64, &str)>> {
        self.number += 1;
        if !self.fill_line()? {
            return Ok(None);
        }
        let line = std::str::from_utf8(&self.line).map_err(io::Error::other)?;
        Ok(Some((self.number, without_marks(line))))
    }

    fn fill_line(&mut self) -> io::Result<bool> {
        self.line.clear();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return Ok(!self.line.is_empty());
            }
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            let length = end.unwrap_or(buffer.len());
            check_length(self.line.len() + length)?;
            self.line.extend_from_slice(&buffer[..length]);
            self.after_carriage_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}

/// Files joined with `cat` have byte-order marks and DOS end marks in the middle.
pub(super) fn without_marks(line: &str) -> &str {
    line.trim_matches(['\u{feff}', '\x1a'])
}

pub(super) fn check_length(line_bytes: usize) -> io::Result<()> {
    if line_bytes > limits::LINE_BYTES {
        let most = limits::LINE_BYTES >> 20;
        return Err(limits::exceeded(format!("the line passes the limit of {most} MiB")));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_line_ends_count_once() {
        let mut lines = Lines::new("a\r\n\nb\r\u{feff}c".as_bytes());
        for expected in [(1, "a"), (2, ""), (3, "b"), (4, "c")] {
            assert_eq!(lines.next().unwrap(), Some(expected));
        }
        assert_eq!(lines.next().unwrap(), None);
    }

    #[test]
    fn an_endless_line_is_refused() {
        assert!(limits::is_exceeded(&Lines::new(io::repeat(b'x')).next().unwrap_err()));
    }
}
