//! Turns text as people save it (UTF-16, byte-order marks, Latin-1) into UTF-8.

use std::io::{self, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::stream::Stream;

const READ_BYTES: usize = 32 << 10;

/// The same stream as valid UTF-8, without a byte-order mark.
pub fn to_utf8(stream: Stream) -> Stream {
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(unmarked_utf16(stream.head()))
        .bom_override(true)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(stream);
    Stream::peek(Latin1Repair { inner: decoded, raw: Vec::new(), ready: io::Cursor::default() })
}

/// Every format of ours starts with ASCII, so in UTF-16 every second byte is zero there.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    match head {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Reads bytes that are not UTF-8 as Windows-1252, the superset of Latin-1.
struct Latin1Repair<R> {
    inner: R,
    /// Not yet converted: the start of a character that the next read may complete.
    raw: Vec<u8>,
    ready: io::Cursor<Vec<u8>>,
}

impl<R: Read> Latin1Repair<R> {
    /// Returns false at the end of the input.
    fn refill(&mut self) -> io::Result<bool> {
        let held = self.raw.len();
        self.raw.resize(held + READ_BYTES, 0);
        let read = self.inner.read(&mut self.raw[held..]);
        self.raw.truncate(held + read.as_ref().map_or(0, |&read| read));
        Ok(self.convert(read? == 0))
    }

    /// Makes `raw` ready. Returns false at the end of the input.
    fn convert(&mut self, at_end: bool) -> bool {
        self.ready.set_position(0);
        let ready = self.ready.get_mut();
        ready.clear();
        let mut rest = &self.raw[..];
        while let Err(error) = std::str::from_utf8(rest) {
            let (valid, after) = rest.split_at(error.valid_up_to());
            ready.extend_from_slice(valid);
            if error.error_len().is_none() && !at_end {
                self.raw = after.to_vec();
                return true;
            }
            ready.extend(WINDOWS_1252.decode_without_bom_handling(&after[..1]).0.bytes());
            rest = &after[1..];
        }
        ready.extend_from_slice(rest);
        self.raw.clear();
        !ready.is_empty()
    }
}

impl<R: Read> Read for Latin1Repair<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.ready.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            // Text that needs no repair, as nearly all, is read straight into a large buffer.
            if let Some(direct) = buffer.get_mut(..READ_BYTES).filter(|_| self.raw.is_empty()) {
                let read = self.inner.read(direct)?;
                if Encoding::utf8_valid_up_to(&direct[..read]) == read {
                    return Ok(read);
                }
                self.raw.extend_from_slice(&direct[..read]);
                self.convert(false);
            } else if !self.refill()? {
                return Ok(0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: Vec<u8>) -> String {
        io::read_to_string(to_utf8(Stream::new(io::Cursor::new(bytes)))).unwrap()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "type café\n";
        let units = || text.encode_utf16();
        for bytes in [
            [b"\xef\xbb\xbf", text.as_bytes()].concat(),
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect(),
            [0xfeff].into_iter().chain(units()).flat_map(u16::to_be_bytes).collect(),
            units().flat_map(u16::to_le_bytes).collect(),
            b"type caf\xe9\n".to_vec(),
        ] {
            assert_eq!(decoded(bytes), text);
        }
    }

    #[test]
    fn characters_survive_buffer_borders() {
        let text = "日本語x".repeat(30_000);
        assert!(decoded(text.clone().into_bytes()) == text);
    }

    #[test]
    fn latin_1_is_repaired_far_into_a_file() {
        let ascii = "x".repeat(300_000);
        let bytes = [ascii.as_bytes(), b"\xe9", ascii.as_bytes(), b"\xe9"].concat();
        assert!(decoded(bytes) == format!("{ascii}é{ascii}é"));
    }
}
