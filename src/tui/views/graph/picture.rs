//! The diagram of one type, drawn for its pane and coloured.

use ratatui::layout::Size;

use crate::diagram::{BoxKind, Diagram, Drawing, Part, Span};
use crate::rules::{Effect, RuleId};
use crate::tui::look::{Rich, Role};
use crate::workspace::{Workspace, diagram_of};

/// What stands out in the picture.
#[derive(Clone, Copy)]
pub struct Accents {
    /// The box that the object is at.
    pub lit: Option<usize>,
    /// The box under the cursor.
    pub selected: usize,
    /// The rule that a verdict would be about.
    pub marked: Option<RuleId>,
    /// The rule that the current step has broken.
    pub broken: Option<RuleId>,
}

pub struct Picture {
    pub group: usize,
    pub diagram: Diagram,
    pub drawing: Drawing,
    size: Size,
}

impl Picture {
    /// With the rules of all the protocols of the group's type.
    pub fn new(workspace: &Workspace, group: usize, size: Size) -> Self {
        let name = &workspace.check(group).group.name;
        let kin = workspace.types().map(|check| &*check.group).filter(|other| other.name == *name);
        let diagram = diagram_of(workspace.book(), kin);
        Self {
            group,
            drawing: diagram.draw(size.width.into(), Some(size.height.into())),
            diagram,
            size,
        }
    }

    /// False if it has that size already.
    pub fn resize(&mut self, size: Size) -> bool {
        let is_other = std::mem::replace(&mut self.size, size) != size;
        if is_other {
            self.drawing = self.diagram.draw(size.width.into(), Some(size.height.into()));
        }
        is_other
    }

    pub fn has_rules(&self) -> bool {
        (0..self.diagram.len()).any(|number| !self.diagram.rules_from(number).is_empty())
    }

    /// The box that `line` belongs to, or else the one above it.
    pub fn box_at(&self, line: usize) -> usize {
        self.drawing.rows.partition_point(|rows| rows.start <= line).saturating_sub(1)
    }

    /// The line on which the box has its name.
    pub fn line_of(&self, number: usize) -> usize {
        let mut rows = self.drawing.rows[number].clone();
        let is_name = |span: &Span| matches!(span.part, Part::Name { .. });
        let first = rows.start;
        rows.find(|&line| self.drawing.lines[line].iter().any(is_name)).unwrap_or(first)
    }

    pub fn line(&self, index: usize, accents: Accents) -> Rich {
        self.drawing.lines[index].iter().fold(Rich::default(), |line, span| match span.part {
            Part::Frame { number, .. } if accents.lit == Some(number) => {
                line.fixed(Role::Step, span.text.chars().map(doubled).collect::<String>())
            }
            _ => line.fixed(self.role(&span.part, accents), &span.text),
        })
    }

    fn role(&self, part: &Part, accents: Accents) -> Role {
        let stands_for =
            |rule: Option<RuleId>| rule.is_some_and(|rule| part.rules().contains(&rule));
        let leaves_selected = || {
            self.diagram.rules_from(accents.selected).iter().any(|rule| part.rules().contains(rule))
        };
        match *part {
            _ if stands_for(accents.broken) => Role::Violation,
            Part::Arrow { .. } if stands_for(accents.marked) => Role::Step,
            _ if stands_for(accents.marked) => Role::Found,
            Part::Name { number, .. } if accents.lit == Some(number) => Role::Focus,
            Part::Name { kind: BoxKind::Callback, .. } => Role::Event,
            Part::Name { kind: BoxKind::Callin, .. } => Role::Callin,
            Part::Frame { number, .. } if number == accents.selected => Role::Heading,
            Part::Arrow { .. } if leaves_selected() => Role::Heading,
            Part::Frame { .. } | Part::Arrow { .. } => Role::Border,
            Part::Call { is_candidate: true, .. } | Part::More { .. } => Role::Faint,
            Part::Call { effect: Effect::Allows, .. } => Role::Sound,
            Part::Call { effect: Effect::Disallows, .. } => Role::Stuck,
            Part::Call { .. } | Part::Word => Role::Faint,
            Part::Name { .. } | Part::Blank => Role::Text,
        }
    }
}

/// The same piece of a frame, in double lines. So the lit box shows without colour too.
fn doubled(piece: char) -> char {
    match piece {
        '─' | '┄' => '═',
        '│' | '┆' => '║',
        '╭' | '┌' => '╔',
        '╮' | '┐' => '╗',
        '╰' | '└' => '╚',
        '╯' | '┘' => '╝',
        other => other,
    }
}
