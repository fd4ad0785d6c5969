//! Receivers, arguments, results and exceptions, as a trace has them.

use super::classes::Jvm;
use super::connection::Command;
use super::operands::Operand;
use super::packet::{Answer, Id, IdKind, Tagged, optional};
use crate::base::{Set, text::clip};
use crate::trace::java::{self, Plain};
use crate::trace::writer::{Op, Value};

pub const THROWABLE: &str = "java.lang.Throwable";
const MOST_CHARACTERS: usize = 500;

/// Describes values in the order in which they are written.
#[derive(Default)]
pub struct Values {
    /// The classes whose supertypes the trace has.
    mentioned: Set<Id>,
}

impl Values {
    pub fn operand(
        &mut self,
        jvm: &mut Jvm<'_>,
        operand: &Operand,
        declared: &str,
    ) -> Answer<Value> {
        Ok(match operand {
            Operand::Seen(value) => self.describe(jvm, *value)?,
            Operand::Text(text) => Value::Text(clip(text, MOST_CHARACTERS).into_owned()),
            Operand::Unknown => Value::Opaque { r#type: declared.to_owned() },
        })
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
            return text(jvm, id).map(Value::Text);
        }
        let class_id = jvm.class_of(id)?;
        let class = jvm.class(class_id)?;
        match java::plain_class(&class.name) {
            None => {
                let framework_type = jvm.framework_type(class_id)?;
                let supertypes = match self.mentioned.contains(&class_id) {
                    true => Vec::new(),
                    false => jvm.supertype_names(class_id)?,
                };
                self.mentioned.insert(class_id);
                Ok(Value::object(id, &framework_type.name, &class.name, supertypes))
            }
            Some(Plain::Array) => Ok(Value::Opaque { r#type: class.name.clone() }),
            // The field of a boxed value is a primitive, so this recurses once.
            Some(_) => match field(jvm, id, class_id, "value")?
                .filter(|value| b"ZBSIJCFD".contains(&value.tag))
            {
                Some(value) => self.describe(jvm, value),
                None => Ok(Value::Opaque { r#type: class.name.clone() }),
            },
        }
    }
}

/// The message is read from its field: calling `getMessage` would run the app's code.
pub fn thrown(jvm: &mut Jvm<'_>, exception: Id) -> Answer<Op> {
    let class = jvm.class_of(exception)?;
    let mut message = None;
    for &supertype in jvm.supertypes(class)?.iter() {
        if jvm.class(supertype)?.name == THROWABLE
            && let Some(Tagged { tag: b's', bits }) =
                field(jvm, exception, supertype, "detailMessage")?
        {
            message = optional(text(jvm, bits))?;
        }
    }
    Ok(Op::Throw { r#type: jvm.class(class)?.name.clone(), message })
}

fn text(jvm: &mut Jvm<'_>, string: Id) -> Answer<String> {
    let whole = jvm.ask(Command::StringValue, IdKind::Object, string)?.string()?;
    Ok(clip(&whole, MOST_CHARACTERS).into_owned())
}

fn field(jvm: &mut Jvm<'_>, object: Id, class: Id, name: &str) -> Answer<Option<Tagged>> {
    let Some(field) = jvm.field(class, name)? else { return Ok(None) };
    jvm.field_value(Command::FieldValues, IdKind::Object, object, field.id)
}
