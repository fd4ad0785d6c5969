//! The arrows that go around boxes: the ways back on the left, and the shortcuts on the right.

use std::ops::RangeInclusive;

use super::BoxKind;
use super::model::{Arrow, Diagram};
use super::spine::Joint;
use crate::base::{Map, OrderedMap};

/// Only so many of the best arrows are tried.
const MOST_ARROWS: usize = 128;
const MOST_LANES_A_SIDE: usize = 6;
/// Candidates can be many, so they get fewer lanes.
const MOST_LANES_FOR_CANDIDATES: usize = 2;
/// In boxes. The eye cannot follow a longer arrow as well as it reads a name.
const LONGEST: usize = 24;
const LONGEST_CANDIDATE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Left,
    Right,
}

/// Lane 0 is nearest to the boxes.
#[derive(Clone, Copy, Debug)]
pub struct Detour {
    pub arrow: usize,
    pub side: Side,
    pub lane: usize,
}

/// Where an arrow meets a box: the box, and its side.
type End = (usize, Side);

/// What the arrows in one lane have in common. They share it only where no reader could take a
/// wrong turn: each of them is the only arrow at its other end.
#[derive(PartialEq, Eq, Hash)]
enum Shared {
    Target(usize),
    Source(usize),
    Nothing { arrow: usize },
}

struct Bundle {
    arrows: Vec<usize>,
    side: Side,
    is_candidate: bool,
    /// From its first end to its last. Each box counts two: its way in, and then its way out.
    reach: RangeInclusive<usize>,
}

/// Routes the best arrows that are not on the spine, in at most `most` lanes on both sides together.
pub fn route(diagram: &Diagram, joints: &[Joint], most: usize) -> Vec<Detour> {
    let (mut kept, mut detours) = (Vec::new(), Vec::new());
    for bundle in bundles(diagram, joints) {
        let side = bundle.side;
        let most_here = match bundle.is_candidate {
            true => MOST_LANES_FOR_CANDIDATES.max(count(&detours, side)),
            false => MOST_LANES_A_SIDE,
        };
        kept.push(bundle);
        let tried = nest(&kept);
        let in_all = count(&tried, Side::Left) + count(&tried, Side::Right);
        if count(&tried, side) <= most_here && in_all <= most {
            detours = tried;
        } else {
            kept.pop();
        }
    }
    detours
}

/// The lanes in use on one side.
pub fn count(detours: &[Detour], side: Side) -> usize {
    let lanes = detours.iter().filter(|detour| detour.side == side).map(|detour| detour.lane + 1);
    lanes.max().unwrap_or(0)
}

/// Best first.
fn bundles(diagram: &Diagram, joints: &[Joint]) -> Vec<Bundle> {
    let needs_lane = |&(index, arrow): &(usize, &Arrow)| {
        let longest = if arrow.is_candidate { LONGEST_CANDIDATE } else { LONGEST };
        joints[arrow.to].arrow() != Some(index) && arrow.from.abs_diff(arrow.to) <= longest
    };
    let mut wanted: Vec<_> = diagram.arrows.iter().enumerate().filter(needs_lane).collect();
    // What is allowed is also said in words. Beyond that, short arrows go before long ones.
    wanted.sort_by_key(|(_, arrow)| {
        let length = (!arrow.is_candidate).then(|| arrow.from.abs_diff(arrow.to));
        let is_shortcut = !arrow.is_candidate && arrow.from < arrow.to;
        (arrow.is_candidate, diagram.boxes[arrow.to].kind == BoxKind::Callin, is_shortcut, length)
    });
    wanted.truncate(MOST_ARROWS);

    // The spine is in the way on the left of a branch.
    let side_of = |arrow: &Arrow| {
        let meets_branch = joints[arrow.from].is_branch() || joints[arrow.to].is_branch();
        if arrow.to < arrow.from && !meets_branch { Side::Left } else { Side::Right }
    };
    let (mut leaving, mut entering) = (Map::<End, usize>::default(), Map::<End, usize>::default());
    for (_, arrow) in &wanted {
        *leaving.entry((arrow.from, side_of(arrow))).or_default() += 1;
        *entering.entry((arrow.to, side_of(arrow))).or_default() += 1;
    }
    let mut bundles = OrderedMap::default();
    for (index, arrow @ &Arrow { from, to, is_candidate, .. }) in wanted {
        let side = side_of(arrow);
        let shared = match (leaving[&(from, side)], entering[&(to, side)]) {
            (1, _) => Shared::Target(to),
            (_, 1) => Shared::Source(from),
            _ => Shared::Nothing { arrow: index },
        };
        let (way_out, way_in) = (2 * from + 1, 2 * to);
        let (first, last) = (way_out.min(way_in), way_out.max(way_in));
        let empty = Bundle { arrows: Vec::new(), side, is_candidate, reach: first..=last };
        let bundle = bundles.entry((shared, side, is_candidate)).or_insert(empty);
        bundle.arrows.push(index);
        bundle.reach = first.min(*bundle.reach.start())..=last.max(*bundle.reach.end());
    }
    bundles.into_values().collect()
}

/// Short bundles get the inner lanes, so that few lines cross.
fn nest(bundles: &[Bundle]) -> Vec<Detour> {
    let mut short_first = Vec::from_iter(bundles);
    short_first.sort_by_key(|bundle| bundle.reach.end() - bundle.reach.start());
    let mut taken = Map::<(Side, usize), Vec<&RangeInclusive<usize>>>::default();
    let mut detours = Vec::new();
    for Bundle { arrows, side, reach, .. } in short_first {
        let overlaps = |other: &&RangeInclusive<usize>| {
            other.start() <= reach.end() && reach.start() <= other.end()
        };
        let mut lane = 0;
        while taken.get(&(*side, lane)).is_some_and(|others| others.iter().any(overlaps)) {
            lane += 1;
        }
        taken.entry((*side, lane)).or_default().push(reach);
        detours.extend(arrows.iter().map(|&arrow| Detour { arrow, side: *side, lane }));
    }
    detours
}
