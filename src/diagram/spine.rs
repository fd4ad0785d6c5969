//! The arrows that run straight down: into the next box, or past boxes that hang beside them.

use super::model::Diagram;
use crate::base::{Map, Set};

/// How a box is reached from the nearest box above it that is no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Joint {
    Loose,
    /// This arrow comes in at its top.
    Below(usize),
    /// It is indented, and this arrow comes in from the left.
    Branch(usize),
}

impl Joint {
    pub fn arrow(self) -> Option<usize> {
        match self {
            Self::Loose => None,
            Self::Below(arrow) | Self::Branch(arrow) => Some(arrow),
        }
    }

    pub fn is_branch(self) -> bool {
        matches!(self, Self::Branch(_))
    }
}

/// By box.
pub fn joints(diagram: &Diagram) -> Vec<Joint> {
    let arrows = diagram.arrows.iter().enumerate();
    let between: Map<(usize, usize), usize> =
        arrows.map(|(index, arrow)| ((arrow.from, arrow.to), index)).collect();
    let leading_on: Set<usize> = diagram.arrows.iter().map(|arrow| arrow.from).collect();
    let (mut joints, mut stem) = (vec![Joint::Loose], 0);
    for number in 1..diagram.boxes.len() {
        let reaches_next = |from| between.contains_key(&(from, number + 1));
        let is_passed = reaches_next(stem) && !reaches_next(number);
        let is_last_dead_end = joints[number - 1].is_branch()
            && !leading_on.contains(&(number - 1))
            && !leading_on.contains(&number);
        let joint = match between.get(&(stem, number)) {
            None => Joint::Loose,
            Some(&arrow) if is_passed || is_last_dead_end => Joint::Branch(arrow),
            Some(&arrow) => Joint::Below(arrow),
        };
        if !joint.is_branch() {
            stem = number;
        }
        joints.push(joint);
    }
    joints
}
