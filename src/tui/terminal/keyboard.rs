//! Reads what the terminal sends.
//!
//! crossterm's reader is told only once that input is there. It forgets that if it reports a resize
//! first, or if there is more than its buffer takes, and the keys then lie unread until another
//! comes. Here `poll` is asked before every read, and it answers as long as any byte is left.

use std::fs::File;
use std::io::{self, IsTerminal};
use std::os::fd::AsFd;
use std::time::Duration;

use crossterm::event::Event;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::Errno;

use super::decoder::Decoder;

/// The bytes of one key come closer together than this, and a person's keys further apart.
const PAUSE: Duration = Duration::from_millis(25);

pub struct Keyboard {
    terminal: File,
    decoder: Decoder,
}

impl Keyboard {
    pub fn open() -> io::Result<Self> {
        let terminal = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")?
        };
        Ok(Self { terminal, decoder: Decoder::default() })
    }

    /// Sleeps until something arrives, and gives the events that it completes, which may be none.
    /// Fails once the terminal has hung up.
    pub fn read(&mut self) -> io::Result<Vec<Event>> {
        let pause = Timespec::try_from(PAUSE).ok().filter(|_| self.decoder.is_undecided());
        let mut watched = [PollFd::new(&self.terminal, PollFlags::IN)];
        match poll(&mut watched, pause.as_ref()) {
            Ok(0) => return Ok(self.decoder.pause()),
            Ok(_) if watched[0].revents() == PollFlags::IN => {}
            Ok(_) => return Err(io::ErrorKind::BrokenPipe.into()),
            Err(Errno::INTR) => return Ok(Vec::new()),
            Err(error) => return Err(error.into()),
        }
        let mut bytes = [0; 4096];
        match rustix::io::read(&self.terminal, &mut bytes) {
            Ok(length) => Ok(self.decoder.feed(&bytes[..length])),
            Err(Errno::INTR | Errno::AGAIN) => Ok(Vec::new()),
            Err(error) => Err(error.into()),
        }
    }
}
