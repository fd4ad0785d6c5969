//! Which journal the verdict on a rule goes to.

use std::path::{Path, PathBuf};

use super::{Change, JournalId, Judgement, Ledger};
use crate::base::{Map, Problem, Set};
use crate::rules::{Origin, RuleKey, RuleSet};

/// Who has said where verdicts go.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Routing {
    /// Nobody, so each goes beside the file of its rule.
    #[default]
    BesideFiles,
    /// The user has named one journal at the start.
    Named,
    /// The user has named one since, or chosen none.
    Redirected,
}

#[derive(Clone, Debug, Default)]
pub struct Journals {
    pub ledger: Ledger,
    routing: Routing,
    of_file: Map<String, JournalId>,
    of_mined: Option<JournalId>,
    /// For the rules of files that have no journal of their own, and rules that are in no file.
    main: Option<JournalId>,
}

impl Journals {
    /// One journal for all rules.
    pub fn named(path: &Path, warnings: &mut Vec<Problem>) -> Result<Self, Problem> {
        let mut journals = Self { routing: Routing::Named, ..Self::default() };
        journals.main = Some(journals.ledger.open(path, warnings)?);
        Ok(journals)
    }

    /// Opens the journal beside each rules file, unless the user has said where verdicts go. The
    /// oldest file comes first, so that a copy of it starts no second journal.
    pub fn open_beside<'a>(
        &mut self,
        files: impl Iterator<Item = (&'a str, &'a Path)>,
        warnings: &mut Vec<Problem>,
    ) -> Result<(), Problem> {
        if self.routing != Routing::BesideFiles {
            return Ok(());
        }
        for (name, path) in files {
            let journal = self.ledger.open(&journal_beside(path), warnings)?;
            self.of_file.insert(name.to_owned(), journal);
        }
        self.main = self.main.or_else(|| self.first_in_use(self.of_file.values().copied()));
        Ok(())
    }

    /// One that exists, and among equals the one that was opened first.
    fn first_in_use(&self, journals: impl Iterator<Item = JournalId>) -> Option<JournalId> {
        let journals = Vec::from_iter(journals);
        let is_new = |journal| journals.len() > 1 && !self.ledger.path(journal).exists();
        journals.iter().copied().min_by_key(|&journal| (is_new(journal), journal))
    }

    fn route(&self, rules: &RuleSet, key: &RuleKey) -> Option<JournalId> {
        let own = rules.find(key).and_then(|id| match rules.info(id).origin {
            Origin::Mined => self.of_mined,
            _ => self.first_in_use(
                rules.files_with(id).flat_map(|name| self.of_file.get(name)).copied(),
            ),
        });
        own.or(self.main)
    }

    /// `judgement` on the rule `key`, bound for its journal.
    pub fn change(&self, rules: &RuleSet, key: RuleKey, judgement: Judgement) -> Change {
        Change { journal: self.route(rules, &key), key, judgement }
    }

    /// Why a verdict on `key` would not reach the disk.
    pub fn obstacle(&self, rules: &RuleSet, key: &RuleKey) -> Option<Problem> {
        match self.route(rules, key) {
            Some(journal) => self.ledger.obstacle(journal),
            None => Some(Problem::general("these rules have no file, so verdicts have no journal")),
        }
    }

    /// A journal that exists in name but cannot be written.
    pub fn blocked(&self) -> Option<Problem> {
        let mut all = self.main.iter().chain(self.of_file.values());
        all.find_map(|&journal| self.ledger.obstacle(journal))
    }

    pub fn main_path(&self) -> Option<&Path> {
        self.main.map(|journal| self.ledger.path(journal))
    }

    /// The journal that the user has named since the start.
    pub fn redirected_to(&self) -> Option<&Path> {
        self.main_path().filter(|_| self.routing == Routing::Redirected)
    }

    /// Those that exist, for a message.
    pub fn names(&self) -> String {
        let existing = self.ledger.paths().filter(|path| path.exists());
        Vec::from_iter(existing.map(Path::to_string_lossy)).join(", ")
    }

    /// The candidates `mined` are now in the file `rules`, so their verdicts belong beside it.
    pub fn house(&mut self, mined: &Set<RuleKey>, rules: &Path) -> Result<(), Problem> {
        if self.routing != Routing::Named {
            let journal = self.ledger.open(&journal_beside(rules), &mut Vec::new())?;
            self.ledger.move_to(journal, Some(mined))?;
            self.of_mined = Some(journal);
        }
        Ok(())
    }

    /// From now on all verdicts go to `path`, or with `None` stay in memory.
    pub fn redirect(&mut self, path: Option<&Path>) -> Result<(), Problem> {
        let mut ledger = self.ledger.clone();
        let main = path.map(|path| ledger.open(path, &mut Vec::new())).transpose()?;
        if let Some(journal) = main {
            ledger.obstacle(journal).map_or_else(|| ledger.move_to(journal, None), Err)?;
        }
        let routing =
            if self.routing == Routing::Named { Routing::Named } else { Routing::Redirected };
        *self = Self { ledger, routing, main, ..Self::default() };
        Ok(())
    }
}

/// `NAME.triage` for `NAME.rules`. Any other name is kept whole, so that two never share a journal.
pub fn journal_beside(rules: &Path) -> PathBuf {
    match rules.extension() {
        Some(ending) if ending == "rules" => rules.with_extension("triage"),
        _ => rules.with_added_extension("triage"),
    }
}
