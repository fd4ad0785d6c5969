//! The commands that print.

use std::process::Stdio;

use serde_json::json;

use crate::support::{Scratch, assert_has};

#[test]
fn tree_slice_and_stats_show_the_sample() {
    let scratch = Scratch::new();
    for command in ["tree", "slice", "stats"] {
        let run = scratch.run(&format!("{command} double-click.jsonl"));
        assert_eq!((run.code, &*run.err), (0, ""));
        insta::assert_snapshot!(command, run.out);
    }
}

#[test]
fn check_explains_and_sets_the_exit_status() {
    let scratch = Scratch::new();
    let run = scratch.run("check double-click.jsonl feedremover.rules");
    assert_eq!(run.code, 1);
    insta::assert_snapshot!(run.out);
    assert_eq!(scratch.run("check good-run.jsonl feedremover.rules").code, 0);
    assert_has(
        &scratch.run("check good-run.jsonl feedremover.rules --closed").out,
        "stepping is closed",
    );
}

#[test]
fn check_lists_every_checked_slice_as_json() {
    let scratch = Scratch::new();
    let slices = "type T\nslice a\n ci this.f()\nslice b\n ci this.f()\n ci this.f()\ntype U\nslice c\n ci this.f()";
    scratch.write("rules", "type T\n ci this.f() disallows ci this.f() ? fit=1");
    let mut found = scratch.pipe(&["check", "-", "rules", "--json"], slices.as_bytes()).json();
    found["slices"][1].as_object_mut().unwrap().remove("explanation");
    let expected = json!([
        {"trace": "<stdin>", "type": "T", "object": "a", "status": "sound", "step": null, "position": null, "signature": null},
        {"trace": "<stdin>", "type": "T", "object": "b", "status": "stuck", "step": 2, "position": 6, "signature": "ci this.f()"},
    ]);
    assert_eq!(found["slices"], expected);
    assert_has(
        &scratch.pipe(&["check", "-", "rules", "--accepted"], slices.as_bytes()).out,
        "nothing was checked",
    );
}

#[test]
fn verdicts_decide_what_is_in_force_and_exported() {
    let scratch = Scratch::new();
    let verdict = |rule: &str, verdict: &str| {
        json!({"type": "android.os.AsyncTask", "rule": rule, "verdict": verdict}).to_string() + "\n"
    };
    let journal = verdict("ci this.execute(..) disallows ci this.execute(..)", "rejected")
        + &verdict("ci this.execute(..) enables evt this.doInBackground(..)", "direct");
    scratch.write("feedremover.triage", journal);
    assert_has(
        &scratch.run("check double-click.jsonl feedremover.rules").out,
        "no rule explains it",
    );
    insta::assert_snapshot!(scratch.run("export feedremover.rules").out);
}

#[test]
fn a_bad_file_is_named_and_the_rest_go_on() {
    let scratch = Scratch::new();
    scratch.write("notes.txt", "hello");
    let run = scratch.run("stats notes.txt missing good-run.jsonl --json");
    assert_eq!(run.code, 2);
    assert_has(&run.err, "notes.txt: is no trace");
    assert_has(&run.err, "missing: No such file");
    assert_eq!(run.json()["traces"][0]["events"], 7);
}

#[test]
fn broken_rules_never_fall_back_to_the_built_in_ones() {
    let scratch = Scratch::new();
    for broken in ["type T\n init enabels evt this.f()", ""] {
        scratch.write("my.rules", broken);
        let run = scratch.run("check good-run.jsonl my.rules");
        assert_eq!((run.code, &*run.out), (2, ""));
        assert_has(&run.err, "error: my.rules:");
    }
}

#[test]
fn a_type_is_named_in_full_or_simply() {
    let scratch = Scratch::new();
    let full = scratch.run("slice . --type android.widget.Button");
    assert_has(&full.out, "evt OnClickListener.onClick(this)");
    assert_eq!(scratch.run("slice . --type Button"), full);
    let run = scratch.run("slice . --type Buton");
    assert_eq!(run.code, 2);
    assert_has(&run.err, "did you mean Button?");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let scratch = Scratch::new();
    scratch.write("long", scratch.read("good-run.jsonl").repeat(500));
    let mut child = scratch
        .command(&["tree", "long"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn graph_draws_the_diagram_of_each_type_as_text() {
    let scratch = Scratch::new();
    let in_locale = |locale: &str, line: &str| {
        let mut command = scratch.command(&Vec::from_iter(line.split(' ')));
        crate::support::finished(command.env("LC_ALL", locale).output().unwrap()).out
    };
    let draw = "graph feedremover.rules --format text --width 76";
    let plain = in_locale("C", draw);
    insta::assert_snapshot!(plain);
    assert_eq!(in_locale("C.UTF-8", &format!("{draw} --ascii")), plain);
    assert_has(&in_locale("C.UTF-8", draw), "│ execute");

    let fragment = "graph --type android.app.Fragment --format text";
    let (merged, narrowed) =
        (scratch.run(fragment).out, scratch.run(&format!("{fragment} --protocol added")).out);
    assert_has(&merged, "allows getResources, getString");
    assert_has(&narrowed, "android.app.Fragment as added");
    assert!(merged.contains("onResume") && !narrowed.contains("onResume"));
    assert_has(&scratch.run("graph --width 80").err, "add --format text");
}

#[test]
fn graph_writes_both_languages_and_finds_the_shortest_way() {
    let scratch = Scratch::new();
    scratch.write(
        "odd",
        r#"type "a\\\"]; b"
 ci this."x\"<b>;"() disallows ci this."x\"<b>;"()"#,
    );
    insta::assert_snapshot!(
        ["graph odd", "graph odd --format mermaid", "graph feedremover.rules --type Button"]
            .map(|line| scratch.run(line).out)
            .join("\n")
    );
    let draw = "graph --type androidx.fragment.app.FragmentTransaction --format mermaid";
    assert_has(&scratch.run(draw).err, "--protocol can be commit-once, state-loss, saved-state");
    assert_has(
        &scratch.run(&format!("{draw} --protocol state-loss")).out,
        "s0 --> s1 : evt host.onStop()",
    );
    let way = scratch.run("graph --type android.app.Activity --to onPause").out;
    assert_eq!(way, "evt this.onCreate(Bundle)\nevt this.onStart()\nevt this.onResume()\n");
    let in_protocol = scratch.run("graph --type android.app.Fragment --to getResources").out;
    let by_wildcard = scratch.run("graph --type Cursor --protocol open-cursor --to moveToNext");
    assert_has(&by_wildcard.err, "moveToNext is permitted from the start");
    assert_eq!(in_protocol, "evt this.onAttach(..)\n");
    assert_has(
        &scratch.run("graph --type android.app.Activity --max-states 2").err,
        "cut off at 2 states",
    );
}

#[test]
fn every_built_in_rule_has_a_reason_and_the_double_click_is_found() {
    let scratch = Scratch::new();
    let exported = scratch.run("export").out;
    assert!(
        exported.lines().count() > 100
            && exported.lines().all(|line| !line.starts_with(' ') || line.contains("# "))
    );
    assert_has(&scratch.run("check double-click.jsonl").out, "a task can be executed only once");
    assert_eq!(scratch.run("check good-run.jsonl").code, 0);
}

#[test]
fn escape_sequences_from_a_trace_stay_text() {
    let scratch = Scratch::new();
    scratch.write(
        "evil\x1b[1m",
        scratch
            .read("double-click.jsonl")
            .replace("already", "\\u001b[2J\\u009b")
            .replace("Remover", "\\u0007"),
    );
    for command in
        ["tree .", "slice .", "stats .", "check .", "check . --json", "mine . --method count"]
    {
        let run = scratch.run(command);
        assert!(
            !run.out.is_empty()
                && !(run.out + &run.err).contains(|c: char| c.is_control() && c != '\n'),
            "{command}"
        );
    }
}

#[test]
fn completions_and_the_manual_know_the_commands_and_flags() {
    let scratch = Scratch::new();
    for line in ["completions bash", "completions zsh", "completions fish", "man"] {
        let text = scratch.run(line).out.replace("\\-", "-");
        ["export", "keep-super", "max-states"].iter().for_each(|word| assert_has(&text, word));
    }
}

#[test]
fn export_warns_when_the_accepted_rules_need_undecided_ones() {
    let scratch = Scratch::new();
    scratch
        .write("d.slices", "type D\nslice s\n ci this.lock()\n ci this.unlock()\n ci this.open()");
    let rules = "ci this.lock() disallows ci this.open()\nci this.unlock() allows ci this.open() ?";
    scratch.write("d.rules", format!("type D\n{rules}"));
    assert_has(&scratch.run("export d.rules").err, "leaves out 1 undecided candidate; name traces");
    let warning = scratch.run("export d.rules d.slices").err;
    assert_has(&warning, "1 of 1 slice stuck");
    let advised = warning.split('`').nth(1).unwrap().trim_start_matches("lifestate ");
    assert_eq!(scratch.run(&format!("{advised} d.rules d.slices")).code, 1);
}
