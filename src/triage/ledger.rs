//! The verdicts of all journals as one, with undo.

use std::path::Path;
use std::time::{Duration, SystemTime};

use super::Judgement;
use super::journal::{Entry, Journal};
use crate::base::{Map, OrderedMap, Problem, Set, save::is_same_file};
use crate::rules::RuleKey;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct JournalId(usize);

#[derive(Clone, Debug)]
pub struct Change {
    pub key: RuleKey,
    pub judgement: Judgement,
    /// Where it is to be saved; `None` keeps it in memory only.
    pub journal: Option<JournalId>,
}

/// What an undo or a redo has done.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Reversed {
    pub rules: Vec<RuleKey>,
    /// Those of the step that it has left alone, as someone else has judged them since.
    pub overruled: Vec<RuleKey>,
}

/// The changes that reverse one step.
#[derive(Clone, Debug, Default)]
struct Reversal {
    changes: Vec<Change>,
    overruled: Vec<RuleKey>,
}

#[derive(Clone, Debug, Default)]
pub struct Ledger {
    journals: Vec<Journal>,
    /// The latest entry for each rule. Time decides, so the order of merged lines does not.
    latest: OrderedMap<RuleKey, Entry>,
    unsaved: OrderedMap<RuleKey, Entry>,
    newest: Option<SystemTime>,
    /// When this ledger last wrote on each rule.
    written: Map<RuleKey, SystemTime>,
    undo: Vec<Reversal>,
    redo: Vec<Reversal>,
}

impl Ledger {
    /// Reads a journal, which need not exist yet, and adds its warnings to `warnings`.
    pub fn open(&mut self, path: &Path, warnings: &mut Vec<Problem>) -> Result<JournalId, Problem> {
        if let Some(known) = self
            .journals
            .iter()
            .position(|journal| journal.path == path || is_same_file(&journal.path, path))
        {
            return Ok(JournalId(known));
        }
        let mut journal = Journal::new(path);
        let (entries, mut found) = journal.read()?;
        warnings.append(&mut found);
        entries.into_iter().for_each(|entry| self.learn(entry));
        self.journals.push(journal);
        Ok(JournalId(self.journals.len() - 1))
    }

    fn learn(&mut self, entry: Entry) {
        self.newest = self.newest.max(Some(entry.at));
        if self.latest.get(&entry.key).is_none_or(|known| known.at <= entry.at) {
            self.latest.insert(entry.key.clone(), entry);
        }
    }

    /// Whether others have written to a journal.
    pub fn has_news(&self) -> bool {
        self.journals.iter().any(Journal::has_changed)
    }

    /// Takes in what others have written; true if there was anything.
    pub fn refresh(&mut self) -> Result<bool, Problem> {
        if !self.has_news() {
            return Ok(false);
        }
        let mut entries = Vec::new();
        for journal in &mut self.journals {
            entries.extend(journal.read()?.0);
        }
        entries.extend(self.unsaved.values().cloned());
        self.latest.clear();
        entries.into_iter().for_each(|entry| self.learn(entry));
        self.yield_to_others();
        Ok(true)
    }

    /// A verdict that someone else has given since ours is not ours to take back.
    fn yield_to_others(&mut self) {
        let is_overruled = |change: &mut Change| {
            let (latest, ours) = (self.latest.get(&change.key), self.written.get(&change.key));
            latest.zip(ours).is_some_and(|(latest, &ours)| latest.at > ours)
        };
        for step in self.undo.iter_mut().chain(&mut self.redo) {
            step.overruled
                .extend(step.changes.extract_if(.., is_overruled).map(|change| change.key));
        }
    }

    pub fn get(&self, key: &RuleKey) -> Option<&Judgement> {
        self.latest.get(key).map(|entry| &entry.judgement)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&RuleKey, &Judgement)> {
        self.latest.iter().map(|(key, entry)| (key, &entry.judgement))
    }

    pub fn path(&self, journal: JournalId) -> &Path {
        &self.journals[journal.0].path
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.journals.iter().map(|journal| journal.path.as_path())
    }

    pub fn obstacle(&self, journal: JournalId) -> Option<Problem> {
        self.journals[journal.0].obstacle()
    }

    pub fn can_undo(&self) -> bool {
        !self.undo.is_empty()
    }

    pub fn unsaved_count(&self) -> usize {
        self.unsaved
            .values()
            .filter(|entry| {
                entry.judgement.verdict != super::Verdict::Undecided
                    || !entry.judgement.note.is_empty()
            })
            .count()
    }

    /// Saves the verdicts on `keys` to `journal`, and points their undo there too. With `None`,
    /// that is done for the verdicts that were only in memory.
    pub fn move_to(
        &mut self,
        journal: JournalId,
        keys: Option<&Set<RuleKey>>,
    ) -> Result<(), Problem> {
        let is_moved = |key: &RuleKey| keys.is_none_or(|keys| keys.contains(key));
        let source = if keys.is_some() { &self.latest } else { &self.unsaved };
        let entries: Vec<Entry> =
            source.values().filter(|entry| is_moved(&entry.key)).cloned().collect();
        if !entries.is_empty() {
            self.journals[journal.0].append(&entries)?;
        }
        self.unsaved.retain(|key, _| !is_moved(key));
        for change in self
            .undo
            .iter_mut()
            .chain(&mut self.redo)
            .flat_map(|step| &mut step.changes)
            .filter(|change| is_moved(&change.key))
        {
            change.journal = Some(journal);
        }
        Ok(())
    }

    /// Saves `changes`, then applies them, as one step of undo.
    pub fn record(&mut self, changes: Vec<Change>) -> Result<(), Problem> {
        let (reverse, result) = self.commit(&changes);
        if !reverse.is_empty() {
            self.undo.push(Reversal { changes: reverse, overruled: Vec::new() });
            self.redo.clear();
        }
        result
    }

    /// Reverses the last step, if there is one.
    pub fn undo(&mut self) -> Result<Reversed, Problem> {
        self.travel(|ledger| (&mut ledger.undo, &mut ledger.redo))
    }

    pub fn redo(&mut self) -> Result<Reversed, Problem> {
        self.travel(|ledger| (&mut ledger.redo, &mut ledger.undo))
    }

    fn travel(
        &mut self,
        stacks: fn(&mut Self) -> (&mut Vec<Reversal>, &mut Vec<Reversal>),
    ) -> Result<Reversed, Problem> {
        self.refresh()?;
        let Reversal { changes, overruled } = stacks(self).0.last().cloned().unwrap_or_default();
        let (reverse, result) = self.commit(&changes);
        result?;
        let (from, to) = stacks(self);
        from.pop();
        if !reverse.is_empty() {
            to.push(Reversal { changes: reverse, overruled: Vec::new() });
        }
        Ok(Reversed { rules: changes.into_iter().map(|change| change.key).collect(), overruled })
    }

    /// Returns the reverse of what was applied, which after a failure is only what was saved.
    fn commit(&mut self, changes: &[Change]) -> (Vec<Change>, Result<(), Problem>) {
        let mut reverse = Vec::new();
        if let Err(problem) = self.refresh() {
            return (reverse, Err(problem));
        }
        // A new verdict must win, even over one from a machine whose clock runs ahead.
        let now = SystemTime::now();
        let at = self
            .newest
            .map_or(now, |newest| now.max(newest + Duration::from_micros(2)))
            .min(last_writable_time());
        for journal in (0..self.journals.len()).map(|index| Some(JournalId(index))).chain([None]) {
            let batch = changes.iter().filter(|change| change.journal == journal);
            let entries: Vec<Entry> = batch
                .map(|change| Entry {
                    key: change.key.clone(),
                    judgement: change.judgement.clone(),
                    at,
                })
                .collect();
            if let Some(JournalId(index)) = journal.filter(|_| !entries.is_empty())
                && let Err(problem) = self.journals[index].append(&entries)
            {
                return (reverse, Err(problem));
            }
            for entry in entries {
                let judgement = self.get(&entry.key).cloned().unwrap_or_default();
                reverse.push(Change { key: entry.key.clone(), judgement, journal });
                if journal.is_none() {
                    self.unsaved.insert(entry.key.clone(), entry.clone());
                }
                self.written.insert(entry.key.clone(), at);
                self.learn(entry);
            }
        }
        (reverse, Ok(()))
    }
}

/// The end of the year 9999, after which RFC 3339 has no way to write a time.
fn last_writable_time() -> SystemTime {
    SystemTime::UNIX_EPOCH + Duration::from_micros(253_402_300_799_999_999)
}
