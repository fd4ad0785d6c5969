//! A scratch folder, and the traces to measure on.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::generate;

pub const BINARY: &str = env!("CARGO_BIN_EXE_lifestate");

pub struct Bench {
    scratch: tempfile::TempDir,
    /// TraceRunner files: the user's, or made-up ones of 2 MB.
    pub traces: Vec<PathBuf>,
}

pub fn size(path: &Path) -> u64 {
    path.metadata().unwrap().len()
}

impl Bench {
    pub fn new(folder: Option<String>) -> Self {
        let mut bench = Self { scratch: tempfile::tempdir().unwrap(), traces: Vec::new() };
        if let Some(folder) = folder {
            let paths = std::fs::canonicalize(folder)
                .unwrap()
                .read_dir()
                .unwrap()
                .map(|entry| entry.unwrap().path());
            bench.traces = paths
                .filter(|path| path.extension().is_some_and(|ending| ending == "trace"))
                .collect();
            bench.traces.sort();
            assert!(!bench.traces.is_empty(), "the folder has no *.trace file");
        } else {
            bench.traces = (0..10).map(|seed| bench.path(&format!("made-{seed}.trace"))).collect();
            bench
                .traces
                .iter()
                .zip(0..)
                .for_each(|(path, seed)| generate::tracerunner(path, 5000, seed));
        }
        bench
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(BINARY);
        command.args(line.split_whitespace()).current_dir(self.scratch.path());
        command
    }

    /// A folder `name` with copies of the traces, over and over, that add up to `megabytes`.
    pub fn folder_of(&self, name: &str, megabytes: u64) -> u64 {
        std::fs::create_dir_all(self.path(name)).unwrap();
        let mut bytes = 0;
        for (number, trace) in self.traces.iter().cycle().enumerate() {
            if bytes >= megabytes * 1_000_000 {
                break;
            }
            // Links would not do: a file that is named twice is read once.
            std::fs::copy(trace, self.path(name).join(format!("{number:05}.trace"))).unwrap();
            bytes += size(trace);
        }
        bytes
    }
}
