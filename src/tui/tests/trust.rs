//! Triage must never mislead or lose work.

use std::fs;

use super::triage::{FILES, RULES};
use super::{Explorer, folder_with};

/// Each candidate alone would stick the slice. Together they do not.
const DOOR: [(&str, &str); 2] = [
    ("door.slices", "type Door\nslice s\n ci this.lock()\n ci this.unlock()\n ci this.open()"),
    (
        "door.rules",
        "type Door
        ci this.lock() disallows ci this.open() ? fit=0.9
        ci this.unlock() allows ci this.open() ? fit=0.8",
    ),
];

#[test]
fn a_verdict_shows_its_effect_on_the_export_and_the_export_warns() {
    let folder = folder_with(&DOOR);
    let mut explorer = Explorer::in_folder(&folder);
    explorer.keys("2").shows("Accepting sticks 1 slice in the export");
    explorer
        .keys("fweight>0.85`Enter`A")
        .shows("It sticks 1 slice in the export")
        .keys("`Esc``Esc`");
    explorer.keys("a").shows("stuck in the export 0 → 1").shows("export sticks 1");
    explorer.shows("Accepting frees 1 slice in the export");
    explorer.keys("E").shows("The exported rules stick 1 slice that");
    explorer.keys("`Enter`").shows("[0 Findings]").shows("Door.open was called after lock");
    explorer.keys("2a").keys("E").shows("Export to:").shows("0 of 1 slice stuck");
}

#[test]
fn an_export_into_an_open_folder_has_to_be_confirmed() {
    let folder = folder_with(&DOOR);
    let path = folder.path().join("out.rules");
    let mut explorer = Explorer::in_folder(&folder).size(200, 24);
    explorer.keys("2aaE").lacks("open folder");
    explorer.keys(&format!("`Ctrl-u`{}", path.display())).shows("would become an input");
    assert!(explorer.keys("`Enter`").screen().contains("Enter again") && !path.exists());
    assert!(explorer.keys("`Enter`").screen().contains("Exported") && path.exists());
}

#[test]
fn a_copy_of_the_rules_starts_no_second_journal() {
    for copy in ["backup.txt", "a.rules", "z.rules"] {
        let folder = folder_with(&DOOR);
        let mut explorer = Explorer::in_folder(&folder);
        explorer.keys("2a");
        fs::write(folder.path().join(copy), DOOR[1].1).unwrap();
        explorer.keys("R").finish_work().keys("a");
        Explorer::in_folder(&folder).keys("2gr").shows("2 of 2 triaged");
        let journal = fs::read_to_string(folder.path().join("door.triage")).unwrap();
        assert_eq!(journal.lines().count(), 3, "{copy}");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 4, "{copy}");
    }
}

#[test]
fn undo_leaves_a_later_verdict_of_another_explorer() {
    let folder = folder_with(&DOOR);
    let mut first = Explorer::in_folder(&folder);
    first.keys("2a");
    Explorer::in_folder(&folder).keys("2gr");
    first.keys("u").shows("someone else has since judged 1 rule");
    Explorer::in_folder(&folder).keys("2").shows("✗ 0.90");
}

#[test]
fn a_verdict_needs_its_rule_on_the_screen() {
    Explorer::samples().keys("wzr").shows("No rule is marked").lacks("Rejected");
    for height in 5..24 {
        let mut explorer = Explorer::samples().size(80, height);
        let is_marked = explorer.keys("w").screen().contains("▶ execute");
        assert_eq!(explorer.keys("r").screen().contains("Rejected"), is_marked, "{height} rows");
    }
}

#[test]
fn quitting_asks_about_mined_candidates_and_only_closes_a_dialog() {
    let slices = format!("type T\n{}", "slice t\n ci this.start()\n evt this.done()\n".repeat(20));
    let mut explorer = Explorer::of(&[&slices]);
    assert!(!explorer.keys("?q").lacks("Help").has_quit());
    explorer.keys("m").finish_work();
    assert!(!explorer.keys("q").shows("mined here would be lost").has_quit());
    assert!(!explorer.keys("qq`Enter`").shows("Save candidates to:").has_quit());
    explorer.keys("`Esc`2fweight>0`Enter`Aj`Enter`").shows("Accepted");
    assert!(!explorer.keys("q").shows("mined here would be lost").has_quit());
    assert!(explorer.keys("j`Enter`").has_quit());
    assert!(Explorer::samples().keys("q").has_quit());
}

#[test]
fn letters_filter_a_picker_and_run_nothing() {
    let mut explorer = Explorer::samples();
    assert!(!explorer.keys("koq2r").shows("filter q2r").shows("Nothing matches").has_quit());
    explorer.keys("`Ctrl-u`butt`Enter`").shows("Button@b · step 3/3").lacks("Rejected");
}

#[test]
fn an_edit_keeps_the_filter_and_the_line() {
    let mut explorer = Explorer::of(&[FILES, RULES]);
    explorer.keys("2fminer:hmm`Enter`gje`Ctrl-w`this.read()`Enter`").shows("filter miner:hmm");
    explorer.shows_in_order(&["0.50", "✗ 0.40", "›✓", "close() allows read()", "0.20"]);
}

#[test]
fn the_journal_of_a_file_that_is_gone_is_not_forgotten() {
    let folder = folder_with(&DOOR);
    Explorer::in_folder(&folder).keys("2a");
    fs::rename(folder.path().join("door.triage"), folder.path().join("gone.triage")).unwrap();
    Explorer::in_folder(&folder).keys("2gja");
    Explorer::in_folder(&folder).size(200, 24).keys("!").shows("gone.triage").shows("1 verdict");
}

#[test]
fn verdicts_go_beside_the_original_and_not_its_copy() {
    let folder = folder_with(&[DOOR[0], DOOR[1], ("a.rules", DOOR[1].1)]);
    let original = fs::File::open(folder.path().join("door.rules")).unwrap();
    original.set_modified(std::time::UNIX_EPOCH).unwrap();
    Explorer::in_folder(&folder).keys("2a");
    assert!(folder.path().join("door.triage").exists());
}
