//! Shows on standard error, if that is a terminal, what a long analysis is doing.

use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::document::Charset;
use crate::solver::Budget;

/// Work that ends within the first tick shows nothing.
const TICK: Duration = Duration::from_millis(250);

pub fn showing<T>(budget: &Budget, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (working, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}");
            let bar = ProgressBar::new_spinner()
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()).tick_chars("|/-\\ "));
            while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let progress = budget.progress();
                let share = progress.fraction.map_or_else(String::new, |fraction| format!(" {:.0}%", fraction * 100.0));
                bar.set_message(format!("{}{share}", Charset::Unicode.spell(&progress.stage)));
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work();
        drop(working);
        result
    })
}
