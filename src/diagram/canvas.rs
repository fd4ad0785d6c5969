//! A surface for text and for lines, which join or cross where they meet.

use std::collections::BTreeMap;

use unicode_width::UnicodeWidthStr;

use super::model::Arrow;
use super::{Part, Span};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cell {
    pub row: usize,
    pub column: usize,
}

/// The edges of a cell that a line touches.
#[derive(Clone, Copy, Default)]
struct Arms {
    up: bool,
    down: bool,
    left: bool,
    right: bool,
}

impl Arms {
    fn towards(from: Cell, to: Cell) -> Self {
        Self {
            up: to.row < from.row,
            down: to.row > from.row,
            left: to.column < from.column,
            right: to.column > from.column,
        }
    }

    fn with(self, other: Self) -> Self {
        Self {
            up: self.up || other.up,
            down: self.down || other.down,
            left: self.left || other.left,
            right: self.right || other.right,
        }
    }

    fn is_upright(self) -> bool {
        self.up || self.down
    }

    fn is_level(self) -> bool {
        self.left || self.right
    }

    fn mark(self) -> char {
        match (self.up, self.down, self.left, self.right) {
            (_, _, false, false) => '│',
            (false, false, _, _) => '─',
            (false, true, false, true) => '╭',
            (false, true, true, false) => '╮',
            (true, false, false, true) => '╰',
            (true, false, true, false) => '╯',
            (true, true, false, true) => '├',
            (true, true, true, false) => '┤',
            (false, true, true, true) => '┬',
            (true, false, true, true) => '┴',
            (true, true, true, true) => '┼',
        }
    }
}

/// A candidate's version of `mark`.
pub fn dashed(mark: char) -> char {
    match mark {
        '─' => '┄',
        '│' => '┆',
        mark => mark,
    }
}

/// The arrows in one cell.
#[derive(Default)]
struct Traffic {
    passing: Vec<(usize, Arms)>,
    head: Option<char>,
}

pub struct Canvas<'a> {
    arrows: &'a [Arrow],
    texts: BTreeMap<Cell, Span>,
    traffic: BTreeMap<Cell, Traffic>,
}

impl<'a> Canvas<'a> {
    pub fn new(arrows: &'a [Arrow]) -> Self {
        Self { arrows, texts: BTreeMap::new(), traffic: BTreeMap::new() }
    }

    /// Replaces what starts in `cell`.
    pub fn put(&mut self, cell: Cell, span: Span) {
        self.texts.insert(cell, span);
    }

    /// Draws an arrow that comes out of the first of `corners` and has its head in the last.
    pub fn arrow(&mut self, arrow: usize, corners: &[Cell], head: char) {
        let mut path = vec![corners[0]];
        for &corner in corners {
            while let Some(&Cell { row, column }) = path.last().filter(|&&cell| cell != corner) {
                let step = |from: usize, to: usize| to.clamp(from.saturating_sub(1), from + 1);
                path.push(Cell { row: step(row, corner.row), column: step(column, corner.column) });
            }
        }
        for (index, &cell) in path.iter().enumerate().skip(1) {
            let traffic = self.traffic.entry(cell).or_default();
            let mut arms = Arms::towards(cell, path[index - 1]);
            match path.get(index + 1) {
                Some(&next) => arms = arms.with(Arms::towards(cell, next)),
                None => traffic.head = Some(head),
            }
            traffic.passing.push((arrow, arms));
        }
    }

    pub fn into_lines(mut self, rows: usize) -> Vec<Vec<Span>> {
        for (cell, traffic) in std::mem::take(&mut self.traffic) {
            self.put(cell, self.span_of(traffic));
        }
        let mut lines = vec![Vec::<Span>::new(); rows];
        let mut used = vec![0; rows];
        for (Cell { row, column }, span) in self.texts {
            let line = &mut lines[row];
            if column > used[row] {
                line.push(Span::new(" ".repeat(column - used[row]), Part::Blank));
            }
            used[row] = column + span.text.width();
            match line.last_mut().filter(|last| last.part == span.part) {
                Some(last) => last.text.push_str(&span.text),
                None => line.push(span),
            }
        }
        lines
    }

    fn span_of(&self, Traffic { mut passing, head }: Traffic) -> Span {
        // Lines join only where one of them turns. At a crossing the upright one is in front.
        let turns = passing.iter().any(|(_, arms)| arms.is_upright() && arms.is_level());
        if !turns && passing.iter().any(|(_, arms)| arms.is_upright()) {
            passing.retain(|(_, arms)| arms.is_upright());
        }
        passing.sort_by_key(|&(arrow, _)| arrow);
        let arrows = passing.iter().map(|&(arrow, _)| &self.arrows[arrow]);
        let is_candidate = arrows.clone().all(|arrow| arrow.is_candidate);
        let rules = arrows.flat_map(|arrow| &arrow.rules).copied().collect();
        let line = passing.iter().fold(Arms::default(), |all, &(_, arms)| all.with(arms)).mark();
        let mark = head.unwrap_or(if is_candidate { dashed(line) } else { line });
        Span::new(mark, Part::Arrow { rules, is_candidate })
    }
}
