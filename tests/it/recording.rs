//! `lifestate record`, against real JVMs and sockets on loopback.

use std::io::{BufRead, BufReader, Lines, Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::sync::{OnceLock, mpsc};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::explorer::explore;
use crate::support::{Scratch, assert_has, left_out, project};

const CLASSES: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/classes");

/// Compiles the Java programs once; false if there is no JDK.
fn has_jdk() -> bool {
    static COMPILED: OnceLock<bool> = OnceLock::new();
    *COMPILED.get_or_init(|| {
        let sources = ["samples/source/demo", "tests/java/probe"]
            .into_iter()
            .flat_map(|folder| project(folder).read_dir().unwrap());
        let compiled = Command::new("javac")
            .args(["-encoding", "UTF-8", "-d", CLASSES])
            .args(sources.map(|file| file.unwrap().path()))
            .status();
        compiled
            .inspect(|status| assert!(status.success()))
            .inspect_err(|_| left_out("the JDWP recorder's tests, as there is no javac"))
            .is_ok()
    })
}

/// Killed when dropped, so that a failed test leaves nothing running.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

struct Jvm {
    /// While this lives, a JVM that hangs is killed in the end, so that the test fails instead.
    _watchdog: mpsc::Sender<()>,
    process: Running,
    said: Lines<BufReader<ChildStdout>>,
    address: String,
}

impl Jvm {
    fn start(suspend: char, program: &str) -> Option<Self> {
        has_jdk().then(|| {
            let agent = format!(
                "-agentlib:jdwp=transport=dt_socket,server=y,suspend={suspend},address=127.0.0.1:0"
            );
            let mut command = Command::new("java");
            let mut child = command
                .args([&agent, "-cp", CLASSES])
                .args(program.split(' '))
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
                .unwrap();
            let mut said = BufReader::new(child.stdout.take().unwrap()).lines();
            let address =
                format!("127.0.0.1:{}", said.next().unwrap().unwrap().rsplit(' ').next().unwrap());
            let (pid, (_watchdog, alive)) = (Pid::from_child(&child), mpsc::channel());
            std::thread::spawn(move || {
                (alive.recv_timeout(Duration::from_secs(120))
                    == Err(mpsc::RecvTimeoutError::Timeout))
                .then(|| kill_process(pid, Signal::KILL))
            });
            Self { _watchdog, process: Running(child), said, address }
        })
    }

    fn says(&mut self, word: &str) {
        assert!(self.said.any(|line| line.unwrap() == word));
    }
}

fn record(scratch: &Scratch, address: &str) {
    let run =
        scratch.run(&format!("record --jdwp {address} --app demo.* --app probe.Probe -o out"));
    assert_eq!(run.code, 0, "{}", run.err);
}

/// The tree of a whole run, without what differs between runs.
fn recorded(program: &str) -> Option<(Scratch, String)> {
    let (jvm, scratch) = (Jvm::start('y', program)?, Scratch::new());
    record(&scratch, &jvm.address);
    let tree = scratch.run("tree out");
    assert_eq!(tree.err, "");
    let plain = regex::Regex::new(r"(?m)^ *\d+  |@\d+|\$\d+")
        .unwrap()
        .replace_all(&tree.out, "")
        .into_owned();
    Some((scratch, plain))
}

fn spawn(scratch: &Scratch, line: &str) -> (Running, Lines<BufReader<ChildStderr>>) {
    let mut child = scratch
        .command(&line.split(' ').collect::<Vec<_>>())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let said = BufReader::new(child.stderr.take().unwrap()).lines();
    (Running(child), said)
}

#[test]
fn a_timer_is_recorded_mined_and_checked_down_to_the_java_line() {
    let Some((scratch, tree)) = recorded("demo.Reminders") else { return };
    assert_has(&tree, "evt TimerThread.mainLoop  thread Timer-0\n  cb Runnable.run()  on Ring");
    let mined = scratch.run("mine out --type java.util.Timer").out;
    let rule = mined.lines().find(|line| {
        line.split_whitespace().take(4).eq(["ci", "this.cancel()", "disallows", "ci"])
            && line.contains("this.schedule(")
    });
    assert!(rule.is_some(), "{mined}");
    scratch.write("rules", scratch.run("mine out").out);
    let checked = scratch.run("check out rules").out;
    assert_has(&checked, "violation: schedule(TimerTask, long) threw");
    assert_has(&checked, ": 2 violations, ");
    let source = std::fs::read_to_string(project("samples/source/demo/Reminders.java")).unwrap();
    for comment in ["// The timer is cancelled", "// The task is scheduled twice"] {
        assert_has(
            &checked,
            &format!(
                "at Reminders.java:{}",
                1 + source.lines().position(|line| line.contains(comment)).unwrap()
            ),
        );
    }
}

#[test]
fn an_executor_and_swing_are_recorded() {
    let Some((_, pool)) = recorded("demo.Pool") else { return };
    assert_has(&pool, "cb Callable.call()  on Lambda  = 9");
    assert_has(&pool, "threw RejectedExecutionException: Task");
    let (scratch, swing) = recorded("demo.Download").unwrap();
    assert_eq!(swing.matches("cb ActionListener.actionPerformed").count(), 1);
    assert_has(
        &scratch.run("slice out --type SwingWorker").out,
        "  ci this.execute()\n  evt this.doInBackground()\n  evt this.done()\n",
    );
}

#[test]
fn values_exceptions_and_lambdas_are_exact() {
    let Some((_, tree)) = recorded("probe.Probe corners") else { return };
    let names = regex::Regex::new(r"= (List\w+|Optional)|\(List\w+\)").unwrap();
    insta::assert_snapshot!(names.replace_all(&tree, "_"));
}

#[test]
fn the_frameworks_own_calls_cost_no_traffic() {
    let Some(jvm) = Jvm::start('y', "probe.Probe heavy") else { return };
    let (scratch, proxy) = (Scratch::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let sent = std::thread::scope(|scope| {
        let relay = scope.spawn(|| {
            let (recorder, jvm) =
                (proxy.accept().unwrap().0, TcpStream::connect(&jvm.address).unwrap());
            [&recorder, &jvm].iter().for_each(|socket| socket.set_nodelay(true).unwrap());
            let (mut from_jvm, mut to_recorder) =
                (jvm.try_clone().unwrap(), recorder.try_clone().unwrap());
            std::thread::spawn(move || {
                drop((
                    std::io::copy(&mut from_jvm, &mut to_recorder),
                    to_recorder.shutdown(Shutdown::Write),
                ))
            });
            let (mut sent, mut buffer) = (0, [0; 4096]);
            while let Ok(length @ 1..) = (&recorder).read(&mut buffer) {
                sent += length;
                let _ = (&jvm).write_all(&buffer[..length]);
            }
            sent
        });
        record(&scratch, &proxy.local_addr().unwrap().to_string());
        relay.join().unwrap()
    });
    assert!(sent < 200_000, "{sent} bytes of commands");
    assert_has(&scratch.run("tree out").out, "= 316993");
}

#[test]
fn however_it_ends_the_file_is_readable_and_the_app_runs_on() {
    for signal in [Some(Signal::INT), Some(Signal::KILL), None] {
        let Some(mut jvm) = Jvm::start('n', "probe.Probe endless") else { return };
        jvm.says("running");
        let scratch = Scratch::new();
        let (mut recorder, _said) =
            spawn(&scratch, &format!("record --jdwp {} --app probe.* -o out", jvm.address));
        while !std::fs::read_to_string(scratch.path("out"))
            .is_ok_and(|text| text.contains("hashCode"))
        {
            assert_eq!(recorder.0.try_wait().unwrap(), None);
            std::thread::sleep(Duration::from_millis(20));
        }
        match signal {
            Some(signal) => kill_process(Pid::from_child(&recorder.0), signal).unwrap(),
            None => jvm.process.0.kill().unwrap(),
        }
        assert_eq!(recorder.0.wait().unwrap().success(), signal != Some(Signal::KILL));
        assert_has(&scratch.run("tree out").out, "ci Object.hashCode()");
        if signal.is_some() {
            jvm.process.0.stdin.take().unwrap().write_all(b"\n").unwrap();
            jvm.says("alive");
        }
    }
}

#[test]
fn a_wrong_port_or_an_existing_file_is_a_clear_error() {
    let (scratch, server) = (Scratch::new(), TcpListener::bind("127.0.0.1:0").unwrap());
    let line = format!("record --jdwp {} --app a.* -o", server.local_addr().unwrap());
    assert_has(&scratch.run(&format!("{line} good-run.jsonl")).err, "exists already");
    let answering = std::thread::spawn(move || {
        let (mut client, _) = server.accept().unwrap();
        client
            .read_exact(&mut [0; 14])
            .and_then(|()| client.write_all(b"HTTP/1.1 400 Bad Request\r\n"))
            .unwrap();
    });
    assert_has(&scratch.run(&format!("{line} out")).err, "this is no JVM's debug port");
    answering.join().unwrap();
    assert_has(&scratch.run(&format!("{line} out")).err, "cannot connect: Connection refused");
    assert!(!scratch.path("out").exists());
}

/// A TraceRunner record: the entry of the callin `void f()` on the object `1` of class `T`.
fn callin(id: u8) -> Vec<u8> {
    let field =
        |number: u8, content: &[u8]| [&[number << 3 | 2, content.len() as u8], content].concat();
    let body = [
        field(1, b"T"),
        field(2, b"void f()"),
        field(3, &[field(2, b"T"), field(4, b"1")].concat()),
    ]
    .concat();
    let record = field(1, &[&[0x08, 2, 0x10, id, 0x18, 1], &field(5, &body)[..]].concat());
    [&[record.len() as u8], &record[..]].concat()
}

#[test]
fn a_stream_is_received_and_followed_while_it_grows() {
    let scratch = Scratch::new();
    scratch.write("rules", "type T\n ci this.f() disallows ci this.f()");
    let (mut recorder, mut said) = spawn(&scratch, "record --listen 127.0.0.1:0 -o out");
    let announcement = said.next().unwrap().unwrap();
    let address = announcement.split([' ', ';']).find(|word| word.starts_with("127.")).unwrap();
    let mut terminal = explore(&scratch, &["--follow", "out", "rules"]);
    terminal.shows("Waiting for the first call");
    drop(TcpStream::connect(address).unwrap());

    let (mut app, second) = (TcpStream::connect(address).unwrap(), callin(1));
    app.write_all(&[&callin(0), &second[..9]].concat()).unwrap();
    terminal.shows("1 sound");
    app.write_all(&second[9..]).unwrap();
    terminal.shows("1 stuck").shows("step 1/2");
    drop(app);
    assert!(recorder.0.wait().unwrap().success());
    assert_eq!(std::fs::read(scratch.path("out")).unwrap(), [callin(0), second].concat());
}
