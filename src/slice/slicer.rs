//! Callback-driven slicing: one pass over a trace gives the slice of every object.

use std::borrow::Cow;
use std::sync::Arc;

use super::signature::type_word;
use super::{Groups, Message, Signature, SignatureId, Slice, Step};
use crate::base::{Map, scanner::quote};
use crate::trace::java::simple_name;
use crate::trace::{Call, Kind, MethodId, ObjectId, Row, Symbol, Trace, Value};

#[derive(Clone, Copy, Debug, Default)]
pub struct Slicing {
    pub keep_super: bool,
    pub split_int: bool,
    pub split_null: bool,
}

/// How a signature writes one value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Word {
    This,
    DeclaredType,
    Literal(Value),
}

/// Where an object's steps go.
#[derive(Clone, Copy)]
enum Home {
    Undecided,
    Unwanted,
    Slice { group: u32, slice: u32 },
}

/// The signatures made so far for one method of one type, by their words.
type Variants = Map<Box<[Word]>, SignatureId>;

struct Slicer<'a> {
    trace: &'a Trace,
    name: &'a str,
    options: Slicing,
    wanted: &'a dyn Fn(&str) -> bool,
    groups: Groups,
    homes: Vec<Home>,
    signatures: Map<(u32, MethodId, Message), Variants>,
    classes: Map<Symbol, Arc<str>>,
    recordings: Map<u32, Arc<str>>,
    words: Vec<Word>,
}

/// Slices the objects of the `wanted` types. `name` is the trace's, and names the recording.
pub fn slice(trace: &Trace, name: &str, options: Slicing, wanted: &dyn Fn(&str) -> bool) -> Groups {
    let mut slicer = Slicer {
        trace,
        name,
        options,
        wanted,
        groups: Groups::default(),
        homes: vec![Home::Undecided; trace.objects().len()],
        signatures: Map::default(),
        classes: Map::default(),
        recordings: Map::default(),
        words: Vec::new(),
    };
    for row in trace.rows_by_entry() {
        slicer.call(row);
    }
    slicer.groups
}

impl Slicer<'_> {
    fn call(&mut self, row: Row) {
        let (trace, call) = (self.trace, &self.trace[row]);
        let is_dis = call.is_dis;
        let is_named = |name| trace.method_name(call) == name;
        let message = match call.kind {
            Kind::Callback if !is_named("<init>") && !is_named("<clinit>") => Message::Event,
            Kind::Callin
                if self.options.keep_super
                    || is_dis
                    || !trace.is_super_call(call)
                    || is_named("<init>") =>
            {
                Message::Callin
            }
            _ => return,
        };
        let values = trace.values(call);
        for (slot, &value) in values.iter().enumerate() {
            if let Value::Object(object) = value
                && !values[..slot].contains(&value)
                && let Home::Slice { group, slice } = self.home(object)
            {
                let step = Step::new(self.signature(group, message, call, value), is_dis, row);
                self.groups.at(group as usize).slices[slice as usize].steps.push(step);
            }
        }
    }

    fn home(&mut self, id: ObjectId) -> Home {
        if let Home::Undecided = self.homes[id.0 as usize] {
            self.homes[id.0 as usize] = self.new_home(id);
        }
        self.homes[id.0 as usize]
    }

    fn new_home(&mut self, id: ObjectId) -> Home {
        let (trace, name, object) = (self.trace, self.name, self.trace[id]);
        if !(self.wanted)(&trace[object.framework_type]) {
            return Home::Unwanted;
        }
        let recording = self.recordings.entry(object.run).or_insert_with(|| match object.run {
            0 => name.into(),
            run => format!("{name} (run {})", run + 1).into(),
        });
        let group = self.groups.index_of(&trace[object.framework_type]);
        let slices = &mut self.groups.at(group).slices;
        slices.push(Slice {
            source: 0,
            object: Some(id),
            label: trace[object.label].into(),
            class: self
                .classes
                .entry(object.class)
                .or_insert_with(|| trace[object.class].into())
                .clone(),
            recording: recording.clone(),
            steps: Vec::new(),
        });
        Home::Slice { group: group as u32, slice: slices.len() as u32 - 1 }
    }

    fn signature(&mut self, group: u32, message: Message, call: &Call, this: Value) -> SignatureId {
        let (trace, options) = (self.trace, self.options);
        let (values, params) = (trace.values(call), &trace[call.method].params);
        self.words.clear();
        self.words.push(if values[0] == this { Word::This } else { Word::DeclaredType });
        self.words.extend(params.iter().enumerate().map(|(index, &param)| {
            match values.get(index + 1) {
                Some(&value) if value == this => Word::This,
                Some(&value @ Value::Bool(_)) if &trace[param] == "boolean" => Word::Literal(value),
                Some(&Value::Number(number)) if &trace[param] == "boolean" => {
                    Word::Literal(Value::Bool(&trace[number] != "0"))
                }
                Some(&value @ Value::Number(_)) if options.split_int && &trace[param] == "int" => {
                    Word::Literal(value)
                }
                Some(Value::Null) if options.split_null => Word::Literal(Value::Null),
                _ => Word::DeclaredType,
            }
        }));
        let variants = self.signatures.entry((group, call.method, message)).or_default();
        if let Some(&known) = variants.get(&self.words[..]) {
            return known;
        }
        let signature = spell(trace, message, call, &self.words);
        let id = self.groups.at(group as usize).alphabet.insert_full(signature).0;
        variants.insert(self.words[..].into(), id);
        id
    }
}

fn spell(trace: &Trace, message: Message, call: &Call, words: &[Word]) -> Signature {
    let method = &trace[call.method];
    let declared = [&method.class].into_iter().chain(&method.params);
    let spelled: Vec<Cow<'_, str>> = words
        .iter()
        .zip(declared)
        .map(|(word, &declared)| match *word {
            Word::This => "this".into(),
            Word::DeclaredType => type_word(simple_name(&trace[declared])),
            Word::Literal(value) => quote(&trace.value_text(value)).into_owned().into(),
        })
        .collect();
    Signature::new(message, &spelled[0], &trace[method.name], &spelled[1..].join(", "))
}
