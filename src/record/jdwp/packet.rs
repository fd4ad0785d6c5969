//! The encoding of JDWP's data.

use std::io;

pub type Id = u64;

#[derive(Debug)]
pub enum Fault {
    Unreachable(io::Error),
    /// The JVM has said that it is ending.
    Ended,
    /// The connection has closed or broken.
    Gone,
    /// The user has ended the recording.
    Stopped,
    /// A JDWP error code.
    Refused(u16),
    Garbled(&'static str),
    Output(io::Error),
}

pub type Answer<T> = Result<T, Fault>;

/// Turns the JVM's refusal into `None`, for what a recording can do without.
pub fn optional<T>(answer: Answer<T>) -> Answer<Option<T>> {
    match answer {
        Err(Fault::Refused(_)) => Ok(None),
        other => other.map(Some),
    }
}

#[derive(Clone, Copy, Debug)]
pub enum IdKind {
    Field,
    Method,
    Object,
    Class,
    Frame,
}

/// In bytes.
#[derive(Clone, Copy)]
pub struct IdSizes {
    field: usize,
    method: usize,
    object: usize,
    class: usize,
    frame: usize,
}

impl IdSizes {
    /// Until the JVM has told its own.
    pub const USUAL: Self = Self { field: 8, method: 8, object: 8, class: 8, frame: 8 };

    pub fn parse(mut reply: Data) -> Answer<Self> {
        let mut size = || match reply.int()? {
            size @ 1..=8 => Ok(size as usize),
            _ => Err(Fault::Garbled("its ids have no usable size")),
        };
        Ok(Self {
            field: size()?,
            method: size()?,
            object: size()?,
            class: size()?,
            frame: size()?,
        })
    }

    fn of(&self, kind: IdKind) -> usize {
        match kind {
            IdKind::Field => self.field,
            IdKind::Method => self.method,
            IdKind::Object => self.object,
            IdKind::Class => self.class,
            IdKind::Frame => self.frame,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub class_tag: u8,
    pub class: Id,
    pub method: Id,
    pub index: u64,
}

impl Location {
    pub fn is_in(self, other: Self) -> bool {
        (self.class, self.method) == (other.class, other.method)
    }
}

/// A value: its JVM type letter, and its bits or its object's id.
#[derive(Clone, Copy, Debug)]
pub struct Tagged {
    pub tag: u8,
    pub bits: u64,
}

/// The body of a command.
pub struct Body {
    pub bytes: Vec<u8>,
    pub sizes: IdSizes,
}

impl Body {
    fn number(mut self, value: u64, size: usize) -> Self {
        self.bytes.extend(&value.to_be_bytes()[8 - size..]);
        self
    }

    pub fn byte(self, value: u8) -> Self {
        self.number(value.into(), 1)
    }

    pub fn int(self, value: u32) -> Self {
        self.number(value.into(), 4)
    }

    pub fn id(self, kind: IdKind, id: Id) -> Self {
        let size = self.sizes.of(kind);
        self.number(id, size)
    }

    pub fn string(self, text: &str) -> Self {
        let mut body = self.int(text.len() as u32);
        body.bytes.extend(text.bytes());
        body
    }

    pub fn location(self, at: Location) -> Self {
        self.byte(at.class_tag)
            .id(IdKind::Class, at.class)
            .id(IdKind::Method, at.method)
            .number(at.index, 8)
    }
}

/// The body of a reply or of a set of events.
pub struct Data {
    bytes: Vec<u8>,
    read: usize,
    sizes: IdSizes,
}

impl Data {
    pub fn new(bytes: Vec<u8>, sizes: IdSizes) -> Self {
        Self { bytes, read: 0, sizes }
    }

    pub fn take(&mut self, length: usize) -> Answer<&[u8]> {
        self.read += length;
        self.bytes.get(self.read - length..self.read).ok_or(Fault::Garbled("a packet is too short"))
    }

    pub fn number(&mut self, size: usize) -> Answer<u64> {
        Ok(self.take(size)?.iter().fold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    pub fn byte(&mut self) -> Answer<u8> {
        Ok(self.number(1)? as u8)
    }

    pub fn int(&mut self) -> Answer<u32> {
        Ok(self.number(4)? as u32)
    }

    pub fn id(&mut self, kind: IdKind) -> Answer<Id> {
        self.number(self.sizes.of(kind))
    }

    pub fn bytes(&mut self) -> Answer<&[u8]> {
        let length = self.int()?;
        self.take(length as usize)
    }

    pub fn string(&mut self) -> Answer<String> {
        Ok(String::from_utf8_lossy(self.bytes()?).into_owned())
    }

    pub fn location(&mut self) -> Answer<Location> {
        Ok(Location {
            class_tag: self.byte()?,
            class: self.id(IdKind::Class)?,
            method: self.id(IdKind::Method)?,
            index: self.number(8)?,
        })
    }

    pub fn tagged(&mut self) -> Answer<Tagged> {
        let tag = self.byte()?;
        let size = match tag {
            b'V' => 0,
            b'Z' | b'B' => 1,
            b'C' | b'S' => 2,
            b'I' | b'F' => 4,
            b'J' | b'D' => 8,
            _ => self.sizes.object,
        };
        Ok(Tagged { tag, bits: self.number(size)? })
    }

    /// A count, and that many items.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Answer<T>) -> Answer<Vec<T>> {
        (0..self.int()?).map(|_| item(self)).collect()
    }
}
