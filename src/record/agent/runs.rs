//! Gathers the runs of all JVMs in one file.
//!
//! A JVM takes a lock and adds its run to the output. While it lives, others write numbered files in
//! `OUTPUT.parts/`, as `RunFile.java` has it.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::io::Errno;

use crate::base::{Place, Problem, problem::io_cause, save::folder_of};

/// After Ctrl-C a build tool can end before the JVMs that it started.
const WAIT_FOR_JVMS: Duration = Duration::from_secs(5);

pub struct Runs {
    path: PathBuf,
    parts: PathBuf,
    /// Locked by the JVM that writes to `path`.
    lock: PathBuf,
    /// Where the file that is being replaced waits, in case nothing gets recorded.
    replaced: Option<PathBuf>,
}

impl Runs {
    pub fn begin(output: &Path, lock: &Path) -> Result<Self, Problem> {
        let failed = |error: io::Error| Problem::io(output.display(), &error);
        // The JVMs may run in other folders.
        let path =
            output.canonicalize().or_else(|_| std::path::absolute(output)).map_err(failed)?;
        let parts = path.with_added_extension("parts");
        if !numbered_files(&parts).is_empty() {
            return Err(Problem::new(
                parts.display(),
                Place::File,
                "holds runs of an earlier recording",
            )
            .hint("add them to that recording with cat, or remove them"));
        }
        let set_aside = || {
            let prefix = path.with_added_extension("replaced-");
            let mut builder = tempfile::Builder::new();
            let aside = builder
                .prefix(prefix.file_name().unwrap_or_default())
                .tempfile_in(folder_of(&path))?;
            fs::rename(&path, aside.path())?;
            Ok(aside.into_temp_path().keep()?)
        };
        let replaced = has_content(&path).then(set_aside).transpose().map_err(failed)?;
        Ok(Self { path, parts, lock: lock.to_owned(), replaced })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Adds the parts, and returns the number of calls, unless the output is a pipe or a device.
    pub fn finish(self, warnings: &mut Vec<Problem>) -> Result<Option<usize>, Problem> {
        let failed = |error: io::Error| Problem::io(self.path.display(), &error);
        let is_stream = self.path.metadata().is_ok_and(|output| !output.is_file());
        let joined = self.add_parts(warnings);
        let calls = if has_content(&self.path) { count_calls(&self.path) } else { Ok(0) };
        // The command may have cleaned its folder.
        match self.replaced.as_ref().filter(|replaced| replaced.exists()) {
            Some(replaced) if has_content(&self.path) => fs::remove_file(replaced),
            Some(replaced) => fs::rename(replaced, &self.path),
            None => Ok(()),
        }
        .map_err(failed)?;
        joined?;
        Ok((!is_stream).then_some(calls.map_err(failed)?))
    }

    fn add_parts(&self, warnings: &mut Vec<Problem>) -> Result<(), Problem> {
        let deadline = Instant::now() + WAIT_FOR_JVMS;
        let may_be_file = self.path.is_file() || !self.path.exists();
        let mut is_finished = |path: &Path, lock: &Path| {
            let is_free = is_unlocked_by(deadline, lock);
            if !is_free {
                let cause = "a JVM has outlived the command, and is still recording here";
                warnings.push(Problem::new(path.display(), Place::File, cause));
            }
            is_free
        };
        if is_finished(&self.path, &self.lock) && may_be_file {
            for part in numbered_files(&self.parts).iter().filter(|part| is_finished(part, part)) {
                append(&self.path, part).and_then(|()| fs::remove_file(part)).map_err(|error| {
                    let cause = format!(
                        "cannot add this run to {}: {}",
                        self.path.display(),
                        io_cause(&error)
                    );
                    Problem::new(part.display(), Place::File, cause)
                        .hint("it can be opened by itself")
                })?;
            }
        }
        if fs::remove_dir(&self.parts).is_err() && !numbered_files(&self.parts).is_empty() {
            let left = Problem::new(
                self.parts.display(),
                Place::File,
                "holds runs that are not in the recording",
            );
            warnings.push(left.hint("once their JVMs have ended, cat adds them"));
        }
        Ok(())
    }
}

fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

/// In the order of their numbers.
fn numbered_files(folder: &Path) -> Vec<PathBuf> {
    let number =
        |path: &Path| path.file_name()?.to_str()?.strip_suffix(".jsonl")?.parse::<u64>().ok();
    let paths = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
    let mut paths: Vec<_> = paths.filter(|path| number(path).is_some()).collect();
    paths.sort_by_key(|path| number(path));
    paths
}

/// Waits for the JVM that has locked `path`, if there is one.
fn is_unlocked_by(deadline: Instant, path: &Path) -> bool {
    let Ok(file) = OpenOptions::new().write(true).open(path) else { return true };
    // Any other error means a file system without locks.
    while let Err(Errno::AGAIN | Errno::ACCESS) =
        fcntl_lock(&file, FlockOperation::NonBlockingLockExclusive)
    {
        if Instant::now() > deadline {
            return false;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    true
}

/// Adds all of `part`, or nothing.
fn append(output: &Path, part: &Path) -> io::Result<()> {
    let mut output = OpenOptions::new().read(true).append(true).create(true).open(output)?;
    let (length, mut last) = (output.metadata()?.len(), [b'\n']);
    if length > 0 {
        output.read_exact_at(&mut last, length - 1)?;
    }
    // A JVM that was killed can leave half a line.
    let line_end: &[u8] = if last == [b'\n'] { b"" } else { b"\n" };
    let added =
        output.write_all(line_end).and_then(|()| io::copy(&mut File::open(part)?, &mut output));
    added.map(drop).or_else(|error| output.set_len(length).and(Err(error)))
}

fn count_calls(path: &Path) -> io::Result<usize> {
    let mut reader = BufReader::with_capacity(256 << 10, File::open(path)?);
    let (mut line, mut calls) = (Vec::new(), 0);
    while reader.read_until(b'\n', &mut line)? > 0 {
        calls +=
            usize::from(line.starts_with(br#"{"op":"cb""#) || line.starts_with(br#"{"op":"ci""#));
        line.clear();
    }
    Ok(calls)
}
