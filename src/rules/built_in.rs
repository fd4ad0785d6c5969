//! All the packs as one set, which applies where no rules file is given.

use std::sync::Mutex;
use std::thread::{self, JoinHandle};

use super::parse::use_pack;
use super::{PACKS, RuleSet};

static READER: Mutex<Option<JoinHandle<RuleSet>>> = Mutex::new(None);

/// Starts to read the packs on another core, for a command that is likely to need them.
pub fn read_packs_ahead() {
    if let Ok(mut reader) = READER.lock() {
        *reader = thread::Builder::new().spawn(read).ok();
    }
}

pub fn all_packs() -> RuleSet {
    let ahead = READER.lock().ok().and_then(|mut reader| reader.take()?.join().ok());
    ahead.unwrap_or_else(read)
}

fn read() -> RuleSet {
    let mut set = RuleSet::default();
    PACKS.iter().for_each(|pack| use_pack(pack, &mut set));
    set
}
