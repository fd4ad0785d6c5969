//! Turns the paths that a user gave into inputs, and reads them in parallel.

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::mpsc;

use walkdir::WalkDir;

use super::recognise::{Content, Foreign};
use super::{Input, Policy, Rulebook};
use crate::base::{Place, Problem, Set, save::FileId, stream::ByteCount, text::count};

/// For each core, so many results may wait for an earlier one.
const AHEAD: usize = 16;

#[derive(Clone, Default)]
pub struct Inputs {
    /// Traces and `.slices` files.
    pub data: Vec<Input>,
    pub rules: Vec<Input>,
    pub errors: Vec<Problem>,
    pub warnings: Vec<Problem>,
    pub progress: ByteCount,
    /// The files and folders that were named, and can be read again.
    pub roots: Vec<PathBuf>,
    /// The file that the results are written to, which must be no input.
    output: Option<FileId>,
    files: Set<FileId>,
    /// An input failed, and results without it could pass for results with it.
    is_blocked: bool,
    /// An input failed that may have been meant as rules.
    may_lack_rules: bool,
}

impl Inputs {
    pub fn discover(paths: &[PathBuf], progress: &ByteCount) -> Self {
        Self::discover_for(None, paths, progress)
    }

    /// As [`Self::discover`], for a command that writes to `output`.
    pub fn discover_for(output: Option<FileId>, paths: &[PathBuf], progress: &ByteCount) -> Self {
        let mut inputs = Self { progress: progress.clone(), output, ..Self::default() };
        paths.iter().for_each(|path| inputs.add_path(path));
        inputs
    }

    pub fn add_path(&mut self, path: &Path) {
        if path != Path::new("-") && (path.is_dir() || path.is_file() || !path.exists()) {
            self.roots.push(path.to_owned());
        }
        if path.is_dir() {
            self.add_folder(path)
        } else {
            self.add_opened(Input::open(path, &self.progress))
        }
    }

    fn add_opened(&mut self, opened: Result<Input, Problem>) {
        match opened {
            Ok(input) => self.add(input),
            Err(problem) => self.fail(problem),
        }
    }

    /// Notes an input that cannot be read. Only its name tells what it was meant to be.
    fn fail(&mut self, problem: Problem) {
        let name = problem.file.trim_end_matches(".gz");
        self.is_blocked |= name.ends_with(".rules");
        self.may_lack_rules |=
            ![".trace", ".jsonl", ".json", ".slices"].iter().any(|ending| name.ends_with(ending));
        self.errors.push(problem);
    }

    /// The inputs as they are now. What came from a pipe, or is built in, stays as it was.
    pub fn rediscover(&self) -> Self {
        let mut now = Self::discover(&self.roots, &ByteCount::default());
        let fixed = |inputs: &[Input]| -> Vec<Input> {
            inputs.iter().filter(|input| input.path().is_none()).cloned().collect()
        };
        now.rules.extend(fixed(&self.rules));
        now.data.extend(fixed(&self.data));
        if self.data.iter().any(Input::is_pipe) {
            now.data = self.data.clone();
        }
        now
    }

    pub fn add(&mut self, input: Input) {
        let problem = |cause: &str| Problem::new(&input.name, Place::File, cause);
        if input.id.is_some() && input.id == self.output {
            self.is_blocked = true;
            let cause = "is an input, and the output goes there too";
            return self.errors.push(problem(cause).hint("write to another file"));
        }
        match input.content {
            Content::Trace(_) | Content::Slices | Content::Rules
                if input.id.is_some_and(|id| !self.files.insert(id)) =>
            {
                // Rules are often named beside the folder that they lie in, and count once anyway.
                if input.content != Content::Rules {
                    self.warnings.push(problem("is given twice, and is read once"));
                }
            }
            Content::Trace(_) | Content::Slices => self.data.push(input),
            Content::Rules => self.rules.push(input),
            Content::Empty => self.fail(problem("is empty")),
            Content::Journal => self.fail(
                problem("is a triage journal")
                    .hint("give its rules file, or name it with --triage"),
            ),
            Content::Foreign(kind) => {
                let (cause, hint) = kind.refusal();
                self.is_blocked |= kind == Foreign::VerivitaSpec;
                self.errors.push(problem(&cause).hint(hint));
            }
            Content::Unknown => self.fail(problem("is no trace, slices or rules file").hint(
                "traces are read in the formats TraceRunner, DroidLife and lifestate's JSON Lines",
            )),
        }
    }

    /// Whether some input's failure leaves nothing that could be reported truthfully.
    pub fn is_blocked(&self) -> bool {
        self.is_blocked
    }

    fn add_folder(&mut self, folder: &Path) {
        let (mut unrelated, mut backups, mut opened) = (Vec::new(), Vec::new(), Vec::new());
        let is_shown = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
        };
        for entry in WalkDir::new(folder)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_shown)
        {
            let path = match entry {
                Ok(entry) if entry.file_type().is_file() => entry.into_path(),
                Ok(_) => continue,
                Err(error) => {
                    let path = error.path().unwrap_or(folder);
                    match error
                        .io_error()
                        .filter(|cause| cause.kind() != std::io::ErrorKind::NotFound)
                    {
                        Some(cause) => self.fail(Problem::io(path.display(), cause)),
                        None if has_ending(path, "rules") => self.fail(Problem::new(
                            path.display(),
                            Place::File,
                            "is a link to nothing",
                        )),
                        None => unrelated.push(path.to_owned()),
                    }
                    continue;
                }
            };
            // A file that is named like ours but is none is more likely broken than unrelated.
            let claims =
                ["trace", "rules", "slices"].iter().any(|ending| has_ending(&path, ending));
            match Input::open(&path, &self.progress) {
                // The shell has just made it for the output.
                Ok(input) if input.content == Content::Empty && input.id == self.output => {}
                Ok(input) if input.content == Content::Journal => {}
                Ok(input)
                    if !claims
                        && matches!(
                            input.content,
                            Content::Empty | Content::Unknown | Content::Foreign(_)
                        ) =>
                {
                    unrelated.push(path)
                }
                _ if is_backup(&path) => backups.push(path),
                result => opened.push((path, result)),
            }
        }
        // Beside files that are named as rules, rules under another name are a copy.
        let has_named_rules = opened.iter().any(|(path, _)| has_ending(path, "rules"));
        let is_copy = |(path, result): &mut (PathBuf, Result<Input, Problem>)| {
            let is_rules = result.as_ref().is_ok_and(|input| input.content == Content::Rules);
            (is_rules && has_named_rules && !has_ending(path, "rules"))
                || original_of(path).is_some_and(|original| original.is_file())
        };
        backups.extend(opened.extract_if(.., is_copy).map(|(path, _)| path));
        let problem = |cause: String| Problem::new(folder.display(), Place::File, cause);
        for (paths, what) in [(unrelated, "unrelated file"), (backups, "backup file")] {
            let names = paths
                .iter()
                .take(3)
                .map(|path| path.strip_prefix(folder).unwrap_or(path).to_string_lossy());
            let (names, more) =
                (Vec::from_iter(names).join(", "), if paths.len() > 3 { ", ..." } else { "" });
            self.warnings.extend((!paths.is_empty()).then(|| {
                problem(format!("passed over {} ({names}{more})", count(paths.len(), what)))
            }));
        }
        if opened.is_empty() {
            self.may_lack_rules = true;
            self.errors.push(problem("holds no trace, slices or rules file".to_owned()));
        }
        opened.into_iter().for_each(|(_, result)| self.add_opened(result));
    }

    /// Runs `work` on the traces in parallel, and gives the results to `deliver` in order.
    /// Only as many traces as there are cores are in memory at once, unless `work` keeps them.
    pub fn for_each<T: Send, E>(
        &self,
        work: impl Fn(&Input) -> T + Sync,
        mut deliver: impl FnMut(T) -> Result<(), E>,
    ) -> Result<(), E> {
        let (work, mut waiting) = (&work, self.data.iter());
        rayon::in_place_scope_fifo(|scope| {
            let mut start_next = || {
                let (input, (sender, receiver)) = (waiting.next()?, mpsc::channel());
                scope.spawn_fifo(move |_| drop(sender.send(work(input))));
                Some(receiver)
            };
            let mut started: VecDeque<_> =
                (0..AHEAD * rayon::current_num_threads()).map_while(|_| start_next()).collect();
            // If the work has panicked, its result never comes, and the scope passes the panic on.
            while let Some(Ok(result)) = started.pop_front().map(|receiver| receive(&receiver)) {
                started.extend(start_next());
                deliver(result)?;
            }
            Ok(())
        })
    }

    /// Reads the rules and their journals.
    pub fn rulebook(
        &self,
        policy: Policy,
        warnings: &mut Vec<Problem>,
    ) -> Result<Rulebook, Vec<Problem>> {
        // Results under the built-in rules, or under some of the user's, would pass for results
        // under all of the user's.
        if self.is_blocked || (self.rules.is_empty() && self.may_lack_rules) {
            return Err(Vec::new());
        }
        Rulebook::load(&self.rules, policy, warnings)
    }

    /// Whether some trace has got as far as its first call. One that is large, or piped, is taken to.
    pub fn has_calls(&self) -> bool {
        const SMALL_BYTES: u64 = 1 << 20;
        self.data.iter().any(|input| {
            input.is_pipe() || input.size > SMALL_BYTES || input.read(&ByteCount::default()).is_ok()
        })
    }

    /// Differs when a trace has been added, removed or changed.
    pub fn fingerprint(&self) -> u64 {
        let mut stamps = Vec::from_iter(self.data.iter().map(|input| (input.size, input.modified)));
        stamps.sort();
        foldhash::quality::FixedState::default().hash_one(stamps)
    }

    pub fn total_size(&self) -> u64 {
        self.data.iter().map(|input| input.size).sum()
    }
}

fn has_ending(path: &Path, ending: &str) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.trim_end_matches(".gz").rsplit_once('.').is_some_and(|(_, last)| last == ending)
}

/// The endings that editors, `patch`, merge tools and people give their copies.
const BACKUP_ENDINGS: [&str; 8] = ["bak", "backup", "old", "orig", "rej", "save", "swp", "tmp"];

fn is_backup(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.ends_with('~')
        || (name.starts_with('#') && name.ends_with('#'))
        || BACKUP_ENDINGS.iter().any(|ending| has_ending(path, ending))
}

/// The file that `my.old.rules`, `my copy 2.rules` or `my (1).rules` would be a copy of.
fn original_of(path: &Path) -> Option<PathBuf> {
    let stem = path.file_name()?.to_str()?.strip_suffix(".rules")?;
    let is_mark = |at: &usize| {
        let mark = stem[*at..].trim_start_matches([' ', '.', '-', '_']).to_lowercase();
        let is_numbered = mark.starts_with('(') && mark.ends_with(')');
        is_numbered
            || mark.starts_with("copy")
            || BACKUP_ENDINGS.iter().any(|ending| mark.split('_').next() == Some(ending))
    };
    let at = stem.match_indices([' ', '.', '-', '_']).map(|(at, _)| at).find(is_mark)?;
    Some(path.with_file_name(format!("{}.rules", &stem[..at])))
}

/// A program that uses the library may call it on one of rayon's threads, which must keep working.
fn receive<T>(receiver: &mpsc::Receiver<T>) -> Result<T, mpsc::RecvError> {
    loop {
        match receiver.try_recv() {
            Ok(result) => return Ok(result),
            Err(_) if rayon::yield_now() == Some(rayon::Yield::Executed) => {}
            Err(_) => return receiver.recv(),
        }
    }
}
