//! Builds the agent from the source that this program carries, once, into the cache folder.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use include_dir::{Dir, DirEntry, include_dir};

use crate::base::{Place, Problem, environment, problem::io_cause};

const POM: &str = include_str!("../../../agent/pom.xml");
static SOURCES: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/agent/src/main");
const JAR: &str = "lifestate-agent.jar";

/// `report` is told if it has to be built first.
pub fn agent_jar(report: &mut dyn FnMut(String)) -> Result<PathBuf, Problem> {
    let folder = cache_folder()?.join(format!("agent-{:016x}", fingerprint()));
    let jar = folder.join(JAR);
    if jar.is_file() {
        return Ok(jar);
    }
    check_tools()?;
    let in_cache = |error: io::Error| {
        Problem::io(folder.display(), &error)
            .hint("choose another cache folder with XDG_CACHE_HOME")
    };
    // Two programs may build at once. Each has its own folder, and a jar appears only whole.
    let build = fs::create_dir_all(&folder)
        .and_then(|()| tempfile::tempdir_in(&folder))
        .map_err(in_cache)?;
    let sources = build.path().join("src/main");
    fs::create_dir_all(&sources)
        .and_then(|()| SOURCES.extract(&sources))
        .and_then(|()| fs::write(build.path().join("pom.xml"), POM))
        .map_err(in_cache)?;
    report(format!("building the Java agent with Maven, once, into {}", folder.display()));
    run_maven(build.path(), &folder.join("build.log"))?;
    fs::rename(build.path().join("target").join(JAR), &jar).map_err(in_cache)?;
    Ok(jar)
}

fn cache_folder() -> Result<PathBuf, Problem> {
    environment::cache_folder().and_then(|folder| std::path::absolute(folder).ok()).ok_or_else(
        || {
            Problem::general("there is no cache folder for the Java agent")
                .hint("set XDG_CACHE_HOME")
        },
    )
}

/// Each version of the source gets a jar of its own.
fn fingerprint() -> u64 {
    let mut hasher = DefaultHasher::new();
    POM.hash(&mut hasher);
    let mut waiting: Vec<_> = SOURCES.entries().iter().collect();
    while let Some(entry) = waiting.pop() {
        match entry {
            DirEntry::Dir(folder) => waiting.extend(folder.entries()),
            DirEntry::File(file) => (file.path(), file.contents()).hash(&mut hasher),
        }
    }
    hasher.finish()
}

fn check_tools() -> Result<(), Problem> {
    let is_on_path = |name: &str| {
        env::split_paths(&env::var_os("PATH").unwrap_or_default())
            .any(|folder| folder.join(name).is_file())
    };
    let is_in_java_home =
        env::var_os("JAVA_HOME").is_some_and(|home| Path::new(&home).join("bin/javac").is_file());
    let missing = match (is_in_java_home || is_on_path("javac"), is_on_path("mvn")) {
        (true, true) => return Ok(()),
        (false, true) => "a JDK (javac) is",
        (true, false) => "Maven (mvn) is",
        (false, false) => "a JDK (javac) and Maven (mvn) are",
    };
    Err(Problem::general(format!(
        "the Java agent has to be built once, and {missing} not on the PATH"
    ))
    .hint("on Debian or Ubuntu: apt install default-jdk maven; with Homebrew: brew install maven"))
}

/// Maven's output is kept in `log` if it fails.
fn run_maven(folder: &Path, log: &Path) -> Result<(), Problem> {
    let output = Command::new("mvn")
        .args(["--batch-mode", "--quiet", "package"])
        .current_dir(folder)
        // These are meant for the user's own build.
        .env_remove(super::JVM_OPTIONS)
        .env_remove("MAVEN_ARGS")
        .stdin(Stdio::null())
        .output()
        .map_err(|error| {
            Problem::new("mvn", Place::File, format!("cannot run it: {}", io_cause(&error)))
        })?;
    if output.status.success() {
        return Ok(());
    }
    let printed = [output.stdout, output.stderr].concat();
    let text = String::from_utf8_lossy(&printed);
    let errors = text.lines().filter_map(|line| line.split_once("[ERROR]")).map(|(_, error)| error);
    let cause = errors
        .chain(text.lines())
        .map(str::trim)
        .find(|line| !line.is_empty() && !line.ends_with(':'))
        .map_or_else(|| output.status.to_string(), str::to_owned);
    let problem = Problem::general(format!("Maven could not build the Java agent: {cause}"));
    Err(match fs::write(log, &printed) {
        Ok(()) => problem.hint(format!(
            "the first build downloads ASM and Maven's plugins; its output is in {}",
            log.display()
        )),
        Err(_) => problem,
    })
}
