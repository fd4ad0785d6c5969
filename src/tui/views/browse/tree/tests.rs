use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::testing::sketch;
use crate::trace::Trace;
use crate::tui::widgets::Motion;

fn pass_through(name: &str) -> String {
    format!("cb a:A.{name}()\n  ci a:A.{name}()\n")
}

/// Three pass-throughs, a click, and three ticks with a pass-through between two of them.
fn sample() -> Trace {
    let tick = "cb t:T.tick()\n  ci v:V.set()\n";
    let noise = ["get", "info", "get"].map(pass_through).concat();
    sketch::trace(&format!(
        "{noise}cb l:L.click()\n  ci t:T.start()\n{tick}{}{tick}{tick}",
        pass_through("get")
    ))
}

fn shown(trace: &Trace, view: &mut TreeView) -> String {
    let word = |(line, view): (Line, &TreeView)| {
        let call = &trace[view.outline()[line.first].row];
        let cursor = if line == view.line() { ">" } else { "" };
        match line.is_fold() {
            true => format!("{cursor}x{}", view.outline().members(line).count()),
            false => {
                format!("{cursor}{}{}", ".".repeat(call.depth as usize), trace.method_name(call))
            }
        }
    };
    let lines = view.window(100);
    lines.into_iter().map(|line| word((line, view))).collect::<Vec<_>>().join(" ")
}

fn act(view: &mut TreeView, action: char) {
    match action {
        'j' => view.move_by(Motion::Lines(1)),
        'k' => view.move_by(Motion::Lines(-1)),
        'G' => view.move_by(Motion::ToEnd),
        'l' => view.expand(),
        'h' => drop(view.collapse()),
        '*' => view.set_all(true),
        '-' => view.set_all(false),
        digit => view.go_to(digit.to_digit(36).unwrap()),
    }
}

#[test]
fn actions_give_the_expected_lines() {
    let trace = sample();
    for (actions, expected) in [
        ("", ">x3 click x4"),
        ("l", ">get info get click x4"),
        ("ljh", ">x3 click x4"),
        ("jll", "x3 click >.start x4"),
        ("jllhh", "x3 >click x4"),
        ("Gl", "x3 click >tick get tick tick"),
        ("d", "x3 click x2 tick >.set tick"),
        ("dkkk", "x3 >click x2 tick .set tick"),
        ("d-", "x3 click >x4"),
        ("*G", "get .get info .info get .get click .start tick .set get .get tick .set tick >.set"),
    ] {
        let mut view = TreeView::new(Arc::new(Outline::whole(&trace)), false);
        actions.chars().for_each(|action| act(&mut view, action));
        assert_eq!(shown(&trace, &mut view), expected, "after `{actions}`");
    }
}

#[test]
fn a_partial_outline_keeps_the_calls_around_its_rows() {
    let trace = sample();
    let mut view = TreeView::new(Arc::new(Outline::new(&trace, [7, 8].into_iter(), false)), true);
    assert_eq!(shown(&trace, &mut view), ">click .start tick");
}

proptest! {
    #![proptest_config(crate::testing::seeded(300))]

    #[test]
    fn no_keys_hide_the_guarded_call(actions in "[jkGlh*0-9a-f-]{0,30}", guarded in 0u32..16) {
        let mut view = TreeView::new(Arc::new(Outline::whole(&sample())), false);
        view.folds.guard(Some(guarded));
        for action in actions.chars() {
            act(&mut view, action);
            let down: Vec<Line> = std::iter::successors(Some(view.folds.line(0)), |&line| view.folds.next(line)).collect();
            let up = std::iter::successors(Some(view.folds.last()), |&line| view.folds.previous(line));
            prop_assert!(up.eq(down.iter().rev().copied()));
            prop_assert!(down.contains(&view.line()));
            prop_assert!(down.iter().any(|line| !line.is_fold() && line.first == guarded));
        }
    }
}
