//! Inputs on which a slip could pass for a sound result.

use std::fs::File;

use crate::support::{Scratch, assert_has};

const ONCE: &str =
    "type android.os.AsyncTask\n ci this.execute(..) disallows ci this.execute(..)\n";

fn with(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    files.iter().for_each(|(name, text)| scratch.write(name, text));
    scratch
}

fn verdict(rule: &str, verdict: &str) -> String {
    serde_json::json!({"lifestate_triage": 1, "type": "android.os.AsyncTask", "rule": rule, "verdict": verdict}).to_string()
}

#[test]
fn checking_nothing_is_an_error() {
    let scratch = with(&[
        ("none.rules", "# later\n"),
        ("other.rules", "type Door\n init allows ci this.f()"),
        ("idle.rules", &ONCE.replace("execute", "fly")),
    ]);
    for line in [
        "check good-run.jsonl none.rules",
        "check good-run.jsonl other.rules",
        "check good-run.jsonl other.rules --json",
        "run feedremover.life --explore --rules other.rules",
        "run feedremover.life --explore --rules idle.rules",
    ] {
        let run = scratch.run(line);
        let said = run.out + &run.err;
        assert!(
            run.code == 2 && said.contains("nothing was checked") && !said.contains("sound"),
            "{line}: {said}"
        );
    }
}

#[test]
fn strict_fails_on_a_typo_and_on_an_unexplained_crash() {
    let scratch = with(&[
        ("typo.rules", &ONCE.replace("execute", "excute")),
        ("weak.rules", "type AsyncTask\n init enables evt this.onPostExecute(..)"),
    ]);
    for (line, said) in [
        ("check good-run.jsonl typo.rules", "1 likely typo"),
        ("check double-click.jsonl weak.rules", "1 unexplained crash"),
    ] {
        let run = scratch.run(line);
        assert_eq!((run.code, scratch.run(&format!("{line} --strict")).code), (0, 1), "{line}");
        assert_has(&run.out, said);
    }
    insta::assert_snapshot!(scratch.run("check double-click.jsonl good-run.jsonl weak.rules").out);
    assert_eq!(scratch.run("check good-run.jsonl weak.rules --strict").code, 0);
}

#[test]
fn copies_of_rules_in_a_folder_are_passed_over_and_the_summary_names_the_rest() {
    let scratch = with(&[("d/my.rules", ONCE)]);
    scratch.write("d/run.jsonl", scratch.read("double-click.jsonl"));
    scratch.write("d/run.jsonl.bak", scratch.read("double-click.jsonl"));
    for copy in [
        "my.rules~",
        "#my.rules#",
        "my.rules.orig",
        "my.old.rules",
        "my copy.rules",
        "my (1).rules",
        "notes.txt",
    ] {
        scratch.write(
            &format!("d/{copy}"),
            "type android.os.AsyncTask\n init disallows ci this.execute(..)",
        );
    }
    let run = scratch.run("check d");
    assert_has(&run.out, "of 1 file against d/my.rules: 1 violation");
    assert_has(&run.err, "passed over 8 backup files");
    assert_has(&scratch.run("check d d/my.rules~").out, "against d/my.rules, d/my.rules~: 1 stuck");
}

#[test]
fn the_journal_does_nothing_unseen() {
    let rejected = verdict("ci this.execute(..) disallows ci this.execute(..)", "rejected");
    let rules = format!("{ONCE} init enables evt this.onPostExecute(..)");
    let scratch = with(&[
        ("a.rules", &rules),
        ("a.triage", &rejected),
        ("renamed.rules", &rules),
        ("edited.rules", ONCE),
    ]);
    scratch.write("edited.triage", verdict("init allows ci this.cancel()", "accepted"));
    assert_has(
        &scratch.run("check good-run.jsonl a.rules").out,
        "the journal a.triage took out 1 rule",
    );
    assert_has(&scratch.run("export renamed.rules").err, "a.triage holds 1 verdict on its rules");
    assert_has(
        &scratch.run("export edited.rules").err,
        "no loaded rule matches 1 verdict, such as accepted `init allows ci this.cancel()`",
    );
    assert_eq!(scratch.run("export a.rules").err, "");
}

#[test]
fn a_verdict_on_a_built_in_rule_outlives_its_throws_and_its_protocol() {
    let old = verdict("evt this.onDetach() disallows ci this.getText(..)", "rejected")
        .replace("os.AsyncTask", "app.Fragment");
    let scratch = with(&[("j", &old)]);
    let (run, all) = (scratch.run("export --triage j"), scratch.run("export").out);
    assert_eq!((&*run.err, run.out.lines().count() + 1), ("", all.lines().count()));
}

#[test]
fn a_trace_that_is_given_twice_counts_once() {
    let scratch = Scratch::new();
    let run = scratch.run("check double-click.jsonl ./double-click.jsonl");
    assert_has(&run.out, "of 1 file");
    assert_has(&run.err, "./double-click.jsonl: is given twice");
}

#[test]
fn the_output_is_never_an_input() {
    let scratch = Scratch::new();
    let redirected = |args: &[&str], name: &str| {
        let output = File::options().append(true).create(true).open(scratch.path(name)).unwrap();
        scratch.command(args).stdout(output).output().unwrap().status.code()
    };
    let before = scratch.read("good-run.jsonl");
    for args in [
        &["slice", "good-run.jsonl"][..],
        &["tree", "double-click.jsonl", "good-run.jsonl"],
        &["check", "."],
    ] {
        assert_eq!(
            (redirected(args, "good-run.jsonl"), scratch.read("good-run.jsonl")),
            (Some(2), before.clone())
        );
    }
    assert_eq!(
        redirected(&["mine", ".", "--method", "count", "--keep-super"], "mined.rules"),
        Some(0)
    );
    assert!(scratch.read("mined.rules").starts_with("sliced with keep-super\ntype "));
}

#[test]
fn rules_that_cannot_be_read_leave_only_the_error() {
    let scratch = with(&[
        ("notes.txt", "execute only once"),
        ("task.spec", "SPEC TRUE[*]; [CI] [ENTRY] [t] void execute() |- [CI] x"),
    ]);
    for rules in ["missing", "notes.txt", "task.spec", "feedremover.rules missing.rules"] {
        let run = scratch.run(&format!("check good-run.jsonl {rules}"));
        assert_eq!((run.code, &*run.out), (2, ""), "{rules}");
    }
    assert_has(&scratch.run("check good-run.jsonl missing.trace").out, "sound");
}

#[test]
fn other_tools_files_are_named_for_what_they_are() {
    let scratch = Scratch::new();
    for (content, what) in [
        (&b"*version\n3\nclock=dual\n*end\nSLOW\x03\0"[..], "Android Studio"),
        (b"\n\x06\x18\x01\x50\x02\x68\x01\n\x04\x18\x01\x50\x02", "Perfetto"),
        (br#"{"displayTimeUnit":"ms","traceEvents":[{"name":"f","ph":"B","pid":1}]}"#, "Chrome"),
        (br#"[{"name":"f","ph":"X","pid":1,"ts":0}]"#, "Chrome"),
        (b"FLR\0\0\x02\0\x01\0\0\0\0", "Flight Recorder"),
    ] {
        scratch.write("file", content);
        let run = scratch.run("check file");
        assert_eq!(run.code, 2);
        [what, "names no objects", "lifestate record"]
            .iter()
            .for_each(|words| assert_has(&run.err, words));
    }
    scratch.write("file", "// Tasks.\nSPEC FALSE[*] |- [CB] [ENTRY] [t] void onPostExecute()");
    assert_has(&scratch.run("check file").err, "Verivita");
}
