//! Traces of small programs. Each outline is a recording, and so an app, of its own.

use super::harvest;
use crate::slice::Slicing;
use crate::testing::sketch::jsonl;

/// `body` in an event of its own for each of `times` objects. `#` is the object's number.
fn each(times: usize, callback: &str, body: &str) -> String {
    let event = |number: usize| {
        let lines = body.lines().map(|line| format!("  {}\n", line.trim_start()));
        let event = format!("cb app:App.{callback}()\n{}", String::from_iter(lines));
        event.replace('#', &format!("{callback}{number}"))
    };
    (0..times).map(event).collect()
}

/// The printed rules, with single spaces.
fn printed(traces: &[String]) -> String {
    let text = harvest(traces, false).text(Slicing::default(), [].iter());
    text.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "\n").collect()
}

fn mined(outlines: &[String]) -> String {
    printed(&Vec::from_iter(outlines.iter().map(|outline| jsonl(outline))))
}

#[track_caller]
fn assert_has(rules: &str, wanted: &[&str]) {
    wanted.iter().for_each(|part| assert!(rules.contains(part), "no `{part}` in:\n{rules}"));
}

fn weight(rules: &str, rule: &str) -> f64 {
    let (_, rest) =
        rules.split_once(&format!("{rule} ? fit=")).unwrap_or_else(|| panic!("{rules}"));
    rest.split_whitespace().next().unwrap().parse().unwrap()
}

fn screens(number: usize) -> String {
    let life = "cb s#:Screen.onOpen()\ncb s#:Screen.onShow()\n  ci s#:Screen.paint()\ncb s#:Screen.onClose()\n";
    (0..number).map(|index| life.replace('#', &index.to_string())).collect()
}

#[test]
fn a_habit_is_held_back_however_often_it_runs() {
    let habit = each(500, "run", "ci b#:Text.add(1)\nci b#:Text.finish()");
    let traces = vec![jsonl(&habit); 6];
    assert_eq!(printed(&traces), "");
    let (held_back, all) = (harvest(&traces, false).held_back, harvest(&traces, true));
    assert!(held_back > 0 && all.held_back == 0);
    assert_eq!(all.candidates().filter(|one| one.rule.trigger.is_some()).count(), held_back);
}

#[test]
fn more_apps_raise_a_weight_and_repetition_does_not() {
    let rule = "evt this.onShow() enables evt this.onClose()";
    let [few, many] = [30, 1000].map(|objects| weight(&mined(&[screens(objects)]), rule));
    let wide = mined(&vec![screens(30); 6]);
    assert!(many < few + 0.05 && many < 0.7 && weight(&wide, rule) > 0.85, "{few} {many} {wide}");
    assert_has(&wide, &["# 6 apps, 180 objects, 0 call sites, 0 exceptions"]);
    assert!(!wide.contains("paint") && !wide.contains("init"), "{wide}");
}

#[test]
fn a_callback_that_only_relays_an_answer_is_in_no_rule() {
    let asked = "cb s:Screen.name() = 1\n  ci s:Screen.name() = 1\ncb s:Screen.onClose()";
    let life = |index: usize| {
        format!("cb s:Screen.onOpen()\n{asked}\n").replace("s:", &format!("s{index}:"))
    };
    let rules = mined(&vec![(0..10).map(life).collect(); 4]);
    assert_has(&rules, &["evt this.onOpen() enables evt this.onClose()"]);
    assert!(!rules.contains("name"), "{rules}");
}

#[test]
fn the_call_that_hands_a_listener_over_gets_the_credit_among_its_neighbours() {
    let setup = "ci k#:Knob.paint()\nci k#:Knob.listen(l#:Turned)\nci k#:Knob.resize()";
    let turns = (0..8).map(|index| format!("cb lmake{index}:Turned.onTurn(kmake{index}:Knob)\n"));
    let rules = mined(&vec![each(8, "make", setup) + &String::from_iter(turns).repeat(2); 3]);
    assert_has(
        &rules,
        &[
            "ci this.listen(Turned) enables evt Turned.onTurn(this)",
            "ci Knob.listen(this) enables evt this.onTurn(Knob)",
        ],
    );
    assert!(!rules.contains("resize"), "{rules}");
}

#[test]
fn a_callback_inside_a_call_is_enabled_by_it() {
    let inside = "ci t:Task.go()\n  cb t:Task.onGo()\n".to_owned();
    assert_has(&mined(&vec![inside; 3]), &["ci this.go() enables evt this.onGo()"]);
}

#[test]
fn one_crash_is_blamed_on_the_latest_step_that_no_other_call_survives() {
    let crash = screens(9)
        + "cb t:Timer.onTick() !Gone\n  ci s3:Screen.size() = 1\n  ci s3:Screen.paint() !Gone\n";
    let sized = screens(9).replace("  ci s4:", "  ci s4:Screen.size() = 1\n  ci s4:");
    assert_has(
        &mined(&[crash, sized]),
        &[
            "evt this.onClose() disallows ci this.paint() ?",
            "# 1 app, 1 object, 1 call site, 1 exception",
        ],
    );
}

#[test]
fn a_command_is_blamed_before_the_answer_that_tells_of_it() {
    let late = "ci f:File.close()\nci f:File.isClosed() = true\nci f:File.read() !Closed";
    assert_has(&mined(&["ci g:File.read()\n".to_owned() + late]), &["ci this.close() disallows"]);
}

#[test]
fn an_exception_gets_one_explanation() {
    let run = "ci l:List.iterator() = i:Cursor\nci i:Cursor.next() = 1\nci l:List.clear()\nci i:Cursor.next() !Changed";
    let rules = mined(&[run.to_owned()]);
    assert_has(&rules, &["ci source.clear() disallows ci this.next() ?"]);
    assert_eq!(rules.matches("disallows").count(), 1, "{rules}");
}

#[test]
fn two_commands_are_blamed_before_an_earlier_call_that_all_exceptions_share() {
    let late = |name: &str| {
        each(2, name, &format!("ci f#:File.read()\nci f#:File.{name}()\nci f#:File.read() !Gone"))
    };
    let rules = mined(&vec![late("close") + &late("detach"); 3]);
    assert_has(&rules, &["ci this.close() disallows", "ci this.detach() disallows"]);
    assert!(!rules.contains("read() disallows"), "{rules}");
}

#[test]
fn an_exception_adds_to_what_many_apps_have_shown() {
    let rule = "ci this.hasNext() = false disallows ci this.next()";
    let apps = vec![each(3, "first", LOOP) + &each(3, "second", LOOP); 6];
    let with = |run: String| mined(&[apps.clone(), vec![each(1, "odd", &run)]].concat());
    let confirmed = with(format!("{LOOP}\nci i#:Cursor.next() !NoMore"));
    assert!(weight(&confirmed, rule) > weight(&mined(&apps), rule));
    assert_has(&confirmed, &["7 apps"]);
    let other = with("ci i#:Cursor.drop()\nci i#:Cursor.next() !Dropped".to_owned());
    assert_has(&other, &[rule, "ci this.drop() disallows ci this.next()"]);
}

#[test]
fn random_tests_of_another_type_do_not_make_a_habit_a_law() {
    let mut random = fastrand::Rng::with_seed(1);
    let roll = |index: usize| format!("ci d{}:Dice.roll{}()\n", index / 20, random.usize(..8));
    let habit = each(50, "run", "ci b#:Text.add(1)\nci b#:Text.finish()");
    assert_eq!(mined(&[habit, (0..4000).map(roll).collect()]), "");
}

#[test]
fn a_second_hand_over_is_blamed_on_the_first_and_not_on_the_callback_between() {
    let twice = "ci w:Clock.plan(t:Task)\ncb t:Task.run()\nci w:Clock.plan(t:Task) !Planned";
    assert_has(
        &mined(&[twice.to_owned()]),
        &["ci Clock.plan(this) disallows ci Clock.plan(this) ?"],
    );
}

#[test]
fn an_exception_that_comes_in_any_state_gives_no_rule() {
    let fine =
        each(5, "fine", "ci p#:Parser.reset()\nci p#:Parser.parse(1)\nci p#:Parser.parse(2)");
    let bad = each(5, "bad", "ci p#:Parser.reset()\nci p#:Parser.parse(3) !BadInput");
    assert_eq!(mined(&[fine + &bad]), "");
}

#[test]
fn a_rule_names_its_exception_where_the_call_also_throws_others() {
    let closed =
        each(2, "late", "ci f#:File.read()\nci f#:File.close()\nci f#:File.read() !Closed");
    let failed = each(1, "fail", "ci f#:File.read() !DiskFault");
    assert_has(
        &mined(&[closed + &failed]),
        &["ci this.close() disallows ci this.read() throws Closed ?"],
    );
}

const LOOP: &str = "ci l#:List.iterator() = i#:Cursor
ci i#:Cursor.hasNext() = true
ci l#:List.size() = 1
ci i#:Cursor.next() = 1
ci i#:Cursor.hasNext() = false";

#[test]
fn a_question_that_several_apps_ask_first_is_a_guard() {
    let rule = "ci this.hasNext() = false disallows ci this.next() ?";
    let app = each(3, "first", LOOP) + &each(3, "second", LOOP);
    assert_has(&mined(&vec![app; 3]), &[rule]);
    assert_eq!(mined(&[each(500, "first", LOOP)]), "");
    let overrun = each(1, "overrun", &format!("{LOOP}\nci i#:Cursor.next() !NoMore"));
    assert_has(&mined(&[each(3, "first", LOOP) + &overrun]), &[rule]);
}

#[test]
fn an_exception_is_blamed_on_a_call_on_the_object_that_made_this_one() {
    let filled =
        each(3, "fine", &format!("ci l#:List.add(1) = true\n{LOOP}\nci l#:List.add(2) = true"));
    let changed = LOOP
        .replace("size() = 1", "add(3) = true\nci l#:List.size() = 1")
        .replace("next() = 1", "next() !Changed");
    let rules = mined(&[filled + &each(1, "bad", &changed)]);
    assert_has(
        &rules,
        &[
            "type Cursor as from-iterator\nrole source from ci source.iterator() = this\n",
            "ci source.add(int) disallows ci this.next() ?",
            "ci source.iterator() = this allows ci this.next() ?",
            "init allows ci this.next() ?",
        ],
    );
}

#[test]
fn a_supertype_gets_the_rules_that_its_subtypes_agree_on() {
    let late = |name: &str, end: &str| {
        let body = format!("ci r#:{name}.read()\nci r#:{name}.close()\nci r#:{name}.read(){end}");
        let types = format!(r#""type":"{name}","supertypes":["Reader"]"#);
        jsonl(&each(2, "run", &body)).replace(&format!(r#""type":"{name}""#), &types)
    };
    let blocks = |traces: &[String]| {
        let rules = printed(traces);
        assert_has(&rules, &["ci this.close() disallows ci this.read() ?"]);
        Vec::from_iter(rules.lines().filter_map(|line| line.strip_prefix("type "))).join(" ")
    };
    let (file, pipe) = (late("File", " !Closed"), late("Pipe", " !Closed"));
    assert_eq!(blocks(&[file.clone(), pipe.clone()]), "Reader");
    assert_eq!(blocks(&[file.clone(), pipe, late("Memory", "")]), "File Pipe");
    let silent = late("Memory", "").replace("close", "read");
    assert_eq!(blocks(&[file, silent]), "File");
}

#[test]
fn a_recording_that_omits_callbacks_refutes_no_order_but_shows_its_crash() {
    let partial = jsonl(
        &(screens(6).replace("Screen.onOpen", "Screen.onHide") + "ci s1:Screen.paint() !Gone"),
    )
    .replacen('}', r#","omits_callbacks":true}"#, 1);
    let whole = jsonl(&screens(9));
    let rules = printed(&[whole.clone(), whole, partial]);
    assert_has(&rules, &["evt this.onOpen() enables evt this.onShow()", "onClose() disallows"]);
}
