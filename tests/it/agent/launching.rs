//! Getting the agent into JVMs, and their runs into one file.

use std::process::Command;

use super::{Lab, agent_jar, must_succeed};
use crate::support::{Scratch, assert_has, finished};

fn runs_in(lab: &Lab) -> usize {
    lab.scratch.read("run.jsonl").matches("lifestate_trace").count()
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn jvms_that_overlap_become_runs_of_one_file() {
    let lab = Lab::new();
    let run = lab.record("", "app.Endings children");
    assert_has(&run.err, "calls of 3 JVMs in run.jsonl");
    assert_eq!(runs_in(&lab), 3);
    assert_eq!(lab.tree().matches("ci Host.take(\"last\")").count(), 3);
    assert!(!lab.scratch.path("run.jsonl.parts").exists());
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn the_jar_works_alone_and_adds_a_run_each_time() {
    let lab = Lab::new();
    // The JVM must cope with a renamed jar.
    std::fs::copy(agent_jar(), lab.scratch.path("mine.jar")).unwrap();
    let java = |options: &str| {
        let mut java = Command::new("java");
        java.arg(format!("-javaagent:mine.jar={options}")).args(["-cp", lab.classes, "app.Panel"]);
        finished(java.current_dir(lab.scratch.path("")).output().unwrap())
    };
    for _ in 0..2 {
        let run = java("app=app.*,output=run.jsonl");
        assert_eq!((run.code, &*run.err), (0, ""));
    }
    assert_eq!((runs_in(&lab), lab.tree().matches("cb Panel.main").count()), (2, 2));

    lab.scratch.write("notes.txt", "mine");
    assert_has(&java("app=app.*,output=notes.txt").err, "notes.txt: it exists, and is no trace");
    assert_eq!(lab.scratch.read("notes.txt"), "mine");
    for (options, error) in [("output=x", "name the app"), ("ap=x", "there is no option \"ap\"")] {
        let run = java(options);
        assert_eq!(run.code, 2);
        assert_has(&run.err, error);
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn without_a_pattern_the_app_is_the_projects_main_classes() {
    let lab = Lab::new();
    for (project, build_file, main) in [
        ("my maven", "pom.xml", "target/classes"),
        ("gradle", "build.gradle.kts", "build/classes/java/main"),
        ("android", "settings.gradle", "build/intermediates/javac/freeDebug/compile/classes"),
    ] {
        lab.scratch.write(&format!("{project}/{build_file}"), "");
        let source = lab.scratch.path("Subject.java");
        let text = "class Subject { static void go() {} }
            class SubjectTest { public static void main(String[] a) { Subject.go(); } }";
        std::fs::write(&source, text).unwrap();
        must_succeed(Command::new("javac").arg(source));
        let class = std::fs::read(lab.scratch.path("Subject.class")).unwrap();
        lab.scratch.write(&format!("{project}/{main}/Subject.class"), class);
        let mut record = lab.command("record --force -o ../run.jsonl -- java -cp .. SubjectTest");
        let run = finished(record.current_dir(lab.scratch.path(project)).output().unwrap());
        assert_has(&run.err, "note: the app is the main classes of the");
        assert_eq!(lab.tree(), "evt SubjectTest.main\n  cb Subject.go()\n");
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_recording_of_nothing_is_an_error_and_replaces_nothing() {
    let lab = Lab::new();
    lab.scratch.write("run.jsonl", "earlier work");
    for (command, code, error) in [
        ("true", 2, "the command started no JVM"),
        ("false", 1, "the command started no JVM"),
        ("JAVA app.Panel", 2, "no JVM ran a class of the app"),
        ("no-such-program", 2, "no-such-program: there is no such command"),
    ] {
        let run = lab.run(&format!("record --force --app other.* -o run.jsonl -- {command}"));
        assert_eq!(run.code, code, "{run:?}");
        assert_has(&run.err, error);
        assert_eq!(lab.scratch.read("run.jsonl"), "earlier work");
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn the_command_may_clean_the_outputs_folder_but_a_lost_recording_is_an_error() {
    let lab = Lab::new();
    let java = format!("java -cp '{}' app.Panel", lab.classes);
    for (script, code, said) in [
        (format!("rm -r out; mkdir out; {java}"), 0, "calls in out/run.jsonl"),
        (format!("{java}; rm -r out"), 2, "out/run.jsonl: the recording is gone"),
    ] {
        lab.scratch.write("out/run.jsonl", "earlier");
        lab.scratch.write("build.sh", script);
        let run = lab.run("record --force --app app.* -o out/run.jsonl -- sh build.sh");
        assert_eq!(run.code, code, "{run:?}");
        assert_has(&run.err, said);
    }
}

#[test]
#[cfg_attr(not(has_maven), ignore = "needs a JDK and Maven")]
fn a_name_that_the_jvms_locale_lacks_is_an_error() {
    let lab = Lab::new();
    let mut record = lab.command("record --app app.* -o é.jsonl -- JAVA app.Panel");
    let run = finished(record.env("LC_ALL", "C").output().unwrap());
    assert_eq!(run.code, 2);
    assert_has(&run.err, "é.jsonl; set LC_ALL=C.UTF-8");
}

#[test]
fn what_is_missing_is_said_before_the_command_runs() {
    let scratch = Scratch::new();
    for (flags, error) in [
        ("--app a.* -o run.jsonl", "a JDK (javac) and Maven (mvn) are not on the PATH"),
        ("-o run.jsonl", "this folder has no pom.xml or build.gradle"),
        ("--app a.* -o -", "standard output is the command's"),
        ("--app a/B -o run.jsonl", "give a class name"),
        ("--app a.* -o good-run.jsonl", "good-run.jsonl: exists already"),
    ] {
        let line = format!("record {flags} -- /bin/echo ran");
        let mut record = scratch.command(&line.split(' ').collect::<Vec<_>>());
        record
            .env("PATH", scratch.path(""))
            .env_remove("JAVA_HOME")
            .env("XDG_CACHE_HOME", scratch.path("cache"));
        let run = finished(record.output().unwrap());
        assert_eq!((run.code, &*run.out), (2, ""));
        assert_has(&run.err, error);
    }
}
