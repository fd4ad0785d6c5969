//! Cuts the terminal's bytes into keys, clicks and pastes. terminput says what each piece means.
//!
//! Most letters are commands, so no part of an escape sequence may pass for typing. A sequence that
//! has begun is waited for however long it takes, and one that means nothing here is dropped whole.

use crossterm::event::{Event, KeyCode, KeyModifiers};

const ESC: u8 = 0x1b;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

#[derive(Default)]
pub struct Decoder {
    state: State,
    events: Vec<Event>,
}

#[derive(Default)]
enum State {
    #[default]
    Ready,
    /// The Esc key, Alt, or the start of a sequence.
    Escape,
    /// Two Esc keys, or Alt and the start of a sequence.
    TwoEscapes,
    /// An ESC was followed by a pause, and was given out as Esc. A slow link may yet bring a tail.
    AfterEscape,
    /// What has come since then: `[`, `[[` or `O`. It is a tail if the rest follows at once.
    TailOrTyping(Vec<u8>),
    /// From `ESC [` or `ESC O` on, with the modifier that an ESC before it stands for.
    Sequence(Vec<u8>, KeyModifiers),
    /// The first bytes of a character, likewise.
    Character(Vec<u8>, KeyModifiers),
    Paste(Vec<u8>),
}

impl Decoder {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        for &byte in bytes {
            let state = std::mem::take(&mut self.state);
            self.state = self.step(state, byte);
        }
        std::mem::take(&mut self.events)
    }

    /// Whether keys are held back until the next byte, or a [`Self::pause`], tells what they are.
    pub fn is_undecided(&self) -> bool {
        matches!(self.state, State::Escape | State::TwoEscapes | State::TailOrTyping(_))
    }

    /// Nothing has come for a moment, so what was held back was typed.
    pub fn pause(&mut self) -> Vec<Event> {
        self.state = match std::mem::take(&mut self.state) {
            State::Escape => {
                self.give_escape();
                State::AfterEscape
            }
            State::TwoEscapes => {
                self.give_escape();
                self.give_escape();
                State::AfterEscape
            }
            State::TailOrTyping(typed) => {
                self.give_each(&typed);
                State::Ready
            }
            other => other,
        };
        std::mem::take(&mut self.events)
    }

    fn step(&mut self, state: State, byte: u8) -> State {
        const ALT: KeyModifiers = KeyModifiers::ALT;
        const NONE: KeyModifiers = KeyModifiers::NONE;
        match (state, byte) {
            (State::AfterEscape, b'[' | b'O') => State::TailOrTyping(vec![byte]),
            (State::Ready | State::AfterEscape, ESC) => State::Escape,
            (State::Ready | State::AfterEscape, _) => self.character(vec![byte], NONE),

            (State::Escape, ESC) => State::TwoEscapes,
            (State::Escape, b'[' | b'O') => State::Sequence(vec![ESC, byte], NONE),
            (State::Escape, _) => self.character(vec![byte], ALT),

            (State::TwoEscapes, b'[' | b'O') => State::Sequence(vec![ESC, byte], ALT),
            (State::TwoEscapes, _) => {
                self.give_escape();
                self.step(State::Escape, byte)
            }

            (State::TailOrTyping(held), b'[') if held == b"[" => State::TailOrTyping(b"[[".into()),
            (State::TailOrTyping(held), _) if continues_as_tail(&held, byte) => {
                self.step(State::Sequence([&[ESC], &held[..]].concat(), NONE), byte)
            }
            (State::TailOrTyping(typed), _) => {
                self.give_each(&typed);
                self.step(State::Ready, byte)
            }

            // No sequence holds a control character, so Ctrl-C or Esc breaks off a torn one.
            (State::Sequence(..), _) if byte.is_ascii_control() => self.step(State::Ready, byte),
            (State::Sequence(mut bytes, modifiers), _) => {
                bytes.push(byte);
                self.sequence(bytes, modifiers)
            }

            (State::Character(mut bytes, modifiers), 0x80..=0xbf) => {
                bytes.push(byte);
                self.character(bytes, modifiers)
            }
            (State::Character(..), _) => self.step(State::Ready, byte),

            (State::Paste(mut bytes), _) => {
                bytes.push(byte);
                let Some(text) = bytes.strip_suffix(PASTE_END) else { return State::Paste(bytes) };
                self.events.push(Event::Paste(String::from_utf8_lossy(text).into_owned()));
                State::Ready
            }
        }
    }

    fn character(&mut self, bytes: Vec<u8>, modifiers: KeyModifiers) -> State {
        if str::from_utf8(&bytes).is_err_and(|error| error.error_len().is_none()) {
            return State::Character(bytes, modifiers);
        }
        self.give(&bytes, modifiers);
        State::Ready
    }

    fn sequence(&mut self, bytes: Vec<u8>, modifiers: KeyModifiers) -> State {
        if bytes == PASTE_START {
            return State::Paste(Vec::new());
        }
        if !is_whole(&bytes) {
            return State::Sequence(bytes, modifiers);
        }
        self.give(&bytes, modifiers);
        State::Ready
    }

    fn give(&mut self, piece: &[u8], modifiers: KeyModifiers) {
        let parsed = terminput::Event::parse_from(piece).ok().flatten();
        let Some(Ok(mut event)) = parsed.map(terminput_crossterm::to_crossterm) else { return };
        if let Event::Key(key) = &mut event {
            key.modifiers |= modifiers;
        }
        self.events.push(event);
    }

    fn give_each(&mut self, typed: &[u8]) {
        typed.iter().for_each(|&byte| self.give(&[byte], KeyModifiers::NONE));
    }

    fn give_escape(&mut self) {
        self.events.push(Event::Key(KeyCode::Esc.into()));
    }
}

/// Whether some key or click is sent as ESC, `held` and `byte`, and perhaps more.
fn continues_as_tail(held: &[u8], byte: u8) -> bool {
    match held {
        b"[[" => matches!(byte, b'A'..=b'E'),
        _ => byte.is_ascii_alphanumeric() || matches!(byte, b'<' | b';'),
    }
}

fn is_whole(sequence: &[u8]) -> bool {
    match sequence {
        // The Linux console's F1 to F5 go on with a letter.
        [ESC, b'[', b'['] => false,
        // A click in the oldest encoding: the button, the column and the row.
        [ESC, b'[', b'M', click @ ..] => click.len() == 3,
        // rxvt ends shifted keys with `$`.
        [.., last] => matches!(last, b'@'..=b'~' | b'$'),
        [] => false,
    }
}

#[cfg(test)]
mod tests;
