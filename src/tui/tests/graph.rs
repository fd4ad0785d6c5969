//! What is the protocol?

use super::Explorer;
use crate::testing::sketch::jsonl;

const LIFECYCLE: [&str; 10] = [
    "onAttach",
    "onCreate ",
    "onCreateView",
    "onStart",
    "onResume",
    "onPause",
    "onStop",
    "onDestroyView",
    "onDestroy ",
    "onDetach",
];

fn fragment() -> Explorer {
    Explorer::of(&[&jsonl("cb f:android.app.Fragment.onAttach(a:Activity)")])
}

#[test]
fn the_fragment_lifecycle_is_whole_on_a_large_screen() {
    let boxes = LIFECYCLE.map(|name| format!(" {name}"));
    let boxes = Vec::from_iter(boxes.iter().map(String::as_str));
    let mut explorer = fragment().size(160, 45);
    explorer.keys("4").shows("● start").shows_in_order(&boxes).shows("onInflate     ");
}

#[test]
fn on_a_small_screen_the_cursor_visits_each_box_with_its_rules() {
    let mut explorer = fragment();
    explorer.keys("4g");
    let visited = String::from_iter((0..16).map(|_| explorer.keys("j").screen()));
    for name in LIFECYCLE {
        assert!(visited.contains(&format!("Rules of {} ", name.trim())), "{name}");
    }
}

#[test]
fn the_lit_box_follows_the_steps_and_browse_moves_along() {
    let mut explorer = Explorer::samples();
    insta::assert_snapshot!(explorer.keys("4").screen());
    explorer.keys("[").shows("║ doInBackground").keys("[[").shows("║ <init>");
    assert_eq!(explorer.keys("]1").place(), (16, 2));
}

#[test]
fn a_candidate_is_dashed_until_it_is_accepted_there() {
    let rules = "type Timer\nci this.start() enables evt this.onTick() ? fit=0.9";
    let mut explorer = Explorer::of(&[rules]);
    explorer.keys("4j").shows("onTick?").shows("┄");
    explorer.keys("a").shows("Accepted: start() enables onTick()").lacks("onTick?").lacks("┄┄");
    explorer.keys("u").shows("onTick?").keys("r").shows("No rule is in force");
}

#[test]
fn another_type_is_picked_by_typing() {
    Explorer::samples().keys("4obutt`Enter`").shows("┌ android.widget.Button");
}

#[test]
fn undo_marks_the_rule_that_comes_back() {
    let rules =
        "type T\nci this.a() disallows ci this.b() ? fit=1\nci this.a() disallows ci this.c()";
    let mut explorer = Explorer::of(&[rules]);
    explorer.keys("4jr").lacks("it disallows b()").keys("u").shows("›? 1.00 it disallows b()");
}
