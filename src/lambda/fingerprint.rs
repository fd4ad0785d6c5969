//! Describes a state up to the names of its objects and handles, and without its garbage.
//! A program that allocates in a loop then still has finitely many states.

use super::program::{Program, Value};
use super::state::State;
use crate::base::{Map, OrderedSet};

struct Walk<'a> {
    state: &'a State,
    /// Objects, thunks and handles, numbered in the order that they are reached.
    reached: OrderedSet<Value>,
    described: usize,
    words: Vec<u64>,
}

/// Also gives, by address, a name for each object that is still reachable. Equal states give
/// their objects equal names.
pub fn fingerprint(program: &Program, state: &State) -> (Vec<u64>, Map<usize, usize>) {
    let mut walk = Walk {
        state,
        reached: OrderedSet::default(),
        described: 0,
        words: vec![state.enabled.len() as u64],
    };
    let mut events: Vec<_> = state.events().collect();
    events.sort_by_key(|event| state.thunks[event.thunk].function);
    events.iter().for_each(|event| walk.mention(Value::Handle(event.handle)));
    // A guarded call needs no handle at hand, so its permission lives as long as its arguments do.
    let guarded = state
        .allowed
        .iter()
        .filter(|&(_, &thunk)| program.functions[state.thunks[thunk].function].is_guarded);
    let mut waiting: Vec<(usize, usize)> =
        guarded.map(|(&handle, &thunk)| (handle, thunk)).collect();
    loop {
        walk.describe_all();
        let is_alive =
            |value: &Value| !matches!(value, Value::Object(_)) || walk.reached.contains(value);
        let alive: Vec<_> = waiting
            .extract_if(.., |(_, thunk)| state.thunks[*thunk].arguments.iter().all(is_alive))
            .collect();
        if alive.is_empty() {
            let name = |(name, value): (usize, &Value)| {
                if let Value::Object(address) = value { Some((*address, name)) } else { None }
            };
            return (walk.words, walk.reached.iter().enumerate().filter_map(name).collect());
        }
        walk.words.push(alive.len() as u64);
        alive.into_iter().for_each(|(handle, _)| walk.mention(Value::Handle(handle)));
    }
}

impl Walk<'_> {
    fn mention(&mut self, value: Value) {
        let words = match value {
            Value::Null => [0, 0],
            Value::Bool(value) => [1, u64::from(value)],
            Value::Integer(value) => [2, value as u64],
            Value::Function(function) => [3, function as u64],
            Value::Object(_) => [4, self.reached.insert_full(value).0 as u64],
            Value::Thunk(_) => [5, self.reached.insert_full(value).0 as u64],
            Value::Handle(_) => [6, self.reached.insert_full(value).0 as u64],
        };
        self.words.extend(words);
    }

    fn describe_all(&mut self) {
        let state = self.state;
        while let Some(&value) = self.reached.get_index(self.described) {
            self.described += 1;
            match value {
                Value::Object(object) => {
                    self.words.push(state.objects[object].class as u64);

                    state.objects[object].fields.iter().for_each(|&field| self.mention(field));
                }
                Value::Thunk(thunk) => {
                    self.words.push(state.thunks[thunk].function as u64);
                    state.thunks[thunk]
                        .arguments
                        .iter()
                        .for_each(|&argument| self.mention(argument));
                }
                Value::Handle(handle) => {
                    for store in [&state.enabled, &state.allowed] {
                        self.mention(
                            store.get(&handle).map_or(Value::Null, |&thunk| Value::Thunk(thunk)),
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
