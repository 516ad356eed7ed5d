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
use super::{Event, key_batch, panics, terminal};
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
    let (events, keeper) = (sender.clone(), keeper.clone());
    panics::spawn_vital("signals", sender, move || {
        for signal in signals.forever() {
            panics::on_request("signals");
            let _ = events.send(match signal {
                SIGINT => Message::Interrupt.into(),
                SIGCONT => Event::Continued,
                SIGWINCH => Event::Resized,
                // Past a limit on file size, the write fails and says so.
                SIGXFSZ => continue,
                _ => end(signal, &events, &keeper),
            });
        }
    })
}

/// SIGHUP may never come, and crossterm then spins on the dead terminal; so a thread of its own waits for the hang-up.
pub fn watch_terminal(sender: &Sender<Event>, keeper: &Keeper) -> io::Result<()> {
    let (keyboard, keys) = (terminal::keyboard()?, sender.clone());
    panics::spawn_vital("keys", sender, move || {
        while wait(&keyboard, PollFlags::IN) == PollFlags::IN && read(&keyboard, &keys).is_ok() {
            panics::on_request("keys");
        }
    })?;
    let (keyboard, events, keeper) = (terminal::keyboard()?, sender.clone(), keeper.clone());
    panics::spawn_vital("hang-up", sender, move || {
        if wait(&keyboard, PollFlags::empty()).intersects(PollFlags::HUP | PollFlags::ERR) {
            end(SIGHUP, &events, &keeper);
        }
    })
}

/// Asks the main thread to end the process, and ends it here if that thread does not.
fn end(signal: i32, sender: &Sender<Event>, keeper: &Keeper) -> ! {
    let _ = sender.send(Event::Ended(signal));
    thread::sleep(GRACE);
    keeper.flush();
    // A write to a stalled terminal may never return, so it is not waited for.
    let _ = thread::Builder::new().spawn(terminal::restore);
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
        // crossterm reads one kilobyte and then waits for new input, so it has to be woken for the rest.
        terminal::wake_readers(keyboard);
    }
    if batch.is_empty() {
        Ok(())
    } else {
        sender.send(Event::Messages(key_batch::interpret(batch))).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }
}
