//! The Findings view: what went wrong in all the recordings, the gravest first.

mod details;
mod list;
mod predictions;

use ratatui::layout::Constraint::{Fill, Percentage};
use ratatui::layout::Rect;
use serde::{Deserialize, Serialize};

use self::list::Entry;
use crate::base::Set;
use crate::tui::component::{
    Arrival, Bookmark, Door, Outbox, Paned, Request, Scene, Selection, Surface, Target, Update,
    View,
};
use crate::tui::keys::{Action, ViewId};
use crate::tui::shared::glossary::{self, Legend};
use crate::tui::shared::names::{CallName, SourceName};
use crate::tui::widgets::layout::{WIDE, columns};
use crate::tui::widgets::{Cursor, Deck, Item, Listing};
use crate::workspace::{Incident, Prediction};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    List,
    Details,
}

#[derive(Default, Serialize, Deserialize)]
struct FindingsMark {
    call: Option<(SourceName, CallName)>,
    /// Where the cursor stays if that call is no longer listed.
    line: usize,
}

/// The list as it was last laid out.
struct Lines {
    width: u16,
    items: Vec<Item<Entry>>,
}

pub struct Findings {
    deck: Deck<Pane>,
    /// `None` while it is out of date. It is dear to make, so that waits until it is shown.
    lines: Option<Lines>,
    /// Where the cursor is to go once the lines are made.
    pending: FindingsMark,
    /// The troubles whose incidents are listed, by number.
    unfolded: Set<usize>,
}

impl Findings {
    pub fn new() -> Self {
        Self {
            deck: Deck::new(&[Pane::List]),
            lines: None,
            pending: FindingsMark::default(),
            unfolded: Set::default(),
        }
    }

    fn entry(&self) -> Option<Entry> {
        self.lines.as_ref()?.items.get(self.deck.cursor(Pane::List))?.lead
    }

    fn incident(&self) -> Option<Incident> {
        self.entry()?.incident()
    }

    fn mark(&self, scene: &Scene) -> FindingsMark {
        let name = |Incident { source, row, .. }| {
            let trace = &scene.workspace.sources[source].trace;
            (SourceName::of(&scene.workspace, source), CallName::of(trace, row))
        };
        FindingsMark { call: self.incident().map(name), line: self.deck.cursor(Pane::List) }
    }

    /// Makes the lines if they are out of date, and keeps the cursor on its finding.
    fn lay_out(&mut self, scene: &Scene) {
        let has_details = scene.body.width >= WIDE;
        self.deck.set_order(
            [Pane::List].into_iter().chain(has_details.then_some(Pane::Details)).collect(),
        );
        let width = self.text_area(Pane::List, scene).width;
        let mark = match &self.lines {
            Some(lines) if lines.width == width => return,
            Some(_) => self.mark(scene),
            None => std::mem::take(&mut self.pending),
        };
        let items = list::page(scene, &self.unfolded).lines(width.into());
        let call = mark.call.and_then(|(source, call)| {
            let source = source.find(&scene.workspace)?;
            Some((source, call.find(&scene.workspace.sources[source].trace)?))
        });
        let stops = || {
            (0..items.len()).filter(|&line| items[line].lead.is_some() && !items[line].is_continued)
        };
        let is_marked = |&line: &usize| {
            let incident = items[line].lead.and_then(Entry::incident);
            incident.is_some_and(|incident| Some((incident.source, incident.row)) == call)
        };
        let nearest = || stops().min_by_key(|line| line.abs_diff(mark.line));
        self.deck.set_cursor(Pane::List, stops().find(is_marked).or_else(nearest).unwrap_or(0));
        self.lines = Some(Lines { width, items });
    }

    fn start_over(&mut self, mark: FindingsMark, scene: &Scene) {
        (self.lines, self.pending) = (None, mark);
        self.lay_out(scene);
    }

    /// Lists the incidents of the trouble under the cursor, or hides them. False if nothing changes.
    fn refold(&mut self, change: fn(&mut Set<usize>, usize) -> bool, scene: &Scene) -> bool {
        let Some(Entry::Trouble { number, .. } | Entry::Repeat { number, .. }) = self.entry()
        else {
            return false;
        };
        let trouble = scene.workspace.overview().troubles().nth(number);
        let has_changed = trouble.is_some_and(|trouble| trouble.incidents.len() > 1)
            && change(&mut self.unfolded, number);
        if has_changed {
            let is_its = |item: &Item<Entry>| matches!(item.lead, Some(Entry::Trouble { number: other, .. }) if other == number);
            let line = self.lines.iter().flat_map(|lines| &lines.items).position(is_its);
            self.start_over(FindingsMark { call: None, line: line.unwrap_or(0) }, scene);
        }
        has_changed
    }
}

impl Paned for Findings {
    type Pane = Pane;
    type Lead = Entry;

    fn deck(&self) -> &Deck<Pane> {
        &self.deck
    }

    fn deck_mut(&mut self) -> &mut Deck<Pane> {
        &mut self.deck
    }

    fn layout(&self, body: Rect) -> Vec<(Pane, Rect)> {
        match body.width >= WIDE {
            true => [Pane::List, Pane::Details]
                .into_iter()
                .zip(columns(body, [Percentage(58), Fill(1)]))
                .collect(),
            false => vec![(Pane::List, body)],
        }
    }

    fn listing<'a>(&'a self, pane: Pane, text: Rect, scene: &'a Scene) -> Listing<'a, Entry> {
        let items = self.lines.as_ref().map_or(&[][..], |lines| &lines.items);
        match pane {
            Pane::List => {
                let listing =
                    Listing::new(list::title(scene), items.len(), |line| items[line].clone());
                let cursor = listing.first_stop().map_or(Cursor::Absent, |_| Cursor::OnLeads);
                listing.with_cursor(cursor)
            }
            Pane::Details => details::page(scene, self.entry())
                .listing("Why", text.width.into())
                .with_cursor(Cursor::Absent),
        }
    }

    fn open(&mut self, scene: &Scene, out: &mut Outbox) {
        match (self.entry(), self.incident()) {
            (Some(Entry::Prediction(crash)), _) => {
                let play =
                    |prediction: &Prediction| Request::Play(prediction.scenario.clone().into());
                out.requests.extend(predictions::get(scene, crash).map(play));
            }
            (_, Some(incident)) => out.request(Target::Incident(incident)),
            (Some(_), None) => out.request(Request::Act(Action::Messages)),
            (None, None) => {}
        }
    }

    fn cursor_moved(&mut self, pane: Pane, _: &Scene) {
        if pane == Pane::List {
            // A search can end on any line of a finding.
            let (items, found) =
                (self.lines.iter().flat_map(|lines| &lines.items), self.deck.cursor(pane));
            let is_stop =
                |(_, item): &(usize, &Item<Entry>)| item.lead.is_some() && !item.is_continued;
            let stops = Vec::from_iter(items.enumerate().filter(is_stop).map(|(line, _)| line));
            let line = match self.entry() {
                Some(_) => stops.iter().rfind(|&&line| line <= found),
                None => stops.iter().find(|&&line| line >= found).or(stops.last()),
            };
            self.deck.set_cursor(pane, line.copied().unwrap_or(found));
            self.deck.rewind(Pane::Details);
        }
    }
}

impl View for Findings {
    fn door(&self) -> Door {
        Door { view: ViewId::Findings, action: Action::ShowFindings, tab: Some("Findings") }
    }

    fn legend(&self) -> Legend {
        use glossary::*;
        Legend {
            purpose: "What went wrong in each recording, crashes first. Enter shows the call.",
            terms: &[
                VIOLATION,
                UNEXPLAINED,
                STUCK,
                POSSIBLE,
                IN_DOUBT,
                REPEATED,
                RULE,
                CALLBACK,
                CALLIN,
                SLICE,
                POSITION,
            ],
        }
    }

    fn enter(&mut self, _: &Arrival, scene: &Scene) -> Result<(), &'static str> {
        self.lay_out(scene);
        Ok(())
    }

    fn handle(&mut self, request: &Request, scene: &Scene, _: &mut Outbox) -> bool {
        match request {
            Request::Act(Action::Right) => self.refold(Set::insert, scene),
            Request::Act(Action::Left) => self.refold(|open, number| open.remove(&number), scene),
            _ => false,
        }
    }

    fn workspace_changed(&mut self, update: &Update<'_>, scene: &Scene) {
        self.unfolded.clear();
        (self.lines, self.pending) = (None, update.bookmark.read().unwrap_or_default());
        if update.is_shown {
            self.lay_out(scene);
        }
    }

    fn reports_changed(&mut self, scene: &Scene) {
        if self.lines.is_some() {
            self.start_over(self.mark(scene), scene);
        }
    }

    fn settle(&mut self, scene: &Scene, _: &mut Outbox) {
        self.lay_out(scene);
    }

    fn bookmark(&self, scene: &Scene) -> Bookmark {
        match self.lines {
            Some(_) => Bookmark::of(self.mark(scene)),
            None => Bookmark::of(&self.pending),
        }
    }

    fn return_to(&mut self, bookmark: &Bookmark, scene: &Scene) -> Option<()> {
        self.start_over(bookmark.read()?, scene);
        Some(())
    }

    fn selection(&self, _: &Scene) -> Selection {
        let step = self.incident().and_then(|incident| incident.step);
        Selection { group: step.map(|(at, _)| at.group), step }
    }

    fn offers(&self, action: Action, scene: &Scene) -> bool {
        match action {
            Action::Open => self.entry().is_some(),
            _ => self.can_navigate(action, scene),
        }
    }
}
