//! What every pane but the tree is: numbered lines, some of which lead somewhere.

use std::path::PathBuf;
use std::sync::Arc;

use super::keys::Action;
use super::look::{Rich, Role};
use crate::rules::RuleId;
use crate::slice::SignatureId;
use crate::trace::Row;
use crate::workspace::{Decision, SliceRef};

/// What Enter does on a line.
#[derive(Clone, Debug)]
pub enum Link {
    Nothing,
    /// A step of the slice being browsed.
    Step(usize),
    SliceStep(SliceRef, usize),
    /// A call of the trace being browsed.
    Call(Row),
    Rule(RuleId),
    /// Explains its standing at the current step.
    Signature(SignatureId),
    Type(usize),
    /// A node of the graph.
    State(usize),
    /// Takes these steps, in the graph or in what-if.
    Take(Vec<SignatureId>),
    /// Shows the shortest way to make it permitted.
    Route(SignatureId),
    /// Puts it in the graph or takes it out; `None` is all.
    Choose(Option<SignatureId>),
    Decide(Arc<[Decision]>),
    Action(Action),
    /// Saves verdicts there, or with `None` goes on without saving.
    Journal(Option<PathBuf>),
}

#[derive(Clone, Debug, Default)]
pub struct Item {
    pub line: Rich,
    pub link: Option<Link>,
}

impl From<Rich> for Item {
    fn from(line: Rich) -> Self {
        Self { line, link: None }
    }
}

impl Rich {
    pub fn to(self, link: Link) -> Item {
        Item { line: self, link: Some(link) }
    }
}

/// A pane's lines. Long lists make theirs on demand.
pub struct Listing<'a> {
    pub title: Rich,
    /// Stays above the lines while they scroll.
    pub header: Option<Rich>,
    pub len: usize,
    make: Box<dyn Fn(usize) -> Item + 'a>,
}

impl<'a> Listing<'a> {
    pub fn new(title: Rich, len: usize, make: impl Fn(usize) -> Item + 'a) -> Self {
        Self { title, header: None, len, make: Box::new(make) }
    }

    pub fn with_header(self, header: Rich) -> Self {
        Self { header: Some(header), ..self }
    }

    pub fn get(&self, index: usize) -> Option<Item> {
        (index < self.len).then(|| (self.make)(index))
    }
}

/// Collects the lines of a pane that reads as a page.
#[derive(Clone, Debug, Default)]
pub struct Page {
    items: Vec<(Item, Wrap)>,
}

/// The indent of continued lines; `None` cuts the line instead.
type Wrap = Option<usize>;

impl Page {
    pub fn of_prose(role: Role, text: impl AsRef<str>) -> Self {
        let mut page = Self::default();
        page.prose(Rich::new(role, text));
        page
    }

    pub fn line(&mut self, item: impl Into<Item>) {
        self.items.push((item.into(), None));
    }

    pub fn prose(&mut self, item: impl Into<Item>) {
        self.hanging(0, item);
    }

    pub fn hanging(&mut self, indent: usize, item: impl Into<Item>) {
        self.items.push((item.into(), Some(indent)));
    }

    /// An empty line, unless the page starts here.
    pub fn gap(&mut self) {
        if !self.items.is_empty() {
            self.line(Item::default());
        }
    }

    pub fn has_links(&self) -> bool {
        self.items.iter().any(|(item, _)| item.link.is_some())
    }

    pub fn heading(&mut self, text: impl AsRef<str>) {
        self.line(Rich::new(Role::Heading, text));
    }

    pub fn listing<'a>(self, title: Rich, width: usize) -> Listing<'a> {
        let mut items = Vec::with_capacity(self.items.len());
        for (item, wrap) in self.items {
            match wrap.filter(|_| item.line.width() > width) {
                Some(hang) => items.extend(
                    item.line
                        .wrap(width, hang)
                        .into_iter()
                        .map(|line| Item { line, link: item.link.clone() }),
                ),
                None => items.push(item),
            }
        }
        Listing::new(title, items.len(), move |index| items[index].clone())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Scroll {
    pub cursor: usize,
    pub top: usize,
}

impl Scroll {
    pub fn move_by(&mut self, lines: isize, len: usize) {
        self.cursor = self.cursor.saturating_add_signed(lines).min(len.saturating_sub(1));
    }

    /// Brings the cursor into view, by a jump: scrolling by lines would resend the whole pane.
    pub fn settle(&mut self, len: usize, height: usize) {
        self.move_by(0, len);
        if !(self.top..self.top + height).contains(&self.cursor) {
            self.top = self.cursor.saturating_sub(height / 2);
        }
        self.top = self.top.min(len.saturating_sub(height));
    }
}
