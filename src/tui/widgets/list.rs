//! Numbered lines, some of which lead somewhere. `L` says where, in the terms of their owner.

use crate::tui::look::{Rich, Role};

#[derive(Clone, Debug)]
pub struct Item<L> {
    pub line: Rich,
    /// What Enter does on it.
    pub lead: Option<L>,
    /// It goes on with the line above.
    pub is_continued: bool,
}

impl<L> From<Rich> for Item<L> {
    fn from(line: Rich) -> Self {
        Self { line, lead: None, is_continued: false }
    }
}

impl<L> Item<L> {
    pub fn continued(self) -> Self {
        Self { is_continued: true, ..self }
    }
}

impl Rich {
    pub fn to<L>(self, lead: L) -> Item<L> {
        Item { line: self, lead: Some(lead), is_continued: false }
    }
}

/// How a listing is moved through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cursor {
    /// Line by line, and shown while the pane has the focus.
    WhileFocused,
    /// Line by line, and always shown, as other panes follow it.
    Always,
    /// From one line that leads somewhere to the next.
    OnLeads,
    /// There is none: it is text to read, which scrolls at the first key.
    Absent,
}

/// A pane's lines. Long lists make theirs on demand.
pub struct Listing<'a, L> {
    pub title: Rich,
    /// Stays above the lines while they scroll.
    pub header: Option<Rich>,
    pub cursor: Cursor,
    pub len: usize,
    make: Box<dyn Fn(usize) -> Item<L> + 'a>,
}

impl<'a, L> Listing<'a, L> {
    pub fn new(title: Rich, len: usize, make: impl Fn(usize) -> Item<L> + 'a) -> Self {
        Self { title, header: None, cursor: Cursor::WhileFocused, len, make: Box::new(make) }
    }

    pub fn with_header(self, header: Rich) -> Self {
        Self { header: Some(header), ..self }
    }

    pub fn with_cursor(self, cursor: Cursor) -> Self {
        Self { cursor, ..self }
    }

    pub fn get(&self, index: usize) -> Option<Item<L>> {
        (index < self.len).then(|| (self.make)(index))
    }

    /// Whether something that leads somewhere starts at that line.
    pub fn is_stop(&self, index: usize) -> bool {
        self.get(index).is_some_and(|item| item.lead.is_some() && !item.is_continued)
    }

    pub fn first_stop(&self) -> Option<usize> {
        (0..self.len).find(|&index| self.is_stop(index))
    }

    /// How many lines fit into `rows`, below the header.
    pub fn room_in(&self, rows: u16) -> usize {
        usize::from(rows).saturating_sub(self.header.iter().len())
    }
}

/// Collects the lines of a pane that reads as a page.
#[derive(Clone, Debug)]
pub struct Page<L> {
    items: Vec<(Item<L>, Wrap)>,
}

/// The indent of continued lines; `None` cuts the line instead.
type Wrap = Option<usize>;

impl<L> Default for Page<L> {
    fn default() -> Self {
        Self { items: Vec::new() }
    }
}

impl<L: Clone> Page<L> {
    pub fn of_prose(role: Role, text: impl AsRef<str>) -> Self {
        let mut page = Self::default();
        page.prose(Rich::new(role, text));
        page
    }

    pub fn line(&mut self, item: impl Into<Item<L>>) {
        self.items.push((item.into(), None));
    }

    pub fn prose(&mut self, item: impl Into<Item<L>>) {
        self.hanging(0, item);
    }

    pub fn hanging(&mut self, indent: usize, item: impl Into<Item<L>>) {
        self.items.push((item.into(), Some(indent)));
    }

    /// An empty line, unless the page starts here.
    pub fn gap(&mut self) {
        if !self.items.is_empty() {
            self.line(Rich::default());
        }
    }

    pub fn heading(&mut self, text: impl AsRef<str>) {
        self.line(Rich::new(Role::Heading, text));
    }

    pub fn has_leads(&self) -> bool {
        self.items.iter().any(|(item, _)| item.lead.is_some())
    }

    /// Without the choices that lack a word of `typed`, whatever its case.
    pub fn narrowed(&self, typed: &str) -> Self {
        let typed = typed.to_lowercase();
        let is_kept = |choice: &&[(Item<L>, Wrap)]| {
            let text: String =
                choice.iter().map(|(item, _)| item.line.plain().to_lowercase()).collect();
            choice[0].0.lead.is_none() || typed.split_whitespace().all(|word| text.contains(word))
        };
        let choices = self.items.chunk_by(|_, (next, _)| next.is_continued);
        Self { items: choices.filter(is_kept).flatten().cloned().collect() }
    }

    pub fn map<M>(self, mut change: impl FnMut(L) -> M) -> Page<M> {
        let items = self.items.into_iter().map(|(Item { line, lead, is_continued }, wrap)| {
            (Item { line, lead: lead.map(&mut change), is_continued }, wrap)
        });
        Page { items: items.collect() }
    }

    pub fn lines(self, width: usize) -> Vec<Item<L>> {
        let mut lines = Vec::with_capacity(self.items.len());
        for (item, wrap) in self.items {
            let Some(hang) = wrap.filter(|_| item.line.width() > width) else {
                lines.push(item);
                continue;
            };
            for (index, line) in item.line.wrap(width, hang).into_iter().enumerate() {
                let is_continued = item.is_continued || index > 0;
                lines.push(Item { line, lead: item.lead.clone(), is_continued });
            }
        }
        lines
    }

    pub fn listing<'a>(self, title: impl Into<Rich>, width: usize) -> Listing<'a, L>
    where
        L: 'a,
    {
        let lines = self.lines(width);
        Listing::new(title.into(), lines.len(), move |index| lines[index].clone())
    }
}
