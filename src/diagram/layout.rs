//! Gives the boxes, lanes and words their columns and rows.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::lanes::{self, Detour, Side};
use super::model::Diagram;
use super::notes::Note;
use super::spine::{self, Joint};
use super::wrap::{Flow, Paragraph};
use super::{BoxKind, Span};
use crate::base::Set;

/// A diagram is never narrower.
pub const LEAST_WIDTH: usize = 20;
/// From the left of a box to the spine, and to the left of a branch.
pub const SPINE_INDENT: usize = 2;
pub const BRANCH_INDENT: usize = 4;
/// The sides of a frame, and a space within each.
pub const FRAME_WIDTH: usize = 4;
const NARROWEST_BOX: usize = 14;
/// Lanes and words do not take these columns from a box that needs them.
const USUAL_BOX: usize = 27;
/// With less room than this beside the boxes, the words go below them.
const LEAST_WORDS_WIDTH: usize = 28;
const WIDEST_WORDS: usize = 96;
/// All boxes are equally wide, and a longer name of a candidate does not widen them.
const WIDEST_CANDIDATE: usize = 28;
const MOST_WORD_ROWS: usize = 24;
/// A box grows to name so many candidates. Others are named where there is room.
const CANDIDATES_NAMED: usize = 6;

/// From the roomiest to the densest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    /// Words start beside the name, and an empty row parts boxes that no arrow joins.
    Roomy,
    /// Words run on, and fill all the rows of a frame.
    Tight,
    /// And dead ends that are not on the spine take one row.
    SmallAsides,
    /// And so do all boxes.
    Small,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outline {
    /// A frame that is shared with the box above has no top, and likewise below.
    Frame { has_top: bool, has_bottom: bool },
    /// Only what stands left and right of the name.
    OneRow,
}

/// Where one box is.
pub struct Berth {
    pub outline: Outline,
    pub rows: Range<usize>,
    pub name_row: usize,
    pub words_row: usize,
    pub words: Vec<Vec<Span>>,
}

pub struct Layout {
    pub joints: Vec<Joint>,
    pub detours: Vec<Detour>,
    pub box_columns: Range<usize>,
    pub word_columns: Range<usize>,
    /// By box.
    pub berths: Vec<Berth>,
}

impl Layout {
    pub fn new(diagram: &Diagram, width: usize, height: Option<usize>) -> Self {
        let mut layout = Self::in_columns(diagram, width.max(LEAST_WIDTH));
        let last_line = usize::from(!diagram.left_out.is_empty());
        let fits = |berths: &Vec<Berth>| {
            let rows = berths.last().map_or(0, |berth| berth.rows.end) + last_line;
            height.is_none_or(|height| rows <= height)
        };
        let mut berths = layout.berths(diagram, Form::Roomy);
        if !fits(&berths) && height >= Some(diagram.boxes.len()) {
            let denser = [Form::Tight, Form::SmallAsides, Form::Small].into_iter();
            berths = denser.map(|form| layout.berths(diagram, form)).find(fits).unwrap_or(berths);
        }
        layout.berths = berths;
        layout
    }

    /// All but the rows.
    fn in_columns(diagram: &Diagram, width: usize) -> Self {
        let joints = spine::joints(diagram);
        let needed = diagram.boxes.iter().zip(&joints).map(|(node, joint)| {
            let indent = if joint.is_branch() { BRANCH_INDENT } else { 0 };
            let name = match node.is_candidate {
                true => node.name.width().min(WIDEST_CANDIDATE) + "?".len(),
                false => node.name.width(),
            };
            indent + FRAME_WIDTH + name
        });
        let needed = needed.fold(NARROWEST_BOX, usize::max);

        // A side takes two columns a lane and one for the heads, and the words keep their distance.
        const GAP: usize = 2;
        let lanes_in = |columns: usize| columns.saturating_sub(2) / 2;
        let beside = needed.min((width * 2 / 5).max(USUAL_BOX));
        let lanes_beside = lanes_in(width.saturating_sub(beside + GAP + LEAST_WORDS_WIDTH));
        let has_words_beside = lanes_beside >= 3;
        let most_lanes = match has_words_beside {
            true => lanes_beside,
            false => lanes_in(width.saturating_sub(USUAL_BOX)).max(usize::from(width >= 30)),
        };
        let detours = lanes::route(diagram, &joints, most_lanes);
        let margin = |side| match lanes::count(&detours, side) {
            0 => 0,
            lanes => 2 * lanes + 1,
        };
        let (left, right) = (margin(Side::Left), margin(Side::Right));
        let (box_columns, word_columns) = if has_words_beside {
            let words = left + beside + right + GAP;
            (left..left + beside, words..width.min(words + WIDEST_WORDS))
        } else {
            (left..width - right, left + BRANCH_INDENT..width - right)
        };
        Self { joints, detours, box_columns, word_columns, berths: Vec::new() }
    }

    fn has_words_below(&self) -> bool {
        self.word_columns.start < self.box_columns.end
    }

    fn has_head_below(&self, number: usize) -> bool {
        matches!(self.joints.get(number + 1), Some(Joint::Below(_)))
    }

    fn berths(&self, diagram: &Diagram, form: Form) -> Vec<Berth> {
        let on_spine = self.joints.iter().filter_map(|joint| joint.arrow());
        let drawn: Set<usize> = on_spine.chain(self.detours.iter().map(|d| d.arrow)).collect();
        let sources: Set<usize> = drawn.iter().map(|&arrow| diagram.arrows[arrow].from).collect();
        let is_unsaid = |note: &&Note| note.arrow.is_none_or(|arrow| !drawn.contains(&arrow));

        let (mut berths, mut top) = (Vec::new(), 0);
        for (number, node) in diagram.boxes.iter().enumerate() {
            let outline = self.outline(diagram, number, form, &sources);
            let (above, below) = match outline {
                Outline::Frame { has_top, has_bottom } => (has_top.into(), has_bottom.into()),
                Outline::OneRow if node.kind == BoxKind::Start && form < Form::Small => (0, 0),
                // An arrow leaves in the row below, or the head for the next box is there.
                Outline::OneRow if form == Form::Small && self.has_head_below(number) => (0, 1),
                Outline::OneRow => (0, sources.contains(&number).into()),
            };
            if form == Form::Roomy && number > 0 && self.joints[number] == Joint::Loose {
                top += 1;
            }
            let (name_row, frame_rows) = (top + above, above + 1 + below);
            let notes = node.notes.iter().filter(is_unsaid).collect();
            let paragraph = Paragraph { notes, width: self.word_columns.len() };
            let words = match form {
                Form::Roomy => roomy_words(&paragraph),
                _ => dense_words(&paragraph, if self.has_words_below() { 0 } else { frame_rows }),
            };
            let words_row = match form {
                _ if self.has_words_below() => top + frame_rows,
                Form::Roomy => name_row,
                _ if words.len() < frame_rows => name_row,
                _ => top,
            };
            let end = (top + frame_rows).max(words_row + words.len());
            berths.push(Berth { outline, rows: top..end, name_row, words_row, words });
            top = end;
        }
        berths
    }

    /// `sources` are the boxes that a drawn arrow leaves.
    fn outline(
        &self,
        diagram: &Diagram,
        number: usize,
        form: Form,
        sources: &Set<usize>,
    ) -> Outline {
        let is_dead_end = |number: usize| {
            self.joints.get(number).is_some_and(|joint| joint.is_branch())
                && !sources.contains(&number)
        };
        let look = |number: usize| (diagram.boxes[number].kind, diagram.boxes[number].is_candidate);
        let shares_with = |other: usize| {
            !self.has_words_below()
                && is_dead_end(number)
                && is_dead_end(other)
                && look(number) == look(other)
        };
        let is_aside =
            !sources.contains(&number) && !matches!(self.joints[number], Joint::Below(_));
        if number == 0 || form == Form::Small || form == Form::SmallAsides && is_aside {
            return Outline::OneRow;
        }
        Outline::Frame { has_top: !shares_with(number - 1), has_bottom: !shares_with(number + 1) }
    }
}

/// The rows for the notes that a box grows for.
fn rows_needed(paragraph: &Paragraph, flow: Flow) -> usize {
    let major = paragraph.notes.iter().take_while(|note| !note.heading.topic.is_minor());
    let decided = major.clone().take_while(|note| !note.is_candidate).count();
    let named = major.count().min(decided + CANDIDATES_NAMED);
    paragraph.set(named, flow).len().min(MOST_WORD_ROWS)
}

fn roomy_words(paragraph: &Paragraph) -> Vec<Vec<Span>> {
    paragraph.fit(rows_needed(paragraph, Flow::Listed) + 1, Flow::Listed)
}

/// In the `free` rows, if the notes that matter fit there.
fn dense_words(paragraph: &Paragraph, free: usize) -> Vec<Vec<Span>> {
    // An empty row keeps the words of two boxes apart.
    let rows = rows_needed(paragraph, Flow::RunIn).max(free.min(2));
    match rows_needed(paragraph, Flow::Listed) <= rows.max(free) {
        true => paragraph.fit(rows.max(rows_needed(paragraph, Flow::Listed)), Flow::Listed),
        false => paragraph.fit(rows, Flow::RunIn),
    }
}
