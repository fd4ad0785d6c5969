//! A rule that is being typed.

use super::completion::completions;
use crate::base::scanner::SyntaxError;
use crate::base::{OrderedSet, Problem};
use crate::rules::{Rule, RuleKey, parse_rule};
use crate::slice::{Block, Pattern, Signature, Word, means};
use crate::triage::Verdict;
use crate::tui::look::{Rich, Role, highlight};
use crate::tui::shared::marks::consequence_line;
use crate::tui::widgets::{Advice, Completion};
use crate::workspace::{Decision, Rulebook, TypeCheck, Workspace};

const MOST_COMPLETIONS: usize = 50;

pub struct Draft {
    block: Block,
    replaces: Option<RuleKey>,
}

impl Draft {
    /// For a named protocol's own block, or else that of the group's very type.
    pub fn new(workspace: &Workspace, group: usize) -> Self {
        let group = &workspace.check(group).group;
        let is_own =
            |block: &Block| block.protocol.is_some() || means(&block.type_name, &group.name);
        let own = group.scope.blocks().find(is_own);
        Self { block: own.unwrap_or_else(|| Block::unnamed(&group.name)), replaces: None }
    }

    pub fn replacing(key: &RuleKey) -> Self {
        Self { block: key.block.clone(), replaces: Some(key.clone()) }
    }

    /// What saving `text` comes to; nothing if it is the rule as it was.
    pub fn decisions(&self, book: &Rulebook, text: &str) -> Result<Vec<Decision>, Problem> {
        let rule = self.parse(book, text).map_err(|error| {
            Problem::general(format!("column {}: {}; {}", error.column, error.cause, error.hint))
        })?;
        Ok(self.replacement(rule))
    }

    /// Input files are never written, so an edit rejects the old rule and accepts the new.
    fn replacement(&self, rule: Rule) -> Vec<Decision> {
        let new = RuleKey { block: self.block.clone(), rule };
        if self.replaces.as_ref() == Some(&new) {
            return Vec::new();
        }
        let old = self.replaces.clone().map(|key| (key, Verdict::Rejected));
        let both = old.into_iter().chain([(new, Verdict::Accepted)]);
        both.map(|(key, verdict)| Decision { key, verdict, note: None }).collect()
    }

    fn parse(&self, book: &Rulebook, text: &str) -> Result<Rule, SyntaxError> {
        let (rule, set, block) = (parse_rule(text)?, book.set(), &self.block);
        let missing = rule.patterns().flat_map(|pattern| set.missing_roles(block, pattern)).next();
        missing.map_or(Ok(()), |name| Err(set.no_such_role(block, name, text)))?;
        Ok(rule)
    }

    /// All that the slices of the block show, and the plain slices of their types.
    fn signatures(&self, workspace: &Workspace) -> OrderedSet<Signature> {
        let checks = workspace.checks();
        let covered = || checks.covered_by(&self.block).map(|group| &checks[group]);
        let types: Vec<&str> =
            covered().map(|check| &*check.group.name).chain([&*self.block.type_name]).collect();
        let is_plain = |check: &&TypeCheck| {
            check.group.scope.protocol.is_none() && types.contains(&&*check.group.name)
        };
        let plain = checks.iter().filter(is_plain).flat_map(|check| &check.group.alphabet);
        covered().flat_map(|check| &check.protocol.signatures).chain(plain).cloned().collect()
    }

    /// What is wrong with `text`, or what it would do; and how it could go on.
    pub fn advise(&self, workspace: &Workspace, text: &str) -> Advice {
        let (book, signatures) = (workspace.book(), self.signatures(workspace));
        let (start, options) = completions(text, &signatures);
        let completion = |option: String| Completion {
            label: highlight::rule(option.trim()),
            text: format!("{}{option}", &text[..start]),
        };
        let completions =
            Vec::from_iter(options.into_iter().take(MOST_COMPLETIONS).map(completion));
        let remark = match self.parse(book, text) {
            Err(_) if !completions.is_empty() => {
                Rich::new(Role::Faint, format!("A rule for {}; Tab completes", self.block))
            }
            Err(error) => {
                Rich::new(Role::Warning, format!("column {}: {}", error.column, error.cause))
                    .text(Role::Text, format!("; {}", error.hint))
            }
            Ok(rule) if let Some(unseen) = self.unseen(book, &rule, &signatures) => {
                Rich::new(Role::Warning, format!("{unseen} matches nothing loaded"))
            }
            Ok(rule) => match workspace.impact_of(&self.replacement(rule)) {
                Some(consequence) => {
                    Rich::from("Accepting it ").join(consequence_line(consequence))
                }
                None => Rich::from("Enter accepts it, and slices the traces again"),
            },
        };
        Advice { remark, completions }
    }

    /// A pattern of `rule` that matches none of `signatures`, although it should.
    fn unseen(
        &self,
        book: &Rulebook,
        rule: &Rule,
        signatures: &OrderedSet<Signature>,
    ) -> Option<Pattern> {
        let is_role = |word: &Word| {
            self.block.protocol.as_ref().is_some_and(|name| book.set().has_role(name, word.text()))
        };
        let is_unseen = |pattern: &&Pattern| {
            // A call that has the object only in a role or as its result is in no plain slice.
            let result = pattern.shape().parts().result();
            let is_returned = result.is_some_and(|result| result.shown == Word::This);
            let is_known = |known: &Signature| {
                pattern.matches_call(known)
                    || (pattern.matches_method(known.method()) && !pattern.is_plain())
            };
            !is_returned && !pattern.words().any(is_role) && !signatures.iter().any(is_known)
        };
        rule.patterns().find(is_unseen).cloned()
    }
}
