//! Reads the receiver and the arguments of a call that has just started.

use super::classes::{Jvm, Method};
use super::connection::Command;
use super::constants::Member;
use super::origins::{Origin, origin, words};
use super::packet::{Answer, Body, Id, IdKind, Location, Tagged, optional};

#[derive(Clone, Copy)]
pub struct Frame {
    pub thread: Id,
    pub id: Id,
    pub at: Location,
}

#[derive(Clone)]
pub enum Operand {
    Seen(Tagged),
    /// A string constant, which has no id.
    Text(String),
    Unknown,
}

pub struct Operands {
    /// `None` for a static method.
    pub this: Option<Operand>,
    pub args: Vec<Operand>,
}

impl Operands {
    pub fn lacks_arguments(&self) -> bool {
        self.args.iter().any(|arg| matches!(arg, Operand::Unknown))
    }

    pub fn receiver(&self) -> Option<Tagged> {
        if let Some(Operand::Seen(this)) = self.this { Some(this) } else { None }
    }
}

/// Those of a frame that is at its method's start.
pub fn of_frame(jvm: &mut Jvm<'_>, frame: Frame, method: &Method) -> Answer<Operands> {
    let params = method.params();
    let slots = slots(jvm, frame.at, method)?;
    let wanted: Vec<_> = slots.into_iter().zip(params.iter().map(|param| letter(param))).collect();
    let this =
        (!method.is_static()).then(|| jvm.connection.send(Command::ThisObject, about(jvm, frame)));
    let mut args = locals(jvm, frame, &wanted)?;
    // The JVM refuses all if one is missing from the method's table of variables.
    if args.is_empty() && wanted.len() > 1 {
        for &one in &wanted {
            args.push(locals(jvm, frame, &[one])?.pop().unwrap_or(Operand::Unknown));
        }
    }
    args.resize(params.len(), Operand::Unknown);
    let this = match this.map(|ticket| optional(jvm.connection.reply(ticket))).transpose()? {
        Some(Some(mut reply)) => Some(Operand::Seen(reply.tagged()?)),
        Some(None) => Some(Operand::Unknown),
        None => None,
    };
    Ok(Operands { this, args })
}

/// Those of a native method, as far as its caller still has them. `last_result` is that of the
/// caller's last callin, with the place of that call.
pub fn of_native(
    jvm: &mut Jvm<'_>,
    caller: Frame,
    method: &Method,
    last_result: Option<(Location, Tagged)>,
) -> Answer<Operands> {
    let (code, constants) = (jvm.code(caller.at)?, jvm.constants(caller.at.class)?);
    let mut operand = |above: usize, letter: u8| {
        let known = code.as_ref().zip(constants.as_ref());
        Ok(match known.and_then(|(code, pool)| origin(code, pool, caller.at.index, above)) {
            Some(Origin::Text(text)) => Operand::Text(text.to_owned()),
            Some(origin) => optional(read(jvm, caller, &origin, letter, last_result))?
                .flatten()
                .map_or(Operand::Unknown, |value| Operand::Seen(as_type(value, letter))),
            None => Operand::Unknown,
        })
    };
    let (mut args, mut above) = (Vec::new(), 0);
    for param in method.params().iter().rev() {
        args.insert(0, operand(above, letter(param))?);
        above += words(param);
    }
    Ok(Operands { this: (!method.is_static()).then(|| operand(above, b'L')).transpose()?, args })
}

/// On the operand stack, all that is narrower than an `int` is an `int`.
fn as_type(value: Tagged, letter: u8) -> Tagged {
    let bits = match value.tag {
        b'B' => value.bits as i8 as u64,
        b'S' => value.bits as i16 as u64,
        b'Z' | b'C' | b'I' => value.bits,
        _ => return value,
    };
    Tagged { tag: letter, bits }
}

fn read(
    jvm: &mut Jvm<'_>,
    frame: Frame,
    origin: &Origin<'_>,
    letter: u8,
    last_result: Option<(Location, Tagged)>,
) -> Answer<Option<Tagged>> {
    Ok(match origin {
        Origin::Constant(value) => Some(*value),
        Origin::Text(_) => None,
        Origin::Local(slot) => match locals(jvm, frame, &[(*slot, letter)])?.pop() {
            Some(Operand::Seen(value)) => Some(value),
            _ => None,
        },
        Origin::Call(index) => last_result
            .filter(|(at, _)| *at == Location { index: *index, ..frame.at })
            .map(|(_, value)| value),
        Origin::Static(member) => {
            let signature = jvm.connection.body().string(&format!("L{};", member.class));
            let classes = jvm
                .connection
                .ask(Command::ClassesBySignature, signature)?
                .list(|data| Ok((data.byte()?, data.id(IdKind::Class)?, data.int()?)))?;
            // Several loaders may each have a class of that name.
            let [(_, class, _)] = classes[..] else { return Ok(None) };
            let Some((owner, field)) = final_field(jvm, class, member)? else { return Ok(None) };
            jvm.field_value(Command::StaticValues, IdKind::Class, owner, field)?
        }
        Origin::Field(object, member) => {
            let Some(object) = read(jvm, frame, object, b'L', last_result)? else {
                return Ok(None);
            };
            let class = jvm.class_of(object.bits)?;
            let Some((_, field)) = final_field(jvm, class, member)? else { return Ok(None) };
            jvm.field_value(Command::FieldValues, IdKind::Object, object.bits, field)?
        }
    })
}

/// The class that declares `member`, which `class` has, and the field. Only a final one will do:
/// any other may have changed since it was loaded.
fn final_field(jvm: &mut Jvm<'_>, class: Id, member: &Member<'_>) -> Answer<Option<(Id, Id)>> {
    let name = member.class.replace('/', ".");
    for &named in jvm.supertypes(class)?.iter() {
        if jvm.class(named)?.name == name {
            for &owner in jvm.supertypes(named)?.iter() {
                if let Some(field) = jvm.field(owner, member.name)? {
                    return Ok(field.is_final.then_some((owner, field.id)));
                }
            }
        }
    }
    Ok(None)
}

fn about(jvm: &Jvm<'_>, frame: Frame) -> Body {
    jvm.connection.about(IdKind::Object, frame.thread).id(IdKind::Frame, frame.id)
}

/// The variables with these slots and type letters; none if the JVM refuses.
fn locals(jvm: &mut Jvm<'_>, frame: Frame, wanted: &[(u32, u8)]) -> Answer<Vec<Operand>> {
    if wanted.is_empty() {
        return Ok(Vec::new());
    }
    let start = about(jvm, frame).int(wanted.len() as u32);
    let body = wanted.iter().fold(start, |body, &(slot, letter)| body.int(slot).byte(letter));
    optional(jvm.connection.ask(Command::FrameValues, body))?
        .map_or(Ok(Vec::new()), |mut reply| reply.list(|data| data.tagged().map(Operand::Seen)))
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
        let widths = params.iter().map(|param| words(param) as u32);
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
