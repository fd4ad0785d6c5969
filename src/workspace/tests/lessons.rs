//! The examples on the page that teaches the language.

use super::*;

const PAGE: &str = include_str!("../../../docs/rules.md");

fn blocks(language: &str) -> Vec<&'static str> {
    PAGE.split("```").filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_rules_of_each_lesson_explain_the_last_line_of_its_run() {
    let (runs, rules) = (blocks("run"), blocks("rules"));
    assert!(!runs.is_empty() && runs.len() == rules.len());
    for (run, rules) in runs.into_iter().zip(rules) {
        let report = check(rules, run).report;
        let found: Vec<_> =
            report.findings.iter().map(|finding| (finding.kind.word(), finding.position)).collect();
        let last = sketch::trace(run).calls().last().unwrap().position;
        assert_eq!(found, [("violation", last)], "{run}");
        assert_eq!(report.typos, [], "{rules}");
    }
}
