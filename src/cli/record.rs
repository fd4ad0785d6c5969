//! `lifestate record` and `lifestate agent`.

use std::ffi::OsString;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::console::{Console, Outcome, Stop};
use crate::base::{Problem, text::count};
use crate::record::{
    App, AppPattern, Controls, Output, Project, Selection, agent_jar, receive_stream,
    record_command, record_jvm,
};
use crate::rules::named_callbacks;
use crate::workspace::Policy;

const USAGE: &str = "\
lifestate record [OPTIONS] -o <FILE> -- <COMMAND>...
       lifestate record [OPTIONS] -o <FILE> --app <PATTERN> --jdwp <HOST:PORT>
       lifestate record [OPTIONS] -o <FILE> --listen [<ADDR>]";

const EXAMPLES: &str = "\
Examples:
  lifestate record -o run.jsonl -- mvn test
  lifestate record -o run.jsonl -- ./gradlew cleanTest test
  lifestate record --app 'com.example.*' -o run.jsonl -- java -jar app.jar
  lifestate record --app 'com.example.*' -o run.jsonl --jdwp 127.0.0.1:5005
  lifestate record --listen -o app.trace

With a COMMAND, the exit status is the command's; but 2 if it succeeded and the recording did not.";

pub const AGENT_EXAMPLE: &str = "\
Example:
  java \"-javaagent:$(lifestate agent)=app=com.example.*,output=run.jsonl\" -jar app.jar

Its options are app=PATTERN, classes=FOLDER, ignore=PATTERN and callback=NAME, which may be
repeated; output=FILE, to which each JVM adds a run; strings=true; and settings=FILE, with more.";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
#[command(group = clap::ArgGroup::new("recorder").required(true))]
pub struct Options {
    /// Where the recording goes; without a COMMAND, - is standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Replace FILE if it exists
    #[arg(long)]
    force: bool,
    /// The app's classes, as in 'com.example.*'; may be repeated. All others are the framework's
    /// [default: the main classes of the Maven or Gradle project in this folder]
    #[arg(long, value_name = "PATTERN", value_delimiter = ',', value_parser = class_pattern, conflicts_with = "listen")]
    app: Vec<String>,
    /// Classes that count as the framework's after all, as in '*Test'; may be repeated
    #[arg(long, value_name = "PATTERN", value_delimiter = ',', value_parser = class_pattern, conflicts_with_all = ["jdwp", "listen"])]
    ignore: Vec<String>,
    /// Also record the calls on strings, boxes and their builders
    #[arg(long, conflicts_with_all = ["jdwp", "listen"])]
    strings: bool,
    /// See the callbacks that these rules name even where the app does not override them, as is
    /// done for the built-in rules; may be repeated
    #[arg(long, value_name = "FILE", conflicts_with_all = ["jdwp", "listen"])]
    rules: Vec<PathBuf>,
    /// Attach to the debug port of a JVM that already runs, and slow it down a great deal
    #[arg(long, value_name = "HOST:PORT", group = "recorder", requires = "app")]
    jdwp: Option<String>,
    /// Receive TraceRunner streams until Ctrl-C [default: 127.0.0.1:5050]
    #[arg(long, value_name = "ADDR", group = "recorder", num_args = 0..=1, default_missing_value = "127.0.0.1:5050")]
    listen: Option<String>,
    /// Run this, and record every JVM that it starts
    #[arg(last = true, group = "recorder")]
    command: Vec<OsString>,
}

fn class_pattern(text: &str) -> Result<String, &'static str> {
    let is_name = |c: char| !c.is_whitespace() && !c.is_control() && !"/;[".contains(c);
    match !text.is_empty() && text.chars().all(is_name) {
        true => Ok(text.to_owned()),
        false => Err("give a class name, in which * stands for anything, as in 'com.example.*'"),
    }
}

pub fn run(options: &Options, console: &mut Console) -> Outcome {
    let output = if options.force {
        Output::replacing(&options.output)?
    } else {
        Output::new(&options.output)?
    };
    let recorded = match options.command.split_first() {
        Some((program, arguments)) => {
            let mut command = Command::new(program);
            command.args(arguments);
            run_command(command, options, &output, console)?
        }
        None => Some(connect(options, &output, console)?),
    };
    if let Some(recorded) = recorded {
        console.note(format!("recorded {recorded} in {}", options.output.display()));
    }
    Ok(())
}

/// Returns how much was recorded, if anything was.
fn run_command(
    command: Command,
    options: &Options,
    output: &Output,
    console: &mut Console,
) -> Result<Option<String>, Stop> {
    let mut selection = Selection {
        app: app(options, console)?,
        ignored: options.ignore.clone(),
        keeps_strings: options.strings,
        callbacks: Default::default(),
    };
    for path in &options.rules {
        let rules = console.rules_file(path, "--rules", Policy::default())?;
        selection.callbacks.extend(named_callbacks(rules.set()));
    }
    let recording = record_command(command, &selection, output, &mut |text| console.note(text))?;
    console.failed_command = recording.failure;
    console.warn(&recording.warnings);
    recording.errors.iter().for_each(|problem| console.error(problem));
    let jvms = count(recording.runs, "JVM");
    Ok(match (recording.runs, recording.calls) {
        (0, _) | (_, Some(0)) => None,
        (1, Some(calls)) => Some(count(calls, "call")),
        (_, Some(calls)) => Some(format!("{} of {jvms}", count(calls, "call"))),
        (_, None) => recording.errors.is_empty().then_some(jvms),
    })
}

fn app(options: &Options, console: &mut Console) -> Result<App, Problem> {
    if !options.app.is_empty() {
        return Ok(App::Named(options.app.clone()));
    }
    let here = std::env::current_dir().map_err(|error| Problem::io(".", &error))?;
    let project = Project::at(&here).ok_or_else(|| {
        Problem::general(
            "this folder has no pom.xml or build.gradle to tell which classes are the app's",
        )
        .hint("name them, as in --app 'com.example.*'")
    })?;
    console.note(format!(
        "the app is the main classes of {project}; its tests count as the framework"
    ));
    Ok(App::MainClassesOf(project))
}

/// Records through a socket, and returns how much that was.
fn connect(options: &Options, output: &Output, console: &mut Console) -> Result<String, Problem> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        // A second signal ends the program at once, should the first not get through.
        let handled = signal_hook::flag::register_conditional_default(signal, stop.clone())
            .and_then(|_| signal_hook::flag::register(signal, stop.clone()));
        handled.map_err(|error| Problem::io("signals", &error))?;
    }
    let mut controls = Controls { stop: &stop, report: &mut |text| console.note(text) };
    let Some(address) = &options.jdwp else {
        let address = with_host(options.listen.as_deref().unwrap_or_default());
        return Ok(count(receive_stream(&address, output, &mut controls)? as usize, "byte"));
    };
    let for_jvm = |text: &String| {
        text.parse().map_err(|cause| {
            Problem::general(format!("--jdwp cannot take --app '{text}'")).hint(cause)
        })
    };
    let app: Vec<AppPattern> = options.app.iter().map(for_jvm).collect::<Result<_, _>>()?;
    match record_jvm(&with_host(address), &app, output, &mut controls)? {
        0 => Err(Problem::general("no call was recorded")
            .hint("check that --app matches the app's classes, and that they ran")),
        calls => Ok(count(calls as usize, "call")),
    }
}

/// A port alone is on this machine.
fn with_host(address: &str) -> String {
    address
        .trim_start_matches(':')
        .parse::<u16>()
        .map_or_else(|_| address.to_owned(), |port| format!("127.0.0.1:{port}"))
}

pub fn print_agent(console: &mut Console) -> Outcome {
    let jar = agent_jar(&mut |text| console.note(text))?;
    console.out.write_all(jar.as_os_str().as_bytes())?;
    Ok(writeln!(console.out)?)
}
