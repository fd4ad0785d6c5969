//! Records every JVM that a command starts, with the Java agent of `agent/`.

mod jar;
mod log;
mod process;
mod project;
mod runs;
mod selection;

use std::ffi::OsString;
use std::fs;
use std::num::NonZeroU8;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::Command;

pub use self::jar::agent_jar;
pub use self::project::Project;
pub use self::selection::{App, Selection};

use self::log::Log;
use self::runs::Runs;
use super::Output;
use crate::base::{Place, Problem};

/// Every JVM reads this, and its children inherit it.
const JVM_OPTIONS: &str = "JAVA_TOOL_OPTIONS";
const GRADLE_OPTIONS: &str = "GRADLE_OPTS";

pub struct Recording {
    /// The command's exit status, unless that is 0.
    pub failure: Option<NonZeroU8>,
    /// How many JVMs ran app code.
    pub runs: usize,
    /// `None` if the output is no file that can be read again.
    pub calls: Option<usize>,
    pub warnings: Vec<Problem>,
    /// Why the recording is cut short or missing.
    pub errors: Vec<Problem>,
}

/// Runs `command` to its end. `report` is told what is going on before that starts.
pub fn record_command(
    mut command: Command,
    selection: &Selection,
    output: &Output,
    report: &mut dyn FnMut(String),
) -> Result<Recording, Problem> {
    let path = output.file().ok_or_else(|| {
        Problem::general("standard output is the command's, so the recording cannot go there")
            .hint("name a file with -o")
    })?;
    let jar = agent_jar(report)?;
    let folder = tempfile::Builder::new().prefix("lifestate-").tempdir();
    let folder = folder.map_err(|error| Problem::io(std::env::temp_dir().display(), &error))?;
    let jar = within_reach(jar, folder.path())?;
    let (settings, log) = (folder.path().join("settings"), folder.path().join("log"));
    let lock = folder.path().join("lock");
    let runs = Runs::begin(path, &lock)?;
    let ending = selection
        .settings(runs.path(), &lock, &log)
        .and_then(|text| {
            fs::write(&settings, text).map_err(|error| Problem::io(settings.display(), &error))
        })
        .and_then(|()| jvm_options(&jar, &settings))
        .and_then(|options| {
            process::run(command.env(JVM_OPTIONS, options).env(GRADLE_OPTIONS, gradle_options()))
        });

    let (mut warnings, mut errors) = (Vec::new(), Vec::new());
    let calls = runs.finish(&mut warnings).unwrap_or_else(|problem| {
        errors.push(problem);
        None
    });
    let failure = ending?;
    let log = Log::read(&log);
    warnings.extend(log.warnings.iter().map(Problem::general));
    errors.extend(log.errors.iter().map(Problem::general));
    if log.runs == 0 && errors.is_empty() {
        errors.push(nothing_recorded(log.jvms, &command, failure));
    } else if calls == Some(0) && errors.is_empty() {
        let cause = "the recording is gone: the command has removed or emptied it";
        errors.push(Problem::new(path.display(), Place::File, cause));
    }
    Ok(Recording { failure, runs: log.runs, calls, warnings, errors })
}

/// Outside a UTF-8 locale a JVM can load the agent only from a path of ASCII, or else it aborts.
fn within_reach(jar: PathBuf, folder: &Path) -> Result<PathBuf, Problem> {
    if jar.as_os_str().is_ascii() {
        return Ok(jar);
    }
    let copy = folder.join("agent.jar");
    fs::copy(jar, &copy).map_err(|error| Problem::io(copy.display(), &error))?;
    Ok(copy)
}

/// Keeps the options that the user has set.
fn jvm_options(jar: &Path, settings: &Path) -> Result<OsString, Problem> {
    let has = |path: &Path, byte: u8| path.as_os_str().as_bytes().contains(&byte);
    for (path, byte) in [(jar, b'='), (jar, b'"'), (settings, b','), (settings, b'"')] {
        if has(path, byte) {
            let cause = format!("a JVM cannot be given a path with {}", char::from(byte));
            return Err(Problem::new(path.display(), Place::File, cause)
                .hint("choose another folder with XDG_CACHE_HOME or TMPDIR"));
        }
    }
    let quote = if has(jar, b' ') || has(settings, b' ') { "\"" } else { "" };
    let mut options = OsString::from(format!("{quote}-javaagent:"));
    options.extend([jar.as_os_str(), "=settings=".as_ref(), settings.as_os_str(), quote.as_ref()]);
    if let Some(theirs) = std::env::var_os(JVM_OPTIONS).filter(|theirs| !theirs.is_empty()) {
        options.extend([" ".as_ref(), theirs.as_os_str()]);
    }
    Ok(options)
}

/// A daemon that runs already may not pass on our variable, and a new one would keep it.
fn gradle_options() -> OsString {
    let mut options = OsString::from("-Dorg.gradle.daemon=false ");
    options.extend(std::env::var_os(GRADLE_OPTIONS));
    options
}

fn nothing_recorded(jvms: usize, command: &Command, failure: Option<NonZeroU8>) -> Problem {
    let problem = Problem::general(match jvms {
        0 => "no call was recorded: the command started no JVM that took the agent",
        _ => "no call was recorded: no JVM ran a class of the app",
    });
    let is_gradle = command.get_program().to_string_lossy().contains("gradle");
    match (failure, jvms) {
        (Some(status), _) => problem.hint(format!("the command failed, with status {status}")),
        (None, 0) => problem.hint(format!(
            "a JVM must start before the command ends, and inherit {JVM_OPTIONS}, which a container or sudo may drop"
        )),
        _ if is_gradle => problem.hint(
            "Gradle runs no test that is up to date, unless cleanTest comes first; or check --app",
        ),
        _ => problem.hint("check that --app matches the app's classes, and that they ran"),
    }
}
