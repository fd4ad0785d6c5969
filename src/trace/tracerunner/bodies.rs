//! Decodes the bodies of records. Traces repeat themselves, so methods and objects are looked up
//! by their raw bytes and only decoded once.

use std::borrow::Cow;

use super::wire::{self, Field};
use crate::base::{Map, Problem};
use crate::trace::java::{self, Plain};
use crate::trace::{Builder, Entry, Kind, MethodId, Outcome, Symbol, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct HeaderId(u32);

/// A method of the app. A part that the record leaves out is empty.
#[derive(Clone, Copy)]
pub struct AppMethod {
    class: Symbol,
    name: Symbol,
}

impl AppMethod {
    pub fn may_be(self, other: Self) -> bool {
        let agree = |a: Symbol, b: Symbol| a == b || a == Symbol::EMPTY || b == Symbol::EMPTY;
        agree(self.class, other.class) && agree(self.name, other.name)
    }
}

/// All of an entry but its values.
pub struct Header {
    method: MethodId,
    site: Symbol,
    /// What it says about its receiver's framework type: field 10, the class of an `<init>`
    /// callin, the first interface. Each may be empty.
    pub hints: [Symbol; 3],
    pub supertypes: Vec<Symbol>,
    /// For a callback: the method that runs.
    pub app_method: Option<AppMethod>,
    /// The indices, among the values, of the declared booleans.
    booleans: Vec<usize>,
}

#[derive(Default)]
pub struct Bodies {
    headers: Vec<Header>,
    header_index: Map<Box<[u8]>, u32>,
    /// By the whole encoded value.
    known_values: Map<Box<[u8]>, Value>,
    /// By class and id: an id is a hash code, which two classes may share.
    objects: Map<(Symbol, Symbol), Value>,
    key: Vec<u8>,
    values: Vec<Value>,
}

fn text(bytes: &[u8]) -> Cow<'_, str> {
    std::str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Cow::Borrowed)
}

/// A class or method name. Those that are keywords of the instrumenting tool come quoted.
fn name(bytes: &[u8]) -> String {
    let mut name = text(bytes).into_owned();
    if bytes.contains(&b'\'') {
        name.retain(|c| c != '\'');
    }
    name
}

impl Bodies {
    pub fn forget_objects(&mut self) {
        self.known_values.clear();
        self.objects.clear();
    }

    pub fn header(&self, id: HeaderId) -> &Header {
        &self.headers[id.0 as usize]
    }

    pub fn entry(
        &mut self,
        builder: &mut Builder,
        kind: Kind,
        id: u64,
        body: &[u8],
    ) -> Result<Option<(Entry, HeaderId)>, Problem> {
        let Some(index) = self.split_entry(builder, kind, body) else { return Ok(None) };
        let header = &self.headers[index as usize];
        for &slot in &header.booleans {
            if let Some(value) = self.values.get_mut(slot)
                && let Value::Number(number) = *value
            {
                *value = Value::Bool(&builder.trace()[number] != "0");
            }
        }
        let values = builder.values(&self.values, id)?;
        Ok(Some((
            Entry { kind, method: header.method, site: header.site, values },
            HeaderId(index),
        )))
    }

    /// Leaves the entry's values in `self.values`, and gives the index of its header.
    fn split_entry(&mut self, builder: &mut Builder, kind: Kind, mut body: &[u8]) -> Option<u32> {
        self.values.clear();
        self.key.clear();
        self.key.push(kind as u8);
        // The fields that are no values are copied in runs, as they lie.
        let mut run = body;
        while !body.is_empty() {
            let before = body.len();
            let (number, field) = wire::field(&mut body)?;
            if number == 3 || (number == 4 && kind == Kind::Callin) {
                self.key.extend_from_slice(&run[..run.len() - before]);
                run = body;
            }
            if let (3, Field::Bytes(value)) = (number, field) {
                let value = self.value(builder, value)?;
                self.values.push(value);
            }
        }
        self.key.extend_from_slice(run);
        if let Some(&index) = self.header_index.get(&self.key[..]) {
            return Some(index);
        }
        let index = self.headers.len() as u32;
        self.headers.push(decode_header(builder, kind, &self.key[1..])?);
        self.header_index.insert(self.key[..].into(), index);
        Some(index)
    }

    pub fn exit(&mut self, builder: &mut Builder, body: &[u8]) -> Option<Outcome> {
        let (mut method, mut returned) = (&[][..], None);
        wire::fields(body, |number, field| match (number, field) {
            (2, Field::Bytes(bytes)) => method = bytes,
            (3, Field::Bytes(bytes)) => returned = Some(bytes),
            _ => {}
        })?;
        Some(Outcome::Returned(match returned {
            // Some recorders give null for a method that returns nothing.
            Some(value) if !method.starts_with(b"void ") => match self.value(builder, value)? {
                Value::Number(number) if method.starts_with(b"boolean ") => {
                    Some(Value::Bool(&builder.trace()[number] != "0"))
                }
                value => Some(value),
            },
            _ => None,
        }))
    }

    /// The exception, and the method whose handler saw it.
    pub fn exception(builder: &mut Builder, body: &[u8]) -> Option<(Outcome, AppMethod)> {
        let mut fields = [&[][..]; 5];
        wire::fields(body, |number, field| {
            if let (..=4, Field::Bytes(bytes)) = (number, field) {
                fields[number as usize] = bytes;
            }
        })?;
        let [_, app_class, method, class, message] = fields;
        let method = name(method);
        let head = method.split('(').next().and_then(|head| head.rsplit(' ').next());
        let seen_in = AppMethod {
            class: builder.symbol(&name(app_class)),
            name: builder.symbol(head.unwrap_or_default()),
        };
        Some((builder.thrown(&text(class), &text(message)), seen_in))
    }

    fn value(&mut self, builder: &mut Builder, encoded: &[u8]) -> Option<Value> {
        if let Some(&value) = self.known_values.get(encoded) {
            return Some(value);
        }
        let (mut is_null, mut class, mut id, mut content) = (false, &[][..], &[][..], None);
        wire::fields(encoded, |number, field| match (number, field) {
            (1, Field::Number(flag)) => is_null = flag != 0,
            (2, Field::Bytes(bytes)) => class = bytes,
            (4, Field::Bytes(bytes)) => id = bytes,
            (5, Field::Bytes(bytes)) => content = Some(text(bytes)),
            _ => {}
        })?;
        let (class, has_id) = (text(class), !id.is_empty());
        let value = match (java::plain_class(&class), content) {
            _ if is_null || encoded.is_empty() => Value::Null,
            // These get a new id at nearly every call, so remembering them would only cost memory.
            (Some(Plain::Text), Some(content)) => {
                return Some(Value::Text(builder.symbol(&content)));
            }
            (Some(Plain::Number), Some(content)) => {
                return Some(Value::Number(builder.symbol(&content)));
            }
            (Some(Plain::Boolean), Some(content)) => {
                Value::Bool(content == "true" || content == "1")
            }
            (None, _) if has_id => *self
                .objects
                .entry((builder.symbol(&class), builder.symbol(&text(id))))
                .or_insert_with(|| Value::Object(builder.object(&text(id), &class))),
            (None, Some(content)) => Value::Opaque(builder.symbol(&content)),
            _ => Value::Opaque(builder.symbol(java::simple_name(&java::array_name(&class)))),
        };
        self.known_values.insert(encoded.into(), value);
        Some(value)
    }
}

fn decode_header(builder: &mut Builder, kind: Kind, fields: &[u8]) -> Option<Header> {
    let mut strings: [String; 11] = Default::default();
    let (mut listed_params, mut overrides) = (Vec::new(), Vec::new());
    wire::fields(fields, |number, field| match (number, field) {
        (7, Field::Bytes(bytes)) => listed_params.push(name(bytes)),
        (9, Field::Bytes(bytes)) => overrides.push(decode_override(bytes)),
        (..=10, Field::Bytes(bytes)) => strings[number as usize] = name(bytes),
        (6, Field::Number(line)) => strings[6] = line.to_string(),
        _ => {}
    })?;
    let overrides: Vec<(String, bool)> = overrides.into_iter().collect::<Option<_>>()?;
    let [_, class, method, _, fourth, fifth, line, _, _, _, framework_super] =
        strings.each_ref().map(String::as_str);

    let (head, params): (&str, Vec<&str>) = match method.split_once('(') {
        Some((head, list)) => (
            head,
            list.trim_end_matches(')')
                .split(',')
                .map(str::trim)
                .filter(|param| !param.is_empty())
                .collect(),
        ),
        None => (method, listed_params.iter().map(String::as_str).collect()),
    };
    let method_name = head.rsplit(' ').next().filter(|name| !name.is_empty()).unwrap_or("unknown");
    let (declarer, site, hints) = if kind == Kind::Callin {
        let site = match line {
            "" | "0" | "-1" => fifth.to_owned(),
            line => format!("{fifth}:{line}"),
        };
        (class, site, ["", if method_name == "<init>" { class } else { "" }, ""])
    } else {
        let last_override = overrides.last().map_or("", |(class, _)| class);
        let declarer = [last_override, framework_super].into_iter().find(|class| !class.is_empty());
        let interface = overrides.iter().find(|(_, is_interface)| *is_interface);
        let site = format!("{fourth}.{fifth}").trim_matches('.').to_owned();
        (
            declarer.unwrap_or(class),
            site,
            [framework_super, "", interface.map_or("", |(class, _)| class)],
        )
    };
    let is_callback = kind == Kind::Callback;
    let overridden = overrides.iter().map(|(class, _)| class.as_str());
    let supertypes = overridden.chain([class, framework_super]).filter(|_| is_callback);
    Some(Header {
        supertypes: supertypes.map(|class| builder.symbol(class)).collect(),
        app_method: is_callback
            .then(|| AppMethod { class: builder.symbol(class), name: builder.symbol(method_name) }),
        booleans: (1..=params.len()).filter(|slot| params[slot - 1] == "boolean").collect(),
        method: builder.method(declarer, method_name, params),
        site: builder.symbol(&site),
        hints: hints.map(|class| builder.symbol(if class == java::OBJECT { "" } else { class })),
    })
}

/// The overridden class, and whether it is an interface.
fn decode_override(encoded: &[u8]) -> Option<(String, bool)> {
    let (mut class, mut is_interface) = (String::new(), false);
    wire::fields(encoded, |number, field| match (number, field) {
        (2, Field::Bytes(bytes)) => class = name(bytes),
        (3, Field::Number(flag)) => is_interface = flag != 0,
        _ => {}
    })?;
    Some((class, is_interface))
}
