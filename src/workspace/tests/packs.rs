//! The built-in rules, on a misuse and on a correct use of each protocol.

use super::*;
use crate::base::Set;
use crate::rules::{Effect, Origin};

/// Each case is a line `== KIND: name` and an outline. Its last call is its one finding, of that
/// kind, unless the kind is `sound`.
const CASES: [&str; 2] = [include_str!("android.cases"), include_str!("jvm.cases")];

#[test]
fn each_misuse_is_explained_and_no_correct_use_is_a_finding() {
    let mut shown = Set::default();
    for case in CASES.iter().flat_map(|file| file.split("== ").skip(1)) {
        let (title, outline) = case.split_once('\n').unwrap();
        let (checked, trace) = (check("", outline), sketch::trace(outline));
        let last = trace.calls().last().unwrap().position;
        let expected = Vec::from_iter(
            title.split(':').next().filter(|&kind| kind != "sound").map(|kind| (kind, last)),
        );
        let found: Vec<_> = checked
            .report
            .findings
            .iter()
            .map(|finding| (finding.kind.word(), finding.position))
            .collect();
        assert!(
            found == expected && checked.report.tally.checked() > 0,
            "{title}: {:?}",
            checked.findings()
        );
        shown.extend(checked.report.findings.iter().map(|finding| finding.protocol.clone()));
    }
    let book = check("", "ci t:T.f()").book;
    let untried: Set<_> =
        book.blocks().map(|block| &block.protocol).filter(|name| !shown.contains(*name)).collect();
    assert!(untried.is_empty(), "no case breaks {untried:?}");
}

#[test]
fn every_rule_has_its_reason_and_every_prohibited_call_its_exception() {
    let book = check("", "ci t:T.f()").book;
    for id in book.set().ids() {
        let (rule, info) = (book.set().rule(id), book.set().info(id));
        assert!(matches!(info.origin, Origin::Pack(_)) && !info.reason.is_empty(), "{rule}");
        assert_eq!(rule.effect() == Effect::Disallows, !rule.throws.is_empty(), "{rule}");
    }
    // A file of the user's is read with checks that the packs are spared.
    assert_eq!(check(&book.export(), "ci t:T.f()").book.set().len(), book.set().len());
}

#[test]
fn the_jdk_pack_alone_has_a_step_for_each_way_to_hand_over_a_task() {
    let (runnable, callable) = ("t:java.lang.Runnable", "t:java.util.concurrent.Callable");
    let pool = "e:java.util.concurrent.ScheduledThreadPoolExecutor";
    for (receiver, method, task, rest) in [
        (pool, "execute", runnable, ""),
        (pool, "submit", runnable, ""),
        (pool, "submit", callable, ""),
        (pool, "schedule", callable, ", 1"),
        (pool, "scheduleAtFixedRate", runnable, ", 1, 1"),
        ("e:java.util.Timer", "schedule", "t:java.util.TimerTask", ", 1"),
        ("javax.swing.SwingUtilities", "invokeLater", runnable, ""),
        ("java.awt.EventQueue", "invokeLater", runnable, ""),
    ] {
        let callback = if task == callable { "call" } else { "run" };
        let runs = format!("cb {task}.{callback}()");
        let outline = format!("{runs}\nci {receiver}.{method}({task}{rest})\n{runs}");
        let slices = check("use jdk", &outline).slices();
        assert!(slices.contains(&"t as post: 3 steps, sound".into()), "{outline}: {slices:?}");
    }
}
