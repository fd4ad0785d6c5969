use super::Explorer;
use crate::testing::sketch::jsonl;

#[test]
fn browse_starts_on_the_failing_step() {
    insta::assert_snapshot!("narrow", Explorer::samples().screen());
    insta::assert_snapshot!("wide", Explorer::samples().size(140, 24).screen());
}

#[test]
fn tree_and_stepper_are_one_cursor() {
    for (keys, position, step) in [
        ("", 26, 4),
        ("[", 21, 3),
        ("[[[[", 8, 0),
        ("[[[[]]", 16, 2),
        ("k", 25, 3),
        ("k[", 21, 3),
        ("g", 2, 0),
        ("g]", 8, 1),
        ("w", 16, 2),
        ("ws", 26, 4),
        ("xgG", 26, 4),
        ("-k", 25, 3),
        ("`Tab``Left`", 21, 3),
    ] {
        assert_eq!(Explorer::samples().keys(keys).place(), (position, step), "after `{keys}`");
    }
}

#[test]
fn rejecting_the_rule_at_its_step_moves_the_failure_and_undo_brings_it_back() {
    let mut explorer = Explorer::samples();
    explorer.keys("w").shows("▶ execute(..) disallows execute(..)");
    explorer.keys("r").shows("no rule explains it").shows("stuck 0 → 1");
    assert_eq!(explorer.place(), (26, 4));
    explorer.keys("u").shows("as the rules predict").lacks("1 stuck");
}

#[test]
fn an_object_leads_to_its_own_slice() {
    let mut explorer = Explorer::samples();
    explorer
        .keys("ko")
        .shows("Follow which object?")
        .keys("`Down``Enter`")
        .shows("Button@b · step 3/3");
    assert_eq!(explorer.place(), (25, 3));
}

#[test]
fn any_signature_can_be_explained() {
    Explorer::samples()
        .keys("g`Tab`G")
        .shows("init")
        .keys("w")
        .shows("Why, after init")
        .shows("no rule has restricted it");
}

#[test]
fn folds_leave_the_failing_step_and_its_cause_in_view() {
    let noise = "cb a:A.info()\n  ci a:A.info()\n".repeat(384);
    let trace = jsonl(&format!(
        "{noise}cb f:F.gone()\n  ci f:F.gone()\n{noise}{}",
        "cb t:T.tick()\n  ci f:F.get()\n".repeat(5)
    ));
    let mut explorer = Explorer::of(&[&trace, "type F\n evt this.gone() disallows ci this.get()"]);
    insta::assert_snapshot!(explorer.screen());
    explorer.keys("kh").shows("stays open").keys("-").shows("ci F.get()").keys("*").lacks("×");
}

#[test]
fn slices_files_and_traces_without_objects_browse_too() {
    let slices = "type T\nslice one\n  evt this.a()\n    ci this.b(int)";
    Explorer::of(&[slices, "type T\n evt this.a() disallows ci this.b(..)"])
        .shows("b(int) is disallowed")
        .shows("▾ slice one");
    Explorer::of(&[&jsonl("ci Log.d(1)")])
        .keys("]wsxo")
        .shows("ci Log.d(1)")
        .shows("nothing checked");
}

#[test]
fn help_starts_with_the_marks_and_words_of_its_view() {
    insta::assert_snapshot!(Explorer::samples().keys("?").screen());
    Explorer::samples().keys("3?").shows("space").keys("G").shows("Keys").lacks("Reject the");
    Explorer::samples().keys("?r`Esc`").lacks("Help").lacks("Rejected");
}

#[test]
fn the_timeline_and_the_source_follow_the_cursor() {
    insta::assert_snapshot!("timeline", Explorer::samples().keys("t").screen());
    Explorer::samples()
        .keys("S")
        .shows("▶  22")
        .shows("remover.execute();")
        .keys("[[[")
        .shows("▶  18");
}
