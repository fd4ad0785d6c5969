//! The panes of one view: which has the focus, and how far each is scrolled.

use std::hash::Hash;

use super::Scroll;
use crate::base::Map;

pub struct Deck<P> {
    /// In the order of Tab. The first has the focus at the start.
    order: Vec<P>,
    pub focus: P,
    pub is_zoomed: bool,
    scrolls: Map<P, Scroll>,
}

impl<P: Copy + Eq + Hash> Deck<P> {
    pub fn new(order: &[P]) -> Self {
        Self { order: order.to_vec(), focus: order[0], is_zoomed: false, scrolls: Map::default() }
    }

    pub fn set_order(&mut self, order: Vec<P>) {
        self.order = order;
        if !self.order.contains(&self.focus) {
            self.go_home();
        }
    }

    pub fn has_several(&self) -> bool {
        self.order.len() > 1
    }

    pub fn is_home(&self) -> bool {
        self.focus == self.order[0]
    }

    pub fn go_home(&mut self) {
        self.focus = self.order[0];
    }

    pub fn focus_by(&mut self, offset: isize) {
        let index = self.order.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        let next = (index as isize + offset).rem_euclid(self.order.len() as isize);
        self.focus = self.order[next as usize];
    }

    pub fn scroll(&self, pane: P) -> Scroll {
        self.scrolls.get(&pane).copied().unwrap_or_default()
    }

    pub fn cursor(&self, pane: P) -> usize {
        self.scroll(pane).cursor
    }

    pub fn set_scroll(&mut self, pane: P, scroll: Scroll) {
        self.scrolls.insert(pane, scroll);
    }

    pub fn set_cursor(&mut self, pane: P, cursor: usize) {
        self.scrolls.entry(pane).or_default().cursor = cursor;
    }

    /// Back to its first line, as when its content is new.
    pub fn rewind(&mut self, pane: P) {
        self.scrolls.remove(&pane);
    }
}
