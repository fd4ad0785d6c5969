//! `record --listen`.

use std::io::{BufReader, Lines, Write};
use std::net::TcpStream;
use std::process::ChildStderr;

use rustix::process::{Pid, Signal, kill_process};

use super::{Running, spawn};
use crate::explorer::explore;
use crate::support::{Scratch, assert_has};

fn field(number: u8, content: &[u8]) -> Vec<u8> {
    [&[number << 3 | 2, content.len() as u8], content].concat()
}

fn record(kind: u8, id: u8, body: &[u8]) -> Vec<u8> {
    let record = field(1, &[&[0x08, kind, 0x10, id, 0x18, 1], &field(kind + 3, body)[..]].concat());
    [&[record.len() as u8], &record[..]].concat()
}

/// The entry of the callin `void NAME()` on the object `1` of class `T`.
fn entry(id: u8, name: &str) -> Vec<u8> {
    let receiver = field(3, &[field(2, b"T"), field(4, b"1")].concat());
    record(
        2,
        id,
        &[field(1, b"T"), field(2, format!("void {name}()").as_bytes()), receiver].concat(),
    )
}

fn exit(id: u8) -> Vec<u8> {
    record(3, id, &[])
}

/// A whole callin, which takes two ids.
fn callin(id: u8, name: &str) -> Vec<u8> {
    [entry(id, name), exit(id + 1)].concat()
}

struct Listener {
    process: Running,
    said: Lines<BufReader<ChildStderr>>,
    address: String,
}

impl Listener {
    fn start(scratch: &Scratch, file: &str) -> Self {
        let (process, mut said) = spawn(scratch, &format!("record --listen 127.0.0.1:0 -o {file}"));
        let announcement = said.next().unwrap().unwrap();
        let address = announcement.split([' ', ';']).find(|word| word.starts_with("127.")).unwrap();
        Self { process, said, address: address.to_owned() }
    }

    fn send(&self, bytes: &[u8]) -> TcpStream {
        let mut app = TcpStream::connect(&self.address).unwrap();
        app.write_all(bytes).unwrap();
        app
    }

    /// The next line that has `words`.
    fn says(&mut self, words: &str) -> String {
        self.said.by_ref().map(Result::unwrap).find(|line| line.contains(words)).unwrap()
    }

    /// What is in the file that the next line with `words` names.
    fn keeps(&mut self, words: &str) -> Vec<u8> {
        std::fs::read(self.says(words).split_once("kept in ").unwrap().1).unwrap()
    }

    /// Presses Ctrl-C, and returns whether the recording was a success.
    fn stop(&mut self) -> bool {
        kill_process(Pid::from_child(&self.process.0), Signal::INT).unwrap();
        self.process.0.wait().unwrap().success()
    }
}

/// The names of the methods called on each object, of a file that reads without a warning.
fn slices(scratch: &Scratch) -> Vec<String> {
    let run = scratch.run("slice out");
    assert_eq!(run.err, "");
    let name =
        |line: &str| Some(line.trim().strip_prefix("ci this.")?.trim_end_matches("()").to_owned());
    run.out
        .split("\nslice ")
        .skip(1)
        .map(|slice| slice.lines().filter_map(name).collect())
        .collect()
}

#[test]
fn a_stream_is_received_and_followed_while_it_grows() {
    let scratch = Scratch::new();
    scratch.write("rules", "type T\n ci this.f() disallows ci this.f()");
    let mut listener = Listener::start(&scratch, "out");
    let mut terminal = explore(&scratch, &["--follow", "out", "rules"]);
    terminal.shows("Waiting for the first call");
    drop(listener.send(b""));

    let second = entry(1, "f");
    let mut app = listener.send(&[&entry(0, "f"), &second[..9]].concat());
    terminal.shows("1 sound");
    app.write_all(&second[9..]).unwrap();
    terminal.shows("1 stuck").shows("step 1/2");
    drop(app);
    assert!(listener.stop());
    assert_eq!(std::fs::read(scratch.path("out")).unwrap(), [entry(0, "f"), second].concat());
}

#[test]
fn connections_side_by_side_become_whole_runs() {
    let scratch = Scratch::new();
    let mut listener = Listener::start(&scratch, "out");
    let mut first = listener.send(&callin(0, "a"));
    listener.says("receiving from");
    let mut second = listener.send(&callin(0, "c"));
    assert_eq!(listener.keeps("until its turn"), callin(0, "c"));
    drop(listener.send(&callin(0, "x")));
    listener.says("is over");
    first.write_all(&callin(2, "b")).unwrap();
    drop(first);

    // The run that is over goes first, and the other one then grows in the file.
    listener.says("receiving from");
    assert_eq!(slices(&scratch), ["ab", "x", "c"]);
    let _last = listener.send(&callin(0, "y"));
    second.write_all(&callin(2, "d")).unwrap();
    assert!(listener.stop());
    assert_eq!(slices(&scratch), ["ab", "x", "cd", "y"]);
    let mut names = scratch.path("").read_dir().unwrap().map(|file| file.unwrap().file_name());
    assert!(!names.any(|name| name.to_string_lossy().starts_with("lifestate-")));
}

#[test]
fn a_run_need_not_start_with_id_0() {
    let scratch = Scratch::new();
    let mut listener = Listener::start(&scratch, "out");
    for stream in
        [callin(4, "a"), callin(0, "b"), [exit(1), entry(0, "c")].concat(), callin(2, "d")]
    {
        drop(listener.send(&stream));
        listener.says("is over");
    }
    assert!(listener.stop());
    assert_eq!(slices(&scratch), ["a", "b", "c", "d"]);
}

#[test]
fn what_is_no_whole_record_is_set_aside_and_harms_no_run() {
    let scratch = Scratch::new();
    let mut listener = Listener::start(&scratch, "out");
    let (torn, request) = (&entry(2, "lost")[..20], b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n");
    drop(listener.send(&[&callin(0, "a"), torn].concat()));
    assert_eq!(listener.keeps("torn or damaged records: 20 bytes"), torn);
    drop(listener.send(request));
    assert_eq!(listener.keeps("no TraceRunner stream"), request);
    drop(listener.send(&[&callin(0, "b"), &[0xff; 40][..], &callin(2, "c")].concat()));
    assert_eq!(listener.keeps("torn or damaged"), [0xff; 40]);
    assert!(listener.stop());
    assert_eq!(slices(&scratch), ["a", "bc"]);
}

#[test]
fn without_any_record_there_is_an_error_and_no_file() {
    for (sent, cause) in [("", "no app sent anything"), ("hello", "is no TraceRunner stream")] {
        let scratch = Scratch::new();
        let mut listener = Listener::start(&scratch, "out");
        drop(listener.send(sent.as_bytes()));
        assert!(!listener.stop());
        assert_has(&listener.says("error"), cause);
        assert!(!scratch.path("out").exists());
    }
}

#[test]
fn a_run_that_cannot_be_written_is_kept() {
    let scratch = Scratch::new();
    scratch.write("folder/other", "");
    let mut listener = Listener::start(&scratch, "folder/out");
    std::fs::remove_dir_all(scratch.path("folder")).unwrap();
    let _app = listener.send(&callin(0, "a"));
    assert_eq!(listener.keeps("is not in the file"), callin(0, "a"));
    assert!(!listener.process.0.wait().unwrap().success());
}
