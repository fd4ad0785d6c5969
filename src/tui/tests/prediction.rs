//! Predictions, and schedules made by hand.

use std::fs;

use super::{Explorer, folder_with};

const PASSING: &str = include_str!("../../../samples/passing-checkout.jsonl");
const RULES: &str = include_str!("../../../samples/checkout.rules");

fn searched() -> Explorer {
    let mut explorer = Explorer::of(&[PASSING, RULES]);
    explorer.finish_work();
    explorer
}

#[test]
fn a_prediction_arrives_from_the_background_and_joins_the_findings() {
    let mut explorer = Explorer::of(&[PASSING, RULES]);
    explorer.keys("0").shows("Nothing crashed").shows("Trying other orders").keys("1");
    explorer.finish_work().shows("gives 1 possible crash. 0 shows how");
    insta::assert_snapshot!("list", explorer.keys("0").screen());
    insta::assert_snapshot!("details", explorer.size(140, 30).screen());
}

#[test]
fn it_opens_as_a_run_with_the_fork_in_view_that_is_no_evidence() {
    let mut explorer = searched();
    insta::assert_snapshot!(explorer.keys("0`Enter`").screen());
    explorer.keys("w").shows("Predicted run").shows("›◆").keys("<").shows("›!");
    explorer.keys("`Tab`/getSupp`Enter``Enter`").shows("Predicted run").shows("›  20");
    explorer
        .keys("`Esc``Esc``Esc`")
        .shows("[0 Findings]")
        .keys("1")
        .lacks("violation")
        .lacks("Predicted");
}

#[test]
fn rejecting_its_rule_takes_it_away_and_undo_brings_it_back() {
    let mut explorer = searched();
    explorer.keys("0`Enter`r").shows("Rejected: host.onStop() disallows commit()");
    explorer.keys("`Ctrl-l`").shows("no longer predict this crash");
    explorer
        .keys("0")
        .lacks("◇")
        .finish_work()
        .shows("No crash is predicted: the search was complete");
    explorer.keys("u").finish_work().shows("◇").keys(":predicted-run`Enter`").shows("›!");
}

#[test]
fn a_schedule_is_made_by_hand_from_any_moment() {
    let mut explorer = searched();
    insta::assert_snapshot!(explorer.keys("gF").screen());
    explorer.keys("onPause`Enter`").shows("Predicted run").shows("fork: moved").lacks("threw");
    explorer.keys("F").shows("crashes at commit").lacks("onPause  on").keys("`Enter`").shows("›!");
    // From the prefix, it forks anew.
    explorer.keys("gFrun`Enter`").shows("evt Post").lacks("evt Home").lacks("threw");
}

#[test]
fn a_run_outlives_a_change_of_its_recording() {
    let folder = folder_with(&[("a.jsonl", PASSING), ("a.rules", RULES)]);
    let mut explorer = Explorer::in_folder(&folder);
    explorer.finish_work().keys("0`Enter`");
    fs::write(folder.path().join("a.jsonl"), Vec::from_iter(PASSING.lines().take(17)).join("\n"))
        .unwrap();
    explorer.keys("R").finish_work().shows("›!").keys("F").shows("The recording has changed");
    explorer.keys("0").shows("No crash is predicted");
}
