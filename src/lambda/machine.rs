//! The reduction rules of the paper's two semantics figures.

use super::observe::Observer;
use super::program::{FunctionId, Instruction, Member, Operator, Package, Program, Value};
use super::state::{HandledThunk, Object, State, Thunk};
use super::tokens::Spot;
use crate::base::{Problem, text::count};
use crate::trace::java::DISALLOWED;
use crate::trace::writer::Op;

/// By the paper's names. `Primitive` is any of the standard rules that it leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Init,
    Event,
    Bind,
    Enable,
    Disable,
    Allow,
    Disallow,
    Invoke,
    InvokeDisallowed,
    ForceCallback,
    ForceCallin,
    ForceInternal,
    Return,
    Finish,
    Primitive,
}

/// A message on the continuation, and the rest of its function's body.
struct Frame {
    me: usize,
    function: FunctionId,
    next: usize,
    locals: Vec<Value>,
    is_observed: bool,
}

/// Runs one event, or `main`, to its end.
pub struct Machine<'a> {
    program: &'a Program,
    pub state: State,
    /// What has been observed.
    pub ops: Vec<Op>,
    frames: Vec<Frame>,
    operands: Vec<Value>,
    /// The expression is `force` of this message.
    forcing: Option<HandledThunk>,
    is_in_event: bool,
    spot: Spot,
}

impl<'a> Machine<'a> {
    pub fn new(program: &'a Program, state: State) -> Self {
        Self {
            program,
            state,
            ops: Vec::new(),
            frames: Vec::new(),
            operands: Vec::new(),
            forcing: None,
            is_in_event: false,
            spot: Spot::default(),
        }
    }

    pub fn init(&mut self) -> Reduction {
        let thunk = self
            .state
            .thunks
            .insert_full(Thunk { function: self.program.main, arguments: Vec::new() })
            .0;
        self.forcing = Some(HandledThunk { handle: self.state.fresh_handle(), thunk });
        Reduction::Init
    }

    /// `message` is one of the enabled, and stays so.
    pub fn event(&mut self, message: HandledThunk) -> Reduction {
        self.ops.push(self.observer().event(message.thunk));
        (self.forcing, self.is_in_event) = (Some(message), true);
        Reduction::Event
    }

    fn observer(&self) -> Observer<'_> {
        Observer { program: self.program, state: &self.state }
    }

    /// An error at the place last executed.
    pub fn stuck(&self, cause: impl Into<String>) -> Problem {
        self.program.text.problem(self.spot, cause)
    }

    /// One reduction; `None` when only another event could follow. Where no rule applies, an error.
    pub fn step(&mut self) -> Result<Option<Reduction>, Problem> {
        if let Some(message) = self.forcing.take() {
            return Ok(Some(self.force(message)));
        }
        let Some(frame) = self.frames.last_mut() else {
            self.operands.clear();
            let finishes = std::mem::take(&mut self.is_in_event);
            self.ops.extend(finishes.then_some(Op::Ret { value: None }));
            return Ok(finishes.then_some(Reduction::Finish));
        };
        let (instruction, spot) = self.program.functions[frame.function].code[frame.next];
        frame.next += 1;
        if instruction != Instruction::Return {
            self.spot = spot;
        }
        self.execute(instruction).map(Some)
    }

    /// The event loop counts as framework, so that an app function run as an event is a callback.
    fn force(&mut self, message: HandledThunk) -> Reduction {
        let Thunk { function, arguments } = &self.state.thunks[message.thunk];
        let caller = self
            .frames
            .last()
            .map_or(Package::Framework, |frame| self.program.functions[frame.function].package);
        let (reduction, op) = match (caller, self.program.functions[*function].package) {
            (Package::Framework, Package::App) => {
                (Reduction::ForceCallback, Some(Op::Cb(self.observer().call(message.thunk, None))))
            }
            (Package::App, Package::Framework) => (
                Reduction::ForceCallin,
                Some(Op::Ci(self.observer().call(message.thunk, Some(self.spot)))),
            ),
            _ => (Reduction::ForceInternal, None),
        };
        let mut locals = arguments.clone();
        locals.resize(self.program.functions[*function].locals, Value::Null);
        self.frames.push(Frame {
            me: message.handle,
            function: *function,
            next: 0,
            locals,
            is_observed: op.is_some(),
        });
        self.ops.extend(op);
        reduction
    }

    fn pop(&mut self) -> Value {
        self.operands.pop().expect("compiled code never takes more than it has given")
    }

    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("instructions run only inside a function")
    }

    fn wrong(&self, wanted: &str, found: Value) -> Problem {
        self.stuck(format!("expected {wanted}, found {}", self.observer().describe(found)))
    }

    fn pop_thunk(&mut self) -> Result<usize, Problem> {
        match self.pop() {
            Value::Thunk(thunk) => Ok(thunk),
            other => Err(self.wrong("a thunk, as `bind` makes", other)),
        }
    }

    fn execute(&mut self, instruction: Instruction) -> Result<Reduction, Problem> {
        let (reduction, result) = match instruction {
            Instruction::Bind(arguments) => (Reduction::Bind, self.bind(arguments)?),
            Instruction::Enable | Instruction::Allow => {
                let (thunk, handle) = (self.pop_thunk()?, self.state.fresh_handle());
                let is_event = instruction == Instruction::Enable;
                if is_event {
                    self.state.enabled.insert(handle, thunk);
                } else {
                    self.state.allow(handle, thunk);
                }
                (if is_event { Reduction::Enable } else { Reduction::Allow }, Value::Handle(handle))
            }
            Instruction::Disable | Instruction::Disallow => {
                let (value, is_event) = (self.pop(), instruction == Instruction::Disable);
                let Value::Handle(handle) = value else {
                    return Err(self.wrong("a handle", value));
                };
                let removed = match is_event {
                    true => self.state.enabled.remove(&handle),
                    false => self.state.disallow(handle),
                };
                if removed.is_none() {
                    return Err(self.stuck(format!(
                        "this handle names no {}",
                        if is_event { "enabled event" } else { "allowed call" }
                    )));
                }
                (if is_event { Reduction::Disable } else { Reduction::Disallow }, Value::Null)
            }
            Instruction::Permission => return self.permission(),
            Instruction::Invoke => return self.invoke(),
            Instruction::Return => {
                let value = self.pop();
                if self.frames.pop().is_some_and(|frame| frame.is_observed) {
                    self.ops.push(Op::Ret {
                        value: (value != Value::Null).then(|| self.observer().value(value)),
                    });
                }
                (Reduction::Return, value)
            }
            _ => return self.primitive(instruction).map(|()| Reduction::Primitive),
        };
        self.operands.push(result);
        Ok(reduction)
    }

    fn bind(&mut self, arguments: usize) -> Result<Value, Problem> {
        let arguments = self.operands.split_off(self.operands.len() - arguments);
        let callee = self.pop();
        let Value::Function(function) = callee else {
            return Err(self.wrong("a function", callee));
        };
        let declared = &self.program.functions[function];
        if declared.arity() != arguments.len() {
            return Err(self.stuck(format!(
                "{} takes {}",
                declared.name,
                count(declared.params.len(), "argument")
            )));
        }
        Ok(Value::Thunk(self.state.thunks.insert_full(Thunk { function, arguments }).0))
    }

    fn permission(&mut self) -> Result<Reduction, Problem> {
        let thunk = self.pop_thunk()?;
        let (reduction, handle) =
            if self.program.functions[self.state.thunks[thunk].function].is_guarded {
                (Reduction::Primitive, self.state.permission_for(thunk))
            } else {
                let handle = self.state.fresh_handle();
                self.state.allowed.insert(handle, thunk);
                (Reduction::Allow, Some(handle))
            };
        self.operands.extend([handle.map_or(Value::Null, Value::Handle), Value::Thunk(thunk)]);
        Ok(reduction)
    }

    fn invoke(&mut self) -> Result<Reduction, Problem> {
        let thunk = self.pop_thunk()?;
        match self.pop() {
            Value::Handle(handle) if self.state.allowed.get(&handle) == Some(&thunk) => {
                self.forcing = Some(HandledThunk { handle, thunk });
                return Ok(Reduction::Invoke);
            }
            Value::Handle(_) | Value::Null => {}
            other => return Err(self.wrong("a handle", other)),
        }
        // The continuation is dropped, which a trace shows as an exception through all that is open.
        self.ops.push(Op::Ci(self.observer().call(thunk, Some(self.spot))));
        let open = 1
            + self.frames.drain(..).filter(|frame| frame.is_observed).count()
            + usize::from(std::mem::take(&mut self.is_in_event));
        self.ops.extend(vec![Op::Throw { r#type: DISALLOWED.to_owned(), message: None }; open]);
        Ok(Reduction::InvokeDisallowed)
    }

    /// The object, and the slot of its field.
    fn field(&self, value: Value, name: Member) -> Result<(usize, usize), Problem> {
        let wanted = || {
            self.wrong(&format!("an object with the field `{}`", self.program.members[name]), value)
        };
        let Value::Object(object) = value else { return Err(wanted()) };
        Ok((
            object,
            self.program
                .fields(self.state.objects[object].class)
                .position(|field| field == name)
                .ok_or_else(wanted)?,
        ))
    }

    fn primitive(&mut self, instruction: Instruction) -> Result<(), Problem> {
        let results = match instruction {
            Instruction::Push(value) => [Some(value), None],
            Instruction::Load(slot) => [Some(self.frame().locals[slot]), None],
            Instruction::Me => [Some(Value::Handle(self.frame().me)), None],
            Instruction::New(class) => {
                self.state.objects.push(Object {
                    class,
                    fields: vec![Value::Null; self.program.fields(class).count()],
                });
                [Some(Value::Object(self.state.objects.len() - 1)), None]
            }
            Instruction::Jump(target) => {
                self.frame().next = target;
                [None, None]
            }
            _ => {
                let top = self.pop();
                self.consume(instruction, top)?
            }
        };
        self.operands.extend(results.into_iter().flatten());
        Ok(())
    }

    /// The primitives that take at least one operand, `top`.
    fn consume(
        &mut self,
        instruction: Instruction,
        top: Value,
    ) -> Result<[Option<Value>; 2], Problem> {
        let result = match (instruction, top) {
            (Instruction::Duplicate, _) => return Ok([Some(top); 2]),
            (Instruction::Store(slot), _) => {
                self.frame().locals[slot] = top;
                Some(Value::Null)
            }
            (Instruction::Get(name), _) => Some(
                self.field(top, name)
                    .map(|(object, slot)| self.state.objects[object].fields[slot])?,
            ),
            (Instruction::Set(name), _) => {
                let target = self.pop();
                let (object, slot) = self.field(target, name)?;
                self.state.objects[object].fields[slot] = top;
                Some(Value::Null)
            }
            (Instruction::Method(name), Value::Object(object))
                if let Some(method) =
                    self.program.method(self.state.objects[object].class, name) =>
            {
                return Ok([Some(Value::Function(method)), Some(top)]);
            }
            (Instruction::Method(name), _) => {
                return Err(self.wrong(
                    &format!("an object with the method `{}`", self.program.members[name]),
                    top,
                ));
            }
            (Instruction::JumpUnless(target), Value::Bool(false) | Value::Null) => {
                self.frame().next = target;
                None
            }
            (Instruction::Not, _) => {
                Some(Value::Bool(matches!(top, Value::Bool(false) | Value::Null)))
            }
            (Instruction::Operator(operator), _) => {
                let left = self.pop();
                Some(self.operate(operator, left, top)?)
            }
            _ => None,
        };
        Ok([result, None])
    }

    fn operate(&self, operator: Operator, left: Value, right: Value) -> Result<Value, Problem> {
        let number = |value| match value {
            Value::Integer(number) => Ok(number),
            other => Err(self.wrong("a number", other)),
        };
        let fitting = |result: Option<i64>| {
            result
                .map(Value::Integer)
                .ok_or_else(|| self.stuck("the result is too large for 64 bits"))
        };
        match operator {
            Operator::Equal => Ok(Value::Bool(left == right)),
            Operator::NotEqual => Ok(Value::Bool(left != right)),
            Operator::Less => Ok(Value::Bool(number(left)? < number(right)?)),
            Operator::LessOrEqual => Ok(Value::Bool(number(left)? <= number(right)?)),
            Operator::Greater => Ok(Value::Bool(number(left)? > number(right)?)),
            Operator::GreaterOrEqual => Ok(Value::Bool(number(left)? >= number(right)?)),
            Operator::Add => fitting(number(left)?.checked_add(number(right)?)),
            Operator::Subtract => fitting(number(left)?.checked_sub(number(right)?)),
            Operator::Multiply => fitting(number(left)?.checked_mul(number(right)?)),
        }
    }
}
