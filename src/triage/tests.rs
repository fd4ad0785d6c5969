use std::fs;
use std::path::{Path, PathBuf};

use super::*;
use crate::rules::{RuleKey, parse_rule};

fn key(method: &str) -> RuleKey {
    RuleKey {
        block: crate::slice::Block::unnamed("T"),
        rule: parse_rule(&format!("init allows ci this.{method}()")).unwrap(),
    }
}

/// A ledger on one journal.
struct Desk {
    ledger: Ledger,
    journal: JournalId,
    warnings: Vec<String>,
}

impl Desk {
    fn at(path: &Path) -> Self {
        let (mut ledger, mut warnings) = (Ledger::default(), Vec::new());
        let journal = ledger.open(path, &mut warnings).unwrap();
        Self {
            ledger,
            journal,
            warnings: warnings.iter().map(|warning| warning.cause.clone()).collect(),
        }
    }

    fn decide(&mut self, methods: &[&str], verdict: Verdict) -> Result<(), crate::base::Problem> {
        let judgement = Judgement { verdict, ..Judgement::default() };
        let change = |method: &&str| Change {
            key: key(method),
            judgement: judgement.clone(),
            journal: Some(self.journal),
        };
        self.ledger.record(methods.iter().map(change).collect())
    }

    fn verdicts(&self) -> [Verdict; 2] {
        ["a", "b"].map(|method| {
            self.ledger.get(&key(method)).map(|judgement| judgement.verdict).unwrap_or_default()
        })
    }
}

fn scratch() -> (tempfile::TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.triage");
    (folder, path)
}

use Verdict::{Accepted, Direct, Rejected, Undecided};

#[test]
fn undo_and_redo_are_appended_and_outlive_the_program() {
    let (_folder, path) = scratch();
    let mut desk = Desk::at(&path);
    desk.decide(&["a"], Direct).unwrap();
    desk.decide(&["a", "b"], Rejected).unwrap();
    let before = fs::read_to_string(&path).unwrap();
    assert_eq!(desk.ledger.undo().unwrap().rules.len(), 2);
    assert_eq!(Desk::at(&path).verdicts(), [Direct, Undecided]);
    desk.ledger.redo().unwrap();
    assert_eq!(Desk::at(&path).verdicts(), [Rejected, Rejected]);
    assert!(fs::read_to_string(&path).unwrap().starts_with(&before));
}

#[test]
fn two_writers_lose_nothing() {
    let (_folder, path) = scratch();
    let (mut one, mut other) = (Desk::at(&path), Desk::at(&path));
    one.decide(&["a"], Accepted).unwrap();
    other.decide(&["b"], Rejected).unwrap();
    assert!(one.ledger.refresh().unwrap());
    assert_eq!([one.verdicts(), other.verdicts()], [[Accepted, Rejected]; 2]);
}

#[test]
fn undo_and_redo_leave_the_later_verdict_of_another_writer() {
    let (_folder, path) = scratch();
    let (mut one, mut other) = (Desk::at(&path), Desk::at(&path));
    one.decide(&["a", "b"], Accepted).unwrap();
    other.decide(&["a"], Rejected).unwrap();
    one.decide(&["a"], Direct).unwrap();
    one.ledger.undo().unwrap();
    assert_eq!(one.verdicts(), [Rejected, Accepted]);
    let reversed = one.ledger.undo().unwrap();
    assert_eq!(reversed, Reversed { rules: vec![key("b")], overruled: vec![key("a")] });
    assert_eq!(Desk::at(&path).verdicts(), [Rejected, Undecided]);
    other.decide(&["b"], Direct).unwrap();
    assert_eq!(one.ledger.redo().unwrap().overruled, [key("b")]);
    assert_eq!(Desk::at(&path).verdicts(), [Rejected, Direct]);
}

#[test]
fn a_torn_line_costs_only_itself() {
    let (_folder, path) = scratch();
    Desk::at(&path).decide(&["a"], Accepted).unwrap();
    let line = fs::read_to_string(&path).unwrap();
    for length in 1..line.len() - 1 {
        fs::write(&path, &line[..length]).unwrap();
        Desk::at(&path).decide(&["b"], Rejected).unwrap();
        let desk = Desk::at(&path);
        assert_eq!(desk.verdicts(), [Undecided, Rejected]);
        assert_eq!(desk.warnings, ["the line is left out: it is cut short or damaged"]);
    }
}

#[test]
fn a_merge_keeps_the_later_verdict_and_newer_fields_are_ignored() {
    let (_folder, path) = scratch();
    let line = |verdict: &str, year: u32| {
        format!(
            r#"{{"lifestate_triage":2,"type":"T","rule":"INIT allows ci this.a( )","verdict":"{verdict}","at":"{year}-01-01T00:00:00Z","by":[1]}}"#
        )
    };
    fs::write(
        &path,
        format!(
            "<<<<<<< ours\n{}\n=======\n{}\n>>>>>>> theirs\n",
            line("direct", 2999),
            line("rejected", 2020)
        ),
    )
    .unwrap();
    let mut desk = Desk::at(&path);
    assert_eq!((desk.verdicts(), desk.warnings.len()), ([Direct, Undecided], 0));
    desk.decide(&["a"], Accepted).unwrap();
    assert_eq!(Desk::at(&path).verdicts(), [Accepted, Undecided]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_verdict_that_a_full_disk_refuses_is_not_applied() {
    let mut desk = Desk::at(Path::new("/dev/full"));
    assert!(desk.decide(&["a"], Accepted).unwrap_err().cause.contains("No space left"));
    assert_eq!(desk.verdicts(), [Undecided; 2]);
    assert_eq!(desk.ledger.undo().unwrap(), Reversed::default());
}

#[test]
fn another_kind_of_file_is_never_taken_for_a_journal() {
    let (_folder, path) = scratch();
    fs::write(&path, "type T\n").unwrap();
    assert_eq!(
        Ledger::default().open(&path, &mut Vec::new()).unwrap_err().cause,
        "is no triage journal"
    );
}
