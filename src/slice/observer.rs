//! Turns the calls of a trace into steps. Traces repeat themselves, so each way that a call can
//! look is spelled only once.

use std::hash::{Hash, Hasher};
use std::rc::Rc;
use std::sync::Arc;

use super::classes::{ClassId, Classes};
use super::{
    Hierarchy, Lens, Message, Moment, Parts, Pattern, Signature, SignatureId, Slicing, Slot, Step,
    Word,
};
use crate::base::{Map, OrderedSet, scanner::quote};
use crate::trace::java::simple_name;
use crate::trace::{Call, Kind, MethodId, ObjectId, Row, Symbol, Trace, Value};

/// The objects of a slice: `this`, and then its lens's roles, of which some may be unfilled.
pub type Members = [Option<ObjectId>];

/// All that a signature can say about one value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Look {
    /// A bit for each member that it is.
    members: u32,
    detail: Detail,
}

impl Hash for Look {
    /// Every step is looked up by its looks, and most of them have no detail.
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.members);
        if self.detail != Detail::None {
            self.detail.hash(state);
        }
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Detail {
    #[default]
    None,
    /// Written in place of its type.
    Shown(Value),
    /// A rule may name it.
    Named(Value),
    /// A receiver that a rule may name by a supertype.
    Class(ClassId),
}

/// What a lens says about one method, and the signatures made for it so far.
struct MethodView {
    name: Arc<str>,
    patterns: Vec<Pattern>,
    has_ends: bool,
    names_class: bool,
    /// By the looks of the receiver, each parameter and, for an end, the result.
    signatures: Map<Box<[Look]>, Option<SignatureId>>,
}

/// The signatures that one lens has seen.
pub struct View {
    pub lens: Rc<Lens>,
    pub has_ends: bool,
    pub alphabet: OrderedSet<Signature>,
    methods: Map<(MethodId, Message), MethodView>,
    named_methods: Map<MethodId, bool>,
}

impl View {
    pub fn new(lens: Rc<Lens>) -> Self {
        let has_ends = lens.patterns.iter().any(|pattern| pattern.shape().is_end());
        let (alphabet, methods, named_methods) = Default::default();
        Self { lens, has_ends, alphabet, methods, named_methods }
    }

    /// Whether some pattern is about `method`.
    pub fn names_method(&mut self, trace: &Trace, method: MethodId) -> bool {
        *self.named_methods.entry(method).or_insert_with(|| {
            let name = quote(&trace[trace[method].name]);
            self.lens.patterns.iter().any(|pattern| pattern.matches_method(&name))
        })
    }
}

impl MethodView {
    fn new(lens: &Lens, message: Message, name: Arc<str>) -> Self {
        let is_about =
            |pattern: &&Pattern| pattern.message() == message && pattern.matches_method(&name);
        let patterns: Vec<Pattern> = lens.patterns.iter().filter(is_about).cloned().collect();
        let is_class = |word: &Word| matches!(word, Word::Name(name) if !lens.roles.contains(name));
        Self {
            has_ends: patterns.iter().any(|pattern| pattern.shape().is_end()),
            names_class: patterns.iter().any(|pattern| is_class(pattern.shape().receiver())),
            name,
            patterns,
            signatures: Map::default(),
        }
    }

    fn names_value(&self, trace: &Trace, value: Value) -> bool {
        let is_it = |word: &Word| matches!(word, Word::Value(text) if Some(&**text) == value_word(trace, value));
        self.patterns.iter().flat_map(Pattern::words).any(is_it)
    }
}

fn value_word(trace: &Trace, value: Value) -> Option<&str> {
    match value {
        Value::Null => Some("null"),
        Value::Bool(true) => Some("true"),
        Value::Bool(false) => Some("false"),
        Value::Number(number) => Some(&trace[number]),
        Value::Text(_) | Value::Opaque(_) | Value::Object(_) => None,
    }
}

pub struct Observer<'a> {
    pub trace: &'a Trace,
    pub classes: &'a Classes,
    hierarchy: &'a Hierarchy,
    type_words: Map<Symbol, Word>,
    method_names: Map<Symbol, Arc<str>>,
    looks: Vec<Look>,
}

impl<'a> Observer<'a> {
    pub fn new(trace: &'a Trace, classes: &'a Classes, hierarchy: &'a Hierarchy) -> Self {
        let (type_words, method_names) = Default::default();
        Self { trace, classes, hierarchy, type_words, method_names, looks: Vec::new() }
    }

    /// The steps at the start and at the end of the call at `row`, for the slice of `members`.
    pub fn steps(&mut self, view: &mut View, members: &Members, row: Row) -> [Option<Step>; 2] {
        let (trace, call, lens) = (self.trace, &self.trace[row], &*view.lens);
        let Some(message) = message(trace, call, lens.slicing) else { return [None; 2] };
        let method = view.methods.entry((call.method, message)).or_insert_with(|| {
            let name = trace[call.method].name;
            let written =
                self.method_names.entry(name).or_insert_with(|| quote(&trace[name]).into());
            MethodView::new(lens, message, written.clone())
        });
        if lens.is_selective && method.patterns.is_empty() {
            return [None; 2];
        }
        self.look_at(call, members, lens, method);
        let has_end = method.has_ends && call.ended.is_some();
        let mut signature = |observer: &mut Self| {
            if observer.looks.iter().all(|look| look.members == 0) {
                return None;
            }
            if let Some(&known) = method.signatures.get(&observer.looks[..]) {
                return known;
            }
            let full = Signature::new(message, observer.spell(call, lens, &method.name));
            let id =
                lens.reduce(&method.patterns, full).map(|step| view.alphabet.insert_full(step).0);
            method.signatures.insert(observer.looks[..].into(), id);
            id
        };
        let start = signature(self);
        let end = has_end.then(|| {
            self.looks.push(match trace.result(call) {
                Some(value @ (Value::Null | Value::Bool(_))) => {
                    Look { members: 0, detail: Detail::Shown(value) }
                }
                result => Look {
                    members: result.map_or(0, |value| membership(members, value)),
                    ..Look::default()
                },
            });
            signature(self)
        });
        let starting = |id: SignatureId| match call.is_dis
            && lens.is_ordinary_failure(&view.alphabet[id], trace.thrown_class(row), self.hierarchy)
        {
            true => Step::ordinary_failure(id, row),
            false => Step::new(id, call.is_dis, row),
        };
        [start.map(starting), end.flatten().map(|id| Step::end(id, row))]
    }

    fn look_at(&mut self, call: &Call, members: &Members, lens: &Lens, method: &MethodView) {
        let (trace, slicing) = (self.trace, lens.slicing);
        let (values, params) = (trace.values(call), &trace[call.method].params);
        self.looks.clear();
        self.looks.push(match values.first() {
            Some(&value @ Value::Object(object)) => Look {
                members: membership(members, value),
                detail: if method.names_class {
                    Detail::Class(self.classes.id_of(object))
                } else {
                    Detail::None
                },
            },
            _ => Look::default(),
        });
        self.looks.extend(params.iter().enumerate().map(|(index, &param)| {
            let Some(&value) = values.get(index + 1) else { return Look::default() };
            let detail = match value {
                Value::Object(_) | Value::Text(_) | Value::Opaque(_) => Detail::None,
                Value::Bool(_) if &trace[param] == "boolean" => Detail::Shown(value),
                Value::Number(number) if &trace[param] == "boolean" => {
                    Detail::Shown(Value::Bool(&trace[number] != "0"))
                }
                Value::Number(_) if slicing.split_int && &trace[param] == "int" => {
                    Detail::Shown(value)
                }
                Value::Null if slicing.split_null => Detail::Shown(value),
                _ if method.names_value(trace, value) => Detail::Named(value),
                _ => Detail::None,
            };
            Look { members: membership(members, value), detail }
        }));
        // A value past the declared parameters has no slot, but it still makes the call a step.
        let undeclared = values.iter().skip(params.len() + 1);
        if undeclared.into_iter().any(|&value| membership(members, value) != 0) {
            self.looks[0].members |= 1 << members.len();
        }
    }

    /// The call that has [`Self::looks`], with every word that is true of each value.
    fn spell(&mut self, call: &Call, lens: &Lens, method: &Arc<str>) -> Parts {
        let (declared, looks) = (&self.trace[call.method], std::mem::take(&mut self.looks));
        let receiver = self.slot(looks[0], declared.class, lens);
        let params = declared
            .params
            .iter()
            .zip(&looks[1..])
            .map(|(&param, &look)| self.slot(look, param, lens))
            .collect();
        let moment = match looks.get(declared.params.len() + 1) {
            Some(&result) => {
                Slot::of(self.own_words(result, lens)).map_or(Moment::End, Moment::Result)
            }
            None => Moment::Start,
        };
        self.looks = looks;
        Parts { receiver, method: method.clone(), params, moment }
    }

    /// The members that a value is, or the value itself.
    fn own_words(&self, look: Look, lens: &Lens) -> impl Iterator<Item = Word> {
        let shown = if let Detail::Shown(value) = look.detail {
            Some(self.value_word(value))
        } else {
            None
        };
        let is_member = move |&index: &usize| look.members >> index & 1 == 1;
        let word = |index: usize| {
            index.checked_sub(1).map_or(Word::This, |role| Word::Name(lens.roles[role].clone()))
        };
        (0..=lens.roles.len()).filter(is_member).map(word).chain(shown)
    }

    fn value_word(&self, value: Value) -> Word {
        Word::Value(quote(&self.trace.value_text(value)).into())
    }

    fn slot(&mut self, look: Look, declared: Symbol, lens: &Lens) -> Slot {
        // `this` and a shown value hide their type. A role does not.
        if look.members & 1 == 1 || matches!(look.detail, Detail::Shown(_)) {
            return Slot::of(self.own_words(look, lens)).expect("it is `this`, or a value");
        }
        let trace = self.trace;
        let word = self
            .type_words
            .entry(declared)
            .or_insert_with(|| Word::of_type(simple_name(&trace[declared])))
            .clone();
        let (value, supertypes) = match look.detail {
            Detail::Named(value) => (Some(self.value_word(value)), &[][..]),
            Detail::Class(class) => (None, self.classes.all[class].type_words()),
            Detail::None | Detail::Shown(_) => (None, &[][..]),
        };
        // A class that is named like a role is not that role.
        let as_class = |word: &Word| match lens.roles.iter().any(|role| &**role == word.text()) {
            true => Word::Name(format!("\"{}\"", word.text()).into()),
            false => word.clone(),
        };
        let types = [&word].into_iter().chain(supertypes.iter().filter(|&other| *other != word));
        Slot::of(self.own_words(look, lens).chain(types.map(as_class)).chain(value))
            .expect("a value has a type")
    }
}

fn membership(members: &Members, value: Value) -> u32 {
    let Value::Object(object) = value else { return 0 };
    members.iter().rev().fold(0, |bits, &member| bits << 1 | u32::from(member == Some(object)))
}

/// `None` for a call that is never a step.
pub fn message(trace: &Trace, call: &Call, slicing: Slicing) -> Option<Message> {
    let is_named = |name| trace.method_name(call) == name;
    let is_kept =
        || slicing.keep_super || call.is_dis || !trace.is_super_call(call) || is_named("<init>");
    match call.kind {
        Kind::Callback if !is_named("<init>") && !is_named("<clinit>") => Some(Message::Event),
        Kind::Callin if is_kept() => Some(Message::Callin),
        _ => None,
    }
}

/// Each object of `call` once: its receiver, its arguments and its result.
pub fn objects_of<'a>(trace: &'a Trace, call: &Call) -> impl Iterator<Item = ObjectId> + use<'a> {
    let (values, result) = (trace.values(call), trace.result(call));
    (0..=values.len()).filter_map(move |slot| match values.get(slot).copied().or(result)? {
        value @ Value::Object(object) if !values[..slot].contains(&value) => Some(object),
        _ => None,
    })
}
