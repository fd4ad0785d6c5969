//! The rules together with the verdicts on them.

mod export;
mod plan;
mod strays;

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

pub use plan::plain_plan;

use super::Input;
use crate::base::{Map, OrderedMap, OrderedSet, Problem, Set, stream::ByteCount};
use crate::mine::{Candidate, Harvest, MinedBlock};
use crate::rules::{
    self, Mode, Origin, Protocol, Rule, RuleId, RuleInfo, RuleKey, RuleSet, Stepper,
};
use crate::slice::{Block, Hierarchy, Moment, Pattern, Scope, Signature};
use crate::triage::{Journals, Judgement, Lessons, Sinking, Verdict};

/// Which rules apply, and how.
#[derive(Clone, Debug, Default)]
pub struct Policy {
    pub mode: Mode,
    /// Leave out the candidates that are not accepted yet.
    pub accepted_only: bool,
    /// One journal for all rules, in place of the one beside each file.
    pub triage: Option<PathBuf>,
}

/// Which rules a check is made with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Basis {
    #[default]
    InForce,
    /// Those that an export would have: the plain and the accepted ones.
    Exported,
}

#[derive(Clone, Debug)]
pub struct Decision {
    pub key: RuleKey,
    pub verdict: Verdict,
    /// `None` keeps the note that the rule has.
    pub note: Option<String>,
}

impl Decision {
    pub fn on(book: &Rulebook, rule: RuleId, verdict: Verdict) -> Self {
        Self { key: book.set.key(rule).clone(), verdict, note: None }
    }
}

#[derive(Clone)]
pub struct Rulebook {
    pub policy: Policy,
    set: RuleSet,
    by_block: OrderedMap<Block, Vec<RuleId>>,
    hierarchy: Arc<Hierarchy>,
    /// By rule, copied from the ledger so that checking needs no hashing.
    verdicts: Vec<Verdict>,
    /// The undecided candidates that are like rejected ones.
    sunk: Map<RuleId, Sinking>,
    journals: Journals,
    /// Empty if the built-in rules apply.
    files: Vec<Input>,
    /// The mined candidates that have been written to a file.
    saved: Set<RuleKey>,
}

impl Rulebook {
    /// Reads `files`, or all built-in packs if there are none, and their journals.
    pub fn load(
        files: &[Input],
        policy: Policy,
        warnings: &mut Vec<Problem>,
    ) -> Result<Self, Vec<Problem>> {
        let (set, hierarchy) = parse(files)?;
        let journals = match &policy.triage {
            Some(path) => Journals::named(path, warnings).map_err(|problem| vec![problem])?,
            None => Journals::default(),
        };
        let (by_block, verdicts, sunk, saved) = Default::default();
        let files = files.to_vec();
        let mut book =
            Self { policy, set, by_block, hierarchy, verdicts, sunk, journals, files, saved };
        book.open_journals(warnings)?;
        Ok(book)
    }

    fn open_journals(&mut self, warnings: &mut Vec<Problem>) -> Result<(), Vec<Problem>> {
        let mut files = Vec::from_iter(&self.files);
        // Files that were unpacked together keep their order.
        files.sort_by_key(|file| Some(file.modified?.duration_since(UNIX_EPOCH).ok()?.as_secs()));
        let files = files.into_iter().filter_map(|file| Some((&*file.name, file.path()?)));
        self.journals.open_beside(files, warnings).map_err(|problem| vec![problem])?;
        self.sync();
        Ok(())
    }

    /// Reads the rules anew, from `files`. Verdicts, undo and mined candidates stay.
    pub(super) fn reload(&mut self, files: &[Input]) -> Result<(), Vec<Problem>> {
        let (mut set, hierarchy) = parse(files)?;
        for id in self.mined() {
            let key = self.set.key(id);
            set.insert(key.clone(), self.set.info(id).clone());
            for role in self.set.roles(&key.block) {
                set.add_role(key.block.clone(), role.clone());
            }
        }
        let mut book = Self {
            set,
            files: files.to_vec(),
            verdicts: Vec::new(),
            by_block: OrderedMap::default(),
            hierarchy,
            ..self.clone()
        };
        book.open_journals(&mut Vec::new())?;
        *self = book;
        Ok(())
    }

    /// Brings what is derived from the set and the ledger up to date.
    fn sync(&mut self) {
        for (key, judgement) in self.journals.ledger.iter() {
            if judgement.defines_rule && self.set.find(key).is_none() {
                self.set.insert(key.clone(), written_in_explorer());
            }
        }
        if self.verdicts.len() != self.set.len() {
            self.by_block = self.set.by_block();
        }
        let verdict = |id| self.judgement(id).map(|judgement| judgement.verdict);
        self.verdicts = self.set.ids().map(|id| verdict(id).unwrap_or_default()).collect();
        let candidates = || self.set.ids().filter(|&id| self.is_candidate(id));
        let lessons = Lessons::new(candidates().map(|id| (self.set.key(id), self.verdict(id))));
        let undecided = candidates().filter(|&id| self.verdict(id) == Verdict::Undecided);
        self.sunk =
            undecided.filter_map(|id| Some((id, lessons.sinking(self.set.key(id))?))).collect();
    }

    pub fn sinking(&self, id: RuleId) -> Option<Sinking> {
        self.sunk.get(&id).copied()
    }

    pub fn set(&self) -> &RuleSet {
        &self.set
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> + Clone {
        self.by_block.keys()
    }

    pub fn rules_of(&self, block: &Block) -> &[RuleId] {
        self.by_block.get(block).map_or(&[], Vec::as_slice)
    }

    /// All the rules of `scope`, resolved against `alphabet`, and a stepper for those of `basis`.
    pub fn compile(
        &self,
        basis: Basis,
        alphabet: &OrderedSet<Signature>,
        scope: &Scope,
    ) -> (Protocol, Stepper) {
        let mut ids: Vec<RuleId> =
            scope.blocks().flat_map(|block| self.rules_of(&block)).copied().collect();
        ids.sort_unstable();
        let protocol = Protocol::new(alphabet, ids.iter().map(|&id| (id, self.set.rule(id))));
        let stepper = protocol.stepper(scope, self.policy.mode, |rule| self.counts(basis, rule));
        (protocol, stepper)
    }

    /// The stepper that [`Self::compile`] would give after `decisions`.
    pub fn stepper_after(
        &self,
        basis: Basis,
        decisions: &[Decision],
        alphabet: &OrderedSet<Signature>,
        scope: &Scope,
    ) -> Stepper {
        let is_decided =
            |rule: RuleId| decisions.iter().any(|decision| decision.key == *self.set.key(rule));
        let kept = scope
            .blocks()
            .flat_map(|block| self.rules_of(&block))
            .filter(|&&id| self.counts(basis, id) && !is_decided(id));
        let accepted = decisions
            .iter()
            .filter(|decision| decision.verdict.accepts() && scope.has(&decision.key.block));
        let rules: Vec<&Rule> = kept
            .map(|&id| self.set.rule(id))
            .chain(accepted.map(|decision| &decision.key.rule))
            .collect();
        Protocol::new(alphabet, (0..).map(RuleId).zip(rules)).stepper(
            scope,
            self.policy.mode,
            |_| true,
        )
    }

    /// The rules as they would be after `decisions`, which are not saved.
    pub fn supposing(&self, decisions: &[Decision]) -> Self {
        let mut book = self.clone();
        for Decision { key, verdict, .. } in decisions {
            let id = book
                .set
                .find(key)
                .unwrap_or_else(|| book.set.insert(key.clone(), written_in_explorer()));
            book.verdicts.resize(book.set.len(), Verdict::Undecided);
            book.verdicts[id.0] = *verdict;
        }
        book.by_block = book.set.by_block();
        book
    }

    fn judgement(&self, id: RuleId) -> Option<&Judgement> {
        let key = self.set.key(id);
        let may_be_older = matches!(self.set.info(id).origin, Origin::Pack(_))
            && self.journals.ledger.iter().next().is_some();
        self.journals
            .ledger
            .get(key)
            .or_else(|| may_be_older.then(|| self.journals.ledger.get(&earlier_key(key)))?)
    }

    pub fn verdict(&self, id: RuleId) -> Verdict {
        self.verdicts[id.0]
    }

    /// Every verdict on the type, also on rules that are not loaded.
    pub fn verdicts_on(&self, type_name: &str) -> impl Iterator<Item = (&Rule, Verdict)> {
        let decided = self
            .journals
            .ledger
            .iter()
            .filter(|(_, judgement)| judgement.verdict != Verdict::Undecided);
        decided
            .filter(move |(key, _)| key.block == Block::unnamed(type_name))
            .map(|(key, judgement)| (&key.rule, judgement.verdict))
    }

    pub fn note(&self, id: RuleId) -> &str {
        self.judgement(id).map_or("", |judgement| &judgement.note)
    }

    pub fn is_candidate(&self, id: RuleId) -> bool {
        self.set.info(id).weights.is_some()
    }

    /// False for a rule that was written in the explorer and then taken back.
    pub fn exists(&self, id: RuleId) -> bool {
        self.set.info(id).origin != Origin::Journal || self.verdict(id) != Verdict::Undecided
    }

    pub fn in_force(&self, id: RuleId) -> bool {
        match self.verdict(id) {
            Verdict::Undecided => {
                self.exists(id) && !(self.policy.accepted_only && self.is_candidate(id))
            }
            verdict => verdict.accepts(),
        }
    }

    pub fn counts(&self, basis: Basis, id: RuleId) -> bool {
        self.in_force(id) && !(basis == Basis::Exported && self.is_undecided_candidate(id))
    }

    pub fn is_undecided_candidate(&self, id: RuleId) -> bool {
        self.verdict(id) == Verdict::Undecided && self.is_candidate(id)
    }

    pub fn undecided_count(&self) -> usize {
        self.set.ids().filter(|&id| self.is_undecided_candidate(id)).count()
    }

    /// `android.rules:26`.
    pub fn origin_text(&self, id: RuleId) -> String {
        match &self.set.info(id).origin {
            Origin::Pack(pack) => format!("built in: {}", pack.name),
            Origin::File { name, line } => format!("{name}:{line}"),
            Origin::Journal => "kept in the journal".to_owned(),
            Origin::Mined => "mined in the explorer".to_owned(),
        }
    }

    pub fn rules_in_force(&self, block: &Block) -> impl Iterator<Item = RuleId> + Clone + use<'_> {
        self.rules_of(block).iter().copied().filter(|&id| self.in_force(id))
    }

    /// The names of the rules files; none if the built-in rules apply.
    pub fn file_names(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| &*file.name)
    }

    /// What to say when no slice has a rule.
    pub fn nothing_checked(&self) -> String {
        let files = Vec::from_iter(self.file_names()).join(", ");
        let rule = if files.is_empty() {
            "built-in rule".to_owned()
        } else {
            format!("rule in force from {files}")
        };
        format!("nothing was checked: no {rule} applies to these traces")
    }

    fn mined(&self) -> impl Iterator<Item = RuleId> {
        self.set.ids().filter(|&id| self.set.info(id).origin == Origin::Mined)
    }

    pub fn mined_count(&self) -> usize {
        self.mined().count()
    }

    pub(super) fn add_candidates(&mut self, harvest: Harvest) {
        for MinedBlock { block, roles, candidates } in harvest.blocks {
            roles.into_iter().for_each(|role| self.set.add_role(block.clone(), role));
            for Candidate { rule, weights, support } in candidates {
                let info =
                    RuleInfo { weights: Some(weights), reason: support, origin: Origin::Mined };
                self.set.insert(RuleKey { block: block.clone(), rule }, info);
            }
        }
        self.sync();
    }

    /// The mined candidates are now in the file `rules`.
    pub(super) fn house_mined(&mut self, rules: &Path) -> Result<(), Problem> {
        self.saved = self.mined().map(|id| self.set.key(id).clone()).collect();
        let mined = self.saved.clone();
        self.with_journals(|journals| journals.house(&mined, rules))
    }

    /// How many mined candidates would be lost by quitting. One with a saved verdict is in the journal.
    pub fn unsaved_candidates(&self) -> usize {
        let has_journal = self.journals.ledger.unsaved_count() == 0;
        let is_lost = |&id: &RuleId| {
            let verdict = self.verdict(id);
            let is_kept = verdict == Verdict::Rejected || (verdict.accepts() && has_journal);
            !is_kept && !self.saved.contains(self.set.key(id))
        };
        self.mined().filter(is_lost).count()
    }

    pub fn journals(&self) -> &Journals {
        &self.journals
    }

    /// The rules files and journals.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().filter_map(Input::path).chain(self.journals.ledger.paths())
    }

    /// Saves `decisions` and applies them, as one step of undo.
    pub(super) fn decide(&mut self, decisions: Vec<Decision>) -> Result<(), Problem> {
        // Another explorer may have written a note that is to be kept.
        self.journals.ledger.refresh()?;
        let change = |Decision { key, verdict, note }| {
            let in_file = self.set.find(&key).is_some_and(|id| {
                matches!(self.set.info(id).origin, Origin::File { .. } | Origin::Pack(_))
            });
            let note = note
                .or_else(|| self.journals.ledger.get(&key).map(|known| known.note.clone()))
                .unwrap_or_default();
            self.journals.change(
                &self.set,
                key,
                Judgement { verdict, note, defines_rule: !in_file },
            )
        };
        let changes = decisions.into_iter().map(change).collect();
        self.with_journals(|journals| journals.ledger.record(changes))
    }

    pub(super) fn with_journals<T>(&mut self, change: impl FnOnce(&mut Journals) -> T) -> T {
        let result = change(&mut self.journals);
        self.sync();
        result
    }
}

fn written_in_explorer() -> RuleInfo {
    RuleInfo { weights: None, reason: String::new(), origin: Origin::Journal }
}

/// The key of a built-in rule in a journal from before protocols, `after` and `throws`.
fn earlier_key(RuleKey { block, rule }: &RuleKey) -> RuleKey {
    let trigger =
        rule.trigger.as_ref().map(|trigger| Pattern::from(&trigger.shape().at(Moment::Start)));
    RuleKey {
        block: Block::unnamed(&block.type_name),
        rule: Rule { trigger, throws: Arc::default(), may_return: false, ..rule.clone() },
    }
}

fn parse(files: &[Input]) -> Result<(RuleSet, Arc<Hierarchy>), Vec<Problem>> {
    let (mut set, mut errors) =
        (if files.is_empty() { rules::all_packs() } else { RuleSet::default() }, Vec::new());
    for file in files {
        match file.stream(&ByteCount::default()) {
            Ok(stream) => errors.extend(rules::parse_file(&file.name, stream, &mut set)),
            Err(problem) => errors.push(problem),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let hierarchy = plan::hierarchy(&set).map_err(|problem| vec![problem])?;
    Ok((set, Arc::new(hierarchy)))
}
