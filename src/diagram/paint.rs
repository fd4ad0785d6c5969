//! Draws a layout.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Cell, dashed};
use super::lanes::{Detour, Side};
use super::layout::{BRANCH_INDENT, Berth, FRAME_WIDTH, Layout, Outline, SPINE_INDENT};
use super::model::{Arrow, Diagram, Node};
use super::spine::Joint;
use super::wrap::shorten;
use super::{BoxKind, Drawing, Part, Span};

pub fn paint(diagram: &Diagram, layout: &Layout) -> Drawing {
    let mut painter = Painter { diagram, layout, canvas: Canvas::new(&diagram.arrows) };
    for number in 0..diagram.boxes.len() {
        painter.outline(number);
        painter.name(number);
        painter.words(&layout.berths[number]);
        painter.spine_into(number);
    }
    layout.detours.iter().for_each(|&detour| painter.detour(detour));

    let rows: Vec<_> = layout.berths.iter().map(|berth| berth.rows.clone()).collect();
    let mut lines = painter.canvas.into_lines(rows.last().map_or(0, |rows| rows.end));
    if !diagram.left_out.is_empty() {
        let text = format!("+{} more rules", diagram.left_out.len());
        lines.push(vec![Span::new(text, Part::More { rules: diagram.left_out.clone() })]);
    }
    Drawing { lines, rows }
}

struct Painter<'a> {
    diagram: &'a Diagram,
    layout: &'a Layout,
    canvas: Canvas<'a>,
}

impl Painter<'_> {
    fn spine_column(&self) -> usize {
        self.layout.box_columns.start + SPINE_INDENT
    }

    fn columns(&self, number: usize) -> Range<usize> {
        let Range { start, end } = self.layout.box_columns;
        match self.layout.joints[number] {
            // The dot, a space, the name and a space.
            _ if number == 0 => {
                self.spine_column()..self.spine_column() + self.diagram.boxes[0].name.width() + 3
            }
            Joint::Branch(_) => start + BRANCH_INDENT..end,
            Joint::Loose | Joint::Below(_) => start..end,
        }
    }

    fn frame_mark(&mut self, number: usize, cell: Cell, mark: char) {
        let Node { kind, is_candidate, .. } = self.diagram.boxes[number];
        let mark = if is_candidate { dashed(mark) } else { mark };
        self.canvas.put(cell, Span::new(mark, Part::Frame { number, kind, is_candidate }));
    }

    fn sides(&mut self, number: usize, row: usize, [left, right]: [char; 2]) {
        let columns = self.columns(number);
        self.frame_mark(number, Cell { row, column: columns.start }, left);
        self.frame_mark(number, Cell { row, column: columns.end - 1 }, right);
    }

    fn border(&mut self, number: usize, row: usize, corners: [char; 2]) {
        self.columns(number).for_each(|column| self.frame_mark(number, Cell { row, column }, '─'));
        self.sides(number, row, corners);
    }

    fn outline(&mut self, number: usize) {
        let Berth { outline, name_row: row, ref rows, .. } = self.layout.berths[number];
        let (top, bottom, brackets) = match self.diagram.boxes[number].kind {
            BoxKind::Start => {
                return self.frame_mark(number, Cell { row, column: self.spine_column() }, '●');
            }
            BoxKind::Callback => (['╭', '╮'], ['╰', '╯'], ['(', ')']),
            BoxKind::Callin => (['┌', '┐'], ['└', '┘'], ['[', ']']),
        };
        let Outline::Frame { has_top, has_bottom } = outline else {
            return self.sides(number, row, brackets);
        };
        if has_top {
            self.border(number, row - 1, top);
        }
        let inside = row..if has_bottom { row + 1 } else { rows.end };
        inside.for_each(|row| self.sides(number, row, ['│', '│']));
        if has_bottom {
            self.border(number, row + 1, bottom);
        }
    }

    fn name(&mut self, number: usize) {
        let Node { ref name, kind, is_candidate, .. } = self.diagram.boxes[number];
        let (columns, doubt) = (self.columns(number), if is_candidate { "?" } else { "" });
        let text = match kind {
            BoxKind::Start => name.clone(),
            _ => shorten(name, columns.len() - FRAME_WIDTH - doubt.len()) + doubt,
        };
        let cell = Cell { row: self.layout.berths[number].name_row, column: columns.start + 2 };
        self.canvas.put(cell, Span::new(text, Part::Name { number, kind, is_candidate }));
    }

    fn words(&mut self, berth: &Berth) {
        for (row, line) in (berth.words_row..).zip(&berth.words) {
            let mut column = self.layout.word_columns.start;
            for span in line {
                self.canvas.put(Cell { row, column }, span.clone());
                column += span.text.width().max(1);
            }
        }
    }

    fn spine_into(&mut self, number: usize) {
        let (joint, column) = (self.layout.joints[number], self.spine_column());
        let Some(arrow) = joint.arrow() else { return };
        let from = self.diagram.arrows[arrow].from;
        let mut tail = Cell { row: self.layout.berths[from].name_row, column };
        if self.layout.berths[from].outline != Outline::OneRow {
            tail.row += 1;
            self.frame_mark(from, tail, '┬');
        }
        let row = self.layout.berths[number].name_row;
        if joint.is_branch() {
            let head = Cell { row, column: self.columns(number).start - 1 };
            self.canvas.arrow(arrow, &[tail, Cell { row, column }, head], '▶');
        } else {
            self.canvas.arrow(arrow, &[tail, Cell { row: row - 1, column }], '▼');
        }
    }

    fn detour(&mut self, Detour { arrow, side, lane }: Detour) {
        let (Arrow { from, to, .. }, boxes) =
            (&self.diagram.arrows[arrow], &self.layout.box_columns);
        let (column, head_column, head) = match side {
            Side::Left => (boxes.start - 3 - 2 * lane, boxes.start - 1, '▶'),
            Side::Right => (boxes.end + 2 + 2 * lane, boxes.end, '◀'),
        };
        let mut corners = self.way_out(*from, side);
        let (out_row, row) = (corners[corners.len() - 1].row, self.layout.berths[*to].name_row);
        corners.push(Cell { row: out_row, column });
        corners.extend([Cell { row, column }, Cell { row, column: head_column }]);
        self.canvas.arrow(arrow, &corners, head);
    }

    /// Where arrows leave a box: beside its name, or one row lower if others come in there.
    fn way_out(&mut self, number: usize, side: Side) -> Vec<Cell> {
        let Berth { outline, name_row: row, .. } = self.layout.berths[number];
        let (column, junction) = match side {
            Side::Left => (self.columns(number).start, '┤'),
            Side::Right => (self.columns(number).end - 1, '├'),
        };
        let (beside, below) = (Cell { row, column }, Cell { row: row + 1, column });
        let comes_in =
            |detour: &Detour| detour.side == side && self.diagram.arrows[detour.arrow].to == number;
        match (outline, self.layout.detours.iter().any(comes_in)) {
            (Outline::OneRow, false) => vec![beside],
            (Outline::OneRow, true) => vec![beside, below],
            (Outline::Frame { .. }, false) => {
                self.frame_mark(number, beside, junction);
                vec![beside]
            }
            (Outline::Frame { .. }, true) => {
                self.frame_mark(number, below, '┴');
                vec![below]
            }
        }
    }
}
