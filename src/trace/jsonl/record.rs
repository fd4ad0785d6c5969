//! What one line says. Everything is borrowed from its block, or from the block's arena.

use std::cell::Cell;

use bumpalo::Bump;

use crate::trace::java::{self, Plain};
use crate::trace::{Kind, MethodId, Symbol};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Record<'a> {
    /// An empty line, or a comment.
    Blank,
    Header(Header<'a>),
    Op {
        thread: &'a str,
        op: Op<'a>,
    },
    Damaged {
        line: &'a str,
        column: usize,
        cause: &'a str,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Header<'a> {
    pub version: u64,
    pub omits_callbacks: bool,
    pub inherited_callbacks: &'a [&'a str],
    /// As JSON text.
    pub predicted: Option<&'a str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Op<'a> {
    Event {
        name: &'a str,
        has_values: bool,
    },
    Call(&'a Call<'a>),
    Return(Option<Datum<'a>>),
    /// A constructor's return, which says what its object really is.
    Constructed(Datum<'a>),
    Throw {
        class: &'a str,
        message: &'a str,
    },
    End,
    Unknown(&'a str),
}

#[derive(Debug, PartialEq)]
pub struct Call<'a> {
    pub kind: Kind,
    pub class: &'a str,
    pub method: &'a str,
    pub params: &'a [Datum<'a>],
    pub this: Datum<'a>,
    pub args: &'a [Datum<'a>],
    pub site: &'a str,
    /// Set as soon as it is known.
    pub head: Cell<Option<Head>>,
}

/// The method and the site of a call, as the trace has them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Head {
    pub method: MethodId,
    pub site: Symbol,
}

/// Any JSON value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Datum<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    Text(&'a str),
    Array,
    Object(&'a Reference<'a>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reference<'a> {
    pub id: &'a str,
    pub framework_type: &'a str,
    pub class: Option<&'a str>,
    pub supertypes: &'a [Datum<'a>],
    /// Those that the header lists, but that the recorder cannot see on this class.
    pub unseen_callbacks: &'a [Datum<'a>],
    pub value: Option<Datum<'a>>,
    /// What its class is, if that is none to slice by.
    pub plain: Option<Plain>,
}

/// The keys of a line that is no header. `None` stands for one that is absent or null.
#[derive(Default)]
pub struct Fields<'a> {
    pub op: Option<&'a str>,
    pub thread: Option<&'a str>,
    pub name: Option<&'a str>,
    pub class: Option<&'a str>,
    pub method: Option<&'a str>,
    pub params: Option<&'a [Datum<'a>]>,
    pub this: Option<Datum<'a>>,
    pub args: Option<&'a [Datum<'a>]>,
    pub at: Option<&'a str>,
    /// Here null is a value.
    pub value: Option<Datum<'a>>,
    pub r#type: Option<&'a str>,
    pub message: Option<&'a str>,
}

/// The keys of an object. `None` stands for one that is absent or null.
#[derive(Default)]
pub struct ObjectFields<'a> {
    pub id: Option<&'a str>,
    pub r#type: Option<&'a str>,
    pub class: Option<&'a str>,
    pub supertypes: Option<&'a [Datum<'a>]>,
    pub unseen_callbacks: Option<&'a [Datum<'a>]>,
    pub value: Option<Datum<'a>>,
}

impl<'a> Fields<'a> {
    #[inline]
    pub fn record(&self, arena: &'a Bump) -> Record<'a> {
        let word = self.op.unwrap_or_default();
        let is = |other: &str| word.eq_ignore_ascii_case(other);
        let has_values = self.this.is_some() || self.args.is_some();
        let op = if is("ret") {
            match (self.value, self.this) {
                (None, Some(object)) => Op::Constructed(object),
                (value, _) => Op::Return(value),
            }
        } else if is("ci") {
            Op::Call(arena.alloc(self.call(Kind::Callin)))
        } else if is("cb") || (is("evt") && has_values && self.method.is_some()) {
            // Rules write a callback as `evt`, and so do people who write a trace.
            Op::Call(arena.alloc(self.call(Kind::Callback)))
        } else if is("evt") {
            Op::Event { name: self.name.unwrap_or_default(), has_values }
        } else if is("throw") {
            let message = self.message.unwrap_or_default();
            Op::Throw { class: self.r#type.unwrap_or_default(), message }
        } else if is("end") {
            Op::End
        } else {
            Op::Unknown(word)
        };
        Record::Op { thread: self.thread.unwrap_or_default(), op }
    }

    #[inline]
    fn call(&self, kind: Kind) -> Call<'a> {
        Call {
            kind,
            class: match (self.class.unwrap_or_default(), self.this) {
                ("", Some(receiver)) => receiver.evident_type(),
                (class, _) => class,
            },
            method: self.method.unwrap_or_default(),
            params: self.params.unwrap_or_default(),
            this: self.this.unwrap_or(Datum::Null),
            args: self.args.unwrap_or_default(),
            site: self.at.unwrap_or_default(),
            head: Cell::new(None),
        }
    }
}

impl<'a> ObjectFields<'a> {
    #[inline]
    pub fn datum(&self, arena: &'a Bump) -> Datum<'a> {
        let framework_type = self.r#type.or(self.class).unwrap_or(java::OBJECT);
        Datum::Object(arena.alloc(Reference {
            id: self.id.unwrap_or_default(),
            framework_type,
            class: self.class,
            supertypes: self.supertypes.unwrap_or_default(),
            unseen_callbacks: self.unseen_callbacks.unwrap_or_default(),
            value: self.value,
            plain: java::plain_class(self.class.unwrap_or(framework_type)),
        }))
    }
}

impl<'a> Call<'a> {
    /// Those that are declared, then those that only the arguments show.
    pub fn param_types(&self) -> impl Iterator<Item = &'a str> {
        let undeclared = self.args.iter().skip(self.params.len()).map(|arg| arg.evident_type());
        self.params.iter().map(|param| param.text()).chain(undeclared)
    }
}

impl<'a> Datum<'a> {
    pub fn text(self) -> &'a str {
        match self {
            Self::Text(text) | Self::Number(text) => text,
            _ => "",
        }
    }

    /// What stands for the declared type when a call gives `args` but no `params`.
    fn evident_type(self) -> &'a str {
        match self {
            Self::Bool(_) => "boolean",
            Self::Number(text) if text.parse::<i64>().is_ok() => "int",
            Self::Number(_) => "double",
            Self::Text(_) => "java.lang.String",
            Self::Array => "java.lang.Object[]",
            Self::Object(object) => object.framework_type,
            Self::Null => java::OBJECT,
        }
    }
}
