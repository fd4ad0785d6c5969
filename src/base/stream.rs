//! A file's bytes: inflated if gzipped, and with the start at hand to recognise the format by.

use std::io::{self, Cursor, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::read::MultiGzDecoder;

use super::limits;

const HEAD_BYTES: u64 = 64 << 10;

/// Counts bytes as they are read, for another thread to show.
#[derive(Clone, Debug, Default)]
pub struct ByteCount(Arc<AtomicU64>);

impl ByteCount {
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    pub fn watch<R: Read>(&self, inner: R) -> impl Read + use<R> {
        Counted { inner, count: self.clone() }
    }
}

struct Counted<R> {
    inner: R,
    count: ByteCount,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer)?;
        self.count.0.fetch_add(read as u64, Ordering::Relaxed);
        Ok(read)
    }
}

pub struct Stream {
    head: Cursor<Vec<u8>>,
    /// How long the head would be if the stream were long enough.
    head_limit: u64,
    /// A failure while reading the head waits here, so that the bytes before it are not lost.
    failure: Option<io::Error>,
    rest: Box<dyn Read + Send>,
}

impl Stream {
    pub fn new(raw: impl Read + Send + 'static) -> Self {
        let stream = Self::peek(raw);
        if !stream.head().starts_with(&[0x1f, 0x8b, 8]) {
            return stream;
        }
        let packed = ByteCount::default();
        let inner = MultiGzDecoder::new(packed.watch(stream));
        Self::peek(Inflated { inner, packed, inflated: 0 })
    }

    pub fn peek(raw: impl Read + Send + 'static) -> Self {
        Self::peek_up_to(raw, HEAD_BYTES)
    }

    /// The same bytes, with more of them at hand.
    pub fn with_head_of(self, bytes: u64) -> Self {
        Self::peek_up_to(self, bytes)
    }

    fn peek_up_to(mut raw: impl Read + Send + 'static, head_limit: u64) -> Self {
        let mut head = Vec::with_capacity(HEAD_BYTES as usize);
        let failure = raw.by_ref().take(head_limit).read_to_end(&mut head).err();
        Self { head: Cursor::new(head), head_limit, failure, rest: Box::new(raw) }
    }

    pub fn head(&self) -> &[u8] {
        self.head.get_ref()
    }

    /// Whether there is nothing beyond [`Self::head`].
    pub fn is_short(&self) -> bool {
        (self.head().len() as u64) < self.head_limit
    }

    pub fn failure(&self) -> Option<&io::Error> {
        self.failure.as_ref()
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.head.read(buffer)? {
            0 => match self.failure.take() {
                Some(error) => Err(error),
                // A terminal would wait for a second end of input.
                None if self.is_short() => Ok(0),
                None => self.rest.read(buffer),
            },
            read => Ok(read),
        }
    }
}

struct Inflated<R> {
    inner: R,
    packed: ByteCount,
    inflated: u64,
}

impl<R: Read> Read for Inflated<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.inner.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("the gzip data is cut short"),
            _ => error,
        })?;
        self.inflated += read as u64;
        let allowed = (self.packed.get() * limits::INFLATION_RATIO)
            .clamp(limits::INFLATION_FREE_BYTES, limits::INFLATED_BYTES);
        if self.inflated > allowed {
            return Err(limits::exceeded(format!(
                "the gzip data passes the limit on decompressed size ({} GiB, or {} times the \
                 compressed size); unpack it first if it is real",
                limits::INFLATED_BYTES >> 30,
                limits::INFLATION_RATIO
            )));
        }
        Ok(read)
    }
}
