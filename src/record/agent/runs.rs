//! Gathers the runs of all JVMs in one file.
//!
//! A JVM locks the output and adds its run to it. While it lives, others write numbered files in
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
    /// Where the file that is being replaced waits, in case nothing gets recorded.
    replaced: Option<PathBuf>,
}

impl Runs {
    pub fn begin(output: &Path) -> Result<Self, Problem> {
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
        Ok(Self { path, parts, replaced })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Adds the parts, and returns the number of calls if the output is a file.
    pub fn finish(self, warnings: &mut Vec<Problem>) -> Result<Option<usize>, Problem> {
        let failed = |error: io::Error| Problem::io(self.path.display(), &error);
        let joined = self.add_parts(warnings);
        match &self.replaced {
            Some(replaced) if has_content(&self.path) => fs::remove_file(replaced),
            Some(replaced) => fs::rename(replaced, &self.path),
            None => Ok(()),
        }
        .map_err(failed)?;
        joined?;
        self.path.is_file().then(|| count_calls(&self.path)).transpose().map_err(failed)
    }

    fn add_parts(&self, warnings: &mut Vec<Problem>) -> Result<(), Problem> {
        if !self.path.is_file() {
            return Ok(());
        }
        let deadline = Instant::now() + WAIT_FOR_JVMS;
        let mut take = |path: &Path| {
            let file = lock(path, deadline).map_err(|error| Problem::io(path.display(), &error))?;
            if file.is_none() {
                let cause = "a JVM has outlived the command, and is still recording here";
                let hint = format!(
                    "once it has ended, cat adds any runs in {} to the recording",
                    self.parts.display()
                );
                warnings.push(Problem::new(path.display(), Place::File, cause).hint(hint));
            }
            Ok::<_, Problem>(file)
        };
        let Some(mut output) = take(&self.path)? else { return Ok(()) };
        for path in numbered_files(&self.parts) {
            let Some(mut part) = take(&path)? else { continue };
            append(&mut output, &mut part).and_then(|()| fs::remove_file(&path)).map_err(
                |error| {
                    let cause = format!(
                        "cannot add this run to {}: {}",
                        self.path.display(),
                        io_cause(&error)
                    );
                    Problem::new(path.display(), Place::File, cause)
                        .hint("it can be opened by itself")
                },
            )?;
        }
        // It stays if a part does.
        let _ = fs::remove_dir(&self.parts);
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

/// `None` if a JVM still has the file at `deadline`.
fn lock(path: &Path, deadline: Instant) -> io::Result<Option<File>> {
    let file = OpenOptions::new().read(true).append(true).open(path)?;
    // Any other error means a file system without locks, where each JVM has written a part.
    while let Err(Errno::AGAIN | Errno::ACCESS) =
        fcntl_lock(&file, FlockOperation::NonBlockingLockExclusive)
    {
        if Instant::now() > deadline {
            return Ok(None);
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(Some(file))
}

/// Adds all of `part`, or nothing.
fn append(output: &mut File, part: &mut File) -> io::Result<()> {
    let (length, mut last) = (output.metadata()?.len(), [b'\n']);
    if length > 0 {
        output.read_exact_at(&mut last, length - 1)?;
    }
    // A JVM that was killed can leave half a line.
    let line_end: &[u8] = if last == [b'\n'] { b"" } else { b"\n" };
    let added = output.write_all(line_end).and_then(|()| io::copy(part, output));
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
