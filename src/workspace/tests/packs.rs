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
