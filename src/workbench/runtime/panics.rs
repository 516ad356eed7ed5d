//! What a panic leads to, on each kind of thread.
//!
//! | Thread | Then |
//! |---|---|
//! | Main, keys, signals, hang-up | Unsaved text is kept, the terminal restored and the panic reported; the process ends |
//! | Parser, analysis, recovery | The thread catches it and sends a message; the workbench goes on |

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;
use std::{io, thread};

use super::{Event, terminal};

/// The status with which Rust ends a process whose main thread panics.
pub const EXIT_STATUS: u8 = 101;

thread_local! {
    /// The report of this thread's last panic. Printed at once, it would be lost with the alternate screen.
    static REPORT: Cell<String> = const { Cell::new(String::new()) };
}

/// Must be called on the main thread.
pub fn install_hooks() -> color_eyre::Result<()> {
    let (panic_hook, error_hook) = color_eyre::config::HookBuilder::default().display_env_section(false).into_hooks();
    error_hook.install()?;
    let main = thread::current().id();
    std::panic::set_hook(Box::new(move |panic| {
        let report = || panic_hook.panic_report(panic).to_string();
        if thread::current().id() == main {
            terminal::restore();
            terminal::say(&report());
        } else {
            let _ = REPORT.try_with(|last| last.set(report()));
        }
    }));
    Ok(())
}

/// Starts a thread that the workbench cannot do without: it would be left deaf to keys or signals, in raw mode.
pub fn spawn_vital(name: &str, sender: &Sender<Event>, run: impl FnOnce() + Send + 'static) -> io::Result<()> {
    let sender = sender.clone();
    let guarded = move || {
        if catch_unwind(AssertUnwindSafe(run)).is_err() {
            let _ = sender.send(Event::Panicked(REPORT.take()));
        }
    };
    thread::Builder::new().name(name.into()).spawn(guarded).map(drop)
}

/// For the tests of the table above: panics while the file that `CUTSET_TEST_PANIC` names holds this `place`.
#[cfg(debug_assertions)]
pub fn on_request(place: &str) {
    let asked = std::env::var_os("CUTSET_TEST_PANIC").and_then(|path| std::fs::read_to_string(path).ok());
    assert!(asked.is_none_or(|asked| asked != place), "a test of {place}");
}

#[cfg(not(debug_assertions))]
pub fn on_request(_place: &str) {}
