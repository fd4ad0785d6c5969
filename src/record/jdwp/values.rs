//! Receivers, arguments, results and exceptions, as a trace has them.

use std::collections::hash_map::Entry;

use super::classes::{Jvm, Method};
use super::connection::Command;
use super::packet::{Answer, Id, IdKind, Location, Tagged, optional};
use crate::base::{Map, text::clip};
use crate::trace::java::{self, Plain};
use crate::trace::writer::{Op, Value};

const MOST_CHARACTERS: usize = 500;
/// The classes of objects are remembered, but not without end.
const MOST_OBJECTS: usize = 1 << 20;

#[derive(Default)]
pub struct Values {
    class_of: Map<Id, Id>,
    /// By class and name.
    fields: Map<(Id, &'static str), Option<Id>>,
}

impl Values {
    /// The receiver and the arguments of a frame that is at its method's start.
    pub fn of_frame(
        &mut self,
        jvm: &mut Jvm<'_>,
        thread: Id,
        (frame, at): (Id, Location),
        method: &Method,
    ) -> Answer<(Option<Value>, Vec<Value>)> {
        let (params, slots) = (method.params(), slots(jvm, at, method)?);
        let about_frame =
            |jvm: &Jvm<'_>| jvm.connection.about(IdKind::Object, thread).id(IdKind::Frame, frame);
        let this = (!method.is_static())
            .then(|| jvm.connection.send(Command::ThisObject, about_frame(jvm)));
        let request = slots
            .iter()
            .zip(&params)
            .fold(about_frame(jvm).int(slots.len() as u32), |body, (&slot, param)| {
                body.int(slot).byte(letter(param))
            });
        let arguments =
            (!slots.is_empty()).then(|| jvm.connection.send(Command::FrameValues, request));

        // A native method's frame shows nothing.
        let mut fetch = |ticket| optional(jvm.connection.reply(ticket));
        let this = this
            .map(&mut fetch)
            .transpose()?
            .flatten()
            .map(|mut reply| reply.tagged())
            .transpose()?;
        let arguments = arguments
            .map(&mut fetch)
            .transpose()?
            .flatten()
            .map(|mut reply| reply.list(|data| data.tagged()))
            .transpose()?;
        let this = this.map(|this| self.describe(jvm, this)).transpose()?;
        match arguments {
            Some(arguments) => Ok((
                this,
                arguments
                    .into_iter()
                    .map(|value| self.describe(jvm, value))
                    .collect::<Answer<_>>()?,
            )),
            None => Ok((this, params.into_iter().map(|r#type| Value::Opaque { r#type }).collect())),
        }
    }

    pub fn describe(&mut self, jvm: &mut Jvm<'_>, Tagged { tag, bits }: Tagged) -> Answer<Value> {
        let real = |value: f64| {
            if value.is_finite() { Value::Real(value) } else { Value::Text(value.to_string()) }
        };
        Ok(match tag {
            b'Z' => Value::Bool(bits != 0),
            b'B' => Value::Integer((bits as i8).into()),
            b'S' => Value::Integer((bits as i16).into()),
            b'I' => Value::Integer((bits as i32).into()),
            b'J' => Value::Integer(bits as i64),
            b'C' => Value::Text(String::from_utf16_lossy(&[bits as u16])),
            b'F' => real(f32::from_bits(bits as u32).into()),
            b'D' => real(f64::from_bits(bits)),
            _ if bits == 0 => Value::Null,
            _ => optional(self.object(jvm, tag, bits))?
                .unwrap_or(Value::Opaque { r#type: java::OBJECT.to_owned() }),
        })
    }

    fn object(&mut self, jvm: &mut Jvm<'_>, tag: u8, id: Id) -> Answer<Value> {
        if tag == b's' {
            return Ok(Value::Text(
                clip(
                    &jvm.ask(Command::StringValue, IdKind::Object, id)?.string()?,
                    MOST_CHARACTERS,
                )
                .into_owned(),
            ));
        }
        let class_id = self.class_of(jvm, id)?;
        let class = jvm.class(class_id)?;
        match java::plain_class(&class.name) {
            None => {
                Ok(Value::object(id, &jvm.framework_type(class_id)?.name, &class.name, Vec::new()))
            }
            Some(Plain::Array) => Ok(Value::Opaque { r#type: class.name.clone() }),
            // The field of a boxed value is a primitive, so this recurses once.
            Some(_) => match self
                .field(jvm, id, class_id, "value")?
                .filter(|value| b"ZBSIJCFD".contains(&value.tag))
            {
                Some(value) => self.describe(jvm, value),
                None => Ok(Value::Opaque { r#type: class.name.clone() }),
            },
        }
    }

    /// The message is read from its field: calling `getMessage` would run the app's code.
    pub fn thrown(&mut self, jvm: &mut Jvm<'_>, exception: Id) -> Answer<Op> {
        let class = self.class_of(jvm, exception)?;
        let mut message = None;
        for &supertype in jvm.supertypes(class)?.iter() {
            if jvm.class(supertype)?.name == "java.lang.Throwable"
                && let Some(value) = self.field(jvm, exception, supertype, "detailMessage")?
                && let Value::Text(text) = self.describe(jvm, value)?
            {
                message = Some(text);
            }
        }
        Ok(Op::Throw { r#type: jvm.class(class)?.name.clone(), message })
    }

    fn class_of(&mut self, jvm: &mut Jvm<'_>, object: Id) -> Answer<Id> {
        if let Some(&class) = self.class_of.get(&object) {
            return Ok(class);
        }
        if self.class_of.len() >= MOST_OBJECTS {
            self.class_of.clear();
        }
        let mut reply = jvm.ask(Command::ClassOfObject, IdKind::Object, object)?;
        let (_tag, class) = (reply.byte()?, reply.id(IdKind::Class)?);
        Ok(*self.class_of.entry(object).or_insert(class))
    }

    fn field(
        &mut self,
        jvm: &mut Jvm<'_>,
        object: Id,
        class: Id,
        name: &'static str,
    ) -> Answer<Option<Tagged>> {
        if let Entry::Vacant(entry) = self.fields.entry((class, name)) {
            let fields = jvm.ask(Command::Fields, IdKind::Class, class)?.list(|data| {
                Ok((data.id(IdKind::Field)?, data.string()?, data.string()?, data.int()?))
            })?;
            entry.insert(fields.into_iter().find(|field| field.1 == name).map(|field| field.0));
        }
        let Some(field) = self.fields[&(class, name)] else { return Ok(None) };
        let body = jvm.connection.about(IdKind::Object, object).int(1).id(IdKind::Field, field);
        Ok(jvm.connection.ask(Command::FieldValues, body)?.list(|data| data.tagged())?.pop())
    }
}

/// The JVM's letter for a type.
fn letter(name: &str) -> u8 {
    match name {
        "boolean" => b'Z',
        "long" => b'J',
        "byte" | "char" | "short" | "int" | "float" | "double" => {
            name.as_bytes()[0].to_ascii_uppercase()
        }
        _ if name.ends_with(']') => b'[',
        _ => b'L',
    }
}

/// The slot of each parameter. A JVM's follow from the types. Dalvik keeps them in a method's
/// last registers, which only its table of variables tells; without one there are none.
fn slots(jvm: &mut Jvm<'_>, at: Location, method: &Method) -> Answer<Vec<u32>> {
    let params = method.params();
    if !jvm.is_dalvik {
        let widths =
            params.iter().map(|param| if param == "long" || param == "double" { 2 } else { 1 });
        return Ok(widths
            .scan(u32::from(!method.is_static()), |next, width| {
                Some(std::mem::replace(next, *next + width))
            })
            .collect());
    }
    let Some(mut table) = jvm.ask_of_method(Command::VariableTable, at)? else {
        return Ok(Vec::new());
    };
    let (_words, variables) = (
        table.int()?,
        table.list(|data| {
            Ok((data.number(8)?, data.string()?, data.string()?, data.int()?, data.int()?))
        })?,
    );
    let mut slots: Vec<u32> = variables
        .into_iter()
        .filter(|(start, name, ..)| *start == 0 && name != "this")
        .map(|(.., slot)| slot)
        .collect();
    slots.sort_unstable();
    Ok(if slots.len() == params.len() { slots } else { Vec::new() })
}
