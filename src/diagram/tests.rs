use std::collections::BTreeSet;

use proptest::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::*;
use crate::rules::{Rule, RuleId, Weights, all_packs, parse_rule};
use crate::slice::Signature;

/// A line that ends in ` ?` is a candidate. They all have the same weight.
fn diagram(lines: &[impl AsRef<str>]) -> Diagram {
    let parse =
        |line: &str| (parse_rule(line.trim_end_matches(" ?")).unwrap(), line.ends_with('?'));
    let rules: Vec<(Rule, bool)> = lines.iter().map(|line| parse(line.as_ref())).collect();
    let weights = Weights::default();
    Diagram::new(rules.iter().enumerate().map(|(id, (rule, is_candidate))| GivenRule {
        id: RuleId(id),
        rule,
        undecided: is_candidate.then_some(&weights),
    }))
}

fn built_in(type_name: &str) -> Diagram {
    let set = all_packs();
    let ids = set
        .ids()
        .filter(|&id| &*set.key(id).block.type_name == type_name && !set.rule(id).is_guard());
    Diagram::new(ids.map(|id| GivenRule { id, rule: set.rule(id), undecided: None }))
}

fn names(diagram: &Diagram) -> String {
    Vec::from_iter((0..diagram.len()).map(|number| diagram.name(number))).join(" ")
}

fn text(drawing: &Drawing) -> String {
    let line = |line: &Vec<Span>| String::from_iter(line.iter().map(|span| &*span.text));
    Vec::from_iter(drawing.lines.iter().map(line)).join("\n")
}

fn step(call: &str) -> Signature {
    parse_rule(&format!("{call} allows ci this.any()")).unwrap().trigger.unwrap().shape().clone()
}

fn rules_shown(drawing: &Drawing) -> BTreeSet<RuleId> {
    drawing.lines.iter().flatten().flat_map(|span| span.part.rules()).copied().collect()
}

#[test]
fn lifecycles_read_from_top_to_bottom() {
    let fragment = "start onAttach onCreate onCreateView onViewCreated onActivityCreated \
        onViewStateRestored onStart onResume onPause onStop onDestroyView onDestroy onDetach onInflate";
    for (type_name, order) in [
        ("android.app.Fragment", fragment),
        ("androidx.fragment.app.Fragment", fragment),
        (
            "android.app.Activity",
            "start onCreate onStart onResume onPause onStop onRestart onSaveInstanceState \
            onDestroy setContentView",
        ),
        (
            "android.os.AsyncTask",
            "start <init> execute executeOnExecutor onPreExecute doInBackground onPostExecute \
            cancel onCancelled",
        ),
        (
            "android.media.MediaPlayer",
            "start <init> setDataSource prepare prepareAsync OnPreparedListener.onPrepared stop \
            reset release",
        ),
    ] {
        assert_eq!(names(&built_in(type_name)), order);
    }
}

#[test]
fn a_fragment_is_whole_on_a_large_screen() {
    for type_name in ["android.app.Fragment", "androidx.fragment.app.Fragment"] {
        let drawing = built_in(type_name).draw(112, Some(40));
        assert!(drawing.lines.len() <= 40, "{}", text(&drawing));
        assert!(text(&drawing).contains("│ onResume"), "the lifecycle keeps its frames");
        // Only what a box disables may be left to a count.
        let set = all_packs();
        let counts = drawing.lines.iter().flatten().filter(|s| matches!(s.part, Part::More { .. }));
        for rule in counts.flat_map(|span| span.part.rules()).map(|&id| set.rule(id)) {
            assert!(!rule.permits && rule.target.to_string().starts_with("evt"), "{rule}");
        }
        insta::assert_snapshot!(type_name, text(&drawing));
    }
}

#[test]
fn a_fragment_is_scrolled_on_a_small_screen() {
    let fragment = built_in("androidx.fragment.app.Fragment");
    assert_eq!(fragment.draw(77, Some(20)), fragment.draw(77, None));
    insta::assert_snapshot!(text(&fragment.draw(77, None)));
}

#[test]
fn boxes_shrink_to_one_row_where_that_makes_them_fit() {
    insta::assert_snapshot!(text(&built_in("android.app.Activity").draw(77, Some(18))));
}

#[test]
fn candidates_are_dashed_and_words_go_below_narrow_boxes() {
    let task = diagram(&[
        "ci this.<init>(..) allows ci this.execute(..)",
        "ci this.execute(..) disallows ci this.execute(..)",
        "ci this.execute(..) enables evt this.onPostExecute(..)",
        "ci this.execute(..) enables evt this.doInBackground(..) ?",
        "evt this.onPostExecute(..) disables evt this.onPostExecute(..) ?",
        "after evt this.onPostExecute(..) allows ci this.execute(..) ?",
    ]);
    insta::assert_snapshot!([77, 30].map(|width| text(&task.draw(width, None))).join("\n\n"));
}

#[test]
fn overloads_share_a_box_unless_the_rules_tell_them_apart() {
    let shared = diagram(&[
        "ci this.open(int) allows ci this.read()",
        "ci this.open(File) allows ci this.read()",
        "after ci this.open(..) allows ci this.size()",
    ]);
    assert_eq!(names(&shared), "start open");
    let apart = diagram(&[
        "ci this.open(int) allows ci this.read()",
        "ci this.open(File) disallows ci this.read()",
        "ci this.lock(true) disallows ci this.read()",
        "ci this.lock(false) allows ci this.read()",
    ]);
    assert_eq!(names(&apart), "start open(int) open(File) lock(true) lock(false)");
}

#[test]
fn a_step_lights_the_narrowest_box_at_any_moment_of_its_call() {
    let diagram = diagram(&[
        "ci this.set*(..) allows ci this.go()",
        "ci this.setOn(true) allows ci this.go()",
        "evt host.onStop() disallows ci this.set*(..)",
        "evt this.onView(..) = null disallows ci this.go()",
    ]);
    let lit = |call| diagram.box_of(&step(call)).map(|number| diagram.name(number));
    assert_eq!(lit("ci this.setOn(true)"), Some("setOn(true)"));
    assert_eq!(lit("ci this.setOn(false)"), Some("set*"));
    assert_eq!(lit("after evt host.onStop()"), Some("host.onStop"));
    assert_eq!(lit("evt this.onView(Bundle)"), Some("onView"));
    assert_eq!(lit("evt this.onView(Bundle) = null"), Some("onView"));
    assert_eq!((lit("evt this.onStop()"), lit("ci this.go()")), (None, None));

    let set_on = diagram.box_of(&step("ci this.setOn(true)")).unwrap();
    assert_eq!(diagram.rules_from(set_on), [RuleId(1)]);
    assert_eq!(diagram.rules_onto(set_on), [RuleId(2)]);
}

#[test]
fn names_cannot_act_on_the_terminal() {
    let drawing = diagram(&[r#"ci this."a\u001b[2J"() allows ci this."\u202e"()"#]).draw(80, None);
    assert!(!text(&drawing).replace('\n', "").contains(crate::base::text::is_unsafe));
}

#[test]
fn thousands_of_messages_get_a_bounded_diagram_that_counts_the_rest() {
    let rule =
        |n: usize| format!("evt this.m{}() enables evt this.m{}() ?", n % 2003, n * 7 % 1999);
    let diagram = diagram(&Vec::from_iter((0..6000).map(rule)));
    let drawing = diagram.draw(100, Some(40));
    assert_eq!((diagram.len(), rules_shown(&drawing).len()), (256, 6000));
    assert!(text(&drawing).ends_with("more rules"));
}

fn random_rule() -> impl Strategy<Value = String> {
    const CALLS: [&str; 14] = [
        "evt this.a()",
        "evt this.b(..)",
        "evt this.b(int)",
        "evt this.c()",
        "evt this.d()",
        "evt this.e()",
        "evt this.onSomethingWithAVeryLongNameThatFitsNowhereAtAll()",
        "evt this.\"日本語の名前がとても長い場合\"()",
        "evt Listener.f(this)",
        "ci this.g(true)",
        "ci this.g(false)",
        "ci this.h*(..)",
        "ci this.hide()",
        "ci this.i()",
    ];
    let call = || prop::sample::select(&CALLS[..]);
    let trigger = prop_oneof![
        1 => Just("init".to_owned()),
        8 => call().prop_map(str::to_owned),
        1 => call().prop_map(|call| format!("after {call}")),
        1 => call().prop_map(|call| format!("{call} = null")),
    ];
    let chance = prop::bool::weighted;
    (trigger, chance(0.7), call(), chance(0.1), chance(0.3)).prop_map(
        |(trigger, permits, target, is_result, is_candidate)| {
            let prefix = if permits { "" } else { "dis" };
            let effect = match target.starts_with("ci") && !is_result {
                true => format!("{prefix}allows"),
                false => format!("{}ables", if permits { "en" } else { prefix }),
            };
            let result = if is_result { " = true" } else { "" };
            format!("{trigger} {effect} {target}{result}{}", if is_candidate { " ?" } else { "" })
        },
    )
}

proptest! {
    #![proptest_config(crate::testing::seeded(400))]

    #[test]
    fn a_drawing_fits_its_width_and_loses_no_box_and_no_rule(
        rules in prop::collection::vec(random_rule(), 0..50),
        width in LEAST_WIDTH..130,
        height in prop::option::of(5..70usize),
    ) {
        let diagram = diagram(&rules);
        let drawing = diagram.draw(width, height);
        let shown = text(&drawing);
        prop_assert!(shown.lines().all(|line| line.width() <= width), "{shown}");
        prop_assert_eq!(rules_shown(&drawing), (0..rules.len()).map(RuleId).collect(), "{}", shown);
        prop_assert!(!shown.contains("▼▶"), "two heads in one place: {shown}");
        let is_name = |c: char| c.is_ascii() || c.is_alphabetic();
        prop_assert!(shown.chars().all(|c| is_name(c) || to_ascii(c).is_some()), "{shown}");

        prop_assert!(drawing.rows.is_sorted_by(|upper, lower| upper.end <= lower.start));
        let mut named = Vec::new();
        for (row, line) in drawing.lines.iter().enumerate() {
            for span in line {
                if let Part::Frame { number, .. } | Part::Name { number, .. } = span.part {
                    prop_assert!(drawing.rows[number].contains(&row), "{shown}");
                    named.extend(matches!(span.part, Part::Name { .. }).then_some(number));
                }
            }
        }
        prop_assert_eq!(named, Vec::from_iter(0..diagram.len()));
    }
}
