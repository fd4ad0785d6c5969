//! Remembers the method and the site of calls, which repeat. Each thread looks them up for itself,
//! so that little is left to do in its turn.

use super::record::{Call, Head};
use crate::base::Map;

/// Past this many bytes of keys, all is forgotten.
const MOST_BYTES: usize = 4 << 20;
/// No UTF-8 has this byte.
const SEPARATOR: u8 = 0xff;

#[derive(Default)]
pub struct Heads {
    known: Map<Box<[u8]>, Head>,
    known_bytes: usize,
    key: Vec<u8>,
}

impl Heads {
    /// Gives `call` its head, and returns true, if one like it was learnt.
    pub fn recall(&mut self, call: &Call<'_>) -> bool {
        if self.known.is_empty() {
            return false;
        }
        self.make_key(call);
        call.head.set(self.known.get(&self.key[..]).copied());
        call.head.get().is_some()
    }

    /// Takes in the head that `call` got when it was added to the trace.
    pub fn learn(&mut self, call: &Call<'_>) {
        let Some(head) = call.head.get() else { return };
        if self.known_bytes > MOST_BYTES {
            *self = Self::default();
        }
        self.make_key(call);
        if self.known.insert(self.key[..].into(), head).is_none() {
            self.known_bytes += self.key.len();
        }
    }

    fn make_key(&mut self, call: &Call<'_>) {
        self.key.clear();
        let mut add = |part: &str| {
            self.key.extend_from_slice(part.as_bytes());
            self.key.push(SEPARATOR);
        };
        add(call.site);
        add(call.class);
        add(call.method);
        call.param_types().for_each(add);
    }
}
