//! The main loop: waits for events, hands them to the app, and draws.

use std::io;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use crossterm::Command;
use crossterm::clipboard::CopyToClipboard;
use crossterm::event::Event as Input;

use super::app::App;
use super::component::{Errand, Request};
use super::keys::{Action, ViewId};
use super::launch::Launch;
use super::loading::{self, Loading};
use super::settings::Settings;
use super::terminal::{self, Event, Modes, Screen, Watch};
use crate::base::{Problem, stream::ByteCount};
use crate::workspace::{Inputs, builtin};

/// How often progress is drawn. The first time is also how long a quick load may stay silent.
const TICK: Duration = Duration::from_millis(80);

/// How the explorer ended.
#[derive(Default)]
pub struct Farewell {
    /// The exit status, if a signal or a hang-up ended it.
    pub killed: Option<i32>,
    pub unsaved_verdicts: usize,
    /// Why the marks that were set could not be kept.
    pub lost_marks: Option<Problem>,
}

enum News {
    Terminal(Event),
    /// The size of the inputs is known.
    Found(u64),
    /// A followed recording has no call yet, perhaps for this reason.
    Waiting(Option<Problem>),
    Opened(Result<Box<App>, Vec<Problem>>),
    FilesChanged,
    WorkDone,
}

impl From<Event> for News {
    fn from(event: Event) -> Self {
        Self::Terminal(event)
    }
}

struct Session {
    sender: Sender<News>,
    modes: Modes,
    screen: Screen,
    launch: Launch,
    settings: Settings,
    /// `None` while the files are read.
    app: Option<Box<App>>,
    /// Keys pressed meanwhile.
    typed_ahead: Vec<Input>,
    progress: ByteCount,
    loading: Loading,
    watch: Option<Watch>,
    ending: Option<Result<Farewell, Vec<Problem>>>,
}

pub fn run(launch: Launch, settings: Settings) -> Result<Farewell, Vec<Problem>> {
    if !terminal::is_usable() {
        let hint = "without one, use `lifestate check PATH` for the findings, or `lifestate tree PATH` for the calls";
        return Err(vec![Problem::general("the explorer needs a terminal").hint(hint)]);
    }
    let (sender, receiver) = mpsc::channel();
    let progress = ByteCount::default();
    open(launch.clone(), settings.clone(), progress.clone(), sender.clone());
    let session = || {
        let modes = terminal::listen(&sender, settings.mouse)?;
        let screen = Screen::new();
        Session {
            sender,
            modes,
            screen,
            launch,
            settings,
            app: None,
            typed_ahead: Vec::new(),
            progress,
            loading: Loading::Reading(0),
            watch: None,
            ending: None,
        }
        .run(&receiver)
    };
    session().unwrap_or_else(|error: io::Error| Err(vec![Problem::io("the terminal", &error)]))
}

fn open(launch: Launch, settings: Settings, progress: ByteCount, sender: Sender<News>) {
    std::thread::spawn(move || {
        let discover = || {
            if launch.paths.is_empty() {
                builtin::samples()
            } else {
                Inputs::discover(&launch.paths, &progress)
            }
        };
        let mut inputs = discover();
        while launch.follow && !inputs.has_calls() {
            let _ = sender.send(News::Waiting(inputs.errors.first().cloned()));
            std::thread::sleep(4 * TICK);
            inputs = discover();
        }
        let _ = sender.send(News::Found(inputs.total_size()));
        let _ = sender.send(News::Opened(launch.open(inputs, settings).map(Box::new)));
    });
}

impl Session {
    fn run(mut self, receiver: &Receiver<News>) -> io::Result<Result<Farewell, Vec<Problem>>> {
        let started = Instant::now();
        loop {
            let first = match &self.app {
                Some(app) if !app.is_busy() => receiver.recv().ok(),
                _ => receiver.recv_timeout(TICK).ok(),
            };
            // Everything that is waiting is handled before one frame is drawn, so that a held
            // key does not queue up frames on a slow link.
            for news in first.into_iter().chain(receiver.try_iter()) {
                self.receive(news)?;
                if let Some(ending) = self.ending.take() {
                    // Freeing millions of calls one by one would only delay the exit.
                    std::mem::forget(self.app.take());
                    return Ok(ending);
                }
            }
            self.with_app(App::settle)?;
            let area = self.screen.area();
            let (buffer, caret) = match &mut self.app {
                Some(app) => {
                    app.resize(area);
                    app.frame()
                }
                None if started.elapsed() < TICK => continue,
                None => loading::frame(area, &self.settings, &self.loading, self.progress.get()),
            };
            self.screen.show(buffer, caret)?;
        }
    }

    fn receive(&mut self, news: News) -> io::Result<()> {
        match news {
            News::Terminal(Event::Input(Input::Resize(..))) => self.screen.forget(),
            News::Terminal(Event::Input(input)) => self.input(input)?,
            News::Terminal(Event::Suspend) => self.perform(Errand::Suspend)?,
            News::Terminal(Event::Resumed) => {
                self.modes.take()?;
                self.screen.forget();
            }
            News::Terminal(Event::End(status)) => self.end(Some(status)),
            News::FilesChanged => self.with_app(|app| app.request(Request::FilesChanged))?,
            News::WorkDone => {}
            News::Found(bytes) => self.loading = Loading::Reading(bytes),
            News::Waiting(why) => self.loading = Loading::Waiting(why),
            News::Opened(Err(problems)) => self.ending = Some(Err(problems)),
            News::Opened(Ok(mut app)) => {
                app.resize(self.screen.area());
                self.app = Some(app);
                // This starts the watching, and a file may have changed before that.
                self.with_app(App::settle)?;
                self.receive(News::FilesChanged)?;
                std::mem::take(&mut self.typed_ahead)
                    .into_iter()
                    .try_for_each(|input| self.input(input))?;
            }
        }
        Ok(())
    }

    fn with_app(&mut self, change: impl FnOnce(&mut App)) -> io::Result<()> {
        let Some(app) = &mut self.app else { return Ok(()) };
        change(app);
        app.take_errands().into_iter().try_for_each(|errand| self.perform(errand))
    }

    fn input(&mut self, input: Input) -> io::Result<()> {
        if self.app.is_some() {
            return self.with_app(|app| app.handle(&input));
        }
        match input
            .as_key_press_event()
            .and_then(|key| self.settings.keymap.action(key.into(), ViewId::Browse))
        {
            Some(Action::Quit) => self.perform(Errand::Quit)?,
            Some(Action::Suspend) => self.perform(Errand::Suspend)?,
            _ => self.typed_ahead.push(input),
        }
        Ok(())
    }

    fn perform(&mut self, errand: Errand) -> io::Result<()> {
        match errand {
            Errand::Quit => self.end(None),
            Errand::Suspend => {
                self.modes.suspend()?;
                self.screen.forget();
            }
            Errand::Redraw => self.screen.forget(),
            Errand::Copy(text) => {
                let mut sequence = String::new();
                let _ = CopyToClipboard::to_clipboard_from(text).write_ansi(&mut sequence);
                self.screen.send(&sequence)?;
            }
            Errand::Watch(paths) => {
                let sender = self.sender.clone();
                let on_change = move || drop(sender.send(News::FilesChanged));
                // Where the system cannot watch, the key for reloading still works.
                self.watch = Watch::new(&paths, on_change).ok();
            }
            Errand::Work(work) => {
                let sender = self.sender.clone();
                // With a pool of its own, long work never holds up the check after a verdict.
                let run = move || match rayon::ThreadPoolBuilder::new().build() {
                    Ok(pool) => pool.install(work),
                    Err(_) => work(),
                };
                std::thread::spawn(move || {
                    run();
                    drop(sender.send(News::WorkDone))
                });
            }
        }
        Ok(())
    }

    fn end(&mut self, killed: Option<i32>) {
        let mut farewell = Farewell { killed, ..Farewell::default() };
        if let Some(app) = &self.app {
            let stage = app.stage();
            farewell.unsaved_verdicts = stage.workspace().book().journals().ledger.unsaved_count();
            farewell.lost_marks =
                self.launch.remember(app).err().filter(|_| !stage.marks.is_empty());
        }
        self.ending = Some(Ok(farewell));
    }
}
