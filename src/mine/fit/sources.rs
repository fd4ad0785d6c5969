//! Puts the calls on an object's source, such as an iterator's list, among the object's own steps.

use super::sample::Sample;
use crate::base::{Map, OrderedMap, OrderedSet};
use crate::mine::observed::{Life, Making, Observed, SOURCE, Seen};
use crate::slice::{Moment, Parts, Pattern, Signature, Word};

/// Only this many of the source's latest steps before each of the object's are read, since many
/// objects can share one busy source.
const LOOKBACK: usize = 64;

/// A sample for each call that has made an object which then threw.
pub fn samples<'a>(observed: &'a Observed, lives: &[usize]) -> Vec<(Pattern, Sample<'a>)> {
    let mut by_call = OrderedMap::<&Pattern, Vec<(&Life, &Making)>>::default();
    for life in lives.iter().map(|&life| &observed.lives[life]) {
        for making in &life.makings {
            by_call.entry(&making.call).or_default().push((life, making));
        }
    }
    by_call.retain(|_, made| made.iter().any(|(life, _)| life.has_thrown()));
    by_call.sort_keys();
    by_call.into_iter().map(|(call, made)| (call.clone(), sample(observed, &made))).collect()
}

fn sample<'a>(observed: &'a Observed, made: &[(&Life, &Making)]) -> Sample<'a> {
    // Signatures of the source get the numbers after all others.
    let (mut added, mut renamed) = (OrderedSet::default(), Map::default());
    let mut of_source = |step: &Seen| {
        let signature = *renamed.entry(step.signature).or_insert_with(|| {
            let signature = as_source(&observed.signatures[step.signature as usize])?;
            Some((observed.signatures.len() + added.insert_full(signature).0) as u32)
        });
        Some(Seen {
            signature: signature.filter(|_| step.thrown.is_none())?,
            inside: None,
            ..*step
        })
    };
    let mut merge = |&(life, making): &(&Life, &Making)| {
        let (source, mut steps) = (&observed.lives[making.source], Vec::new());
        let mut read = source.ticks.partition_point(|&tick| tick <= making.at);
        for (step, &tick) in life.steps.iter().zip(&life.ticks) {
            let until = source.ticks.partition_point(|&other| other < tick).max(read);
            let latest = &source.steps[read.max(until.saturating_sub(LOOKBACK))..until];
            steps.extend(latest.iter().filter_map(&mut of_source));
            steps.push(*step);
            read = until;
        }
        steps
    };
    let merged: Vec<Vec<Seen>> = made.iter().map(&mut merge).collect();
    let signature = |id: u32| match (id as usize).checked_sub(observed.signatures.len()) {
        Some(index) => &added[index],
        None => &observed.signatures[id as usize],
    };
    let lives = made.iter().zip(&merged).map(|(&(life, _), steps)| (life, &steps[..]));
    Sample::new(observed, lives, signature)
}

/// The start of a call on the source, as the object that it made sees it.
fn as_source(signature: &Signature) -> Option<Signature> {
    let parts = signature.parts();
    let is_plain = parts.moment == Moment::Start
        && *signature.receiver() == Word::This
        && signature.params().all(|word| *word != Word::This);
    let receiver = Word::Name(SOURCE.into()).into();
    is_plain.then(|| Signature::new(signature.message, Parts { receiver, ..parts.clone() }))
}
