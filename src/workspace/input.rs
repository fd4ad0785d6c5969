//! One input: what kind it is, judged by content, and how to read it.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use super::Source;
use super::recognise::{Content, recognise};
use crate::base::stream::{ByteCount, Stream};
use crate::base::{Place, Problem, decode, limits, save::FileId};
use crate::slice::{self, Groups, Plan};
use crate::trace::{Format, Kind};

pub(super) const STANDARD_INPUT: &str = "<stdin>";

#[derive(Clone)]
enum Location {
    /// Opened again when needed, so that a folder of any size holds few files open.
    File(PathBuf),
    /// A pipe can be read only once, so the stream that was used to recognise it is kept.
    Pipe(Arc<Mutex<Option<Stream>>>),
    Memory(Arc<[u8]>),
}

#[derive(Clone)]
pub struct Input {
    pub name: String,
    pub(super) content: Content,
    /// In bytes as stored; 0 if unknown.
    pub size: u64,
    pub(super) modified: Option<SystemTime>,
    /// `None` if it is no regular file.
    pub(super) id: Option<FileId>,
    location: Location,
}

impl Input {
    pub(super) fn open(path: &Path, progress: &ByteCount) -> Result<Self, Problem> {
        if path == Path::new("-") {
            let input = Self::from_pipe(STANDARD_INPUT.to_owned(), progress.watch(io::stdin()))?;
            return Ok(Self { id: FileId::of_stream(io::stdin()), ..input });
        }
        let name = path.display().to_string();
        let failed = |error| Problem::io(&name, &error);
        let file = File::open(path).map_err(failed)?;
        let metadata = file.metadata().map_err(failed)?;
        if !metadata.is_file() {
            return Self::from_pipe(name, progress.watch(file));
        }
        let (content, _) = recognise(&name, Stream::new(file))?;
        Ok(Self {
            name,
            content,
            size: metadata.len(),
            modified: metadata.modified().ok(),
            id: FileId::of(&metadata),
            location: Location::File(path.to_owned()),
        })
    }

    fn from_pipe(name: String, pipe: impl Read + Send + 'static) -> Result<Self, Problem> {
        let (content, stream) = recognise(&name, Stream::new(pipe))?;
        let location = if content == Content::Rules {
            // Rules are read again whenever another rules file changes.
            let (mut text, most) = (Vec::new(), 4 * limits::LINE_BYTES);
            stream
                .take(most as u64)
                .read_to_end(&mut text)
                .map_err(|error| Problem::io(&name, &error))?;
            if text.len() == most {
                return Err(Problem::new(
                    name,
                    Place::File,
                    format!("piped rules pass the limit of {} MiB", most >> 20),
                ));
            }
            Location::Memory(text.into())
        } else {
            Location::Pipe(Arc::new(Mutex::new(Some(stream))))
        };
        Ok(Self { name, content, size: 0, modified: None, id: None, location })
    }

    pub fn from_memory(name: &str, bytes: &[u8]) -> Self {
        let bytes: Arc<[u8]> = bytes.into();
        let recognised = recognise(name, Stream::new(Cursor::new(bytes.clone())));
        let content = recognised.map_or(Content::Unknown, |(content, _)| content);
        Self {
            name: name.to_owned(),
            content,
            size: bytes.len() as u64,
            modified: None,
            id: None,
            location: Location::Memory(bytes),
        }
    }

    pub fn path(&self) -> Option<&Path> {
        match &self.location {
            Location::File(path) => Some(path),
            _ => None,
        }
    }

    /// Whether two lists of inputs are the same files, unchanged.
    pub fn are_same(before: &[Self], after: &[Self]) -> bool {
        before.iter().map(Self::stamp).eq(after.iter().map(Self::stamp))
    }

    fn stamp(&self) -> (&str, u64, Option<SystemTime>) {
        (&self.name, self.size, self.modified)
    }

    pub fn is_pipe(&self) -> bool {
        matches!(self.location, Location::Pipe(_))
    }

    /// The content, inflated, and as UTF-8 if it is text.
    pub(super) fn stream(&self, progress: &ByteCount) -> Result<Stream, Problem> {
        let stream = match &self.location {
            Location::File(path) => Stream::new(
                progress.watch(File::open(path).map_err(|error| Problem::io(&self.name, &error))?),
            ),
            Location::Memory(bytes) => Stream::new(Cursor::new(bytes.clone())),
            Location::Pipe(held) => {
                let stream = held.lock().ok().and_then(|mut held| held.take());
                return stream.ok_or_else(|| {
                    Problem::new(&self.name, Place::File, "a pipe can be read only once")
                });
            }
        };
        Ok(if self.content == Content::Trace(Format::TraceRunner) {
            stream
        } else {
            decode::to_utf8(stream)
        })
    }

    /// Reads a trace or a `.slices` file, and gives its slices of the `wanted` types. What could
    /// not be sliced is among the trace's warnings.
    pub fn load(
        &self,
        plan: &Plan,
        wanted: &dyn Fn(&str) -> bool,
        progress: &ByteCount,
    ) -> Result<(Source, Groups), Problem> {
        let mut source = self.read(progress)?;
        let sliced = source.slice(plan, wanted)?;
        source.trace.warnings.extend(sliced.warnings);
        Ok((source, sliced.groups))
    }

    pub fn read(&self, progress: &ByteCount) -> Result<Source, Problem> {
        let stream = self.stream(progress)?;
        let (trace, written) = match self.content {
            Content::Trace(format) => (format.read(&self.name, stream)?, None),
            _ => slice::file::read(&self.name, stream)
                .map(|(trace, groups)| (trace, Some(groups)))?,
        };
        if trace.calls().iter().all(|call| call.kind == Kind::Heading) {
            let damage = trace.warnings.first().map(|warning| Problem {
                cause: format!("no call can be read: {}", warning.cause),
                ..warning.clone()
            });
            return Err(damage.unwrap_or_else(|| {
                Problem::new(&self.name, Place::File, "is empty: it holds no calls")
            }));
        }
        Ok(Source { name: self.name.clone(), trace, written })
    }
}
