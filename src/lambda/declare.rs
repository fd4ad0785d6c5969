//! The first pass over a program: its classes and functions, without their bodies.

use super::program::{Class, ClassId, Function, Package, Program};
use super::tokens::Tokens;
use crate::base::{OrderedSet, Place, Problem};

/// Far more than a model has. Names are looked up by search, which this keeps quick.
const MOST_DECLARATIONS: usize = 2000;

/// The program with no code yet, and the index of the token at which each function's body starts.
pub fn declare(tokens: &mut Tokens<'_>) -> Result<(Program, Vec<usize>), Problem> {
    let program = Program {
        text: tokens.text.clone(),
        classes: Vec::new(),
        functions: Vec::new(),
        members: OrderedSet::default(),
        main: 0,
    };
    let mut pass = Pass { tokens, program, bodies: Vec::new() };
    while !pass.tokens.peek().is("") {
        let package = match () {
            () if pass.tokens.eat("app") => Package::App,
            () if pass.tokens.eat("fwk") => Package::Framework,
            () => {
                return Err(pass
                    .tokens
                    .expected("`app` or `fwk`")
                    .hint("each class and function says whose it is, as in `fwk fun main() { }`"));
            }
        };
        if pass.tokens.eat("class") { pass.class(package)? } else { pass.function(package, None)? }
    }
    let Pass { mut program, bodies, .. } = pass;
    let main =
        program.function_named("main").filter(|&main| program.functions[main].params.is_empty());
    program.main = main.ok_or_else(|| {
        Problem::new(&program.text.name, Place::File, "the program has no function main()")
            .hint("it starts with `fwk fun main() { ... }`")
    })?;
    Ok((program, bodies))
}

struct Pass<'t, 'a> {
    tokens: &'t mut Tokens<'a>,
    program: Program,
    bodies: Vec<usize>,
}

impl Pass<'_, '_> {
    /// Whether one more declaration fits.
    fn check_room(&self) -> Result<(), Problem> {
        let Program { classes, functions, members, .. } = &self.program;
        if classes.len() + functions.len() + members.len() < MOST_DECLARATIONS {
            return Ok(());
        }
        let cause = format!("the program passes the limit of {MOST_DECLARATIONS} declarations");
        Err(self.tokens.text.problem(self.tokens.peek().spot, cause))
    }

    /// The next token is a name that is taken.
    fn declared_twice(&self) -> Problem {
        let name = self.tokens.peek();
        self.tokens.text.problem(name.spot, format!("`{}` is declared twice", name.text))
    }

    fn class(&mut self, package: Package) -> Result<(), Problem> {
        self.check_room()?;
        let (spot, name) = (self.tokens.peek().spot, self.tokens.dotted("the name of a class")?);
        if self.program.classes.iter().any(|class| class.name == name) {
            return Err(self.tokens.text.problem(spot, format!("`{name}` is declared twice")));
        }
        let mut parent = None;
        if self.tokens.eat("extends") {
            let (spot, name) =
                (self.tokens.peek().spot, self.tokens.dotted("the name of a class")?);
            parent = Some(self.program.class_named(&name).ok_or_else(|| {
                self.tokens.text.problem(spot, format!("no class `{name}` is declared above"))
            })?);
        }
        let class = self.program.classes.len();
        self.program.classes.push(Class {
            package,
            name,
            parent,
            fields: Vec::new(),
            methods: Vec::new(),
        });
        self.tokens.require("{")?;
        while !self.tokens.eat("}") {
            if !self.tokens.eat("var") {
                self.function(package, Some(class))?;
                continue;
            }
            loop {
                let known = self.program.members.get_index_of(self.tokens.peek().text);
                if self.program.fields(class).any(|field| Some(field) == known) {
                    return Err(self.declared_twice());
                }
                self.check_room()?;
                let field = self
                    .program
                    .members
                    .insert_full(self.tokens.word("the name of a field")?.text.to_owned())
                    .0;
                self.program.classes[class].fields.push(field);
                if !self.tokens.eat(",") {
                    break;
                }
            }
            self.tokens.eat(";");
        }
        Ok(())
    }

    fn function(&mut self, package: Package, class: Option<ClassId>) -> Result<(), Problem> {
        let is_guarded = self.tokens.eat("guarded");
        if !self.tokens.eat("fun") {
            return Err(self.tokens.expected(if class.is_some() {
                "`fun`, `var` or `}`"
            } else {
                "`class` or `fun`"
            }));
        }
        let next = self.tokens.peek().text;
        if self.program.functions.iter().any(|known| known.class == class && known.name == next) {
            return Err(self.declared_twice());
        }
        self.check_room()?;
        let name = if class.is_some() {
            self.tokens.word("the name of a method")?
        } else {
            self.tokens.name("the name of a function")?
        }
        .text
        .to_owned();
        self.tokens.require("(")?;
        let mut params = Vec::new();
        while !self.tokens.eat(")") {
            if !params.is_empty() {
                self.tokens.require(",")?;
            }
            let name = self.tokens.name("a parameter")?.text.to_owned();
            params.push((
                name,
                self.tokens.eat(":").then(|| self.tokens.dotted("a type")).transpose()?,
            ));
        }
        if let Some(class) = class {
            let member = self.program.members.insert_full(name.clone()).0;
            self.program.classes[class].methods.push((member, self.program.functions.len()));
        }
        self.program.functions.push(Function {
            package,
            class,
            name,
            params,
            is_guarded,
            locals: 0,
            code: Vec::new(),
        });
        self.bodies.push(self.tokens.index);
        self.skip_block()
    }

    fn skip_block(&mut self) -> Result<(), Problem> {
        let opening = self.tokens.peek().spot;
        self.tokens.require("{")?;
        let mut depth = 1;
        while depth > 0 {
            match self.tokens.take().text {
                "{" => depth += 1,
                "}" => depth -= 1,
                "" => return Err(self.tokens.text.problem(opening, "this `{` is never closed")),
                _ => {}
            }
        }
        Ok(())
    }
}
