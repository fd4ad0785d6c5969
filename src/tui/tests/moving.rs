use std::fs;

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

use super::Explorer;
use crate::testing::sketch::jsonl;
use crate::tui::component::{Errand, Request};
use crate::tui::{Launch, Settings};
use crate::workspace::Inputs;

fn haystack() -> String {
    let noise = "cb a:A.info()\n  ci a:A.info()\n".repeat(50);
    jsonl(&format!(
        "{noise}cb a:A.needle(1)\n  ci a:A.needle(1)\n{noise}cb a:A.needle(2)\n  ci a:A.needle(2)\n{noise}"
    ))
}

#[test]
fn search_reaches_into_folds_as_it_is_typed_and_escape_undoes_it() {
    let mut explorer = Explorer::of(&[&haystack()]);
    let before = explorer.screen();
    assert_eq!(explorer.keys("/ci.*needle.[2]").place().0, 407);
    assert_eq!(explorer.keys("`Esc`").screen(), before);
    for (keys, position) in
        [("/needle(`Enter`", 202), ("n", 203), ("nnn", 202), ("N", 407), ("<", 2), (">", 407)]
    {
        assert_eq!(explorer.keys(keys).place().0, position, "after `{keys}`");
    }
    explorer.keys("/nowhere").shows("No match");
}

#[test]
fn filters_stay_visible_and_keep_the_place() {
    let mut explorer = Explorer::samples().size(80, 40);
    explorer
        .keys("[fthread:pool-1`Enter`")
        .shows("filter thread:pool-1")
        .shows("doInBackground(")
        .lacks("onCreate")
        .shows("! 26");
    assert_eq!(explorer.place(), (21, 3));
    explorer
        .keys("f`Ctrl-u`kind:ci object:b`Enter`")
        .shows("setOnClickListener")
        .lacks("AsyncTask.<init>");
    assert_eq!(explorer.keys("[[").place(), (8, 1));
    assert_eq!(explorer.keys("`Esc`").lacks("filter kind").place(), (8, 1));
}

#[test]
fn positions_marks_and_the_palette_lead_somewhere_and_back() {
    let mut explorer = Explorer::samples();
    for (keys, position) in [
        ("#15`Enter`", 15),
        ("Mx:7`Enter`", 6),
        ("'x", 15),
        ("<", 6),
        ("<<", 26),
        (":previous-st`Enter`", 21),
    ] {
        assert_eq!(explorer.keys(keys).place().0, position, "after `{keys}`");
    }
    explorer
        .keys(":closed`Enter`")
        .shows("Stepping is closed")
        .keys(":zzz`Enter`")
        .shows("there is no action");
}

#[test]
fn the_mouse_moves_the_cursor_and_picks_tabs() {
    let mut explorer = Explorer::samples();
    let point = |explorer: &mut Explorer, kind, column, row| {
        explorer.screen();
        let modifiers = KeyModifiers::NONE;
        explorer.0.handle(&Event::Mouse(MouseEvent { kind, column, row, modifiers }));
    };
    let click = MouseEventKind::Down(MouseButton::Left);
    point(&mut explorer, click, 30, 5);
    assert_eq!(explorer.place().0, 16);
    point(&mut explorer, MouseEventKind::ScrollUp, 30, 5);
    assert_eq!(explorer.place().0, 10);
    point(&mut explorer, click, 26, 0);
    explorer.shows("[2 Triage]");
}

#[test]
fn a_rule_is_copied_as_its_file_would_have_it() {
    let mut explorer = Explorer::samples();
    explorer.keys("2jy");
    assert!(
        matches!(explorer.0.take_errands().last(), Some(Errand::Copy(text)) if text == "ci this.execute(..) enables evt this.doInBackground(..)")
    );
}

#[test]
fn releases_pastes_and_a_fused_escape_decide_nothing() {
    let mut explorer = Explorer::samples();
    explorer.keys("2");
    explorer.0.handle(&Event::Key(KeyEvent::new_with_kind(
        KeyCode::Char('a'),
        KeyModifiers::NONE,
        KeyEventKind::Release,
    )));
    explorer.0.handle(&Event::Paste("aaa".to_owned()));
    explorer.keys("`Alt-r`").shows("0 of 5 triaged");
}

#[test]
fn a_reload_keeps_the_place_and_survives_broken_rules() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["trace", "my.rules"].map(|name| folder.path().join(name));
    let save = |index: usize, text: &str| fs::write(&paths[index], text).unwrap();
    save(0, &haystack());
    save(1, "type A\n evt this.needle(..) disables evt this.late()");
    let mut explorer = Explorer::at_paths(&paths);
    let place = explorer.keys("#407`Enter`").place();
    save(0, &(haystack() + jsonl("cb a:A.late()").split_once('\n').unwrap().1));
    assert_eq!(explorer.keys("R").finish_work().shows("1 stuck").place(), place);
    save(1, "type A\n evt oops");
    explorer.keys("R").finish_work().shows("has no receiver").shows("1 stuck");
    save(1, "type A\n init enables evt this.late()");
    assert_eq!(explorer.keys("R").finish_work().shows("1 sound").lacks("error").place(), place);
}

#[test]
fn a_followed_file_that_comes_back_is_no_longer_said_to_be_missing() {
    let folder = tempfile::tempdir().unwrap();
    let paths = [folder.path().join("trace")];
    fs::write(&paths[0], haystack()).unwrap();
    let launch = Launch { paths: paths.to_vec(), follow: true, ..Launch::default() };
    let inputs = Inputs::discover(&paths, &Default::default());
    let mut explorer = Explorer(launch.open(inputs, Settings::default()).unwrap());
    fs::remove_file(&paths[0]).unwrap();
    explorer.0.request(Request::FilesChanged);
    explorer.finish_work().shows("No such file");
    fs::write(&paths[0], jsonl("cb a:A.late()")).unwrap();
    explorer.0.request(Request::FilesChanged);
    explorer.finish_work().shows("late").lacks("No such file");
}
