//! Writes the starts and ends of a thread's crossings to the trace.

use std::io::Write;
use std::rc::Rc;

use super::classes::{Class, Jvm, Method};
use super::connection::Command;
use super::operands::Operands;
use super::packet::{Answer, Fault, IdKind, Tagged};
use super::thread::Thread;
use super::values::Values;
use crate::base::Set;
use crate::trace::writer::{self, Call, Op};

/// The start of a call.
pub struct Entry {
    pub class: Rc<Class>,
    pub method: Rc<Method>,
    pub operands: Operands,
    /// Of a callin: where the app makes it.
    pub site: Option<String>,
    /// Of a callback: the name of its event, should it be inside no other call.
    pub event: Option<String>,
}

pub struct Log {
    out: Box<dyn Write>,
    values: Values,
    thread_names: Set<String>,
    pub calls: u64,
}

impl Log {
    pub fn start(mut out: Box<dyn Write>) -> Answer<Self> {
        writer::write_header(&mut out, true).map_err(Fault::Output)?;
        Ok(Self { out, values: Values::default(), thread_names: Set::default(), calls: 0 })
    }

    /// Says that the run has ended in good order.
    pub fn end(&mut self) -> Answer<()> {
        writer::write_end(&mut self.out).and_then(|()| self.out.flush()).map_err(Fault::Output)
    }

    /// Writes the start of each crossing that is still unwritten.
    pub fn open(&mut self, jvm: &mut Jvm<'_>, thread: &mut Thread) -> Answer<()> {
        if thread.name.is_empty() {
            let name = jvm.ask(Command::ThreadName, IdKind::Object, thread.id)?.string()?;
            let is_new = !name.is_empty() && self.thread_names.insert(name.clone());
            thread.name = if is_new { name } else { format!("{name}#{}", thread.id) };
        }
        let mut is_outermost = true;
        for crossing in &mut thread.crossings {
            if let Some(entry) = crossing.unwritten.take() {
                let call = self.call(jvm, &entry)?;
                if let Some(name) = entry.event.filter(|_| is_outermost) {
                    self.write(&Op::Evt { name }, &thread.name)?;
                    crossing.records += 1;
                }
                self.write(
                    &if crossing.is_app { Op::Cb(call) } else { Op::Ci(call) },
                    &thread.name,
                )?;
                crossing.records += 1;
                self.calls += 1;
            }
            is_outermost &= crossing.records == 0;
        }
        Ok(())
    }

    fn call(&mut self, jvm: &mut Jvm<'_>, entry: &Entry) -> Answer<Call> {
        let Entry { class, method, operands, site, .. } = entry;
        let mut describe = |operand, declared: &str| self.values.operand(jvm, operand, declared);
        let this = operands.this.as_ref().map(|this| describe(this, &class.name)).transpose()?;
        let params = method.params();
        let args = operands.args.iter().zip(&params).map(|(arg, param)| describe(arg, param));
        let args = args.collect::<Answer<_>>()?;
        let (class, method) = (class.name.clone(), method.name.clone());
        Ok(Call { class, method, params, this, args, at: site.clone() })
    }

    /// Ends the innermost crossing, which is deeper than `depth`, with its result.
    pub fn returned(
        &mut self,
        jvm: &mut Jvm<'_>,
        thread: &mut Thread,
        depth: usize,
        value: Option<Tagged>,
    ) -> Answer<()> {
        self.open_before_closing(jvm, thread, depth)?;
        let is_recorded = thread.crossings.last().is_some_and(|top| top.records > 0);
        let value = value.filter(|_| is_recorded).map(|value| self.values.describe(jvm, value));
        self.close(jvm, thread, depth, &Op::Ret { value: value.transpose()? })
    }

    /// Ends every crossing that is deeper than `depth` with `ending`.
    pub fn close(
        &mut self,
        jvm: &mut Jvm<'_>,
        thread: &mut Thread,
        depth: usize,
        ending: &Op,
    ) -> Answer<()> {
        self.open_before_closing(jvm, thread, depth)?;
        // An event has no result of its own, but an exception leaves it too.
        let of_event =
            if matches!(ending, Op::Ret { .. }) { &Op::Ret { value: None } } else { ending };
        while let Some(crossing) = thread.crossings.pop_if(|top| top.depth > depth) {
            [ending, of_event]
                .into_iter()
                .take(crossing.records)
                .try_for_each(|op| self.write(op, &thread.name))?;
        }
        Ok(())
    }

    /// A bridge can end before it has called anything, when one of its casts fails.
    fn open_before_closing(
        &mut self,
        jvm: &mut Jvm<'_>,
        thread: &mut Thread,
        depth: usize,
    ) -> Answer<()> {
        let mut closing = thread.crossings.iter().rev().take_while(|top| top.depth > depth);
        if closing.any(|top| top.unwritten.is_some()) { self.open(jvm, thread) } else { Ok(()) }
    }

    fn write(&mut self, op: &Op, thread: &str) -> Answer<()> {
        writer::write_op(&mut self.out, op, Some(thread)).map_err(Fault::Output)
    }
}
