//! Threads that sleep until there is a key, a signal or a hang-up, so that idling costs nothing.

use std::io;
use std::sync::mpsc::Sender;
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::iterator::Signals;

use super::keyboard::Keyboard;
use super::modes::{Modes, restore};

pub enum Event {
    Input(crossterm::event::Event),
    Suspend,
    Resumed,
    /// A signal or a hang-up; the exit status.
    End(i32),
}

/// How long the main loop has to end by itself, before it is taken to be stalled.
const GRACE: Duration = Duration::from_millis(500);

/// Takes the terminal over. Signals are caught first, so that none can leave it in raw mode.
pub fn listen<T: From<Event> + Send + 'static>(
    sender: &Sender<T>,
    mouse: bool,
) -> io::Result<Modes> {
    let (keys, signals) = (sender.clone(), sender.clone());
    let mut caught = Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGHUP, SIGTSTP, SIGCONT, SIGWINCH])?;
    let mut keyboard = Keyboard::open()?;
    let modes = Modes::enter(mouse)?;
    thread::spawn(move || {
        while let Ok(events) = keyboard.read() {
            for event in events {
                let _ = keys.send(Event::Input(event).into());
            }
        }
        // The signal itself reaches only the leader of the session.
        end(&keys, SIGHUP)
    });
    thread::spawn(move || {
        for signal in caught.forever() {
            let _ = signals.send(T::from(match signal {
                SIGTSTP => Event::Suspend,
                SIGCONT => Event::Resumed,
                SIGWINCH => {
                    let (columns, rows) = crossterm::terminal::size().unwrap_or_default();
                    Event::Input(crossterm::event::Event::Resize(columns, rows))
                }
                _ => end(&signals, signal),
            }));
        }
    });
    Ok(modes)
}

fn end<T: From<Event>>(sender: &Sender<T>, signal: i32) -> ! {
    let _ = sender.send(Event::End(128 + signal).into());
    thread::sleep(GRACE);
    // Restoring can block too, when the link is stalled.
    thread::spawn(restore);
    thread::sleep(GRACE / 5);
    signal_hook::low_level::exit(128 + signal)
}
