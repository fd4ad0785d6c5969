//! Changes to the rules beyond a single verdict: writing, repairing, noting, bulk, export.

use std::path::Path;

use crate::base::scanner::SyntaxError;
use crate::base::{OrderedSet, Problem, text::count};
use crate::rules::{Mode, Rule, RuleKey, parse_rule};
use crate::slice::{Block, Pattern, Signature, Word, means};
use crate::triage::Verdict;
use crate::tui::app::App;
use crate::tui::dialog::Dialog;
use crate::tui::keys::Action;
use crate::tui::layout::View;
use crate::tui::list::{Link, Page};
use crate::tui::look::{Rich, Role, highlight};
use crate::tui::prompt::{Completion, Purpose};
use crate::tui::triage::editor;
use crate::workspace::{Decision, Repair, TypeCheck, repairs};

impl App {
    pub(super) fn ask_for_note(&mut self) {
        if let Some(rule) = self.require_rule() {
            let book = self.workspace.book();
            let (key, note) = (book.set().key(rule).clone(), book.note(rule).to_owned());
            self.ask(Purpose::Note(key), &note);
        }
    }

    pub(super) fn save_note(&mut self, key: RuleKey, note: &str) {
        let book = self.workspace.book();
        let verdict = book.set().find(&key).map(|rule| book.verdict(rule)).unwrap_or_default();
        self.decide(vec![Decision { key, verdict, note: Some(note.to_owned()) }]);
    }

    pub(super) fn ask_for_new_rule(&mut self) {
        match self.selected_type() {
            Some(group) => self
                .ask(Purpose::Rule { block: self.block_for_new_rule(group), replaces: None }, ""),
            None => self
                .say(format!("Select a type first; {} lists them.", self.key(Action::ShowTypes))),
        }
    }

    /// A named protocol's own block, or else that of the group's very type.
    fn block_for_new_rule(&self, group: usize) -> Block {
        let group = &self.workspace.check(group).group;
        let mut blocks = group.scope.blocks();
        let own =
            blocks.find(|block| block.protocol.is_some() || means(&block.type_name, &group.name));
        own.unwrap_or_else(|| Block::unnamed(&group.name))
    }

    /// All that the slices of `block` show, and the plain slices of their types.
    fn signatures_for(&self, block: &Block) -> OrderedSet<Signature> {
        let checks = self.workspace.checks();
        let types: Vec<&str> = checks
            .covered_by(block)
            .map(|group| &*checks[group].group.name)
            .chain([&*block.type_name])
            .collect();
        let is_plain = |check: &&TypeCheck| {
            check.group.scope.protocol.is_none() && types.contains(&&*check.group.name)
        };
        let own = checks.covered_by(block).flat_map(|group| &checks[group].protocol.signatures);
        own.chain(checks.iter().filter(is_plain).flat_map(|check| &check.group.alphabet))
            .cloned()
            .collect()
    }

    fn parse_rule_for(&self, block: &Block, text: &str) -> Result<Rule, SyntaxError> {
        let (rule, set) = (parse_rule(text)?, self.workspace.book().set());
        let missing = rule.patterns().flat_map(|pattern| set.missing_roles(block, pattern)).next();
        missing.map_or(Ok(()), |name| Err(set.no_such_role(block, name, text)))?;
        Ok(rule)
    }

    pub(super) fn ask_to_edit_rule(&mut self) {
        if let Some(rule) = self.require_rule() {
            let key = self.workspace.book().set().key(rule).clone();
            self.ask(
                Purpose::Rule { block: key.block.clone(), replaces: Some(key.clone()) },
                &key.rule.to_string(),
            );
        }
    }

    /// What is wrong with `text`, or what it would do; and how it could go on.
    pub(super) fn advise_on_rule(
        &self,
        block: &Block,
        replaces: Option<&RuleKey>,
        text: &str,
    ) -> (Rich, Vec<Completion>) {
        let signatures = self.signatures_for(block);
        let (start, options) = editor::completions(text, &signatures);
        let completion = |option: String| Completion {
            label: highlight::rule(option.trim()),
            text: format!("{}{option}", &text[..start]),
        };
        let completions: Vec<Completion> = options.into_iter().take(50).map(completion).collect();
        let remark = match self.parse_rule_for(block, text) {
            Err(_) if !completions.is_empty() => {
                Rich::new(Role::Faint, format!("A rule for {block}; Tab completes"))
            }
            Err(error) => {
                Rich::new(Role::Warning, format!("column {}: {}", error.column, error.cause))
                    .text(Role::Text, format!("; {}", error.hint))
            }
            Ok(rule) => {
                // A call that has the object only in a role or as its result is in no plain slice.
                let is_role = |word: &Word| {
                    block
                        .protocol
                        .as_ref()
                        .is_some_and(|name| self.workspace.book().set().has_role(name, word.text()))
                };
                let is_unseen = |pattern: &&Pattern| {
                    let is_returned = pattern
                        .shape()
                        .parts()
                        .result()
                        .is_some_and(|result| result.shown == Word::This);
                    let is_known = |known: &Signature| {
                        pattern.matches_call(known)
                            || (pattern.matches_method(known.method()) && !pattern.is_plain())
                    };
                    !is_returned
                        && !pattern.words().any(is_role)
                        && !signatures.iter().any(is_known)
                };
                let unseen = rule
                    .patterns()
                    .find(is_unseen)
                    .map(|unseen| format!("{unseen} matches nothing loaded"));
                let key = RuleKey { block: block.clone(), rule };
                match unseen {
                    Some(warning) => Rich::new(Role::Warning, warning),
                    None => Rich::new(
                        Role::Text,
                        match self.workspace.impact_of(&replacement(replaces.cloned(), key)) {
                            Some(impact) => format!("Enter accepts it, which {impact}"),
                            None => "Enter accepts it, and slices the traces again".to_owned(),
                        },
                    ),
                }
            }
        };
        (remark, completions)
    }

    pub(super) fn write_rule(
        &mut self,
        block: Block,
        replaces: Option<RuleKey>,
        text: &str,
    ) -> Result<(), Problem> {
        let rule = self.parse_rule_for(&block, text).map_err(|error| {
            Problem::general(format!("column {}: {}; {}", error.column, error.cause, error.hint))
        })?;
        let key = RuleKey { block, rule };
        if replaces.as_ref() == Some(&key) {
            self.say("The rule is unchanged.");
            return Ok(());
        }
        self.decide(replacement(replaces, key.clone()));
        if let Some(rule) = self
            .workspace
            .book()
            .set()
            .find(&key)
            .filter(|_| self.view == View::Triage && self.dialog.is_none())
        {
            self.show_rule(rule);
        }
        Ok(())
    }

    pub(super) fn confirm_all(&mut self, verdict: Verdict) {
        let book = self.workspace.book();
        let changed: Vec<_> = self
            .rules
            .rules
            .iter()
            .copied()
            .filter(|&rule| book.verdict(rule) != verdict)
            .collect();
        if changed.is_empty() {
            return self.say("No listed rule would change.");
        }
        let (verb, rules) =
            (if verdict.accepts() { "Accept" } else { "Reject" }, count(changed.len(), "rule"));
        let scope = if self.filter_text().is_empty() {
            "No filter is set, so this is every rule.".to_owned()
        } else {
            format!("The filter is {}.", self.filter_text())
        };
        let mut page = Page::of_prose(
            Role::Text,
            format!("{scope} {} undoes it in one step.", self.key(Action::Undo)),
        );
        let overruled =
            changed.iter().filter(|&&rule| book.verdict(rule) != Verdict::Undecided).count();
        if overruled > 0 {
            page.prose(Rich::new(
                Role::Warning,
                format!("This replaces {}.", count(overruled, "earlier verdict")),
            ));
        }
        page.gap();
        let decisions = changed
            .iter()
            .map(|&rule| Decision { key: book.set().key(rule).clone(), verdict, note: None })
            .collect();
        page.line(Rich::new(Role::Text, format!("{verb} {rules}")).to(Link::Decide(decisions)));
        page.line(Rich::new(Role::Text, "Cancel").to(Link::Nothing));
        self.show(Dialog::new(format!("{verb} all listed?"), page));
    }

    pub(super) fn offer_repairs(&mut self) {
        let Some(at) = self
            .current_slice()
            .filter(|&at| self.workspace.status(at).is_some_and(|status| status.is_stuck()))
        else {
            return self.say("This slice is not stuck, so there is nothing to repair.");
        };
        let found = repairs(self.workspace.book(), self.workspace.checks(), at);
        let mut page = Page::of_prose(
            Role::Faint,
            if found.is_empty() {
                "No small change gets the slice past its step."
            } else {
                "If the rules are at fault, each of these gets the slice past its step."
            },
        );
        for Repair { decisions, impact } in found {
            let (link, role) = (
                Link::Decide(decisions.clone().into()),
                if impact.sticks > 0 { Role::Removed } else { Role::Added },
            );
            let change = |decision: &Decision| {
                Rich::marked(Role::Key, format!("{:7}", Repair::verb(decision)))
                    .rule(&decision.key.rule)
            };
            page.line(
                change(&decisions[0])
                    .aside()
                    .fixed(role, format!("frees {} · sticks {}", impact.frees, impact.sticks))
                    .to(link),
            );
            decisions[1..].iter().for_each(|decision| {
                page.line(Rich::marked(Role::Faint, "  and ").join(change(decision)))
            });
        }
        self.show(Dialog::new("Repairs", page));
    }

    pub(super) fn export(&mut self, path: &Path) -> Result<(), Problem> {
        let (text, rules) = self.workspace.book().export();
        if rules == 0 {
            return Err(Problem::general("there is no plain or accepted rule to export"));
        }
        self.workspace.write(path, &text)?;
        self.say(format!("Exported {} to {}.", count(rules, "rule"), path.display()));
        Ok(())
    }

    pub(super) fn toggle_policy(&mut self, flips_mode: bool) {
        let policy = &self.workspace.book().policy;
        let is_closed = (policy.mode == Mode::Closed) != flips_mode;
        let accepted_only = policy.accepted_only == flips_mode;
        let mode = if is_closed { Mode::Closed } else { Mode::Open };
        self.change_workspace(|workspace| workspace.set_policy(mode, accepted_only));
        self.rules_changed();
        self.say(format!(
            "Stepping is {}, {} undecided candidates.",
            if is_closed { "closed" } else { "open" },
            if accepted_only { "without" } else { "with" }
        ));
    }
}

/// Input files are never written, so an edit rejects the old rule and accepts the new.
fn replacement(old: Option<RuleKey>, new: RuleKey) -> Vec<Decision> {
    let decisions =
        old.map(|key| (key, Verdict::Rejected)).into_iter().chain([(new, Verdict::Accepted)]);
    decisions.map(|(key, verdict)| Decision { key, verdict, note: None }).collect()
}
