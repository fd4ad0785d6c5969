//! Named protocols, roles and crashes in the explorer.

use super::Explorer;
use crate::testing::sketch::jsonl;

const LATE_COMMIT: &str = include_str!("../../../samples/late-commit.jsonl");
const RULES: &str = include_str!("../../../samples/checkout.rules");

#[test]
fn a_crash_opens_on_its_call_and_leads_to_its_cause_and_its_ties() {
    let mut explorer = Explorer::of(&[LATE_COMMIT]);
    insta::assert_snapshot!(explorer.screen());
    explorer.keys("w").shows("›◆ 21").shows("host.onStop() disallows commit()");
    explorer.keys("<`Tab`/getSupp`Enter``Enter`").shows("›  26");
}

#[test]
fn a_rule_that_needs_other_slices_is_tried_and_taken_back_in_place() {
    let mut explorer = Explorer::of(&[LATE_COMMIT, RULES]).size(120, 30);
    explorer.keys("+ci hots.f() allows ci this.commit()").shows("`hots` is no role here");
    explorer
        .keys("`Ctrl-u`after ci this.repl`Tab`allows ci this.commit()")
        .shows("Accepting it sticks 1 slice");
    explorer.keys("`Enter`").shows("1 stuck").shows("step 4/4").shows("since the end of replace");
    assert_eq!(explorer.place().0, 34);
    explorer.keys("u").shows("1 violation").shows("step 3/3");
}

#[test]
fn evidence_for_a_rule_comes_from_all_the_types_that_it_covers() {
    let rules = "subtype Pipe of File\ntype File\nci this.close() disallows ci this.read() ? fit=1";
    let trace = jsonl("ci f:File.read()\nci f:File.close()\nci p:Pipe.close()\nci p:Pipe.read()");
    Explorer::of(&[&trace, rules])
        .keys("2")
        .shows("Supported by 1 slice, contradicted by 1, of 2")
        .shows("Accepting sticks 1 slice in the export");
}

#[test]
fn every_finding_is_reached_and_a_crash_shows_its_suspects() {
    let outline = "
        ci g:Socket.open()
        ci g:Socket.send()
        ci s:Socket.open()
        ci s:Socket.shut()
        ci s:Socket.send() !Io
        evt Draw !Recycled
        ci f:File.close()
        ci f:File.read() !E
        ci f:File.read() !E";
    let mut explorer =
        Explorer::of(&[&jsonl(outline), "type File\nci this.close() disallows ci this.read()"]);
    explorer.keys("1s").shows("Finding 2 of 4").shows("step 3/3").shows("as the rules predict");
    insta::assert_snapshot!(explorer.keys("s").screen());
    explorer.keys("w").shows("step 2/3").keys("<s");
    explorer
        .shows("Draw threw Recycled, and no rule explains it")
        .keys("s")
        .shows("Finding 1 of 4");
}
