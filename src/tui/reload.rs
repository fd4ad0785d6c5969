//! What is needed to read the files again.

use crate::workspace::{Corpus, Input, Inputs};

pub struct Reload {
    /// As they were last read.
    pub inputs: Inputs,
    /// Changes are expected, and so not announced.
    pub is_following: bool,
    /// The last look found a file missing or broken, and said so.
    pub has_complained: bool,
    pub is_running: bool,
    /// Something changed while the files were being read.
    pub is_due_again: bool,
    pub waiting: Option<Fresh>,
}

pub struct Fresh {
    pub inputs: Inputs,
    /// `None` if no trace has changed.
    pub corpus: Option<Corpus>,
    pub is_asked: bool,
}

impl Fresh {
    pub fn read(before: &Inputs, is_asked: bool) -> Self {
        let inputs = before.rediscover();
        let corpus = (!Input::are_same(&before.data, &inputs.data)).then(|| Corpus::load(&inputs));
        Self { inputs, corpus, is_asked }
    }
}
