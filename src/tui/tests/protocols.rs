use super::Explorer;

const DOOR: &str = "type Door
ci this.unlock() allows ci this.open()
ci this.open() disallows ci this.open()
ci this.open() enables evt this.onEnter()";

#[test]
fn types_is_the_data_set_table_with_verdicts() {
    let mut explorer = Explorer::samples().size(80, 12);
    insta::assert_snapshot!(explorer.keys("2a3").screen());
    explorer.keys("`Enter`").shows("[1 Browse]");
}

#[test]
fn the_automaton_marks_the_current_state_and_is_walked_by_key() {
    let mut explorer = Explorer::samples();
    insta::assert_snapshot!(explorer.keys("[[[4t").screen());
    explorer.keys("l").shows("from \"after execute\"").keys("h").shows("from \"after <init>\"");
    explorer.keys("c`Enter``Down``Down``Enter``Esc`").shows("2 states");
}

#[test]
fn the_shortest_way_can_be_taken() {
    Explorer::of(&[DOOR])
        .keys("4twonEn`Enter`")
        .shows("1 ci  unlock()")
        .shows("2 ci  open()")
        .keys("`Enter`")
        .shows("from \"after open\"");
}

#[test]
fn what_if_needs_no_trace_and_undoes() {
    let mut explorer = Explorer::of(&[DOOR]);
    insta::assert_snapshot!(explorer.keys("i`Enter``Enter`").screen());
    explorer.keys("u").shows("✗ evt onEnter()").keys("`Esc`").shows("[2 Triage]");
}

#[test]
fn what_if_starts_before_a_step_that_cannot_be_taken() {
    Explorer::samples().keys("i").shows("up to step 3").shows("✗ ci  execute(Object[])");
}
