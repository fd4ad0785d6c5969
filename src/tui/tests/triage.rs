use std::fs;
use std::os::unix::fs::PermissionsExt;

use super::Explorer;

#[test]
fn verdicts_move_on_and_undo_comes_back() {
    let mut explorer = Explorer::samples();
    insta::assert_snapshot!(explorer.keys("2adr").screen());
    explorer.keys("u").shows("›? 0.86").shows("2 of 5 triaged").keys("U").shows("3 of 5 triaged");
    explorer.keys("gj12").shows("0.94").shows("direct");
}

#[test]
fn a_read_only_folder_is_announced_and_no_verdict_is_lost() {
    let (folder, elsewhere) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    let (rules, journal) = (folder.path().join("my.rules"), elsewhere.path().join("j"));
    fs::write(&rules, "type T\n init allows ci this.f() ? fit=1").unwrap();
    fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o555)).unwrap();
    let mut explorer = Explorer::at_paths(&[rules]);
    explorer
        .shows("the folder is read-only")
        .keys("a")
        .shows("not applied yet")
        .keys("`Esc`")
        .shows("0 of 1 triaged");
    explorer
        .keys(&format!("aGk`Enter``Ctrl-u`{}`Enter`", journal.display()))
        .shows("1 of 1 triaged")
        .lacks("not saving");
    assert!(fs::read_to_string(journal).unwrap().contains("\"accepted\""));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    fs::set_permissions(folder.path(), fs::Permissions::from_mode(0o755)).unwrap();
}

/// In one slice `read` follows `close`, and in two it does not.
pub const FILES: &str = "type File
slice good\n ci this.read()\n ci this.close()
slice unread\n ci this.close()
slice late\n ci this.open()\n ci this.close()\n ci this.flush()\n ci this.read()";

pub const RULES: &str = "type File
ci this.close() disallows ci this.read() ? fit=0.9 hmm=0.2
ci this.close(..) allows ci this.flush() ? hmm=0.5
ci this.close() allows ci this.flush() ? hmm=0.4
ci this.seek() disallows ci this.open() ? count=0.3
ci this.open() disallows ci this.open() ? count=0.2
ci this.open() allows ci this.open() ? count=0.1
init allows ci this.open()";

#[test]
fn evidence_and_impact_show_before_deciding_and_lead_to_the_slices() {
    let mut explorer = Explorer::of(&[FILES, RULES]).size(80, 34);
    insta::assert_snapshot!(explorer.keys("2").screen());
    explorer.keys("`Enter``Enter`").shows("late · step 4/4").keys("`Backspace`").shows("›Against");
    explorer.keys("r").shows("100% of slices pass").keys("g").shows("Accepting sticks 1 slice");
}

#[test]
fn evidence_of_a_large_type_is_gathered_in_the_background() {
    let slices = format!("type File\nslice long\n{}", " ci this.read()\n".repeat(100_001));
    Explorer::of(&[&slices, RULES])
        .keys("2")
        .shows("Reading the slices")
        .finish_work()
        .shows("Never fires");
}

#[test]
fn rules_are_filtered_sorted_and_decided_in_bulk_as_one_step() {
    let mut explorer = Explorer::of(&[FILES, RULES]);
    explorer
        .keys("2fminer:hmm weight<0.45`Enter`")
        .shows("filter miner:hmm")
        .shows("? 0.40")
        .shows("? 0.20")
        .lacks("0.50");
    explorer
        .keys("X`Esc`")
        .shows("0 of 6")
        .keys("X")
        .shows("›Cancel")
        .keys("`Enter`")
        .shows("0 of 6")
        .keys("Xj")
        .shows("›Reject 2 rules")
        .keys("`Enter`")
        .shows("2 of 6")
        .keys("u")
        .shows("0 of 6");
    explorer.keys("`Esc`oog").shows("Rules by kind").shows("›? 0.50");
    explorer.keys("fkind:allws`Enter`").shows("kind is one of");
}

#[test]
fn a_rule_is_written_with_completion_and_lives_in_the_journal() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [("t.slices", FILES), ("t.rules", RULES)].map(|(name, text)| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name)
    });
    let mut explorer = Explorer::at_paths(&paths);
    explorer.keys("2+flu`Tab`alows x").shows("did you mean `allows`?");
    explorer
        .keys("`Ctrl-w``Ctrl-w`al`Tab`rea`Tab`")
        .shows("ci this.flush() allows ci this.read()")
        .shows("Accepting it sticks 1 slice in the export");
    explorer.keys("`Enter`cseen in the docs`Enter`").shows("Note: seen in the docs");
    let mut again = Explorer::at_paths(&paths);
    again
        .keys(&format!("E`Ctrl-u`{}`Enter`", folder.path().join("out").display()))
        .shows("2 rules, with");
    assert!(
        fs::read_to_string(folder.path().join("out"))
            .unwrap()
            .contains("ci this.flush()  allows  ci this.read()  # seen in the docs")
    );
    assert_eq!(fs::read_to_string(&paths[1]).unwrap(), RULES);
}

#[test]
fn an_edit_replaces_the_rule_in_one_step() {
    let mut explorer = Explorer::of(&[FILES, RULES]);
    explorer
        .keys("2e`Backspace`..)`Enter`")
        .shows("close() disallows read(..)")
        .keys("g")
        .shows("✗ 0.90");
    explorer.keys("u").shows("? 0.90").lacks("read(..)");
}

#[test]
fn repairs_are_ranked_by_their_effect_on_all_slices() {
    let more = "\nslice also\n ci this.close()\n ci this.read()\nslice thrown\n ci this.close()\n ci this.flush()\n dis this.read()";
    let mut explorer = Explorer::of(&[&format!("{FILES}{more}"), RULES]);
    explorer.keys("1").shows("2 at read");
    insta::assert_snapshot!(explorer.keys("p").screen());
    explorer.keys("`Enter`").lacks("stuck ·").keys("u").shows("2 stuck");
}

#[test]
fn candidates_that_are_like_rejected_ones_sink() {
    let rules = "type File
ci this.flush() disallows ci this.read() ? fit=0.9
ci this.flush() disallows ci this.open() ? fit=0.89
ci this.flush() disallows ci this.close() ? fit=0.88
ci this.open() allows ci this.read() ? fit=0.7 # 2 apps";
    let mut explorer = Explorer::of(&[FILES, rules]);
    explorer.keys("2r").shows("›? 0.89").lacks("sunk");
    explorer.keys("r").shows("›? 0.63").shows("Seen in: 2 apps");
    explorer.keys("j").shows("›? 0.31").shows("you rejected 2 candidates with this trigger");
    explorer.keys("u").shows("? 0.88").lacks("sunk");
}
