//! The machine's messages and values, as a trace has them.

use super::program::{Package, Program, Value};
use super::state::{State, Thunk};
use super::tokens::Spot;
use crate::trace::java::{OBJECT, simple_name};
use crate::trace::writer::{self, Call, Op};

pub struct Observer<'a> {
    pub program: &'a Program,
    pub state: &'a State,
}

impl Observer<'_> {
    pub fn event(&self, thunk: usize) -> Op {
        let function = &self.program.functions[self.state.thunks[thunk].function];
        let class = function
            .class
            .map(|class| format!("{}.", simple_name(&self.program.classes[class].name)));
        Op::Evt { name: class.unwrap_or_default() + &function.name }
    }

    pub fn call(&self, thunk: usize, site: Option<Spot>) -> Call {
        let (program, Thunk { function, arguments }) = (self.program, &self.state.thunks[thunk]);
        let function = &program.functions[*function];
        let (this, arguments) = arguments.split_at(arguments.len() - function.params.len());
        let class = match (function.class, function.package) {
            (Some(class), Package::App) => {
                let declares = |class: &&super::program::Class| {
                    class.methods.iter().any(|&(name, _)| program.members[name] == function.name)
                };
                let declarer = program
                    .lineage(class)
                    .filter(|class| class.package == Package::Framework)
                    .filter(declares)
                    .last();
                declarer.map_or(program.framework_type(class), |class| &class.name)
            }
            (Some(class), Package::Framework) => &program.classes[class].name,
            (None, Package::App) => "App",
            (None, Package::Framework) => "Framework",
        };
        let param = |((_, declared), &value): (&(String, Option<String>), &Value)| {
            declared.clone().unwrap_or_else(|| self.type_of(value).to_owned())
        };
        Call {
            class: class.to_owned(),
            method: if function.name == "init" {
                "<init>".to_owned()
            } else {
                function.name.clone()
            },
            params: function.params.iter().zip(arguments).map(param).collect(),
            this: this.first().map(|&this| self.value(this)),
            args: arguments.iter().map(|&value| self.value(value)).collect(),
            at: site.map(|spot| {
                format!(
                    "{}:{}",
                    program.text.name.rsplit('/').next().unwrap_or_default(),
                    spot.line
                )
            }),
        }
    }

    fn type_of(&self, value: Value) -> &str {
        match value {
            Value::Null => OBJECT,
            Value::Bool(_) => "boolean",
            Value::Integer(_) => "int",
            Value::Function(_) => "Function",
            Value::Thunk(_) => "Thunk",
            Value::Handle(_) => "Handle",
            Value::Object(object) => self.program.framework_type(self.state.objects[object].class),
        }
    }

    /// An object's id is its address.
    pub fn value(&self, value: Value) -> writer::Value {
        match value {
            Value::Null => writer::Value::Null,
            Value::Bool(value) => writer::Value::Bool(value),
            Value::Integer(value) => writer::Value::Integer(value),
            Value::Object(object) => {
                let (class, framework_type) =
                    (self.state.objects[object].class, self.type_of(value));
                let above = self.program.lineage(class).skip(1).map(|class| class.name.clone());
                let supertypes = above.filter(|name| name != framework_type).collect();
                writer::Value::object(
                    object,
                    framework_type,
                    &self.program.classes[class].name,
                    supertypes,
                )
            }
            _ => writer::Value::Opaque { r#type: self.type_of(value).to_owned() },
        }
    }

    /// For an error.
    pub fn describe(&self, value: Value) -> String {
        match value {
            Value::Null => "null".to_owned(),
            Value::Object(object) => format!(
                "a value of type {}",
                self.program.classes[self.state.objects[object].class].name
            ),
            _ => format!("a value of type {}", self.type_of(value)),
        }
    }
}
