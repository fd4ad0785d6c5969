//! A compiled program.

use super::tokens::{Spot, Text};
use crate::base::OrderedSet;

pub type FunctionId = usize;
pub type ClassId = usize;
/// An index into [`Program::members`].
pub type Member = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Package {
    App,
    Framework,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    /// Also the paper's `skip`.
    Null,
    Bool(bool),
    Integer(i64),
    Function(FunctionId),
    Object(usize),
    Thunk(usize),
    Handle(usize),
}

/// An operator that takes both its operands, unlike `&&` and `||`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
}

/// The paper's let-normal form, with a stack of operands in place of the names of temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    Push(Value),
    Pop,
    Duplicate,
    Load(usize),
    Store(usize),
    Me,
    New(ClassId),
    Get(Member),
    Set(Member),
    /// Puts the method of the object on top beneath that object.
    Method(Member),
    Not,
    Operator(Operator),
    Jump(usize),
    JumpUnless(usize),
    /// Takes a function and this many arguments.
    Bind(usize),
    Enable,
    Disable,
    Allow,
    Disallow,
    /// Puts beneath a thunk the handle for a plain call: a new one, or a guarded function's own.
    Permission,
    Invoke,
    Return,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub package: Package,
    /// A method's first argument is `this`.
    pub class: Option<ClassId>,
    pub name: String,
    /// The name and the declared type of each, without `this`.
    pub params: Vec<(String, Option<String>)>,
    /// A plain call needs a handle that allows it.
    pub is_guarded: bool,
    pub locals: usize,
    pub code: Vec<(Instruction, Spot)>,
}

impl Function {
    pub fn arity(&self) -> usize {
        self.params.len() + usize::from(self.class.is_some())
    }
}

#[derive(Clone, Debug)]
pub struct Class {
    pub package: Package,
    pub name: String,
    pub parent: Option<ClassId>,
    pub fields: Vec<Member>,
    pub methods: Vec<(Member, FunctionId)>,
}

#[derive(Clone, Debug)]
pub struct Program {
    pub(super) text: Text,
    pub(super) classes: Vec<Class>,
    pub(super) functions: Vec<Function>,
    /// The names of all fields and methods.
    pub(super) members: OrderedSet<String>,
    pub(super) main: FunctionId,
}

impl Program {
    /// `class`, then each that it extends. A class extends only an earlier one, so this ends.
    pub fn class_names(&self) -> impl Iterator<Item = &str> {
        self.classes.iter().map(|class| &*class.name)
    }

    pub(super) fn lineage(&self, class: ClassId) -> impl Iterator<Item = &Class> {
        std::iter::successors(Some(&self.classes[class]), |class| {
            Some(&self.classes[class.parent?])
        })
    }

    pub(super) fn method(&self, class: ClassId, name: Member) -> Option<FunctionId> {
        self.lineage(class)
            .flat_map(|class| &class.methods)
            .find(|(member, _)| *member == name)
            .map(|&(_, function)| function)
    }

    pub(super) fn fields(&self, class: ClassId) -> impl Iterator<Item = Member> {
        self.lineage(class).flat_map(|class| class.fields.iter().copied())
    }

    pub(super) fn framework_type(&self, class: ClassId) -> &str {
        &self
            .lineage(class)
            .find(|class| class.package == Package::Framework)
            .unwrap_or(&self.classes[class])
            .name
    }

    /// By its full name, or its simple one.
    pub(super) fn class_named(&self, name: &str) -> Option<ClassId> {
        let find = |spell: fn(&str) -> &str| {
            self.classes.iter().position(|class| spell(&class.name) == name)
        };
        find(|full| full).or_else(|| find(crate::trace::java::simple_name))
    }

    pub(super) fn function_named(&self, name: &str) -> Option<FunctionId> {
        self.functions.iter().position(|function| function.class.is_none() && function.name == name)
    }
}
