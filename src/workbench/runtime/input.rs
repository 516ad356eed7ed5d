//! Threads that wait for keys, signals and the terminal's end. None of them is ever joined.

use std::fs::File;
use std::io;
use std::sync::mpsc::Sender;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use crossterm::event::{self, KeyEventKind};
use rustix::event::{PollFd, PollFlags};
use rustix::io::Errno;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::recovery::Keeper;
use super::{Event, key_batch, terminal};
use crate::workbench::store::Message;
use crate::workbench::store::key::Key;

/// How long the main thread has to end by itself. It may be stuck in a write or waiting for an editor.
const GRACE: Duration = Duration::from_secs(1);

static READING: Mutex<()> = Mutex::new(());

/// No key is read while the guard lives.
pub fn pause() -> MutexGuard<'static, ()> {
    READING.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn exit_status(signal: i32) -> u8 {
    128 + signal as u8
}

pub fn watch_signals(sender: &Sender<Event>, keeper: &Keeper) -> io::Result<()> {
    let mut signals = Signals::new([SIGHUP, SIGTERM, SIGQUIT, SIGINT, SIGCONT, SIGWINCH, SIGXFSZ])?;
    let (sender, keeper) = (sender.clone(), keeper.clone());
    spawn("signals", move || {
        for signal in signals.forever() {
            let _ = sender.send(match signal {
                SIGINT => Message::Interrupt.into(),
                SIGCONT => Event::Continued,
                SIGWINCH => Event::Resized,
                // Past a limit on file size, the write fails and says so.
                SIGXFSZ => continue,
                _ => end(signal, &sender, &keeper),
            });
        }
    })
}

/// SIGHUP may never come, and crossterm then spins on the dead terminal; so a thread of its own waits for the hang-up.
pub fn watch_terminal(sender: &Sender<Event>, keeper: &Keeper) -> io::Result<()> {
    let (keyboard, keys) = (terminal::keyboard()?, sender.clone());
    spawn("keys", move || while wait(&keyboard, PollFlags::IN) == PollFlags::IN && read(&keyboard, &keys).is_ok() {})?;
    let (keyboard, sender, keeper) = (terminal::keyboard()?, sender.clone(), keeper.clone());
    spawn("hang-up", move || {
        if wait(&keyboard, PollFlags::empty()).intersects(PollFlags::HUP | PollFlags::ERR) {
            end(SIGHUP, &sender, &keeper);
        }
    })
}

pub fn spawn(name: &str, run: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().name(name.into()).spawn(run).map(drop)
}

fn end(signal: i32, sender: &Sender<Event>, keeper: &Keeper) -> ! {
    let _ = sender.send(Event::Ended(signal));
    thread::sleep(GRACE);
    keeper.flush();
    let _ = spawn("restore", terminal::restore);
    thread::sleep(GRACE / 10);
    signal_hook::low_level::exit(exit_status(signal).into())
}

fn wait(keyboard: &File, wanted: PollFlags) -> PollFlags {
    let mut watched = [PollFd::new(keyboard, wanted)];
    while rustix::event::poll(&mut watched, None) == Err(Errno::INTR) {}
    watched[0].revents()
}

/// Sends all that has arrived as one batch.
fn read(keyboard: &File, sender: &Sender<Event>) -> io::Result<()> {
    let _reading = pause();
    let mut batch = Vec::new();
    loop {
        while event::poll(Duration::ZERO)? {
            match event::read()? {
                event::Event::Key(key) if key.kind != KeyEventKind::Release => {
                    batch.push(Message::Key(Key::new(key.code, key.modifiers)));
                }
                event::Event::Paste(text) => batch.push(Message::Paste(text)),
                _ => {}
            }
        }
        if rustix::io::ioctl_fionread(keyboard).unwrap_or(0) == 0 {
            break;
        }
        // crossterm reads a kilobyte and then waits for an edge, which input that is already there never makes.
        terminal::wake_readers(keyboard);
    }
    if batch.is_empty() {
        Ok(())
    } else {
        sender.send(Event::Messages(key_batch::interpret(batch))).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
