//! What the journals do unseen: verdicts that take a rule out, and verdicts that have lost their
//! rule, as when it is edited or its file is renamed.

use std::path::Path;

use super::{Rulebook, earlier_key};
use crate::base::text::count;
use crate::base::{Place, Problem, Set, save};
use crate::rules::{Origin, RuleKey};
use crate::triage::{Judgement, Ledger, Verdict, journal_beside};

fn is_work(judgement: &Judgement) -> bool {
    judgement.verdict != Verdict::Undecided || !judgement.note.is_empty()
}

impl Rulebook {
    /// Warnings about verdicts that would otherwise be dropped in silence.
    pub fn stray_verdicts(&self) -> Vec<Problem> {
        let files = self
            .files
            .iter()
            .filter_map(|file| file.path())
            .filter(|_| self.policy.triage.is_none());
        self.unmatched_verdicts()
            .into_iter()
            .chain(files.flat_map(|path| self.journals_left_behind(path)))
            .collect()
    }

    /// Says that verdicts have taken rules out of force.
    pub fn rejections_note(&self) -> Option<String> {
        let rejected = self.set.ids().filter(|&id| self.verdict(id) == Verdict::Rejected);
        let (candidates, plain): (Vec<_>, Vec<_>) = rejected.partition(|&id| self.is_candidate(id));
        let numbers = [(plain.len(), "rule"), (candidates.len(), "candidate")];
        let what: Vec<String> = numbers
            .into_iter()
            .filter(|&(number, _)| number > 0)
            .map(|(number, noun)| count(number, noun))
            .collect();
        (!what.is_empty()).then(|| {
            format!(
                "the journal {} took out {} as rejected",
                self.journals.names(),
                what.join(" and ")
            )
        })
    }

    fn unmatched_verdicts(&self) -> Option<Problem> {
        let mut lost: Vec<(&RuleKey, &Judgement)> = self
            .journals
            .ledger
            .iter()
            .filter(|(key, judgement)| is_work(judgement) && self.set.find(key).is_none())
            .collect();
        if !lost.is_empty() {
            let built_in =
                self.set.ids().filter(|&id| matches!(self.set.info(id).origin, Origin::Pack(_)));
            let inherited: Set<RuleKey> =
                built_in.map(|id| earlier_key(self.set.key(id))).collect();
            lost.retain(|(key, _)| !inherited.contains(key));
        }
        // A rejection of a rule that is gone loses the least.
        let &(key, judgement) =
            lost.iter().min_by_key(|(_, judgement)| !judgement.verdict.accepts())?;
        let note = if judgement.note.is_empty() {
            String::new()
        } else {
            format!(" ({})", judgement.note)
        };

        let cause = format!(
            "no loaded rule matches {}, such as {} `{}` of {}{note}",
            count(lost.len(), "verdict"),
            judgement.verdict.word(),
            key.rule,
            key.block
        );
        Some(
            Problem::new(self.journals.names(), Place::File, cause)
                .hint("a rule that is edited needs its verdict again"),
        )
    }

    /// The unread journals beside a file that judge its rules. If the file has a journal, only those
    /// count whose own file is gone.
    fn journals_left_behind(&self, rules: &Path) -> Vec<Problem> {
        let (entries, own) = (save::folder_of(rules).read_dir().ok(), journal_beside(rules));
        let is_orphan =
            |path: &Path| !["rules", ""].iter().any(|ending| path.with_extension(ending).exists());
        let mut paths: Vec<_> = entries
            .into_iter()
            .flatten()
            .flatten()
            .map(|entry| rules.with_file_name(entry.file_name()))
            .collect();
        paths.retain(|path| {
            path.extension().is_some_and(|ending| ending == "triage")
                && (!own.exists() || is_orphan(path))
                && !self.journals.ledger.paths().any(|read| save::is_same_file(read, path))
        });
        paths.sort();
        let name = rules.display().to_string();
        let is_ours = |key: &RuleKey| {
            self.set.find(key).is_some_and(|id| matches!(&self.set.info(id).origin, Origin::File { name: file, .. } if **file == name))
        };
        let warning = |path: &Path| {
            let mut ledger = Ledger::default();
            ledger.open(path, &mut Vec::new()).ok()?;
            let is_lost = |&(key, judgement): &(&RuleKey, &Judgement)| {
                is_work(judgement) && is_ours(key) && self.journals.ledger.get(key).is_none()
            };
            let verdicts = ledger.iter().filter(is_lost).count();
            let (state, remedy) = match own.exists() {
                true => ("has its own journal", "append it to"),
                false => ("has no journal", "rename it to"),
            };
            let (path, own, number) = (path.display(), own.display(), count(verdicts, "verdict"));
            let cause = format!("{state}, but {path} holds {number} on its rules");
            let hint = format!("to apply them, give --triage {path}, or {remedy} {own}");
            (verdicts > 0).then(|| Problem::new(&name, Place::File, cause).hint(hint))
        };
        paths.iter().filter_map(|path| warning(path)).collect()
    }
}
