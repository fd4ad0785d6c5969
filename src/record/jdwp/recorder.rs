//! Attaches to a JVM, and hands each of its events to the thread that it is about.

use super::calls::Calls;
use super::classes::Jvm;
use super::connection::{Command, Connection};
use super::events::{self, Event, SUSPEND_ALL, SUSPEND_THREAD};
use super::log::Log;
use super::packet::{Answer, Data, Fault, Id, IdKind, Location, optional};
use super::pattern::AppPattern;
use super::requests;
use super::thread::Thread;
use crate::base::{Map, Set};

const CLASS_IS_PREPARED: u32 = 2;

pub struct Recorder<'a> {
    jvm: Jvm<'a>,
    log: Log,
    threads: Map<Id, Thread>,
    watched_classes: Set<Id>,
}

impl<'a> Recorder<'a> {
    pub fn new(connection: Connection<'a>, app: &[AppPattern], log: Log) -> Self {
        let jvm = Jvm::new(connection, app.iter().flat_map(AppPattern::spellings).collect());
        Self { jvm, log, threads: Map::default(), watched_classes: Set::default() }
    }

    /// Sets everything up, and returns the JVM's name.
    pub fn attach(&mut self) -> Answer<String> {
        let mut version = self.ask_jvm(Command::Version)?;
        let (_description, _protocol, release, name) =
            (version.string()?, version.number(8)?, version.string()?, version.string()?);
        self.jvm.is_dalvik = name.contains("Dalvik");
        for pattern in &self.jvm.app {
            requests::watch_class_loading(&mut self.jvm.connection, pattern)?;
        }
        let mut loaded = self.ask_jvm(Command::AllClasses)?.list(|data| {
            Ok((data.byte()?, data.id(IdKind::Class)?, data.string()?, data.int()?))
        })?;
        loaded.retain(|(_, class, signature, status)| {
            self.jvm.learn(*class, signature).is_app && status & CLASS_IS_PREPARED != 0
        });
        // A JVM that is still starting runs no app code, and must not be suspended: that can catch
        // a thread of its debug agent, which nothing then resumes.
        if !loaded.is_empty() {
            self.ask_jvm(Command::SuspendAll)?;
            for (class_tag, class, ..) in loaded {
                optional(self.watch_class(class_tag, class))?;
            }
            for thread in self.ask_jvm(Command::AllThreads)?.list(|data| data.id(IdKind::Object))? {
                optional(self.with_thread(thread, |calls| calls.adopt()))?;
            }
            self.ask_jvm(Command::ResumeAll)?;
        }
        Ok(format!("{name} {release}"))
    }

    /// Records until something ends the recording, and returns what did.
    pub fn run(&mut self) -> Fault {
        loop {
            match self.take_events() {
                Ok(()) => {}
                Err(fault @ (Fault::Gone | Fault::Ended)) => {
                    return if self.jvm.connection.await_close() { Fault::Ended } else { fault };
                }
                Err(fault) => return fault,
            }
        }
    }

    fn take_events(&mut self) -> Answer<()> {
        self.relieve_long_callins()?;
        let Some(data) = self.jvm.connection.events()? else { return Ok(()) };
        let set = events::parse(data)?;
        // If the JVM refuses a question about one call, the others are still worth having.
        for &event in &set.events {
            if let Event::ClassPrepared { class_tag, class } = event {
                optional(self.watch_class(class_tag, class))?;
            }
        }
        optional(self.with_thread(set.thread, |calls| {
            set.events.iter().try_for_each(|&event| calls.handle(event))
        }))?;
        let connection = &mut self.jvm.connection;
        match set.suspended {
            SUSPEND_THREAD => {
                connection.tell(Command::ResumeThread, connection.about(IdKind::Object, set.thread))
            }
            SUSPEND_ALL => connection.tell(Command::ResumeAll, connection.body()),
            _ => {}
        }
        Ok(())
    }

    /// Lets the app run on, and gives the log back.
    pub fn detach(self) -> Log {
        self.jvm.connection.dispose();
        self.log
    }

    fn ask_jvm(&mut self, command: Command) -> Answer<Data> {
        self.jvm.connection.ask(command, self.jvm.connection.body())
    }

    /// Does `work`, and then asks the JVM for what the thread's innermost crossing needs.
    fn with_thread(
        &mut self,
        thread: Id,
        work: impl FnOnce(&mut Calls<'_, 'a>) -> Answer<()>,
    ) -> Answer<()> {
        let mut state = self
            .threads
            .remove(&thread)
            .unwrap_or_else(|| Thread { id: thread, ..Thread::default() });
        let result =
            work(&mut Calls { jvm: &mut self.jvm, log: &mut self.log, thread: &mut state });
        let wanted = state.wanted_watches(&mut self.jvm);
        let watched = wanted.and_then(|wanted| {
            state.watches.change_to(wanted, &mut self.jvm.connection, thread, &self.jvm.app)
        });
        self.threads.insert(thread, state);
        result.and(watched)
    }

    /// Switches the callins that have run long over to breakpoints. That is safe only while a
    /// thread is held inside a deeper frame, where it cannot be about to return.
    fn relieve_long_callins(&mut self) -> Answer<()> {
        let has_grown_long = |(&id, thread): (&Id, &mut Thread)| {
            thread.crossings.last_mut()?.has_grown_long().then_some(id)
        };
        for thread in self.threads.iter_mut().filter_map(has_grown_long).collect::<Vec<_>>() {
            self.jvm
                .connection
                .tell(Command::SuspendThread, self.jvm.connection.about(IdKind::Object, thread));
            optional(self.with_thread(thread, |calls| {
                let depth = calls.jvm.depth(thread)?;
                calls
                    .thread
                    .crossings
                    .last_mut()
                    .into_iter()
                    .for_each(|top| top.is_long = depth > top.depth);
                Ok(())
            }))?;
            self.jvm
                .connection
                .tell(Command::ResumeThread, self.jvm.connection.about(IdKind::Object, thread));
        }
        Ok(())
    }

    fn watch_class(&mut self, class_tag: u8, class: Id) -> Answer<()> {
        if !self.jvm.class(class)?.is_app || !self.watched_classes.insert(class) {
            return Ok(());
        }
        // Only the JVM makes the object of a lambda, so its constructor is no callback.
        let is_lambda = self.jvm.class(class)?.is_hidden;
        let methods = self.jvm.methods(class)?;
        let watched = methods.iter().filter(|method| {
            method.has_code()
                && !(is_lambda && (method.name.starts_with('<') || method.is_static()))
        });
        let tickets: Vec<_> = watched
            .map(|method| {
                requests::set_breakpoint(
                    &mut self.jvm.connection,
                    Location { class_tag, class, method: method.id, index: 0 },
                )
            })
            .collect();
        tickets
            .into_iter()
            .try_for_each(|ticket| optional(self.jvm.connection.reply(ticket)).map(drop))
    }
}
