//! What the agents of all JVMs had to say, as `Notes.java` writes it.

use std::path::Path;

use crate::base::OrderedSet;

#[derive(Default)]
pub struct Log {
    pub jvms: usize,
    /// The JVMs that ran app code.
    pub runs: usize,
    pub warnings: OrderedSet<String>,
    pub errors: OrderedSet<String>,
}

impl Log {
    /// Where no JVM started, there is no file.
    pub fn read(path: &Path) -> Self {
        let mut log = Self::default();
        let bytes = std::fs::read(path).unwrap_or_default();
        for line in String::from_utf8_lossy(&bytes).lines() {
            match line.split_once(": ") {
                Some(("started", _)) => log.jvms += 1,
                Some(("recording", _)) => log.runs += 1,
                Some(("warning", text)) => log.warnings.extend([text.to_owned()]),
                Some(("error", text)) => log.errors.extend([text.to_owned()]),
                // A full disk can tear a line.
                _ => {}
            }
        }
        log
    }
}
