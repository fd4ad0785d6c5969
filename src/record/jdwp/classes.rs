//! What the JVM says about its classes and methods, each asked for once.

use std::rc::Rc;

use super::bytecode::Code;
use super::connection::{Command, Connection};
use super::constants::Constants;
use super::packet::{Answer, Data, Fault, Id, IdKind, Location, Tagged, optional};
use super::pattern;
use crate::base::{Map, OrderedSet, Set};
use crate::trace::java::descriptor_types;

const PUBLIC: u32 = 0x1;
const PRIVATE: u32 = 0x2;
const PROTECTED: u32 = 0x4;
const STATIC: u32 = 0x8;
const FINAL: u32 = 0x10;
const BRIDGE: u32 = 0x40;
const NATIVE: u32 = 0x100;
const ABSTRACT: u32 = 0x400;
/// The classes of objects are remembered, but not without end.
const MOST_OBJECTS: usize = 1 << 20;

pub struct Class {
    pub name: String,
    pub is_app: bool,
    /// Made at run time, as for a lambda. Its full name ends in an address, which `name` leaves out.
    pub is_hidden: bool,
    /// What the JVM matches this class by.
    pub pattern: String,
}

impl Class {
    pub fn package(&self) -> &str {
        self.name.rsplit_once('.').map_or("", |(package, _)| package)
    }
}

#[derive(Clone, Copy)]
pub struct Field {
    pub id: Id,
    pub is_final: bool,
}

pub struct Method {
    pub id: Id,
    pub name: String,
    pub descriptor: String,
    modifiers: u32,
}

impl Method {
    pub fn is_static(&self) -> bool {
        self.modifiers & STATIC != 0
    }

    /// Whether it can override, and be overridden.
    pub fn is_virtual(&self) -> bool {
        self.modifiers & (STATIC | PRIVATE) == 0 && self.name != "<init>"
    }

    pub fn is_seen_outside_package(&self) -> bool {
        self.modifiers & (PUBLIC | PROTECTED) != 0
    }

    /// Whether the compiler made it, to pass a call on to a method with more precise types.
    pub fn is_bridge(&self) -> bool {
        self.modifiers & BRIDGE != 0
    }

    pub fn has_code(&self) -> bool {
        self.modifiers & (NATIVE | ABSTRACT) == 0
    }

    pub fn params(&self) -> Vec<String> {
        self.descriptor
            .strip_prefix('(')
            .and_then(|rest| descriptor_types(rest.split_once(')')?.0))
            .unwrap_or_default()
    }
}

pub struct Jvm<'a> {
    pub connection: Connection<'a>,
    /// The patterns of the app's classes.
    pub app: Vec<String>,
    /// Android's, with registers and a bytecode of its own.
    pub is_dalvik: bool,
    classes: Map<Id, Rc<Class>>,
    methods: Map<Id, Rc<[Rc<Method>]>>,
    supertypes: Map<Id, Rc<[Id]>>,
    sites: Map<(Id, Id, u64), String>,
    code: Map<(Id, Id), Option<Rc<Code>>>,
    constants: Map<Id, Option<Rc<Constants>>>,
    fields: Map<Id, Map<String, Field>>,
    class_of: Map<Id, Id>,
    hidden_names: Set<String>,
}

impl<'a> Jvm<'a> {
    pub fn new(connection: Connection<'a>, app: Vec<String>) -> Self {
        Self {
            connection,
            app,
            is_dalvik: false,
            classes: Map::default(),
            methods: Map::default(),
            supertypes: Map::default(),
            sites: Map::default(),
            code: Map::default(),
            constants: Map::default(),
            fields: Map::default(),
            class_of: Map::default(),
            hidden_names: Set::default(),
        }
    }

    pub fn ask(&mut self, command: Command, kind: IdKind, id: Id) -> Answer<Data> {
        self.connection.ask(command, self.connection.about(kind, id))
    }

    pub fn ask_of_method(&mut self, command: Command, at: Location) -> Answer<Option<Data>> {
        optional(self.connection.ask(
            command,
            self.connection.about(IdKind::Class, at.class).id(IdKind::Method, at.method),
        ))
    }

    pub fn learn(&mut self, id: Id, signature: &str) -> Rc<Class> {
        let name = descriptor_types(signature)
            .and_then(|mut types| types.pop())
            .unwrap_or_else(|| signature.to_owned());
        let (mut name, is_hidden) = match name
            .rsplit_once('.')
            .filter(|(_, last)| last.starts_with(|c: char| c.is_ascii_digit()))
        {
            Some((start, _)) => (start.to_owned(), true),
            None => (name, false),
        };
        let is_app = !name.ends_with(']')
            && self.app.iter().any(|spelling| pattern::matches(spelling, &name));
        let pattern = if is_hidden { format!("{name}*") } else { name.clone() };
        // Newer JVMs give all lambdas of a class one name, and a trace has supertypes by name.
        if is_hidden && !self.hidden_names.insert(name.clone()) {
            name = format!("{name}${id}");
        }
        self.classes
            .entry(id)
            .or_insert(Rc::new(Class { name, is_app, is_hidden, pattern }))
            .clone()
    }

    pub fn class_of(&mut self, object: Id) -> Answer<Id> {
        if let Some(&class) = self.class_of.get(&object) {
            return Ok(class);
        }
        if self.class_of.len() >= MOST_OBJECTS {
            self.class_of.clear();
        }
        let mut reply = self.ask(Command::ClassOfObject, IdKind::Object, object)?;
        let (_tag, class) = (reply.byte()?, reply.id(IdKind::Class)?);
        Ok(*self.class_of.entry(object).or_insert(class))
    }

    pub fn class(&mut self, id: Id) -> Answer<Rc<Class>> {
        if let Some(known) = self.classes.get(&id) {
            return Ok(known.clone());
        }
        let signature = self.ask(Command::Signature, IdKind::Class, id)?.string()?;
        Ok(self.learn(id, &signature))
    }

    pub fn methods(&mut self, class: Id) -> Answer<Rc<[Rc<Method>]>> {
        if !self.methods.contains_key(&class) {
            let method = |data: &mut Data| {
                Ok(Rc::new(Method {
                    id: data.id(IdKind::Method)?,
                    name: data.string()?,
                    descriptor: data.string()?,
                    modifiers: data.int()?,
                }))
            };
            let methods = self.ask(Command::Methods, IdKind::Class, class)?.list(method)?;
            self.methods.insert(class, methods.into());
        }
        Ok(self.methods[&class].clone())
    }

    pub fn method(&mut self, at: Location) -> Answer<Rc<Method>> {
        /// JDWP's error for a method that has been replaced.
        const INVALID_METHOD: u16 = 23;
        self.methods(at.class)?
            .iter()
            .find(|method| method.id == at.method)
            .cloned()
            .ok_or(Fault::Refused(INVALID_METHOD))
    }

    /// The class, its superclasses upwards, and then all their interfaces, the nearest first.
    pub fn supertypes(&mut self, class: Id) -> Answer<Rc<[Id]>> {
        if let Some(known) = self.supertypes.get(&class) {
            return Ok(known.clone());
        }
        let (mut found, mut next) = (OrderedSet::default(), class);
        while next != 0 && found.insert(next) {
            next = optional(self.ask(Command::Superclass, IdKind::Class, next))?
                .map_or(Ok(0), |mut reply| reply.id(IdKind::Class))?;
        }
        let mut asked = 0;
        while let Some(&next) = found.get_index(asked) {
            found.extend(
                self.ask(Command::Interfaces, IdKind::Class, next)?
                    .list(|data| data.id(IdKind::Class))?,
            );
            asked += 1;
        }
        Ok(self.supertypes.entry(class).or_insert(found.into_iter().collect()).clone())
    }

    /// A field that `class` itself declares.
    pub fn field(&mut self, class: Id, name: &str) -> Answer<Option<Field>> {
        if !self.fields.contains_key(&class) {
            let fields = self.ask(Command::Fields, IdKind::Class, class)?.list(|data| {
                let (id, name, _descriptor) =
                    (data.id(IdKind::Field)?, data.string()?, data.string()?);
                Ok((name, Field { id, is_final: data.int()? & FINAL != 0 }))
            })?;
            self.fields.insert(class, fields.into_iter().collect());
        }
        Ok(self.fields[&class].get(name).copied())
    }

    /// Reads a field of `owner`, which is an object or a class.
    pub fn field_value(
        &mut self,
        command: Command,
        kind: IdKind,
        owner: Id,
        field: Id,
    ) -> Answer<Option<Tagged>> {
        let body = self.connection.about(kind, owner).int(1).id(IdKind::Field, field);
        Ok(self.connection.ask(command, body)?.list(|data| data.tagged())?.pop())
    }

    /// `Main.java:12`, or as much of that as the class was compiled with.
    pub fn site(&mut self, at: Location) -> Answer<String> {
        if let Some(known) = self.sites.get(&(at.class, at.method, at.index)) {
            return Ok(known.clone());
        }
        let mut site = match optional(self.ask(Command::SourceFile, IdKind::Class, at.class))? {
            Some(mut reply) => reply.string()?,
            None => self.class(at.class)?.name.clone(),
        };
        if let Some(mut table) = self.ask_of_method(Command::LineTable, at)? {
            let (_first, _last, lines) = (
                table.number(8)?,
                table.number(8)?,
                table.list(|data| Ok((data.number(8)?, data.int()?)))?,
            );
            site.extend(
                lines
                    .into_iter()
                    .filter(|&(index, _)| index <= at.index)
                    .max()
                    .map(|(_, line)| format!(":{line}")),
            );
        }
        Ok(self.sites.entry((at.class, at.method, at.index)).or_insert(site).clone())
    }

    /// That of the method at `at`; `None` if it has none, or none that can be read.
    pub fn code(&mut self, at: Location) -> Answer<Option<Rc<Code>>> {
        if let Some(known) = self.code.get(&(at.class, at.method)) {
            return Ok(known.clone());
        }
        let reply = if self.is_dalvik || !self.method(at)?.has_code() {
            None
        } else {
            self.ask_of_method(Command::Bytecodes, at)?
        };
        let code = reply.map(|mut reply| reply.bytes().map(Code::decode)).transpose()?.flatten();
        Ok(self.code.entry((at.class, at.method)).or_insert(code.map(Rc::new)).clone())
    }

    /// `None` if they cannot be read.
    pub fn constants(&mut self, class: Id) -> Answer<Option<Rc<Constants>>> {
        if let Some(known) = self.constants.get(&class) {
            return Ok(known.clone());
        }
        let reply = match self.is_dalvik {
            true => None,
            false => optional(self.ask(Command::ConstantPool, IdKind::Class, class))?,
        };
        let constants = reply.and_then(|reply| Constants::parse(reply).ok());
        Ok(self.constants.entry(class).or_insert(constants.map(Rc::new)).clone())
    }

    /// Where the method at `at` returns; `None` if that cannot be told.
    pub fn returns(&mut self, at: Location) -> Answer<Option<Vec<Location>>> {
        Ok(self
            .code(at)?
            .map(|code| code.returns().map(|index| Location { index, ..at }).collect()))
    }
}
