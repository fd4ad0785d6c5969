//! Gives verdicts and takes them back. None shows before it is on disk, unless saving is waived.

use std::path::{Path, PathBuf};

use crate::base::{Problem, save, text::count};
use crate::rules::{Mode, RuleKey};
use crate::triage::{Reversed, Verdict};
use crate::tui::component::{
    Fact, Mover, Offer, Outbox, Request, Ruling, RulingKind, Stage, Target, Tool,
};
use crate::tui::keys::Action;
use crate::tui::look::{Rich, Role};
use crate::tui::shared::{marks::problem_line, paths::typed_path};
use crate::tui::widgets::{Answer, Dialog, Page, Prompt};
use crate::workspace::{Checks, Decision, Rulebook, Workspace};

/// Whether verdicts reach the disk.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Saving {
    /// They do, or the user will be asked before one is lost.
    Expected,
    /// The journal cannot be written, as the user is told until they choose another.
    Blocked(Problem),
    /// They stay in memory: on the samples, or because the user said so.
    Waived,
}

/// Where a verdict that cannot be saved should go.
#[derive(Clone)]
enum Refuge {
    Journal(PathBuf),
    JournalToBeNamed,
    Memory,
}

pub struct Verdicts {
    saving: Saving,
    offer: Offer<(Refuge, Ruling)>,
    /// Waits for the name of a journal.
    held_back: Option<Ruling>,
}

impl Verdicts {
    pub fn new(book: &Rulebook) -> Self {
        let saving = book.journals().blocked().map_or(Saving::Expected, Saving::Blocked);
        Self { saving, offer: Offer::default(), held_back: None }
    }

    /// Without a journal, it keeps the verdicts in memory and does not ask.
    pub fn for_practice(book: &Rulebook) -> Self {
        match book.journals().main_path() {
            Some(_) => Self::new(book),
            None => Self { saving: Saving::Waived, ..Self::new(book) },
        }
    }

    fn decide(&mut self, ruling: &Ruling, stage: &mut Stage, out: &mut Outbox) {
        let (decisions, before) = (&ruling.decisions, Figures::of(stage.workspace()));
        let Some(last) = decisions.last() else { return };
        let book = stage.workspace().book();
        let obstacle = book
            .journals()
            .obstacle(book.set(), &last.key)
            .filter(|_| self.saving != Saving::Waived);
        let decide = |workspace: &mut Workspace| workspace.decide(decisions.to_vec());
        if let Some(problem) =
            obstacle.or_else(|| stage.change(Mover::Ruling(ruling), decide).err())
        {
            return self.hold_back(ruling, &problem, stage.workspace().book(), out);
        }
        let is_mixed = decisions.iter().any(|decision| decision.verdict != last.verdict);
        let (what, number) = match last.verdict {
            _ if ruling.kind == RulingKind::Note => ("Noted", 1),
            _ if is_mixed => ("Changed to", 1),
            Verdict::Undecided => ("Reopened", decisions.len()),
            Verdict::Accepted => ("Accepted", decisions.len()),
            Verdict::Direct => ("Accepted as direct", decisions.len()),
            Verdict::Rejected => ("Rejected", decisions.len()),
        };
        out.notice = Some(report(what, &last.key, number, before, stage.workspace()));
    }

    /// Asks where verdicts should go, before one is lost.
    fn hold_back(
        &mut self,
        ruling: &Ruling,
        obstacle: &Problem,
        book: &Rulebook,
        out: &mut Outbox,
    ) {
        let mut page = Page::of_prose(Role::Warning, obstacle.headline());
        page.prose(Rich::from(
            "The verdict is not applied yet. To start with another journal, use --triage FILE.",
        ));
        page.gap();
        let mut add = |text: &str, refuge| page.line(Rich::from(text).to((refuge, ruling.clone())));
        if let Some(path) = suggested_journal(book) {
            add(&format!("Save verdicts to ./{}", path.display()), Refuge::Journal(path));
        }
        add("Name a file to save them to…", Refuge::JournalToBeNamed);
        add("Go on without saving", Refuge::Memory);
        out.show(Dialog::question("Where should verdicts go?", self.offer.make(page)));
    }

    fn take_refuge(&mut self, refuge: Refuge, ruling: Ruling, stage: &mut Stage, out: &mut Outbox) {
        let result = match refuge {
            Refuge::Journal(path) => self.redirect(Some(&path), stage),
            Refuge::Memory => self.redirect(None, stage),
            Refuge::JournalToBeNamed => {
                self.held_back = Some(ruling);
                return ask_for_journal(stage.workspace().book(), out);
            }
        };
        match result {
            Ok(()) => self.decide(&ruling, stage, out),
            Err(problem) => out.complain(&problem),
        }
    }

    fn redirect(&mut self, journal: Option<&Path>, stage: &mut Stage) -> Result<(), Problem> {
        stage.change(Mover::User, |workspace| workspace.redirect_verdicts(journal))?;
        self.saving = if journal.is_some() { Saving::Expected } else { Saving::Waived };
        Ok(())
    }
}

/// Undo or redo, with the words for it.
struct Reversal {
    apply: fn(&mut Workspace) -> Result<Reversed, Problem>,
    verb: &'static str,
    done: &'static str,
}

const UNDO: Reversal = Reversal { apply: Workspace::undo, verb: "undo", done: "Undone" };
const REDO: Reversal = Reversal { apply: Workspace::redo, verb: "redo", done: "Redone" };

impl Reversal {
    fn run(&self, stage: &mut Stage, out: &mut Outbox) {
        let before = Figures::of(stage.workspace());
        let Reversed { rules, overruled } = match stage.change(Mover::User, self.apply) {
            Ok(reversed) => reversed,
            Err(problem) => return out.complain(&problem),
        };
        let (workspace, book) = (stage.workspace(), stage.workspace().book());
        let Some(first) = rules.first().or(overruled.first()) else {
            return out.say(format!("There is nothing to {}.", self.verb));
        };
        let rule = book.set().find(first).filter(|&rule| book.exists(rule));
        out.requests.extend(rule.map(|rule| Request::Point(Target::Rule(rule))));
        let kept = || format!("someone else has since judged {}", count(overruled.len(), "rule"));
        out.notice = Some(match (rules.len(), overruled.len()) {
            (0, _) => Rich::new(Role::Warning, format!("Left as it is: {}.", kept())),
            (number, 0) => report(self.done, first, number, before, workspace),
            _ => Rich::new(Role::Warning, format!("{} in part: {}.", self.done, kept())),
        });
    }
}

/// How many slices are stuck under the rules in force, and under those that would be exported.
#[derive(Clone, Copy)]
struct Figures {
    in_force: usize,
    exported: usize,
}

impl Figures {
    fn of(workspace: &Workspace) -> Self {
        let stuck = |checks: &Checks| checks.tally().stuck + checks.tally().in_doubt;
        let in_force = stuck(workspace.checks());
        Self { in_force, exported: workspace.exported().map_or(in_force, stuck) }
    }
}

fn report(
    what: &str,
    key: &RuleKey,
    number: usize,
    before: Figures,
    workspace: &Workspace,
) -> Rich {
    let line = Rich::marked(Role::Heading, format!("{what}: "));
    let line = if number == 1 {
        line.rule(&key.rule)
    } else {
        line.text(Role::Text, count(number, "rule"))
    };
    let now = Figures::of(workspace);
    let (label, was, now) = match (before.in_force != now.in_force, before.exported != now.exported)
    {
        (true, _) if workspace.tally().in_doubt > 0 => {
            ("stuck or in doubt", before.in_force, now.in_force)
        }
        (true, _) => ("stuck", before.in_force, now.in_force),
        (false, true) => ("stuck in the export", before.exported, now.exported),
        (false, false) => return line,
    };
    line.aside().fixed(Role::Heading, format!("{label} {was} → {now}"))
}

/// A journal in the working folder.
fn suggested_journal(book: &Rulebook) -> Option<PathBuf> {
    let current = book.journals().main_path();
    let path =
        PathBuf::from(current.and_then(Path::file_name).unwrap_or("lifestate.triage".as_ref()));
    (save::check_writable(&path).is_ok() && Some(&*path) != current).then_some(path)
}

fn ask_for_journal(book: &Rulebook, out: &mut Outbox) {
    let suggestion = suggested_journal(book).unwrap_or_default();
    out.ask(Prompt::new(Action::Journal, "Save verdicts to: ", &suggestion.to_string_lossy()));
}

fn set_policy(mode: Mode, accepted_only: bool, stage: &mut Stage, out: &mut Outbox) {
    stage.apply(Mover::User, |workspace| workspace.set_policy(mode, accepted_only));
    let mode = if mode == Mode::Closed { "closed" } else { "open" };
    let key = stage.scene().key(Action::ToggleAccepted);
    out.say(match accepted_only {
        true => format!("Stepping is {mode}, without candidates; {key} brings them back."),
        false => format!("Stepping is {mode}, with undecided candidates."),
    });
}

impl Tool for Verdicts {
    fn handle(&mut self, request: &Request, stage: &mut Stage, out: &mut Outbox) -> bool {
        let book = stage.workspace().book();
        let (mode, accepted_only) = (book.policy.mode, book.policy.accepted_only);
        match *request {
            Request::Decide(ref ruling) => self.decide(ruling, stage, out),

            Request::Act(action) if let Some(verdict) = action.verdict() => {
                if let Some(rule) = stage.require_rule(out) {
                    out.request(RulingKind::Verdict.of([Decision::on(book, rule, verdict)]));
                }
            }
            Request::Act(Action::Undo) => UNDO.run(stage, out),
            Request::Act(Action::Redo) => REDO.run(stage, out),
            Request::Act(Action::Journal) => ask_for_journal(book, out),
            Request::Act(Action::ToggleAccepted) => set_policy(mode, !accepted_only, stage, out),
            Request::Act(Action::ToggleClosed) => {
                let other = if mode == Mode::Open { Mode::Closed } else { Mode::Open };
                set_policy(other, accepted_only, stage, out);
            }
            _ if let Some((refuge, ruling)) = self.offer.picked(request) => {
                self.take_refuge(refuge, ruling, stage, out)
            }
            _ => return false,
        }
        true
    }

    fn submit(
        &mut self,
        answer: Answer<'_>,
        stage: &mut Stage,
        out: &mut Outbox,
    ) -> Result<(), Problem> {
        let path = typed_path(answer.text)?;
        self.redirect(Some(&path), stage)?;
        out.say(format!("Verdicts now go to {}.", path.display()));
        out.requests.extend(self.held_back.take().map(Request::Decide));
        Ok(())
    }

    fn cancel(&mut self, _: &mut Stage) {
        self.held_back = None;
    }

    fn offers(&self, action: Action, stage: &Stage) -> Option<bool> {
        match action {
            Action::Undo => Some(stage.workspace().book().journals().ledger.can_undo()),
            _ => action.verdict().map(|_| stage.rule_at_hand().is_some()),
        }
    }

    fn facts(&self, stage: &Stage) -> Vec<Fact> {
        let is_urgent = match self.saving {
            Saving::Expected => return Vec::new(),
            Saving::Blocked(_) => true,
            Saving::Waived => stage.workspace().book().journals().ledger.can_undo(),
        };
        vec![Fact { is_urgent, ..Fact::new(Role::Warning, "not saving") }]
    }

    fn status(&self, _: &Stage) -> Option<Rich> {
        let Saving::Blocked(problem) = &self.saving else { return None };
        Some(problem_line(problem).fixed(Role::Text, "; use --triage FILE"))
    }
}
