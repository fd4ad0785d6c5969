//! What went wrong?

use super::{Explorer, folder_with};
use crate::testing::sketch::jsonl;
use crate::workspace::builtin;

const RULES: &str = "type File
ci this.close() disallows ci this.read()
evt this.onOpen() enables evt this.onData()";

const CRASH: &str = "ci f:File.close()\nci f:File.read() !Closed";

#[test]
fn several_recordings_open_on_the_list_and_enter_leads_to_the_call() {
    let mut explorer = Explorer::on(builtin::samples(), &[]);
    insta::assert_snapshot!("list", explorer.screen());
    explorer.keys("j`Enter`").shows("Call tree · late-commit.jsonl");
    assert_eq!(explorer.place().0, 34);
    explorer.keys("<").shows("›! BackStackRecord.commit");
    insta::assert_snapshot!("details", explorer.size(140, 24).screen());
}

#[test]
fn crashes_come_first_and_what_the_recorder_may_have_caused_last() {
    let artefact = jsonl("cb f:File.onData()").replacen(":1}", ":1,\"omits_callbacks\":true}", 1);
    let folder = folder_with(&[
        ("a.jsonl", &artefact),
        ("b.jsonl", &jsonl("ci f:File.close()\nci f:File.read()")),
        ("c.jsonl", &jsonl("evt Draw !Boom")),
        ("d.jsonl", &jsonl(CRASH)),
        ("my.rules", RULES),
    ]);
    let mut explorer = Explorer::in_folder(&folder).size(80, 30);
    let order = ["d.jsonl", "c.jsonl", "b.jsonl", "caused by the recorder", "a.jsonl"];
    explorer.shows_in_order(&order).keys("1");
    for name in ["d.jsonl", "c.jsonl", "b.jsonl", "a.jsonl", "d.jsonl"] {
        explorer.shows(&format!("Call tree · {name}")).keys("s");
    }
}

#[test]
fn equal_causes_are_one_line_that_unfolds() {
    let twice = jsonl(&format!("{CRASH}\nci g:File.close()\nci g:File.read() !Closed"));
    let folder =
        folder_with(&[("a.jsonl", &twice), ("b.jsonl", &jsonl(CRASH)), ("my.rules", RULES)]);
    let mut explorer = Explorer::in_folder(&folder);
    assert_eq!(explorer.shows("a.jsonl, b.jsonl").shows("×3").screen().matches("threw").count(), 1);
    explorer.keys("l").shows_in_order(&["a.jsonl:4", "a.jsonl:8", "b.jsonl:4"]);
    explorer.keys("jj`Enter`").shows("File@g · step 2/2").keys("0h").lacks("a.jsonl:8");
}

#[test]
fn only_what_was_checked_is_called_sound() {
    let good = jsonl("ci f:File.read()");
    Explorer::of(&[&good, &good, RULES]).shows("Nothing crashed, and 2 of the 2 slices");
    Explorer::of(&[&good, &good]).shows("Nothing crashed, but").lacks("sound");
}

#[test]
fn a_file_that_failed_to_load_shows_at_every_width_and_in_every_view() {
    let folder = folder_with(&[("a.jsonl", &jsonl(CRASH)), ("my.rules", RULES)]);
    let paths = ["a.jsonl", "my.rules", "gone.trace"].map(|name| folder.path().join(name));
    Explorer::at_paths(&paths).shows("›error:").keys("`Enter`").shows("Messages");
    for width in [12, 20, 40, 60, 80, 160] {
        let mut explorer = Explorer::at_paths(&paths).size(width, 24);
        for view in ["0", "1", "2", "3", "4"] {
            explorer.keys(view).shows("1 error");
        }
    }
}

#[test]
fn a_cause_is_told_as_it_is() {
    let inside = jsonl("cb f:File.onLock()\n ci f:File.read() !Locked");
    let rule = "type File\nevt this.onLock() disallows ci this.read()";
    Explorer::of(&[&inside, rule]).keys("0").shows("because it was called during onLock");
    Explorer::of(&[&inside, &format!("{rule} ?")]).keys("0").shows("undecided").lacks("because");
}
