//! `record --jdwp`.

use std::io::{Read, Write};
use std::net::{Shutdown, TcpListener, TcpStream};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::jvm::{Jvm, PLAIN, WITH_VARIABLES};
use super::spawn;
use crate::support::{Scratch, assert_has, project};

fn record(scratch: &Scratch, address: &str) {
    let run = scratch.run(&format!(
        "record --jdwp {address} --app demo.* --app probe.Probe --app jdwp.app.* -o out"
    ));
    assert_eq!(run.code, 0, "{}", run.err);
}

/// The tree of a whole run, without what differs between runs.
fn recorded(program: &str) -> (Scratch, String) {
    recorded_from(PLAIN, program)
}

fn recorded_from(classes: &str, program: &str) -> (Scratch, String) {
    let (mut jvm, scratch) = (Jvm::start(classes, 'y', program), Scratch::new());
    record(&scratch, &jvm.address);
    assert!(jvm.process.0.wait().unwrap().code().is_some(), "the JVM has crashed");
    let tree = scratch.run("tree out");
    assert_eq!(tree.err, "");
    let plain = regex::Regex::new(r"(?m)^ *\d+  |@\d+|\$\d+")
        .unwrap()
        .replace_all(&tree.out, "")
        .into_owned();
    (scratch, plain)
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn a_timer_is_recorded_mined_and_checked_down_to_the_java_line() {
    let (scratch, tree) = recorded("demo.Reminders");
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
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn an_executor_and_swing_are_recorded() {
    let (_, pool) = recorded("demo.Pool");
    assert_has(&pool, "cb Callable.call()  on Lambda  = 9");
    assert_has(&pool, "threw RejectedExecutionException: Task");
    let (scratch, swing) = recorded("demo.Download");
    assert_eq!(swing.matches("cb ActionListener.actionPerformed").count(), 1);
    assert_has(
        &scratch.run("slice out --type SwingWorker").out,
        "  ci this.execute()\n  evt this.doInBackground()\n  evt this.done()\n",
    );
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn values_exceptions_and_lambdas_are_exact() {
    let (_, tree) = recorded("probe.Probe corners");
    let names = regex::Regex::new(r"= (List\w+|Optional)|\(List\w+\)").unwrap();
    insta::assert_snapshot!(names.replace_all(&tree, "_"));
}

/// Holds the tree of a program in `tests/java/jdwp/app` against its snapshot.
fn assert_tree(classes: &str, program: &str) {
    let (scratch, _) = recorded_from(classes, &format!("jdwp.app.{program}"));
    // An `@` stays, to show that an object is known. The JVM's own message differs between releases.
    let varying = r"(?m)^ *\d+  |(@)\d+|\$\d+|  at \S+|(ClassCastException): .*";
    let tree = scratch.run("tree out").out;
    insta::assert_snapshot!(
        program,
        regex::Regex::new(varying).unwrap().replace_all(&tree, "$1$2")
    );
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn an_exception_that_is_replaced_on_its_way_ends_only_the_calls_that_it_leaves() {
    assert_tree(PLAIN, "Swallowed");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn the_catcher_is_found_among_frames_of_one_method() {
    assert_tree(PLAIN, "Recursive");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn a_call_through_a_bridge_has_its_arguments() {
    assert_tree(WITH_VARIABLES, "Bridges");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn a_native_call_has_the_operands_that_are_certain() {
    assert_tree(PLAIN, "NativeCalls");
    assert_tree(WITH_VARIABLES, "NativeCalls");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn only_what_the_app_itself_calls_is_a_callin() {
    assert_tree(PLAIN, "Implicit");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn a_callback_is_named_by_what_it_overrides_in_its_receiver() {
    assert_tree(PLAIN, "Types");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn no_marker_names_a_type_and_supertypes_come_once() {
    let (scratch, _) = recorded("jdwp.app.Types");
    let receivers = |class: &str| -> Vec<serde_json::Value> {
        let trace = scratch.read("out");
        let lines =
            trace.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
        let mut objects: Vec<_> = lines.map(|mut line| line["this"].take()).collect();
        objects.retain(|this| this.get("class").unwrap_or(&this["type"]) == class);
        objects
    };
    let marked = receivers("jdwp.app.Types$Marked");
    assert_eq!(marked[0]["type"], "jdwp.library.Library$Job");
    let supertypes = [
        "java.util.RandomAccess",
        "jdwp.library.Library$Tag",
        "jdwp.library.Library$Job",
        "java.util.EventListener",
        "java.lang.Runnable",
    ];
    assert_eq!(marked[0]["supertypes"], serde_json::json!(supertypes));
    assert_eq!(marked.iter().filter(|this| this.get("supertypes").is_none()).count(), 3);
    assert_eq!(receivers("jdwp.app.Types$OnlyMarked")[0]["type"], "jdwp.app.Types$OnlyMarked");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn the_rules_of_an_interface_reach_a_private_class_in_a_run_that_exits() {
    let (scratch, tree) = recorded("jdwp.app.Misuse");
    assert_has(&tree, "ci System.exit(0)  never returned");
    scratch.write("rules", "type java.util.Iterator\n ci this.next() allows ci this.remove()\n init disallows ci this.remove()");
    assert_has(&scratch.run("check out rules").out, ": 1 violation");
}

#[test]
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn the_frameworks_own_calls_cost_no_traffic() {
    let jvm = Jvm::start(PLAIN, 'y', "probe.Probe heavy");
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
#[cfg_attr(not(has_jdk), ignore = "needs a JDK")]
fn however_it_ends_the_file_is_readable_and_the_app_runs_on() {
    for signal in [Some(Signal::INT), Some(Signal::KILL), None] {
        let mut jvm = Jvm::start(PLAIN, 'n', "probe.Probe endless");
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
        if signal == Some(Signal::KILL) {
            // A JVM that loses its debugger just as a thread reports an event may never resume that
            // thread. So the thread first gets the time to report.
            kill_process(Pid::from_child(&recorder.0), Signal::STOP).unwrap();
            std::thread::sleep(Duration::from_millis(300));
        }
        match signal {
            Some(signal) => kill_process(Pid::from_child(&recorder.0), signal).unwrap(),
            None => jvm.process.0.kill().unwrap(),
        }
        assert_eq!(recorder.0.wait().unwrap().success(), signal != Some(Signal::KILL));
        assert_has(&scratch.run("tree out").out, "ci Object.hashCode()");
        let has_end = scratch.read("out").ends_with("{\"op\":\"end\"}\n");
        assert_eq!(has_end, signal == Some(Signal::INT));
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
