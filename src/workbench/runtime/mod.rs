//! The terminal, workers, files and signals: feeds messages to the store and carries out its effects.

mod disk;
mod effects;
mod environment;
mod external;
mod input;
mod key_batch;
mod panics;
mod recovery;
mod terminal;
mod watcher;
mod workers;

use std::process::ExitCode;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use color_eyre::eyre::{WrapErr, eyre};
pub use environment::charset;
pub use panics::install_hooks;

use super::store::{Message, State};
use crate::model::Dialect;

/// How long a frame waits for results, so that a quick analysis does not flash "outdated" on every key.
/// Where the last results took longer, it does not wait at all.
const FRAME_PATIENCE: Duration = Duration::from_millis(30);

pub struct Launch {
    /// Paths, names of examples, or `-`.
    pub models: Vec<String>,
    pub theme: Option<String>,
    pub ascii: bool,
    pub memory_limit: usize,
    pub time_limit: Option<Duration>,
    pub dialect: Dialect,
}

enum Event {
    /// These are handled before the next frame.
    Messages(Vec<Message>),
    Resized,
    Continued,
    /// The terminal is gone, or the process is told to end by this signal.
    Ended(i32),
    /// A thread that the workbench cannot do without has ended with this report.
    Panicked(String),
}

impl From<Message> for Event {
    fn from(message: Message) -> Self {
        Self::Messages(vec![message])
    }
}

struct Runtime {
    state: State,
    screen: terminal::Screen,
    workers: workers::Workers,
    keeper: recovery::Keeper,
    watcher: watcher::Watcher,
    folders: environment::UserFolders,
    exit: Option<u8>,
    /// To be printed once the terminal is restored.
    panic_report: Option<String>,
}

pub fn run(launch: Launch) -> color_eyre::Result<ExitCode> {
    let contents = launch.models.iter().map(|model| disk::read_argument(model));
    let contents = contents.collect::<Result<_, _>>().map_err(|cause| eyre!(cause))?;
    let folders = environment::UserFolders::find();
    let (sender, events) = mpsc::channel();
    let keeper = recovery::Keeper::start(folders.recovery(), sender.clone())?;
    let workers = workers::Workers::start(&launch, &sender).wrap_err("cannot start the worker threads")?;
    input::watch_signals(&sender, &keeper)?;
    let screen =
        terminal::Screen::open().wrap_err("the workbench needs a terminal; for a report, use `cutset analyze`")?;
    input::watch_terminal(&sender, &keeper)?;
    let state = State::new(folders.setup(&launch));
    let mut runtime = Runtime {
        state,
        screen,
        workers,
        keeper,
        watcher: watcher::Watcher::default(),
        folders,
        exit: None,
        panic_report: None,
    };
    runtime.handle(Event::Resized);
    runtime.dispatch(Message::Opened { contents, recovering: None });
    Ok(runtime.main_loop(&events).into())
}

impl Runtime {
    fn main_loop(&mut self, events: &Receiver<Event>) -> u8 {
        let mut frame_due = Some(Instant::now() + FRAME_PATIENCE);
        let (mut busy_since, mut results_are_quick) = (None, true);
        loop {
            if let Some(status) = self.exit {
                return status;
            }
            if let Some(due) = frame_due {
                self.dispatch(Message::Idle);
                if self.state.is_busy() {
                    results_are_quick &= busy_since.get_or_insert_with(Instant::now).elapsed() < FRAME_PATIENCE;
                } else if let Some(since) = busy_since.take() {
                    results_are_quick = since.elapsed() < FRAME_PATIENCE;
                }
                if busy_since.is_none() || !results_are_quick || due <= Instant::now() {
                    frame_due = None;
                    if self.screen.draw(&self.state).is_err() {
                        self.handle(Event::Ended(signal_hook::consts::SIGHUP));
                        continue;
                    }
                }
            }
            let wake = [frame_due, self.watcher.due(), self.workers.progress_due()].into_iter().flatten().min();
            let first =
                events.recv_timeout(wake.map_or(Duration::MAX, |wake| wake.saturating_duration_since(Instant::now())));
            let polled = self.watcher.changed().into_iter().map(Message::Changed).chain(self.workers.progress());
            let polled: Vec<_> = polled.map(Event::from).collect();
            for event in polled.into_iter().chain(first).chain(events.try_iter()) {
                self.handle(event);
                frame_due.get_or_insert_with(|| Instant::now() + FRAME_PATIENCE);
            }
        }
    }

    fn handle(&mut self, event: Event) {
        match event {
            _ if self.exit.is_some() => {}
            Event::Messages(messages) => messages.into_iter().for_each(|message| self.dispatch(message)),
            Event::Resized => {
                let (width, height) = self.screen.fit();
                self.dispatch(Message::Resize(width, height));
            }
            Event::Continued => self.resume(),
            Event::Ended(signal) => {
                self.keeper.keep(self.state.draft());
                self.exit = Some(input::exit_status(signal));
            }
            Event::Panicked(report) => {
                self.keeper.keep(self.state.draft());
                (self.exit, self.panic_report) = (Some(panics::EXIT_STATUS), Some(report));
            }
        }
    }

    fn resume(&mut self) {
        let event = self.screen.enter().map_or(Event::Ended(signal_hook::consts::SIGHUP), |()| Event::Resized);
        self.handle(event);
    }

    fn dispatch(&mut self, message: Message) {
        panics::on_request("main");
        if self.exit.is_none() {
            for effect in crate::workbench::store::update(&mut self.state, message) {
                if let Some(answer) = self.perform(effect) {
                    self.dispatch(answer);
                }
            }
        }
    }
}

impl Drop for Runtime {
    /// Runs on every way out, a panic included.
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.keeper.keep(self.state.draft());
        }
        let kept = self.keeper.flush();
        terminal::restore();
        if let Some(report) = &self.panic_report {
            terminal::say(report);
        }
        if let Some(path) = kept {
            terminal::say(&format!(
                "cutset will offer your unsaved text at its next start. It is in {}",
                path.display()
            ));
        }
    }
}
