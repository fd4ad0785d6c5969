//! Commands, replies and events on one socket. Commands are sent together, when a reply is needed.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::packet::{Answer, Body, Data, Fault, Id, IdKind, IdSizes};
use crate::base::Map;

const HANDSHAKE: &[u8] = b"JDWP-Handshake";
const HEADER_BYTES: usize = 11;
const MOST_PACKET_BYTES: usize = 256 << 20;
const PATIENCE: Duration = Duration::from_secs(5);
const REPLY_FLAG: u8 = 0x80;
const VM_DEAD: u16 = 112;

/// A command set in the high byte, and a command in the low.
#[derive(Clone, Copy)]
#[repr(u16)]
pub enum Command {
    Version = 0x0101,
    ClassesBySignature = 0x0102,
    AllClasses = 0x0103,
    AllThreads = 0x0104,
    Dispose = 0x0106,
    IdSizes = 0x0107,
    SuspendAll = 0x0108,
    ResumeAll = 0x0109,
    Signature = 0x0201,
    Fields = 0x0204,
    Methods = 0x0205,
    StaticValues = 0x0206,
    SourceFile = 0x0207,
    Interfaces = 0x020a,
    ConstantPool = 0x0212,
    Superclass = 0x0301,
    LineTable = 0x0601,
    VariableTable = 0x0602,
    Bytecodes = 0x0603,
    ClassOfObject = 0x0901,
    FieldValues = 0x0902,
    StringValue = 0x0a01,
    ThreadName = 0x0b01,
    SuspendThread = 0x0b02,
    ResumeThread = 0x0b03,
    Frames = 0x0b06,
    FrameCount = 0x0b07,
    SetRequest = 0x0f01,
    ClearRequest = 0x0f02,
    FrameValues = 0x1001,
    ThisObject = 0x1003,
}

/// Stands for a reply that is still to be fetched.
pub struct Ticket(u32);

pub struct Connection<'a> {
    socket: TcpStream,
    stop: &'a AtomicBool,
    sizes: IdSizes,
    unsent: Vec<u8>,
    unread: Vec<u8>,
    last_id: u32,
    /// The replies that somebody wants: an error code and a body, once they have come.
    replies: Map<u32, Option<(u16, Vec<u8>)>>,
    events: VecDeque<Vec<u8>>,
    deadline: Option<Instant>,
}

impl<'a> Connection<'a> {
    pub fn open(address: &str, stop: &'a AtomicBool) -> Answer<Self> {
        let connect = || {
            let mut result = Err(ErrorKind::NotFound.into());
            for address in address.to_socket_addrs()? {
                result = result.or_else(|_| TcpStream::connect_timeout(&address, PATIENCE));
            }
            let socket: TcpStream = result?;
            socket.set_nodelay(true)?;
            // Reads wake up now and then, to notice a stop or a callin that runs long.
            socket.set_read_timeout(Some(Duration::from_millis(25))).map(|()| socket)
        };
        let mut connection = Self {
            socket: connect().map_err(Fault::Unreachable)?,
            stop,
            sizes: IdSizes::USUAL,
            unsent: HANDSHAKE.to_vec(),
            unread: Vec::new(),
            last_id: 0,
            replies: Map::default(),
            events: VecDeque::new(),
            deadline: Some(Instant::now() + PATIENCE),
        };
        if connection.receive(HANDSHAKE.len())? != HANDSHAKE {
            return Err(Fault::Garbled("it answers the handshake with something else"));
        }
        connection.sizes = IdSizes::parse(connection.ask(Command::IdSizes, connection.body())?)?;
        connection.deadline = None;
        Ok(connection)
    }

    pub fn body(&self) -> Body {
        Body { bytes: Vec::new(), sizes: self.sizes }
    }

    pub fn about(&self, kind: IdKind, id: Id) -> Body {
        self.body().id(kind, id)
    }

    /// Queues a command whose reply nobody wants.
    pub fn tell(&mut self, command: Command, body: Body) {
        self.last_id = self.last_id.wrapping_add(1);
        self.unsent.extend(((HEADER_BYTES + body.bytes.len()) as u32).to_be_bytes());
        self.unsent.extend(self.last_id.to_be_bytes());
        self.unsent.push(0);
        self.unsent.extend((command as u16).to_be_bytes());
        self.unsent.extend(body.bytes);
    }

    pub fn send(&mut self, command: Command, body: Body) -> Ticket {
        self.tell(command, body);
        self.replies.insert(self.last_id, None);
        Ticket(self.last_id)
    }

    pub fn reply(&mut self, Ticket(id): Ticket) -> Answer<Data> {
        loop {
            if let Some((code, bytes)) = self.replies.get_mut(&id).and_then(Option::take) {
                self.replies.remove(&id);
                return match code {
                    0 => Ok(Data::new(bytes, self.sizes)),
                    VM_DEAD => Err(Fault::Ended),
                    code => Err(Fault::Refused(code)),
                };
            }
            self.receive_packet()?;
        }
    }

    pub fn ask(&mut self, command: Command, body: Body) -> Answer<Data> {
        let ticket = self.send(command, body);
        self.reply(ticket)
    }

    /// The next set of events; `None` if none has come within a moment.
    pub fn events(&mut self) -> Answer<Option<Data>> {
        while self.events.is_empty() && (!self.unread.is_empty() || self.read_some()?) {
            self.receive_packet()?;
        }
        Ok(self.events.pop_front().map(|bytes| Data::new(bytes, self.sizes)))
    }

    /// Waits for a JVM that is ending to close the connection: were we to close it first, its
    /// debug agent could crash. Returns whether the events that were left tell of that end.
    pub fn await_close(&mut self) -> bool {
        self.unsent.clear();
        self.deadline = Some(Instant::now() + PATIENCE);
        while self.receive_packet().is_ok() {}
        let mut sets = self.events.drain(..).map(|bytes| Data::new(bytes, self.sizes));
        sets.any(|set| matches!(super::events::parse(set), Err(Fault::Ended)))
    }

    /// Has the JVM drop every request and resume every thread. It does the same if we just vanish,
    /// but may then miss a thread that is about to report an event, which stays suspended. So this
    /// first lets the threads run into their events, until the JVM is quiet.
    pub fn dispose(mut self) {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let soon = || Some(Instant::now() + Duration::from_secs(1));
        (self.stop, self.deadline) = (&NEVER, soon());
        while let Ok(true) = self.read_some() {}
        self.deadline = soon();
        let _ = self.ask(Command::Dispose, self.body());
    }

    /// Takes nothing off the stream unless it takes a whole packet, so that a stop can come at any time.
    fn receive_packet(&mut self) -> Answer<()> {
        self.fill(HEADER_BYTES)?;
        let mut header = Data::new(self.unread[..HEADER_BYTES].to_vec(), self.sizes);
        let (length, id, flags, code) =
            (header.int()? as usize, header.int()?, header.byte()?, header.number(2)? as u16);
        if !(HEADER_BYTES..=MOST_PACKET_BYTES).contains(&length) {
            return Err(Fault::Garbled("a packet has an impossible length"));
        }
        let bytes = self.receive(length)?.split_off(HEADER_BYTES);
        match (flags & REPLY_FLAG != 0, self.replies.get_mut(&id)) {
            (true, Some(slot)) => *slot = Some((code, bytes)),
            // Android also sends packets of its own kind, which are no events.
            (false, _) if code == super::events::COMPOSITE => self.events.push_back(bytes),
            _ => {}
        }
        Ok(())
    }

    fn receive(&mut self, length: usize) -> Answer<Vec<u8>> {
        self.fill(length)?;
        Ok(self.unread.drain(..length).collect())
    }

    fn fill(&mut self, length: usize) -> Answer<()> {
        while self.unread.len() < length {
            self.read_some()?;
        }
        Ok(())
    }

    /// Sends what is queued, and reads what comes within a moment; false if nothing does.
    fn read_some(&mut self) -> Answer<bool> {
        if self.stop.load(Ordering::Relaxed) {
            return Err(Fault::Stopped);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            return Err(Fault::Garbled("it does not answer"));
        }
        self.socket.write_all(&std::mem::take(&mut self.unsent)).map_err(|_| Fault::Gone)?;
        let mut buffer = [0; 8192];
        match self.socket.read(&mut buffer) {
            Ok(read @ 1..) => self.unread.extend(&buffer[..read]),
            Err(error)
                if matches!(
                    error.kind(),
                    ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted
                ) =>
            {
                return Ok(false);
            }
            _ => return Err(Fault::Gone),
        }
        Ok(true)
    }
}
