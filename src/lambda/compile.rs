//! The second pass over a program: each function's body becomes instructions.

use super::declare::declare;
use super::program::{ClassId, Instruction, Member, Operator, Program, Value};
use super::tokens::{Spot, Text, Token, Tokens};
use crate::base::{Problem, lines::Lines, problem::io_cause, stream::Stream, text::closest};

/// The compiler recurses on nested expressions, so their depth is bounded.
const MOST_NESTING: usize = 100;
const MOST_BYTES: usize = 4 << 20;
const MOST_VARIABLES: usize = 255;
/// From the loosest to the tightest.
const OPERATORS: [&[(&str, Infix)]; 5] = [
    &[("||", Infix::Or)],
    &[("&&", Infix::And)],
    &[
        ("==", Infix::Strict(Operator::Equal)),
        ("!=", Infix::Strict(Operator::NotEqual)),
        ("<", Infix::Strict(Operator::Less)),
        ("<=", Infix::Strict(Operator::LessOrEqual)),
        (">", Infix::Strict(Operator::Greater)),
        (">=", Infix::Strict(Operator::GreaterOrEqual)),
    ],
    &[("+", Infix::Strict(Operator::Add)), ("-", Infix::Strict(Operator::Subtract))],
    &[("*", Infix::Strict(Operator::Multiply))],
];
const ON_MESSAGES: [(&str, Instruction); 4] = [
    ("enable", Instruction::Enable),
    ("disable", Instruction::Disable),
    ("allow", Instruction::Allow),
    ("disallow", Instruction::Disallow),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Infix {
    Or,
    And,
    Strict(Operator),
}

pub fn compile(name: &str, stream: Stream) -> Result<Program, Problem> {
    let (mut text, mut lines, mut bytes) =
        (Text { name: name.to_owned(), lines: Vec::new() }, Lines::new(stream), 0);
    loop {
        match lines.next() {
            Ok(Some((_, line))) if bytes < MOST_BYTES => {
                bytes += line.len() + 1;
                text.lines.push(line.to_owned());
            }
            Ok(Some(_)) => {
                return Err(Problem::new(
                    name,
                    lines.place(),
                    format!("the program passes the limit of {} MiB", MOST_BYTES >> 20),
                ));
            }
            Ok(None) => break,
            Err(error) => return Err(Problem::new(name, lines.place(), io_cause(&error))),
        }
    }
    let mut tokens = Tokens::new(&text)?;
    let (mut program, bodies) = declare(&mut tokens)?;
    for (id, start) in bodies.into_iter().enumerate() {
        tokens.index = start;
        let function = &program.functions[id];
        let scope: Vec<&str> = function
            .class
            .map(|_| "this")
            .into_iter()
            .chain(function.params.iter().map(|(name, _)| &**name))
            .collect();
        let mut body = Body {
            tokens: &mut tokens,
            program: &program,
            class: function.class,
            locals: scope.len(),
            scope,
            code: Vec::new(),
            depth: 0,
        };
        body.block()?;
        body.emit(Instruction::Return, Spot::default());
        (program.functions[id].locals, program.functions[id].code) = (body.locals, body.code);
    }
    Ok(program)
}

/// Every expression leaves one value.
struct Body<'t, 'a, 'p> {
    tokens: &'t mut Tokens<'a>,
    program: &'p Program,
    class: Option<ClassId>,
    /// The variables in scope, by slot.
    scope: Vec<&'p str>,
    locals: usize,
    code: Vec<(Instruction, Spot)>,
    depth: usize,
}

impl<'a: 'p, 'p> Body<'_, 'a, 'p> {
    fn emit(&mut self, instruction: Instruction, spot: Spot) -> usize {
        self.code.push((instruction, spot));
        self.code.len() - 1
    }

    /// Makes the jump at `index` lead here.
    fn land(&mut self, index: usize) {
        let here = self.code.len();
        if let Instruction::Jump(target) | Instruction::JumpUnless(target) = &mut self.code[index].0
        {
            *target = here;
        }
    }

    fn unknown<'n>(
        &self,
        what: &str,
        token: Token<'_>,
        known: impl IntoIterator<Item = &'n str>,
    ) -> Problem {
        let problem =
            self.tokens.text.problem(token.spot, format!("there is no {what} `{}`", token.text));
        match closest(token.text, known) {
            Some(near) => problem.hint(format!("did you mean `{near}`?")),
            None => problem,
        }
    }

    /// Its value is that of its last statement.
    fn block(&mut self) -> Result<(), Problem> {
        let (spot, outer) = (self.tokens.peek().spot, self.scope.len());
        self.tokens.require("{")?;
        self.emit(Instruction::Push(Value::Null), spot);
        while !self.tokens.eat("}") {
            self.emit(Instruction::Pop, spot);
            self.statement()?;
            if !self.tokens.eat(";") && self.tokens.continues_line() && !self.tokens.peek().is("}")
            {
                return Err(self.tokens.expected("a new line, `;` or `}`"));
            }
        }
        self.scope.truncate(outer);
        Ok(())
    }

    fn statement(&mut self) -> Result<(), Problem> {
        let spot = self.tokens.peek().spot;
        if self.tokens.eat("let") {
            let name = self.tokens.name("the name of a variable")?;
            self.tokens.require("=")?;
            self.expression()?;
            if self.scope.len() >= MOST_VARIABLES {
                return Err(self.tokens.text.problem(
                    spot,
                    format!("the function passes the limit of {MOST_VARIABLES} variables"),
                ));
            }
            self.emit(Instruction::Store(self.scope.len()), spot);
            self.scope.push(name.text);
            self.locals = self.locals.max(self.scope.len());
            return Ok(());
        }
        self.expression()?;
        if self.tokens.eat("=") {
            let assignment = match self.code.pop() {
                Some((Instruction::Get(field), _)) => Instruction::Set(field),
                Some((Instruction::Load(slot), _)) => Instruction::Store(slot),
                _ => {
                    return Err(self
                        .tokens
                        .text
                        .problem(spot, "only a variable or a field can be assigned"));
                }
            };
            self.expression()?;
            self.emit(assignment, spot);
        }
        Ok(())
    }

    fn expression(&mut self) -> Result<(), Problem> {
        self.operands(0)
    }

    /// Operands, joined by the operators from level `loosest` on.
    fn operands(&mut self, loosest: usize) -> Result<(), Problem> {
        self.operand()?;
        while let Some((level, infix)) = self.next_operator(loosest) {
            let spot = self.tokens.take().spot;
            if let Infix::Strict(operator) = infix {
                self.operands(level + 1)?;
                self.emit(Instruction::Operator(operator), spot);
                continue;
            }
            // The right side is run only if the left does not decide.
            self.emit(Instruction::Duplicate, spot);
            if infix == Infix::Or {
                self.emit(Instruction::Not, spot);
            }
            let decided = self.emit(Instruction::JumpUnless(0), spot);
            self.emit(Instruction::Pop, spot);
            self.operands(level + 1)?;
            self.join(&[decided], spot);
        }
        Ok(())
    }

    /// The next token and its level, if it is an operator from level `loosest` on.
    fn next_operator(&self, loosest: usize) -> Option<(usize, Infix)> {
        let is_next = |text: &str| self.tokens.continues_line() && self.tokens.peek().is(text);
        OPERATORS.iter().enumerate().skip(loosest).find_map(|(level, operators)| {
            operators.iter().find(|(text, _)| is_next(text)).map(|&(_, infix)| (level, infix))
        })
    }

    /// Lands `jumps` on an instruction of its own, so that what came last on one branch is never
    /// taken for the target of an assignment or of `bind`.
    fn join(&mut self, jumps: &[usize], spot: Spot) {
        jumps.iter().for_each(|&jump| self.land(jump));
        self.emit(Instruction::Jump(self.code.len() + 1), spot);
    }

    fn operand(&mut self) -> Result<(), Problem> {
        let spot = self.tokens.peek().spot;
        self.depth += 1;
        if self.depth > MOST_NESTING {
            return Err(self.tokens.text.problem(
                spot,
                format!("the program passes the limit of {MOST_NESTING} nested expressions"),
            ));
        }
        if let Some(&(_, instruction)) =
            ON_MESSAGES.iter().find(|(keyword, _)| self.tokens.eat(keyword))
        {
            self.operand()?;
            self.emit(instruction, spot);
        } else if self.tokens.eat("bind") {
            // A call without its last two instructions is its thunk.
            self.operand()?;
            if !matches!(
                self.code[..],
                [.., (Instruction::Permission, _), (Instruction::Invoke, _)]
            ) {
                return Err(self
                    .tokens
                    .text
                    .problem(spot, "`bind` needs a call")
                    .hint("write `bind f(x)` or `bind object.method(x)`"));
            }
            self.code.truncate(self.code.len() - 2);
        } else if self.tokens.eat("invoke") {
            self.operand()?;
            self.tokens.eat(",");
            self.operand()?;
            self.emit(Instruction::Invoke, spot);
        } else if self.tokens.eat("!") {
            self.operand()?;
            self.emit(Instruction::Not, spot);
        } else if self.tokens.eat("-") {
            self.emit(Instruction::Push(Value::Integer(0)), spot);
            self.operand()?;
            self.emit(Instruction::Operator(Operator::Subtract), spot);
        } else if self.tokens.eat("if") {
            self.conditional(spot)?;
        } else if self.tokens.eat("while") {
            self.repetition(spot)?;
        } else {
            self.primary()?;
            self.members()?;
        }
        self.depth -= 1;
        Ok(())
    }

    fn conditional(&mut self, spot: Spot) -> Result<(), Problem> {
        let mut exits = Vec::new();
        loop {
            self.expression()?;
            let otherwise = self.emit(Instruction::JumpUnless(0), spot);
            self.block()?;
            exits.push(self.emit(Instruction::Jump(0), spot));
            self.land(otherwise);
            if !self.tokens.eat("else") {
                self.emit(Instruction::Push(Value::Null), spot);
                break;
            }
            if !self.tokens.eat("if") {
                break self.block()?;
            }
        }
        self.join(&exits, spot);
        Ok(())
    }

    fn repetition(&mut self, spot: Spot) -> Result<(), Problem> {
        let start = self.code.len();
        self.expression()?;
        let exit = self.emit(Instruction::JumpUnless(0), spot);
        self.block()?;
        self.emit(Instruction::Pop, spot);
        self.emit(Instruction::Jump(start), spot);
        self.land(exit);
        self.emit(Instruction::Push(Value::Null), spot);
        Ok(())
    }

    fn primary(&mut self) -> Result<(), Problem> {
        let (token, program) = (self.tokens.peek(), self.program);
        let constants =
            [("null", Value::Null), ("true", Value::Bool(true)), ("false", Value::Bool(false))];
        let constant = constants
            .iter()
            .find(|(keyword, _)| token.is(keyword))
            .map(|&(_, value)| value)
            .or(token.text.parse().ok().map(Value::Integer));
        let simple = constant
            .map(Instruction::Push)
            .or(token.is("me").then_some(Instruction::Me))
            .or(self.class.filter(|_| token.is("this")).map(|_| Instruction::Load(0)));
        if let Some(instruction) = simple {
            self.tokens.take();
            self.emit(instruction, token.spot);
        } else if self.tokens.eat("(") {
            self.expression()?;
            self.tokens.require(")")?;
        } else if self.tokens.eat("new") {
            self.construction()?;
        } else if let Some(parent) = self
            .class
            .and_then(|class| program.classes[class].parent)
            .filter(|_| self.tokens.eat("super"))
        {
            self.tokens.require(".")?;
            let (name, spot) = (self.tokens.peek(), self.tokens.peek().spot);
            let method = program
                .method(parent, self.member()?)
                .ok_or_else(|| self.unknown("inherited method", name, []))?;
            self.emit(Instruction::Push(Value::Function(method)), spot);
            self.emit(Instruction::Load(0), spot);
            self.call(1, spot)?;
        } else {
            let name = self.tokens.name("an expression")?;
            let variable =
                self.scope.iter().rposition(|&known| known == name.text).map(Instruction::Load);
            let found = variable.or_else(|| {
                Some(Instruction::Push(Value::Function(program.function_named(name.text)?)))
            });
            let functions = program
                .functions
                .iter()
                .filter(|function| function.class.is_none())
                .map(|function| &*function.name);
            let instruction = found.ok_or_else(|| {
                self.unknown("variable or function", name, functions.chain(self.scope.clone()))
            })?;
            self.emit(instruction, name.spot);
            if self.is_at_arguments() {
                self.call(0, name.spot)?;
            }
        }
        Ok(())
    }

    /// `new C(x)` makes an object, and calls its `init` if it has one.
    fn construction(&mut self) -> Result<(), Problem> {
        let (token, program) = (self.tokens.peek(), self.program);
        let name = self.tokens.dotted("the name of a class")?;
        let names =
            program.classes.iter().map(|class| crate::trace::java::simple_name(&class.name));
        let class = program
            .class_named(&name)
            .ok_or_else(|| self.unknown("class", Token { text: &name, ..token }, names))?;
        self.emit(Instruction::New(class), token.spot);
        let Some(init) = program
            .members
            .get_index_of("init")
            .filter(|&init| program.method(class, init).is_some())
        else {
            return self.tokens.require("(").and_then(|()| self.tokens.require(")"));
        };
        self.emit(Instruction::Duplicate, token.spot);
        self.emit(Instruction::Method(init), token.spot);
        self.call(1, token.spot)?;
        self.emit(Instruction::Pop, token.spot);
        Ok(())
    }

    fn member(&mut self) -> Result<Member, Problem> {
        let name = self.tokens.word("a field or a method")?;
        self.program.members.get_index_of(name.text).ok_or_else(|| {
            self.unknown("field or method", name, self.program.members.iter().map(String::as_str))
        })
    }

    fn members(&mut self) -> Result<(), Problem> {
        while self.tokens.eat(".") {
            let (spot, member) = (self.tokens.peek().spot, self.member()?);
            if self.is_at_arguments() {
                self.emit(Instruction::Method(member), spot);
                self.call(1, spot)?;
            } else {
                self.emit(Instruction::Get(member), spot);
            }
        }
        Ok(())
    }

    fn is_at_arguments(&self) -> bool {
        self.tokens.continues_line() && self.tokens.peek().is("(")
    }

    /// The function and `given` arguments are on the stack. As in the paper, an application is
    /// `bind`, `allow` and `invoke`.
    fn call(&mut self, given: usize, spot: Spot) -> Result<(), Problem> {
        self.tokens.require("(")?;
        let mut arguments = given;
        while !self.tokens.eat(")") {
            if arguments > given {
                self.tokens.require(",")?;
            }
            self.expression()?;
            arguments += 1;
        }
        for instruction in
            [Instruction::Bind(arguments), Instruction::Permission, Instruction::Invoke]
        {
            self.emit(instruction, spot);
        }
        Ok(())
    }
}
